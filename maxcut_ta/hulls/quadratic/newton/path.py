"""Mehrotra's predictor and corrector along the central path, from a start that need not be feasible.

The start, the centring and the damping follow SDPT3 (Toh, Todd and Tütüncü, 1999). Nothing here is
trusted: the hulls check whatever they claim.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maxcut_ta.hulls.quadratic.newton.cones import Root
from maxcut_ta.hulls.quadratic.newton.equations import Equations, Expired
from maxcut_ta.hulls.quadratic.newton.plan import Plan
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.runtime import clock
from maxcut_ta.runtime.run import Run

_MOST_STEPS = 150
#: The path has stalled if so many steps do not halve the product of its three errors.
_PATIENCE = 10
#: A step whose end cannot be factorised is cut by this factor, at most so often.
_CUT, _MOST_CUTS = 0.7, 8
_FINEST = 1e-15


@dataclass(frozen=True)
class Iterate:
    """Z is ΣyᵢAᵢ - C, less any margins, plus `lag` times what the start lacked of that.

    Both X and Z are positive definite.
    """

    x: Array
    y: Array
    z: Array
    lag: float  #: the part of the start's dual infeasibility that is left
    x_roots: Sequence[Root]
    z_roots: Sequence[Root]
    misfit: Array  #: A(X) - b
    objective: float  #: C•X
    trace: float


class Path:
    """Toward the largest C•X with A(X) = b, in the layout's units."""

    def __init__(self, plan: Plan, b: Array, run: Run) -> None:
        self.layout, self.b, self._run = plan.layout, b, run
        self._parts, self._c = plan.parts(), plan.layout.objective()
        self._seconds = plan.seconds
        self.steps = 0
        self.start(1.0)

    def start(self, width: float) -> None:
        """Begin again, so many times as far inside the cone as usual."""
        layout = self.layout
        sizes = np.concatenate([np.full(cone.rows.size, float(cone.size)) for cone in layout.cones])
        x, z = (layout.from_diagonal(width * np.maximum(10.0, floor)) for floor in (sizes, np.sqrt(sizes)))
        self._offset, self._margins = self._c + z, np.zeros(layout.length)
        self._damping = 0.9
        self._merits: list[float] = []
        self.at = self._iterate(x, np.zeros(len(self.b)), z, 1.0, layout.roots(x), layout.roots(z))

    def step(self, least_gap: float, least_misfit: float) -> bool:
        """False if the path has stalled, or there is no time for a step.

        X•Z is not driven below `least_gap`, since that would only spoil the equations.
        """
        began = clock.now()
        if self._run.remaining() <= self._seconds or self._stalled():
            return False
        try:
            with np.errstate(all="ignore"):
                reached = self._next(least_gap, least_misfit)
        except (np.linalg.LinAlgError, Expired):
            return False
        self.at, self.steps, self._seconds = reached, self.steps + 1, clock.now() - began
        return True

    def demand(self, margins: Array) -> None:
        """From here on aim for ΣyᵢAᵢ - C ⪰ diag(margins), which has an entry for each row of X."""
        raised = self.layout.from_diagonal(margins[self.layout.rows])
        self._offset = self.at.lag * self._offset + raised - self._margins
        self._margins, self._merits = raised, []
        self.at = replace(self.at, lag=1.0)

    @property
    def least_size(self) -> float:
        """No feasible X has a smaller norm than this, as 0 ≤ Z•X shows."""
        return -float(self.b @ self.at.y) / (
            float(np.linalg.norm(self._c + self._margins - self.at.lag * self._offset)) or 1.0
        )

    @property
    def least_dual_size(self) -> float:
        """Nor has any dual feasible y."""
        return self.at.objective / (float(np.linalg.norm(self.at.misfit + self.b)) or 1.0)

    def _stalled(self) -> bool:
        at = self.at
        errors = np.array([at.x @ at.z, np.linalg.norm(at.misfit), at.lag]).clip(_FINEST)
        self._merits.append(float(np.log2(errors).sum()))
        earlier = min(self._merits[:-_PATIENCE], default=math.inf)
        return len(self._merits) > _MOST_STEPS or min(self._merits) > earlier - 1

    def _next(self, least_gap: float, least_misfit: float) -> Iterate:
        layout, at = self.layout, self.at
        gap, behind = float(at.x @ at.z), -at.lag * self._offset
        if not gap > 0:  # it is lost in rounding
            raise np.linalg.LinAlgError
        equations = Equations(layout, self._parts, at.x, (at.x_roots, at.z_roots), self._run)
        right = -self.b - layout.forward @ equations.pull(behind) if at.lag else -self.b

        dz = layout.backward @ equations.solve(right) + behind
        turned = equations.product(dz, equations.z_inverse)
        dx = -at.x - layout.symmetric(equations.product(at.x, turned))
        primal, dual = self._length(at.x_roots, dx), self._length(at.z_roots, dz)
        reached = max(0.0, float((at.x + primal * dx) @ (at.z + dual * dz)))
        centring = min(1.0, reached / gap) ** max(1.0, 3 * min(primal, dual) ** 2)
        aim = max(centring * gap, min(least_gap, gap / 2)) / layout.order

        lead = aim * equations.z_inverse - equations.product(dx, turned)
        dy = equations.solve(right + layout.forward @ lead)
        dx = lead - at.x - equations.pull(layout.backward @ dy + behind)
        enough = max(0.02 * float(np.linalg.norm(at.misfit)), least_misfit)
        dx, dy = equations.refine(dx, dy, -at.misfit, enough)
        dx, dz = layout.symmetric(dx), layout.backward @ dy + behind
        primal, dual = self._length(at.x_roots, dx), self._length(at.z_roots, dz)
        self._damping = 0.9 + 0.09 * min(primal, dual)

        primal, x, x_roots = self._advance(at.x, dx, primal)
        dual, z, z_roots = self._advance(at.z, dz, dual)
        return self._iterate(x, at.y + dual * dy, z, at.lag * (1 - dual), x_roots, z_roots)

    def _length(self, roots: Sequence[Root], change: Array) -> float:
        if not float(change @ change) < 1e200:
            raise np.linalg.LinAlgError
        pairs = zip(self.layout.cones, roots, strict=True)
        shrinkage = max(cone.shrinkage(root, cone.view(change), self._run) for cone, root in pairs)
        return self._damping / max(shrinkage, self._damping)

    def _advance(self, flat: Array, change: Array, length: float) -> tuple[float, Array, list[Root]]:
        for _ in range(_MOST_CUTS):
            moved = flat + length * change
            try:
                return length, moved, self.layout.roots(moved)
            except np.linalg.LinAlgError:
                length *= _CUT
        raise np.linalg.LinAlgError

    def _iterate(
        self, x: Array, y: Array, z: Array, lag: float, x_roots: Sequence[Root], z_roots: Sequence[Root]
    ) -> Iterate:
        misfit, trace = self.layout.forward @ x - self.b, float(x[self.layout.diagonal].sum())
        if not trace + float(np.abs(y).sum()) < 1e100:
            raise np.linalg.LinAlgError
        return Iterate(x, y, z, lag, x_roots, z_roots, misfit, float(self._c @ x), trace)
