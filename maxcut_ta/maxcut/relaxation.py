"""The semidefinite relaxation of MAX-CUT: cut(x) = T/2 + xᵀAx with A = -W/4."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np

from maxcut_ta.hulls.binary.form import BinaryForm
from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.linalg.arrays import Array, scaled_upward, sum_upward, unit_rows
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.runtime import clock
from maxcut_ta.runtime.machine import require_memory
from maxcut_ta.runtime.run import Run
from maxcut_ta.runtime.views import html_fields

#: Peak bytes of a whole solve at rank 32, from the million-node benchmarks.
_BYTES_PER_NODE = 500
_BYTES_PER_EDGE = 150


class Convergence(StrEnum):
    CONVERGED = "converged"
    STOPPED = "stopped"


@dataclass(frozen=True, eq=False, repr=False)
class Relaxation:
    """A feasible X and a certificate, which enclose the optimum: value ≤ optimum ≤ upper_bound."""

    status: Convergence  #: `converged`, or `stopped` short of the tolerance
    value: float  #: that of X
    upper_bound: float  #: on the relaxation, and so on every cut
    bound_kind: BoundKind  #: `proved` or `probabilistic`
    gap: float  #: the accuracy reached: (upper_bound - value)/|upper_bound|
    y: Array  #: diag(y) + W/4 ⪰ 0
    sweeps: int  #: corrective passes over the rows of V
    pivots: int  #: steps of the Triangle Algorithm toward an eigenvector
    alpha_steps: int  #: levels that the search on the objective tried
    _rows: Array  #: V as the solver left it, often in float32

    def __repr__(self) -> str:
        return (
            f"Relaxation(status='{self.status}', value={self.value:.10g}, "
            f"upper_bound={self.upper_bound:.10g}, bound_kind='{self.bound_kind}', rank={self.rank})"
        )

    def _repr_html_(self) -> str:
        return html_fields(
            self, ("status", "value", "upper_bound", "bound_kind", "rank"), ("accuracy", self.gap)
        )

    @property
    def rank(self) -> int:
        """The number of columns of V."""
        return int(self._rows.shape[1])

    @cached_property
    def vectors(self) -> Array:
        """V, with a unit row for each node in the order of the graph's labels: X = VVᵀ."""
        return unit_rows(self._rows)

    def to_dict(self) -> dict[str, Any]:
        """The same as a dict, for JSON."""
        names = ("status", "value", "upper_bound", "gap", "rank", "sweeps", "pivots", "alpha_steps")
        return {name: getattr(self, name) for name in names}


def cut_form(graph: Graph) -> BinaryForm:
    half = float(scaled_upward(sum_upward(graph.weights), 0.5))
    return BinaryForm.scaled(graph.adjacency, -0.25, half, graph.positive_weight)


def relax_graph(graph: Graph, settings: RelaxSettings, rng: np.random.Generator, run: Run) -> Relaxation:
    with clock.paused():
        from maxcut_ta.hulls.binary.search import maximise_form

    require_memory(
        _BYTES_PER_NODE * graph.nodes + _BYTES_PER_EDGE * graph.edges,
        f"solving {graph.nodes:,} nodes and {graph.edges:,} edges",
    )
    found = maximise_form(cut_form(graph), settings, rng, run)
    status = Convergence.CONVERGED if found.converged else Convergence.STOPPED
    return Relaxation(
        status,
        found.value,
        graph.with_slack(found.upper_bound),
        found.kind,
        found.gap,
        found.y,
        found.sweeps,
        found.pivots,
        found.alpha_steps,
        found.rows,
    )
