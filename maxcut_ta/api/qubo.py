"""The functions that take QUBO and Ising problems."""

import time
from typing import Any

from maxcut_ta.api.searching import Checkpoint, Searching
from maxcut_ta.api.starts import starting_cuts
from maxcut_ta.exact.qubo import QuboResult, in_user_terms, noted, solve_reduction
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.maxcut.certificate import Certificate
from maxcut_ta.maxcut.reduction import Reduction, reduce_terms
from maxcut_ta.maxcut.solver import SolveSettings
from maxcut_ta.maxcut.terms import ising_terms, qubo_terms
from maxcut_ta.runtime.checks import check_callback
from maxcut_ta.runtime.run import ProgressCallback, start_run


def solve_qubo(
    qubo: Any,
    sense: str | None = None,
    *,
    offset: float = 0.0,
    tol: float = 1e-4,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    exact: bool = False,
    gap: float | None = None,
    keep_steps: bool = True,
    resume: Certificate | PathLike | None = None,
    checkpoint: Checkpoint | None = None,
    scheduler: Any = None,
    start: Any = None,
    bit_order: str = "left",
) -> QuboResult:
    """Optimise offset + xᵀQx over x in {0, 1}ⁿ, with a bound in the same objective.

    Args:
        qubo: a matrix, a dict {(i, j): value} with any hashable names, a problem from `read_qubo`,
            or a dimod `BinaryQuadraticModel`, whose spins are answered in spins.
            Q[i, j] and Q[j, i] add up. A DataFrame's labels name the variables; x follows its columns.
        sense: `min` or `max`. The default is `min`, or for a file that of its convention.
        exact, gap, keep_steps, resume, checkpoint, scheduler, start, bit_order: as for `solve`. The gap
            is that of the objective.
    """
    called, terms = time.perf_counter(), qubo_terms(qubo)
    reduction = reduce_terms(terms, terms.sense if sense is None else sense, offset)
    settings, search = (
        SolveSettings(RelaxSettings(tol), seed=seed, starts=starting_cuts(start, reduction, bit_order)),
        Searching(exact, gap, keep_steps, resume, checkpoint, scheduler),
    )
    return solve_reduced(reduction, settings, search, time_limit, threads, progress, called)


def solve_ising(
    h: Any,
    J: Any,
    sense: str = "min",
    *,
    offset: float = 0.0,
    tol: float = 1e-4,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    exact: bool = False,
    gap: float | None = None,
    keep_steps: bool = True,
    resume: Certificate | PathLike | None = None,
    checkpoint: Checkpoint | None = None,
    scheduler: Any = None,
    start: Any = None,
    bit_order: str = "left",
) -> QuboResult:
    """Optimise offset + Σhᵢsᵢ + ΣJᵢⱼsᵢsⱼ over spins s in {-1, 1}ⁿ, with a bound.

    h is a vector, a dict or None. J is a matrix or a dict {(i, j): value}; J[i, j] and J[j, i]
    add up, and its diagonal must be zero. The other arguments are those of `solve_qubo`.
    """
    called, reduction = time.perf_counter(), reduce_terms(ising_terms(h, J), sense, offset)
    settings, search = (
        SolveSettings(RelaxSettings(tol), seed=seed, starts=starting_cuts(start, reduction, bit_order)),
        Searching(exact, gap, keep_steps, resume, checkpoint, scheduler),
    )
    return solve_reduced(reduction, settings, search, time_limit, threads, progress, called)


def solve_reduced(
    reduction: Reduction,
    settings: SolveSettings,
    searching: Searching,
    time_limit: float | None,
    threads: int | None,
    progress: ProgressCallback | None,
    called: float,
) -> QuboResult:
    check_callback("progress", progress)
    with (
        searching.settings(
            reduction.graph, lambda solution: noted(solution, reduction.terms, reduction.sense)
        ) as exact,
        start_run(
            time_limit, threads, progress and in_user_terms(progress, reduction), reduction.graph.is_small
        ) as run,
    ):
        result = solve_reduction(reduction, settings, exact, run, called)
        searching.finish(result)
        return run.deliver(result)
