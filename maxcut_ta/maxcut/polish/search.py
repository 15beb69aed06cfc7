"""The polish as a whole: reduce the graph, run an island on each thread, and merge their cuts."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.layout import lay_out
from maxcut_ta.linalg.permute import inverse, raw
from maxcut_ta.maxcut.certificate import CutBound
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.lanes import LocalSearch, cut_weights
from maxcut_ta.maxcut.polish.anneal import Annealer
from maxcut_ta.maxcut.polish.coarse import Clusters
from maxcut_ta.maxcut.polish.crossover import cross
from maxcut_ta.maxcut.polish.island import Island, Landscape
from maxcut_ta.maxcut.polish.penalties.search import penalty_cuts
from maxcut_ta.maxcut.polish.reduce import reduce_graph, renumbered
from maxcut_ta.maxcut.words import every_lane, lane
from maxcut_ta.runtime import costs
from maxcut_ta.runtime.machine import free_memory
from maxcut_ta.runtime.run import Run

#: Without a time limit an island works through this many entries, which takes about a second;
#: but tiny graphs need less, and huge ones need a few hundred sweeps however long they take.
_FIXED_WORK = 1.3e9
_MOST_SWEEPS_PER_NODE = 100
_LEAST_SWEEPS = 700
_ISLAND_BYTES_PER_NODE = 80
_CACHED_NODES = 10_000

#: Gives the words of 64 starting cuts on the whole graph.
Starts = Callable[[np.random.Generator], Array]


def polish(
    graph: Graph,
    sides: Array,
    starts: Starts,
    bound: CutBound,
    rng: np.random.Generator,
    run: Run,
    effort: float | None = None,
    given: Array | None = None,
) -> Array:
    """A cut that is no worse than `sides`. The search ends early once `bound` proves one optimal.

    An `effort` fixes the work, at about so many seconds for each island, even if the run has a time limit.
    `given` holds the words of cuts to begin from.
    """
    finishing = costs.polish_finish_seconds(graph.edges)
    if run.expired() and run.limited and finishing > costs.LIMIT_GRACE:
        return sides
    search = LocalSearch(graph)
    sides = lane(search.improve(every_lane(sides), run), 0)
    run.report("polish", cut=float(graph.cut_weight(sides)))
    if bound.proves_optimal(graph, sides) or run.remaining() <= costs.polish_setup_seconds(graph.edges):
        return sides
    run = replace(run, deadline=run.deadline - finishing)
    work = math.inf if effort is None and run.limited else effort or 1.0
    for found in penalty_cuts(graph, sides, work, rng, run):
        sides = max(sides, lane(search.improve(every_lane(found), run), 0), key=graph.cut_weight)
        run.report("polish", cut=float(graph.cut_weight(sides)))
    if bound.proves_optimal(graph, sides) or run.remaining() <= costs.polish_setup_seconds(graph.edges):
        return sides
    reduction = reduce_graph(graph, rng, run.share(0.2))
    order = _sweep_order(reduction.graph)
    small, survivors = renumbered(reduction.graph, order), reduction.survivors[order]
    place = inverse(order)

    def expand(small_sides: Array) -> Array:
        return reduction.expand(small_sides[place])

    found = sides[survivors]
    if small.edges:
        offset = float(graph.cut_weight(expand(np.zeros(small.nodes, dtype=bool))))

        def optimal(island: Island) -> bool:
            near = island.value + offset >= bound.value - graph.cut_unit
            return near and bound.proves_optimal(graph, expand(island.sides))

        landscape = Landscape(
            small,
            Annealer(small, found),
            LocalSearch(small),
            Clusters(small),
            lambda rng: starts(rng)[survivors],
            None if given is None else given[survivors],
        )
        sweeps = None if work == math.inf else _fixed_sweeps(landscape, work)
        found = _run_islands(landscape, found, optimal, offset, sweeps, rng, run)
    found = lane(search.improve(every_lane(expand(found)), run), 0)
    return found if graph.cut_weight(found) >= graph.cut_weight(sides) else sides


def _sweep_order(graph: Graph) -> Array:
    """Neighbours lie close together. Where all fits the cache, equal degrees do: branches are foreseen."""
    order = lay_out(raw(graph.adjacency)).order
    if graph.nodes > _CACHED_NODES:
        return order
    return order[np.argsort(np.diff(graph.adjacency.indptr)[order], kind="stable")]


def _fixed_sweeps(landscape: Landscape, effort: float) -> float:
    annealer, most = landscape.annealer, _MOST_SWEEPS_PER_NODE * landscape.graph.nodes
    affordable = effort * _FIXED_WORK / annealer.work
    return max(_LEAST_SWEEPS * min(effort, 1), min(affordable, most))


def _run_islands(
    landscape: Landscape,
    sides: Array,
    optimal: Callable[[Island], bool],
    offset: float,
    sweeps: float | None,
    rng: np.random.Generator,
    run: Run,
) -> Array:
    graph, timed = landscape.graph, sweeps is None
    if sweeps is None:
        room = free_memory() // (2 * _ISLAND_BYTES_PER_NODE * graph.nodes)
        count, sweeps = min(run.threads, max(1, room)), math.inf
    else:  # one thread and two do the same work, and find the same cut
        count = max(2, run.threads)
    stops = [threading.Event() for _ in range(count)]
    lock, record, winners = threading.Lock(), -math.inf, []

    def improved(island: Island) -> None:
        nonlocal record
        with lock:
            if island.value > record:
                record = island.value
                run.report("polish", cut=record + offset)
        if optimal(island):
            # With fixed work, earlier islands go on, so that the answer does not hang on timing.
            winners.append(islands.index(island))
            for stop in stops[0 if timed else islands.index(island) :]:
                stop.set()

    islands = [
        Island(landscape, sides, sweeps, stream, replace(run, stop=stop), improved)
        for stream, stop in zip(rng.spawn(count), stops, strict=True)
    ]
    run.map(Island.evolve, islands)
    if winners:
        return islands[min(winners)].sides
    merged = every_lane(max(islands, key=lambda island: island.value).sides)
    for island in islands:
        cross(
            graph, merged, every_lane(island.sides), np.zeros((1, 2)), True, run.with_grace(costs.LIMIT_GRACE)
        )
    run.report("polish", cut=float(cut_weights(graph, merged)[0]) + offset)
    return lane(merged, 0)
