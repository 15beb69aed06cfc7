"""Lines of `i j` or `i j value`: the body of Gset, Matrix Market and QUBO files."""

import io
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from maxcut_ta.formats.text.lines import Line, Text, quoted
from maxcut_ta.linalg.arrays import LARGEST_EXACT_WHOLE, Array

Row = tuple[int, list[str]]  #: a line's number and its fields

_COMMENT = re.compile(rb"[#%](?<![^\s].).*")


@dataclass(frozen=True)
class Entries:
    firsts: Array
    seconds: Array
    values: Array
    line_of: Callable[[int], int]  #: the line of entry k

    def __len__(self) -> int:
        return len(self.values)

    def positions(self, text: Text, n: int, base: int | None = None) -> tuple[Array, Array, int]:
        """The ids counted from 0, and the base: 1, unless it is given or the file has an id 0."""
        lows, highs = np.minimum(self.firsts, self.seconds), np.maximum(self.firsts, self.seconds)
        if base is None:
            base = 0 if (lows == 0).any() and not (highs == n).any() else 1
        if (bad := np.flatnonzero((lows < base) | (highs >= n + base))).size:
            culprit = lows[bad[0]] if lows[bad[0]] < base else highs[bad[0]]
            raise text.error(
                self.line_of(int(bad[0])),
                f"the id {culprit} is outside the header's range, {base} to {n + base - 1}",
            )
        return self.firsts - base, self.seconds - base, base


def read_entries(text: Text, after: Line) -> Entries:
    """Every line after this one."""
    return quick_entries(text, after) or parse_entries(
        text, ((line.number, line.fields()) for line in text.lines(after))
    )


def quick_entries(text: Text, after: Line) -> Entries | None:
    """The same through NumPy's parser; None for anything that is not plain and right."""
    first = next(text.lines(after), None)
    if first is None or (width := len(first.fields())) not in (2, 3):
        return None
    body = text.body[after.end :]
    if b"#" in body or b"%" in body:
        body = _COMMENT.sub(b"", body)
    if (table := quick_table(body, [("i", "i8"), ("j", "i8"), ("w", "f8")][:width])) is None:
        return None
    values = table["w"] if width == 3 else np.ones(len(table))
    if not (np.abs(values) < LARGEST_EXACT_WHOLE).all():
        return None
    return Entries(table["i"], table["j"], values, lambda k: next(islice(text.lines(after), k, None)).number)


def quick_table(body: bytes, fields: list[tuple[str, str]]) -> Array | None:
    """A record for each line, or None unless each has just these fields. The body must not be blank."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # older NumPy would cut 1.5 to 1
            return np.loadtxt(io.BytesIO(body), dtype=fields, comments=None, ndmin=1)
    except (ValueError, DeprecationWarning):
        return None


def parse_entries(text: Text, rows: Iterable[Row], width: int = 0) -> Entries:
    numbers, firsts, seconds, values = [], [], [], []
    for number, fields in rows:
        if len(fields) not in (2, 3):
            raise text.error(number, f"expected two ids and a weight, found {quoted(' '.join(fields))}")
        if len(fields) != (width := width or len(fields)):
            raise text.error(number, f"found {len(fields)} fields where {width} are expected")
        numbers.append(number)
        firsts.append(text.whole(number, fields[0], "id"))
        seconds.append(text.whole(number, fields[1], "id"))
        values.append(text.finite(number, fields[2]) if width == 3 else 1.0)
    return Entries(
        np.array(firsts, dtype=np.int64),
        np.array(seconds, dtype=np.int64),
        np.array(values),
        numbers.__getitem__,
    )
