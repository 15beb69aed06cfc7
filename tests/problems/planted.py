"""SDPs whose answer is known by construction."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag


@dataclass(frozen=True)
class Planted:
    matrices: np.ndarray
    b: np.ndarray
    objective: np.ndarray
    status: str
    optimum: float | None = None


class Blocks:
    """Random matrices with the same few blocks, some of them of one row."""

    def __init__(self, rng):
        self.rng = rng
        self.sizes = [*rng.integers(2, 9, rng.integers(1, 4)), *[1] * rng.integers(0, 5)]
        self.n = sum(self.sizes)
        self.m = rng.integers(2, max(3, sum(size * (size + 1) // 2 for size in self.sizes) * 2 // 3))
        self.axes = block_diag(*(np.linalg.qr(rng.standard_normal((size, size)))[0] for size in self.sizes))

    def symmetric(self):
        halves = block_diag(*(self.rng.standard_normal((size, size)) for size in self.sizes))
        return halves + halves.T

    def constraints(self):
        return np.array([self.symmetric() for _ in range(self.m)])

    def on(self, chosen, decades=1):
        """A semidefinite matrix whose range is spanned by the chosen axes."""
        return (self.axes * chosen * 10 ** self.rng.uniform(-decades, 0, self.n)) @ self.axes.T

    def split(self):
        chosen = self.rng.random(self.n) < 0.4
        chosen[:2] = True, False
        return chosen


def image(matrices, x):
    return np.einsum("kij,ij->k", matrices, x)


def _with_optimum(blocks, matrices, x, z):
    objective = np.tensordot(blocks.rng.standard_normal(len(matrices)), matrices, 1) - z
    return Planted(matrices, image(matrices, x), objective, "optimal", np.vdot(objective, x))


def optimal(rng, decades=1):
    blocks = Blocks(rng)
    matrices, used = blocks.constraints(), blocks.split()
    matrices[0] = blocks.on(True)
    return _with_optimum(blocks, matrices, blocks.on(used, decades), blocks.on(~used, decades))


def ill_conditioned(rng):
    return optimal(rng, decades=5)


def no_interior(rng):
    """The constraints add up to S•X = 0, for a semidefinite S."""
    blocks = Blocks(rng)
    matrices, used = blocks.constraints(), blocks.split()
    matrices[1] = blocks.on(True)
    matrices[0] = blocks.on(np.arange(blocks.n) == 1) - matrices[1:].sum(axis=0)
    return _with_optimum(blocks, matrices, blocks.on(used), blocks.on(~used))


def dependent(rng):
    planted = optimal(rng)
    mixing = np.vstack((np.eye(len(planted.b)), rng.integers(-1, 2, (3, len(planted.b)))))
    return replace(planted, matrices=np.tensordot(mixing, planted.matrices, 1), b=mixing @ planted.b)


def infeasible(rng):
    """The constraints add up to S•X = -1, for a definite S."""
    blocks = Blocks(rng)
    matrices, b = blocks.constraints(), rng.standard_normal(blocks.m)
    matrices[0], b[0] = blocks.on(True, 3) - matrices[1:].sum(axis=0), -1 - b[1:].sum()
    return Planted(matrices, b, blocks.symmetric(), "infeasible")


def unbounded(rng):
    blocks = Blocks(rng)
    matrices, ray, objective = blocks.constraints(), blocks.on(True, 2), blocks.symmetric()
    ray /= np.linalg.norm(ray)
    matrices -= image(matrices, ray)[:, None, None] * ray
    objective += (1 - np.vdot(objective, ray)) * ray
    return Planted(matrices, image(matrices, blocks.on(True)), objective, "unbounded")


def badly_scaled(planted, rng):
    """The same problem in other units, by powers of two so that nothing is rounded."""
    rows = 2.0 ** rng.integers(-8, 9, len(planted.objective))
    units, weights = np.outer(rows, rows), 2.0 ** rng.integers(-20, 21, len(planted.b))
    matrices = planted.matrices * units * weights[:, None, None]
    return replace(planted, matrices=matrices, b=planted.b * weights, objective=planted.objective * units)


KINDS = (optimal, ill_conditioned, no_interior, dependent, infeasible, unbounded)
