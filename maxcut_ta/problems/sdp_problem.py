"""A semidefinite program, and its answer."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator

from maxcut_ta.errors import InputError
from maxcut_ta.hulls.quadratic.maps import OperatorMap, QuadraticMap, StoredMap
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.linalg.matrices import as_symmetric, as_vector
from maxcut_ta.problems.answers import Answer, Status
from maxcut_ta.problems.arguments import as_list, check_operator

_FAINTEST, _FURTHEST = 1e-150, 1e121


@dataclass(frozen=True, eq=False, repr=False)
class SdpProblem:
    """Maximise A₀•X subject to Aᵢ•X = bᵢ and X ⪰ 0."""

    matrices: QuadraticMap  #: A₀ first
    b: Array  #: the right-hand sides
    block_sizes: tuple[int, ...]  #: as in SDPA: a negative size is a diagonal block

    def __repr__(self) -> str:
        return (
            f"SdpProblem(size={self.matrices.n}, constraints={len(self.b)}, blocks={len(self.block_sizes)})"
        )

    @property
    def small_objective(self) -> float:
        """Below this value the gap is measured absolutely."""
        norms = self.matrices.norms
        return min(1.0, 1e-2 * first_radius(norms[1:], self.b) ** 2 * float(norms[0] or 1.0))

    def check_sizes(self) -> None:
        """A matrix whose norm underflows would pass for zero."""
        if isinstance(self.matrices, StoredMap):
            faint = (self.matrices.norms < _FAINTEST) & (np.diff(self.matrices.coefficients.indptr) > 0)
            if faint.any():
                name = f"constraint {faint.argmax()}" if faint.argmax() else "the objective"
                raise InputError(f"{name} has only entries below {_FAINTEST:g}; scale it")
        norms = self.matrices.norms[1:]
        if (far := (norms > 0) & (np.abs(self.b) / _FURTHEST > norms)).any():
            raise InputError(
                f"the right-hand side of constraint {far.argmax() + 1} "
                f"is over {_FURTHEST:g} times its entries; scale it"
            )

    def infeasibility(self, factor: Array) -> float:
        return infeasibility(self.matrices.image_once(factor)[1:] - self.b, self.b)


@dataclass(frozen=True, eq=False, repr=False)
class SdpResult(Answer):
    """The answer to a semidefinite program."""

    _bulky = ("factor", "ray")

    status: Status  #: `optimal`, `feasible`, `infeasible`, `unbounded` or `stopped`
    factor: Array  #: V, with X = VVᵀ; of several blocks, each takes its own rows of V
    infeasibility: float  #: ‖A(X) - b‖/(1 + ‖b‖)
    objective: float | None = None  #: A₀•X
    upper_bound: float | None = None  #: on the objective of every feasible X with tr X ≤ radius²
    radius: float | None = None  #: what the bound or witness speaks for; None if it holds for all X
    bound_kind: BoundKind | None = None  #: `proved` or `probabilistic`
    y: Array | None = None  #: the multipliers behind the bound
    witness: Array | None = None  #: c, with radius²·λmax(ΣcᵢAᵢ) < cᵀb
    ray: Array | None = None  #: if unbounded, R with A(RRᵀ) = 0 but for rounding, and A₀•RRᵀ > 0
    iterations: int = 0  #: of the Triangle Algorithm
    dimacs_errors: Array | None = None  #: the six DIMACS error measures of X and y, if there is a y


def infeasibility(misfit: Array, b: Array) -> float:
    return float(np.linalg.norm(misfit) / (1 + np.linalg.norm(b)))


def as_problem(constraints: Any, b: Any, objective: Any) -> SdpProblem:
    constraints = as_list(constraints)
    if not constraints:
        raise InputError("constraints must be a list of one or more matrices, or a problem from read_sdpa")
    if b is None:
        raise InputError("b is missing: give one number for each constraint")
    vector = as_vector(b, "b", len(constraints))
    first = _checked(constraints[0], "constraint 1", None)
    n = first.shape[0]
    rest = [_checked(matrix, f"constraint {at}", n) for at, matrix in enumerate(constraints[1:], 2)]
    matrices = [
        csr_array((n, n)) if objective is None else _checked(objective, "the objective", n),
        first,
        *rest,
    ]
    free = any(isinstance(matrix, LinearOperator) for matrix in matrices)
    return SdpProblem(OperatorMap(matrices) if free else StoredMap.from_matrices(matrices), vector, (n,))


def _checked(matrix: Any, name: str, n: int | None) -> Any:
    if not isinstance(matrix, LinearOperator):
        return as_symmetric(matrix, name, n)
    check_operator(matrix, name, n)
    return matrix


def first_radius(norms: Array, b: Array) -> float:
    """r₀ of Proposition 2. Every constraint gives a valid lower bound, so take the largest."""
    return math.sqrt(float((np.abs(b[norms > 0]) / norms[norms > 0]).max(initial=0.0))) or 1.0
