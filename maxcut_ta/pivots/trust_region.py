"""The trust-region subproblem: the largest zᵀAz + gᵀz over ‖z‖ ≤ r, for any symmetric A.

z is a global maximiser exactly when (νI - A)z = g/2 for some ν ≥ max(0, λmax), with ν = 0 or
‖z‖ = r (Moré and Sorensen, 1983). In the *hard case* ν = λmax, and the equation leaves z's part
along the top eigenvector free.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import eigh_tridiagonal

from maxcut_ta.linalg.arrays import EPSILON, Array
from maxcut_ta.linalg.lanczos import Lanczos, Operator, probably_below
from maxcut_ta.linalg.spectrum import to_dense
from maxcut_ta.pivots.eigen import top_eigenpairs
from maxcut_ta.runtime.run import Run

#: Up to this size a sparse matrix is decomposed in full.
_DENSE_SIZE = 500
_MOST_STEPS = 4000
#: The relative residuals that Lanczos aims for, and that count as converged.
_AIM = 1e-13
_CONVERGED = 1e-9


@dataclass(frozen=True, eq=False)
class TrustRegionResult:
    """The largest value of a quadratic over a ball."""

    value: float  #: at `point`
    multiplier: float  #: ν
    residual: float  #: ‖(νI - A)z - g/2‖
    converged: bool  #: False if Lanczos ran out of steps or time
    point: Array  #: the maximiser z

    def __repr__(self) -> str:
        return (
            f"TrustRegionResult(value={self.value:.12g}, multiplier={self.multiplier:.6g}, "
            f"converged={self.converged})"
        )


def maximise_quadratic(
    matrix: Any, linear: Array, radius: float, rng: np.random.Generator, run: Run
) -> TrustRegionResult:
    if isinstance(matrix, np.ndarray) or len(linear) <= _DENSE_SIZE:
        values, vectors = np.linalg.eigh(to_dense(matrix))
        coordinates, multiplier = _secular(values, vectors.T @ linear / 2, radius)
        point, is_global = vectors @ coordinates, True
    else:
        point, multiplier, is_global = _by_lanczos(
            lambda vector: matrix @ vector, linear / 2, radius, rng, run
        )
    norm = float(np.linalg.norm(point))
    if norm > radius or (multiplier > 0 and norm > 0):
        point *= radius / norm
    product = matrix @ point
    residual = float(np.linalg.norm(multiplier * point - product - linear / 2))
    size = float(np.linalg.norm(product) + np.linalg.norm(linear) + multiplier * radius)
    converged = is_global and (
        isinstance(matrix, np.ndarray) or len(linear) <= _DENSE_SIZE or residual <= _CONVERGED * size
    )
    return TrustRegionResult(float(point @ (product + linear)), multiplier, residual, converged, point)


def _secular(values: Array, halves: Array, radius: float) -> tuple[Array, float]:
    """The maximiser and ν for a diagonal matrix, where `halves` is g/2.

    The unknown is δ = ν - λmax, which keeps its digits however near the hard case comes.
    """
    top = int(values.argmax())
    gaps, live = values[top] - values, np.abs(halves) > 1e-100 * np.abs(halves).max()
    least = max(0.0, -values[top])
    delta = max(least, float((np.abs(halves) / radius - gaps)[live].max(initial=0.0)))
    point = np.zeros_like(halves)
    for _ in range(200):
        # 1/‖z(δ)‖ is concave and rising, so Newton's method climbs to the root from the left.
        point[live] = halves[live] / (gaps[live] + delta)
        norm = float(np.linalg.norm(point))
        if norm <= radius * (1 + 4 * EPSILON):
            break
        delta += (norm / radius - 1) / float(((point[live] / norm) ** 2 / (gaps[live] + delta)).sum())
    if delta == 0 and values[top] > 0:  # the hard case
        point[top] = math.sqrt(max(0.0, radius**2 - point @ point))
    return point, max(0.0, float(values[top] + delta))


def _by_lanczos(
    operator: Operator, half: Array, radius: float, rng: np.random.Generator, run: Run
) -> tuple[Array, float, bool]:
    """First in the Krylov space of g. If that ν is not clear of the spectrum, again with the top
    eigenvector split off, since g may hold none of it."""
    n = len(half)
    if half.any():
        point, _, multiplier = _in_krylov_space(operator, half, radius, None, run)
        if probably_below(operator, n, multiplier, 1e-9, _MOST_STEPS, rng, run):
            return point, multiplier, True
    start = rng.standard_normal(n)
    size = float(np.linalg.norm(operator(start)) / np.linalg.norm(start))
    top = top_eigenpairs(operator, start, run, most_steps=_MOST_STEPS, accuracy=max(_AIM * size, 1e-300))
    value, vector = float(top.values[0]), top.vectors[:, 0]

    def without_top(other: Array) -> Array:
        return other - (vector @ other) * vector

    rest, along, multiplier = _in_krylov_space(
        lambda other: without_top(operator(other)),
        without_top(half),
        radius,
        (value, float(vector @ half)),
        run,
    )
    settled = np.linalg.norm(operator(vector) - value * vector) <= max(
        _CONVERGED * size, (multiplier - value) / 100
    )
    return without_top(rest) + along * vector, multiplier, bool(settled)


def _in_krylov_space(
    operator: Operator, half: Array, radius: float, split_off: tuple[float, float] | None, run: Run
) -> tuple[Array, float, float]:
    """The maximiser's part in the Krylov space, its part along a split-off eigenvector, and ν.

    `split_off` is that eigenvector's value and its coefficient in g/2.
    """
    extra_values, extra_halves = ([], []) if split_off is None else ([split_off[0]], [split_off[1]])
    norm = float(np.linalg.norm(half))
    if norm <= 4 * EPSILON * abs(sum(extra_halves)):
        along, multiplier = _secular(np.array(extra_values), np.array(extra_halves), radius)
        return np.zeros_like(half), float(along[0]), multiplier
    lanczos, steps = Lanczos(operator, half), 16
    while True:
        lanczos.advance(steps, run)
        values, vectors = eigh_tridiagonal(np.array(lanczos.diagonal), np.array(lanczos.couplings[:-1]))
        solved, multiplier = _secular(
            np.append(values, extra_values), np.append(norm * vectors[0], extra_halves), radius
        )
        coordinates = vectors @ solved[: len(values)]
        residual = abs(lanczos.couplings[-1] * coordinates[-1])
        if residual <= _AIM * norm or lanczos.exhausted or steps >= _MOST_STEPS or run.expired():
            return (
                lanczos.expand(coordinates[:, None], run)[:, 0],
                float(solved[len(values) :].sum()),
                multiplier,
            )
        steps = min(steps + steps // 2, _MOST_STEPS)
