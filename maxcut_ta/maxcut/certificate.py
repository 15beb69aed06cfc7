"""A cut with the proof of its bound, in a form that can be stored and rechecked."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.runtime.views import first_few, html_fields


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """Claims that `side` cuts `cut`, and that no cut exceeds `upper_bound`.

    In version 1 the reason is that diag(y) + W/4 ⪰ 0. In version 2 it is the `steps`, and y is empty.
    """

    nodes: list[Any]  #: the labels as JSON values, in the order of y
    y: Array  #: the multipliers of version 1
    upper_bound: float  #: on every cut
    bound_kind: BoundKind  #: `proved` or `probabilistic`
    side: list[Any]  #: the labels on one side of the cut
    cut: float  #: its weight
    fingerprint: str  #: a hash of the graph
    steps: Iterable[bytes] | None = None  #: JSON Lines, in pieces of any size; it can be read again and again
    qubo: dict[str, Any] | None = None  #: for a QUBO's certificate: its format, sense, vartype and index

    def _repr_html_(self) -> str:
        return html_fields(self, ("cut", "upper_bound", "bound_kind"), ("side", first_few(self.side)))

    def __repr__(self) -> str:
        return (
            f"Certificate(nodes={len(self.nodes)}, cut={self.cut}, upper_bound={self.upper_bound}, "
            f"bound_kind='{self.bound_kind}')"
        )


def plain_label(label: Any) -> Any:
    """A label as a JSON value. Tuples become lists, and other objects their `repr`."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    if isinstance(label, frozenset):  # its own repr changes from one process to the next
        return {"set": sorted(map(plain_label, label), key=repr)}
    return [plain_label(part) for part in label] if isinstance(label, tuple) else repr(label)


def plain_labels(labels: Sequence[Hashable]) -> list[Any]:
    return list(labels) if isinstance(labels, range) else [plain_label(label) for label in labels]


def gap_between(found: float | Fraction, bound: float | Fraction) -> float:
    """(bound - found)/|bound|, and 1 where a bound of zero is not met."""
    short = max(Fraction(bound) - Fraction(found), Fraction(0))
    return float(min(short / abs(Fraction(bound)), Fraction(10**300))) if bound else float(short > 0)


@dataclass(frozen=True)
class CutBound:
    """No cut exceeds `value`."""

    value: float
    kind: BoundKind

    def proves_optimal(self, graph: Graph, sides: Array) -> bool:
        """Cuts are multiples of the graph's cut unit, so a bound that is less than one unit above a
        cut leaves no room for a better one."""
        if self.kind is not BoundKind.PROVED:
            return False
        crossing = sides[graph.tails] != sides[graph.heads]
        perfect = bool((crossing == (graph.weights > 0))[graph.weights != 0].all())
        if graph.slack:  # cuts that tie here may differ in the user's numbers, but signs do not
            return perfect and bool((np.abs(graph.weights) > graph.slack).all())
        if perfect:
            return True
        unit = graph.weight_unit
        if float(np.abs(graph.weights).sum()) >= 2.0**62 * unit:
            return False
        units = int((graph.weights[crossing] / unit).astype(np.int64).sum())
        return Fraction(self.value) < units * Fraction(unit) + Fraction(graph.cut_unit)
