"""L-BFGS inside a ball: the corrective step of the general hulls."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from maxcut_ta.linalg.arrays import Array

#: Curvature pairs kept. More need fewer steps on ill-conditioned problems, and cost more a step.
_MEMORY = 12


def descend(
    objective: Callable[[Array], tuple[float, Array]],
    start: Array,
    radius: float,
    most_steps: int,
    done: Callable[[Array], bool],
) -> tuple[Array, int]:
    """Lower a smooth function over ‖x‖ ≤ radius. Returns the point and the steps taken.

    The ball is the shadow of a sphere with one more coordinate, and on the sphere there is no
    constraint to keep. `done` sees the gradient along the sphere after each step.
    """
    from scipy.optimize import minimize

    norm = float(np.linalg.norm(start))
    unit = min(radius, norm) or radius  # the first step has length 1, so measure in this
    spare = math.sqrt(max(radius**2 - norm**2, (1e-6 * radius) ** 2))  # at 0 it could never grow again
    latest = np.zeros(start.size + 1)
    size = 0.0

    def point_of(lifted: Array) -> Array:
        return (lifted[:-1] * (radius / np.linalg.norm(lifted))).reshape(start.shape)

    def on_sphere(lifted: Array) -> tuple[float, Array]:
        nonlocal latest, size
        value, gradient = objective(point_of(lifted))
        squared = lifted @ lifted
        latest = np.append(gradient, 0.0)
        latest -= (latest @ lifted / squared) * lifted
        size = size or unit * float(np.linalg.norm(latest)) or 1.0
        return value / size, latest * (radius / math.sqrt(squared) / size)

    def after_step(intermediate_result: Any) -> None:
        if done(latest):
            raise StopIteration

    options = {"maxiter": most_steps, "maxcor": _MEMORY, "ftol": 0.0, "gtol": 0.0, "maxls": 40}
    with np.errstate(over="ignore", invalid="ignore"):  # a trial step may run off along the sphere's radius
        found = minimize(
            on_sphere,
            np.append(start, spare) / unit,
            jac=True,
            method="L-BFGS-B",
            callback=after_step,
            options=options,
        )
        return (point_of(found.x) if np.isfinite(found.x @ found.x) else start), int(found.nit)
