"""What an SDP's search aims for, and the bounds on its objective that multipliers y give."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maxcut_ta.hulls.quadratic.dual import dual_point, proof_margins
from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.hulls.quadratic.spectrum import Spectrum
from maxcut_ta.linalg.arrays import EPSILON, Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.runtime.run import Run

_SPARE = 1.5


@dataclass(frozen=True)
class DualBound:
    """A₀•X ≤ value for every feasible X with tr X ≤ radius²."""

    y: Array
    value: float
    radius: float
    kind: BoundKind


@dataclass(frozen=True)
class Goal:
    """In the hull's units."""

    b: Array
    tol: float
    small_objective: float  #: below this the gap is measured absolutely
    feasible: Callable[[Array, Array], bool]  #: whether A(X) - b, at this factor, is within the tolerance
    most_radius: float
    units: Array  #: the natural lengths of the factor's rows, up to a common factor

    def allowed_gap(self, objective: float) -> float:
        return self.tol * max(abs(objective), self.small_objective)

    def seems_met(self, objective: float, y: Array, misfit: Array, factor: Array) -> bool:
        """Whether all that is left for optimality is to prove y dual feasible."""
        owed = float(np.abs(y) @ np.abs(misfit))  # what X may gain from the constraints that it misses
        closed = max(owed, abs(self.b @ y - objective)) <= self.allowed_gap(objective)
        return closed and self.feasible(misfit, factor)


def value_upward(b: Array, y: Array) -> float:
    """bᵀy, with room for its rounding."""
    return float(b @ y) + 4 * EPSILON * len(y) * float(np.abs(b) @ np.abs(y))


class Bounds(Spectrum):
    """The first matrix is the objective A₀."""

    def __init__(self, matrices: QuadraticMap, goal: Goal, rng: np.random.Generator, run: Run) -> None:
        super().__init__(matrices, rng, run)
        self._goal = goal

    def within(self, radius: float, y: Array, estimate: float, limit: float) -> DualBound | None:
        """A₀•X = bᵀy + (A₀ - ΣyᵢAᵢ)•X ≤ bᵀy + λmax·tr X, with λmax shown below 0 or below `limit`."""
        direction, value = np.append(1.0, -y), value_upward(self._goal.b, y)
        if estimate <= 0 and (kind := self.below(direction, 0.0)):
            return DualBound(y, value, math.inf, kind)
        if estimate < limit and (bound := self.bound(direction, max(estimate, 0.0), limit)):
            return DualBound(y, value + radius**2 * bound.ceiling, radius, bound.kind)
        return None

    def whatever(self, radius: float, y: Array) -> DualBound | None:
        """For a search cut short: the bound that y gives, however weak."""
        value, _ = self.top_pair(np.append(1.0, -y))
        return self.within(radius, y, value, 4 * abs(value) + 1e-9 * max(1.0, 1e-3 * float(np.abs(y).sum())))

    def margins(self, y: Array) -> Array:
        """By how much each row of ΣyᵢAᵢ has to exceed A₀ for a proof to get through its rounding."""
        weights = np.append(1.0, -y) * self.scales
        return proof_margins(self.matrices, weights, self._goal.units) * _SPARE

    def everywhere(self, radius: float, y: Array, allowed_gap: float) -> DualBound | None:
        """The bound of a dual feasible point near y.

        If a row needed its sliver, the bound has a finite radius, which is at least the one given.
        """
        weights = np.append(1.0, -y) * self.scales
        if (point := dual_point(self.matrices, weights, self._goal.units, self._rng, self._run)) is None:
            return None
        y = -point.weights[1:] / self.scales[1:]
        value = value_upward(self._goal.b, y)
        if not point.excess:
            return DualBound(y, value, math.inf, point.kind)
        squared = max(radius**2, 1e-3 * allowed_gap / point.excess)
        if squared * point.excess > 0.1 * allowed_gap:  # a wide ball, so see how much was used
            used, _ = self.top_pair(np.append(1.0, -y))
            if tight := self.within(radius, y, used, 0.2 * allowed_gap / radius**2):
                return tight
        return DualBound(y, value + squared * point.excess, math.sqrt(squared), point.kind)
