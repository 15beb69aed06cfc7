"""Rays: directions D ⪰ 0 that raise an SDP's objective and keep its constraints."""

from dataclasses import replace

import numpy as np

from maxcut_ta.hulls.quadratic.rays import sharpened
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_feasibility import find_feasible
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult
from maxcut_ta.runtime.run import Run

#: Before it is sharpened, a ray with A₀•D = ‖A₀‖ misses the scaled constraints by at most this.
_TOLERANCE = 1e-10


def find_ray(
    problem: SdpProblem, balance: Balance, settings: SearchSettings, rng: np.random.Generator, run: Run
) -> SdpResult:
    """`feasible`, with the ray as its factor; or a witness that there is none; or `stopped`."""
    matrices = problem.matrices
    # A short ray is sought, so that only the scaled constraints set the tolerance.
    length = float(np.clip(matrices.norms.max(), 1.0, 1e100)) ** -0.5
    target = np.append(matrices.norms[0] * length**2, np.zeros(len(problem.b)))
    chosen = SearchSettings(_TOLERANCE, r_max=1e3 * length, newton=settings.newton)
    found = find_feasible(matrices, target, None, chosen, rng, run)
    if found.status is not Status.FEASIBLE:
        return found
    ray = sharpened(matrices, found.factor / length, balance.units, run)
    return replace(found, status=Status.STOPPED) if ray is None else replace(found, factor=ray)


def without_search(
    problem: SdpProblem,
    balance: Balance,
    start: SdpResult,
    settings: SearchSettings,
    rng: np.random.Generator,
    run: Run,
) -> SdpResult | None:
    """The answer from a feasible point alone, if the objective is zero or b is.

    With b = 0 the feasible set is a cone, so X = 0 is optimal unless there is a ray.
    """
    zero = replace(start, objective=0.0)
    if problem.matrices.norms[0] == 0 and start.status is Status.FEASIBLE:
        y = np.zeros(len(problem.b))
        return replace(zero, status=Status.OPTIMAL, upper_bound=0.0, y=y, bound_kind=BoundKind.PROVED)
    if problem.b.any():
        return None
    ray = find_ray(problem, balance, settings, rng, run)
    if ray.status is Status.FEASIBLE and settings.r_max is None:
        return replace(zero, status=Status.UNBOUNDED, objective=None, ray=ray.factor)
    if ray.witness is None or ray.radius is not None:  # a longer ray might still exist
        return replace(zero, status=Status.STOPPED)
    return replace(
        zero,
        status=Status.OPTIMAL,
        upper_bound=0.0,
        bound_kind=ray.bound_kind,
        y=-ray.witness[1:] / ray.witness[0],
    )
