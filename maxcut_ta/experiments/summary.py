"""A benchmark as papers report it: one row for each graph, over its seeds."""

import math
import statistics
from collections import defaultdict
from typing import Any

from maxcut_ta.experiments.given import Entry, entries_for

#: The chance of success that a time to solution speaks of.
_CONFIDENCE = 0.99
_TIE = 1e-13


def sign_of(run: dict[str, Any]) -> int:
    return -1 if run.get("sense") == "min" else 1


def is_tie(value: Any, mark: float) -> Any:
    """Whether they differ only as 0.1 + 0.2 does from 0.3."""
    return abs(value - mark) <= _TIE * abs(mark)


def lead(value: float, mark: float, sign: int) -> float:
    """By how much the value is better. Whole numbers are compared exactly."""
    return 0 if (value % 1 or mark % 1) and is_tie(value, mark) else sign * (value - mark)


def shortfall(value: float, record: float | None, sign: int) -> float | None:
    """As a part of the record's size, or of 1 if the record is 0."""
    return None if record is None else lead(record, value, sign) / (abs(record) or 1)


def time_to_solution(seconds: float, success_rate: float) -> float | None:
    """The time for as many runs of `seconds` as give one success with 99% confidence; at least one."""
    if success_rate >= _CONFIDENCE:
        return seconds
    return seconds * math.log(1 - _CONFIDENCE) / math.log1p(-success_rate) if success_rate else None


def summarise(runs: list[dict[str, Any]], others: list[Entry]) -> list[dict[str, Any]]:
    groups = defaultdict(list)
    for run in runs:
        groups[run["graph"], run["sha256"]].append(run)
    return [_row(group, entries_for(others, *key)) for key, group in groups.items()]


def _row(runs: list[dict[str, Any]], others: list[Entry]) -> dict[str, Any]:
    first, sign = runs[0], sign_of(runs[0])
    target, by_solver = first.get("target"), defaultdict(list)
    for entry in others:
        by_solver[entry.solver].append(entry)
    ours = _figures([run["cut"] for run in runs], [run["seconds"] for run in runs], sign, target)
    return {
        "graph": first["graph"],
        "sense": first.get("sense", "max"),
        "best_known": first["best_known"],
        "target": target,
        **ours,
        "shortfall": shortfall(ours["best"], first["best_known"], sign),
        "optimal": any(run["optimal"] for run in runs),
        "others": {
            solver: _figures(
                [each.value for each in entries], [each.seconds for each in entries], sign, target
            )
            for solver, entries in by_solver.items()
        },
    }


def _figures(values: list[float], times: list[Any], sign: int, target: float | None) -> dict[str, Any]:
    seconds = None if None in times else statistics.fmean(times)
    rate = None if target is None else statistics.fmean(lead(value, target, sign) >= 0 for value in values)
    return {
        "runs": len(values),
        "best": max(values, key=lambda value: sign * value),
        "mean": statistics.fmean(values),
        "std": statistics.stdev(values) if len(values) > 1 else None,
        "seconds": seconds,
        "success_rate": rate,
        "time_to_solution": None if rate is None or seconds is None else time_to_solution(seconds, rate),
    }
