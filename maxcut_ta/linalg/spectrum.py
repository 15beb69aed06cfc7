"""Upper bounds on λmax of a symmetric matrix that is dense, sparse or known by its products."""

from typing import Any

import numpy as np
import scipy.sparse

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import FAILURE_PROBABILITY, BoundKind, dense_proof, sparse_proof
from maxcut_ta.linalg.lanczos import probably_below
from maxcut_ta.runtime.machine import fits_in_memory
from maxcut_ta.runtime.run import Run

#: Up to these sizes a sparse matrix, and a matrix-free one, is simply written out.
_SMALL_SPARSE = 600
_SMALL_OPERATOR = 2000
_MOST_FLOPS = 1e11
#: A search asks for many bounds, fewer than this, and they share the failure probability.
_MOST_BOUNDS = 1e6
_MOST_LANCZOS_STEPS = 20_000


def to_dense(matrix: Any) -> Array:
    if isinstance(matrix, np.ndarray):
        return matrix
    return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix @ np.eye(matrix.shape[0])


def shown_below(matrix: Any, ceilings: Array, rng: np.random.Generator, run: Run) -> BoundKind | None:
    """How matrix ⪯ diag(ceilings) could be shown, or None if it could not."""
    n, sparse = len(ceilings), scipy.sparse.issparse(matrix)
    if isinstance(matrix, np.ndarray) or n <= (_SMALL_SPARSE if sparse else _SMALL_OPERATOR):
        return BoundKind.PROVED if _is_semidefinite(np.diag(ceilings) - to_dense(matrix)) else None
    if sparse:
        from maxcut_ta.linalg.fronts import plan_fronts  # loads numba

        rest = scipy.sparse.csr_array(scipy.sparse.diags_array(matrix.diagonal()) - matrix)
        rest.eliminate_zeros()
        fronts = plan_fronts(rest, _MOST_FLOPS, run)
        if fronts is not None and fits_in_memory(1.5 * fronts.memory):
            return BoundKind.PROVED if sparse_proof(rest, fronts, ceilings - matrix.diagonal(), run) else None
    failure = FAILURE_PROBABILITY / _MOST_BOUNDS
    holds = probably_below(
        lambda vector: matrix @ vector - ceilings * vector, n, 0.0, failure, _MOST_LANCZOS_STEPS, rng, run
    )
    return BoundKind.PROBABILISTIC if holds else None


def _is_semidefinite(matrix: Array) -> bool:
    """Rows with nothing off the diagonal stay out of the factorisation, whose shift grows with its size."""
    diagonal = matrix.diagonal()
    joined = np.count_nonzero(matrix, axis=1) > (diagonal != 0)
    if not ((diagonal >= 0) & np.isfinite(diagonal)).all():
        return False
    return not joined.any() or dense_proof(matrix if joined.all() else matrix[np.ix_(joined, joined)])
