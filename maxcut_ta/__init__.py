"""MAX-CUT with a near-best cut and a proved bound, by Kalantari's Triangle Algorithm."""

import importlib
from typing import TYPE_CHECKING, Any

from maxcut_ta.errors import InputError, InputWarning, Interrupted
from maxcut_ta.version import VERSION

if TYPE_CHECKING:
    from maxcut_ta.api import relax, solve, verify
    from maxcut_ta.formats.certificates import read_certificate, write_certificate
    from maxcut_ta.formats.graphs import read_graph
    from maxcut_ta.formats.objects import as_graph
    from maxcut_ta.maxcut.certificate import Certificate
    from maxcut_ta.maxcut.generators import generate
    from maxcut_ta.maxcut.graph import Graph
    from maxcut_ta.maxcut.relaxation import Relaxation
    from maxcut_ta.maxcut.solution import Solution
    from maxcut_ta.numerics.run import Progress

__version__ = VERSION

# Each name is imported on first use, so that the command's help needs neither numba nor SciPy.
_HOMES = {
    "api": ("relax", "solve", "verify"),
    "formats.certificates": ("read_certificate", "write_certificate"),
    "formats.graphs": ("read_graph",),
    "formats.objects": ("as_graph",),
    "maxcut.certificate": ("Certificate",),
    "maxcut.generators": ("generate",),
    "maxcut.graph": ("Graph",),
    "maxcut.relaxation": ("Relaxation",),
    "maxcut.solution": ("Solution",),
    "numerics.run": ("Progress",),
}

__all__ = [
    "Certificate",
    "Graph",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Progress",
    "Relaxation",
    "Solution",
    "as_graph",
    "generate",
    "read_certificate",
    "read_graph",
    "relax",
    "solve",
    "verify",
    "write_certificate",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
