"""Planted problems get their status and value by either step, with evidence that holds."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import maxcut_ta
from tests.problems import planted
from tests.problems.planted import KINDS, badly_scaled, image

SEEDS = st.integers(0, 10**6)


def assert_right(result, problem, tol):
    """The status, and the evidence that comes with it."""
    assert result.status == problem.status
    matrices, b = problem.matrices, problem.b
    if result.status == "infeasible":
        top = np.linalg.eigvalsh(np.tensordot(result.witness, matrices, 1))[-1]
        assert (result.radius or 1) ** 2 * top < result.witness @ b > 0
        return
    x = result.factor @ result.factor.T
    assert np.linalg.norm(image(matrices, x) - b) <= tol * (1 + np.linalg.norm(b))
    if result.status == "unbounded":
        ray = result.ray @ result.ray.T
        gain = np.vdot(problem.objective, ray) / np.linalg.norm(problem.objective)
        assert (np.abs(image(matrices, ray)) <= 1e-9 * gain * np.linalg.norm(matrices, axis=(1, 2))).all()
        return
    assert np.vdot(problem.objective, x) == pytest.approx(problem.optimum, rel=3 * tol, abs=3 * tol)
    assert result.upper_bound >= problem.optimum - 1e-11


def solve(problem, **options):
    return maxcut_ta.solve_sdp(problem.matrices, problem.b, problem.objective, **options)


@pytest.mark.parametrize("is_badly_scaled", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_a_planted_problem_gets_its_status_or_rarely_stops(kind, is_badly_scaled):
    statuses = []

    @settings(max_examples=15)
    @given(SEEDS, st.sampled_from([1e-4, 1e-6]))
    def check(seed, tol):
        problem = kind(rng := np.random.default_rng(seed))
        problem = badly_scaled(problem, rng) if is_badly_scaled else problem
        statuses.append((result := solve(problem, tol=tol)).status)
        if result.status != "stopped":
            assert_right(result, problem, tol)

    check()
    assert statuses.count("stopped") <= 2


@pytest.mark.parametrize("kind", [planted.optimal, planted.infeasible, planted.unbounded])
def test_the_low_rank_step_agrees(kind, low_rank_only):
    problem = kind(np.random.default_rng(0))
    assert_right(solve(problem), problem, 1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_dimacs_errors_follow_their_definition(seed):
    problem = planted.optimal(np.random.default_rng(seed))
    result = solve(problem, tol=1e-3)
    x, b, c = result.factor @ result.factor.T, problem.b, problem.objective
    z = np.tensordot(result.y, problem.matrices, 1) - c
    values = 1 + abs(np.vdot(c, x)) + abs(b @ result.y)
    expected = [
        np.linalg.norm(image(problem.matrices, x) - b) / (1 + np.abs(b).max()),
        max(0, -np.linalg.eigvalsh(x)[0]) / (1 + np.abs(b).max()),
        0,
        max(0, -np.linalg.eigvalsh(z)[0]) / (1 + np.abs(c).max()),
        (b @ result.y - np.vdot(c, x)) / values,
        np.vdot(x, z) / values,
    ]
    assert result.to_dict()["dimacs_errors"] == pytest.approx(expected, abs=1e-12)
    assert expected[4] > 1e-9


def test_the_fourth_error_shows_a_y_that_is_not_dual_feasible():
    result = maxcut_ta.solve_sdp([np.diag([1, 0])], [1], np.diag([3.0, 1]), r_max=10)
    assert result.status == "stopped"
    assert result.dimacs_errors[3] == pytest.approx(max(1, 3 - result.y[0]) / 4)
