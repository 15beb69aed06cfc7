"""Sharpening a ray until each constraint's own terms cancel.

A small norm of A(D) shows nothing: with X₁₁ = 0 and X₂₂ = X₁₃, the entry X₂₃ is bounded, and yet rays
that raise it miss by as little as one likes. They all have a first row that is short but not zero.
"""

import numpy as np
from scipy.sparse.linalg import LinearOperator, lsqr

from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime.run import Run

#: A sharp ray misses each constraint by at most this part of the sum of its terms' sizes.
_MOST_MISSED = 1e-13
#: And it gains at least this part of the objective's.
_LEAST_GAIN = 1e-11
#: Rows shorter than each of these parts of the longest are tried as zero.
_SHORT = (0.0, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2)
_MOST_STEPS, _MOST_INNER_STEPS = 20, 300


def sharpened(matrices: QuadraticMap, ray: Array, units: Array, run: Run) -> Array | None:
    """R with A₀•RRᵀ = ‖A₀‖, near the given one. `units` are the natural lengths of its rows."""
    lengths = np.linalg.norm(ray, axis=1)
    kept = {
        (mask := sizes > short * sizes.max()).tobytes(): mask
        for short in _SHORT
        for sizes in (lengths / units, lengths)
    }
    for mask in kept.values():
        if (found := _polished(matrices, ray * mask[:, None], run)) is not None:
            return found
    return None


def _polished(matrices: QuadraticMap, ray: Array, run: Run) -> Array | None:
    """Gauss–Newton steps, for as long as they gain."""
    last = np.inf
    for _ in range(_MOST_STEPS):
        image, terms = matrices.image_once(ray), matrices.terms(ray)
        if not image[0] > _LEAST_GAIN * terms[0]:
            break
        weights = np.append(0.0, 1 / np.where(terms[1:] > 1e-290, terms[1:], np.inf))
        missed = float(np.abs(weights * image).max())
        if missed <= _MOST_MISSED:
            return ray * np.sqrt(matrices.norms[0] / image[0])
        if not missed < min(0.7 * last, 0.5) or run.expired():
            break
        ray, last = ray + _step(matrices, ray, weights, -weights * image), missed
    return None


def _step(matrices: QuadraticMap, ray: Array, weights: Array, wanted: Array) -> Array:
    """The least change, beside each row's own length, that moves the weighted image as wanted."""
    lengths = np.linalg.norm(ray, axis=1, keepdims=True)

    def forward(flat: Array) -> Array:
        size = float(np.abs(flat).max()) or 1.0
        change = lengths * flat.reshape(ray.shape) / size
        return size / 2 * weights * (matrices.image_once(ray + change) - matrices.image_once(ray - change))

    def backward(values: Array) -> Array:
        return (2 * lengths * (matrices.combine(weights * values) @ ray)).ravel()

    slope = LinearOperator((len(weights), ray.size), forward, backward, dtype=np.float64)
    flat = lsqr(slope, wanted, atol=1e-10, btol=1e-4, conlim=1e12, iter_lim=_MOST_INNER_STEPS)[0]
    return lengths * flat.reshape(ray.shape)
