"""One run of a benchmark. A task carries its graph's bytes, so a worker needs no shared files."""

import hashlib
import platform
import re
import time
import warnings
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import psutil

from maxcut_ta.api import solve
from maxcut_ta.api.qubo import solve_reduced
from maxcut_ta.api.searching import Searching
from maxcut_ta.errors import InputError, InputWarning
from maxcut_ta.exact.qubo import noted
from maxcut_ta.experiments.best_known import best_known
from maxcut_ta.experiments.summary import lead, shortfall, sign_of
from maxcut_ta.formats.graphs.reading import Reading
from maxcut_ta.formats.problems.either import QuboReading, parse_problem
from maxcut_ta.formats.text.source import unwrap
from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.maxcut.certificate import Certificate
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.reduction import Reduction, reduce_terms
from maxcut_ta.maxcut.solution import Solution
from maxcut_ta.maxcut.solver import SolveSettings
from maxcut_ta.runtime.machine import core_count
from maxcut_ta.runtime.run import Enough, Progress, ProgressCallback
from maxcut_ta.version import VERSION


@dataclass(frozen=True)
class RunSettings:
    tol: float
    time_limit: float | None
    method: str
    polish: bool
    threads: int
    format: str | None
    weight: str | None
    gap: float | None = None  #: that of an exact search; None for a plain solve
    target: float | None = None  #: the part of the record at which a run stops
    qubo: bool | None = None
    sense: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """Later settings are left out unless they are used, so that runs match those of earlier releases."""
        fields = asdict(self)
        used = {
            name: value
            for name in ("gap", "target", "qubo", "sense")
            if (value := fields.pop(name)) is not None
        }
        return fields | ({"exact": True} if "gap" in used else {}) | used


@dataclass(frozen=True)
class Task:
    path: str
    content: bytes
    seed: int
    settings: RunSettings
    record: float | None = None  #: the user's own, which goes before ours

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    def identity(self) -> dict[str, Any]:
        """What a stored run must match to stand for this task."""
        return {
            "graph": Path(self.path).name,
            "sha256": self.digest,
            "seed": self.seed,
            "settings": self.settings.to_dict(),
            "version": VERSION,
        }

    def problem(self) -> Graph | Reduction:
        settings = self.settings
        reading, qubo = (
            Reading(settings.format, settings.weight),
            QuboReading(bool(settings.qubo or settings.sense)),
        )
        found = parse_problem(unwrap(self.content, self.path), self.path, reading, qubo)
        return found if isinstance(found, Graph) else reduce_terms(found, settings.sense or found.sense)

    def marks(self, problem: Graph | Reduction) -> tuple[float | None, float | None]:
        """Today's record, and the value at which the run stops."""
        record, part = best_known(problem) if self.record is None else self.record, self.settings.target
        if record is None or part is None or part == 1:
            return record, None if part is None else record
        sign = 1 if isinstance(problem, Graph) else problem.sign
        return record, round(record - sign * (1 - part) * abs(record), 9)


@dataclass(frozen=True)
class Finished:
    path: str
    run: dict[str, Any] | None = None
    error: str | None = None
    warnings: tuple[str, ...] = ()
    certificate: Certificate | None = None  #: of a cut above the record


@cache
def hardware() -> dict[str, Any]:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*:\s*(.*)", Path("/proc/cpuinfo").read_text())[0]
    memory = round(psutil.virtual_memory().total / 2**30, 1)
    return {
        "processor": processor,
        "cores": core_count(),
        "memory_gib": memory,
        "system": platform.system(),
        "python": platform.python_version(),
    }


def against(run: dict[str, Any], record: float | None) -> dict[str, Any]:
    return run | {"best_known": record, "shortfall": shortfall(run["cut"], record, sign_of(run))}


def run_task(task: Task) -> Finished:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", InputWarning)
            problem = task.problem()
        record, target = task.marks(problem)
        stopper = None if target is None else _stopper(target, problem)
        solution, figures = (_cut if isinstance(problem, Graph) else _qubo)(problem, task, stopper)
    except (InputError, MemoryError) as error:
        return Finished(task.path, error=str(error) or "the machine ran out of memory")
    seconds, notes = solution.seconds, [str(each.message) for each in caught]
    run: dict[str, Any] = task.identity() | {
        "format": solution.graph.format,
        **against(figures, record),
        "seconds": seconds.total - seconds.load,
        "stages": seconds.to_dict(),
        "hardware": hardware(),
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    if task.settings.target is not None:
        run |= {
            "target": target,
            "reached": None if target is None else lead(run["cut"], target, sign_of(run)) >= 0,
        }
        notes += ["it has no record, and so no target; --records gives it one"] * (target is None)
    certificate = None
    if record is not None and run["shortfall"] < 0:
        # A record needs only its cut to be checked, so the plain relaxation's certificate will do.
        plain = replace(solution, search=None)
        certificate = (
            plain.certificate if isinstance(problem, Graph) else noted(plain, problem.terms, problem.sense)
        )
    return Finished(task.path, run, None, tuple(notes), certificate)


def _stopper(target: float, problem: Graph | Reduction) -> ProgressCallback:
    """The solver is told nothing of the target. It only hears that its time is up."""
    field, sign = (
        ("cut", 1) if isinstance(problem, Graph) else ("lower" if problem.sign > 0 else "upper", problem.sign)
    )

    def watch(moment: Progress) -> None:
        if (value := getattr(moment, field)) is not None and lead(value, target, sign) >= 0:
            raise Enough

    return watch


def _cut(graph: Any, task: Task, progress: ProgressCallback | None) -> tuple[Solution, dict[str, Any]]:
    settings = task.settings
    solution = solve(
        graph,
        settings.tol,
        settings.time_limit,
        task.seed,
        settings.polish,
        settings.method,
        settings.threads,
        progress=progress,
        gap=settings.gap,
        keep_steps=False,
    )
    figures = {
        "nodes": graph.nodes,
        "edges": graph.edges,
        "cut": solution.cut,
        "rounded_cut": solution.rounding.best,
    }
    return solution, figures | {"upper_bound": solution.upper_bound} | _ending(solution, solution)


def _qubo(reduction: Any, task: Task, progress: ProgressCallback | None) -> tuple[Solution, dict[str, Any]]:
    settings = task.settings
    result = solve_reduced(
        reduction,
        SolveSettings(RelaxSettings(settings.tol, settings.method), polish=settings.polish, seed=task.seed),
        Searching(False, settings.gap, False, None, None, None),
        settings.time_limit,
        settings.threads,
        progress,
        time.perf_counter(),
    )
    figures = {
        "nodes": len(reduction.terms.variables),
        "edges": len(reduction.terms.values),
        "sense": result.sense,
        "cut": result.objective,
        "objective": result.objective,
        "rounded_cut": reduction.estimate(result.solution.rounding.best),
        "bound": result.bound,
        "upper_bound": result.bound if result.sense == "max" else None,
    }
    return result.solution, figures | _ending(result, result.solution)


def _ending(result: Any, solution: Solution) -> dict[str, Any]:
    return {
        "bound_kind": str(result.bound_kind),
        "gap": result.gap,
        "optimal": result.optimal,
        "status": str((result.search or solution.relaxation).status),
        **({} if result.search is None else {"search": result.search.to_dict()}),
    }
