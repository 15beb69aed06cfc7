"""Recheck a QUBO's certificate, and report in the QUBO's own objective."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.certificate import Certificate
from maxcut_ta.maxcut.reduction import Reduction
from maxcut_ta.proof.verification import verify_certificate
from maxcut_ta.runtime.run import Run
from maxcut_ta.runtime.views import html_fields


@dataclass(frozen=True)
class QuboVerification:
    """The figures are recomputed, not copied, and are None when the certificate is rejected."""

    valid: bool  #: whether every claim holds
    reason: str | None  #: why not
    format: str  #: that the problem was read as
    sense: str  #: `min` or `max`
    objective: float | None = None  #: of the certificate's assignment
    bound: float | None = None  #: no assignment does better
    bound_kind: BoundKind | None = None  #: `proved` or `probabilistic`
    optimal: bool = False  #: whether the bound proves the assignment optimal

    def _repr_html_(self) -> str:
        return html_fields(self, vars(self))

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The same as a dict, for JSON."""
        return asdict(self)


def verify_reduction(reduction: Reduction, certificate: Certificate, run: Run) -> QuboVerification:
    cuts = verify_certificate(reduction.graph, certificate, run)
    stated = reduction.terms.format, reduction.sense
    if cuts.upper_bound is None:
        return QuboVerification(False, cuts.reason, *stated)
    x = reduction.assignment(np.isin(np.arange(reduction.graph.nodes), certificate.side))
    optimal = cuts.bound_kind is BoundKind.PROVED and reduction.proves_optimal(
        x, cuts.upper_bound, cuts.optimal
    )
    bound = reduction.bound(cuts.upper_bound)
    return QuboVerification(True, None, *stated, reduction.objective(x), bound, cuts.bound_kind, optimal)
