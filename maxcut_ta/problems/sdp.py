"""Semidefinite programs: the checks on a call, and the search that suits it."""

import math
from dataclasses import replace
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.hulls.quadratic.face import forced_face
from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.problems.answers import SearchSettings, Status
from maxcut_ta.problems.sdp_balance import Balance, balance_of
from maxcut_ta.problems.sdp_diagonal import fixed_diagonal, solve_fixed_diagonal
from maxcut_ta.problems.sdp_errors import dimacs_errors
from maxcut_ta.problems.sdp_feasibility import find_feasible
from maxcut_ta.problems.sdp_low_rank import solve_by_low_rank
from maxcut_ta.problems.sdp_newton import solve_by_newton
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult, as_problem
from maxcut_ta.problems.sdp_route import by_either_step
from maxcut_ta.runtime.checks import check_flag
from maxcut_ta.runtime.machine import require_memory
from maxcut_ta.runtime.run import ProgressCallback, Run, seeded, start_run

#: The factor and L-BFGS's history, at the first rank.
_BYTES_PER_ROW = 8000


def solve_sdp(
    constraints: Any,
    b: Any = None,
    objective: Any = None,
    *,
    feasibility: bool = False,
    tol: float = 1e-4,
    method: str = "fast",
    r_max: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = 1,
    progress: ProgressCallback | None = None,
) -> SdpResult:
    """Maximise objective•X subject to constraintsᵢ•X = bᵢ and X ⪰ 0.

    `optimal` comes with a dual feasible `y`. A gap that closes only within the ball searched is `stopped`.

    Args:
        constraints: symmetric arrays, sparse matrices or `LinearOperator`s; or, alone, a problem
            from `read_sdpa`.
        feasibility: ignore the objective. The same happens when there is none.
        tol: the relative infeasibility and gap to reach.
        r_max: look only among X with tr X ≤ r_max². By default it is 10⁶ times the paper's r₀.
    """
    settings, rng = SearchSettings(tol, method, r_max), seeded(seed)
    check_flag("feasibility", feasibility)
    if not isinstance(constraints, SdpProblem):
        problem, feasibility = as_problem(constraints, b, objective), feasibility or objective is None
    elif b is None and objective is None:
        problem = constraints
    else:
        raise InputError("a problem from read_sdpa has its own b and objective")
    problem.check_sizes()
    require_memory(_BYTES_PER_ROW * problem.matrices.n, f"an SDP of {problem.matrices.n:,} rows")
    with start_run(time_limit, threads, progress) as run:

        def attempt(matrices: QuadraticMap, balance: Balance, chosen: SearchSettings, part: Run) -> SdpResult:
            if feasibility:
                return find_feasible(matrices, problem.b, balance, chosen, rng, part)
            solve = solve_by_newton if chosen.newton else solve_by_low_rank
            posed = replace(problem, matrices=matrices)
            return _on_its_face(posed, solve(posed, balance, chosen, rng, part), chosen.tol)

        if not feasibility and r_max is None and (diagonal := fixed_diagonal(problem)) is not None:
            found = solve_fixed_diagonal(problem, diagonal, settings, rng, run)
        else:
            matrices = problem.matrices.without_first() if feasibility else problem.matrices
            balance = balance_of(matrices, problem.b, objective=not feasibility)
            found = by_either_step(attempt, matrices, balance, settings, run, objective=not feasibility)
        return run.deliver(replace(found, dimacs_errors=dimacs_errors(problem, found, rng, run)))


def _on_its_face(problem: SdpProblem, found: SdpResult, tol: float) -> SdpResult:
    """X₁₁ = 0 forces X₁₂ = 0, but X₁₁ = tol allows any X₁₂. An answer that leans on that decides nothing."""
    if found.status in (Status.OPTIMAL, Status.UNBOUNDED) and (
        face := forced_face(problem.matrices, problem.b)
    ):
        inside = face.basis @ (face.basis.T @ found.factor)
        if problem.infeasibility(inside) > min(10 * math.sqrt(tol), 0.25):
            return replace(found, status=Status.STOPPED, ray=None)
    return found
