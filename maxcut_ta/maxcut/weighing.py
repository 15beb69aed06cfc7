"""The exact values of many answers at once."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from maxcut_ta.linalg.arrays import EPSILON, TINIEST, Array
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.reduction import Reduction

#: Entries of answers that are weighed at a time.
_AT_ONCE = 2**19
#: A dense product is the quicker one if the matrix has at most so many places for each term.
_DENSE_PLACES = 150


@dataclass(frozen=True, eq=False)
class Values:
    """Answer k has the value offset + scale · Σ parts[k], with no rounding anywhere."""

    parts: Array
    offset: Fraction = Fraction(0)
    scale: Fraction = Fraction(1)

    def exact(self, answer: int) -> Fraction:
        return self.offset + self.scale * sum(map(Fraction, self.parts[answer].tolist()))

    @cached_property
    def rounded(self) -> Array:
        """As an array: of integers if all are whole and fit, and else of floats."""
        if self.parts.shape[1] == 1 and self.scale == 1 and self.offset == float(self.offset):
            sums = self.parts[:, 0] + float(self.offset)
        elif self.parts.shape[1] == 2 and self.scale == 1 and not self.offset:
            sums = self.parts.sum(axis=1)
        else:
            # The scale may round once more, which keeps the order of the values.
            start = self.offset / self.scale
            ends = [float(start), float(start - Fraction(float(start)))]
            sums = float(self.scale) * np.array([math.fsum(row + ends) for row in self.parts.tolist()])
        if not (sums == np.rint(sums)).all():
            return sums
        if np.abs(sums).max() < 2**53:
            return sums.astype(np.int64)
        return np.array([as_number(self.exact(at)) for at in range(len(sums))], dtype=object)

    def best(self, sign: int, among: Array) -> int:
        """The first of the answers marked in `among` whose value times `sign` is largest."""
        signed = np.where(among, sign * self.rounded.astype(np.float64), -np.inf)
        return max(self._distinct(signed == signed.max()), key=lambda at: sign * self.exact(at))

    def equal_to(self, value: Fraction) -> Array:
        near = np.abs(self.rounded.astype(np.float64) - float(value)) <= 4 * EPSILON * abs(float(value))
        equal = np.zeros(len(near), dtype=bool)
        for at in self._distinct(near):
            if self.exact(at) == value:
                equal |= (self.parts == self.parts[at]).all(axis=1)
        return equal

    def _distinct(self, marked: Array) -> list[int]:
        answers = np.flatnonzero(marked)
        return sorted(answers[np.unique(self.parts[answers], axis=0, return_index=True)[1]].tolist())


def as_number(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 else float(value)


def cut_values(graph: Graph, marks: Array) -> Values:
    ends = np.append(graph.tails, graph.heads), np.append(graph.heads, graph.tails)
    return Values(_forms(*ends, np.tile(graph.weights, 2), marks, (0, 1), (1, 0)))


def objective_values(reduction: Reduction, marks: Array) -> Values:
    """From the user's terms, since the graph of the reduction may have been rounded."""
    terms = reduction.terms
    seconds = np.where(terms.firsts == terms.seconds, marks.shape[1], terms.seconds)
    levels = (-1 if terms.spins else 0, 1)
    padded = np.column_stack((marks, np.ones(len(marks), dtype=bool)))
    parts = _forms(terms.firsts, seconds, terms.values, padded, levels, levels)
    return Values(parts, reduction.offset, Fraction(terms.scale))


def _forms(
    rows: Array, columns: Array, values: Array, marks: Array, left: tuple[int, int], right: tuple[int, int]
) -> Array:
    """xᵀMy for each row of `marks`, in parts. `left` and `right` are what x and y have for false and true."""
    n = marks.shape[1]
    matrices = [_matrix(n, rows, columns, limb) for limb in _limbs(values)]
    parts, step = np.empty((len(marks), len(matrices))), max(1, _AT_ONCE // n)
    for first in range(0, len(marks), step):
        bits = marks[first : first + step].astype(np.float64)
        x, y = (low + (high - low) * bits for low, high in (left, right))
        for at, matrix in enumerate(matrices):
            parts[first : first + step, at] = np.einsum("ij,ij->i", x @ matrix, y)
    return parts


def _limbs(values: Array) -> list[Array]:
    """Arrays that add up to the values. No sum of the entries of one, whatever their signs, is rounded."""
    limbs: list[Array] = []
    while values.any() or not limbs:
        unit = max(math.ldexp(1.0, math.frexp(float(np.abs(values).sum()))[1] - 52), TINIEST)
        limbs.append(np.rint(values / unit) * unit)
        values = values - limbs[-1]
    return limbs


def _matrix(n: int, rows: Array, columns: Array, values: Array) -> Any:
    if n * n <= _DENSE_PLACES * len(values) + 2**14:
        return (
            np.bincount(rows.astype(np.int64) * n + columns, values, n * n).reshape(n, n).astype(np.float64)
        )
    from scipy.sparse import csc_array

    return csc_array((values, (rows, columns)), shape=(n, n))


def best_rows(values: Values, marks: Array, sign: int, most: int) -> Array:
    """The best answer, and then the next best."""
    first = values.best(sign, np.ones(len(marks), dtype=bool))
    ranked = np.argsort(-sign * values.rounded.astype(np.float64), kind="stable")[:most]
    return marks[[first, *ranked[ranked != first][: most - 1]]]
