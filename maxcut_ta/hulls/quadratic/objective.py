"""SDP optimisation as a search on b₀, the target's first coordinate.

Lowering b₀ alone converges badly, because the nearest point to an infeasible target violates the
constraints too. So the rest of the target moves as well, to b - μy with b₀ = bᵀy + μ, where y
comes from the last residual. That is the method of multipliers in the Triangle Algorithm's terms.
"""

import math

import numpy as np

from maxcut_ta.hulls.quadratic.bounds import Bounds, DualBound, Goal
from maxcut_ta.hulls.quadratic.hull import QuadraticHull
from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.level import LevelHull
from maxcut_ta.triangle.loop import Outcome, Verdict

#: The ball is kept this many times as wide as the iterate, so that it hardly ever binds.
_HEADROOM = 3.0
#: Plain Triangle steps shorten as the ball widens, so there it is kept closer.
_CLASSIC_HEADROOM = 1.2
#: The part of the tolerance spent on tilting the objective by a multiple of tr X. The tilt makes
#: y strictly feasible for the dual, and so lets its bound hold for every radius.
_TILT_SHARE = 0.3
#: Where the dual has no interior the tilt sends X drifting away. It is dropped after this many
#: signs of that, or this many targets.
_MOST_DRIFTS = 3
_MOST_TILTED_TESTS = 50
#: The search gives up after this many targets, or this many L-BFGS steps.
_MOST_TESTS = 500
_MOST_STEPS = 80_000
#: Or once the gap has closed within the ball this often, with no y that holds beyond it.
_MOST_DOUBTS = 12


class ObjectiveHull(QuadraticHull, LevelHull):
    """The first matrix is the objective A₀."""

    def __init__(
        self,
        matrices: QuadraticMap,
        goal: Goal,
        start: Array,
        corrective: bool,
        rng: np.random.Generator,
        run: Run,
    ) -> None:
        super().__init__(matrices, corrective, rng, run)
        if corrective:  # a little noise in every column, since a zero one would never grow
            self.factor *= 1e-2 * (np.linalg.norm(start) or 1.0)
            self.factor[:, : start.shape[1]] += start[:, : self.factor.shape[1]]
        else:
            self.factor = start
            self.margin = 0.98  # y is read from the residual, so the iterate must be near its limit
        self.goal = goal
        self._bounds = Bounds(matrices, goal, rng, run)
        self.optimal = False
        self.dual: DualBound | None = None
        self.tests = 0
        self.doubts = 0  #: how often the gap closed only within the ball
        self._y: Array | None = None
        self._mu = 0.1 * max(1.0, float(np.vdot(start, start))) / math.sqrt(matrices.n)
        self._error = math.inf
        self._drifts = 0
        self._last_trace = math.inf

    @property
    def trace(self) -> float:
        return max(float(np.vdot(self.factor, self.factor)), 1.0)

    @property
    def objective(self) -> float:
        return float(self.point[0] - self.tilt * np.vdot(self.factor, self.factor))

    def next_target(self) -> Array:
        self.point = self.image(self.factor)
        self.radius = min(
            (_HEADROOM if self._corrective else _CLASSIC_HEADROOM) * math.sqrt(self.trace),
            self.goal.most_radius,
        )
        tilted = self._drifts < _MOST_DRIFTS and self.tests < _MOST_TILTED_TESTS
        self.tilt = tilted * _TILT_SHARE * self._allowed_gap() / self.trace
        self.point = self.image(self.factor)
        if self._y is None:  # no level has been found too high yet
            self.flat_enough = 1e-4 * self._mu / math.sqrt(self.trace)
            return np.concatenate(([self.point[0] + self._mu], self.goal.b))
        self.flat_enough = (
            self._mu
            * max(
                (0.01 if tilted else 0.001) * self._allowed_gap(),
                0.02 * min(self._error, 0.05 * self._scale()),
            )
            / math.sqrt(self.trace)
        )
        return np.concatenate(([self.goal.b @ self._y + self._mu], self.goal.b - self._mu * self._y))

    def answered(self, iteration: int) -> bool:
        return iteration >= (2 if self._corrective else 300)

    def learn(self, outcome: Outcome) -> bool:
        self.tests += 1
        c, misfit = outcome.residual, self.point[1:] - self.goal.b
        if c[0] <= 0 or (outcome.verdict is not Verdict.WITNESS and c[0] < 0.05 * self._mu):
            self._y, self._mu = None, 3 * self._mu  # the level was within reach, so raise it
            self._drifts += self._error < math.inf
        else:
            if self._y is None:
                self._mu = float(c[0])
            self._y = -c[1:] / c[0]
            self._judge(self._y, misfit)
        self._run.report("optimise", residual=float(np.linalg.norm(misfit)))
        spent = self.tests >= _MOST_TESTS or self.steps >= _MOST_STEPS or self.doubts >= _MOST_DOUBTS
        return not spent and not self.escaped

    @property
    def escaped(self) -> bool:
        """The iterate has run out to the largest radius, as it would on an unbounded problem."""
        return self.trace > 0.99 * self.goal.most_radius**2

    def last_bound(self) -> DualBound | None:
        """For a search cut short: whatever bound the last multipliers give."""
        if self.dual is not None and (self.optimal or self.trace <= self.dual.radius**2):
            return self.dual
        return None if self._y is None else self._bounds.whatever(self.radius, self._y)

    def _scale(self) -> float:
        return max(abs(self.objective), self.goal.small_objective)

    def _allowed_gap(self) -> float:
        return self.goal.allowed_gap(self.objective)

    def _judge(self, y: Array, misfit: Array) -> None:
        """Test for optimality, and balance μ: a smaller one favours feasibility over speed."""
        allowed, (value, _) = self._allowed_gap(), self.top_pair(np.append(1.0, -y))
        # X may owe this much of its objective to the constraints that it misses.
        error = float(np.abs(y) @ np.abs(misfit))
        feasible = self.goal.feasible(misfit, self.factor)
        if self.goal.seems_met(self.objective, y, misfit, self.factor):
            dual = self._bounds.within(self.radius, y, value, 0.5 * allowed / self.radius**2)
            if dual is not None and abs(dual.value - self.objective) <= allowed:
                everywhere = (
                    dual if dual.radius == math.inf else self._bounds.everywhere(self.radius, y, allowed)
                )
                self.optimal = everywhere is not None and abs(everywhere.value - self.objective) <= allowed
                self.dual = everywhere if self.optimal else dual
                self.doubts += not self.optimal
        self._drifts += (
            self.trace > 1.1 * self._last_trace
            and abs(self.goal.b @ y - self.objective) < 0.1 * self._scale()
        )
        self._last_trace = self.trace
        primal = max(error, float(np.linalg.norm(misfit)) * self._scale())
        dual_error = abs(value + self.tilt) * self.trace
        if dual_error > 10 * primal or (feasible and error <= 0.1 * allowed):
            self._mu *= 1.5
        elif primal > 0.5 * self._error and dual_error < 3 * primal:
            self._mu /= 2
        # c₀ = μ + bᵀy - A₀•X, and the next y is divided by it, so μ has to outweigh that gap.
        self._mu = max(self._mu, 2 * abs(float(self.goal.b @ y) - self.objective))
        self._error = primal
