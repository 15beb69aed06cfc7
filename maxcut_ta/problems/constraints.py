"""Lists of constraints xᵀAx + cᵀx = b, or ≤ b, as callers and JSON files give them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from maxcut_ta.errors import InputError
from maxcut_ta.linalg.arrays import EPSILON, Array
from maxcut_ta.linalg.matrices import as_symmetric, as_vector, frobenius
from maxcut_ta.runtime.machine import require_memory

_SPARSE_KEYS = {"shape", "row", "col", "data"}


@dataclass(frozen=True, eq=False)
class Constraints:
    """A system of xᵀAx + cᵀx and right-hand sides."""

    matrices: list[Any]  #: symmetric; None where A is zero
    linear: Array  #: (m, n)
    b: Array  #: the right-hand sides

    def __repr__(self) -> str:
        return f"Constraints(variables={self.linear.shape[1]}, constraints={len(self.b)})"

    def values(self, x: Array) -> Array:
        return self.linear @ x + [0.0 if matrix is None else x @ (matrix @ x) for matrix in self.matrices]

    def rounding(self, x: Array) -> Array:
        """The most by which two ways of working out `values(x) - b` in floats can differ."""
        size = np.abs(x)
        curved = [0.0 if matrix is None else size @ (abs(matrix) @ size) for matrix in self.matrices]
        return 2 * (len(x) + 2) * EPSILON * (np.abs(self.linear) @ size + curved + np.abs(self.b))

    def jacobian(self, x: Array) -> Array:
        return self.linear + [
            np.zeros_like(x) if matrix is None else 2 * (matrix @ x) for matrix in self.matrices
        ]


def as_constraints(given: Any) -> Constraints:
    """From dicts with the keys A, c and b, or (A, c, b) tuples. A missing A or c is zero."""
    if isinstance(given, Constraints):
        return given
    entries = given.get("constraints") if isinstance(given, Mapping) else given
    if not isinstance(entries, list | tuple) or not entries:
        raise InputError('expected "constraints": a list of one or more entries with A, c and b')
    matrices, vectors, b = [], [], []
    n = None
    for number, entry in enumerate(entries, 1):
        name = f"constraint {number}"
        matrix, vector, bound = _parts(entry, name)
        if matrix is not None:
            matrix = as_symmetric(
                _sparse(matrix, name) if isinstance(matrix, Mapping) else matrix, f"A of {name}", n
            )
            n = matrix.shape[0]
        if vector is not None:
            vector = as_vector(vector, f"c of {name}", n)
            n = len(vector)
        matrices.append(matrix if matrix is not None and frobenius(matrix) else None)
        vectors.append(vector)
        b.append(as_vector(bound, f"b of {name}", 1)[0])
    if not n:
        raise InputError("no constraint has an A or a c, so there are no variables")
    require_memory(32 * n * len(b), f"{len(b):,} constraints on {n:,} variables")
    return Constraints(
        matrices, np.array([np.zeros(n) if vector is None else vector for vector in vectors]), np.array(b)
    )


def _parts(entry: Any, name: str) -> tuple[Any, Any, Any]:
    if isinstance(entry, tuple) and len(entry) == 3:
        return entry
    if not isinstance(entry, Mapping) or entry.get("b") is None:
        raise InputError(f"{name} needs b, beside A or c")
    if unknown := set(entry) - {"A", "c", "b", "name"}:
        raise InputError(f"{name} has the unknown key {min(map(repr, unknown))}; the keys are A, c and b")
    return entry.get("A"), entry.get("c"), entry["b"]


def _sparse(fields: Mapping[str, Any], name: str) -> Any:
    try:
        if set(fields) != _SPARSE_KEYS or not all(
            type(index) is int for index in (*fields["row"], *fields["col"])
        ):
            raise ValueError("it needs shape, data, and whole row and col")
        return coo_array(
            (np.array(fields["data"], dtype=float), (fields["row"], fields["col"])),
            shape=tuple(fields["shape"]),
        )
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the sparse A of {name} is malformed: {error}") from None
