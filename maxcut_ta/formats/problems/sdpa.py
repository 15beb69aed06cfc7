"""SDPA sparse files, read as: maximise F₀•X subject to Fᵢ•X = cᵢ and X ⪰ 0."""

import re
from collections.abc import Iterator
from itertools import accumulate, chain, islice, takewhile

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.formats.problems.values import rounding_of
from maxcut_ta.formats.text.entries import quick_table
from maxcut_ta.formats.text.lines import COMMENT_MARKS, Line, Text, as_number, quoted, read_text
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.hulls.quadratic.maps import StoredMap
from maxcut_ta.linalg.arrays import LARGEST_EXACT_WHOLE, Array
from maxcut_ta.linalg.matrices import check_magnitude
from maxcut_ta.maxcut.build import MOST_NODES, counted
from maxcut_ta.problems.sdp_problem import SdpProblem
from maxcut_ta.runtime.checks import check_path
from maxcut_ta.runtime.machine import require_memory

_PUNCTUATION = re.compile(r"[{}(),=]")
_COMMENTS = ('"', "*", *COMMENT_MARKS)
_WORD = re.compile(r"[\s{}(),=]*+([^\s{}(),=]++)")
# A number that text touches. Another digit right after that would make it a damaged number.
_TOUCHED_COUNT = re.compile(r"[-+]?[0-9]++(?=[^\d.](?![-+.]?\d))")
_TOUCHED_VALUE = re.compile(
    r"""[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?=[*"#;:!\[](?![-+.]?\d))"""
)
#: The lines of a header, each of which could be taken for a title.
_MOST_TOUCHED = 4
_LONG_EXPONENT = re.compile("[eEdD](?:-|\N{MINUS SIGN})[0-9]{3}".encode())
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[+-]?\d)")


def read_sdpa(path: PathLike) -> SdpProblem:
    """Read an SDPA sparse file, with any number of blocks, for `solve_sdp`."""
    check_path("path", path)
    text = read_text(path)
    if b"0" * 200 in text.body or _LONG_EXPONENT.search(text.body):
        rounding_of(text)  # refuses a number that would be read as zero
    sizes, b, lines = _find_header(text)
    first = list(islice(lines, 1))
    quick = _quick_entries(text, first[0], len(b), sizes) if first else None
    places, values = quick or _entries(text, chain(first, lines), len(b), sizes)
    try:
        check_magnitude(values, "the problem")
        check_magnitude(b, "the right-hand side")
    except InputError as error:
        raise text.error(None, str(error)) from None
    matrix, rows, columns = places.T
    matrices = StoredMap.from_entries(len(b) + 1, sum(map(abs, sizes)), matrix, rows, columns, values)
    return SdpProblem(matrices, b, tuple(sizes))


def _find_header(text: Text) -> tuple[list[int], Array, Iterator[Line]]:
    """The block sizes, the right-hand side, and the lines under them."""
    titles = list(takewhile(lambda line: not _fields(line), text.lines(comments=_COMMENTS)))
    # `3D truss` is a title, and `3constraints` is not. Only the lines under it can tell.
    starts = [at for at, line in enumerate(titles) if _leading(line, 1, whole=True)[0]][-_MOST_TOUCHED:]
    errors: dict[float, InputError] = {}  # by how far each reading got
    for start in (len(titles), *reversed(starts)):
        lines = islice(text.lines(comments=_COMMENTS), start, None)
        try:
            return *_sizes_and_b(text, lines), lines
        except InputError as error:
            errors[next((line.number for line in lines), np.inf)] = error
    raise errors[max(errors)]


def _sizes_and_b(text: Text, lines: Iterator[Line]) -> tuple[list[int], Array]:
    (m,) = _header(text, lines, 1, "the number of constraints", of_list=False)
    (count,) = _header(text, lines, 1, "the number of blocks", of_list=False)
    if m < 1 or count < 1:
        raise text.error(None, "the header must give at least one constraint and one block")
    sizes = [int(size) for size in _header(text, lines, int(count), "the block sizes")]
    rows = sum(map(abs, sizes))
    if 0 in sizes or rows > MOST_NODES:
        raise text.error(None, f"the block sizes must not be zero, and add up to at most {MOST_NODES:,}")
    require_memory(100 * rows, f"{text.name}: a matrix of {rows:,} rows")
    return sizes, np.array(_header(text, lines, int(m), "the right-hand side", whole=False))


def _fields(line: Line) -> list[str]:
    """The numbers that a line starts with. Words may follow them."""
    words = _FORTRAN_EXPONENT.sub("e", _PUNCTUATION.sub(" ", line.text)).split()
    return list(takewhile(lambda word: as_number(word) is not None, words))


def _leading(line: Line, count: int, *, whole: bool) -> tuple[list[str], str]:
    """Up to `count` numbers from the start of a line, and the rest of it. Text may touch the last."""
    bare = _FORTRAN_EXPONENT.sub("e", line.text)
    fields: list[str] = []
    at = 0
    while len(fields) < count and (word := _WORD.match(bare, at)):
        if as_number(word[1]) is None:
            if touched := (_TOUCHED_COUNT if whole else _TOUCHED_VALUE).match(word[1]):
                return [*fields, touched[0]], bare[word.start(1) + touched.end() :]
            break
        fields.append(word[1])
        at = word.end()
    return fields, bare[at:]


def _is_remark(rest: str, *, of_list: bool) -> bool:
    """Whether this can be passed over. More numbers alone show that the header has gone wrong."""
    words = _PUNCTUATION.sub(" ", rest).split()
    if not words or as_number(words[0]) is None:
        return True
    if of_list and not rest.lstrip(" \t)}").startswith(("(", "=")):
        return False
    return any(as_number(word) is None for word in words) or (not of_list and rest.lstrip()[0] in "(=")


def _header(
    text: Text, lines: Iterator[Line], count: int, what: str, *, whole: bool = True, of_list: bool = True
) -> list[float]:
    values: list[float] = []
    for line in lines:
        fields, rest = _leading(line, count - len(values), whole=whole)
        if not fields or not _is_remark(rest, of_list=of_list):
            raise text.error(
                line.number, f"expected {counted(count, 'number')} for {what}, found {quoted(line.text)}"
            )
        values += [
            text.whole(line.number, field, "count") if whole else text.finite(line.number, field, "value")
            for field in fields
        ]
        if len(values) == count:
            return values
    raise text.error(None, f"the file ends before {what}")


def _entries(text: Text, lines: Iterator[Line], m: int, sizes: list[int]) -> tuple[Array, Array]:
    """For each entry its matrix, row and column in the upper triangle; and the values."""
    starts = [0, *accumulate(map(abs, sizes))]
    entries: dict[tuple[int, int, int], tuple[float, bool]] = {}
    for line in lines:
        matrix, block, i, j, value = _entry(text, line, m, sizes)
        place = matrix, starts[block - 1] + min(i, j) - 1, starts[block - 1] + max(i, j) - 1
        # An entry may stand once in each triangle with the same value, and otherwise only once.
        if place in entries and entries[place] != (value, i > j):
            raise text.error(
                line.number, f"entry ({i}, {j}) of block {block} in matrix {matrix} is given twice"
            )
        entries[place] = value, i <= j
    values = np.array([value for value, _ in entries.values()])
    return np.array(list(entries), dtype=np.int64).reshape(-1, 3), values


def _quick_entries(text: Text, first: Line, m: int, sizes: list[int]) -> tuple[Array, Array] | None:
    """The same through NumPy's parser; None for anything that is not plain and right."""
    body = text.body[text.body.rfind(b"\n", 0, first.end - 1) + 1 :]
    fields = [("matrix", "i8"), ("block", "i8"), ("i", "i8"), ("j", "i8"), ("value", "f8")]
    if not body.isascii() or (table := quick_table(body, fields)) is None:
        return None
    matrix, block, values = table["matrix"], table["block"], table["value"]
    if not ((matrix >= 0) & (matrix <= m) & (block >= 1) & (block <= len(sizes))).all():
        return None
    low, high = np.minimum(table["i"], table["j"]), np.maximum(table["i"], table["j"])
    size, start = np.array(sizes)[block - 1], np.cumsum([-1, *map(abs, sizes)])[block - 1]
    inside = (low >= 1) & (high <= np.abs(size)) & ((size > 0) | (low == high))
    if not (inside & (np.abs(values) < LARGEST_EXACT_WHOLE)).all():
        return None
    places = np.column_stack((matrix, start + low, start + high))
    repeated = not np.diff(places[np.lexsort(places.T)], axis=0).any(axis=1).all()
    return None if repeated else (places, values)


def _entry(text: Text, line: Line, m: int, sizes: list[int]) -> tuple[int, int, int, int, float]:
    fields = _fields(line)
    if len(fields) != 5:
        raise text.error(line.number, f"expected 'matrix block row column value', found {quoted(line.text)}")
    matrix, block, i, j = (text.whole(line.number, field, "index") for field in fields[:4])
    if not 0 <= matrix <= m:
        raise text.error(line.number, f"matrix {matrix} is outside 0 to {m}")
    if not 1 <= block <= len(sizes):
        raise text.error(line.number, f"block {block} is outside 1 to {len(sizes)}")
    size = sizes[block - 1]
    if min(i, j) < 1 or max(i, j) > abs(size) or (size < 0 and i != j):
        raise text.error(
            line.number,
            f"entry ({i}, {j}) is outside the {'diagonal ' * (size < 0)}block of size {abs(size)}",
        )
    return matrix, block, i, j, text.finite(line.number, fields[4], "value")
