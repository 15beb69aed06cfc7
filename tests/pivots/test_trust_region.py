import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import scipy.sparse.linalg

import maxcut_ta


def dual_value(values, halves, radius):
    """The optimum by strong duality: the least ν·r² + Σhᵢ²/(ν - λᵢ) over ν > max(0, λmax)."""
    least = max(0.0, values.max())

    def dual(log):
        return (least + np.exp(log)) * radius**2 + (halves**2 / (least - values + np.exp(log))).sum()

    logs = np.linspace(-60, 15, 151)
    near = logs[np.argmin([dual(log) for log in logs])]
    return scipy.optimize.minimize_scalar(dual, bounds=(near - 0.5, near + 0.5), options={"xatol": 1e-10}).fun


def build(case, n):
    """A sparse matrix with known eigenvalues: a diagonal one, turned by plane rotations."""
    rng = np.random.default_rng(n)
    values, halves, radius = rng.uniform(-3, 1, n), rng.standard_normal(n) / np.sqrt(n), 1.0
    values[0] = 1.2
    if case == "interior":
        values, radius = values - 1.5, 50.0
    elif case == "no linear term":
        halves *= 0
    elif case != "boundary":
        halves[0], radius = {"hard": 0.0, "nearly hard": 1e-9, "repeated": 0.0}[case], 20.0
        if case == "repeated":
            values[1], halves[1] = values[0], 0.0
    turn = scipy.sparse.eye_array(n)
    for _ in range(2):
        turn = (
            scipy.sparse.kron(scipy.sparse.eye_array(n // 2), [[0.6, -0.8], [0.8, 0.6]], format="csr") @ turn
        )[rng.permutation(n)]
    return (
        turn @ scipy.sparse.diags_array(values) @ turn.T,
        2 * turn @ halves,
        radius,
        dual_value(values, halves, radius),
    )


@pytest.mark.parametrize("n", [2, 40, 2000, 100_000])
@pytest.mark.parametrize(
    "case", ["interior", "boundary", "hard", "nearly hard", "repeated", "no linear term"]
)
def test_the_value_meets_the_dual(case, n):
    matrix, linear, radius, expected = build(case, n)
    result = maxcut_ta.solve_trust_region(matrix, linear, radius)
    z = result.point
    assert result.converged
    assert np.linalg.norm(z) <= radius * (1 + 1e-14)
    assert z @ (matrix @ z) + linear @ z == pytest.approx(expected, rel=1e-10)
    assert result.value == pytest.approx(expected, rel=1e-10)
    assert (result.multiplier == 0) == (case == "interior")


@pytest.mark.parametrize("n", [3, 800])
def test_zero_and_matrix_free_matrices(n):
    zero = scipy.sparse.linalg.aslinearoperator(scipy.sparse.csr_array((n, n)))
    assert maxcut_ta.solve_trust_region(zero, np.ones(n), 2.0).value == pytest.approx(2 * np.sqrt(n))
    assert maxcut_ta.solve_trust_region(zero, np.zeros(n), 2.0).value == 0
