"""Which way each block's share of the Newton equations is formed, and what a step will cost."""

from collections.abc import Callable
from functools import partial

import numpy as np

from maxcut_ta.hulls.quadratic.maps import QuadraticMap, StoredMap
from maxcut_ta.hulls.quadratic.newton.cones import Cone
from maxcut_ta.hulls.quadratic.newton.layout import Layout
from maxcut_ta.hulls.quadratic.newton.schur import DensePart, DiagonalPart, Entries, Part, SparsePart
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime import costs

#: The constraints of one block are not written out in more numbers than this.
_MOST_WRITTEN = 2e7
#: A step holds about so many block diagonal matrices, and so many copies of M.
_MATRICES_HELD, _EQUATIONS_HELD = 24, 3


class Plan:
    """It allocates nothing that grows faster than the problem's entries, until `parts` is called."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.m = layout, layout.forward.shape[0]
        shapes = [(cone.count, cone.size) for cone in layout.cones]
        widest = max(size for _, size in shapes)
        self.seconds = costs.newton_step_seconds(self.m, shapes)  #: of one step
        self.bytes = 8.0 * (
            _MATRICES_HELD * layout.length + _EQUATIONS_HELD * (self.m**2 + layout.n * widest)
        )
        self.bytes += 100 * layout.forward.nnz
        self._makers: list[tuple[int, Callable[[], Part]]] = []
        stored = layout.forward.tocoo()
        owner = np.searchsorted([cone.span.stop for cone in layout.cones], stored.col, side="right")
        for at, chosen in _groups(owner):
            cone = layout.cones[at]
            block, place = np.divmod(stored.col[chosen].astype(np.int64) - cone.span.start, cone.size**2)
            entries = Entries(
                stored.row[chosen].astype(np.int64), block, *np.divmod(place, cone.size), stored.data[chosen]
            )
            makers = self._diagonal(cone, entries) if cone.size == 1 else self._blocks(cone, entries)
            self._makers += [(at, maker) for maker in makers]

    def parts(self) -> list[tuple[int, Part]]:
        """Each with the index of its cone."""
        return [(at, maker()) for at, maker in self._makers]

    def _diagonal(self, cone: Cone, entries: Entries) -> list[Callable[[], Part]]:
        pairs = float((np.bincount(entries.block).astype(float) ** 2).sum())
        self.seconds += costs.diagonal_share_seconds(pairs, self.m, cone.count)
        self.bytes += 32 * min(pairs, self.m**2) + 16 * min(20 * len(entries.value), self.m * cone.count)
        return [partial(DiagonalPart, entries, cone.count)]

    def _blocks(self, cone: Cone, entries: Entries) -> list[Callable[[], Part]]:
        """A pair is a constraint and a block that it touches."""
        size, key = cone.size, entries.constraint * cone.count + entries.block
        opens = np.diff(key, prepend=-1) != 0
        pair, block, constraint = np.cumsum(opens) - 1, entries.block[opens], entries.constraint[opens]
        filled = np.bincount(pair).astype(float)
        terms = np.bincount(pair, np.diff(key * size + entries.row, prepend=-1) != 0)
        touching, all_filled, all_terms = (
            np.bincount(block, weights, cone.count) for weights in (np.ones(len(block)), filled, terms)
        )
        thin, thick = costs.sparse_share_seconds(size, filled, terms, all_filled[block], all_terms[block])
        sparse = costs.SPARSE_SHARE_SECONDS + np.bincount(block, np.minimum(thin, thick), cone.count)
        dense, written = costs.dense_share_seconds(size, touching), touching * size**2
        is_dense = (dense <= sparse) & (written <= _MOST_WRITTEN)
        self.seconds += float(np.where(is_dense, dense, sparse).sum())
        held = np.where(is_dense, 48 * written + 64 * touching**2, all_terms * (8 * size + all_filled / 8))
        self.bytes += float(held.sum())

        # Dense blocks go together if they have about as many constraints. Each sparse one is alone.
        party = np.where(is_dense, -1 - np.ceil(2 * np.log2(touching + 1)), np.arange(cone.count)).astype(int)
        return [
            partial(DensePart, entries.take(chosen), size, self.m)
            if at < 0
            else partial(SparsePart, entries.take(chosen), size, constraint[(block == at) & (thick < thin)])
            for at, chosen in _groups(party[entries.block])
        ]


def plan_of(matrices: QuadraticMap, *, objective: bool) -> Plan:
    """`objective` says whether the first matrix is one."""
    assert isinstance(matrices, StoredMap)
    return Plan(Layout(matrices, objective=objective))


def _groups(labels: Array) -> list[tuple[int, Array]]:
    """Each label with its places, in their order."""
    order = np.argsort(labels, kind="stable")
    pieces = np.split(order, 1 + np.flatnonzero(np.diff(labels[order])))
    return [(int(labels[piece[0]]), piece) for piece in pieces if len(piece)]
