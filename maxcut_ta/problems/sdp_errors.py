"""The six error measures of the Seventh DIMACS Challenge (Mittelmann, 2003)."""

import numpy as np

from maxcut_ta.hulls.quadratic.maps import StoredMap
from maxcut_ta.hulls.quadratic.spectrum import Spectrum
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.problems.sdp_problem import SdpProblem, SdpResult
from maxcut_ta.runtime.run import Run


def dimacs_errors(problem: SdpProblem, result: SdpResult, rng: np.random.Generator, run: Run) -> Array | None:
    """For X = VVᵀ and Z = ΣyᵢAᵢ - A₀, which make the second and the third zero. None without a y."""
    if (y := result.y) is None:
        return None
    matrices, b = problem.matrices, problem.b
    image, weights = matrices.image_once(result.factor), np.append(1.0, -y)
    primal, dual = float(image[0]), float(b @ y)
    excess = 0.0  # which is proved where the bound holds for every X
    if result.radius is not None:
        spectrum = Spectrum(matrices, rng, run)
        excess = max(0.0, spectrum.top_pair(weights / spectrum.scales)[0])
    # An operator's largest entry is not known. Taking it as 0 can only overstate the error.
    largest = (
        np.abs(matrices.coefficients[:1].data).max(initial=0.0) if isinstance(matrices, StoredMap) else 0.0
    )
    values = 1 + abs(primal) + abs(dual)
    return 0.0 + np.array(
        [
            np.linalg.norm(image[1:] - b) / (1 + np.abs(b).max()),
            0.0,
            0.0,
            excess / (1 + largest),
            (dual - primal) / values,
            -float(weights @ image) / values,
        ]
    )
