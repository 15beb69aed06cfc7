"""The weighted, undirected graph that every reader produces and every solver takes."""

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from maxcut_ta.errors import InputError
from maxcut_ta.linalg.arrays import Array, Sparse, common_unit, exact_sum, float_above, sum_upward
from maxcut_ta.runtime.views import first_few, html_fields

#: A graph of up to so many nodes is solved in NumPy alone.
MOST_SMALL = 64


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """Made by `read_graph`, `as_graph` or `generate`, which check and order the edges.

    Edge k joins the positions tails[k] < heads[k] in `labels`. Edges are sorted and distinct.
    """

    labels: Sequence[Hashable]  #: the nodes, in the order that every array follows
    tails: Array  #: each edge's first end
    heads: Array  #: and its second
    weights: Array  #: of the edges
    format: str = "python"  #: the format that it was read from
    #: The most by which rounding the user's numbers to `weights` has changed the weight of any cut.
    slack: float = 0.0

    def __repr__(self) -> str:
        return f"Graph(nodes={self.nodes}, edges={self.edges}, total_weight={self.total_weight})"

    def _repr_html_(self) -> str:
        return html_fields(
            self, ("nodes", "edges", "total_weight", "format"), ("labels", first_few(self.labels))
        )

    @property
    def nodes(self) -> int:
        """How many there are."""
        return len(self.labels)

    @property
    def edges(self) -> int:
        """How many there are."""
        return len(self.weights)

    @cached_property
    def total_weight(self) -> int | float:
        """The sum of the weights; exact if they are whole."""
        return exact_sum(self.weights)

    @cached_property
    def positive_weight(self) -> float:
        """The sum of the positive weights, rounded upward. No cut exceeds it."""
        return sum_upward(self.weights[self.weights > 0])

    @cached_property
    def weight_unit(self) -> float:
        """The largest number of which every weight, and so every cut, is a whole multiple."""
        return common_unit(self.weights)

    @cached_property
    def cut_unit(self) -> float:
        """Every cut is a multiple of this: twice the weights' unit if all degrees are even in that unit."""
        unit = self.weight_unit
        if not unit:
            return unit
        odd = np.fmod(self.weights, 2 * unit) != 0
        counts = np.bincount(self.tails[odd], minlength=self.nodes) + np.bincount(
            self.heads[odd], minlength=self.nodes
        )
        return unit if (counts & 1).any() else 2 * unit

    @cached_property
    def adjacency(self) -> Sparse:
        """W, as a symmetric SciPy CSR array without stored zeros."""
        return symmetric(self.nodes, self.tails, self.heads, self.weights)

    @property
    def is_small(self) -> bool:
        return self.nodes <= MOST_SMALL

    @cached_property
    def dense(self) -> Array:
        """W, as a NumPy array."""
        matrix = np.zeros((self.nodes, self.nodes))
        matrix[self.tails, self.heads] = matrix[self.heads, self.tails] = self.weights
        return matrix

    def loaded(self) -> "Graph":
        """The graph, with what a solve derives from it computed. That is part of loading."""
        _ = self.dense if self.is_small else self.adjacency, self.positive_weight, self.cut_unit
        return self

    def unweighted(self) -> "Graph":
        """The same graph with weights of 1."""
        return replace(self, weights=np.ones(self.edges), slack=0.0)

    def cut_weight(self, sides: ArrayLike) -> int | float:
        """The weight between the two sides; exact for whole weights.

        `sides` has an entry for each node, in the order of `labels`: booleans, 0 and 1, or -1 and 1.
        """
        marks = self._marks(sides)
        return exact_sum(self.weights[marks[self.tails] != marks[self.heads]])

    def _marks(self, sides: ArrayLike) -> Array:
        try:
            marks = np.asarray(sides)
        except ValueError:
            marks = np.asarray(None)
        if marks.shape != (self.nodes,):
            got = f"the shape {marks.shape}" if marks.ndim else f"a {type(sides).__name__}"
            raise InputError(f"sides must have one entry for each of {self.nodes:,} nodes; got {got}")
        if marks.dtype != bool:
            others = marks[marks != marks[0]]
            if marks.dtype.kind in "fc" and not (marks == np.rint(marks)).all():
                raise InputError("sides must be booleans, 0 and 1, or -1 and 1; round them first")
            if (others != others[:1]).any():
                raise InputError("sides must be booleans, 0 and 1, or -1 and 1; got more than two values")
        return marks

    def with_slack(self, bound: float) -> float:
        """A bound on the cuts of `weights`, raised to hold for the user's own numbers."""
        return sum_upward(np.array([float_above(Fraction(bound)), self.slack])) if self.slack else bound

    def fingerprint(self) -> str:
        """A hash of the node count and the nonzero edges, by position."""
        digest, kept = hashlib.sha256(self.nodes.to_bytes(8, "little")), self.weights != 0
        for values, kind in ((self.tails, "<i4"), (self.heads, "<i4"), (self.weights, "<f8")):
            digest.update(values[kept].astype(kind).tobytes())
        return f"sha256:{digest.hexdigest()}"


def symmetric(n: int, tails: Array, heads: Array, weights: Array) -> Sparse:
    """The symmetric matrix of sorted, distinct edges with tails < heads."""
    from scipy.sparse import csr_array

    indptr = np.zeros(n + 1, dtype=np.int32)
    np.cumsum(np.bincount(tails, minlength=n), out=indptr[1:])
    upper = csr_array((weights, heads, indptr), shape=(n, n))
    return upper + upper.T
