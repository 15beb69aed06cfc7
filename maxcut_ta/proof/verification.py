"""Recheck a certificate from the graph alone. Nothing here may import the search."""

import json
import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from maxcut_ta.linalg.arrays import (
    EPSILON,
    TINIEST,
    Array,
    exact_fraction,
    number_above,
    scaled_upward,
    sum_upward,
)
from maxcut_ta.linalg.definite import BoundKind, dominant_diagonal
from maxcut_ta.maxcut.build import build_graph
from maxcut_ta.maxcut.certificate import Certificate, CutBound, plain_labels
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.transcript import Transcript
from maxcut_ta.proof.problem import first_problem
from maxcut_ta.proof.rejection import RejectedError, require
from maxcut_ta.proof.semidefinite import check_floats
from maxcut_ta.proof.steps import check_steps
from maxcut_ta.runtime.run import Run
from maxcut_ta.runtime.views import html_fields


@dataclass(frozen=True)
class Verification:
    """The figures are recomputed, not copied, and are None when the certificate is rejected."""

    valid: bool  #: whether every claim holds
    reason: str | None = None  #: why not
    cut: float | None = None  #: the weight of the certificate's cut
    upper_bound: float | None = None  #: on every cut
    bound_kind: BoundKind | None = None  #: `proved` or `probabilistic`
    optimal: bool = False  #: whether the bound proves the cut optimal

    def _repr_html_(self) -> str:
        return html_fields(self, vars(self))

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The same as a dict, for JSON."""
        return asdict(self)


def verify_certificate(
    graph: Graph, certificate: Certificate, run: Run, transcript: Transcript | None = None
) -> Verification:
    """A `transcript` is filled in on the way."""
    try:
        labels = graph.labels
        graph, positions = _in_certificate_order(graph, certificate)
        sides = _check_cut(graph, certificate, positions)
        if certificate.steps is None:
            bound, kind = _check_bound(graph, certificate, run)
            is_met = False
        else:
            exact, kind = check_steps(
                first_problem(graph), certificate.steps, certificate.bound_kind, run, transcript
            )
            require(exact < 1e300, "its steps give an absurdly large bound")
            bound = number_above(exact)
            require(
                math.isfinite(certificate.upper_bound) and certificate.upper_bound >= exact,
                f"it claims a bound of {certificate.upper_bound!r}, but its steps give only {bound!r}",
            )
            is_met = exact == exact_fraction(graph.weights[sides[graph.tails] != sides[graph.heads]])
    except RejectedError as rejection:
        return Verification(False, str(rejection))
    if transcript is not None:
        transcript.places = np.array(
            [positions[_key(label)] for label in plain_labels(labels)], dtype=np.int64
        )
        transcript.sides, transcript.y, transcript.kind = sides, certificate.y, kind
    bound = graph.with_slack(bound)
    optimal = (is_met and kind is BoundKind.PROVED and not graph.slack) or CutBound(
        bound, kind
    ).proves_optimal(graph, sides)
    return Verification(True, None, graph.cut_weight(sides), bound, kind, optimal)


def _key(label: Any) -> Any:
    return label if type(label) in (int, str) else (json.dumps(label),)


def _in_certificate_order(graph: Graph, certificate: Certificate) -> tuple[Graph, dict[Any, int]]:
    """The same graph may list its nodes in another order, say after a change of format."""
    require(
        len(certificate.nodes) == graph.nodes,
        f"it is for a graph of {len(certificate.nodes):,} nodes, and this one has {graph.nodes:,}",
    )
    positions = {_key(label): at for at, label in enumerate(certificate.nodes)}
    require(len(positions) == graph.nodes, "it lists a node twice")
    labels = plain_labels(graph.labels)
    if labels != certificate.nodes:
        places = np.array([positions.get(_key(label), -1) for label in labels])
        require((np.sort(places) == np.arange(graph.nodes)).all(), "it is for a graph with other node labels")
        graph = build_graph(
            range(graph.nodes), places[graph.tails], places[graph.heads], graph.weights, slack=graph.slack
        )
    require(
        graph.fingerprint() == certificate.fingerprint, "it is for another graph: the fingerprints differ"
    )
    return graph, positions


def _check_cut(graph: Graph, certificate: Certificate, positions: dict[Any, int]) -> Array:
    sides = np.zeros(graph.nodes, dtype=bool)
    for label in certificate.side:
        require(_key(label) in positions, f"its side names {label!r}, which is not a node")
        sides[positions[_key(label)]] = True
    cut = graph.cut_weight(sides)
    same = cut == certificate.cut or (
        isinstance(cut, float) and math.isclose(cut, certificate.cut, rel_tol=1e-13)
    )
    require(same, f"it claims a cut of {certificate.cut}, but its side cuts {cut}")
    return sides


def _check_bound(graph: Graph, certificate: Certificate, run: Run) -> tuple[float, BoundKind]:
    y, claimed = certificate.y, certificate.upper_bound
    require(y.shape == (graph.nodes,), f"y has {y.size:,} entries for {graph.nodes:,} nodes")
    require(
        (np.abs(y) < 1e290).all() and math.isfinite(claimed),
        "it holds a number that is NaN, infinite or absurdly large",
    )
    # Four times the claim, diag(4y) + W ⪰ 0, is formed without any rounding.
    diagonal, matrix = 4 * y, graph.adjacency
    bound = float(scaled_upward(sum_upward(np.concatenate((graph.weights, 2 * y))), 0.5))
    dominant = dominant_diagonal(matrix)
    is_dominant = bool((diagonal >= dominant).all())
    if is_dominant and (diagonal <= dominant * (1 + 4 * EPSILON) + 4 * TINIEST).all():
        bound = min(bound, graph.positive_weight)  # what this y gives before it is rounded up
    require(claimed >= bound, f"it claims a bound of {claimed!r}, but its y gives only {bound!r}")
    if is_dominant:
        return bound, BoundKind.PROVED
    return bound, check_floats(matrix, diagonal, certificate.bound_kind, run)
