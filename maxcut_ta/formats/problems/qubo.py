"""The table of QUBO and Ising formats, and the choice among them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from maxcut_ta.formats.problems import bqm, bqpjson, lp, matrix, triplets
from maxcut_ta.formats.problems.qubo_file import QuboFile
from maxcut_ta.formats.text.source import PathLike, display_name, read_bytes
from maxcut_ta.maxcut.terms import Terms
from maxcut_ta.runtime.checks import check_choice, check_whole


def _never(file: QuboFile) -> bool:
    return False


class Format(NamedTuple):
    read: Callable[[QuboFile], Terms]
    meaning: str  #: what sets it apart, for the message that asks for a choice
    signed: Callable[[QuboFile], bool] = _never  #: whether the file declares this format
    fits: Callable[[QuboFile], bool] = _never  #: whether it has this format's layout


def _counted(name: str, meaning: str, fits: Callable[[QuboFile], bool] = triplets.fits_counted) -> Format:
    return Format(partial(triplets.read_counted, format=name), meaning, fits=fits)


FORMATS = {
    "mqlib": _counted("mqlib", "maximise"),
    "biqmac": _counted("biqmac", "minimise"),
    "orlib": _counted("orlib", "several problems", triplets.fits_orlib),
    "qbsolv": Format(triplets.read_qbsolv, "p qubo", triplets.is_qbsolv),
    "qubist": _counted("qubist", "spins"),
    "coo": Format(triplets.read_coo, "lines of 'i j q'", triplets.is_coo, triplets.fits_coo),
    "matrix": Format(matrix.read_square, "the rows of Q", matrix.is_matrix, matrix.fits_matrix),
    "bqpjson": Format(bqpjson.read_bqpjson, "JSON with variable_ids", bqpjson.is_bqpjson),
    "bqm": Format(bqm.read_bqm, "dimod's model", bqm.is_bqm),
    "lp": Format(lp.read_lp, "Minimize ... End", lp.is_lp),
}
#: These pass over a title, so they could mistake another format's header for one.
_HEADERLESS = ("coo", "matrix")


def read_qubo(
    path: PathLike,
    format: str | None = None,
    index: int | None = None,
    *,
    vartype: str | None = None,
    decimal: str | None = None,
) -> Terms:
    """Read a QUBO or an Ising model for `solve_qubo`, with any offset and scale that the file states.

    Args:
        format: `mqlib`, `biqmac`, `orlib`, `qbsolv`, `qubist`, `coo`, `matrix`, `bqpjson`, `bqm` or
            `lp`. By default it is found from the content; `mqlib`, `biqmac` and `qubist` look alike.
        index: which problem of an `orlib` file, counted from 1.
        vartype: `binary` or `spin`, for a `coo` or `matrix` file that does not say.
        decimal: `point` or `comma`, the decimal mark of a `matrix` table.
    """
    return parse_qubo(read_bytes(path), display_name(path), format, index, vartype, decimal)


def parse_qubo(
    content: bytes, name: str, format: str | None, index: int | None, vartype: str | None, decimal: str | None
) -> Terms:
    if format is not None:
        check_choice("format", format, tuple(FORMATS))
    if index is not None:
        check_whole("index", index, 1)
    if vartype is not None:
        vartype = vartype.lower() if isinstance(vartype, str) else vartype
        check_choice("vartype", vartype, ("binary", "spin"))
    if decimal is not None:
        check_choice("decimal", decimal, ("point", "comma"))
    spins = None if vartype is None else vartype == "spin"
    file = QuboFile(name, content, index, spins, decimal)

    if format is None:
        format = _detect(file)
    elif format in _HEADERLESS and (
        others := [each for each in declared_formats(file) if each not in _HEADERLESS]
    ):
        raise file.error(f"this is a file of the format {others[0]}, not {format}; leave out --format")
    if format != "orlib":
        file.check_single()
    terms = FORMATS[format].read(file)
    if spins not in (None, terms.spins):
        raise file.error(
            f"the variables of this {format} file are {'spins' if terms.spins else 'bits'}; "
            "leave out --vartype"
        )
    return terms


def declared_formats(file: QuboFile) -> list[str]:
    if bqm.is_stored_model(file):
        return ["bqm"]
    if matrix.is_stored_array(file):
        return ["matrix"]
    return [name for name, format in FORMATS.items() if format.signed(file)]


def _detect(file: QuboFile) -> str:
    """What a file declares outweighs its layout. Two claims of equal weight need the caller's word."""
    claims = declared_formats(file) or [name for name, format in FORMATS.items() if format.fits(file)]
    if len(claims) == 1:
        return claims[0]
    if claims:
        choices = [f"--format {name} ({FORMATS[name].meaning})" for name in claims]
        raise file.error(
            "this layout means different problems in different formats; "
            f"pass {', '.join(choices[:-1])} or {choices[-1]}"
        )
    if next(file.lines(), None) is None:
        raise file.error("the file holds no QUBO")
    raise file.error(
        "this fits no format of QUBO; to see what is wrong with it, "
        f"pass --format with one of {', '.join(FORMATS)}"
    )
