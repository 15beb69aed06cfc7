"""Other solvers' answers, weighed against our bound or the proved optimum."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from maxcut_ta.api import solve
from maxcut_ta.api.qubo import solve_qubo
from maxcut_ta.errors import Interrupted
from maxcut_ta.exact.qubo import QuboResult
from maxcut_ta.experiments.summary import is_tie
from maxcut_ta.formats.answers.read import read_answers
from maxcut_ta.formats.answers.roster import Answers
from maxcut_ta.formats.problems.either import as_problem
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.reduction import Reduction, reduce_terms
from maxcut_ta.maxcut.solution import Solution
from maxcut_ta.maxcut.weighing import Values, as_number, cut_values, objective_values
from maxcut_ta.runtime.run import ProgressCallback
from maxcut_ta.runtime.views import html_fields
from maxcut_ta.version import VERSION

_FIGURES = (
    *("sense", "samples", "best", "best_index", "mean", "std", "optimal", "bound", "bound_kind", "optimum"),
    *("found", "expected", "ratio", "best_ratio", "expected_ratio", "optimal_share", "found_share"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Score:
    """How good some answers are. For a QUBO, every value is in its own objective."""

    cuts: Array  #: the value of each answer, in the order given
    counts: Array  #: how often each was seen, or its probability
    sense: str  #: `max`, or `min` for a QUBO that is minimised
    samples: float  #: the sum of the counts
    best: float  #: of the answers whose count is not 0
    best_index: int  #: the place of the first such answer, from 0
    mean: float  #: weighted by the counts
    std: float  #: the standard deviation, weighted likewise
    optimal: bool  #: whether the best answer is proved optimal
    bound: float  #: no answer does better
    bound_kind: BoundKind  #: `proved` or `probabilistic`
    optimum: float | None  #: None unless it is proved
    found: float  #: the best value that this solver has, having begun from the best answer
    expected: float  #: the mean of Goemans-Williamson rounding
    ratio: float | None  #: the mean over the optimum; or over the bound, which understates it
    best_ratio: float | None  #: the same for the best answer
    expected_ratio: float | None  #: and for `expected`
    optimal_share: (
        float | None
    )  #: the part of the samples that are optimal; None unless the optimum is proved
    found_share: float  #: the part that are as good as `found`; to 13 digits if the values are not whole
    solution: Solution | QuboResult  #: this solver's own result

    def __repr__(self) -> str:
        return (
            f"Score(best={self.best}, mean={self.mean:.8g}, bound={self.bound:.10g}, optimal={self.optimal})"
        )

    def _repr_html_(self) -> str:
        return html_fields(self, (name for name in _FIGURES if name != "best_index"))

    @property
    def upper_bound(self) -> float | None:
        """The bound, unless the problem is to minimise."""
        return self.bound if self.sense == "max" else None

    def to_dict(self) -> dict[str, Any]:
        """The object that `maxcut-ta score --json` prints."""
        ours = self.solution.to_dict()
        return {
            "version": VERSION,
            **{name: getattr(self, name) for name in (*_FIGURES, "upper_bound")},
            **{name: ours[name] for name in ("format", "search", "relaxation", "seconds") if name in ours},
            "cuts": self.cuts.tolist(),
            "counts": self.counts.tolist(),
        }


def score(
    graph: Any,
    answers: Any,
    *,
    exact: bool = False,
    time_limit: float | None = None,
    bit_order: str = "left",
    sense: str | None = None,
    weight: str | None = "weight",
    tol: float = 1e-4,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
) -> Score:
    """Weigh answers that were found elsewhere against a bound, or against the proved optimum.

    Args:
        graph: whatever `solve` takes; or a QUBO from `read_qubo`, a dimod model, or with `sense`
            whatever `solve_qubo` takes.
        answers: a file; one side's labels; a dict of labels and sides; rows of 0 and 1, or of -1 and 1;
            bit strings, or a dict of them and their counts; a dimod `SampleSet`; a DataFrame with
            a column for each label; or a list of single answers.
        exact: prove the optimum, unless time is up first.
        bit_order: `left` if a row or a bit string starts with the first node, `right` if it ends with
            it, as Qiskit's do.
        sense: `min` or `max`, which makes the problem a QUBO.
        time_limit, weight, tol, seed, threads, progress: as for `solve`.

    Raises:
        InputError: an answer has a wrong length or value, lacks a node, or names an unknown one.
        Interrupted: Ctrl-C or SIGTERM arrived; its `result` is the score against the bound so far.
    """
    problem = as_problem(graph, weight, sense)
    reduction = None if isinstance(problem, Graph) else reduce_terms(problem, sense or problem.sense)
    given = read_answers(answers, problem, bit_order)
    values, sign = _values(reduction or problem, given.marks), 1 if reduction is None else reduction.sign
    best = values.best(sign, given.counts > 0)
    settings: dict[str, Any] = {"tol": tol, "time_limit": time_limit, "seed": seed, "threads": threads}
    settings |= {
        "exact": exact,
        "progress": progress,
        "keep_steps": False,
        "start": Answers.once(given.marks[best, None]),
    }
    try:
        ours = solve(problem, **settings) if reduction is None else solve_qubo(problem, sense, **settings)
    except Interrupted as stop:
        stop.result = _scored(given, values, best, stop.result, reduction)
        raise
    return _scored(given, values, best, ours, reduction)


def _values(problem: Any, marks: Array) -> Values:
    return (objective_values if isinstance(problem, Reduction) else cut_values)(problem, marks)


def _scored(given: Answers, values: Values, best: int, ours: Any, reduction: Reduction | None) -> Score:
    if reduction is None:
        sense, bound, expected = "max", ours.upper_bound, ours.rounding.expected
        found = cut_values(ours.graph, ours.sides[None]).exact(0)
    else:
        sense, bound, expected = ours.sense, ours.bound, reduction.estimate(ours.solution.rounding.expected)
        found = objective_values(reduction, reduction.assignment(ours.solution.sides)[None] > 0).exact(0)
    floats, counts = values.rounded.astype(np.float64), given.counts.astype(np.float64)
    shares, top = counts / counts.sum(), values.exact(best)
    mean = float(top) + float(shares @ (floats - float(top)))
    spread = float(np.abs(floats - mean).max()) or 1.0
    equal = values.equal_to(found)
    alike = equal if values.rounded.dtype.kind != "f" else equal | is_tie(floats, float(found))
    ratios = (
        _ratio(value, float(found) if ours.optimal else bound, sense)
        for value in (mean, float(top), expected)
    )
    return Score(
        values.rounded,
        given.counts,
        sense,
        as_number(Fraction(math.fsum(counts))),
        as_number(top),
        best,
        mean,
        spread * math.sqrt(shares @ ((floats - mean) / spread) ** 2),
        ours.optimal and top == found,
        bound,
        ours.bound_kind,
        as_number(found) if ours.optimal else None,
        as_number(found),
        expected,
        next(ratios),
        next(ratios),
        next(ratios),
        float(counts[equal].sum() / counts.sum()) if ours.optimal else None,
        float(counts[alike].sum() / counts.sum()),
        ours,
    )


def _ratio(value: float, reference: float, sense: str) -> float | None:
    """At most 1, so a cost that is positive is turned over. None if the reference is 0."""
    if not reference:
        return None
    ratio = value / reference if (reference > 0) == (sense == "max") else reference / (value or reference)
    return ratio if math.isfinite(ratio) else None
