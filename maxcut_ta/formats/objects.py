"""Graphs from Python objects. The caller's object is only read."""

import numbers
import os
import sys
from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import scipy.sparse

from maxcut_ta.errors import InputError
from maxcut_ta.maxcut.build import build_graph, check_size, counted, warn
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.numerics.matrices import as_square

#: Mirrored entries may differ by this many roundings, as after a matrix product.
_MIRROR_ROUNDINGS = 16


def as_graph(graph: Any, weight: str | None = "weight") -> Graph:
    """A `Graph` from a path, a networkx graph, a SciPy sparse matrix or a NumPy array.

    `weight` names the edge attribute or column; with None every edge weighs 1.
    """
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, str | os.PathLike):
        from maxcut_ta.formats.graphs import read_graph  # which imports this module

        return read_graph(graph, weight=weight)
    networkx = sys.modules.get("networkx")  # a caller who has such a graph has imported it
    if networkx is not None and isinstance(graph, networkx.Graph):
        return networkx_graph(graph, weight)
    if not (scipy.sparse.issparse(graph) or isinstance(graph, list | tuple) or hasattr(graph, "__array__")):
        raise InputError(
            f"expected a path, a networkx graph or an adjacency matrix; got {type(graph).__name__}"
        )
    return matrix_graph(graph)


def networkx_graph(graph: Any, weight: str | None, format: str = "networkx") -> Graph:
    labels = list(graph)
    places = {label: at for at, label in enumerate(labels)}
    sources, targets, weights, missing = [], [], [], 0
    for source, target, attributes in graph.edges(data=True):
        value = attributes.get(weight, 1)
        missing += weight not in attributes
        if not isinstance(value, numbers.Real | np.bool_ | Decimal) or abs(value) > sys.float_info.max:  # type: ignore[operator]
            raise InputError(
                f"the edge from {source!r} to {target!r} has the weight {value!r}, "
                "which is not a finite real number"
            )
        sources.append(places[source])
        targets.append(places[target])
        weights.append(float(value))
    if weight not in (None, "weight") and 0 < missing == len(weights):
        raise InputError(f"no edge has an attribute called {weight!r}")
    return build_graph(
        labels, np.array(sources), np.array(targets), np.array(weights), format, mirrored=graph.is_directed()
    )


def matrix_graph(matrix: Any, labels: Sequence[Hashable] | None = None, format: str = "matrix") -> Graph:
    """The graph of a symmetric adjacency matrix, or of one triangle alone."""
    if scipy.sparse.issparse(matrix):
        check_size(max(matrix.shape), 0)
    dtype = str(getattr(matrix, "dtype", "float64"))
    rounding = {"float32": 2.0**-23, "float64": 2.0**-52}.get(dtype, 0.0)
    square = scipy.sparse.csr_array(as_square(matrix, "the adjacency matrix"))
    labels = range(square.shape[0]) if labels is None else labels
    if loops := int(np.count_nonzero(square.diagonal())):
        warn(f"dropped {counted(loops, 'self-loop')}, which no cut can cross")
    upper, lower = scipy.sparse.triu(square, 1, format="csr"), scipy.sparse.triu(square.T, 1, format="csr")
    if upper.nnz and lower.nnz:
        excess = (abs(upper - lower) - _MIRROR_ROUNDINGS * rounding * abs(upper)).tocoo()
        if (bad := np.flatnonzero(excess.data > 0)).size:
            i, j = int(excess.row[bad[0]]), int(excess.col[bad[0]])
            raise InputError(
                f"the matrix is not symmetric: it has {square[i, j]:.17g} from {labels[i]!r} to "
                f"{labels[j]!r}, and {square[j, i]:.17g} back"
            )
    edges = (upper if upper.nnz else lower).tocoo()
    return build_graph(labels, edges.row, edges.col, edges.data, format)
