"""Block diagonal matrices as flat vectors, and the constraints as a sparse matrix on those."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from maxcut_ta.hulls.quadratic.maps import StoredMap
from maxcut_ta.hulls.quadratic.newton.cones import Cone, OneBlock, Root, Scalars
from maxcut_ta.linalg.arrays import Array

#: Blocks larger than this are not stacked, since each is enough work for a call of its own.
_MOST_STACKED = 64


class Layout:
    """Each matrix is divided by its norm. A row that no matrix touches is left out, and stays zero."""

    def __init__(self, matrices: StoredMap, *, objective: bool) -> None:
        """Without an `objective` as the first matrix, the aim is the least trace."""
        self.n = matrices.n
        self.cones = _cones(matrices)
        self.order = sum(cone.rows.size for cone in self.cones)
        self.length = self.cones[-1].span.stop
        row_start, column = np.zeros(self.n, dtype=np.int64), np.zeros(self.n, dtype=np.int64)
        for cone in self.cones:
            row_start[cone.rows.ravel()] = np.arange(cone.span.start, cone.span.stop, cone.size)
            column[cone.rows] = np.arange(cone.size)
        self.rows = np.concatenate([cone.rows.ravel() for cone in self.cones])
        self.diagonal = (row_start + column)[self.rows]  #: where the diagonal entry of each of `rows` is

        stored = matrices.coefficients.tocoo()
        i, j = matrices.rows[stored.col], matrices.columns[stored.col]
        values = stored.data / np.where(matrices.norms > 0, matrices.norms, 1.0)[stored.row]
        off = i != j
        places = np.append(row_start[i] + column[j], (row_start[j] + column[i])[off])
        whole = csr_array(
            (np.append(values, values[off]), (np.append(stored.row, stored.row[off]), places)),
            shape=(len(matrices.norms), self.length),
        )
        self.forward = whole[1:] if objective else whole  #: X ↦ A(X)
        self.forward.sort_indices()
        self.backward = self.forward.T  #: y ↦ ΣyᵢAᵢ
        self._objective = whole[:1] if objective else None

    def objective(self) -> Array:
        if self._objective is None:
            return self.from_diagonal(-(self.order**-0.5))
        return self._objective.toarray()[0]

    def from_diagonal(self, entries: Array | float) -> Array:
        flat = np.zeros(self.length)
        flat[self.diagonal] = entries
        return flat

    def roots(self, flat: Array) -> list[Root]:
        return [cone.root(cone.view(flat)) for cone in self.cones]

    def inverse(self, roots: Sequence[Root]) -> Array:
        flat = np.empty(self.length)
        for cone, root in zip(self.cones, roots, strict=True):
            cone.product(root.inverse.swapaxes(1, 2), root.inverse, cone.view(flat))
        return flat

    def product(self, left: Array, right: Array) -> Array:
        flat = np.empty(self.length)
        for cone in self.cones:
            cone.product(cone.view(left), cone.view(right), cone.view(flat))
        return flat

    def symmetric(self, flat: Array) -> Array:
        both = np.empty(self.length)
        for cone in self.cones:
            blocks = cone.view(flat)
            np.add(blocks, blocks.swapaxes(1, 2), out=cone.view(both))
        both *= 0.5
        return both

    def factor(self, roots: Sequence[Root]) -> Array:
        """V, in which each block has its own rows."""
        factor = np.zeros((self.n, max(cone.size for cone in self.cones)))
        for cone, root in zip(self.cones, roots, strict=True):
            factor[cone.rows, : cone.size] = root.lower
        return factor


def _cones(matrices: StoredMap) -> list[Cone]:
    touched = matrices.touched(np.ones(len(matrices.norms)))
    cones: list[Cone] = []
    for group in matrices.blocks:
        used, size = group[touched[group[:, 0]]], group.shape[1]
        if not len(used):
            continue
        alone = size > _MOST_STACKED or len(used) == 1
        kind = Scalars if size == 1 else OneBlock if alone else Cone
        for rows in used[:, None] if kind is OneBlock else [used]:
            cones.append(kind(rows, cones[-1].span.stop if cones else 0))
    return cones
