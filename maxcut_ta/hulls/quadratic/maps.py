"""The linear map X ↦ (A₁•X, …, Aₘ•X) and its adjoint, for dense, sparse and matrix-free Aᵢ."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, triu
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator

from maxcut_ta.linalg.arrays import Array

#: A pattern this full is quicker to handle as a dense matrix.
_DENSE_FILL = 0.05
#: So is any matrix this small, which also spares loading the compiled kernel.
_DENSE_SIZE = 100
_NORM_PROBES = 16
#: So many entries of the factor are gathered at a time.
_GATHERED = 50_000


class QuadraticMap(ABC):
    n: int
    norms: Array  #: ‖Aᵢ‖_F

    @abstractmethod
    def image(self, factor: Array) -> Array:
        """A(VVᵀ), for V of shape (n, k)."""

    def image_once(self, factor: Array) -> Array:
        """The same, where it is not worth loading a compiled kernel for."""
        return self.image(factor)

    @abstractmethod
    def combine(self, weights: Array) -> Any:
        """Σ weightᵢ·Aᵢ, as an array, a sparse array or a LinearOperator."""

    @abstractmethod
    def without_first(self) -> "QuadraticMap": ...

    def touched(self, weights: Array) -> Array:
        """For each row, whether a matrix with a nonzero weight may have an entry in it."""
        return np.full(self.n, weights.any())

    def terms(self, factor: Array) -> Array:
        """For each matrix, about what Aᵢ•VVᵀ would be if nothing in it cancelled."""
        return self.norms * np.vdot(factor, factor)

    def row_sizes(self, weights: Array, units: Array) -> Array:
        """For each row j, about Σᵢ|weightᵢ|·Σₖ|Aᵢⱼₖ|·uₖ/uⱼ.

        Changing every term by the fraction δ changes the sum by no more than δ·diag(sizes).
        """
        return np.full(self.n, np.abs(weights) @ self.norms)

    def scaled_norms(self, scales: Array) -> Array:
        """About ‖DAᵢD‖_F, for D = diag(scales)."""
        return self.norms * scales.max() ** 2

    @cached_property
    def blocks(self) -> list[Array]:
        """The diagonal blocks that all Aᵢ share. Those of one size are the rows of one array."""
        return [np.arange(self.n)[None, :]]


class StoredMap(QuadraticMap):
    """Entry e of the matrices' joint pattern is at (rows[e], columns[e]), with row ≤ column."""

    def __init__(self, n: int, rows: Array, columns: Array, coefficients: Any) -> None:
        self.n, self.rows, self.columns = n, rows, columns
        self.coefficients = coefficients  #: sparse, (m, entries)
        self._multiplicity = np.where(rows == columns, 1.0, 2.0)
        self.norms = np.sqrt(coefficients.power(2) @ self._multiplicity)
        full = coefficients.nnz > 0.3 * coefficients.shape[0] * coefficients.shape[1]
        self._forward = coefficients.toarray() if full else coefficients
        self._backward = self._forward.T if full else csr_array(coefficients.T)
        self._dense = n <= _DENSE_SIZE or len(rows) > _DENSE_FILL * n * n
        # Which entry stands at each stored place of the symmetric matrix, counted from 1.
        upper = csr_array((np.arange(1.0, len(rows) + 1), (rows, columns)), shape=(n, n))
        self._places = csr_array(upper + triu(upper, 1).T)
        self._entry_at = (self._places.toarray() if self._dense else self._places.data).astype(np.intp)

    @classmethod
    def from_entries(
        cls, m: int, n: int, matrix: Array, rows: Array, columns: Array, values: Array
    ) -> "StoredMap":
        """From the entries of the upper triangles; `matrix` says whose each is."""
        kept = values != 0
        places, entry = np.unique(rows[kept].astype(np.int64) * n + columns[kept], return_inverse=True)
        return cls(
            n,
            places // n,
            places % n,
            csr_array((values[kept], (matrix[kept], entry)), shape=(m, len(places))),
        )

    @classmethod
    def from_matrices(cls, matrices: Sequence[Any]) -> "StoredMap":
        uppers = [triu(coo_array(matrix)) for matrix in matrices]
        owners = np.repeat(np.arange(len(uppers)), [upper.nnz for upper in uppers])
        rows, columns, values = (
            np.concatenate([getattr(upper, part) for upper in uppers]) for part in ("row", "col", "data")
        )
        return cls.from_entries(len(uppers), matrices[0].shape[0], owners, rows, columns, values)

    def image(self, factor: Array) -> Array:
        if self._dense:
            entries = (factor @ factor.T)[self.rows, self.columns]
        else:
            from maxcut_ta.linalg.products import row_products

            entries = row_products(factor, self.rows, self.columns)
        return self._forward @ (entries * self._multiplicity)

    def image_once(self, factor: Array) -> Array:
        if self._dense:
            return self.image(factor)
        entries, step = np.empty(len(self.rows)), 1 + _GATHERED // factor.shape[1]
        for piece in (slice(at, at + step) for at in range(0, len(entries), step)):
            entries[piece] = np.einsum("ij,ij->i", factor[self.rows[piece]], factor[self.columns[piece]])
        return self._forward @ (entries * self._multiplicity)

    def combine(self, weights: Array) -> Any:
        data = np.concatenate(([0.0], self._backward @ weights))[self._entry_at]
        return (
            data
            if self._dense
            else csr_array((data, self._places.indices, self._places.indptr), shape=self._places.shape)
        )

    def without_first(self) -> "StoredMap":
        rest = self.coefficients[1:]
        used = np.unique(rest.indices)
        return StoredMap(self.n, self.rows[used], self.columns[used], csr_array(rest[:, used]))

    def touched(self, weights: Array) -> Array:
        entries = self.coefficients[np.flatnonzero(weights)].indices
        return np.isin(np.arange(self.n), (self.rows[entries], self.columns[entries]))

    @cached_property
    def _magnitudes(self) -> Any:
        return abs(self.coefficients)

    def terms(self, factor: Array) -> Array:
        lengths = np.linalg.norm(factor, axis=1)
        return self._magnitudes @ (lengths[self.rows] * lengths[self.columns] * self._multiplicity)

    def row_sizes(self, weights: Array, units: Array) -> Array:
        entries = (np.abs(weights) @ self._magnitudes) * self._multiplicity / 2
        ratios = units[self.columns] / units[self.rows]
        return np.bincount(self.rows, entries * ratios, self.n) + np.bincount(
            self.columns, entries / ratios, self.n
        )

    def scaled_norms(self, scales: Array) -> Array:
        entries = self.coefficients.multiply(scales[self.rows] * scales[self.columns])
        return np.sqrt(entries.power(2) @ self._multiplicity)

    def rescaled(self, units: Array) -> "StoredMap | None":
        """The same map of Y, where X = UYU for powers of two; None if an entry would leave the range."""
        scaled = self.coefficients.copy()
        scaled.data = scaled.data * (units[self.rows] * units[self.columns])[scaled.indices]
        sizes = np.abs(scaled.data[self.coefficients.data != 0])
        if not ((sizes > 1e-120) & (sizes < 1e120)).all():
            return None
        return StoredMap(self.n, self.rows, self.columns, scaled)

    @cached_property
    def blocks(self) -> list[Array]:
        _, block = connected_components(self._places, directed=False)
        order = np.argsort(block, kind="stable")
        sizes = np.bincount(block)[block[order]]
        return [order[sizes == size].reshape(-1, size) for size in np.unique(sizes)]


class OperatorMap(QuadraticMap):
    """Matrices known only by their products. Their norms are estimated from random ones."""

    def __init__(self, operators: Sequence[Any]) -> None:
        self.n = operators[0].shape[0]
        self._operators = operators
        self._probes = np.random.default_rng(0).choice([-1.0, 1.0], (self.n, _NORM_PROBES))
        self.norms = self.scaled_norms(np.ones(self.n))

    def row_sizes(self, weights: Array, units: Array) -> Array:
        sizes = np.zeros(self.n)
        for weight, operator in zip(weights, self._operators, strict=True):
            sizes += abs(weight) * np.abs(operator @ self._probes).max(axis=1)
        return sizes

    def scaled_norms(self, scales: Array) -> Array:
        probes = scales[:, None] * self._probes
        norms = [np.linalg.norm(scales[:, None] * (operator @ probes)) for operator in self._operators]
        return np.array(norms) / np.sqrt(_NORM_PROBES)

    def image(self, factor: Array) -> Array:
        return np.array([np.vdot(factor, operator @ factor) for operator in self._operators])

    def combine(self, weights: Array) -> Any:
        def product(vectors: Array) -> Array:
            return sum(
                (
                    weight * (operator @ vectors)
                    for weight, operator in zip(weights, self._operators, strict=True)
                ),
                np.zeros(vectors.shape),
            )

        return LinearOperator((self.n, self.n), matvec=product, matmat=product, dtype=np.float64)

    def without_first(self) -> "OperatorMap":
        return OperatorMap(self._operators[1:])
