"""The runs of a benchmark: which are still to be made, and what becomes of each as it ends."""

import json
import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from maxcut_ta.errors import InputError, InputWarning
from maxcut_ta.experiments.given import Entry, entries_for
from maxcut_ta.experiments.report import BenchReport
from maxcut_ta.experiments.runs import Finished, RunSettings, Task, against
from maxcut_ta.experiments.store import FORMAT_VERSION, append_run, read_bench
from maxcut_ta.formats.results.certificates import write_certificate
from maxcut_ta.formats.results.output import check_writable
from maxcut_ta.formats.text.source import PathLike, read_stored
from maxcut_ta.maxcut.build import warn

#: Called with the runs done, the runs in all, and the latest run if there is one.
BenchProgress = Callable[[int, int, dict[str, Any] | None], None]

_IDENTITY = ("graph", "sha256", "seed", "settings", "version")


def _key(run: dict[str, Any]) -> str:
    return json.dumps([run[name] for name in _IDENTITY], sort_keys=True)


def _todays_marks(task: Task) -> tuple[float | None, float | None] | None:
    """None if the file is refused, which its run will then say."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            return task.marks(task.problem())
        except InputError:
            return None


@dataclass
class Ledger:
    results: PathLike | None
    total: int
    progress: BenchProgress | None
    records: list[Entry]
    others: list[Entry]
    runs: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    failures: dict[str, str] = field(default_factory=dict)
    done: int = 0
    resumed: int = 0

    def open_tasks(
        self, files: list[str], seeds: list[int], settings: RunSettings, resume: bool
    ) -> Iterator[Task]:
        stored = {}
        if self.results is not None:
            check_writable(self.results)
            earlier = read_bench(self.results) if Path(self.results).is_file() else []
            stored = {_key(run): run for run in earlier if resume}
        self._tick(None, 0)
        return (task for path in files for task in self._tasks_of(path, seeds, settings, stored))

    def _tasks_of(
        self, path: str, seeds: list[int], settings: RunSettings, stored: dict[str, dict[str, Any]]
    ) -> Iterator[Task]:
        try:
            first = Task(path, read_stored(path), seeds[0], settings)
            first = replace(first, record=self._record_for(first))
        except InputError as error:
            self.failures[path] = str(error)
            self._tick(None, len(seeds))
            return
        marks = cache(lambda: _todays_marks(first))
        for task in (replace(first, seed=seed) for seed in seeds):
            run = stored.get(_key(task.identity()))
            # A run that stopped at another target cannot stand for this one.
            if run is None or (today := marks()) is None or run.get("target") != today[1]:
                yield task
            else:
                self.runs.append((path, against(run, today[0])))
                self.resumed += 1
                self._tick(self.runs[-1][1])

    def _record_for(self, task: Task) -> float | None:
        values = {entry.value for entry in entries_for(self.records, Path(task.path).name, task.digest)}
        if len(values) > 1:
            raise InputError(f"{task.path}: the records give it both {min(values)} and {max(values)}")
        return next(iter(values), None)

    def enter(self, finished: Finished) -> None:
        if finished.run is None:
            self.failures[finished.path] = str(finished.error)
            self._tick(None)
            return
        run = {"format_version": FORMAT_VERSION} | finished.run
        self.runs.append((finished.path, run))
        for message in finished.warnings:
            warn(f"{finished.path}: {message.removeprefix(finished.path + ': ')}")
        try:
            if self.results is not None:
                if finished.certificate is not None:
                    path = Path(self.results).with_name(f"{run['graph']}-cut-{run['cut']}.certificate.json")
                    write_certificate(finished.certificate, path)
                    run["certificate"] = path.name
                append_run(self.results, run)
        except InputError as error:  # the run is still in the report
            self.failures[os.fspath(self.results or "")] = str(error)
        self._tick(run)

    def _tick(self, run: dict[str, Any] | None, count: int = 1) -> None:
        self.done += count
        if self.progress is not None:
            self.progress(self.done, self.total, run)

    def report(self, files: list[str]) -> BenchReport:
        place = {path: at for at, path in enumerate(files)}
        ordered = sorted(self.runs, key=lambda entry: (place[entry[0]], entry[1]["seed"]))
        return BenchReport([run for _, run in ordered], dict(self.failures), self.resumed, self.others)
