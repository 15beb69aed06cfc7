"""The sizes that an SDP's own numbers give its rows and constraints, whatever units it came in.

A tolerance on one norm lets the largest constraint hide the others, and a ball searches a row
whose natural size is 10⁸ no further than one whose size is 1.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_array, coo_array, diags_array
from scipy.sparse.linalg import cg

from maxcut_ta.hulls.quadratic.maps import QuadraticMap, StoredMap
from maxcut_ta.linalg.arrays import Array

#: No one constraint may be missed by more than this many times `tol` of its own size.
_LENIENCE = 10.0
#: Nor is its size more than this many times what the smallest right-hand side suggests.
_MOST_ABOVE_LEAST = 100.0
#: A right-hand side this far below the largest may be a rounded zero.
_NOISE = 1e-14
#: This part of the sum of a constraint's terms is always forgiven.
_CANCELLATION = 1e-10
#: The objective has a say only about rows that the constraints leave open.
_OBJECTIVE_WEIGHT = 0.01
#: Keeps the squares of rescaled entries in range.
_MOST_EXPONENT = 100


@dataclass(frozen=True)
class Balance:
    units: Array  #: the natural length of each row of the factor, a power of two
    sizes: Array  #: what each constraint's misfit is measured against

    @property
    def spread(self) -> float:
        return float(self.units.max() / self.units.min())

    def rescaled(self) -> "Balance":
        """The balance of the same problem once it is written in these units."""
        return replace(self, units=np.ones(len(self.units)))

    def allowed(self, terms: Array, tol: float) -> Array:
        """The most that each constraint may be missed by, given the sum of its terms' sizes."""
        return _LENIENCE * tol * self.sizes + min(tol, _CANCELLATION) * terms


def balance_of(matrices: QuadraticMap, b: Array, *, objective: bool) -> Balance:
    """`objective` says whether the first matrix is one, and so has no entry in b."""
    norms = matrices.norms[int(objective) :]
    levels = np.abs(b) / np.where(norms > 0, norms, math.inf)
    if isinstance(matrices, StoredMap):
        units = _units(matrices, b, objective)
        entries = abs(matrices.coefficients).multiply(units[matrices.rows] * units[matrices.columns])
        largest = entries.max(axis=1).toarray().ravel() if entries.nnz else np.zeros(len(matrices.norms))
    else:
        units = np.full(matrices.n, math.sqrt(levels.max()) or 1.0)
        largest = matrices.norms * units[0] ** 2
    least = levels[levels > _NOISE * levels.max()].min() if levels.any() else 0.0
    sizes = np.maximum(np.abs(b), np.minimum(largest[int(objective) :], _MOST_ABOVE_LEAST * least * norms))
    return Balance(units, sizes)


def _units(matrices: StoredMap, b: Array, objective: bool) -> Array:
    """Least squares on the logarithms brings every |Aᵢⱼₖ|·uⱼuₖ/sᵢ and |bᵢ|/sᵢ near 1.

    That is the scaling of Curtis and Reid (1972). It undoes any scaling of rows and constraints.
    """
    stored, n = matrices.coefficients, matrices.n
    sides = np.abs(np.append([0.0] * objective, b))
    weights = np.append([_OBJECTIVE_WEIGHT] * objective, np.ones(len(b)))
    counts, logs = stored.copy(), stored.copy()
    counts.data = np.repeat(weights, np.diff(stored.indptr)) * (stored.data != 0)
    logs.data = counts.data * np.log2(np.abs(stored.data) + (stored.data == 0))
    places = np.tile(np.arange(len(matrices.rows)), 2)
    ends = coo_array(
        (np.ones(len(places)), (places, np.append(matrices.rows, matrices.columns))),
        shape=(len(matrices.rows), n),
    ).tocsr()
    shared = -(counts @ ends)
    normal = block_array(
        [
            [ends.T @ ends.multiply(counts.sum(axis=0)[:, None]), shared.T],
            [shared, diags_array(counts.sum(axis=1) + (sides > 0))],
        ],
        format="csr",
    )
    right = np.append(-(ends.T @ logs.sum(axis=0)), logs.sum(axis=1) + np.log2(sides + (sides == 0)))
    diagonal = normal.diagonal()
    used = diagonal[:n] > 0
    inverse = diags_array(1 / np.where(diagonal > 0, diagonal, 1.0))
    exponents = cg(normal, right, rtol=1e-8, atol=1e-8, maxiter=500, M=inverse)[0][:n]
    exponents[~used] = np.median(exponents[used]) if used.any() else 0.0
    return np.exp2(np.rint(np.clip(exponents, -_MOST_EXPONENT, _MOST_EXPONENT)))
