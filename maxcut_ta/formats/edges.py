"""Lists of edges between any labels: plain text, CSV and TSV, with or without a header."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from maxcut_ta.formats.cells import MOST_TITLE_LINES, Row, is_numeral, read_numbers
from maxcut_ta.formats.reading import Reading, ambiguous, named_graph
from maxcut_ta.formats.text import COMMENT_MARKS, Text, quoted
from maxcut_ta.maxcut.build import counted, warn
from maxcut_ta.maxcut.graph import Graph

_SOURCE = re.compile(r"(source|src|from|start|origin|tail|head)(node|vertex)?(id|name|label)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to|end|head|tail)(node|vertex)?(id|name|label)?")
_PAIRED = re.compile(
    r"(node|vertex|id|name|person|user|city|item|gene|protein|actor|author|character|player|team|word|v|n|u)(id|name)?[1a]"
)
_SHORT_NAMES = (
    ["u", "v"],
    ["i", "j"],
    ["a", "b"],
    ["x", "y"],
    ["row", "col"],
    ["row", "column"],
    ["first", "second"],
    ["left", "right"],
)
_WEIGHTS = ("weight", "weights", "edgeweight", "w", "wt", "value")
_NEVER_WEIGHTS = re.compile(r"|id|edgeid|key|index|label|type|year|date|time|timestamp|timeset|unnamed\d*")


@dataclass(frozen=True)
class _Columns:
    source: int = 0
    target: int = 1
    weight: int | None = None
    width: int = 3


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    plain = [_plain(name) for name in names]
    # Gephi's Start and End are times, so Source and Target go first.
    sources, targets = (
        sorted(
            (at for at, name in enumerate(plain) if kind.fullmatch(name)),
            key=lambda at: plain[at] not in ("source", "target"),
        )
        for kind in (_SOURCE, _TARGET)
    )
    return next(((source, target) for source in sources for target in targets if source != target), None)


def names_columns(cells: list[str]) -> bool:
    """Whether these cells are the usual names of the two ends of an edge."""
    return _named_ends(cells) is not None and not any(map(is_numeral, cells))


def edge_table(text: Text, rows: list[Row], delimiter: str | None, reading: Reading) -> Graph:
    header, body = _find_header(text, [row for row in rows if not row.commented], delimiter, reading)
    if delimiter == "\t" and header is None:  # tabs that only line the columns up
        body = [row._replace(cells=[cell for cell in row.cells if cell]) for row in body]
        if reading.format is None and all(
            len(row.cells) == 2 and len(row.cells[0].split()) == 2 and is_numeral(row.cells[1])
            for row in body
        ):
            raise ambiguous(text, "weighted edges", "edges from two-word names to numbers", "edgelist", "csv")
    columns = (
        _unnamed_columns(text, body, reading)
        if header is None
        else _named_columns(text, header, body, reading)
    )
    body = _with_marked_labels(text, rows, header, body, columns)
    if not body:
        raise text.error(None, "the file holds no edges")
    for row in body:
        ends = row.cells[columns.source : columns.source + 1] + row.cells[columns.target : columns.target + 1]
        if len(ends) < 2 or not all(ends):
            raise text.error(
                row.number,
                f"expected the two ends of an edge, found {quoted((delimiter or ' ').join(row.cells))}",
            )
        if len(row.cells) > columns.width:
            raise text.error(
                row.number,
                (
                    f"found {len(row.cells)} fields where {columns.width} are expected; "
                    "put names that hold the delimiter in quotes"
                ),
            )
    weights = np.ones(len(body))
    if columns.weight is not None and reading.weight is not None:
        weights = read_numbers(
            text,
            [row.number for row in body],
            _weight_cells(text, body, columns.weight, delimiter, reading),
            delimiter,
            reading.decimal,
        )
    format = "edgelist" if delimiter is None or (delimiter == "\t" and header is None) else "csv"
    return named_graph(
        [row.cells[columns.source] for row in body],
        [row.cells[columns.target] for row in body],
        weights,
        format,
    )


def _find_header(
    text: Text, rows: list[Row], delimiter: str | None, reading: Reading
) -> tuple[Row | None, list[Row]]:
    """The line that names the columns, if any, and the rows below it. Titles are dropped."""
    if reading.header is False:
        return None, rows
    for at, row in enumerate(rows[: MOST_TITLE_LINES + 1]):
        if names_columns(row.cells) and (
            delimiter is not None or len(row.cells) <= max(len(other.cells) for other in rows[-2:])
        ):
            return row, rows[at + 1 :]
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    mentions = Counter(cell for row in rows for cell in row.cells[:2])

    def is_title(row: Row) -> bool:
        looks_like_an_edge = len(row.cells) > 1 and (
            len(row.cells) == width or (len(row.cells) == 3 and is_numeral(row.cells[2]))
        )
        known = len(row.cells) == 2 and any(mentions[cell] > 1 for cell in row.cells)
        return not (
            looks_like_an_edge or known or all(map(is_numeral, row.cells)) or row.cells[-1].startswith("{")
        )

    start = next((at for at, row in enumerate(rows[: MOST_TITLE_LINES + 1]) if not is_title(row)), 0)
    for row in rows[:start]:
        if len(row.cells) > 1:
            warn(f"{text.name}, line {row.number}: skipped as a title")
    first, rest = rows[start], rows[start + 1 :]
    if reading.header or (rest and _is_header(first, rest, mentions)):
        return first, rest
    alone = all(mentions[cell] == 1 and not is_numeral(cell) for cell in first.cells[:2])
    if alone and len(first.cells) == 2 and max(mentions.values()) > 1:
        warn(
            f"{text.name}, line {first.number}: read as an edge; "
            "pass --header if it is a title or names the columns, or --no-header"
        )
    return None, rows[start:]


def _is_header(first: Row, rest: list[Row], mentions: Counter[str]) -> bool:
    """A first line is a header only if the rest agrees with it."""
    if (
        any(map(is_numeral, first.cells))
        or first.cells[-1].startswith("{")
        or first.cells[-1].lower() in ("true", "false")
    ):
        return False
    if any(mentions[cell] > 1 for cell in first.cells[:2] if cell):
        return False
    if any(
        all(len(row.cells) > at and is_numeral(row.cells[at]) for row in rest[:50])
        for at in range(len(first.cells))
    ):
        return True
    one, other = (_plain(name) for name in [*first.cells, ""][:2])
    if _PAIRED.fullmatch(one) and other in (one[:-1] + "2", one[:-1] + "b"):
        return not any(
            _plain(cell).startswith(one[:-1]) for row in rest for cell in row.cells[:2] if cell[-1:].isdigit()
        )
    return [one, other] in _SHORT_NAMES and any(len(cell) > 1 for row in rest for cell in row.cells[:2])


def _unnamed_columns(text: Text, body: list[Row], reading: Reading) -> _Columns:
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0] if body else 2
    if reading.names_weight and not any(row.cells[-1].startswith("{") for row in body):
        if not (str(reading.weight).isdecimal() and 3 <= int(str(reading.weight)) <= width):
            raise text.error(
                None,
                (
                    f"there is no header, so no column is called {quoted(str(reading.weight))}; "
                    "--weight takes a column's number too"
                ),
            )
        return _Columns(weight=int(str(reading.weight)) - 1, width=width)
    if width > 3 and reading.weight is not None:
        raise text.error(
            body[0].number,
            (
                f"found {width} fields and no header, in a table that is not square; if these are edges, "
                "pass --weight with the number of their weight's column, or --weight none"
            ),
        )
    return _Columns(weight=2 if any(len(row.cells) > 2 for row in body) else None, width=max(width, 3))


def _named_columns(text: Text, header: Row, body: list[Row], reading: Reading) -> _Columns:
    names = header.cells
    if body and all(
        len(row.cells) == len(names) + 1 and row.cells[0] == str(at) for at, row in enumerate(body, 1)
    ):
        names = ["", *names]  # R numbers its rows without naming that column
    plain = [_plain(name) for name in names]
    others = [
        at
        for at, name in enumerate(plain)
        if not (
            name in _WEIGHTS
            or name == _plain(str(reading.weight))
            or (len(names) > 2 and name in ("", "id", "index", "edgeid", "unnamed0"))
        )
    ]
    ends = _named_ends(names) or tuple(others[:2])
    if len(ends) < 2:
        raise text.error(header.number, "the header does not have two columns for the ends of an edge")
    spare = [at for at in range(len(names)) if at not in ends]
    return _Columns(
        ends[0],
        ends[1],
        _weight_column(text, header, {at: names[at] for at in spare}, body, reading),
        len(names),
    )


def _weight_column(
    text: Text, header: Row, names: dict[int, str], body: list[Row], reading: Reading
) -> int | None:
    if reading.weight is None:
        return None
    for wanted in [_plain(reading.weight)] if reading.names_weight else _WEIGHTS:
        found = [at for at, name in names.items() if name == reading.weight] or [
            at for at, name in names.items() if _plain(name) == wanted
        ]
        if len(found) > 1:
            raise text.error(header.number, f"two columns are called {quoted(names[found[0]])}; rename one")
        if found:
            return found[0]
    if reading.names_weight:
        if reading.weight.isdecimal() and int(reading.weight) - 1 in names:
            return int(reading.weight) - 1
        raise text.error(
            header.number,
            (
                f"no column is called {quoted(reading.weight)}; "
                f"the columns are {quoted(', '.join(header.cells))}"
            ),
        )
    numeric = [
        at
        for at in names
        if 2 * sum(len(row.cells) > at and is_numeral(row.cells[at]) for row in body[:50])
        >= max(1, len(body[:50]))
    ]
    likely = [at for at in numeric if not _NEVER_WEIGHTS.fullmatch(_plain(names[at]))]
    if len(likely) > 1:
        raise text.error(
            header.number,
            (
                f"any of {quoted(', '.join(names[at] for at in likely))} could be the weight; "
                "pass --weight NAME or --weight none"
            ),
        )
    if likely:
        warn(
            f"{text.name}: took the weights from the column {quoted(names[likely[0]])}; "
            "--weight none ignores it"
        )
    elif timelike := [names[at] for at in numeric if "time" in _plain(names[at])]:
        warn(f"{text.name}: every edge weighs 1; pass --weight {quoted(timelike[0])} to use that column")
    return likely[0] if likely else None


def _with_marked_labels(
    text: Text, rows: list[Row], header: Row | None, body: list[Row], columns: _Columns
) -> list[Row]:
    """A line such as `#tag,b,1` is a comment, unless other labels start with that mark too."""
    first = header.number if header else 0
    widths = {len(row.cells) for row in body} or {columns.width}
    doubtful = [
        row
        for row in rows
        if row.commented
        and row.number > first
        and len(row.cells) in widths - {1}
        and (columns.weight is None or all(map(is_numeral, row.cells[columns.weight : columns.weight + 1])))
    ]
    ends = (
        cell
        for row in (*body, *(row._replace(cells=["", *row.cells[1:]]) for row in doubtful))
        for cell in row.cells[:2]
    )
    if doubtful and any(cell.startswith(COMMENT_MARKS) for cell in ends):
        return sorted(body + doubtful)
    # Under a header, so is a row that joins a new marked label to a known one.
    known = {cell for row in body for cell in row.cells} if header else set()
    if edges := [row for row in doubtful if row.cells[1] in known and row.cells[0][1:] not in known]:
        warn(
            f"{text.name}, line {edges[0].number}: read as an edge; if it is a comment, "
            "put a space after its mark"
        )
        return sorted(body + edges)
    if doubtful:
        warn(
            f"{text.name}, line {doubtful[0].number}: skipped as a comment, "
            f"like {counted(len(doubtful) - 1, 'more line')}; if it is an edge, "
            "put its first label in quotes"
        )
    return body


def _weight_cells(
    text: Text, body: list[Row], column: int, delimiter: str | None, reading: Reading
) -> list[str]:
    name = re.escape(str(reading.weight))
    attribute = re.compile(
        rf"""[{{,]\s*['"]{name}['"]\s*:\s*(?:np\.\w+\(|Decimal\()?['"]?([^,}}'")]*)""", re.IGNORECASE
    )
    cells: list[str | None] = []
    for row in body:
        cell = row.cells[column] if len(row.cells) > column else ""
        if cell.startswith("{") and cell.endswith("}"):  # networkx's attributes, which are never evaluated
            cells.append(found[1].strip() if (found := attribute.search(cell)) else None)
        elif not cell and delimiter not in (None, "\t"):
            raise text.error(row.number, "the weight is missing")
        else:
            cells.append(cell or None)
    if reading.names_weight and cells.count(None) == len(cells):
        raise text.error(None, f"no edge has an attribute called {quoted(str(reading.weight))}")
    if 0 < cells.count(None) < len(cells):
        warn(
            f"{text.name}, line {body[cells.index(None)].number}: "
            f"{counted(cells.count(None), 'edge')} without a weight, taken as 1"
        )
    return ["1" if cell is None else cell for cell in cells]
