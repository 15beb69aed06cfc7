"""The commands `bench` and `fetch`."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

import click

import maxcut_ta
from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job, Output
from maxcut_ta.cli.live import Watcher, watching
from maxcut_ta.cli.screen import BAD_INPUT, columns, emit, notify
from maxcut_ta.errors import IncompleteError, InputError

if TYPE_CHECKING:
    from pathlib import Path

    from maxcut_ta.experiments.report import BenchReport

_MOST_SEEDS = 1_000_000


@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@options.time_limit
@options.value(
    "--seeds", "N|LIST", "How many seeds, counting from --seed; or a list such as 3,5,8.", default="1"
)
@options.value(
    "--target",
    "best|PART",
    "Stop each run at the best known cut, or at a part of it such as 0.999, "
    "and report the success rate and the time to solution.",
)
@options.exact
@options.value("--summary", "FILE", "Save a row for each graph: as CSV, or as Markdown for a name in .md.")
@options.value(
    "--compare",
    "FILE",
    "Show another solver's table beside ours: graph, cut, and perhaps seconds and solver."
    " It can be repeated.",
    multiple=True,
)
@options.value("--records", "FILE", "Your own best known values: graph, best_known.")
@options.value("--csv", "FILE", "Save the runs as CSV.")
@options.value("--markdown", "FILE", "Save the runs as Markdown.")
@options.plot
@options.printing
@options.value("--results", "FILE", "Each run is added here as it ends.", default="bench-results.jsonl")
@options.switch("resume", "Reuse matching runs from the results file, as is the default.")
@options.flag("--strict", "Exit with 2 if any input fails, after the other runs.")
@options.seed
@options.value("--threads", "N", "Threads for each run; by default, a share of the cores.", int)
@options.value("--jobs", "N", "How many local processes.", int, 1)
@options.value("--scheduler", "ADDRESS", "Run on this Dask cluster. Needs the dask extra.")
@options.gap
@options.format
@options.weight
@options.as_qubo
@options.senses
@options.tol
@options.method
@options.polish
def bench(
    paths: tuple[str, ...],
    seeds: str,
    seed: int,
    results: str,
    strict: bool,
    target: str | None,
    maximize: bool,
    minimize: bool,
    summary: str | None,
    csv: str | None,
    markdown: str | None,
    plot: str | None,
    weight: str,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Solve graphs with several seeds, beside the best known cuts.

    Each PATH is a graph or QUBO file, or a folder of them. Run it again to resume.
    """
    from maxcut_ta.experiments.bench import files_in
    from maxcut_ta.formats.results.output import write_atomically

    options.check_plot(plot)
    settings |= {"results": results, "weight": options.weight_name(weight)}
    settings |= {"target": _target(target), "sense": options.sense(maximize, minimize)}
    errors: list[str] = []

    def work(watcher: Watcher) -> "BenchReport":
        def progress(done: int, total: int, run: dict[str, Any] | None) -> None:
            watcher.show(
                f"{done} of {total} runs" + (f"; last {run['graph']}, cut {run['cut']}" if run else "")
            )

        try:
            with _without_logs():
                return maxcut_ta.bench(paths, _seeds(seeds, seed), progress=progress, **settings)
        except IncompleteError as error:
            errors.append(str(error))
            return error.result

    outputs: list[Output] = [
        (results, lambda report, path: None),  # saved run by run; listed so that no other output lands on it
        (csv, lambda report, path: write_atomically(path, report.to_csv())),
        (markdown, lambda report, path: write_atomically(path, report.to_markdown())),
        (
            summary,
            lambda report, path: write_atomically(
                path, report.summary_markdown() if path.lower().endswith(".md") else report.summary_csv()
            ),
        ),
        (plot, lambda report, path: report.plot(path) if report.runs else None),
    ]
    # A table from an earlier run may lie among the graphs, and may be replaced.
    tables = {os.path.realpath(path) for path in (csv, markdown, summary) if path and not _is_our_table(path)}
    inside = [file for file in files_in(paths, results) if os.path.realpath(file) in tables]
    report = Job([*paths, *inside, settings["records"], *settings["compare"]], as_json, quiet, outputs).run(
        work, lambda report: _summary(report, results)
    )
    for error in (*report.failures.values(), *errors):
        notify(f"error: {error}")
    if errors or not report.runs or results in report.failures or (strict and report.failures):
        raise click.exceptions.Exit(BAD_INPUT)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs a traceback for each failure, which the command reports in one line."""
    import logging

    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)


def _is_our_table(path: str) -> bool:
    with suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(64).lstrip(b"\xef\xbb\xbf").startswith((b"graph,s", b"| graph |"))
    return False


def _target(given: str | None) -> str | float | None:
    try:
        return None if given is None else float(given)
    except ValueError:
        return given


def _seeds(given: str, first: int) -> list[int]:
    try:
        numbers = [int(part) for part in given.strip(",").split(",")]
    except ValueError:
        numbers = [0]
    if "," in given and all(part.strip().isdecimal() for part in given.strip(",").split(",")):
        return numbers
    if not 1 <= numbers[0] <= _MOST_SEEDS or len(numbers) > 1:
        raise InputError(
            f"--seeds takes a count from 1 to {_MOST_SEEDS:,}, or a list such as 3,5,8; got {given!r}"
        )
    return list(range(first, first + numbers[0]))


def _summary(report: "BenchReport", results: str) -> str:
    from maxcut_ta.formats.results.output import visible
    from maxcut_ta.maxcut.build import counted

    if not report.runs:
        return ""
    recorded = [run for run in report.runs if run["best_known"] is not None]
    notes = [
        (
            f"{len(report.runs)} runs, of which {report.resumed} were already in {results} (--no-resume "
            "makes them again)."
        )
    ] * bool(report.resumed)
    if recorded:
        reached = sum(run["shortfall"] <= 0 for run in recorded)
        notes.append(
            f"Mean shortfall {report.mean_shortfall:.4%}; {reached} of {len(recorded)} runs reach the "
            "best known cut."
        )
    for run in (run for run in recorded if run["shortfall"] < 0):
        kept = f" Its certificate is {run['certificate']}, beside {results}." if "certificate" in run else ""
        notes.append(
            f"{run['graph']}, seed {run['seed']}: {run['cut']} beats the listed record of "
            f"{run['best_known']}.{kept}"
        )
    if report.failures:
        finished, failed = counted(len(report.runs), "run"), counted(len(report.failures), "file")
        notes.append(f"{finished} finished, and {failed} failed.")
    tables = [columns(*report.table())]
    aims = any(row["target"] is not None for row in report.summary)
    if aims or any(row["runs"] > 1 or row["others"] for row in report.summary):
        tables.append(columns(*report.summary_table()))
    if aims:
        notes.append(
            "TTS99 is the time to solution, in seconds: that for enough runs to succeed with a chance of 99%."
        )
    return "\n".join(tables) + "\n" * bool(notes) + "".join(f"{visible(note)}\n" for note in notes)


@click.argument("names", nargs=-1, required=True, metavar="NAME...")
@options.value("--folder", "DIR", "Where to keep them; by default, the user's cache folder.")
@options.value("--url", "URL", "Where to get them; by default, the Gset home page.")
@options.printing
def fetch(names: tuple[str, ...], folder: str | None, url: str | None, as_json: bool, quiet: bool) -> None:
    """Download Gset graphs, check them, and print their paths.

    Each NAME is one such as G1 or G22, or all.
    """
    from maxcut_ta.experiments.fetch import HOME
    from maxcut_ta.formats.results.output import json_text, visible

    def show(paths: "list[Path]") -> None:
        files = list(map(str, paths))
        emit(json_text({"files": files}) if as_json else "".join(f"{visible(file)}\n" for file in files))

    try:
        with watching(quiet) as watcher:
            paths = maxcut_ta.fetch(
                names, folder, url or HOME, lambda name: watcher.show(f"downloading {name}")
            )
    except IncompleteError as error:
        if error.result:
            show(error.result)
        raise
    show(paths)
