"""The functions that take any kind of graph."""

import time
from contextlib import ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from maxcut_ta.formats.graphs.objects import as_graph
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.maxcut.certificate import Certificate
from maxcut_ta.runtime.checks import check_flag, check_path
from maxcut_ta.runtime.run import ProgressCallback, Run, seeded, start_run

if TYPE_CHECKING:  # the solver loads numba, so it is imported only by the functions that solve
    from maxcut_ta.api.searching import Checkpoint
    from maxcut_ta.maxcut.relaxation import Relaxation
    from maxcut_ta.maxcut.solution import Solution
    from maxcut_ta.proof.objective import QuboVerification
    from maxcut_ta.proof.verification import Verification


def solve(
    graph: Any,
    tol: float = 1e-4,
    time_limit: float | None = None,
    seed: int = 0,
    polish: bool = True,
    method: str = "fast",
    threads: int | None = None,
    *,
    weight: str | None = "weight",
    hyperplanes: int = 256,
    rank: int | None = None,
    bound: str = "auto",
    progress: ProgressCallback | None = None,
    exact: bool = False,
    gap: float | None = None,
    keep_steps: bool = True,
    resume: Certificate | PathLike | None = None,
    checkpoint: "Checkpoint | None" = None,
    scheduler: Any = None,
    start: Any = None,
    bit_order: str = "left",
) -> "Solution":
    """Find a near-best cut, and a bound on every cut.

    Args:
        graph: a `Graph`, or anything that `as_graph` takes.
        tol: the accuracy at which the relaxation stops.
        time_limit: seconds, counted from the end of loading. Without one the work is a fixed
            amount, and the same seed and thread count give the same answer.
        polish: False returns the best rounded cut as it is.
        method: `fast`, or `classic` for the paper's algorithm as printed.
        threads: by default, all the cores that the process may use.
        weight: the edge attribute or column that holds the weights; None for weights of 1.
        hyperplanes: how many cuts to round.
        rank: the rank that `fast` starts from, by default up to 32. It grows when it must.
        bound: `proved` always factorises, `probabilistic` never does, and `auto` factorises
            unless that would take too much time or memory.
        progress: called with a `Progress` as the run goes.
        exact: go on until the cut is proved optimal, or time is up.
        gap: implies `exact`, and stops once the gap between cut and bound is at most this.
        keep_steps: False spares an exact solve the temporary file that its certificate needs.
        resume: implies `exact`. A certificate or its path, which is checked and then carried on.
        checkpoint: a path to which the certificate is saved about once a minute and at the end, or a
            function that is given it about once a minute.
        scheduler: implies `exact`. The address of a Dask scheduler, whose workers then search subtrees.
        start: answers to begin from, in any form that `score` takes. The result is never worse.
        bit_order: how they are read, as for `score`.

    Raises:
        InputError: the graph or a setting cannot be used.
        Interrupted: Ctrl-C or SIGTERM arrived; its `result` is the best answer so far.
    """
    called = time.perf_counter()
    from maxcut_ta.api.searching import Searching
    from maxcut_ta.api.starts import starting_cuts
    from maxcut_ta.exact.entry import solve_with
    from maxcut_ta.hulls.binary.settings import RelaxSettings
    from maxcut_ta.maxcut.solver import SolveSettings

    check_flag("polish", polish)
    settings = SolveSettings(RelaxSettings(tol, method, rank, bound), hyperplanes, polish, seed)
    searching = Searching(exact, gap, keep_steps, resume, checkpoint, scheduler)
    graph = as_graph(graph, weight).loaded()
    settings = replace(settings, starts=starting_cuts(start, graph, bit_order))
    with (
        searching.settings(graph, lambda solution: solution.certificate) as search,
        start_run(time_limit, threads, progress, graph.is_small) as run,
    ):
        solution = solve_with(graph, settings, search, run, called)
        searching.finish(solution)
        return run.deliver(solution)


def relax(
    graph: Any,
    tol: float = 1e-4,
    seed: int = 0,
    threads: int | None = 1,
    *,
    time_limit: float | None = None,
    method: str = "fast",
    weight: str | None = "weight",
    rank: int | None = None,
    bound: str = "auto",
    progress: ProgressCallback | None = None,
) -> "Relaxation":
    """Solve only the semidefinite relaxation. The arguments are those of `solve`."""
    from maxcut_ta.hulls.binary.settings import RelaxSettings
    from maxcut_ta.maxcut.relaxation import relax_graph

    settings, rng = RelaxSettings(tol, method, rank, bound), seeded(seed)
    graph = as_graph(graph, weight).loaded()
    with start_run(time_limit, threads, progress) as run:
        return run.deliver(relax_graph(graph, settings, rng, run))


def verify(
    graph: Any,
    certificate: Certificate | PathLike,
    *,
    weight: str | None = "weight",
    sense: str | None = None,
    offset: float = 0.0,
) -> "Verification | QuboVerification":
    """Recompute a certificate's cut and bound from the graph, without the solver.

    A false certificate gives a result whose `valid` is False and whose `reason` says why.

    With a QUBO's certificate, `graph` is what `solve_qubo` takes, a path, or a result's `terms`, and
    the result has `objective` and `bound`. The `sense` is by default the certificate's.
    """
    from maxcut_ta.formats.results.certificates import open_certificate
    from maxcut_ta.formats.results.subjects import subject_of
    from maxcut_ta.maxcut.reduction import Reduction
    from maxcut_ta.proof.objective import verify_reduction
    from maxcut_ta.proof.verification import verify_certificate

    with ExitStack() as stack:
        if not isinstance(certificate, Certificate):
            check_path("certificate", certificate)
            certificate = stack.enter_context(open_certificate(certificate))
        subject = subject_of(graph, certificate, weight, sense, offset)
        if isinstance(subject, Reduction):
            return verify_reduction(subject, certificate, Run())
        return verify_certificate(subject, certificate, Run())
