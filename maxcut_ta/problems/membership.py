"""Convex hull membership and distance: Algorithm 1 as it stands."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.hulls.points import Maximiser, PointHull
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.matrices import as_vector
from maxcut_ta.problems.answers import Answer, SearchSettings
from maxcut_ta.problems.combinations import as_points
from maxcut_ta.runtime.checks import check_whole, refusal
from maxcut_ta.runtime.run import ProgressCallback, start_run
from maxcut_ta.triangle.loop import Verdict, triangle


@dataclass(frozen=True, eq=False, repr=False)
class Membership(Answer):
    """distance_at_least ≤ the distance from the target to the hull ≤ distance."""

    status: str  #: `inside`, `witness` or `stopped`
    points: Array  #: the given points, or those that the maximiser returned
    weights: Array  #: of those points
    nearest: Array  #: the iterate: weights @ points
    distance: float  #: from `nearest` to the target
    distance_at_least: float  #: the hull is no nearer to the target
    normal: Array | None  #: for a witness, normalᵀv < offset < normalᵀ·target throughout the hull
    offset: float | None  #: of that hyperplane
    iterations: int  #: of the Triangle Algorithm
    pivots_computed: int  #: the other iterations used a stored pivot


def hull_membership(
    hull: Any | Callable[[Array], Any],
    target: Any,
    tol: float = 1e-8,
    *,
    accuracy: float = 0.5,
    method: str = "fast",
    most_iterations: int = 100_000,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Membership:
    """Decide whether the target lies in a convex hull, and how far outside it is if not.

    Args:
        hull: points, one in each row, or a function that takes a direction c and returns a point
            v of a compact set with the largest cᵀv.
        tol: the target is inside when the iterate is within this part of the hull's extent.
        accuracy: a witness has distance_at_least > (1 - accuracy)·distance. The default is the
            paper's factor of two; a small value gives the distance to that relative accuracy.
        method: `classic` only steps toward pivots. `fast` also moves to the nearest point in
            the hull of the pivots so far, and ends with at most m + 1 of them.
    """
    settings, point = SearchSettings(tol, method), as_vector(target, "the target")
    check_whole("most_iterations", most_iterations, 0)
    if not (isinstance(accuracy, numbers.Real) and 0 < accuracy <= 0.5):
        raise refusal("accuracy", "lie above 0 and be at most 0.5", accuracy)
    given = None if callable(hull) else as_points(hull)
    if not point.size or (given is not None and given.shape[1] != point.size):
        raise InputError(f"the target has {point.size} coordinates, which does not match the points")
    maximiser, axis = _maximiser(hull, given, point), np.ones(len(point))
    # The hull is moved so that the target is the origin, which keeps the digits of small distances.
    stored = PointHull(maximiser, axis, settings.corrective)
    extent = max(
        float(np.linalg.norm(offset))
        for offset in (stored.points[0], maximiser(-stored.points[0] if stored.points.any() else axis)[0])
    )
    with start_run(time_limit, 1, progress) as run:

        def monitor(iteration: int, distance: float) -> bool:
            run.report("search", residual=distance)
            return iteration >= most_iterations or run.expired()

        outcome = triangle(stored, np.zeros(len(point)), tol * extent, monitor, margin=1 - accuracy)
        points, weights = stored.points + point, stored.weights
        if given is not None:
            points, weights = (
                given,
                np.bincount(stored.sources, stored.weights, len(given)).astype(np.float64),
            )
        c, distance = outcome.residual, outcome.distance
        outside = outcome.verdict is Verdict.WITNESS
        # The hyperplane is the bisector of the target and the iterate.
        normal, offset = (c, float(c @ point) - distance**2 / 2) if outside else (None, None)
        at_least = -outcome.support / distance if outside else 0.0
        return run.deliver(
            Membership(
                outcome.verdict.value,
                points,
                weights,
                point - c,
                distance,
                at_least,
                normal,
                offset,
                outcome.iterations,
                stored.computed,
            )
        )


def _maximiser(function: Any, points: Array | None, origin: Array) -> Maximiser:
    if points is None:
        return lambda direction: (
            as_vector(function(direction.copy()), "the maximiser's point", len(origin)) - origin,
            None,
        )
    offsets = points - origin

    def best_row(direction: Array) -> tuple[Array, int]:
        row = int((offsets @ direction).argmax())
        return offsets[row], row

    return best_row
