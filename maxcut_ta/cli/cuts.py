"""The commands `solve` and `generate`."""

import dataclasses
import time
from typing import TYPE_CHECKING, Any

import click

import maxcut_ta
from maxcut_ta.cli import STARTED, options
from maxcut_ta.cli.job import Job, Output, midway, write_or_print
from maxcut_ta.cli.live import Watcher
from maxcut_ta.cli.screen import ceiling, emit, facts, figure
from maxcut_ta.cli.verdicts import describe, outlook, search_facts, verdict
from maxcut_ta.errors import Interrupted

if TYPE_CHECKING:
    from maxcut_ta import Solution


@click.argument("graph")
@options.time_limit
@options.exact
@options.value(
    "--output -o",
    "FILE",
    "Save a label and a side on each line. A name in .csv or .json picks that format; - prints it.",
)
@options.certificate
@options.plot
@options.printing
@options.seed
@options.threads
@options.starting
@options.output_header
@options.searching
@options.reading
@options.tol
@options.method
@options.hyperplanes(256)
@options.polish
@options.value("--rank", "N", "The rank to start from; by default, up to 32.", int)
@options.value(
    "--bound",
    "KIND",
    "proved, probabilistic, or auto, which proves the bound unless that is too costly.",
    default="auto",
)
def solve(
    graph: str,
    output: str | None,
    output_header: bool,
    certificate: str | None,
    plot: str | None,
    format: str | None,
    weight: str,
    header: bool | None,
    decimal: str | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Find a near-best cut, and a bound on every cut.

    GRAPH is a graph file, or - for standard input.
    """
    from maxcut_ta.formats.results.partition import check_distinct, partition_text

    options.check_plot(plot)

    def work(watcher: Watcher) -> "Solution":
        loaded = options.load(graph, format, weight, header, decimal)
        if output is not None:
            check_distinct(output, loaded.labels)
        try:
            return _timed_from_start(
                maxcut_ta.solve(
                    loaded,
                    progress=watcher,
                    keep_steps=certificate is not None,
                    checkpoint=midway(certificate),
                    **settings,
                )
            )
        except Interrupted as interruption:
            interruption.result = _timed_from_start(interruption.result)
            raise

    def write_sides(solution: "Solution", path: str) -> None:
        names = ("node", "side") if output_header else None
        write_or_print(path, partition_text(path, solution.graph.labels, solution.sides, names))

    outputs: list[Output] = [
        (certificate, lambda solution, path: maxcut_ta.write_certificate(solution.certificate, path)),
        (plot, lambda solution, path: maxcut_ta.plot_solution(solution, None, path, options.title(graph))),
    ]
    Job([graph, settings["start"]], as_json, quiet, outputs, (output, write_sides)).run(
        work, lambda solution: _summary(graph, solution, settings["gap"])
    )


def _timed_from_start(solution: "Solution") -> "Solution":
    earlier = time.perf_counter() - STARTED - solution.seconds.total
    seconds = dataclasses.replace(
        solution.seconds, load=solution.seconds.load + earlier, total=solution.seconds.total + earlier
    )
    return dataclasses.replace(solution, seconds=seconds)


def _summary(path: str, solution: "Solution", gap: float | None) -> str:
    relaxation, rounding, seconds = solution.relaxation, solution.rounding, solution.seconds
    ones = int(solution.sides.sum())
    searching = "" if seconds.search is None else f", search {seconds.search:.2f}"
    ending = "converged" if relaxation.status == "converged" else "stopped short of the tolerance"
    return facts(
        describe(path, solution.graph),
        ("Cut", f"{figure(solution.cut, 12)}, between {ones:,} and {solution.graph.nodes - ones:,} nodes"),
        ("Bound", f"{ceiling(solution.upper_bound)}, {solution.bound_kind}"),
        (
            "Relaxation",
            f"{figure(relaxation.value)}, {ending} (accuracy {relaxation.gap:.1e}, rank {relaxation.rank})",
        ),
        (
            "Rounding",
            (
                f"best {figure(rounding.best)} of {rounding.hyperplanes:,} hyperplanes, "
                f"mean {figure(rounding.mean, 6)}, expected {figure(rounding.expected, 6)}"
            ),
        ),
        *search_facts(solution.search, ceiling),
        (
            "Seconds",
            (
                f"{seconds.total:.2f} (load {seconds.load:.2f}, relax {seconds.relax:.3f}, "
                f"round {seconds.round:.3f}, polish {seconds.polish:.2f}{searching})"
            ),
        ),
        closing=verdict(
            solution.graph, solution.cut, solution.upper_bound, solution.bound_kind, solution.optimal
        )
        + ("" if solution.optimal else outlook(solution, solution.search, gap, solution.gap)),
    )


@click.argument("kind")
@options.value("--nodes -n", "N", "How many nodes.", int, 100)
@options.value("--degree", "D", "The mean degree of random (6), or the degree of regular (3).", float)
@options.value("--rows", "N", "The rows of a torus; by default, near a square.", int)
@options.value("--weights", "KIND", "one, sign (+1 or -1) or gauss (standard normal).", default="one")
@options.seed
@options.value("--output -o", "FILE", "Where to write it; - is standard output.", default="-")
def generate(kind: str, nodes: int, output: str, **settings: Any) -> None:
    """Write a seeded graph as Gset text.

    KIND is random, regular, planar or torus.
    """
    from maxcut_ta.formats.graphs.gset import gset_lines
    from maxcut_ta.formats.results.output import check_writable, write_atomically

    if output != "-":
        check_writable(output)
    lines = gset_lines(maxcut_ta.generate(kind, nodes, **settings))
    if output == "-":
        emit(lines)
    else:
        write_atomically(output, lines)
