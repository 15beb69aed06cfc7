from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import maxcut_ta
from tests.support import all_bits

PROBLEMS = {
    "seed": st.integers(0, 10**6),
    "n": st.integers(1, 7),
    "whole": st.booleans(),
    "sense": st.sampled_from(["min", "max"]),
}


def coefficients(seed, n, whole):
    rng = np.random.default_rng(seed)
    return (rng.integers(-9, 10, (n, n)) if whole else rng.standard_normal((n, n))) * (
        rng.random((n, n)) < 0.6
    )


def check(result, objective, points, sense):
    sign = 1 if sense == "max" else -1
    best, reached = max(sign * objective(point) for point in points), sign * objective(result.x)
    assert result.sense == sense
    assert result.objective == pytest.approx(float(sign * reached))
    assert reached == pytest.approx(best)
    assert best <= sign * Fraction(result.bound)
    assert not result.optimal or reached == best


@given(kind=st.sampled_from([np.asarray, scipy.sparse.coo_array]), **PROBLEMS)
def test_qubo_against_brute_force(seed, n, whole, sense, kind):
    matrix = coefficients(seed, n, whole)
    result = maxcut_ta.solve_qubo(kind(matrix), sense, offset=2.5)
    check(
        result,
        lambda x: sum(map(Fraction, (matrix * np.outer(x, x)).ravel().tolist()), Fraction(2.5)),
        all_bits(n),
        sense,
    )


@given(**PROBLEMS)
def test_ising_against_brute_force(seed, n, whole, sense):
    matrix = coefficients(seed, n, whole)
    fields, couplings = matrix.diagonal(), matrix - np.diag(matrix.diagonal())
    result = maxcut_ta.solve_ising(fields, couplings, sense)
    check(
        result,
        lambda s: sum(
            map(Fraction, [*(couplings * np.outer(s, s)).ravel().tolist(), *(fields * s).tolist()])
        ),
        2 * all_bits(n) - 1,
        sense,
    )


def test_dicts_keep_their_names_and_both_triangles_add_up():
    result = maxcut_ta.solve_qubo({("a", "a"): 1, ("a", (0, 1)): -2, ((0, 1), "a"): -2, ("z", "z"): 1})
    assert (result.objective, result.x, result.optimal) == (-3, {"a": 1, (0, 1): 1, "z": 0}, True)
    assert maxcut_ta.solve_ising({"a": 1}, {("a", "b"): 1}).x == {"a": -1, "b": 1}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: maxcut_ta.solve_qubo({"a": 1}), "not a pair"),
        (lambda: maxcut_ta.solve_qubo({(0, 1): np.nan}), "NaN"),
        (lambda: maxcut_ta.solve_qubo([[1]], "largest"), "sense"),
        (lambda: maxcut_ta.solve_ising([1], [[1]]), "itself"),
        (lambda: maxcut_ta.solve_ising([1, 2, 3], [[0, 1], [0, 0]]), "does not match"),
    ],
)
def test_bad_problems(call, cause):
    with pytest.raises(maxcut_ta.InputError, match=cause):
        call()
