"""A benchmark: graphs × seeds, saved run by run, and resumed from what was saved."""

import numbers
import os
import re
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from maxcut_ta.errors import IncompleteError, InputError
from maxcut_ta.exact.settings import ExactSettings
from maxcut_ta.experiments.cluster import on_cluster
from maxcut_ta.experiments.given import entries_for, read_entries, read_others
from maxcut_ta.experiments.ledger import BenchProgress, Ledger
from maxcut_ta.experiments.report import BenchReport
from maxcut_ta.experiments.runs import RunSettings
from maxcut_ta.experiments.workers import in_processes, in_this_process
from maxcut_ta.formats.graphs.table import format_name
from maxcut_ta.formats.problems.either import QUBO_ONLY
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.maxcut.build import warn
from maxcut_ta.runtime.checks import (
    check_callback,
    check_choice,
    check_flag,
    check_path,
    check_time_limit,
    check_type,
    check_whole,
    listed,
    refusal,
)
from maxcut_ta.runtime.cluster import address_of
from maxcut_ta.runtime.machine import core_count
from maxcut_ta.runtime.run import MOST_THREADS
from maxcut_ta.runtime.signals import abrupt_interrupt, interruption


def bench(
    paths: PathLike | Sequence[PathLike],
    seeds: Sequence[int] = (0,),
    *,
    results: PathLike | None = None,
    resume: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    tol: float = 1e-4,
    time_limit: float | None = None,
    method: str = "fast",
    polish: bool = True,
    threads: int | None = None,
    format: str | None = None,
    weight: str | None = "weight",
    progress: BenchProgress | None = None,
    exact: bool = False,
    gap: float | None = None,
    target: str | float | None = None,
    records: Any = None,
    compare: Any = None,
    qubo: bool = False,
    sense: str | None = None,
) -> BenchReport:
    """Solve each file, and each file in each folder, with each seed.

    Args:
        results: a file to which each run is added as it ends. With `resume`, runs in it that
            have the same graph, seed, settings and version are not made again. The certificate
            of a cut above the record is saved beside it.
        jobs: how many local processes. With more than one, a script must call this under
            `if __name__ == "__main__":`.
        scheduler: the address of a Dask scheduler, whose workers then make the runs.
        threads: for each run. The default is the job's share of the cores, but at most two
            without a time limit, so that the cuts do not depend on the machine; and one on a
            cluster.
        exact, gap: as for `solve`. Each run then has a `search`.
        target: `best`, or a part of the best known value such as 0.999. Each run stops on reaching it.
        records: best known values that go before the built-in ones: a file, a DataFrame, or a dict by name.
        compare: other solvers' results, to show beside ours: such a table, or a list of them.
        qubo, sense: either makes every file a QUBO. `sense` is `min` or `max`.
        tol, time_limit, method, polish, weight: as for `solve`.
        format: as for `read_graph` or `read_qubo`.
        progress: called with the runs done, the runs in all, and the latest run or None.

    Raises:
        InputError: a setting cannot be used, or the cluster failed. In that case the error's
            `result` is the report of the finished runs. A bad file is only listed in `failures`.
        Interrupted: Ctrl-C or SIGTERM arrived; its `result` is the report of the finished runs.
    """
    RelaxSettings(tol, method)  # these check the settings once, and not in every run
    check_type("weight", weight, str | None, "a name or None")
    if not (isinstance(format, str) and format in QUBO_ONLY):
        format_name(format)
    check_flag("qubo", qubo)
    if sense is not None:
        check_choice("sense", sense, ("min", "max"))
    search = ExactSettings.asked(exact, gap)
    check_flag("resume", resume)
    check_flag("polish", polish)
    check_callback("progress", progress)
    if results is not None:
        check_path("results", results)
    scheduler = address_of(scheduler)
    check_time_limit(time_limit)
    check_whole("jobs", jobs, 1, MOST_THREADS)
    seeds = listed("seeds", seeds, "a list of whole numbers, such as range(5)")
    for seed in seeds:
        check_whole("seed", seed, 0)
    if scheduler is not None and jobs > 1:
        raise InputError("give jobs or a scheduler, not both")
    if threads is None:
        threads = (
            1 if scheduler else max(1, min(core_count() // jobs, 2 if time_limit is None else MOST_THREADS))
        )
    check_whole("threads", threads, 1, MOST_THREADS)
    settings = RunSettings(
        float(tol),
        None if time_limit is None else float(time_limit),
        method,
        bool(polish),
        int(threads),
        format,
        weight,
        None if search is None else search.gap,
        _part(target),
        bool(qubo) or None,
        sense,
    )
    files, seeds = files_in(paths, results), [*dict.fromkeys(map(int, seeds))]
    if not files or not seeds:
        raise InputError("there is nothing to run: no files or no seeds")

    tables = [] if compare is None else compare if isinstance(compare, list | tuple) else [compare]
    own = [] if records is None else read_entries(records, "records")
    others = read_others(tables)
    ledger = Ledger(results, len(files) * len(seeds), progress, own, others)
    tasks = ledger.open_tasks(files, seeds, settings, resume)
    runner = (
        on_cluster(tasks, scheduler)
        if scheduler
        else in_processes(tasks, jobs)
        if jobs > 1
        else in_this_process(tasks)
    )
    try:
        with abrupt_interrupt(), closing(runner):
            for finished in runner:
                ledger.enter(finished)
    except KeyboardInterrupt as stop:
        raise interruption(ledger.report(files), stop) from None
    except IncompleteError as error:
        error.result = ledger.report(files)
        raise
    report = ledger.report(files)
    for name, entries in (("records", own), ("compare", others)):
        if entries and not any(entries_for(entries, run["graph"], run["sha256"]) for run in report.runs):
            warn(f"no row of {name} is for any of these files")
    return report


def _part(target: Any) -> float | None:
    if target is None or (isinstance(target, str) and target == "best"):
        return None if target is None else 1.0
    if not isinstance(target, numbers.Real) or not 0 < float(target) <= 1:
        raise refusal("target", "be best, or a part of it such as 0.999", target)
    return float(target)


def files_in(paths: PathLike | Sequence[PathLike], results: PathLike | None) -> list[str]:
    def natural(path: Path) -> list[Any]:
        return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", path.name)]

    given = [paths] if isinstance(paths, str | os.PathLike) else listed("paths", paths, "a path or a list")
    for each in given:
        check_path("each of paths", each)
    files = []
    for path in map(Path, given):
        try:
            inside = sorted(path.iterdir(), key=natural) if path.is_dir() else None
        except OSError:
            inside = None  # reading it will say why
        files += (
            [path]
            if inside is None
            else [file for file in inside if file.is_file() and not file.name.startswith(".")]
        )
    own = results and os.path.realpath(results)
    return list(dict.fromkeys(str(file) for file in files if os.path.realpath(file) != own))
