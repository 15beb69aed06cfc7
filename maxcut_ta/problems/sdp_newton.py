"""Optimising an SDP with the Newton step, which needs no feasible point to start from."""

from dataclasses import replace

import numpy as np

from maxcut_ta.hulls.quadratic.newton.objective import NewtonObjectiveHull
from maxcut_ta.hulls.quadratic.newton.plan import plan_of
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_feasibility import find_feasible
from maxcut_ta.problems.sdp_goal import Scaled
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult
from maxcut_ta.problems.sdp_rays import find_ray, without_search
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.level import maximise


def solve_by_newton(
    problem: SdpProblem, balance: Balance, settings: SearchSettings, rng: np.random.Generator, run: Run
) -> SdpResult:
    """Where the path ends short of an optimum, a witness is sought, and then a ray."""

    def feasible_point() -> SdpResult:
        return find_feasible(problem.matrices.without_first(), problem.b, balance, settings, rng, run)

    if not problem.b.any() or problem.matrices.norms[0] == 0:
        start = feasible_point()
        found = without_search(problem, balance, start, settings, rng, run) or start
        if found.status is not Status.STOPPED or problem.b.any():
            return found

    scaled, search = Scaled(problem, balance, settings), run.share(0.95)
    hull = NewtonObjectiveHull(
        problem.matrices, plan_of(problem.matrices, objective=True), scaled.goal, rng, search
    )
    maximise(hull, search.expired)
    found = scaled.result(hull)
    if found.status is Status.OPTIMAL or search.expired() or not problem.b.any():
        return found
    if (start := feasible_point()).status is Status.INFEASIBLE:
        return start
    if settings.r_max is None and start.status is Status.FEASIBLE:
        ray = find_ray(problem, balance, settings, rng, run)
        if ray.status is Status.FEASIBLE:
            return replace(start, status=Status.UNBOUNDED, ray=ray.factor)
    return found
