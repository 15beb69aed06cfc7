"""The best known values of public instances. The layer contract keeps them from the solver.

Gset's are the records of the literature, as public compilations listed them in 2026. The graphs
are Helmberg and Rendl's, generated with Rinaldi's rudy and collected by Yinyu Ye. The others are
those that Wiegele's Biq Mac library publishes, and the optima of the 7th DIMACS challenge's tori.
"""

import csv
import hashlib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from maxcut_ta.api import relax
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.reduction import Reduction

_DIGITS = 24
#: A graph whose hash is not listed is known by its relaxation, which varies a thousand times more among
#: graphs of one size.
_ACCURACY = 1e-6


@dataclass(frozen=True)
class Record:
    name: str
    nodes: int
    edges: int
    total_weight: int
    cut: int
    relaxation: float | None = None  #: its value, for a graph without a listed hash

    def fits(self, graph: Graph) -> bool:
        return (graph.nodes, graph.edges, graph.total_weight) == (self.nodes, self.edges, self.total_weight)


def _table(name: str) -> list[dict[str, str]]:
    text = files("maxcut_ta.experiments").joinpath(name).read_text()
    return list(csv.DictReader(text.splitlines(), delimiter="\t"))


@cache
def records() -> dict[str, Record]:
    """Those of Gset, by name."""
    return {
        row["name"]: Record(
            row["name"],
            int(row["nodes"]),
            int(row["edges"]),
            int(row["total_weight"]),
            int(row["best_known"]),
            None if row["hash"] != "-" else float(row["relaxation"]),
        )
        for row in _table("gset.tsv")
    }


@cache
def by_hash() -> dict[str, int]:
    return {
        row["hash"]: int(row["best_known"]) for name in ("gset.tsv", "biqmac.tsv") for row in _table(name)
    }


def content_hash(problem: Graph | Reduction) -> str:
    """The same for a problem in any format that keeps the order of its nodes."""
    if isinstance(problem, Graph):
        return problem.fingerprint().removeprefix("sha256:")[:_DIGITS]
    parts = problem.graph.fingerprint(), problem.sign, problem.constant, problem.factor
    return hashlib.sha256(" ".join(map(str, parts)).encode()).hexdigest()[:_DIGITS]


def best_known(problem: Graph | Reduction) -> int | None:
    if (value := by_hash().get(content_hash(problem))) is not None or not isinstance(problem, Graph):
        return value
    unhashed = [
        (each.relaxation, each.cut) for each in records().values() if each.relaxation and each.fits(problem)
    ]
    for tol in (1e-3, _ACCURACY) if unhashed else ():
        found = relax(problem, tol)
        low, high = found.value * (1 - _ACCURACY / 4), found.upper_bound * (1 + _ACCURACY / 4)
        if not (unhashed := [(value, cut) for value, cut in unhashed if low <= value <= high]):
            break
    return unhashed[0][1] if len(unhashed) == 1 else None
