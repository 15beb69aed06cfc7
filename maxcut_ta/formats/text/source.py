"""From a path to plain bytes: standard input, compression, and the limit on size."""

import bz2
import gzip
import io
import lzma
import math
import os
import re
import struct
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from maxcut_ta.errors import InputError
from maxcut_ta.runtime.checks import check_path
from maxcut_ta.runtime.machine import fits_in_memory, free_memory

PathLike = str | os.PathLike[str]

#: The most bytes of one input, after decompression.
MOST_BYTES = 4 * 2**30
#: The most archives inside one another.
MOST_WRAPPINGS = 4
#: Reading needs about this many times a file's size in memory.
_MEMORY_FACTOR = 8
_CHUNK = 2**22

_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
}
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    NotImplementedError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
    OverflowError,
    struct.error,
)


def is_file(given: Any) -> bool:
    """A path, or a file that is open."""
    return isinstance(given, str | os.PathLike) or _is_open(given)


def _is_open(given: Any) -> bool:
    return hasattr(given, "read") and hasattr(given, "readline")


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Every error starts with the name of the file."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"{name}:", f"{name},")):
            raise
        raise InputError(f"{name}: {error}") from None


def display_name(path: PathLike) -> str:
    if _is_open(path):
        return name if isinstance(name := getattr(path, "name", None), str) else "the open file"
    check_path("the file", path)
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    """The content of a file, or of standard input for `-`, with its compression undone.

    A zip of several files stays as it is, for the reader that knows what it holds.
    """
    return unwrap(read_stored(path), display_name(path))


def read_stored(path: PathLike) -> bytes:
    name = display_name(path)
    if _is_open(path):
        return _read_open(path, name)
    try:
        if os.fspath(path) == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed")
            content = read_limited(sys.stdin.buffer, name)
        else:
            with Path(path).open("rb") as file:
                check_bytes(os.fstat(file.fileno()).st_size, name)
                content = read_limited(file, name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None
    return content


def _read_open(file: Any, name: str) -> bytes:
    """From where it stands to its end. It stays open."""
    try:
        return read_limited(file, name)
    except InputError:
        raise
    except (OSError, ValueError, EOFError) as error:
        advice = "; open it with 'rb'" * isinstance(error, UnicodeError)
        raise InputError(f"{name}: it cannot be read ({error}){advice}") from None


def unwrap(content: bytes, name: str, most: float = math.inf) -> bytes:
    for _ in range(MOST_WRAPPINGS + 1):
        try:
            inner = _unwrap_once(content, name, most)
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"{name}: the archive is damaged, cut off or locked ({error})") from None
        if inner is None:
            return content
        content = inner
    raise InputError(f"{name}: archives are nested more than {MOST_WRAPPINGS} deep")


def _unwrap_once(content: bytes, name: str, most: float) -> bytes | None:
    for magic, opener in _OPENERS.items():
        if re.match(magic, content):
            with opener(io.BytesIO(content)) as stream:
                return read_limited(stream, name, most)
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                member
                for member in archive.infolist()
                if not member.is_dir() and not _is_litter(member.filename)
            ]
            check_bytes(sum(member.file_size for member in members), name)
            if len(members) == 1:
                with archive.open(members[0]) as stream:
                    return read_limited(stream, name, most)
    if content[257:263] in (b"ustar\0", b"ustar "):
        return _from_tar(content, name)
    return None


def _from_tar(content: bytes, name: str) -> bytes:
    """Its one file; or, as SuiteSparse packs them, the one that is named after its folder."""
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        files = [member for member in archive if member.isreg() and not _is_litter(member.name)]
        if len(files) > 1:
            files = [
                member for member in files if (path := PurePosixPath(member.name)).stem == path.parent.name
            ]
        stream = archive.extractfile(files[0]) if len(files) == 1 else None
        if stream is None:
            raise InputError(
                f"{name}: the archive does not hold exactly one file; unpack the one that you mean"
            )
        return read_limited(stream, name)


def _is_litter(member: str) -> bool:
    """What macOS adds to an archive, and the readme of a collection."""
    return member.startswith("__MACOSX/") or PurePosixPath(member).name.lower().startswith(
        (".ds_store", "._", "readme")
    )


def check_bytes(size: int, name: str) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{name}: its content is larger than the limit of {MOST_BYTES // 2**30} GiB")
    if not fits_in_memory(_MEMORY_FACTOR * size):
        raise InputError(
            f"{name}: its content is {size / 2**20:,.0f} MiB or more, "
            f"past the limit that {free_memory() / 2**30:.1f} GiB of free memory sets"
        )


def read_limited(stream: IO[Any], name: str, most: float = math.inf) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        size += len(chunk)
        check_bytes(size, name)
        if size > most:
            raise InputError(f"{name}: it unpacks to far more than its size allows, like an archive bomb")
    return b"".join(chunks)
