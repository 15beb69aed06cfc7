"""Chosen entries of X = VVᵀ, without forming X."""

import numpy as np

from maxcut_ta.numerics.arrays import Array, unsigned
from maxcut_ta.numerics.jit import loose_kernel


@loose_kernel
def _row_products(rows: Array, firsts: Array, seconds: Array, out: Array) -> None:
    for at in range(len(out)):
        first, second, total = firsts[at], seconds[at], 0.0
        for column in range(rows.shape[1]):
            total += np.float64(rows[first, column]) * np.float64(rows[second, column])
        out[at] = total


def row_products(rows: Array, firsts: Array, seconds: Array) -> Array:
    """rows[firsts[k]] · rows[seconds[k]] for each k, in float64."""
    out = np.empty(len(firsts))
    _row_products(np.ascontiguousarray(rows), unsigned(firsts), unsigned(seconds), out)
    return out
