"""The command `rounding`."""

import sys
from typing import TYPE_CHECKING, Any

import click

import maxcut_ta
from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job, Output
from maxcut_ta.cli.screen import ceiling, columns, facts, figure
from maxcut_ta.cli.verdicts import describe
from maxcut_ta.errors import InputError

if TYPE_CHECKING:
    from maxcut_ta.experiments.rounding import RoundingStudy

_BARS = 14
_BAR_WIDTH = 44


@click.argument("graph")
@options.hyperplanes(10_000)
@options.value(
    "--tol",
    "TOL",
    "The relaxation's accuracy (1e-4). Repeat it, or list several with commas, to compare.",
    multiple=True,
)
@options.value("--csv", "FILE", "Save a row of figures for each tolerance.")
@options.value("--histogram", "FILE", "Save the distributions as CSV.")
@options.plot
@options.time_limit
@options.printing
@options.seed
@options.threads
@options.reading
def rounding(
    graph: str,
    hyperplanes: int,
    tol: tuple[str, ...],
    csv: str | None,
    histogram: str | None,
    plot: str | None,
    format: str | None,
    weight: str,
    header: bool | None,
    decimal: str | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Study the cuts that random hyperplanes give.

    GRAPH is a graph file, or - for standard input.
    """
    from maxcut_ta.formats.results.output import table_text, write_atomically

    options.check_plot(plot)
    try:
        tolerances = [float(part) for given in tol or ["1e-4"] for part in given.split(",")]
    except ValueError:
        raise InputError(f"--tol takes numbers, such as 1e-2,1e-4; got {' '.join(tol or [])}") from None
    outputs: list[Output] = [
        (csv, lambda study, path: write_atomically(path, table_text(study.table()))),
        (histogram, lambda study, path: write_atomically(path, table_text(_distributions(study)))),
        (plot, lambda study, path: maxcut_ta.plot_rounding(study, path, options.title(graph))),
    ]
    Job([graph], as_json, quiet, outputs).run(
        lambda watcher: maxcut_ta.study_rounding(
            options.load(graph, format, weight, header, decimal),
            hyperplanes,
            tolerances,
            progress=watcher,
            **settings,
        ),
        lambda study: _summary(graph, study),
    )


def _distributions(study: "RoundingStudy") -> list[list[object]]:
    rows: list[list[object]] = [["tol", "cuts", "from", "below", "count"]]
    for trial in study.trials:
        for name, bins in (("rounded", trial.histogram), ("local search", trial.local_histogram)):
            rows += [
                [trial.tol, name, *bins["edges"][at : at + 2], count]
                for at, count in enumerate(bins["counts"])
            ]
    return rows


def _summary(path: str, study: "RoundingStudy") -> str:
    last = study.trials[-1]
    guarantee = (
        "none, since some weights are negative"
        if last.guarantee is None
        else f"0.878 of the relaxation is {figure(last.guarantee, 6)}"
    )
    head = facts(
        describe(path, study.graph),
        ("Bound", f"{ceiling(last.upper_bound)}, {last.bound_kind}"),
        ("Guarantee", guarantee),
    )
    trials = columns(
        [
            "tol",
            "accuracy",
            "hyperplanes",
            "expected",
            "/ bound",
            "mean",
            "std",
            "best",
            "local mean",
            "local best",
        ],
        [
            [
                f"{trial.tol:g}",
                f"{trial.gap:.1e}" + " (stopped)" * (trial.status == "stopped"),
                f"{trial.hyperplanes:,}",
                figure(trial.expected, 6),
                figure(trial.ratio, 4),
                figure(trial.mean, 6),
                figure(trial.std, 3),
                figure(trial.best),
                figure(trial.local_mean, 6),
                figure(trial.local_best),
            ]
            for trial in study.trials
        ],
    )
    shown = list(last.best_of.items())[:: 1 + len(last.best_of) // 8]
    best_of = columns(
        ["best of k", *(f"{k:,}" for k, _ in shown)], [["mean", *(figure(mean, 6) for _, mean in shown)]]
    )
    return "\n".join((head, trials, best_of, _bars(last.histogram)))


def _bars(histogram: dict[str, list[float]]) -> str:
    from maxcut_ta.experiments.tallies import coarsened

    edges, counts = coarsened(histogram, _BARS)
    mark = "█" if "utf" in (getattr(sys.stdout, "encoding", None) or "").lower() else "#"
    lines = columns(
        ["cuts from", "count"],
        [[figure(float(edge), 7), f"{count:,}"] for edge, count in zip(edges, counts, strict=False)],
    )
    bars = ["", *("  " + mark * round(_BAR_WIDTH * count / counts.max()) for count in counts)]
    return "".join((line + bar).rstrip() + "\n" for line, bar in zip(lines.splitlines(), bars, strict=True))
