"""Solve QUBO and Ising problems through MAX-CUT."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from maxcut_ta.exact.entry import solve_with
from maxcut_ta.exact.settings import ExactSettings
from maxcut_ta.linalg.arrays import Array, common_unit
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.certificate import Certificate, gap_between, plain_labels
from maxcut_ta.maxcut.reduction import Reduction
from maxcut_ta.maxcut.solution import Ending, Search, Solution
from maxcut_ta.maxcut.solver import SolveSettings
from maxcut_ta.maxcut.terms import Terms
from maxcut_ta.runtime.run import Progress, ProgressCallback, Run
from maxcut_ta.runtime.views import first_few, html_fields
from maxcut_ta.version import VERSION


@dataclass(frozen=True, eq=False, repr=False)
class QuboResult:
    """An assignment, and a bound on every assignment."""

    sense: str  #: `min` or `max`
    objective: float  #: that of `x`, with any offset and scale
    bound: float  #: no assignment does better: a lower bound for `min`, an upper one for `max`
    bound_kind: BoundKind  #: `proved` or `probabilistic`
    optimal: bool  #: whether `x` is proved optimal
    x: Any  #: a dict by name if the problem came as dicts, and otherwise an array
    terms: Terms  #: the problem as it was read
    solution: Solution  #: of the MAX-CUT problem, whose first node is the anchor
    search: Search | None = None  #: of an exact solve, with `root_bound` in the objective's terms

    def __repr__(self) -> str:
        return (
            f"QuboResult(sense='{self.sense}', objective={self.objective}, bound={self.bound:.10g}, "
            f"optimal={self.optimal})"
        )

    def _repr_html_(self) -> str:
        values = self.x.values() if self.terms.named else self.x.tolist()
        pairs = [f"{name!s:.30}={value}" for name, value in zip(self.terms.variables, values, strict=True)]
        return html_fields(
            self, ("sense", "objective", "bound", "bound_kind", "gap", "optimal"), ("x", first_few(pairs))
        )

    @property
    def gap(self) -> float:
        """|bound - objective|/|bound|"""
        sign = 1 if self.sense == "max" else -1
        return 0.0 if self.optimal else gap_between(sign * self.objective, sign * self.bound)

    @cached_property
    def certificate(self) -> Certificate:
        """That of the MAX-CUT problem, with a note of how `verify` gets it from the QUBO."""
        return noted(self.solution, self.terms, self.sense)

    def to_dict(self) -> dict[str, Any]:
        """The object that `maxcut-ta qubo --json` prints."""
        return {
            "version": VERSION,
            "format": self.terms.format,
            **{
                name: getattr(self, name) for name in ("sense", "objective", "bound", "bound_kind", "optimal")
            },
            "variables": plain_labels(self.terms.variables),
            "x": list(self.x.values()) if self.terms.named else self.x.tolist(),
            "relaxation": {"status": self.solution.relaxation.status},
            **({} if self.search is None else {"gap": self.gap, "search": self.search.to_dict()}),
            "seconds": self.solution.seconds.to_dict(),
        }


def noted(solution: Solution, terms: Terms, sense: str) -> Certificate:
    note = {"format": terms.format, "sense": sense, "vartype": "spin" if terms.spins else "binary"}
    return replace(solution.certificate, qubo=note)


def solve_reduction(
    reduction: Reduction, settings: SolveSettings, exact: ExactSettings | None, run: Run, called: float
) -> QuboResult:
    terms = reduction.terms
    if exact is not None:
        whole = not terms.slack and (reduction.factor * Fraction(common_unit(terms.values))).denominator == 1
        origin, slack = reduction.constant / reduction.factor, reduction.slack / reduction.factor
        exact = replace(exact, origin=origin, slack=slack if terms.slack else Fraction(0), whole=whole)
    solution = solve_with(reduction.graph, settings, exact, run, called)
    if settings.starts is not None:
        solution = _no_worse(reduction, solution, settings.starts[0])
    x, proved = reduction.assignment(solution.sides), solution.bound_kind is BoundKind.PROVED
    optimal = proved and reduction.proves_optimal(x, solution.upper_bound, solution.optimal)
    return QuboResult(
        reduction.sense,
        reduction.objective(x),
        reduction.bound(solution.upper_bound),
        solution.bound_kind,
        optimal,
        dict(zip(terms.variables, x.tolist(), strict=True)) if terms.named else x,
        terms,
        solution,
        solution.search and _search_in_user_terms(solution.search, optimal, reduction),
    )


def _no_worse(reduction: Reduction, solution: Solution, start: Array) -> Solution:
    """Where the graph's weights are rounded, a better cut can have a worse objective."""
    if not reduction.improves(reduction.assignment(start), reduction.assignment(solution.sides)):
        return solution
    cut = solution.graph.cut_weight(start)
    return replace(
        solution, sides=start == start[0], cut=cut, gap=gap_between(cut, solution.upper_bound), optimal=False
    )


def _search_in_user_terms(search: Search, optimal: bool, reduction: Reduction) -> Search:
    status = Ending.OPTIMAL if optimal else Ending.STOPPED if search.open else Ending.GAP
    return replace(
        search,
        status=status,
        open=0 if optimal else search.open,
        root_bound=reduction.bound(search.root_bound),
    )


def in_user_terms(progress: ProgressCallback, reduction: Reduction) -> ProgressCallback:
    """Reports give the best objective as `lower` and the bound as `upper`, or for `min` the reverse."""

    def report(moment: Progress) -> None:
        ends = [None if cut is None else reduction.estimate(cut) for cut in (moment.cut, moment.upper)]
        lower, upper = ends[:: reduction.sign]
        progress(replace(moment, lower=lower, upper=upper, estimate=None, cut=None, residual=None))

    return report
