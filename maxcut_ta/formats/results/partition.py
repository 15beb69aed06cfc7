"""A side for each node, or a value for each variable, as `--output` writes them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.results.output import cell_text, json_text, table_text
from maxcut_ta.formats.text.source import PathLike


def written_forms(label: Any) -> tuple[str, str, str]:
    """A label as JSON, a plain table and a spreadsheet get it."""
    if type(label) is int:
        return (str(label),) * 3
    return str(label), str(cell_text(label, False)), str(cell_text(label, True))


def check_distinct(path: PathLike, labels: Sequence[Any]) -> None:
    """Find out before the long work whether the file could be read back."""
    if isinstance(labels, range):
        return
    form, seen = {".json": 0, ".csv": 2, ".tsv": 2}.get(Path(path).suffix.lower(), 1), dict[str, Any]()
    for label in labels:
        if (text := written_forms(label)[form]) in seen:
            raise InputError(
                f"cannot write {path}: the labels {seen[text]!r:.60} and {label!r:.60} would be written alike"
            )
        seen[text] = label


def partition_text(
    path: PathLike, labels: Sequence[Any], values: Iterable[Any], header: tuple[str, str] | None = None
) -> str:
    """The content for a file of this name: one JSON object, or a label and its value on each line."""
    suffix, rows = Path(path).suffix.lower(), zip(labels, map(int, values), strict=True)
    if suffix == ".json":
        return json_text({str(label): value for label, value in rows})
    text = table_text(
        rows if header is None else [header, *rows],
        "," if suffix == ".csv" else "\t",
        for_spreadsheet=suffix in (".csv", ".tsv"),
    )
    # Without a byte-order mark, Excel reads accented names in a legacy code page.
    return "\ufeff" + text if suffix == ".csv" and not text.isascii() else text
