"""The whole path: relax, round, polish."""

import time
from dataclasses import dataclass, field

import numpy as np

from maxcut_ta.hulls.binary.bracket import RelaxSettings
from maxcut_ta.hulls.binary.form import relative_gap
from maxcut_ta.maxcut.certificate import proves_optimal
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.lanes import LocalSearch, every_lane, lane
from maxcut_ta.maxcut.relaxation import relax_graph
from maxcut_ta.maxcut.rounding import round_rows
from maxcut_ta.maxcut.solution import Seconds, Solution
from maxcut_ta.numerics.run import Run, check_whole, seeded

#: The most of a time limit that the relaxation may take, so that a cut can still be found.
_RELAX_SHARE = 0.85


@dataclass(frozen=True)
class SolveSettings:
    relax: RelaxSettings = field(default_factory=RelaxSettings)
    hyperplanes: int = 256
    polish: bool = True
    seed: int = 0

    def __post_init__(self) -> None:
        check_whole("hyperplanes", self.hyperplanes, 1)
        check_whole("seed", self.seed, 0)


def solve_graph(graph: Graph, settings: SolveSettings, run: Run, called: float | None = None) -> Solution:
    """`called` is the `perf_counter` time from which the total counts."""
    called = time.perf_counter() if called is None else called
    rng, marks = seeded(settings.seed), [run.elapsed()]
    relaxation = relax_graph(graph, settings.relax, rng, run.share(_RELAX_SHARE))
    marks.append(run.elapsed())
    rounding, sides = round_rows(graph, relaxation._rows, settings.hyperplanes, rng, run)
    marks.append(run.elapsed())

    def optimal(sides: np.ndarray) -> bool:
        return proves_optimal(graph, sides, relaxation.upper_bound, relaxation.bound_kind)

    if settings.polish and not optimal(sides):
        sides = lane(LocalSearch(graph).improve(every_lane(sides), run), 0)
    if graph.cut_weight(sides) < 0:  # the empty side is a cut too
        sides = np.zeros_like(sides)
    marks.append(run.elapsed() if settings.polish else marks[-1])

    cut, is_optimal = graph.cut_weight(sides), optimal(sides)
    gap = relative_gap(cut, relaxation.upper_bound, graph.positive_weight or 1.0)
    total = time.perf_counter() - called
    relaxing, rounded, polishing = np.diff(marks).tolist()
    seconds = Seconds(max(0.0, total - (marks[-1] - marks[0])), relaxing, rounded, polishing, total)
    return Solution(
        graph, sides == sides[0], cut, gap, is_optimal, relaxation, rounding, seconds, int(settings.seed)
    )
