"""The feasibility search that every SDP begins with, and the units that it is tried in."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from maxcut_ta.hulls.quadratic.hull import QuadraticHull
from maxcut_ta.hulls.quadratic.maps import QuadraticMap, StoredMap
from maxcut_ta.hulls.quadratic.newton.ball import NewtonBallHull
from maxcut_ta.hulls.quadratic.newton.plan import plan_of
from maxcut_ta.linalg.arrays import EPSILON, Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.problems.answers import STATUS_OF, SearchSettings, Status, witness_fields
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_problem import SdpResult, first_radius, infeasibility
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.loop import Verdict
from maxcut_ta.triangle.radius import search_radius

#: Rows whose natural lengths differ by this factor earn a second attempt, in those units. It never
#: comes first: a few entries that are only noise, as in SDPLIB's trusses, make even rows look uneven.
_UNEVEN = 32.0
_WIDE_GAP = 1e-2

Attempt = Callable[[QuadraticMap, Balance, SearchSettings, Run], SdpResult]


def in_either_units(
    attempt: Attempt,
    matrices: QuadraticMap,
    balance: Balance,
    settings: SearchSettings,
    run: Run,
) -> SdpResult:
    """The first answer that decides the problem, as it was given or with its rows balanced.

    A witness of finite radius stands only if both attempts end with one. An `r_max` is a ball in
    the caller's units, so it rules the other units out.
    """
    uneven = balance.spread >= _UNEVEN and settings.r_max is None
    balanced = matrices.rescaled(balance.units) if uneven and isinstance(matrices, StoredMap) else None
    if balanced is None:
        return attempt(matrices, balance, settings, run)

    def as_given() -> SdpResult:
        return attempt(matrices, balance, settings, run)

    def rescaled() -> SdpResult:
        found, units = attempt(balanced, balance.rescaled(), settings, run), balance.units[:, None]
        return replace(
            found,
            factor=units * found.factor,
            ray=None if found.ray is None else units * found.ray,
            radius=found.radius and found.radius * float(units.min()),
        )

    undecided = []
    for search in (as_given, rescaled):
        found = search()
        if found.status is not Status.STOPPED and (found.witness is None or found.radius is None):
            return found
        undecided.append(found)
        if run.expired():
            break
    if stopped := [found for found in undecided if found.status is Status.STOPPED]:
        return best_stopped(stopped)
    if len(undecided) == 1:
        return replace(undecided[0], status=Status.STOPPED, witness=None, radius=None, bound_kind=None)
    return max(undecided, key=lambda found: found.radius or 0.0)


def best_stopped(results: list[SdpResult]) -> SdpResult:
    """That whose worse of infeasibility and gap is least. A wide gap beats an X far from feasible."""

    def error(found: SdpResult) -> tuple[float, float]:
        gap = 1.0
        if found.upper_bound is not None and found.objective is not None:
            gap = abs(found.upper_bound - found.objective) / (
                1 + abs(found.upper_bound) + abs(found.objective)
            )
        return max(found.infeasibility, min(gap, _WIDE_GAP)), gap

    return min(results, key=error)


def find_feasible(
    matrices: QuadraticMap,
    b: Array,
    balance: Balance | None,
    settings: SearchSettings,
    rng: np.random.Generator,
    run: Run,
) -> SdpResult:
    """Algorithm 2. The hull works in units of r₀. With a `balance`, each constraint is also held
    to its own size."""
    if not b.any():
        return SdpResult(Status.FEASIBLE, np.zeros((matrices.n, 1)), 0.0)
    unit = first_radius(matrices.norms, b)
    if (empty := np.flatnonzero((matrices.norms == 0) & (b != 0))).size:  # it says 0 = b
        witness = np.sign(b) * (np.arange(len(b)) == empty[0])
        return SdpResult(
            Status.INFEASIBLE,
            np.zeros((matrices.n, 1)),
            infeasibility(b, b),
            bound_kind=BoundKind.PROVED,
            witness=witness,
        )
    limits, target = settings.limits(unit), b / np.where(matrices.norms > 0, matrices.norms, 1.0) / unit**2
    hull = _hull(matrices, target, limits.most, settings, rng, run)
    # Tight enough for the scaled constraints, and for the problem as it was given.
    tolerance = settings.tol * min(1.0, (1 + float(np.linalg.norm(b))) / (unit**2 * matrices.norms.max()))
    iterations = 0
    while True:
        hull.close_enough = tolerance / 2
        outcome = search_radius(hull, target, tolerance, limits, run)
        factor, iterations = unit * hull.factor, iterations + outcome.iterations
        misfit = matrices.image_once(factor) - b
        allowed = np.inf if balance is None else balance.allowed(matrices.terms(factor), settings.tol)
        hidden = np.abs(misfit) > allowed
        if outcome.verdict is not Verdict.INSIDE or not hidden.any() or tolerance <= EPSILON:
            break
        tolerance = max(EPSILON, min(tolerance / 2, float((allowed * hull.scales)[hidden].min()) / unit**2))
    missed, status = infeasibility(misfit, b), STATUS_OF[outcome.verdict]
    if status is Status.FEASIBLE and (missed > settings.tol or hidden.any()):
        status = Status.STOPPED
    fields = witness_fields(replace(outcome, iterations=iterations), hull.scales, unit)
    return SdpResult(status, factor, missed, **fields)


def _hull(
    matrices: QuadraticMap,
    target: Array,
    most_radius: float,
    settings: SearchSettings,
    rng: np.random.Generator,
    run: Run,
) -> QuadraticHull | NewtonBallHull:
    if settings.newton:
        return NewtonBallHull(matrices, plan_of(matrices, objective=False), target, most_radius, rng, run)
    hull = QuadraticHull(matrices, settings.corrective, rng, run)
    if most_radius < 1:
        hull.radius, hull.factor, hull.point = (
            most_radius,
            most_radius * hull.factor,
            most_radius**2 * hull.point,
        )
    return hull
