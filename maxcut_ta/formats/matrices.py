"""A square matrix from a file."""

from typing import Any

from maxcut_ta.formats.source import PathLike
from maxcut_ta.formats.text import read_text
from maxcut_ta.numerics.matrices import as_square


def read_matrix(path: PathLike, format: str | None = None) -> Any:
    """Read a square matrix, diagonal included, for `solve_binary`."""
    text = read_text(path)
    return as_square(
        [[text.finite(line.number, field) for field in line.fields()] for line in text.lines()], text.name
    )
