"""The user's tables for a benchmark: records of their own, and other solvers' results."""

import csv
import hashlib
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.text.jsonfile import parse_json
from maxcut_ta.formats.text.lines import Text, as_number, quoted, read_text
from maxcut_ta.formats.text.source import display_name, is_file, read_stored
from maxcut_ta.runtime.checks import check_real, refusal

#: The names that each column may have, the likeliest first.
_COLUMNS = {
    "graph": ("graph", "file", "name", "instance", "problem"),
    "value": ("cut", "objective", "value", "energy", "best", "bestcut"),
    "seconds": ("seconds", "time", "runtime", "times", "timesec", "timeseconds", "runtimes", "elapsed"),
    "solver": ("solver", "method", "algorithm"),
}
_RECORD_NAMES = ("bestknown", "bestknowncut", "record", "optimum")
_RECORD_COLUMNS = _COLUMNS | {"value": (*_RECORD_NAMES, *_COLUMNS["value"])}


@dataclass(frozen=True)
class Entry:
    graph: str
    value: float
    seconds: float | None = None
    solver: str = ""
    digest: str | None = None  #: of the file that `graph` names, if that lies beside the table


def entries_for(entries: list[Entry], name: str, digest: str) -> list[Entry]:
    """Those for a file: by its content where a table's own file is at hand, and otherwise by its name."""
    unplaced = [entry for entry in entries if entry.digest is None]
    by_content = [entry for entry in entries if entry.digest == digest]
    for candidate in (name, Path(name).stem, Path(Path(name).stem).stem):
        if by_name := [entry for entry in unplaced if Path(entry.graph).name == candidate]:
            return by_content + by_name
    return by_content


def read_others(tables: Sequence[Any]) -> list[Entry]:
    """Tables that name no solver, and are named alike, are numbered to keep them apart."""
    defaults = [_default_name(table) for table in tables]
    return [
        entry
        for at, (table, name) in enumerate(zip(tables, defaults, strict=True), 1)
        for entry in read_entries(table, "compare", f"{name} {at}" if defaults.count(name) > 1 else name)
    ]


def _default_name(table: Any) -> str:
    return Path(display_name(table)).stem if is_file(table) else "other"


def read_entries(table: Any, argument: str, solver: str = "") -> list[Entry]:
    """From a file, a DataFrame, or a dict of names and values."""
    if hasattr(table, "columns") and hasattr(table, "to_csv"):
        table = io.StringIO(table.to_csv())
    if isinstance(table, Mapping):
        for name, value in table.items():
            check_real(f"the value of {name!r:.60} in {argument}", value)
        return [Entry(str(name), _plain(value), solver=solver) for name, value in table.items()]
    if not is_file(table):
        raise refusal(argument, "be a file, a DataFrame, or a dict of names and values", table)
    text = read_text(table)
    if text.body.lstrip().startswith(b"{"):
        rows = [
            (None, {"graph": name, "value": str(value)}) for name, value in parse_json(text, True).items()
        ]
    else:
        rows = _rows(text, _RECORD_COLUMNS if argument == "records" else _COLUMNS)
    if not rows:
        raise text.error(None, "the table has no rows")
    digests = {name: _digest(Path(text.name).parent / name) for name in {row["graph"] for _, row in rows}}
    unplaced: dict[str, str] = {}
    for name in sorted(name for name, digest in digests.items() if digest is None):
        if (other := unplaced.setdefault(Path(name).name, name)) != name:
            raise text.error(
                None,
                f"{quoted(other)} and {quoted(name)} cannot be told apart; "
                "give each file's whole path from the table's folder",
            )
    return [
        Entry(
            row["graph"],
            _plain(text.finite(line, row["value"], "value")),
            text.finite(line, row["seconds"], "time") if row.get("seconds") else None,
            row.get("solver") or solver,
            digests[row["graph"]],
        )
        for line, row in rows
    ]


def _plain(value: Any) -> float:
    return int(value) if value == int(value) else float(value)


def _digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(read_stored(path)).hexdigest() if path.is_file() else None
    except (OSError, InputError):
        return None


def _rows(text: Text, columns: dict[str, tuple[str, ...]]) -> list[tuple[Any, dict[str, str]]]:
    lines = list(text.lines())
    if not lines:
        return []
    delimiter = next((mark for mark in "\t,;" if mark in lines[0].text), None)
    try:
        table = [
            [cell.strip() for cell in next(csv.reader([line.text], delimiter=delimiter))]
            if delimiter
            else line.text.split()
            for line in lines
        ]
    except csv.Error as error:
        raise text.error(None, f"this is not a valid table ({error})") from None
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in table[0]]
    has_header = len(names) > 2 or as_number(table[0][-1]) is None
    if columns is _COLUMNS and {"runs", "mean"} <= set(names):
        raise text.error(lines[0].number, "this is a summary; give a table with a row for each run")
    is_pair = len(names) == 2 and names[1] not in (*columns["seconds"], *columns["solver"])
    places = {"graph": 0, "value": 1} if is_pair else {}
    for column, known in columns.items() if has_header else ():
        if found := [names.index(name) for name in known if name in names]:
            places[column] = found[0]
    if not {"graph", "value"} <= places.keys():
        raise text.error(
            lines[0].number, f"expected the columns graph and cut, found {quoted(lines[0].text)}"
        )
    for line, cells in zip(lines, table, strict=True):
        if len(cells) != len(names):
            raise text.error(line.number, f"found {len(cells)} fields where {len(names)} are expected")
    return [
        (line.number, {column: cells[at] for column, at in places.items()})
        for line, cells in zip(lines[has_header:], table[has_header:], strict=True)
    ]
