"""Writing files so that nothing is lost, and so that users' text stays text."""

import csv
import io
import json
import os
import secrets
import shutil
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.text.source import PathLike

_FORMULA_STARTS = ("=", "+", "-", "@")
#: Bidirectional overrides reorder what follows them on the screen.
_REORDERING = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def visible(text: str) -> str:
    """The text with control characters spelled out, so that no terminal acts on them."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") or char in _REORDERING
        else char
        for char in text
    )


def cell_text(value: Any, for_spreadsheet: bool) -> Any:
    """A spreadsheet would run `=1+1`, so there such a cell gets a leading apostrophe."""
    if value is None or isinstance(value, int | float):
        return value
    text = visible(str(value))
    return "'" + text if for_spreadsheet and text.lstrip().startswith(_FORMULA_STARTS) else text


def table_text(rows: Iterable[Sequence[Any]], delimiter: str = ",", *, for_spreadsheet: bool = True) -> str:
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(
        [cell_text(value, for_spreadsheet) for value in row] for row in rows
    )
    return out.getvalue()


def json_text(value: Any) -> str:
    return json.dumps(value, allow_nan=False) + "\n"


def is_special(path: Path) -> bool:
    """A pipe or a device, which is written in place."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:64]}.{secrets.token_hex(6)}.tmp")


def check_writable(path: PathLike) -> None:
    """Find out before the long work whether its result can be saved here."""
    try:
        if is_special(Path(path)):
            return
        real = Path(os.path.realpath(path))
        if real.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError(f"cannot write {os.fspath(path)}: it is a folder")
        if not real.parent.is_dir():
            raise InputError(f"cannot write {os.fspath(path)}: the folder {Path(path).parent} does not exist")
        if real.exists() and not os.access(real, os.W_OK):
            raise InputError(f"cannot write {os.fspath(path)}: the file is read-only")
        probe = _scratch_beside(real)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise cannot_write(path, error) from None


def write_atomically(path: PathLike, content: bytes | str | Iterable[str | bytes]) -> None:
    """Afterwards the file holds all of the content, or what it held before."""
    pieces = [content] if isinstance(content, bytes | str) else content
    encoded = (piece if isinstance(piece, bytes) else piece.encode() for piece in pieces)
    real = Path(os.path.realpath(path))
    scratch = _scratch_beside(real if real.name else real / "output")
    try:
        if is_special(Path(path)):
            with Path(path).open("wb") as file:
                file.writelines(encoded)
            return
        with scratch.open("xb") as file:
            file.writelines(encoded)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(real, scratch)
        scratch.replace(real)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def cannot_write(path: PathLike, error: OSError) -> InputError:
    return InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}")
