"""Multipliers whose bound holds at every radius: weights w with ΣwᵢAᵢ ⪯ 0.

Where the dual has no interior, as with a free variable written as a difference, no floats meet
that exactly. So each row is allowed a sliver of its own size. A norm of the whole matrix would
not do: one large entry would then excuse a row that is wholly wrong.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import issparse

from maxcut_ta.hulls.quadratic.maps import QuadraticMap, StoredMap
from maxcut_ta.linalg.arrays import EPSILON, TINIEST, Array
from maxcut_ta.linalg.definite import SPARE, BoundKind, proof_allowance
from maxcut_ta.linalg.spectrum import shown_below, to_dense
from maxcut_ta.runtime.run import Run

#: The sliver. It grows between these with the shift that a Cholesky proof needs.
_LEAST_SLIVER, _MOST_SLIVER = 1e-12, 1e-9
#: A repair decomposes each block in full, so it is not tried on wider ones.
_WIDEST_BLOCK = 3000
_MOST_STEPS = 300


@dataclass(frozen=True)
class DualPoint:
    weights: Array  #: the first is the objective's, and is as it was given
    excess: float  #: no eigenvalue of ΣwᵢAᵢ is above this; 0 unless the sliver was needed
    kind: BoundKind


def dual_point(
    matrices: QuadraticMap, weights: Array, units: Array, rng: np.random.Generator, run: Run
) -> DualPoint | None:
    """These weights, or a repair of them, shown to be dual feasible row by row.

    `units` are the natural lengths of the factor's rows.
    """
    sizes = matrices.row_sizes(weights, units)
    sliver = min(_LEAST_SLIVER + 2 * EPSILON * matrices.n**2, _MOST_SLIVER)

    def shown(tried: Array) -> DualPoint | None:
        matrix = matrices.combine(tried)
        rounding = _rounding(matrices, tried, units)
        for allowed in (np.zeros_like(sizes), sliver * sizes):
            if kind := shown_below(matrix, allowed - rounding, rng, run):
                return DualPoint(tried, float(allowed.max()), kind)
        return None

    if (found := shown(weights)) is not None:
        return found
    if max(group.shape[1] for group in matrices.blocks) > _WIDEST_BLOCK:
        return None
    return shown(_repaired(matrices, weights, sizes, sliver / 4, run))


def proof_margins(matrices: QuadraticMap, weights: Array, units: Array) -> Array:
    """For each row, about how far below 0 the sum has to stay for that to be shown with no sliver."""
    widths = np.zeros(matrices.n)
    for group in matrices.blocks:
        widths[group] = group.shape[1]
    diagonal, margins = np.abs(matrices.combine(weights).diagonal()), _rounding(matrices, weights, units)
    if (joined := widths > 1).any():
        margins[joined] += proof_allowance(diagonal[joined]) / SPARE
    return margins


def _rounding(matrices: QuadraticMap, weights: Array, units: Array) -> Array:
    """Forming the sum changes it by no more than this diagonal."""
    rounding = 4 * EPSILON * math.sqrt(len(weights) + 16) * matrices.row_sizes(weights, units)
    if isinstance(matrices, StoredMap):  # a term that underflows must not pass for zero
        rounding += TINIEST * len(weights) * matrices.n * matrices.touched(weights)
    return rounding


def _repaired(matrices: QuadraticMap, weights: Array, sizes: Array, enough: float, run: Run) -> Array:
    """L-BFGS on the squares of the positive eigenvalues, with every row brought to size 1."""
    from scipy.optimize import minimize

    scales = np.divide(1.0, np.sqrt(sizes), out=np.zeros_like(sizes), where=sizes > 0)
    first = float(np.linalg.norm(_positive_part(matrices, weights, scales)[0]))
    reach = matrices.scaled_norms(scales)
    steps = np.divide(first, reach, out=np.zeros_like(reach), where=reach > 0)
    steps[0] = 0.0
    best, least = weights, math.inf

    def violation(move: Array) -> tuple[float, Array]:
        nonlocal best, least
        tried = weights + steps * move
        values, factor = _positive_part(matrices, tried, scales)
        if values.max() < least:
            best, least = tried, float(values.max())
        return float(values @ values) / (2 * first**2), steps * matrices.image(factor) / first**2

    def after_step(intermediate_result: Any) -> None:
        if least <= enough or run.expired():
            raise StopIteration

    if first > 0:
        options = {"maxiter": _MOST_STEPS, "maxcor": 30, "ftol": 0.0, "gtol": 0.0}
        minimize(
            violation, np.zeros(len(steps)), jac=True, method="L-BFGS-B", callback=after_step, options=options
        )
    return best


def _positive_part(matrices: QuadraticMap, weights: Array, scales: Array) -> tuple[Array, Array]:
    """The eigenvalues of D(ΣwᵢAᵢ)D raised to 0, and a factor of D·(its positive part)·D."""
    matrix = matrices.combine(weights)
    matrix = matrix if issparse(matrix) else to_dense(matrix)
    spectra, factor = [], np.zeros((matrices.n, max(group.shape[1] for group in matrices.blocks)))
    for group in matrices.blocks:
        rows, columns = np.broadcast_arrays(group[:, :, None], group[:, None, :])
        entries = np.asarray(matrix[rows.ravel(), columns.ravel()]).reshape(rows.shape)
        values, vectors = np.linalg.eigh(entries * scales[rows] * scales[columns])
        values = np.maximum(values, 0.0)
        spectra.append(values.ravel())
        factor[group, : group.shape[1]] = (vectors * np.sqrt(values)[:, None, :])[:, :, ::-1]
    used = max(1, np.count_nonzero(factor.any(axis=0)))
    return np.concatenate(spectra), scales[:, None] * factor[:, :used]
