"""The best known cuts of the 71 Gset graphs. The layer contract keeps them from the solver.

They are the records of the literature, as public compilations listed them in 2026. The graphs
are Helmberg and Rendl's, generated with Rinaldi's rudy and collected by Yinyu Ye.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from maxcut_ta.maxcut.graph import Graph


@dataclass(frozen=True)
class Record:
    name: str
    nodes: int
    edges: int
    total_weight: int
    cut: int

    def fits(self, graph: Graph) -> bool:
        return (graph.nodes, graph.edges, graph.total_weight) == (self.nodes, self.edges, self.total_weight)


@cache
def records() -> dict[str, Record]:
    rows = (
        line.split("\t")
        for line in files("maxcut_ta.experiments").joinpath("best_known.tsv").read_text().splitlines()[1:]
    )
    return {name: Record(name, *map(int, numbers)) for name, *numbers in rows}


def best_known(file_name: str, graph: Graph) -> int | None:
    """The record, if the name without its extensions, the size and the total weight all match."""
    record = records().get(file_name.partition(".")[0].upper())
    return record.cut if record is not None and record.fits(graph) else None
