"""The command `score`."""

from typing import TYPE_CHECKING, Any

import click

import maxcut_ta
from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job, Output
from maxcut_ta.cli.live import Watcher
from maxcut_ta.cli.screen import facts, figure, floor
from maxcut_ta.cli.verdicts import describe, describe_terms, outward, search_facts

if TYPE_CHECKING:
    from maxcut_ta.experiments.score import Score


@click.argument("graph")
@click.argument("answers")
@options.exact
@options.time_limit
@options.bit_order
@options.plot
@options.printing
@options.seed
@options.threads
@options.reading
@options.as_qubo
@options.qubo_reading
@options.tol
def score(
    graph: str,
    answers: str,
    plot: str | None,
    format: str | None,
    weight: str,
    header: bool | None,
    decimal: str | None,
    qubo: bool,
    maximize: bool,
    minimize: bool,
    vartype: str | None,
    index: int | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Weigh other solvers' answers against a bound or the optimum.

    GRAPH is a graph or QUBO file. ANSWERS is what --output writes, a list of one side's labels, a row of
    0 and 1 or of -1 and 1 for each sample, or a JSON object of bit strings and their counts. Either may
    be - for standard input.
    """
    from maxcut_ta.formats.graphs.reading import Reading
    from maxcut_ta.formats.problems.either import QuboReading, parse_problem
    from maxcut_ta.formats.text.source import display_name, read_bytes

    options.check_plot(plot)
    sense = options.sense(maximize, minimize)

    def work(watcher: Watcher) -> "Score":
        problem = parse_problem(
            read_bytes(graph),
            display_name(graph),
            Reading(format, options.weight_name(weight), header, decimal),
            QuboReading(qubo or sense is not None, index, vartype),
        )
        return maxcut_ta.score(problem, answers, sense=sense, progress=watcher, **settings)

    outputs: list[Output] = [
        (plot, lambda result, path: maxcut_ta.plot_score(result, path, options.title(answers)))
    ]
    Job([graph, answers], as_json, quiet, outputs).run(work, lambda result: _summary(graph, result))


def _down(part: float) -> str:
    """Four digits, rounded down: 100% is then all, 0% is none, and a least ratio stays one."""
    return floor(float(f"{part:.15g}") * (1 + 1e-15), 4)


def _summary(path: str, result: "Score") -> str:
    ours: Any = result.solution
    is_proved, shown = result.optimum is not None, outward(result.sense)

    def rated(value: str, ratio: float | None) -> str:
        return value if ratio is None else f"{value}, ratio {'at least ' * (not is_proved)}{_down(ratio)}"

    share = f"{_down(100 * result.found_share)}%"
    if is_proved:
        marks = [("Optimum", f"{figure(result.optimum, 12)}, proved")]
        closing = f"{share} of the samples are optimal."
    else:
        marks = [
            ("Our best", figure(result.found, 12)),
            ("Bound", f"{shown(result.bound)}, {result.bound_kind}"),
        ]
        advice = " --exact goes on to prove it." * (ours.search is None)
        closing = (
            f"{share} of the samples are as good as our best. "
            f"The optimum is not proved, so the ratios are to the bound.{advice}"
        )
    return facts(
        *(
            describe_terms(path, ours.terms, result.sense)
            if hasattr(ours, "terms")
            else [describe(path, ours.graph)]
        ),
        (
            "Answers",
            f"{len(result.cuts):,}"
            + f", with counts that add up to {figure(result.samples)}" * (result.samples != len(result.cuts)),
        ),
        ("Best", rated(f"{figure(result.best, 12)} (answer {result.best_index + 1:,})", result.best_ratio)),
        ("Mean", rated(f"{figure(result.mean)} (deviation {figure(result.std, 4)})", result.ratio)),
        (
            "Rounding",
            rated(f"{figure(result.expected)} (the Goemans-Williamson expectation)", result.expected_ratio),
        ),
        *marks,
        *search_facts(ours.search, shown),
        closing=closing,
    )
