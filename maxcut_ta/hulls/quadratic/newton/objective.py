"""The search on b₀, with a Newton step as the corrective step."""

import math

import numpy as np

from maxcut_ta.hulls.quadratic.bounds import Bounds, DualBound, Goal
from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.hulls.quadratic.newton.path import Iterate, Path
from maxcut_ta.hulls.quadratic.newton.plan import Plan
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.hull import Pivot
from maxcut_ta.triangle.level import LevelHull
from maxcut_ta.triangle.loop import Outcome, Verdict

#: A bound of finite radius reaches at least so many times as far as the iterate.
_HEADROOM = 3.0
#: The path has run off once it shows that X or y would have to be this large.
_DIVERGED = 1e9
#: After a stall the path starts again, so many times as far inside the cone.
_WIDER_STARTS = (1e4,)
#: Multipliers that cannot be proved dual feasible are tried this often.
_MOST_DOUBTS = 6


class NewtonObjectiveHull(LevelHull):
    """The hull of `ObjectiveHull`, with a dense iterate. Each target is (A₀•X + the allowed gap, b).

    The residual has the direction (1, -y). Once ΣyᵢAᵢ ⪰ A₀ the support value there is 0, and when
    that makes a witness, the iterate is optimal.
    """

    def __init__(
        self, matrices: QuadraticMap, plan: Plan, goal: Goal, rng: np.random.Generator, run: Run
    ) -> None:
        self.optimal = False
        self.tests = 0
        self._goal, self._run = goal, run
        self._bounds, self._path = Bounds(matrices, goal, rng, run), Path(plan, goal.b, run)
        self._starts = list(_WIDER_STARTS)
        self._best = self._path.at
        self._dual_feasible: Array | None = None
        self._proved: DualBound | None = None
        self._moved = self._ended = False
        self._doubts = 0

    @property
    def factor(self) -> Array:
        """That of the best iterate, drawn into the ball if it is outside."""
        shrink = min(1.0, self._goal.most_radius / math.sqrt(self._best.trace))
        return shrink * self._path.layout.factor(self._best.x_roots)

    def next_target(self) -> Array:
        objective = self._path.at.objective
        return np.append(objective + self._goal.allowed_gap(objective), self._goal.b)

    def correct(self, target: Array) -> bool:
        """Prove the multipliers if they would refute the target, and otherwise take a step."""
        at = self._path.at
        allowed = self._goal.allowed_gap(at.objective)
        self._proved = self._prove(at, allowed)
        self._moved = self._proved is None
        if self._moved:
            misfit = 0.01 * min(self._goal.tol, allowed / (float(np.linalg.norm(at.y)) or 1.0))
            self._ended = not self._path.step(0.1 * allowed, misfit)
        return False

    def residual(self, target: Array) -> Array:
        return np.append(1.0, -(self._path.at.y if self._proved is None else self._proved.y))

    def pivot(self, direction: Array, enough: float) -> Pivot:
        if self._proved is None:
            return Pivot()
        return Pivot(support=self._proved.value - float(self._goal.b @ self._proved.y))

    def move(self, pivot: Pivot, step: float) -> None:
        """Its pivots hold no point to move toward."""

    def answered(self, iteration: int) -> bool:
        return self._moved

    def learn(self, outcome: Outcome) -> bool:
        path, at = self._path, self._path.at
        self.tests += 1
        self._run.report("optimise", residual=float(np.linalg.norm(at.misfit)))
        self.optimal = outcome.verdict is Verdict.WITNESS
        if self.optimal or self._error(at) < self._error(self._best):
            self._best = at
        known = self._dual_feasible
        if not at.lag and (known is None or self._goal.b @ at.y < self._goal.b @ known):
            self._dual_feasible = at.y
        if (
            self.optimal
            or max(path.least_size, path.least_dual_size) > _DIVERGED
            or self._doubts >= _MOST_DOUBTS
        ):
            return False
        if self._ended and self._starts and not self._run.expired():
            path.start(self._starts.pop(0))
            return True
        return not self._ended

    def last_bound(self) -> DualBound | None:
        if self.optimal:
            return self._proved
        if not self._path.steps:
            return None
        radius = min(self._radius(self._best), self._goal.most_radius)
        return self._bounds.whatever(
            radius, self._best.y if self._dual_feasible is None else self._dual_feasible
        )

    def _radius(self, at: Iterate) -> float:
        return _HEADROOM * math.sqrt(max(at.trace, 1.0))

    def _error(self, at: Iterate) -> float:
        gap = max(abs(float(self._goal.b @ at.y) - at.objective), float(at.x @ at.z))
        scale = max(abs(at.objective), self._goal.small_objective)
        outside = at.trace / self._goal.most_radius**2 - 1
        return max(float(np.linalg.norm(at.misfit)), at.lag, min(1.0, gap / scale), outside)

    def _prove(self, at: Iterate, allowed: float) -> DualBound | None:
        lengths = np.zeros((self._path.layout.n, 1))
        lengths[self._path.layout.rows, 0] = np.sqrt(at.x[self._path.layout.diagonal])
        inside = at.trace <= self._goal.most_radius**2
        if (
            not inside
            or at.x @ at.z > allowed
            or not self._goal.seems_met(at.objective, at.y, at.misfit, lengths)
        ):
            return None
        self._doubts += 1
        dual = self._bounds.everywhere(self._radius(at), at.y, allowed)
        if dual is not None and abs(dual.value - at.objective) <= 0.999 * allowed:
            return dual
        if self._doubts == 1 and not at.lag:  # y is feasible, but by less than a proof gives up to rounding
            margins = self._bounds.margins(at.y)
            if margins @ lengths[:, 0] ** 2 < 0.8 * allowed:
                self._path.demand(margins)
        return None
