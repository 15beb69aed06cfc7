"""An SDP in the hull's units: the goal that both kinds of step must meet, and the way back."""

import math
from dataclasses import replace

import numpy as np

from maxcut_ta.hulls.quadratic.bounds import Goal
from maxcut_ta.hulls.quadratic.newton.objective import NewtonObjectiveHull
from maxcut_ta.hulls.quadratic.objective import ObjectiveHull
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult, first_radius, infeasibility


class Scaled:
    """The factor is in units of r₀, and each matrix has norm 1."""

    def __init__(self, problem: SdpProblem, balance: Balance, settings: SearchSettings) -> None:
        self._problem, self._balance = problem, balance
        norms = problem.matrices.norms
        self.unit = first_radius(norms[1:], problem.b)
        self._sizes = self.unit**2 * np.where(norms > 0, norms, 1.0)  # of one unit of each coordinate
        small, most = problem.small_objective / self._sizes[0], settings.limits(self.unit).most
        self.goal = Goal(
            problem.b / self._sizes[1:], settings.tol, small, self._feasible, most, balance.units
        )

    def _feasible(self, misfit: Array, factor: Array) -> bool:
        given, tol = misfit * self._sizes[1:], self.goal.tol
        if max(infeasibility(given, self._problem.b), infeasibility(misfit, self.goal.b)) > 0.99 * tol:
            return False
        terms = self._problem.matrices.terms(self.unit * factor)[1:]
        return bool((np.abs(given) <= self._balance.allowed(terms, tol)).all())

    def result(self, hull: ObjectiveHull | NewtonObjectiveHull, earlier_iterations: int = 0) -> SdpResult:
        """`optimal` only if the factor that is returned still meets the goal, on the problem as given."""
        problem, sizes, factor = self._problem, self._sizes, self.unit * hull.factor
        image = problem.matrices.image_once(factor)
        objective, misfit = float(image[0]), image[1:] - problem.b
        result = SdpResult(
            Status.STOPPED,
            factor,
            infeasibility(misfit, problem.b),
            objective,
            iterations=earlier_iterations + hull.tests,
        )
        if (dual := hull.last_bound()) is None:
            return result
        bound, tol = float(sizes[0] * dual.value), self.goal.tol
        closed = abs(bound - objective) <= tol * max(abs(objective), problem.small_objective)
        return replace(
            result,
            status=Status.OPTIMAL
            if hull.optimal and closed and result.infeasibility <= tol
            else Status.STOPPED,
            upper_bound=bound,
            radius=self.unit * dual.radius if dual.radius < math.inf else None,
            bound_kind=dual.kind,
            y=dual.y * sizes[0] / sizes[1:],
        )
