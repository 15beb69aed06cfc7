"""The choice between the low-rank step and the Newton step, and the switch when one stalls."""

import math
from collections.abc import Iterator
from dataclasses import replace

from maxcut_ta.hulls.quadratic.maps import QuadraticMap, StoredMap
from maxcut_ta.hulls.quadratic.newton.plan import plan_of
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance
from maxcut_ta.problems.sdp_feasibility import Attempt, best_stopped, in_either_units
from maxcut_ta.problems.sdp_problem import SdpResult
from maxcut_ta.runtime import costs
from maxcut_ta.runtime.machine import fits_in_memory
from maxcut_ta.runtime.run import Run

#: Beyond these, one call of LAPACK takes too long for a time limit or Ctrl-C to wait.
MOST_CONSTRAINTS, MOST_BLOCK = 6000, 3000
#: The steps of each kind that an optimum usually takes. A feasible point takes far fewer low-rank ones.
_NEWTON_STEPS, _LOW_RANK_STEPS = 20, 4000
_FEASIBILITY_STEPS = 2000
#: So does an optimum with few constraints.
_STEPS_PER_MATRIX = 40
#: What the Newton step has failed on, the low-rank one solves soon or not at all.
_LAST_STEPS = 10_000
#: With time for fewer Newton steps than this, the low-rank step has all of it.
_FEWEST_NEWTON_STEPS = 8


def by_either_step(
    attempt: Attempt,
    matrices: QuadraticMap,
    balance: Balance,
    settings: SearchSettings,
    run: Run,
    *,
    objective: bool,
) -> SdpResult:
    """The first answer that decides the problem, or else the best that stopped."""
    stopped: list[SdpResult] = []
    for newton, steps in _turns(matrices, settings, objective, run):
        part, chosen = run.rationed(steps), replace(settings, newton=newton)
        found = in_either_units(attempt, matrices, balance, chosen, part)
        found = replace(found, iterations=found.iterations + sum(last.iterations for last in stopped[-1:]))
        if found.status is not Status.STOPPED:
            return found
        stopped.append(found)
        if run.expired():
            break
    return replace(best_stopped(stopped), iterations=stopped[-1].iterations)


def _turns(
    matrices: QuadraticMap, settings: SearchSettings, objective: bool, run: Run
) -> Iterator[tuple[bool, float]]:
    """Whether each turn takes Newton steps, and how many low-rank ones it may take.

    Where the Newton step is the dearer, the low-rank step first gets half of what it would cost,
    or less if the time limit would not leave room for both.
    """
    if isinstance(matrices, StoredMap) and settings.corrective and _is_small_enough(matrices):
        if not objective:
            yield False, _FEASIBILITY_STEPS
        plan = plan_of(matrices, objective=objective)
        if fits_in_memory(plan.bytes) and _FEWEST_NEWTON_STEPS * plan.seconds < run.remaining():
            low_rank = costs.low_rank_step_seconds(matrices.n, len(matrices.rows), matrices.coefficients.nnz)
            steps = _NEWTON_STEPS * plan.seconds / low_rank
            if steps > min(_LOW_RANK_STEPS, _STEPS_PER_MATRIX * (len(matrices.norms) + 2)):
                yield False, min(steps / 2, max(steps / 10, run.remaining() / low_rank - steps))
            yield True, math.inf
            yield False, max(steps, _LAST_STEPS)
            return
    yield False, math.inf


def _is_small_enough(matrices: StoredMap) -> bool:
    widest = max(group.shape[1] for group in matrices.blocks)
    if len(matrices.norms) > MOST_CONSTRAINTS + 1 or widest > MOST_BLOCK or not matrices.norms.any():
        return False
    return fits_in_memory(300 * matrices.coefficients.nnz)  # which the plan itself takes
