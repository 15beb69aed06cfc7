"""Optimising an SDP with the low-rank step: feasibility, then the search on b₀."""

import math
from dataclasses import replace

import numpy as np

from maxcut_ta.hulls.quadratic.bounds import value_upward
from maxcut_ta.hulls.quadratic.dual import dual_point
from maxcut_ta.hulls.quadratic.face import FaceMap, forced_face
from maxcut_ta.hulls.quadratic.hull import QuadraticHull
from maxcut_ta.hulls.quadratic.objective import ObjectiveHull
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_feasibility import find_feasible
from maxcut_ta.problems.sdp_goal import Scaled
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult, first_radius
from maxcut_ta.problems.sdp_rays import find_ray, without_search
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.level import maximise

#: A ray is sought once the iterate's trace has grown by this factor, or the gap has closed this
#: often within the ball alone.
_SUSPICIOUS_GROWTH = 1e3
_SUSPICIOUS_DOUBTS = 2


def solve_by_low_rank(
    problem: SdpProblem, balance: Balance, settings: SearchSettings, rng: np.random.Generator, run: Run
) -> SdpResult:
    face = forced_face(problem.matrices, problem.b)
    if face is not None and (found := _on_face(problem, face, balance, settings, rng, run.share(0.7))):
        return found
    start = find_feasible(problem.matrices.without_first(), problem.b, balance, settings, rng, run)
    if start.status is Status.INFEASIBLE:
        return start
    return _optimise(problem, balance, start, settings, rng, run)


def _on_face(
    problem: SdpProblem,
    face: FaceMap,
    balance: Balance,
    settings: SearchSettings,
    rng: np.random.Generator,
    run: Run,
) -> SdpResult | None:
    """The optimum found on the face, with its bound proved again on the whole problem.

    The constraints that force the face have b = 0, so any multiplier on them is free.
    """
    start = find_feasible(face.without_first(), problem.b, balance, settings, rng, run)
    if start.status is not Status.FEASIBLE:
        return None
    found = _optimise(replace(problem, matrices=face), balance, start, settings, rng, run)
    if found.status is not Status.OPTIMAL or found.y is None or found.objective is None:
        return None
    whole, factor = QuadraticHull(problem.matrices, False, rng, run), face.basis @ found.factor
    objective, inner = found.objective, found.y
    found = replace(found, factor=factor, infeasibility=problem.infeasibility(factor))
    allowed = settings.tol * max(abs(objective), problem.small_objective)
    squared = 9 * max(float(np.vdot(factor, factor)), first_radius(face.norms[1:], problem.b) ** 2)
    room = 0.0 if found.radius is None else 0.1 * allowed / squared
    for weight in problem.matrices.norms[0] * 10.0 ** np.arange(12):
        weights = np.append(1.0, -inner - weight * (face.signs * whole.scales)[1:])
        if not whole.below(weights / whole.scales, room):
            continue
        if not room:
            return replace(found, y=-weights[1:])
        if point := dual_point(problem.matrices, weights, balance.units, rng, run):
            y, radius = -point.weights[1:], math.sqrt(squared) if point.excess else None
            bound = value_upward(problem.b, y) + squared * point.excess
            if abs(bound - objective) <= allowed:
                return replace(found, y=y, upper_bound=bound, radius=radius, bound_kind=point.kind)
    return None


def _optimise(
    problem: SdpProblem,
    balance: Balance,
    start: SdpResult,
    settings: SearchSettings,
    rng: np.random.Generator,
    run: Run,
) -> SdpResult:
    if (found := without_search(problem, balance, start, settings, rng, run)) is not None:
        return found
    scaled, search = Scaled(problem, balance, settings), run.share(0.9)
    factor = start.factor / scaled.unit
    hull = ObjectiveHull(problem.matrices, scaled.goal, factor, settings.corrective, rng, search)
    may_be_unbounded = settings.r_max is None and start.status is Status.FEASIBLE
    most_trace = _SUSPICIOUS_GROWTH * hull.trace

    def suspicious() -> bool:
        return may_be_unbounded and (hull.trace > most_trace or hull.doubts >= _SUSPICIOUS_DOUBTS)

    maximise(hull, lambda: hull.optimal or suspicious() or search.expired())
    if not hull.optimal and suspicious():
        if (ray := find_ray(problem, balance, settings, rng, search)).status is Status.FEASIBLE:
            return replace(start, status=Status.UNBOUNDED, ray=ray.factor)
        maximise(hull, lambda: hull.optimal or search.expired())
    return scaled.result(hull, start.iterations)
