"""Algorithm 2's hull, with L-BFGS on a low-rank factor as its optional corrective step."""

import math

import numpy as np

from maxcut_ta.hulls.quadratic.maps import QuadraticMap
from maxcut_ta.hulls.quadratic.spectrum import Spectrum
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.linalg.descent import descend
from maxcut_ta.runtime.run import Run
from maxcut_ta.triangle.hull import Pivot
from maxcut_ta.triangle.loop import Outcome
from maxcut_ta.triangle.radius import BallHull, Witness

_FIRST_RANK = 24
#: L-BFGS steps between pivots.
_STEPS_AT_ONCE = 400
#: Steps that may be spent pushing a witness's eigenvalues below zero.
_MOST_PUSHES = 200


class QuadraticHull(Spectrum, BallHull):
    """Each coordinate is divided by ‖Aᵢ‖_F. The iterate is X = VVᵀ, of which each diagonal block
    has its own rows of V; what lies between blocks is never looked at."""

    def __init__(self, matrices: QuadraticMap, corrective: bool, rng: np.random.Generator, run: Run) -> None:
        super().__init__(matrices, rng, run)
        self.radius = 1.0
        self.tilt = 0.0  #: a multiple of the identity added to the first matrix
        self.close_enough = 0.0  #: the distance at which the corrective step may end
        self.flat_enough = 0.0  #: and the size of gradient at which it may
        self.steps = 0
        self._corrective = corrective
        self._proved = True
        widest = max(group.shape[1] for group in matrices.blocks)
        # Some solution has a rank below √(2m) in each block (Barvinok; Pataki).
        self._most_rank = min(widest, math.isqrt(2 * len(self.scales)) + 2) if corrective else widest
        start = rng.standard_normal((matrices.n, min(self._most_rank, _FIRST_RANK) if corrective else 1))
        self.factor = start / np.linalg.norm(start)
        self.point = self.image(self.factor)

    def image(self, factor: Array) -> Array:
        image = self.scales * self.matrices.image(factor)
        if self.tilt:
            image[0] += self.tilt * np.vdot(factor, factor)
        return image

    def residual(self, target: Array) -> Array:
        return target - self.point

    def pivot(self, direction: Array, enough: float) -> Pivot:
        lift, squared = self.tilt * direction[0], self.radius**2
        strict = enough / squared - lift
        value, vector = self.top_pair(direction, math.inf if self._corrective else strict)
        support = math.inf
        if max(value, -lift) < strict and (bound := self.bound(direction, max(value, -lift), strict)):
            support, self._proved = squared * (bound.ceiling + lift), bound.kind is BoundKind.PROVED
        x = self.radius * vector[:, None] * (value + lift > 0)  # the ball holds x = 0 too
        return Pivot(self.image(x), support, x)

    def move(self, pivot: Pivot, step: float) -> None:
        self.factor = np.hstack((math.sqrt(1 - step) * self.factor, math.sqrt(step) * pivot.source))
        self.point = self.point + step * (pivot.point - self.point)
        if self.factor.shape[1] > self._most_rank * (1 if self._corrective else 2):
            self.compress()

    def correct(self, target: Array) -> bool:
        if not self._corrective:
            return False
        origin = self.image(self.factor)
        start, distance = target - origin, math.inf

        def misfit(factor: Array) -> tuple[float, Array]:
            nonlocal distance
            moved = self.image(factor) - origin
            residual = start - moved
            distance = math.sqrt(residual @ residual)
            pull = self.matrices.combine(residual * self.scales) @ factor + self.tilt * residual[0] * factor
            # ‖residual‖²/2 less its starting value, without the cancellation of subtracting them.
            return float(moved @ (moved / 2 - start)), -2 * pull

        def done(gradient: Array) -> bool:
            return (
                distance <= self.close_enough
                or float(gradient @ gradient) <= self.flat_enough**2
                or self._run.expired()
            )

        self.factor, steps = descend(misfit, self.factor, self.radius, _STEPS_AT_ONCE, done)
        self.point = self.image(self.factor)
        self.steps += steps
        self._run.spend(steps)
        return steps == _STEPS_AT_ONCE

    def certify(self, outcome: Outcome, target: Array) -> Witness:
        reach = (
            self.radius * max(1.0, 0.99 * math.sqrt(outcome.residual @ target / outcome.support))
            if outcome.support
            else math.inf
        )
        inner = np.linalg.norm(self.factor) < 0.9 * self.radius or reach > 4 * self.radius
        return (self._for_all_radii(outcome.residual, target) if inner else None) or Witness(
            outcome.residual, reach, self._proved
        )

    def compress(self) -> None:
        """Turn each block's rows to their principal axes, and keep as many as can be needed."""
        factor = np.zeros((self.matrices.n, min(self._most_rank, self.factor.shape[1])))
        for group in self.matrices.blocks:
            axes, lengths, _ = np.linalg.svd(self.factor[group], full_matrices=False)
            kept = min(lengths.shape[1], factor.shape[1])
            factor[group, :kept] = (axes * lengths[:, None, :])[:, :, :kept]
        self.factor, self.point = factor, self.image(factor)

    def _for_all_radii(self, direction: Array, target: Array) -> Witness | None:
        """At the nearest point of the cone λmax is 0, which rounding cannot confirm. So push the
        top eigenvalue below 0, by the relaxation method for linear inequalities."""
        direction = np.where(np.abs(direction) > 1e-7 * np.abs(direction).max(), direction, 0.0)
        depth = 1e-4 * float(direction @ target) / (float(np.linalg.norm(target)) * self.matrices.n)
        for push in range(_MOST_PUSHES):
            value, vector = self.top_pair(direction)
            if not direction @ target > 1e-12 * (np.abs(direction) @ np.abs(target)) or self._run.expired():
                break
            if (value < -depth / 4 or push == 0) and (kind := self.below(direction, 0.0)):
                return Witness(direction, math.inf, kind is BoundKind.PROVED)
            image = self.image(vector[:, None])
            if image @ image < 1e-12:
                break
            direction = direction - 1.5 * (value + depth) * image / (image @ image)
        return None
