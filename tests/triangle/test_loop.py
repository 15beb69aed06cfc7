"""The paper's claims about Algorithm 1, on hulls whose geometry is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxcut_ta
from tests.support import all_bits

CUBE = 2.0 * all_bits(5) - 1
METHODS = pytest.mark.parametrize("method", ["fast", "classic"])


def ball(direction):
    return direction / np.linalg.norm(direction)


def test_an_interior_target_is_approached_linearly():
    target, distances = np.array([0.5, -0.3, 0.1, 0.6, 0.0]), []
    result = maxcut_ta.hull_membership(
        CUBE, target, 1e-12, method="classic", progress=lambda p: distances.append(p.residual)
    )
    # Theorem 3 (ii), with half the inner radius because stored pivots may be half as deep.
    inner, outer = 0.4, np.linalg.norm(CUBE - target, axis=1).max()
    assert result.status == "inside"
    assert (np.diff(np.log(distances)) <= np.log(1 - (inner / outer / 2) ** 2) / 2).all()
    assert result.pivots_computed < result.iterations


@METHODS
@given(seed=st.integers(0, 10**6))
def test_a_witness_gives_the_distance_within_a_factor_of_two(method, seed):
    target = np.random.default_rng(seed).uniform(-2, 2, 5) + np.array([3.5, 0, 0, 0, 0])
    true = np.linalg.norm(target - np.clip(target, -1, 1))
    result = maxcut_ta.hull_membership(CUBE, target, method=method)
    assert result.status == "witness"
    assert result.distance / 2 <= result.distance_at_least <= true <= result.distance * (1 + 1e-12)
    assert (CUBE @ result.normal).max() < result.offset < result.normal @ target
    np.testing.assert_allclose(result.weights @ CUBE, result.nearest, atol=1e-12)


@METHODS
def test_the_distance_to_any_accuracy_from_a_maximiser(method):
    result = maxcut_ta.hull_membership(ball, [3.0, 0, 4], accuracy=1e-4, method=method)
    assert result.distance * (1 - 1e-4) <= result.distance_at_least <= 4 <= result.distance


@given(seed=st.integers(0, 10**6), scale=st.sampled_from([1e-9, 1, 1e9]))
def test_a_point_inside_takes_at_most_m_plus_one_weights(seed, scale):
    rng = np.random.default_rng(seed)
    points, weights = scale * rng.standard_normal((60, 6)), rng.dirichlet(np.full(60, 0.2))
    for found in (
        maxcut_ta.hull_membership(points, weights @ points).weights,
        maxcut_ta.caratheodory(points, weights),
    ):
        assert found.min() >= 0
        assert found.sum() == pytest.approx(1)
        assert np.count_nonzero(found) <= 7
        np.testing.assert_allclose(found @ points, weights @ points, atol=1e-6 * scale)


def test_a_limit_shows_in_the_status():
    assert (
        maxcut_ta.hull_membership(CUBE, [1, 0.3, 0.2, 0.1, 0], method="classic", most_iterations=3).status
        == "stopped"
    )


def test_theorem_1_in_both_directions():
    factor = np.random.default_rng(0).standard_normal((6, 3))
    points, weights = maxcut_ta.matrix_to_combination(factor @ factor.T)
    assert len(points) == 3
    np.testing.assert_allclose(np.linalg.norm(points, axis=1), np.linalg.norm(factor))
    np.testing.assert_allclose(
        maxcut_ta.combination_to_matrix(points, weights), factor @ factor.T, atol=1e-12
    )
    with pytest.raises(maxcut_ta.InputError, match="not positive semidefinite"):
        maxcut_ta.matrix_to_combination([[0, 1], [1, 0]])
