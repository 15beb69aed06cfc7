"""The whole path: relax, round, polish."""

import time
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.linalg.arrays import Array, exact_fraction
from maxcut_ta.maxcut.certificate import CutBound, gap_between
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.relaxation import Relaxation, relax_graph
from maxcut_ta.maxcut.rounding import Rounding, draw_cuts, round_rows
from maxcut_ta.maxcut.small.relaxation import relax_small
from maxcut_ta.maxcut.small.tabu import tabu
from maxcut_ta.maxcut.solution import Seconds, Solution
from maxcut_ta.maxcut.words import pack_rows
from maxcut_ta.runtime import clock
from maxcut_ta.runtime.run import Run, check_whole, seeded

#: The most of a time limit that the relaxation may take, so that a cut can still be found.
_RELAX_SHARE = 0.7
#: The most of what is then left that the polish may take when a search follows it.
_FIRST_SHARE = 0.3
#: Its effort then grows with the edges, from the least to the whole.
_LEAST_EFFORT, _EDGES_FOR_FULL_EFFORT = 0.15, 200_000


@dataclass(frozen=True)
class SolveSettings:
    relax: RelaxSettings = field(default_factory=RelaxSettings)
    hyperplanes: int = 256
    polish: bool = True
    seed: int = 0
    fixed_work: bool = False  #: the polish does not use up a time limit, since more work follows it
    starts: Array | None = None  #: up to 64 cuts to begin from, a row each, the best first

    def __post_init__(self) -> None:
        check_whole("hyperplanes", self.hyperplanes, 1)
        check_whole("seed", self.seed, 0)


@dataclass(frozen=True)
class FoundCut:
    sides: Array  #: true for the first node
    optimal: bool
    rounding: Rounding
    round_seconds: float
    polish_seconds: float


def _relaxed(graph: Graph, settings: RelaxSettings, rng: np.random.Generator, run: Run) -> Relaxation:
    is_usual = settings.method == "fast" and settings.rank is None and settings.bound != "probabilistic"
    found = relax_small(graph, settings.tol, run) if graph.is_small and is_usual else None
    return found or relax_graph(graph, settings, rng, run)


def _polished(
    graph: Graph,
    sides: Array,
    rows: Array,
    bound: CutBound,
    settings: SolveSettings,
    rng: np.random.Generator,
    run: Run,
) -> Array:
    """A small graph gets the compiled polish only to fill a time limit."""
    if graph.is_small:
        sides = tabu(graph, sides, draw_cuts(rows, rng), rng, run)
        run.report("polish", cut=float(graph.cut_weight(sides)))
        if not run.limited or run.expired() or bound.proves_optimal(graph, sides):
            return sides
    with clock.paused():
        from maxcut_ta.maxcut.polish.search import polish

    first = min(1.0, max(_LEAST_EFFORT, graph.edges / _EDGES_FOR_FULL_EFFORT))
    effort, its_run = (first, run.share(_FIRST_SHARE)) if settings.fixed_work else (None, run)
    given = None if settings.starts is None else pack_rows(settings.starts)
    return polish(graph, sides, partial(draw_cuts, rows), bound, rng, its_run, effort, given)


def _no_worse(graph: Graph, sides: Array, starts: Array | None) -> Array:
    if starts is None:
        return sides
    return max(
        starts[0], sides, key=lambda cut: exact_fraction(graph.weights[cut[graph.tails] != cut[graph.heads]])
    )


def find_cut(
    graph: Graph, rows: Array, bound: CutBound, settings: SolveSettings, rng: np.random.Generator, run: Run
) -> FoundCut:
    """Round the relaxation's rows, and polish unless the bound shows that there is no need."""
    started = run.elapsed()
    rounding, sides = round_rows(
        graph, rows, settings.hyperplanes, rng, run.share(0.5 if settings.polish else 1.0)
    )
    rounded = run.elapsed()
    sides = _no_worse(graph, sides, settings.starts)
    if settings.polish and not bound.proves_optimal(graph, sides):
        sides = _no_worse(graph, _polished(graph, sides, rows, bound, settings, rng, run), settings.starts)
    if graph.cut_weight(sides) < 0:  # the empty side is a cut too
        sides = np.zeros_like(sides)
    polished = run.elapsed() if settings.polish else rounded
    return FoundCut(
        sides == sides[0], bound.proves_optimal(graph, sides), rounding, rounded - started, polished - rounded
    )


def solve_graph(graph: Graph, settings: SolveSettings, run: Run, called: float | None = None) -> Solution:
    """`called` is the `perf_counter` time from which the total counts."""
    called = time.perf_counter() if called is None else called
    rng, started = seeded(settings.seed), run.elapsed()
    relaxation = _relaxed(graph, settings.relax, rng, run.share(_RELAX_SHARE if settings.polish else 0.95))
    relaxing = run.elapsed() - started
    found = find_cut(
        graph, relaxation._rows, CutBound(relaxation.upper_bound, relaxation.bound_kind), settings, rng, run
    )
    cut = graph.cut_weight(found.sides)
    gap = gap_between(cut, relaxation.upper_bound)
    total, stages = time.perf_counter() - called, (relaxing, found.round_seconds, found.polish_seconds)
    seconds = Seconds(max(0.0, total - sum(stages)), *stages, total)
    return Solution(
        graph, found.sides, cut, gap, found.optimal, relaxation, found.rounding, seconds, int(settings.seed)
    )
