"""Find a file's format from its content, and hand it to that format's reader."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.graphs.arrays import read_arrays
from maxcut_ta.formats.graphs.claims import strongest
from maxcut_ta.formats.graphs.long_tables import read_long_table
from maxcut_ta.formats.graphs.reading import DEFAULT_WEIGHT, Matrix, Reading
from maxcut_ta.formats.graphs.source import Source
from maxcut_ta.formats.graphs.spreadsheet import is_xlsx, sheet_as_csv
from maxcut_ta.formats.graphs.table import FORMATS, NOT_GRAPHS, format_name
from maxcut_ta.formats.text.digits import rounding_in
from maxcut_ta.formats.text.lines import Text, decode, quoted
from maxcut_ta.formats.text.markdown import without_markdown
from maxcut_ta.formats.text.source import PathLike, display_name, naming, read_bytes
from maxcut_ta.linalg.conversion import total_slack
from maxcut_ta.linalg.matrices import as_square
from maxcut_ta.maxcut.adjacency import matrix_graph
from maxcut_ta.maxcut.graph import Graph

_REMARK = re.compile(rb"^[ \t]*[#%][ \t#%].*", re.MULTILINE)
_DIMACS_REMARK = re.compile(rb"^[ \t]*[#%cC].*", re.MULTILINE)


def read_graph(
    path: PathLike,
    format: str | None = None,
    weight: str | None = DEFAULT_WEIGHT,
    *,
    header: bool | None = None,
    decimal: str | None = None,
) -> Graph:
    """Read a graph from a file in any supported format. `-` is standard input, and it may be an open file.

    A file that could mean two things is refused, and the message names the argument that
    settles it.

    Args:
        format: by default it is found from the content.
        weight: the column or attribute that holds the weights; None makes every weight 1.
        header: whether a table's first line names its columns.
        decimal: `point` or `comma`, the decimal mark of a table's weights.
    """
    name, reading = display_name(path), Reading(format_name(format), weight, header, decimal)
    return parse_graph(read_bytes(path), name, reading)


def parse_graph(content: bytes, name: str, reading: Reading) -> Graph:
    with naming(name):
        found, text = _parse(content, name, replace(reading, format=format_name(reading.format)))
        format = FORMATS.get(found.format)
        if isinstance(found, Matrix) or (format and not format.has_names):
            if reading.names_weight:
                raise InputError(
                    f"the {found.format} format has no column called {quoted(str(reading.weight))}"
                )
            if isinstance(found, Matrix):
                found = matrix_graph(found.values, found.labels, found.format)
            found = found.unweighted() if reading.weight is None else found
        if text is None or reading.weight is None or (format and format.counts_rounding):
            return found
        rounding = _rounding(text, found.format)
        return replace(found, slack=total_slack([found.slack, rounding])) if rounding else found


def _rounding(text: Text, format: str) -> float:
    """What reading the numbers as floats has changed. Remarks are cut only if that might matter."""
    body = text.body if text.body.isascii() else text.body.replace("\N{MINUS SIGN}".encode(), b"-")
    with suppress(InputError):
        if not rounding_in(body):
            return 0.0
    return rounding_in((_DIMACS_REMARK if format == "dimacs" else _REMARK).sub(b"", body))


def read_matrix(path: PathLike, format: str | None = None) -> Any:
    """Read a square matrix, diagonal included, from text, CSV, JSON, Matrix Market, NumPy or MATLAB."""
    name, content = display_name(path), read_bytes(path)
    with naming(name):
        found, _ = _parse(content, name, Reading(format_name(format) or "matrix"))
        return as_square(found.values, "the matrix") if isinstance(found, Matrix) else found.adjacency


def _parse(content: bytes, name: str, reading: Reading) -> tuple[Graph | Matrix, Text | None]:
    """What the file holds, and the text in which its numbers are written, if there is one."""
    if is_xlsx(content):
        text = decode(sheet_as_csv(content, name), name)
        told = reading.format if reading.format in ("matrix", "edgelist", "csv") else None
        return replace(_read_table(Source(text, replace(reading, format=told))), format="xlsx"), text
    if (matrix := read_arrays(content, name)) is not None:
        return matrix, None
    source = Source(without_markdown(decode(content, name)), reading)
    if reading.format in (None, "matrix"):
        for sign, message in NOT_GRAPHS.items():
            if sign.search(source.head):
                raise source.text.error(None, message)
        # No shape outweighs a sign, so a signed file is never split into rows.
        signed = next((name for name, format in FORMATS.items() if format.is_signed(source)), None)
        if signed is not None and (reading.format is None or signed in ("mtx", "json")):
            return FORMATS[signed].read(source), source.text
    return _read_table(source), source.text


def _read_table(source: Source) -> Graph | Matrix:
    if (graph := read_long_table(source)) is not None:
        return graph
    if source.reading.format is not None:
        return FORMATS[source.reading.format].read(source)
    claims = {name: claim for name, format in FORMATS.items() if (claim := format.claim(source)) is not None}
    return strongest(claims, source.text)
