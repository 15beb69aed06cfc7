"""How an island spends its sweeps, by the shape of the graph."""

from dataclasses import dataclass, replace

import numpy as np

from maxcut_ta.maxcut.graph import Graph

#: Weights are uneven if their sizes vary by this part of their mean.
_UNEVEN = 0.5
#: A graph has hubs if one node in fifty has so many times the median degree.
_HEAVY_TAIL = 3.0
#: Below these sizes the variety of the lanes is worth more than culling. Above, there is no time for it.
_CULLED_NODES = range(500, 30_000)
#: From this size, culling has all of the budget.
_MOST_BRED = 2_500


@dataclass(frozen=True)
class Schedule:
    generations: int  #: so many fit the budget, if their `lengths` allow
    lengths: tuple[int, int]  #: of a cooling, in sweeps
    heats: tuple[float, float]  #: a generation is reheated to within this range of the hottest temperature
    easings: tuple[float, float]  #: each cooling draws its own from this range
    first_heats: tuple[float, float] = (0.9, 0.9)  #: for fresh cuts, at the least length and at the most
    cluster_share: float = 0.0  #: the work of cluster moves, beside that of a generation
    most_generations: int = 10**9  #: of an epoch
    culls: tuple[int, int] | None = None  #: each cooling draws their number from this range

    def length(self, budget: float) -> float:
        return float(np.clip(budget / self.generations, *self.lengths))

    def first_heat(self, sweeps: float) -> float:
        return float(np.interp(np.log(max(sweeps, 1)), np.log(self.lengths), self.first_heats))


#: Longer coolings help random graphs, and more generations help grids.
_EVEN = Schedule(40, (100, 3000), (0.55, 0.8), (0.15, 0.3))
#: Hubs take long to settle, and heat would undo that.
_WITH_HUBS = Schedule(16, (100, 10_000), (0.38, 0.6), (0.0, 0.3))
#: Many short epochs, whose best cuts then vote on clusters.
_WITH_CLUSTERS = Schedule(200, (100, 1000), (0.45, 0.7), (0.1, 0.3), cluster_share=2.0, most_generations=4)
#: Where all nodes are close, two cuts differ in one large piece, and crossover has little to pick from.
#: Culling while hot ends in the widest valley, and not the deepest. So long coolings start cool.
_CULLED = Schedule(15, (1000, 20_000), (0.4, 0.5), (0.15, 0.3), first_heats=(0.75, 0.46), culls=(15, 40))
_CULLED_WITH_HUBS = replace(
    _CULLED, generations=4, easings=(0.3, 0.45), first_heats=(0.65, 0.6), culls=(40, 100)
)
#: On smaller graphs, brief culled coolings and crossover each find cuts that the other misses.
_BRIEF = replace(_CULLED, generations=16, lengths=(1000, 3000), first_heats=(0.65, 0.55), culls=(10, 30))
_BRIEF_WITH_HUBS = replace(
    _CULLED_WITH_HUBS, generations=12, lengths=(1000, 6000), first_heats=(0.6, 0.48), culls=(15, 50)
)


def schedules_for(graph: Graph) -> list[Schedule]:
    """They share the budget equally."""
    sizes, (usual, high) = np.abs(graph.weights), np.quantile(np.diff(graph.adjacency.indptr), [0.5, 0.98])
    sizes = sizes / sizes.max()
    # Reductions make the weights of a plain graph uneven too, but leave most of them at the least.
    if sizes.std() > _UNEVEN * sizes.mean() and np.median(sizes) != sizes.min():
        return [_WITH_CLUSTERS]
    has_hubs = high > _HEAVY_TAIL * usual
    bred, culled, brief = (
        (_WITH_HUBS, _CULLED_WITH_HUBS, _BRIEF_WITH_HUBS) if has_hubs else (_EVEN, _CULLED, _BRIEF)
    )
    if graph.nodes not in _CULLED_NODES or not _is_compact(graph):
        return [bred]
    return [brief, bred] if graph.nodes < _MOST_BRED else [culled]


def _is_compact(graph: Graph) -> bool:
    """Whether most nodes are a few steps from the one of highest degree, as they are not in a grid."""
    links = abs(graph.adjacency)
    reached = np.arange(graph.nodes) == np.diff(links.indptr).argmax()
    for _ in range(int(0.6 * np.log2(graph.nodes))):
        reached |= links @ reached > 0
    return bool(reached.mean() > 0.9)
