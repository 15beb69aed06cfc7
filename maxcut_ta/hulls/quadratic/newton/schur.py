"""The matrix of the Newton equations, Mᵢⱼ = Aᵢ•(X·Aⱼ·Z⁻¹), summed over the blocks.

Each part adds the share of some blocks to the lower triangle of M. What it leaves above is not read.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime.run import Run

#: A sparse matrix this full is quicker as a dense one, and so is one with this few places.
_DENSE_FILL, _DENSE_PLACES = 0.05, 2000
#: Terms are taken so many at a time, which keeps their products in the cache.
_TERMS_AT_ONCE = 128


@dataclass(frozen=True)
class Entries:
    """The constraints' entries in the blocks of one cone, in the order of these fields."""

    constraint: Array
    block: Array
    row: Array
    column: Array
    value: Array

    def take(self, chosen: Any) -> "Entries":
        return Entries(*(field[chosen] for field in vars(self).values()))


@dataclass(frozen=True)
class Blocks:
    """The iterate in one cone, as stacks."""

    x: Array
    x_root: Array
    z_inverse: Array
    z_root_inverse: Array


class Part(ABC):
    @abstractmethod
    def add(self, matrix: Array, blocks: Blocks, run: Run) -> None:
        """It may leave the sum unfinished once the run has expired."""


class DiagonalPart(Part):
    """Blocks of one row give A·diag(x/z)·Aᵀ."""

    def __init__(self, entries: Entries, count: int) -> None:
        self._constraints, local = np.unique(entries.constraint, return_inverse=True)
        self._matrix = _quickest(
            csr_array((entries.value, (local, entries.block)), shape=(len(self._constraints), count))
        )

    def add(self, matrix: Array, blocks: Blocks, run: Run) -> None:
        scaled = self._matrix * (blocks.x_root * blocks.z_root_inverse).ravel()
        if isinstance(scaled, np.ndarray):
            matrix[_square(self._constraints, self._constraints)] += scaled @ scaled.T
        else:
            share = (scaled @ scaled.T).tocoo()
            matrix[self._constraints[share.row], self._constraints[share.col]] += share.data


class DensePart(Part):
    """With X = LLᵀ and Z = RRᵀ, a block's share is the Gram matrix of its LᵀAᵢR⁻ᵀ.

    Only the constraints that touch a block are written out for it, so the blocks should have about as many.
    """

    def __init__(self, entries: Entries, size: int, m: int) -> None:
        pairs, pair = np.unique(entries.block * m + entries.constraint, return_inverse=True)
        self._blocks, first, owner = np.unique(pairs // m, return_index=True, return_inverse=True)
        slot = np.arange(len(pairs)) - first[owner]
        self._constraints = np.zeros((len(first), slot.max() + 1), dtype=np.intp)
        self._constraints[owner, slot] = pairs % m
        self._matrices = np.zeros((*self._constraints.shape, size, size))
        self._matrices[owner[pair], slot[pair], entries.row, entries.column] = entries.value

    def add(self, matrix: Array, blocks: Blocks, run: Run) -> None:
        count, slots, size, _ = self._matrices.shape
        halves = self._matrices.reshape(count, -1, size) @ blocks.z_root_inverse[self._blocks].swapaxes(1, 2)
        turned = blocks.x_root[self._blocks, None].swapaxes(2, 3) @ halves.reshape(self._matrices.shape)
        if run.expired():
            return
        vectors = turned.reshape(count, slots, -1)
        shares, at = vectors @ vectors.swapaxes(1, 2), self._constraints
        if count == 1:
            matrix[_square(at[0], at[0])] += shares[0]
        else:
            np.add.at(matrix.ravel(), (at[:, :, None] * len(matrix) + at[:, None, :]).ravel(), shares.ravel())


class SparsePart(Part):
    """One block, in which each Aᵢ is a sum of terms eᵣwᵀ, one for each row r that it uses.

    Two terms add (wᵀXw')·Z⁻¹[r, r'] to M. That suits the thin constraints, which have few terms.
    For a thick one, X·Aⱼ·Z⁻¹ is formed in full and gives all of its column.
    """

    def __init__(self, entries: Entries, size: int, thick: Array) -> None:
        self._block = int(entries.block[0])
        self._constraints, local = np.unique(entries.constraint, return_inverse=True)
        self._forward = csr_array((entries.value, (local, entries.row * size + entries.column)))
        self._forward.resize(len(self._constraints), size * size)
        terms, term = np.unique(local * size + entries.row, return_inverse=True)
        owners, rows = np.divmod(terms, size)
        vectors = csr_array((entries.value, (term, entries.column)), shape=(len(terms), size))
        self._is_thick = np.isin(self._constraints, thick)
        ends = np.searchsorted(owners, np.arange(len(self._constraints) + 1))
        self._thick = [
            (int(at), rows[ends[at] : ends[at + 1]], _quickest(vectors[ends[at] : ends[at + 1]]))
            for at in np.flatnonzero(self._is_thick)
        ]

        thin = np.flatnonzero(~self._is_thick[owners])
        self._thin, self._rows, self._vectors = self._constraints[~self._is_thick], rows[thin], vectors[thin]
        ends = np.append(0, np.cumsum(np.diff(ends)[~self._is_thick]))
        sums = csr_array((np.ones(len(thin)), np.arange(len(thin)), ends), shape=(len(self._thin), len(thin)))
        cuts = np.unique(
            np.append(np.searchsorted(ends, np.arange(0, len(thin), _TERMS_AT_ONCE)), len(ends) - 1)
        )
        self._bands = [
            (
                slice(ends[first], ends[last]),
                self._vectors[: ends[last]],
                sums[:last, : ends[last]],
                sums[first:last, ends[first] : ends[last]],
                _square(self._thin[first:last], self._thin[:last]),
            )
            for first, last in pairwise(cuts)
        ]

    def add(self, matrix: Array, blocks: Blocks, run: Run) -> None:
        x, z_inverse = blocks.x[self._block], blocks.z_inverse[self._block]
        pulled = self._vectors @ x
        for band, vectors, sums, band_sums, places in self._bands:
            if run.expired():
                return
            pairs = vectors @ pulled[band].T
            pairs *= np.ascontiguousarray(z_inverse[self._rows[band]].T)[self._rows[: band.stop]]
            matrix[places] += band_sums @ (sums @ pairs).T
        for at, rows, vectors in self._thick:
            if run.expired():
                return
            column = self._forward @ (x[rows].T @ (vectors @ z_inverse)).ravel()
            matrix[self._constraints[at], self._constraints[: at + 1]] += column[: at + 1]
            below = at + np.flatnonzero(~self._is_thick[at:])
            matrix[self._constraints[below], self._constraints[at]] += column[below]


def _quickest(matrix: Any) -> Any:
    places = matrix.shape[0] * matrix.shape[1]
    return matrix.toarray() if places <= _DENSE_PLACES or matrix.nnz > _DENSE_FILL * places else matrix


def _square(rows: Array, columns: Array) -> tuple[Any, Any]:
    """The index of a submatrix, by slices where the rising indices have no gaps."""
    across, down = (
        slice(at[0], at[-1] + 1) if at[-1] - at[0] == len(at) - 1 else at for at in (rows, columns)
    )
    return (rows[:, None], columns) if across is rows and down is columns else (across, down)
