"""The top eigenvalue of a weighted sum of the matrices: estimates from below, and true bounds."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.linalg.arrays import EPSILON, Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.linalg.spectrum import shown_below, to_dense
from maxcut_ta.pivots.eigen import top_eigenpairs
from maxcut_ta.runtime.run import Run

#: Up to this size LAPACK finds the top eigenpair sooner than Lanczos does.
_DENSE_EIGEN = 250
_MOST_LANCZOS_STEPS = 600


@dataclass(frozen=True)
class EigenBound:
    ceiling: float
    kind: BoundKind


class Spectrum:
    """A direction c stands for Σcᵢ·Aᵢ/‖Aᵢ‖_F."""

    def __init__(self, matrices: QuadraticMap, rng: np.random.Generator, run: Run) -> None:
        self.matrices = matrices
        self.scales = 1 / np.where(matrices.norms > 0, matrices.norms, 1.0)
        self._rng = rng
        self._run = run

    def top_pair(self, direction: Array, enough: float = math.inf) -> tuple[float, Array]:
        """An estimate, from below, of the top eigenpair of the sum."""
        matrix, n = self.matrices.combine(direction * self.scales), self.matrices.n
        if n <= _DENSE_EIGEN:
            values, vectors = scipy.linalg.eigh(
                to_dense(matrix), subset_by_index=(n - 1, n - 1), check_finite=False, driver="evx"
            )
            if len(values):  # LAPACK can return none from a cluster of equal eigenvalues
                return float(values[0]), vectors[:, 0]
        accuracy = 1e-9 * float(np.linalg.norm(direction)) / math.sqrt(n)
        top = top_eigenpairs(
            lambda x: matrix @ x,
            self._rng.standard_normal(n),
            self._run,
            most_steps=_MOST_LANCZOS_STEPS,
            enough=enough,
            accuracy=accuracy,
        )
        return float(top.values[0]), top.vectors[:, 0]

    def bound(self, direction: Array, estimate: float, limit: float) -> EigenBound | None:
        """A true bound on that eigenvalue, between the estimate and the limit."""
        for ceiling in (estimate + 1e-6 * (limit - estimate), estimate + 0.5 * (limit - estimate)):
            if kind := self.below(direction, ceiling):
                return EigenBound(ceiling, kind)
        return None

    def below(self, direction: Array, ceiling: float) -> BoundKind | None:
        """Show that no eigenvalue exceeds the ceiling, allowing for the rounding of the sum."""
        rounding = 4 * EPSILON * math.sqrt(len(direction) + 16) * float(np.abs(direction).sum())
        ceilings = ceiling - rounding * self.matrices.touched(direction)
        return shown_below(self.matrices.combine(direction * self.scales), ceilings, self._rng, self._run)
