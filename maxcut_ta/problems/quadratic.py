"""Systems of quadratic equations, through their convex hull relaxation."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array

from maxcut_ta.hulls.factor import principal_columns
from maxcut_ta.hulls.quadratic.maps import StoredMap
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.matrices import frobenius
from maxcut_ta.problems.answers import Feasibility, SearchSettings
from maxcut_ta.problems.combinations import caratheodory, factor_to_combination
from maxcut_ta.problems.constraints import Constraints, as_constraints
from maxcut_ta.problems.recovery import refine, rescaled
from maxcut_ta.problems.sdp_balance import balance_of
from maxcut_ta.problems.sdp_feasibility import find_feasible
from maxcut_ta.problems.sdp_route import by_either_step
from maxcut_ta.runtime.run import ProgressCallback, Run, seeded, start_run

#: Random points drawn with covariance X, beside its principal axes.
_SAMPLES = 64


def solve_quadratic(
    constraints: Any,
    *,
    tol: float = 1e-6,
    method: str = "fast",
    r_max: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: ProgressCallback | None = None,
) -> Feasibility:
    """Seek x with xᵀAₖx + cₖᵀx = bₖ for all k, or a witness that there is none.

    `constraints` is a list of dicts with the keys A, c and b. `feasible` speaks of the relaxation;
    `residual` says whether the recovered `x` solves the system itself. If any c is nonzero, the
    system is homogenised with z² = 1, and `points` and `witness` have a last entry for that.
    """
    settings, system, rng = SearchSettings(tol, method, r_max), as_constraints(constraints), seeded(seed)
    n, lift = system.linear.shape[1], _lift(system)
    matrices, b = _homogeneous(system, lift)
    settings = replace(settings, r_max=r_max and math.hypot(r_max, lift))
    with start_run(time_limit, 1, progress) as run:
        found = by_either_step(
            lambda view, balance, chosen, part: find_feasible(view, b, balance, chosen, rng, part),
            matrices,
            balance_of(matrices, b, objective=False),
            settings,
            run.share(0.8),
            objective=False,
        )
        if found.witness is not None:
            witness = found.witness * np.append(np.ones(len(system.b)), [lift**2] * bool(lift))
            radius = found.radius and math.sqrt(max(0.0, found.radius**2 - lift**2))
            return run.deliver(
                Feasibility(
                    found.status,
                    witness=witness,
                    radius=radius,
                    bound_kind=found.bound_kind,
                    iterations=found.iterations,
                )
            )
        factor = principal_columns(found.factor)
        x = _recover(system, matrices, b, factor, tol, rng, run)
        residual = float(np.abs(system.values(x) - system.b).max())
        points, weights = factor_to_combination(factor)
        weights = caratheodory([matrices.image(point[:, None]) for point in points], weights)
        points[:, n:] /= lift
        return run.deliver(
            Feasibility(
                found.status,
                x,
                residual,
                iterations=found.iterations,
                points=points[weights > 0],
                weights=weights[weights > 0],
            )
        )


def _lift(system: Constraints) -> float:
    """The value that the extra variable takes inside the solver, or 0 if none is needed.

    It is a power of two near the least norm of a solution. At 1, its equation would be lost in the
    tolerance beside large solutions.
    """
    slopes, sizes = np.linalg.norm(system.linear, axis=1), np.abs(system.b)
    if not slopes.any():
        return 0.0
    curvatures = np.array([0.0 if matrix is None else frobenius(matrix) for matrix in system.matrices])
    rates = (slopes + np.sqrt(slopes**2 + 4 * curvatures * sizes)) / 2  # ‖A‖t² + ‖c‖t = |b| at t = |b|/rate
    return math.ldexp(0.5, math.frexp(float((sizes[rates > 0] / rates[rates > 0]).max()) or 1.0)[1])


def _homogeneous(system: Constraints, lift: float) -> tuple[StoredMap, Array]:
    n = system.linear.shape[1]
    matrices = [csr_array((n, n) if matrix is None else matrix) for matrix in system.matrices]
    if not lift:
        return StoredMap.from_matrices(matrices), system.b
    halves = [csr_array(row[None, :] / (2 * lift)) for row in system.linear]
    matrices = [
        block_array([[matrix, half.T], [half, None]]) for matrix, half in zip(matrices, halves, strict=True)
    ]
    z_squared = csr_array(([1.0], ([n], [n])), shape=(n + 1, n + 1))
    return StoredMap.from_matrices([*matrices, z_squared]), np.append(system.b, lift**2)


def _recover(
    system: Constraints,
    matrices: StoredMap,
    b: Array,
    factor: Array,
    tol: float,
    rng: np.random.Generator,
    run: Run,
) -> Array:
    n = system.linear.shape[1]
    samples = factor @ rng.standard_normal((factor.shape[1], _SAMPLES))
    # A factor of low rank leads to few basins, so the samples get more and more noise.
    noise = np.linspace(0, 2, _SAMPLES) * np.linalg.norm(factor) / math.sqrt(len(factor))
    points = np.hstack((factor, samples + noise * rng.standard_normal(samples.shape))).T
    starts = [rescaled(point, matrices.image(point[:, None]), b, 2) for point in points]
    if matrices.n > n:  # (x, z) and (-x, -z) are one solution
        starts = [np.copysign(1.0, point[n]) * point[:n] for point in starts] + [
            factor[:n] @ factor[n] / math.sqrt(b[-1])
        ]
    scales = 1 / np.where(matrices.norms > 0, matrices.norms, 1.0)[: len(system.b)]
    size = float(np.abs(scales * system.b).max()) or 1.0
    return refine(
        lambda x: scales / size * (system.values(x) - system.b),
        lambda x: scales[:, None] / size * system.jacobian(x),
        starts,
        tol**2,
        run,
    )
