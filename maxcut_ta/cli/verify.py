"""The command `verify`."""

from typing import TYPE_CHECKING

import click

from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job
from maxcut_ta.cli.screen import REJECTED, ceiling, facts, figure
from maxcut_ta.cli.verdicts import describe, describe_terms, objective_verdict, outward, verdict

if TYPE_CHECKING:
    from maxcut_ta import Graph
    from maxcut_ta.maxcut.terms import Terms
    from maxcut_ta.proof.objective import QuboVerification
    from maxcut_ta.proof.verification import Verification


@click.argument("graph", metavar="PROBLEM")
@click.argument("certificate")
@options.printing
@options.reading
@options.qubo_reading
def verify(
    graph: str,
    certificate: str,
    format: str | None,
    weight: str,
    header: bool | None,
    decimal: str | None,
    vartype: str | None,
    index: int | None,
    maximize: bool,
    minimize: bool,
    as_json: bool,
    quiet: bool,
) -> None:
    """Recheck an answer and its bound without the solver.

    PROBLEM is a graph or QUBO file, or - for standard input. CERTIFICATE comes from solve or qubo with
    --certificate. The exit code is 1 if it is false.
    """
    from maxcut_ta.formats.problems.either import QUBO_ONLY
    from maxcut_ta.formats.results.certificates import open_certificate
    from maxcut_ta.formats.results.subjects import stated_reduction, stated_terms
    from maxcut_ta.proof.objective import verify_reduction
    from maxcut_ta.proof.verification import verify_certificate
    from maxcut_ta.runtime.run import Run

    job, sense = Job([], as_json, quiet), options.sense(maximize, minimize)
    with open_certificate(certificate) as opened:
        if opened.qubo is not None or sense or index or vartype or format in QUBO_ONLY:
            terms = stated_terms(graph, opened, format, index, vartype, decimal)
            valid = job.run(
                lambda _: verify_reduction(stated_reduction(terms, opened, sense), opened, Run()),
                lambda result: _of_objective(graph, terms, result),
            ).valid
        else:
            loaded = options.load(graph, format, weight, header, decimal)
            valid = job.run(
                lambda _: verify_certificate(loaded, opened, Run()),
                lambda result: _of_cut(graph, loaded, result),
            ).valid
    if not valid:
        raise click.exceptions.Exit(REJECTED)


def _of_cut(path: str, graph: "Graph", result: "Verification") -> str:
    if result.cut is None or result.upper_bound is None:
        return facts(describe(path, graph), ("Certificate", f"rejected: {result.reason}"))
    return facts(
        describe(path, graph),
        ("Certificate", "valid"),
        ("Cut", figure(result.cut, 12)),
        ("Bound", f"{ceiling(result.upper_bound)}, {result.bound_kind}"),
        closing=verdict(graph, result.cut, result.upper_bound, str(result.bound_kind), result.optimal),
    )


def _of_objective(path: str, terms: "Terms", result: "QuboVerification") -> str:
    problem = describe_terms(path, terms, result.sense)
    if result.bound is None:
        return facts(*problem, ("Certificate", f"rejected: {result.reason}"))
    return facts(
        *problem,
        ("Certificate", "valid"),
        ("Objective", figure(result.objective, 12)),
        ("Bound", f"{outward(result.sense)(result.bound)}, {result.bound_kind}"),
        closing=objective_verdict(result.sense, result.bound, result.optimal),
    )
