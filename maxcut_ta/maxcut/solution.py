"""What `solve` returns."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.certificate import Certificate, plain_labels
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.relaxation import Relaxation
from maxcut_ta.maxcut.rounding import Rounding
from maxcut_ta.runtime.run import Progress
from maxcut_ta.runtime.views import first_few, html_fields
from maxcut_ta.version import VERSION


@dataclass(frozen=True)
class Seconds:
    """Where the time went."""

    load: float  #: imports, reading, and compiling or loading kernels
    relax: float  #: the relaxation and its proof
    round: float  #: hyperplane rounding
    polish: float  #: improving the rounded cuts
    total: float  #: all of it
    search: float | None = None  #: None unless the solve was exact

    def to_dict(self) -> dict[str, float]:
        return {name: value for name, value in asdict(self).items() if value is not None}


class Ending(StrEnum):
    OPTIMAL = "optimal"
    GAP = "gap"  #: the gap that was asked for, or that real weights allow, was reached
    STOPPED = "stopped"


@dataclass(frozen=True)
class Search:
    """How the branch and bound of an exact solve went."""

    status: Ending  #: `optimal`, `gap` or `stopped`
    subproblems: int  #: how many were bounded
    open: int  #: how many may still hold a better cut
    root_bound: float  #: the bound before any branching
    upper_bound: float  #: the bound at the end
    bound_kind: BoundKind  #: `proved` or `probabilistic`
    steps: Iterable[bytes] | None = field(repr=False, compare=False)  #: the proof, if kept
    #: The graph with its nodes in the order of the steps. It is another only after a resume.
    listed: Graph = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("status", "subproblems", "open", "root_bound")}


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A cut, and a bound on every cut."""

    graph: Graph  #: the input
    sides: Array  #: for each node, whether it is on the side of the first node
    cut: float  #: an int when the weights are whole
    gap: float  #: (upper_bound - cut)/|upper_bound|
    optimal: bool  #: proved to be a maximum cut
    relaxation: Relaxation  #: the plain relaxation
    rounding: Rounding  #: the rounded cuts, before the polish
    seconds: Seconds  #: the time of each stage
    seed: int  #: of the random choices
    search: Search | None = None  #: None unless the solve was exact
    history: Sequence[Progress] = ()  #: the moments at which the cut or the bound changed

    def __repr__(self) -> str:
        return (
            f"Solution(cut={self.cut}, upper_bound={self.upper_bound:.10g}, bound_kind='{self.bound_kind}', "
            f"optimal={self.optimal})"
        )

    def _repr_html_(self) -> str:
        names = ("cut", "upper_bound", "bound_kind", "gap", "optimal")
        ending = [] if self.search is None else [("search", self.search.status)]
        return html_fields(
            self, names, *ending, ("side", first_few(self.side)), ("seconds", round(self.seconds.total, 3))
        )

    @property
    def upper_bound(self) -> float:
        """No cut exceeds it."""
        return (self.search or self.relaxation).upper_bound

    @property
    def bound_kind(self) -> BoundKind:
        """`proved` or `probabilistic`."""
        return (self.search or self.relaxation).bound_kind

    @property
    def side(self) -> list[Hashable]:
        """The labels on the side of the first node."""
        return list(compress(self.graph.labels, self.sides))

    @cached_property
    def partition(self) -> tuple[set[Hashable], set[Hashable]]:
        """Two sets of labels, as in networkx."""
        return set(self.side), set(compress(self.graph.labels, ~self.sides))

    @cached_property
    def certificate(self) -> Certificate:
        """The cut and the proof of the bound, for `verify`."""
        if self.search is not None and self.search.steps is None:
            raise InputError("this solve kept no steps, so it has no certificate; pass keep_steps=True")
        listed = self.graph if self.search is None else self.search.listed
        return Certificate(
            plain_labels(listed.labels),
            self.relaxation.y if self.search is None else np.zeros(0),
            self.upper_bound,
            self.bound_kind,
            plain_labels(self.side),
            self.cut,
            listed.fingerprint(),
            None if self.search is None else self.search.steps,
        )

    def to_dict(self) -> dict[str, Any]:
        """The object that `maxcut-ta solve --json` prints."""
        return {
            "version": VERSION,
            "seed": self.seed,
            "format": self.graph.format,
            "nodes": self.graph.nodes,
            "edges": self.graph.edges,
            "total_weight": self.graph.total_weight,
            "cut": self.cut,
            "side": plain_labels(self.side),
            "upper_bound": self.upper_bound,
            "bound_kind": self.bound_kind,
            "optimal": self.optimal,
            "gap": self.gap,
            "relaxation": self.relaxation.to_dict(),
            "rounding": self.rounding.to_dict(),
            **({} if self.search is None else {"search": self.search.to_dict()}),
            "seconds": self.seconds.to_dict(),
        }
