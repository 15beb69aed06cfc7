"""A QUBO or Ising problem as MAX-CUT, with one more node that anchors the linear terms."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.linalg.arrays import TINIEST, Array, common_unit, exact_fraction, float_above
from maxcut_ta.linalg.conversion import sum_runs, total_slack
from maxcut_ta.linalg.matrices import real_with_slack
from maxcut_ta.maxcut.build import WEIGHT_RANGE, build_graph, check_range
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.terms import Terms
from maxcut_ta.runtime.checks import check_choice


@dataclass(frozen=True, eq=False, repr=False)
class Reduction:
    """sign·objective = constant + factor·cut. The anchor, node 0, stands for the bit 0 or the spin +1."""

    terms: Terms
    graph: Graph  #: its slack is that of the reduction alone
    sign: int
    factor: Fraction
    offset: Fraction  #: all that the objective holds beside its terms
    constant: Fraction
    slack: Fraction  #: the most by which rounding the user's numbers has moved any objective

    @property
    def sense(self) -> str:
        return "max" if self.sign > 0 else "min"

    def assignment(self, sides: Array) -> Array:
        apart = (sides[1:] != sides[0]).astype(np.int64)
        return np.asarray(1 - 2 * apart if self.terms.spins else apart)

    def objective(self, x: Array) -> int | float:
        """An exact int if it is whole, and otherwise the nearest float."""
        value = self._value(x)
        return int(value) if value.denominator == 1 else float(value)

    def bound(self, cut_bound: float) -> float:
        """The bound on the objective that a bound on the cuts gives."""
        return self.sign * float_above(self._ceiling(cut_bound) + self.slack) + 0.0

    def proves_optimal(self, x: Array, cut_bound: float, cut_is_optimal: bool) -> bool:
        """Objectives differ by multiples of the terms' unit, which the graph's rounding may have lost."""
        if self.terms.slack:
            return False
        room = self._ceiling(cut_bound) - self.sign * self._value(x)
        unit = self.factor * Fraction(common_unit(self.terms.values))
        return room < unit or room == 0 or (cut_is_optimal and not self.graph.slack)

    def improves(self, x: Array, other: Array) -> bool:
        return self.sign * self._value(x) > self.sign * self._value(other)

    def estimate(self, cut: float) -> float:
        return self.sign * (float(self.constant) + float(self.factor) * cut)

    def _ceiling(self, cut_bound: float) -> Fraction:
        return self.constant + self.factor * Fraction(cut_bound)

    def _value(self, x: Array) -> Fraction:
        terms = self.terms
        products = x[terms.firsts] * np.where(terms.firsts == terms.seconds, 1, x[terms.seconds])
        return self.offset + Fraction(terms.scale) * exact_fraction(terms.values * products)


def reduce_terms(terms: Terms, sense: str, offset: Any = 0.0) -> Reduction:
    """The same terms and sense always give the same graph, so that a certificate can name it."""
    check_choice("sense", sense, ("min", "max"))
    added, lost = real_with_slack(offset, "offset")
    if added.size != 1:
        raise InputError("offset must be one number")
    check_range(terms.values)
    if not all(abs(number) <= WEIGHT_RANGE[1] for number in (added.item(), terms.offset)):
        raise InputError(f"an offset may have a size of {WEIGHT_RANGE[1]:g} at most")
    if not 1e-100 <= abs(terms.scale) <= 1e100:
        raise InputError(f"the scale is {terms.scale:g}; its size must lie between 1e-100 and 1e100")
    sign, scale = 1 if sense == "max" else -1, Fraction(terms.scale)
    values = terms.values * (sign if scale > 0 else -sign)
    total_offset = Fraction(added.item()) + scale * Fraction(terms.offset)
    constant = sign * total_offset + (abs(scale) * exact_fraction(values) if terms.spins else 0)
    slack = Fraction(terms.slack) + Fraction(lost)
    return Reduction(terms, _graph(terms, values), sign, abs(scale), total_offset, constant, slack)


def _graph(terms: Terms, values: Array) -> Graph:
    linear, nodes, halving = terms.firsts == terms.seconds, len(terms.variables) + 1, 0.0
    tails, heads = np.where(linear, 0, terms.firsts + 1), terms.seconds + 1
    if terms.spins:  # sᵢsⱼ = 1 - 2·[i and j are cut]
        weights = -2 * values
    else:  # xᵢxⱼ = (xᵢ + xⱼ - [i and j are cut])/2
        halves, anchors = values[~linear] / 2, np.zeros(2 * (~linear).sum(), dtype=np.int64)
        weights = np.concatenate((np.where(linear, values, -values / 2), halves, halves))
        tails, heads = np.append(tails, anchors), np.concatenate((heads, tails[~linear], heads[~linear]))
        halving = 2 * TINIEST * np.count_nonzero(2 * halves != values[~linear])
    keys = np.minimum(tails, heads).astype(np.int64) * nodes + np.maximum(tails, heads)
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    sums, lost = sum_runs(weights[order], firsts, refuse=False)
    tails, heads = np.divmod(keys[order[firsts]], nodes)
    return build_graph(range(nodes), tails, heads, sums, terms.format, slack=total_slack([lost, halving]))
