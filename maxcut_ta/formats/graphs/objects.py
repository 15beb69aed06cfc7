"""Graphs from Python objects. The caller's object is only read."""

import numbers
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.formats.graphs.foreign import foreign_graph
from maxcut_ta.formats.graphs.frames import edge_rows, is_edge_table, labelled_matrix
from maxcut_ta.formats.graphs.read import read_graph
from maxcut_ta.formats.text.source import is_file
from maxcut_ta.linalg.arrays import is_sparse
from maxcut_ta.linalg.conversion import to_floats
from maxcut_ta.maxcut.adjacency import matrix_graph
from maxcut_ta.maxcut.build import build_graph, counted, warn
from maxcut_ta.maxcut.graph import Graph

_REAL = (numbers.Real, np.bool_, Decimal)
_AS_EDGES = "if its rows are edges, write them as tuples"


def as_graph(graph: Any, weight: str | None = "weight") -> Graph:
    """A `Graph` from a file, a graph of networkx, rustworkx or igraph, edges, or an adjacency matrix.

    A file is a path or an open one. Edges are a list of tuples, a dict of pairs and their weights, or a
    DataFrame. A matrix is a NumPy array, a SciPy sparse matrix or a labelled DataFrame.

    Edges are tuples `(a, b)`, `(a, b, weight)` or `(a, b, attributes)`, unless together they form a
    symmetric or triangular matrix with a zero diagonal. A square list of lists is a matrix.

    `weight` names the edge attribute or column; with None every edge weighs 1.
    """
    networkx = sys.modules.get("networkx")  # a caller who has such a graph has imported it
    if networkx is not None and isinstance(graph, networkx.Graph) and _is_hashable(weight):
        return networkx_graph(graph, weight)
    if not isinstance(weight, str | None):
        raise InputError(f"weight must be the name of an attribute or column, or None; got {weight!r:.60}")
    if isinstance(graph, Graph):
        return graph if weight is not None else graph.unweighted()
    if is_file(graph):
        return read_graph(graph, weight=weight)
    if (listed := foreign_graph(graph)) is not None:
        return _build(listed.labels, listed.edges, weight, listed.format, mirrored=listed.directed)
    if isinstance(graph, list | tuple):
        return _from_rows(graph, weight)
    if hasattr(graph, "columns"):
        return _from_frame(graph, weight)
    if is_sparse(graph) or hasattr(graph, "__array__"):
        return as_graph(matrix_graph(graph), weight)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | bytearray):
        return _from_edges(_listed_edges(graph), weight)
    raise InputError(f"expected a file, a graph, edges or an adjacency matrix; got {type(graph).__name__}")


def _from_frame(frame: Any, weight: str | None) -> Graph:
    if is_edge_table(frame):
        return _from_edges(edge_rows(frame, weight), weight and "weight")
    return as_graph(matrix_graph(*labelled_matrix(frame)), weight)


def _listed_edges(edges: Iterable[Any]) -> list[Any]:
    """The rows of a dict of pairs, or of any other collection of edges."""
    is_dict = isinstance(edges, Mapping)
    rows = list(edges)
    for row in rows:
        if not isinstance(row, list | tuple) or len(row) not in ((2,) if is_dict else (2, 3)):
            wanted = "each key to be a pair of nodes" if is_dict else "edges of two or three items"
            raise InputError(f"expected {wanted}; found {row!r:.60}")
    if isinstance(edges, set | frozenset):  # whose own order changes from one process to the next
        rows.sort(key=repr)
    return [(*pair, held) for pair, held in edges.items()] if isinstance(edges, Mapping) else rows


def _is_hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _from_rows(rows: Sequence[Any], weight: str | None) -> Graph:
    if not rows or not all(isinstance(row, list | tuple) and len(row) in (2, 3) for row in rows):
        if rows and all(isinstance(row, tuple) for row in rows) and {len(row) for row in rows} != {len(rows)}:
            odd = next(row for row in rows if len(row) not in (2, 3))
            raise InputError(f"expected a square matrix, or edges of two or three items; found {odd!r:.60}")
        return as_graph(matrix_graph(rows), weight)
    square = all(len(row) == len(rows) and all(isinstance(item, _REAL) for item in row) for row in rows)
    if square and _is_adjacency(rows):
        return as_graph(matrix_graph(rows), weight)
    if not square or all(isinstance(row, tuple) for row in rows):
        return _from_edges(rows, weight)
    try:
        graph = matrix_graph(rows)
    except InputError as error:
        raise InputError(f"{error}; {_AS_EDGES}") from None
    warn(f"read the list of lists as a matrix; {_AS_EDGES}")
    return as_graph(graph, weight)


def _is_adjacency(rows: Sequence[Any]) -> bool:
    """Whether the diagonal is zero, and the rest is one triangle or symmetric but for rounding."""
    try:
        matrix = np.array(rows, dtype=np.float64)
    except (OverflowError, ValueError):
        return False
    upper, lower = np.triu(matrix, 1), np.triu(matrix.T, 1)
    with np.errstate(over="ignore"):
        mirrored = np.allclose(upper, lower, rtol=2.0**-48, atol=0, equal_nan=True)
    return not matrix.diagonal().any() and bool(mirrored or not upper.any() or not lower.any())


def _from_edges(rows: Sequence[Any], weight: str | None) -> Graph:
    """Nodes come in the order of their numbers, or else of their first mention."""
    for end in (end for row in rows for end in row[:2]):
        if end is None or not _is_hashable(end) or (isinstance(end, float | np.floating) and end != end):
            raise InputError(f"{end!r:.60} cannot be the label of a node")
    labels = list(dict.fromkeys(end for row in rows for end in row[:2]))
    if all(isinstance(label, numbers.Integral) for label in labels):
        labels.sort()
    edges = [(row[0], row[1], _attributes(row)) for row in rows]
    graph = _build(labels, edges, weight, "edgelist", mirrored=True)
    missing = sum(weight not in attributes for _, _, attributes in edges)
    if 0 < missing < len(edges):
        warn(f"{counted(missing, 'edge')} without a weight, taken as 1")
    return graph


def _attributes(row: Sequence[Any]) -> Mapping[Any, Any]:
    """networkx's `edges(data="weight")` gives None for an edge that has none."""
    if len(row) == 2 or row[2] is None:
        return {}
    return row[2] if isinstance(row[2], Mapping) else {"weight": row[2]}


def networkx_graph(graph: Any, weight: str | None, format: str = "networkx") -> Graph:
    return _build(list(graph), graph.edges(data=True), weight, format, mirrored=graph.is_directed())


def _build(
    labels: list[Hashable],
    edges: Iterable[tuple[Hashable, Hashable, Mapping[Any, Any]]],
    weight: str | None,
    format: str,
    *,
    mirrored: bool,
) -> Graph:
    places = {label: at for at, label in enumerate(labels)}
    sources, targets, values, missing = [], [], [], 0
    for source, target, attributes in edges:
        value = 1 if weight is None else attributes.get(weight, 1)
        missing += weight not in attributes
        if not isinstance(value, _REAL) or not _is_finite(value):
            raise InputError(
                f"the edge from {source!r} to {target!r} has the weight {value!r:.60}, "
                "which is not a finite real number"
            )
        sources.append(places[source])
        targets.append(places[target])
        values.append(value)
    if weight not in (None, "weight") and 0 < missing == len(values):
        raise InputError(f"no edge has an attribute called {weight!r}")
    weights, slack = to_floats(values, "the list of weights")
    return build_graph(
        labels, np.array(sources), np.array(targets), weights, format, mirrored=mirrored, slack=slack
    )


def _is_finite(value: Any) -> bool:
    return value.is_finite() if isinstance(value, Decimal) else value == value and abs(value) != np.inf
