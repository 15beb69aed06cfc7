"""Positive definite blocks of one size, and the dense work on them."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.pivots.eigen import top_eigenpairs
from maxcut_ta.runtime.run import Run

#: Above this size Lanczos finds a step's length sooner than LAPACK does.
_MOST_EXACT = 120
_MOST_LANCZOS_STEPS = 60
_LANCZOS_ACCURACY = 0.02


@dataclass(frozen=True)
class Root:
    """Cholesky factors L, with LLᵀ the blocks."""

    lower: Array
    inverse: Array  #: L⁻¹


class Cone:
    """Several blocks, handled as one stack. They lie one after another in a flat vector."""

    def __init__(self, rows: Array, start: int) -> None:
        self.rows = rows  #: (count, size): the rows of X that each block holds
        self.count, self.size = rows.shape
        self.span = slice(start, start + self.count * self.size**2)

    def view(self, flat: Array) -> Array:
        return flat[self.span].reshape(self.count, self.size, self.size)

    def root(self, blocks: Array) -> Root:
        """Raises `LinAlgError` unless the blocks are positive definite."""
        lower = np.linalg.cholesky(blocks)
        return Root(lower, np.linalg.inv(lower))

    def product(self, left: Array, right: Array, out: Array) -> None:
        np.matmul(left, right, out=out)

    def shrinkage(self, root: Root, change: Array, run: Run) -> float:
        """The top eigenvalue of -L⁻¹·change·L⁻ᵀ. A step of its inverse reaches the cone's boundary."""
        return -float(np.linalg.eigvalsh(root.inverse @ change @ root.inverse.swapaxes(1, 2))[:, 0].min())


class Scalars(Cone):
    """Blocks of one row: a vector."""

    def root(self, blocks: Array) -> Root:
        if not blocks.min() > 0:
            raise np.linalg.LinAlgError
        lower = np.sqrt(blocks)
        return Root(lower, 1 / lower)

    def product(self, left: Array, right: Array, out: Array) -> None:
        np.multiply(left, right, out=out)

    def shrinkage(self, root: Root, change: Array, run: Run) -> float:
        return -float((change * root.inverse**2).min())


class OneBlock(Cone):
    """LAPACK is called directly. It reads the transposes, which are in its own order."""

    def root(self, blocks: Array) -> Root:
        upper, failed = lapack.dpotrf(blocks[0].T, clean=True)
        if failed:
            raise np.linalg.LinAlgError
        return Root(upper.T[None], lapack.dtrtri(upper)[0].T[None])

    def shrinkage(self, root: Root, change: Array, run: Run) -> float:
        """On a large block this is an estimate, so the step has to be tried."""
        if self.size <= _MOST_EXACT:
            return super().shrinkage(root, change, run)
        inverse, block = root.inverse[0], change[0]
        top = top_eigenpairs(
            lambda vector: -(inverse @ (block @ (vector @ inverse))),
            np.random.default_rng(0).standard_normal((self.size,)),
            run,
            most_steps=_MOST_LANCZOS_STEPS,
            accuracy=_LANCZOS_ACCURACY,
        )
        return float(top.values[0]) + _LANCZOS_ACCURACY / 2
