"""The Newton equations at one iterate, in the form of Helmberg, Rendl, Vanderbei and Wolkowicz (1996)."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import lapack

from maxcut_ta.hulls.quadratic.newton.cones import Root
from maxcut_ta.hulls.quadratic.newton.layout import Layout
from maxcut_ta.hulls.quadratic.newton.schur import Blocks, Part
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime.run import Run

#: Dependent constraints, and rounding near the optimum, leave M singular. Its diagonal is then
#: raised by the first of these parts that lets it be factorised.
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-8, 1e-5)
#: A direction is refined so often, at least and at most, as the numbers kept for that allow.
_REFINEMENTS, _MOST_KEPT = (3, 30), 8_000_000


class Expired(Exception):
    """The run ended within a step."""


class Equations:
    def __init__(
        self,
        layout: Layout,
        parts: Sequence[tuple[int, Part]],
        x: Array,
        roots: tuple[Sequence[Root], Sequence[Root]],
        run: Run,
    ) -> None:
        """`roots` are those of X and of Z."""
        self._layout, self._x, self._run = layout, x, run
        self.z_inverse = layout.inverse(roots[1])
        matrix = np.zeros((layout.forward.shape[0],) * 2)
        for at, part in parts:
            cone = layout.cones[at]
            blocks = Blocks(cone.view(x), roots[0][at].lower, cone.view(self.z_inverse), roots[1][at].inverse)
            part.add(matrix, blocks, run)
            self._go_on()
        diagonal = np.where(matrix.diagonal() > 0, matrix.diagonal(), matrix.diagonal().max() or 1.0)
        for shift in _SHIFTS:
            np.fill_diagonal(matrix, diagonal * (1 + shift))
            self._upper, failed = lapack.dpotrf(matrix.T, clean=False)
            self._go_on()
            if not failed:
                return
        raise np.linalg.LinAlgError

    def solve(self, right: Array) -> Array:
        return lapack.dpotrs(self._upper, right)[0]

    def product(self, left: Array, right: Array) -> Array:
        self._go_on()
        return self._layout.product(left, right)

    def pull(self, change: Array) -> Array:
        """X·change·Z⁻¹, which is what a change of Z takes from X."""
        return self.product(self._x, self.product(change, self.z_inverse))

    def refine(self, dx: Array, dy: Array, wanted: Array, enough: float) -> tuple[Array, Array]:
        """Bring A(dX) to what is wanted, by conjugate residuals with M's factor as the preconditioner.

        Unlike conjugate gradients, that never loses ground where rounding has spoilt M's symmetry.
        """
        layout = self._layout
        missed = layout.forward @ dx - wanted
        earlier: list[tuple[Array, Array, Array]] = []  # changes of y and of X, with orthonormal images
        for _ in range(int(np.clip(_MOST_KEPT // layout.length, *_REFINEMENTS))):
            if np.linalg.norm(missed) <= enough:
                break
            direction = self.solve(missed)
            pulled = self.pull(layout.backward @ direction)
            move = direction, pulled, layout.forward @ pulled
            first = float(np.linalg.norm(move[2]))
            for old in earlier:
                overlap = move[2] @ old[2]
                for mine, theirs in zip(move, old, strict=True):
                    mine -= overlap * theirs
            if not (size := float(np.linalg.norm(move[2]))) > 1e-8 * first:
                break
            for mine in move:
                mine /= size
            earlier.append(move)
            length = move[2] @ missed
            dx, dy, missed = dx - length * pulled, dy + length * direction, missed - length * move[2]
        return dx, dy

    def _go_on(self) -> None:
        if self._run.expired():
            raise Expired
