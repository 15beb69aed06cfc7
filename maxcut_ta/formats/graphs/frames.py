"""DataFrames, of pandas or of a package like it: a table of edges, or a labelled matrix."""

from collections.abc import Hashable
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.graphs.columns import named_columns, names_columns
from maxcut_ta.formats.graphs.reading import Reading
from maxcut_ta.formats.text.cells import Row
from maxcut_ta.formats.text.lines import Text

_NAME = "the DataFrame"
_SAMPLED_ROWS = 50


def _names(frame: Any) -> list[Hashable]:
    names = list(frame.columns)
    if len(set(map(repr, names))) < len(names):
        raise InputError(f"{_NAME} has two columns of one name")
    return names


def is_edge_table(frame: Any) -> bool:
    """A square frame is a matrix, unless its columns are named as the ends of edges or hold text."""
    names, rows = _names(frame), list(getattr(frame, "index", range(len(frame))))
    if len(rows) == len(names) and set(rows) == set(names) and names != list(range(len(names))):
        return False
    if names_columns(list(map(str, names))) or (len(names) == 3 and str(names[2]).lower() == "weight"):
        return True
    if len(rows) == len(names):
        return any(isinstance(value, str) for value in frame[names[0]][:_SAMPLED_ROWS]) if names else False
    if len(names) > 3 and 2 * len(set(rows) & set(names)) > len(names) >= len(rows) - 1:
        raise InputError(f"{_NAME} looks like a matrix, but has {len(rows)} rows and {len(names)} columns")
    return True


def labelled_matrix(frame: Any) -> tuple[Any, list[Hashable]]:
    """Its values, with the rows in the order of the columns, and the labels."""
    names = _names(frame)
    rows = list(getattr(frame, "index", names))
    if rows != names and set(rows) == set(names):
        return frame.loc[names], names
    if rows not in (names, list(range(len(names)))) and list(map(str, rows)) != list(map(str, names)):
        raise InputError(
            "a square DataFrame must be an adjacency matrix, with the same labels on its rows and columns; "
            "if its rows are edges, call their ends source and target"
        )
    return frame, names


def edge_rows(frame: Any, weight: str | None) -> list[tuple[Any, ...]]:
    """Columns are chosen by the rules for a CSV file with a header."""
    names = _names(frame)
    columns = [list(frame[name]) for name in names]
    if not len(frame):
        raise InputError(f"{_NAME} holds no edges")
    sample = [
        Row(at, [str(column[at]) for column in columns]) for at in range(min(len(frame), _SAMPLED_ROWS))
    ]
    header = Row(1, list(map(str, names)))
    chosen = named_columns(Text(_NAME, b""), header, sample, Reading(weight=weight))
    kept = [at for at in (chosen.source, chosen.target, chosen.weight) if at is not None]
    for at in kept:
        gaps = frame[names[at]]
        gaps = list(gaps.isna() if hasattr(gaps, "isna") else (value is None for value in gaps))
        if any(gaps):
            raise InputError(f"{_NAME} has no value in row {gaps.index(True)} of the column {names[at]!r}")
    return list(zip(*(columns[at] for at in kept), strict=True))
