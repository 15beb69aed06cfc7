import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxcut_ta
from tests.support import all_bits, random_weights


def make(seed, n):
    matrix = random_weights(seed, n, 0.6, "whole") + np.diag(np.random.default_rng(seed).integers(-99, 99, n))
    signs = 2 * all_bits(n) - 1
    return matrix, np.einsum("ki,ij,kj->k", signs, matrix, signs)


@given(seed=st.integers(0, 10**6), n=st.integers(1, 9))
def test_the_largest_value_and_its_bound(seed, n):
    matrix, values = make(seed, n)
    result = maxcut_ta.solve_binary(matrix)
    assert result.status == "feasible"
    assert result.objective == result.x @ matrix @ result.x <= values.max() <= result.upper_bound
    assert not result.optimal or result.objective == values.max()


@pytest.mark.parametrize("method", ["fast", "classic"])
@pytest.mark.parametrize(("seed", "n"), [(0, 1), (1, 5), (2, 9), (3, 10)])
@pytest.mark.parametrize("sign", [1, -1])
def test_feasibility_on_both_sides(method, seed, n, sign):
    matrix, values = make(seed, n)
    alpha = np.sort(values)[int(len(values) * (0.5 + 0.3 * sign))]
    reached = maxcut_ta.solve_binary(matrix, alpha, method=method)
    x = maxcut_ta.combination_to_matrix(reached.points, reached.weights)
    assert reached.status == "feasible"
    assert reached.residual == abs(reached.x @ matrix @ reached.x - alpha) <= 0.05 * np.ptp(values)
    np.testing.assert_allclose(x.diagonal(), 1, atol=4e-4)
    assert (matrix * x).sum() == pytest.approx(alpha, abs=4e-4 * np.linalg.norm(matrix))

    alpha = values.mean() + sign * (0.9 * np.ptp(values) + 1)
    refuted = maxcut_ta.solve_binary(matrix, alpha, method=method)
    c = refuted.witness
    assert (refuted.status, refuted.radius) == ("infeasible", None)
    assert np.linalg.eigvalsh(c[0] * matrix + np.diag(c[1:]))[-1] <= 1e-10
    assert c[0] * alpha + c[1:].sum() > 0


def test_an_unsymmetric_matrix_is_refused():
    with pytest.raises(maxcut_ta.InputError, match="not symmetric"):
        maxcut_ta.solve_binary([[0, 1], [0, 0]])
