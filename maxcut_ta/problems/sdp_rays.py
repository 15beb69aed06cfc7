"""Rays: directions D ⪰ 0 that raise an SDP's objective and keep its constraints."""

from dataclasses import replace

import numpy as np

from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_feasibility import find_feasible
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult
from maxcut_ta.runtime.run import Run

#: A ray has A₀•D = ‖A₀‖ and misses the scaled constraints by at most this.
_TOLERANCE = 1e-10
#: In balanced units it misses each by at most this part of what it gains.
_BALANCED_TOLERANCE = 1e-7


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
    found = replace(found, factor=found.factor / length)
    # X₁₁ + 10⁻¹²·X₂₂ = 1 bounds X₂₂, though by the norm that row hardly touches the constraint.
    image = matrices.image_once(found.factor) / np.where(balance.largest > 0, balance.largest, 1.0)
    keeps = np.abs(image[1:]).max(initial=0.0) <= _BALANCED_TOLERANCE * image[0]
    return found if keeps else replace(found, status=Status.STOPPED)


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
    if ray.status is Status.FEASIBLE:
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
