"""`optimal` speaks of the whole problem, however large its solution or uneven its numbers."""

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.sparse.linalg import aslinearoperator

import maxcut_ta

pytestmark = pytest.mark.usefixtures("each_route")

TURN = np.array([[0.6, 0.8], [-0.8, 0.6]])
VIEWS = {"plain": np.asarray, "turned": lambda a: TURN @ a @ TURN.T, "matrix-free": aslinearoperator}


def read(tmp_path, text):
    path = tmp_path / "problem.dat-s"
    path.write_text(text.replace(" / ", "\n"))
    return maxcut_ta.read_sdpa(path)


def assert_dual_feasible(result, matrices, objective):
    sizes = np.abs(objective) + np.tensordot(np.abs(result.y), np.abs(matrices), 1)
    excess = objective - np.tensordot(result.y, matrices, 1)
    assert result.status == "optimal"
    assert np.linalg.eigvalsh(excess - 1e-10 * np.diag(sizes.sum(axis=1)))[-1] <= 0


def test_a_large_objective_entry_does_not_hide_a_ray(tmp_path):
    problem = read(tmp_path, "1 / 1 / 2 / 1 / 0 1 1 1 1e6 / 0 1 2 2 1 / 1 1 1 1 1")
    assert maxcut_ta.solve_sdp(problem).status == "unbounded"


def test_an_optimum_far_beyond_the_first_ball(tmp_path):
    problem = read(tmp_path, "1 / 1 / 2 / 1 / 0 1 1 1 1 / 0 1 2 2 1e-6 / 1 1 1 1 1 / 1 1 2 2 1e-8")
    result = maxcut_ta.solve_sdp(problem)
    assert (result.status, result.radius) == ("optimal", None)
    assert result.objective == pytest.approx(100, rel=2e-4)
    assert 100 <= result.upper_bound <= 100.02


@pytest.mark.parametrize("view", ["turned", "matrix-free"])
def test_a_ray_in_another_basis_or_behind_an_operator(view):
    constraint, objective = (VIEWS[view](np.diag(entries)) for entries in ([1.0, 0], [1e6, 1]))
    assert maxcut_ta.solve_sdp([constraint], [1], objective).status == "unbounded"


@pytest.mark.parametrize("entries", [(1e14, 1), (1, 1e-30)])
def test_no_ratio_of_entries_makes_an_unbounded_problem_optimal(entries):
    assert maxcut_ta.solve_sdp([np.diag([1, 0])], [1], np.diag(entries)).status == "unbounded"


def test_nor_does_a_ratio_that_underflows():
    result = maxcut_ta.solve_sdp([np.diag([1, 0])], [1], np.diag([1e50, 1e-300]))
    assert result.status in ("unbounded", "stopped")


def test_a_gap_that_closes_only_within_the_ball_is_stopped():
    result = maxcut_ta.solve_sdp([np.diag([1, 0])], [1], np.diag([1e6, 1]), r_max=10)
    assert result.status == "stopped"


@pytest.mark.parametrize("seed", range(4))
def test_a_knapsack_with_uneven_weights(seed):
    """The largest of Σcᵢxᵢ with Σaᵢxᵢ = 1 and x ≥ 0 is the largest cᵢ/aᵢ."""
    rng = np.random.default_rng(seed)
    weights, rates = 10 ** rng.uniform(-12, 0, 3), rng.uniform(1, 100, 3)
    result = maxcut_ta.solve_sdp([np.diag(weights)], [1], np.diag(weights * rates))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(rates.max(), rel=3e-4)
    assert result.upper_bound >= rates.max()
    assert result.y[0] >= rates.max() * (1 - 1e-11)


def test_a_free_variable_leaves_the_dual_no_interior_and_is_still_solved():
    """Maximise 0.3t + x with t + x = 1 and x + s = 2, where t is a difference."""
    matrices = np.array([np.diag([1.0, -1, 1, 0]), np.diag([0.0, 0, 1, 1])])
    objective = block_diag(0.3, -0.3, 1, 0)
    result = maxcut_ta.solve_sdp(matrices, [1, 2], objective)
    assert_dual_feasible(result, matrices, objective)
    assert result.objective == pytest.approx(1.7, rel=2e-4)


def test_an_optimum_that_is_not_attained_is_still_solved():
    result = maxcut_ta.solve_sdp([[[0, 0.5], [0.5, 0]]], [1], np.diag([-1, 0]))
    assert result.status == "optimal"
    assert -1e-5 < result.objective <= 0 <= result.upper_bound < 1e-5


def test_a_large_constraint_does_not_hide_one_that_cannot_be_met():
    assert maxcut_ta.solve_sdp([np.diag([1, 0]), np.diag([0, 1])], [1e8, -1]).status == "infeasible"


@pytest.mark.parametrize(
    ("entries", "name"),
    [("0 1 1 1 1 / 1 1 1 1 1e-200", "constraint 1"), ("0 1 1 1 1e-200 / 1 1 1 1 1", "objective")],
)
def test_a_matrix_whose_norm_underflows_is_refused(tmp_path, entries, name):
    with pytest.raises(maxcut_ta.InputError, match=f"{name} has only entries below"):
        maxcut_ta.solve_sdp(read(tmp_path, f"1 / 1 / 1 / 1 / {entries}"))


@pytest.mark.parametrize("tol", [1e-2, 1e-4])
@pytest.mark.parametrize("seed", range(3))
def test_a_duality_gap_is_not_closed_by_a_nearly_feasible_point(tmp_path, tol, seed):
    """X₁₁ = 0 and 2X₁₂ + X₃₃ = 1, so the largest -X₃₃ is -1. The dual's optimum is 0."""
    problem = read(tmp_path, "2 / 1 / 3 / 0 1 / 0 1 3 3 -1 / 1 1 1 1 1 / 2 1 1 2 1 / 2 1 3 3 1")
    assert maxcut_ta.solve_sdp(problem, tol=tol, seed=seed, time_limit=0.3).status == "stopped"


def doubling(n):
    """The largest xₙ with each xᵢ at most 1 more than the sum of those before it is 2ⁿ⁻¹."""
    rows = np.hstack((2 * np.eye(n) - np.tri(n), np.eye(n)))
    return [*map(np.diag, rows)], np.ones(n), np.diag(np.eye(2 * n)[n - 1])


E11, E12 = np.diag([1.0, 0, 0]), np.array([[0, 1.0, 0], [0, 0, 0], [0, 0, 0]])
NOT_UNBOUNDED = {
    "a chain of zeros": ([E11, [[0, 0, -1], [0, 1, 0], [0, 0, 0]]], [0, 0], np.diag([0, 1], 1)),
    "an optimum of 2³⁹": doubling(40),
    "nearly parallel rows": ([np.diag([1, -1, 0]), np.diag([1, 1e-11 - 1, 1])], [0, 1], E11),
    "weakly infeasible": ([E11, E12], [0, 1], np.diag([0, 0, 1])),
}


@pytest.mark.parametrize("name", NOT_UNBOUNDED)
def test_what_is_nearly_a_ray_is_not_one(name):
    assert maxcut_ta.solve_sdp(*NOT_UNBOUNDED[name], time_limit=1).status != "unbounded"


def test_nothing_is_unbounded_within_a_ball():
    assert maxcut_ta.solve_sdp([np.diag([1, -1])], [0], np.eye(2), r_max=2).status == "stopped"


def test_a_search_that_the_ball_stops_keeps_a_true_bound():
    result = maxcut_ta.solve_sdp([np.diag([1, 0])], [1], [[0, 1], [0, 0]], r_max=10)
    assert (result.status, result.radius) == ("stopped", pytest.approx(10))
    assert result.upper_bound >= 99**0.5


def test_weak_infeasibility_raises_no_warning():
    assert maxcut_ta.solve_sdp([E11[:2, :2], E12[:2, :2]], [0, 1], -np.eye(2)).status == "stopped"


def test_a_solution_beyond_the_floats_is_refused(tmp_path):
    with pytest.raises(maxcut_ta.InputError, match="constraint 2 is over"):
        maxcut_ta.solve_sdp(read(tmp_path, "2 / 1 / 2 / 1 1e50 / 1 1 1 1 1 / 2 1 1 2 1e-140"))
