"""The graphs of rustworkx and igraph, as labels and edges. A caller who has one has imported its package."""

import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from maxcut_ta.errors import InputError


class Listed(NamedTuple):
    labels: list[Hashable]
    edges: Sequence[tuple[Hashable, Hashable, Mapping[Any, Any]]]
    format: str
    directed: bool


def foreign_graph(graph: Any) -> Listed | None:
    rustworkx, igraph = sys.modules.get("rustworkx"), sys.modules.get("igraph")
    if rustworkx is not None and isinstance(graph, (rustworkx.PyGraph, rustworkx.PyDiGraph)):
        edges = [(one, other, _payload(held)) for one, other, held in graph.weighted_edge_list()]
        return Listed(list(graph.node_indices()), edges, "rustworkx", isinstance(graph, rustworkx.PyDiGraph))
    if igraph is not None and isinstance(graph, igraph.Graph):
        return _from_igraph(graph)
    return None


def _payload(held: Any) -> Mapping[Any, Any]:
    return {} if held is None else held if isinstance(held, Mapping) else {"weight": held}


def _from_igraph(graph: Any) -> Listed:
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else list(range(graph.vcount()))
    if None in labels or len(set(map(repr, labels))) < len(labels):
        raise InputError("the vertices' names must all be set and differ; or delete the attribute `name`")
    edges = [
        (
            labels[edge.source],
            labels[edge.target],
            {name: value for name, value in edge.attributes().items() if value is not None},
        )
        for edge in graph.es
    ]
    return Listed(labels, edges, "igraph", graph.is_directed())
