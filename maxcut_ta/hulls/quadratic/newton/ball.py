"""Algorithm 2's search for a feasible point, with a Newton step as the corrective step."""

import math

import numpy as np

from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.hulls.quadratic.newton.path import Path
from maxcut_ta.hulls.quadratic.newton.plan import Plan
from maxcut_ta.hulls.quadratic.spectrum import Spectrum
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.hull import Pivot
from maxcut_ta.triangle.loop import Outcome
from maxcut_ta.triangle.radius import BallHull, Witness

#: Once a feasible X would have to be this large, -y is tried as a witness.
_SUSPICIOUS_SIZE = 1e3
#: And it is tried without its entries below this part of the largest.
_NEGLIGIBLE = 1e-7


class NewtonBallHull(Spectrum, BallHull):
    """The path leads to the feasible X of least trace. Where there is none, y runs off along a witness.

    The radius is the largest from the start, and a witness holds for every radius.
    """

    def __init__(
        self, matrices: QuadraticMap, plan: Plan, b: Array, radius: float, rng: np.random.Generator, run: Run
    ) -> None:
        super().__init__(matrices, rng, run)
        self.radius = radius
        self.close_enough = 0.0  #: the distance that the steps aim for
        self._path = Path(plan, b, run)
        self._best = self._path.at
        self._witness: Witness | None = None

    @property
    def factor(self) -> Array:
        return math.sqrt(self._shrink(self._best.trace)) * self._path.layout.factor(self._best.x_roots)

    def correct(self, target: Array) -> bool:
        path = self._path
        if not path.step(0.0, 0.1 * self.close_enough):
            return False
        misses = [np.linalg.norm(self._missed(at.misfit, at.trace)) for at in (path.at, self._best)]
        if misses[0] < misses[1]:
            self._best = path.at
        if path.least_size > _SUSPICIOUS_SIZE:
            self._witness = self._refutation(-path.at.y / np.linalg.norm(path.at.y), target)
        return path.least_size <= 1e3 * self.radius**2

    def residual(self, target: Array) -> Array:
        if self._witness is not None:
            return self._witness.direction
        return self._missed(self._best.misfit, self._best.trace)

    def pivot(self, direction: Array, enough: float) -> Pivot:
        return Pivot() if self._witness is None else Pivot(support=0.0)

    def move(self, pivot: Pivot, step: float) -> None:
        """Its pivots hold no point to move toward."""

    def certify(self, outcome: Outcome, target: Array) -> Witness | None:
        return self._witness

    def _shrink(self, trace: float) -> float:
        """An iterate outside the ball counts as its multiple on the sphere."""
        return min(1.0, self.radius**2 / trace)

    def _missed(self, misfit: Array, trace: float) -> Array:
        shrink = self._shrink(trace)
        return (1 - shrink) * self._path.b - shrink * misfit

    def _refutation(self, direction: Array, target: Array) -> Witness | None:
        bare = np.where(np.abs(direction) > _NEGLIGIBLE * np.abs(direction).max(), direction, 0.0)
        for tried in (direction,) if bare.all() else (bare, direction):
            separates = tried @ target > 1e-12 * (np.abs(tried) @ np.abs(target))
            if separates and (kind := self.below(tried, 0.0)):
                return Witness(tried, math.inf, kind is BoundKind.PROVED)
        return None
