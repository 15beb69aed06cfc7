"""Systems of quadratic equations, through their convex hull relaxation."""

import math
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array

from maxcut_ta.hulls.factor import principal_columns
from maxcut_ta.hulls.quadratic.maps import StoredMap
from maxcut_ta.numerics.arrays import Array
from maxcut_ta.numerics.run import ProgressCallback, Run, seeded, start_run
from maxcut_ta.problems.answers import Feasibility, SearchSettings, Status
from maxcut_ta.problems.combinations import caratheodory, factor_to_combination
from maxcut_ta.problems.constraints import Constraints, as_constraints
from maxcut_ta.problems.recovery import refine, rescaled
from maxcut_ta.problems.sdp_problem import find_feasible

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
    SearchSettings(tol, method, r_max)  # checks them
    system, rng = as_constraints(constraints), seeded(seed)
    lifted = bool(system.linear.any())
    matrices, b = _homogeneous(system, lifted)
    settings = SearchSettings(tol, method, math.hypot(r_max, 1.0) if r_max and lifted else r_max)
    with start_run(time_limit, 1, progress) as run:
        found = find_feasible(matrices, b, settings, rng, run.share(0.8))
        if found.status is Status.INFEASIBLE:
            radius = math.sqrt(max(0.0, found.radius**2 - 1)) if found.radius and lifted else found.radius
            return run.deliver(
                Feasibility(
                    found.status,
                    witness=found.witness,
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


def _homogeneous(system: Constraints, lifted: bool) -> tuple[StoredMap, Array]:
    n = system.linear.shape[1]
    matrices = [csr_array((n, n) if matrix is None else matrix) for matrix in system.matrices]
    if not lifted:
        return StoredMap.from_matrices(matrices), system.b
    halves = [csr_array(row[None, :] / 2) for row in system.linear]
    matrices = [
        block_array([[matrix, half.T], [half, None]]) for matrix, half in zip(matrices, halves, strict=True)
    ]
    z_squared = csr_array(([1.0], ([n], [n])), shape=(n + 1, n + 1))
    return StoredMap.from_matrices([*matrices, z_squared]), np.append(system.b, 1.0)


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
        starts = [np.copysign(1.0, point[n]) * point[:n] for point in starts] + [factor[:n] @ factor[n]]
    scales = 1 / np.where(matrices.norms > 0, matrices.norms, 1.0)[: len(system.b)]
    size = float(np.abs(scales * system.b).max()) or 1.0
    return refine(
        lambda x: scales / size * (system.values(x) - system.b),
        lambda x: scales[:, None] / size * system.jacobian(x),
        starts,
        tol**2,
        run,
    )
