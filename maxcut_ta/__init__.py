"""MAX-CUT with a near-best cut and a proved bound, by Kalantari's Triangle Algorithm."""

import importlib
from typing import TYPE_CHECKING, Any

from maxcut_ta.errors import InputError, InputWarning, Interrupted
from maxcut_ta.version import VERSION

if TYPE_CHECKING:
    from maxcut_ta.api import relax, solve, verify
    from maxcut_ta.api.qubo import solve_ising, solve_qubo
    from maxcut_ta.experiments.bench import bench
    from maxcut_ta.experiments.fetch import fetch
    from maxcut_ta.experiments.plots.rounding import plot_rounding
    from maxcut_ta.experiments.plots.score import plot_score
    from maxcut_ta.experiments.plots.solution import plot_solution
    from maxcut_ta.experiments.rounding import study_rounding
    from maxcut_ta.experiments.score import score
    from maxcut_ta.experiments.store import read_bench
    from maxcut_ta.formats.graphs.objects import as_graph
    from maxcut_ta.formats.graphs.read import read_graph, read_matrix
    from maxcut_ta.formats.problems.qubo import read_qubo
    from maxcut_ta.formats.problems.sdpa import read_sdpa
    from maxcut_ta.formats.problems.systems import read_constraints
    from maxcut_ta.formats.results.certificates import read_certificate, write_certificate
    from maxcut_ta.maxcut.certificate import Certificate
    from maxcut_ta.maxcut.generators import generate
    from maxcut_ta.maxcut.graph import Graph
    from maxcut_ta.maxcut.relaxation import Relaxation
    from maxcut_ta.maxcut.solution import Solution
    from maxcut_ta.problems.binary import solve_binary
    from maxcut_ta.problems.combinations import caratheodory, combination_to_matrix, matrix_to_combination
    from maxcut_ta.problems.convex import solve_convex, solve_trust_region
    from maxcut_ta.problems.membership import hull_membership
    from maxcut_ta.problems.polynomial import solve_linear, solve_polynomial
    from maxcut_ta.problems.quadratic import solve_quadratic
    from maxcut_ta.problems.sdp import solve_sdp
    from maxcut_ta.runtime.run import Progress

__version__ = VERSION

# Each name is imported on first use, so that the command's help needs neither numba nor SciPy.
_HOMES = {
    "api": ("relax", "solve", "verify"),
    "experiments.bench": ("bench",),
    "experiments.fetch": ("fetch",),
    "experiments.plots.rounding": ("plot_rounding",),
    "experiments.plots.score": ("plot_score",),
    "experiments.plots.solution": ("plot_solution",),
    "experiments.rounding": ("study_rounding",),
    "experiments.score": ("score",),
    "experiments.store": ("read_bench",),
    "formats.results.certificates": ("read_certificate", "write_certificate"),
    "formats.graphs.read": ("read_graph", "read_matrix"),
    "formats.graphs.objects": ("as_graph",),
    "formats.problems.qubo": ("read_qubo",),
    "formats.problems.sdpa": ("read_sdpa",),
    "formats.problems.systems": ("read_constraints",),
    "maxcut.certificate": ("Certificate",),
    "maxcut.generators": ("generate",),
    "maxcut.graph": ("Graph",),
    "api.qubo": ("solve_ising", "solve_qubo"),
    "maxcut.relaxation": ("Relaxation",),
    "maxcut.solution": ("Solution",),
    "runtime.run": ("Progress",),
    "problems.binary": ("solve_binary",),
    "problems.combinations": ("caratheodory", "combination_to_matrix", "matrix_to_combination"),
    "problems.convex": ("solve_convex", "solve_trust_region"),
    "problems.membership": ("hull_membership",),
    "problems.polynomial": ("solve_linear", "solve_polynomial"),
    "problems.quadratic": ("solve_quadratic",),
    "problems.sdp": ("solve_sdp",),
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
    "bench",
    "caratheodory",
    "combination_to_matrix",
    "fetch",
    "generate",
    "hull_membership",
    "matrix_to_combination",
    "plot_rounding",
    "plot_score",
    "plot_solution",
    "read_bench",
    "read_certificate",
    "read_constraints",
    "read_graph",
    "read_matrix",
    "read_qubo",
    "read_sdpa",
    "relax",
    "score",
    "solve",
    "solve_binary",
    "solve_convex",
    "solve_ising",
    "solve_linear",
    "solve_polynomial",
    "solve_quadratic",
    "solve_qubo",
    "solve_sdp",
    "solve_trust_region",
    "study_rounding",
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
