"""The settings and the answers that the feasibility problems share."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.runtime.checks import check_choice, check_real, check_tolerance, refusal
from maxcut_ta.runtime.views import html_fields
from maxcut_ta.triangle.loop import Verdict
from maxcut_ta.triangle.radius import RadiusLimits, RadiusOutcome

#: Iterations before a search gives up. A `fast` one includes a whole corrective step.
_ITERATIONS = {"fast": 400, "classic": 100_000}


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"


STATUS_OF = {
    Verdict.INSIDE: Status.FEASIBLE,
    Verdict.WITNESS: Status.INFEASIBLE,
    Verdict.STOPPED: Status.STOPPED,
}


@dataclass(frozen=True)
class SearchSettings:
    tol: float
    method: str = "fast"
    r_max: float | None = None
    newton: bool = False  #: whether the corrective step is the Newton step

    def __post_init__(self) -> None:
        check_tolerance(self.tol)
        check_choice("method", self.method, tuple(_ITERATIONS))
        object.__setattr__(self, "tol", float(self.tol))  # a float32 would narrow what it is multiplied by
        if self.r_max is not None:
            check_real("r_max", self.r_max)
            if not 1e-60 < float(self.r_max) < 1e60:
                raise refusal("r_max", "be a positive number of ordinary size", self.r_max)
            object.__setattr__(self, "r_max", float(self.r_max))

    @property
    def corrective(self) -> bool:
        return self.method == "fast"

    def limits(self, first_radius: float, most: float = 1e6) -> RadiusLimits:
        """In units of the first radius. By default the search goes to `most` times that."""
        if self.r_max is None:
            return RadiusLimits(most, math.sqrt(most), _ITERATIONS[self.method])
        return RadiusLimits(self.r_max / first_radius, self.r_max / first_radius, _ITERATIONS[self.method])


class Answer:
    """JSON and a short `repr` for a dataclass, whose bulky fields are named in `_bulky`."""

    _bulky: tuple[str, ...] = ()

    def _items(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in self._bulky}

    def __repr__(self) -> str:
        shown = (
            f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={str(value)!r}"
            for name, value in self._items().items()
            if isinstance(value, float | str)
        )
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        return html_fields(self, (name for name, value in self._items().items() if np.ndim(value) == 0))

    def to_dict(self) -> dict[str, Any]:
        return {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in self._items().items()
        }


@dataclass(frozen=True, eq=False, repr=False)
class Feasibility(Answer):
    """The answer to a system Q(x) = b, or Q(x) ≤ b."""

    _bulky = ("points", "weights")

    status: Status  #: `feasible`, `infeasible` or `stopped`
    x: Array | None = None  #: the best point found
    residual: float | None = None  #: by how much that point misses its worst constraint
    witness: Array | None = None  #: c, with cᵀQ(x) < cᵀb wherever ‖x‖ ≤ radius
    radius: float | None = None  #: None if the witness holds for all x
    bound_kind: BoundKind | None = None  #: of the witness: `proved` or `probabilistic`
    iterations: int = 0  #: of the Triangle Algorithm
    points: Array | None = None  #: a solution of the relaxation: b ≈ Σ weightₖ·Q(pointₖ)
    weights: Array | None = None  #: of those points


def witness_fields(outcome: RadiusOutcome, scales: Array, first_radius: float) -> dict[str, Any]:
    """The witness in the caller's units, for a hull whose coordinates were multiplied by `scales`."""
    if (witness := outcome.witness) is None:
        return {"iterations": outcome.iterations}
    direction = witness.direction * scales
    return {
        "iterations": outcome.iterations,
        "witness": np.ldexp(direction, -math.frexp(np.abs(direction).max())[1]) + 0.0,
        "radius": witness.radius * first_radius if witness.radius < math.inf else None,
        "bound_kind": BoundKind.PROVED if witness.proved else BoundKind.PROBABILISTIC,
    }
