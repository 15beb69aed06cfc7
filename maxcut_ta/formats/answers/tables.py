"""Answers from text: a partition, one side's labels, or a row for each sample."""

import csv
import io
import re
from itertools import islice
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.formats.answers.objects import COUNT_COLUMNS, OTHER_COLUMNS, split_columns
from maxcut_ta.formats.answers.roster import Answers, Roster, is_sides, shown
from maxcut_ta.formats.text.lines import COMMENT_MARKS, TRUTH_VALUES, Text, as_number
from maxcut_ta.maxcut.build import warn

_SEPARATORS = b" \t,;"
#: How NumPy and pandas write the end of a whole float.
_ZERO_FRACTIONS = (b".000000000000000000e+00", b".0")
_SIDE_NAMES = ("side", "value", "part", "partition", "team", "group", "spin", "bit", "x")
_KEY_NAMES = ("node", "label", "name", "variable", "id", "bitstring", "bits", "sample", "state", "outcome")
#: At the start of a line this would pass for a comment, and a sample would be lost.
_ERROR_CELL = re.compile(rb"^#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)(?=[,;\t]|$)", re.MULTILINE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_BITS = re.compile(r"[01][01 ]*|0x[0-9a-fA-F]+|0b[01]+")


def from_text(text: Text, roster: Roster) -> Answers:
    for cell in _ERROR_CELL.findall(text.body) if b"#" in text.body else ():
        if _find(cell.decode(), roster) is None:
            raise InputError(f"a line starts with the spreadsheet error {cell.decode()}")
    if (answers := plain_rows(text.without_preamble(), roster)) is not None:
        return answers
    lines = [
        line.text
        for line in text.lines(comments=())
        if not line.text.lstrip().startswith(COMMENT_MARKS) or _starts_with_label(line.text, roster)
    ]
    lines = [line for line in lines if line.strip(" \t,;") or _find(line, roster) is not None]
    if not lines:
        raise InputError("there are no answers")
    if all(_find(line, roster) is not None for line in lines):
        return roster.one_side([_bare(line, roster) for line in lines], is_text=True)
    delimiter = _delimiter(lines)
    while delimiter and all(line.endswith(delimiter) for line in lines):  # an empty last column
        lines = [line[:-1] for line in lines]
    first = _cells(lines[:1], delimiter)[0]
    if len(lines) > 1 and len(first) >= len(roster) and _is_header_of_labels(first, lines, delimiter, roster):
        return _under_labels(first, lines[1:], delimiter, roster)
    return _from_rows(_without_header(_cells(lines, delimiter), roster), roster)


def _without_header(rows: list[list[str]], roster: Roster) -> list[list[str]]:
    """The rows under a header, if there is one, in the columns that it shows to matter."""
    first, *body = rows
    if not body:
        return rows
    if (pair := _named_pair(first, roster)) and {len(row) for row in body} == {len(first)}:
        return [[row[at] for at in pair] for row in body]
    if first == ["", "0"] and _find("", roster) is None:  # a pandas Series
        return body
    if len(first) != 2 or _value(first[1]) is not None:
        return rows
    if first[1].lower() not in _SIDE_NAMES and roster.find(first[0], is_text=True) is not None:
        raise InputError(f"the {roster.noun} {shown(first[0])} has the value {shown(first[1])}")
    if all(_BITS.fullmatch(row[0].strip()) and len(row[0]) >= len(roster) > 1 for row in body[:100]):
        if (name := first[1].strip().lower()) in (*OTHER_COLUMNS, "value"):
            return [row[:1] for row in body]
        if name not in COUNT_COLUMNS:
            warn(f"took the column {shown(first[1])} for counts")
    return body


def plain_rows(body: bytes, roster: Roster) -> Answers | None:
    """Rows of nothing but sides, at the speed of NumPy. None for any other text, and for a doubtful one."""
    if len(roster) < 3 or body[:4096].translate(None, b"01\n+-.e" + _SEPARATORS):
        return None
    if b"." in body:
        for ending in _ZERO_FRACTIONS:
            body = body.replace(ending, b"")
    if b"-" in body:
        body = body.replace(b"-1", b"/")  # the character before 0
    body = body.replace(b"+1", b"1")
    bare = body.translate(None, _SEPARATORS)
    if bare.translate(None, b"/01\n"):
        return None
    is_value = np.frombuffer(body.replace(b";", b","), dtype=np.uint8) >= ord("/")
    if len(bare) < len(body) and (is_value[1:] & is_value[:-1]).any():
        return None
    codes = np.frombuffer(bare + b"\n", dtype=np.int8)
    lengths = np.diff(np.flatnonzero(codes == ord("\n")), prepend=-1) - 1
    lengths = lengths[lengths > 0]
    if not (lengths == len(roster)).any() or (
        len(lengths) == 1
        and len(roster) < 19
        and len(bare) == len(body)
        and _find(bare.decode(), roster) is not None
    ):
        return None
    roster.check_lengths(lengths)
    return roster.in_order((codes[codes != ord("\n")] - ord("0")).reshape(-1, len(roster)))


def _bare(cell: str, roster: Roster) -> str:
    return cell if roster.find(cell, is_text=True) is not None else cell.strip()


def _find(cell: str, roster: Roster) -> int | None:
    return roster.find(_bare(cell, roster), is_text=True)


def _starts_with_label(line: str, roster: Roster) -> bool:
    return any(_find(line.rpartition(mark)[0] or line, roster) is not None for mark in "\t, ")


def _delimiter(lines: list[str]) -> str | None:
    head = lines[:20]
    return next((mark for mark in "\t,;" if all(mark in line.strip(" ") for line in head)), None)


def _cells(lines: list[str], delimiter: str | None) -> list[list[str]]:
    if delimiter is None:
        return [line.split() for line in lines]
    try:
        return [
            next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)
            for line in lines
        ]
    except csv.Error as error:
        raise InputError(f"this is not a valid table ({error})") from None


def _value(cell: str) -> Any:
    number = as_number(TRUTH_VALUES.get(cell.strip().lower(), cell.strip()))
    return int(number) if number is not None and number.is_integer() and abs(number) < 2**53 else number


def _values(cells: list[str]) -> list[Any]:
    return [cell if (value := _value(cell)) is None else value for cell in cells]


def _counts(cells: list[str]) -> list[Any]:
    odd = [cell for cell in map(str.strip, cells) if not (cell.isdigit() and len(cell) < 4)]
    if odd and all(map(_THOUSANDS.fullmatch, odd)):
        raise InputError(f"the point in the count {shown(odd[0])} could mark thousands; write it without")
    counts = _values(cells)
    if (at := next((at for at, count in enumerate(counts) if isinstance(count, str)), None)) is not None:
        raise InputError(f"answer {at + 1} has the count {shown(counts[at])}, which is not a number")
    return counts


def _named_pair(header: list[str], roster: Roster) -> tuple[int, int] | None:
    """The column of labels or bit strings, and that of sides or counts, if the header names one of each."""
    names = [cell.strip().lower() if _find(cell, roster) is None else "" for cell in header]
    keys, values = (
        [at for at, name in enumerate(names) if name in known]
        for known in (_KEY_NAMES, _SIDE_NAMES + COUNT_COLUMNS)
    )
    return (keys[0], values[0]) if len(keys) == len(values) == 1 else None


def _is_header_of_labels(first: list[str], lines: list[str], delimiter: str | None, roster: Roster) -> bool:
    if is_sides(map(_value, first)):
        return False
    found = sum(_find(cell, roster) is not None for cell in first)
    return (
        2 * found > len(roster)
        and (len(first) > 2 or found == 2)
        and len(_cells(lines[1:2], delimiter)[0]) == len(first)
        and 2 * sum(_value(cell) is not None for cell in _cells(lines[1:2], delimiter)[0]) > len(first)
    )


def _under_labels(header: list[str], lines: list[str], delimiter: str | None, roster: Roster) -> Answers:
    names = [_bare(name, roster) for name in header]
    columns, count = split_columns(names, roster, is_text=True)
    labels = [names[at] for at in columns]
    roster.places(labels, is_text=True)
    try:
        body = "\n".join(lines).replace("True", "1").replace("False", "0")
        table = np.loadtxt(io.StringIO(body), delimiter=delimiter, ndmin=2, comments=None, quotechar='"')
    except ValueError:
        table = None
    if table is not None and (count is None or not np.modf(table[table[:, count] > 1, count])[0].any()):
        answers = roster.labelled(labels, table[:, columns], is_text=True)
        return answers if count is None else answers.counted(table[:, count])

    rows = _cells(lines, delimiter)
    if (at := next((at for at, row in enumerate(rows) if len(row) != len(header)), None)) is not None:
        raise InputError(f"answer {at + 1} has {len(rows[at]):,} cells under a header of {len(header):,}")
    answers = roster.labelled(labels, [_values([row[at] for at in columns]) for row in rows], is_text=True)
    return answers if count is None else answers.counted(_counts([row[count] for row in rows]))


def _from_rows(rows: list[list[str]], roster: Roster) -> Answers:
    n, widths, heads = len(roster), {len(row) for row in rows}, [_bare(row[0], roster) for row in rows]
    known = sum(roster.find(head, is_text=True) is not None for head in islice(heads, 100))
    are_bits = all(_BITS.fullmatch(head) for head in heads[:100])
    are_numbers = all(is_sides(map(_value, row)) for row in rows[:100])
    is_whole_roster = len(rows) == n == len(set(heads)) and known == min(n, 100)
    if widths == {2} and is_whole_roster:
        if n == 2 and are_numbers:
            warn("read the two lines as labels with their sides; for two samples, write them as bit strings")
        return roster.labelled(heads, [_values([row[1] for row in rows])], is_text=True)
    if widths == {1} and are_numbers and (len(rows) == n or len(set(heads)) < len(heads)) and n > 1:
        return roster.in_order([_values(heads)])
    if are_bits and (
        widths == {1} or (widths == {2} and max(map(len, heads)) > 1 and known < len(heads[:100]))
    ):
        answers = roster.bit_strings(heads)
        return answers if widths == {1} else answers.counted(_counts([row[1] for row in rows]))
    if widths == {1}:
        return roster.one_side(heads, is_text=True)
    if len(rows) == 1 and not (are_numbers and (widths == {n} or len(set(rows[0])) < len(rows[0]))):
        return roster.one_side([_bare(cell, roster) for cell in rows[0]], is_text=True)
    if widths == {2} and not (are_numbers and n == 2):
        return roster.labelled(heads, [_values([row[1] for row in rows])], is_text=True)
    if not are_numbers and not all(None not in map(_value, row) and len(set(row)) <= 3 for row in rows[:100]):
        raise InputError(
            "these lines are neither rows of 0 and 1 nor labels with their sides; "
            "list one side's labels on one line, or one on each line"
        )
    roster.check_lengths(np.array([len(row) for row in rows]))
    return roster.in_order([_values(row) for row in rows])
