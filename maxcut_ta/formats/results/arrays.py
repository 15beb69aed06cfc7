"""Named arrays, as `sdp --output` writes them."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from maxcut_ta.formats.results.output import json_text
from maxcut_ta.formats.text.source import PathLike


def arrays_content(path: PathLike, named: dict[str, Any]) -> str | bytes:
    """NumPy's archive for a name in .npz, and otherwise JSON. What is None is left out."""
    arrays: dict[str, Any] = {name: np.asarray(value) for name, value in named.items() if value is not None}
    if Path(path).suffix.lower() != ".npz":
        return json_text({name: array.tolist() for name, array in arrays.items()})
    archive = io.BytesIO()
    np.savez(archive, **arrays)
    return archive.getvalue()
