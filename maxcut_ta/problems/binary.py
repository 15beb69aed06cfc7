"""Binary quadratic problems: xᵀAx over x in {-1, 1}ⁿ, for any symmetric A."""

import math
import numbers
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from maxcut_ta.hulls.binary.bracket import Bracket
from maxcut_ta.hulls.binary.classic import ClassicHull
from maxcut_ta.hulls.binary.search import maximise_form
from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.linalg.arrays import Array, exact_sum, scaled_upward, sum_upward, unit_rows
from maxcut_ta.maxcut.certificate import CutBound
from maxcut_ta.maxcut.rounding import cut_batches
from maxcut_ta.maxcut.solver import SolveSettings, find_cut
from maxcut_ta.maxcut.words import lane
from maxcut_ta.problems.answers import Feasibility, Status
from maxcut_ta.problems.binary_problem import BinaryProblem, as_binary_problem
from maxcut_ta.problems.combinations import factor_to_combination
from maxcut_ta.runtime.checks import refusal
from maxcut_ta.runtime.run import ProgressCallback, Run, seeded, start_run
from maxcut_ta.triangle.loop import Verdict, triangle

#: Rounded points, nearest to α first, from which single flips try to reach it.
_WALKS = 32


@dataclass(frozen=True, eq=False, repr=False)
class BinaryResult(Feasibility):
    """The answer to xᵀAx = α over signs x, or the largest xᵀAx that was found."""

    objective: float | None = None  #: xᵀAx
    upper_bound: float | None = None  #: on xᵀAx, when its largest value was asked for
    optimal: bool = False  #: whether x is proved to give the largest value


def solve_binary(
    matrix: Any,
    alpha: float | None = None,
    *,
    tol: float = 1e-4,
    method: str = "fast",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
) -> BinaryResult:
    """Seek x in {-1, 1}ⁿ with xᵀAx = alpha; without `alpha`, the largest xᵀAx and a bound on it.

    `feasible` speaks of the relaxation, and `residual` is |xᵀAx - alpha| for the recovered x. A
    witness c has c₀A + diag(c₁, …, cₙ) ⪯ 0 and c₀·alpha + Σcᵢ > 0. No ratio such as 0.878 holds
    for a general A.
    """
    settings, rng = RelaxSettings(tol, method), seeded(seed)
    level = None if alpha is None else _exactly(alpha)
    problem = as_binary_problem(matrix)
    with start_run(time_limit, threads, progress) as run:
        if level is None:
            return run.deliver(_maximise(problem, settings, rng, run))
        return run.deliver(_reach(problem, level, settings, rng, run))


def _exactly(alpha: Any) -> Fraction:
    exact = None
    if isinstance(alpha, numbers.Rational):
        exact = Fraction(int(alpha.numerator), int(alpha.denominator))
    elif isinstance(alpha, numbers.Real) and math.isfinite(alpha):
        exact = Fraction(*getattr(alpha, "as_integer_ratio", float(alpha).as_integer_ratio)())
    if exact is None or abs(exact) >= 1e100:
        raise refusal("alpha", "be a finite number", alpha)
    return exact


def _maximise(
    problem: BinaryProblem, settings: RelaxSettings, rng: np.random.Generator, run: Run
) -> BinaryResult:
    found, graph = maximise_form(problem.form(1.0), settings, rng, run.share(0.85)), problem.graph
    parts = np.append(scaled_upward(graph.weights, 0.5), scaled_upward(found.y, 0.25))
    bound = CutBound(graph.with_slack(sum_upward(parts)), found.kind)
    cut = find_cut(graph, found.rows, bound, SolveSettings(settings), rng, run.silent())
    x = np.where(cut.sides, 1, -1)
    status, steps = Status.FEASIBLE if found.converged else Status.STOPPED, found.sweeps + found.pivots
    return BinaryResult(
        status,
        x,
        0.0,
        bound_kind=found.kind,
        iterations=steps,
        objective=exact_sum(problem.terms(x)),
        upper_bound=graph.with_slack(found.upper_bound),
        optimal=cut.optimal and problem.complete,
    )


def _reach(
    problem: BinaryProblem, exact: Fraction, settings: RelaxSettings, rng: np.random.Generator, run: Run
) -> BinaryResult:
    # The relaxation's values form an interval, so only the end on α's side of a known one matters.
    known, alpha = rng.choice([-1.0, 1.0], problem.graph.nodes), float(exact)
    start = exact_sum(problem.terms(known) if settings.method == "fast" else problem.matrix.diagonal())
    sign = 1.0 if exact >= start else -1.0
    form, search = problem.form(sign), run.share(0.9)
    if settings.method == "fast" or not problem.graph.edges:
        found = maximise_form(form, settings, rng, search, goal=sign * alpha)
        y, kind, steps, reached = (
            found.y,
            found.kind,
            found.sweeps + found.pivots,
            found.converged or found.value >= sign * alpha,
        )
        share = (
            (sign * alpha - sign * start) / (found.value - sign * start)
            if found.value > sign * alpha
            else 1.0
        )
        factor = np.column_stack((math.sqrt(share) * unit_rows(found.rows), math.sqrt(1 - share) * known))
    else:
        bracket = Bracket(form, settings, rng, search)
        hull, level = ClassicHull(bracket, rng, search), sign * alpha / form.unit
        outcome = triangle(
            hull,
            form.target(level),
            settings.tol * math.sqrt(form.n),
            lambda *_: bracket.upper < level or search.expired(),
        )
        y, kind, steps, reached = (
            form.unscaled(bracket.y)[1],
            bracket.kind,
            hull.pivots,
            outcome.verdict is Verdict.INSIDE,
        )
        factor = hull.factor()
    if (witness := _witness(problem, y, sign, exact)) is not None:
        return BinaryResult(Status.INFEASIBLE, witness=witness, bound_kind=kind, iterations=steps)
    x = _nearest_point(problem, factor, alpha, rng, run)
    points, weights = factor_to_combination(factor)
    terms = problem.terms(x)
    miss = float(abs(Fraction(exact_sum(np.append(terms, -alpha))) + Fraction(alpha) - exact))
    status = Status.FEASIBLE if reached or not miss else Status.STOPPED
    return BinaryResult(
        status, x, miss, iterations=steps, points=points, weights=weights, objective=exact_sum(terms)
    )


def _witness(problem: BinaryProblem, y: Array, sign: float, alpha: Fraction) -> Array | None:
    """No eigenvalue has moved by more than the slack, so that much on the diagonal makes up for it."""
    for part in (sign * problem.matrix.diagonal(), problem.graph.slack):
        y = np.where((part == 0) | (y == 0), y + part, np.nextafter(y + part, math.inf))
    return np.append(sign, -y) if sum_upward(y) < int(sign) * alpha else None


def _nearest_point(
    problem: BinaryProblem, factor: Array, alpha: float, rng: np.random.Generator, run: Run
) -> Array:
    """Round with hyperplanes, then flip whichever entry brings xᵀAx nearest to α."""
    graph, wanted = problem.graph, (alpha - problem.matrix.sum()) / 4
    rounded = [
        (abs(cut - wanted), cut, words, at)
        for words, cuts in cut_batches(graph, factor, 256, rng, run)
        for at, cut in enumerate(cuts)
    ]
    best, least = np.ones(graph.nodes), math.inf
    for miss, cut, words, at in sorted(rounded, key=lambda entry: entry[0])[:_WALKS]:
        x, weights = np.where(lane(words, at), 1, -1), graph.adjacency
        fields = weights @ x
        while not run.expired():
            misses = np.abs(cut + x * fields - wanted)
            if misses[node := int(misses.argmin())] >= miss:
                break
            miss, cut = misses[node], cut + x[node] * fields[node]
            row = slice(weights.indptr[node], weights.indptr[node + 1])
            fields[weights.indices[row]] -= 2 * x[node] * weights.data[row]
            x[node] *= -1
        if miss < least:
            best, least = x, miss
        if least == 0 or run.expired():
            break
    return best
