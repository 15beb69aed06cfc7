import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import maxcut_ta
from tests.support import public_rows

KINDS = {"dense": np.asarray, "sparse": scipy.sparse.csr_array, "matrix-free": aslinearoperator}


def symmetric(rng, m, n):
    stack = rng.standard_normal((m, n, n))
    return stack + stack.transpose(0, 2, 1)


def image(matrices, factor):
    return np.einsum("kij,ij->k", matrices, factor @ factor.T)


def entry(n, i, j):
    return scipy.sparse.csr_array(([1.0], ([i], [j])), shape=(n, n))


def assert_witness(result, matrices, b):
    top = np.linalg.eigvalsh(np.tensordot(result.witness, matrices, 1))[-1]
    assert result.status == "infeasible"
    assert result.witness @ b > 0
    assert top <= 0 if result.radius is None else result.radius**2 * top < result.witness @ b


def assert_bound(result, matrices, b, objective):
    top = np.linalg.eigvalsh(objective - np.tensordot(result.y, matrices, 1))[-1]
    assert top <= 0 or result.radius is not None
    assert b @ result.y + (result.radius or 0) ** 2 * max(top, 0) <= result.upper_bound + 1e-9


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["fast", "classic"])
def test_feasibility(kind, method):
    rng = np.random.default_rng(0)
    matrices = symmetric(rng, 6, 8)
    b = image(matrices, 30 * rng.standard_normal((8, 8)))
    result = maxcut_ta.solve_sdp([KINDS[kind](a) for a in matrices], b, method=method, tol=1e-6)
    assert result.status == "feasible"
    assert np.linalg.norm(image(matrices, result.factor) - b) / (1 + np.linalg.norm(b)) == pytest.approx(
        result.infeasibility, abs=1e-12
    )
    assert result.infeasibility <= 1e-6


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["fast", "classic"])
def test_a_witness_for_every_radius(kind, method):
    rng = np.random.default_rng(1)
    matrices, b = symmetric(rng, 5, 6), rng.standard_normal(5)
    matrices[0], b[0] = np.eye(6) - matrices[1:].sum(axis=0), -3 - b[1:].sum()  # they add up to tr X = -3
    result = maxcut_ta.solve_sdp([KINDS[kind](a) for a in matrices], b, method=method)
    assert_witness(result, matrices, b)
    assert result.radius is None


@pytest.mark.usefixtures("each_route")
def test_the_radius_doubles_up_to_its_limit():
    matrices, b = np.array([[[1.0, 0], [0, 0]], [[0, 1], [1, 0]]]), np.array([1.0, 20])  # so X₂₂ ≥ 100
    near = maxcut_ta.solve_sdp(matrices, b, r_max=9)
    assert_witness(near, matrices, b)
    assert near.radius == pytest.approx(9)
    assert maxcut_ta.solve_sdp(matrices, b, r_max=11).status == "feasible"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_a_planted_optimum(kind, seed):
    rng = np.random.default_rng(seed)
    matrices, axes = symmetric(rng, 20, 10), np.linalg.qr(rng.standard_normal((10, 10)))[0]
    objective = np.tensordot(rng.standard_normal(20), matrices, 1) - 5 * axes[:, 3:] @ axes[:, 3:].T
    b, optimum = image(matrices, axes[:, :3]), np.trace(axes[:, :3].T @ objective @ axes[:, :3])
    result = maxcut_ta.solve_sdp([KINDS[kind](a) for a in matrices], b, objective)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=3e-4)
    assert result.upper_bound >= optimum
    assert_bound(result, matrices, b, objective)


@pytest.mark.parametrize(
    ("n", "method", "tol"), [(5, "fast", 1e-6), (5, "classic", 3e-2), (301, "fast", 1e-3)]
)
@pytest.mark.usefixtures("each_route")
def test_the_lovasz_number_of_an_odd_cycle(n, method, tol):
    constraints = [scipy.sparse.eye_array(n), *(entry(n, *edge) for edge in nx.cycle_graph(n).edges)]
    result = maxcut_ta.solve_sdp(constraints, [1] + [0] * n, np.ones((n, n)), tol=tol, method=method)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(n / (1 + 1 / np.cos(np.pi / n)), rel=2 * tol)


@pytest.mark.usefixtures("each_route")
def test_a_constraint_that_forces_a_face():
    """The bisection bound of a cycle is n·λ₂/4, with λ₂ its algebraic connectivity."""
    matrices = np.array([np.ones((12, 12)), *(entry(12, i, i).toarray() for i in range(12))])
    b, objective = np.array([0.0] + [1] * 12), -nx.laplacian_matrix(nx.cycle_graph(12)).toarray() / 4
    result = maxcut_ta.solve_sdp(matrices, b, objective)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(-6 * (1 - np.cos(np.pi / 6)), rel=3e-4)
    assert_bound(result, matrices, b, objective)


def test_a_fixed_diagonal_is_met_exactly_by_the_max_cut_hull():
    matrices, b = (
        np.array([k * entry(3, i, i).toarray() for i, k in ((2, 1), (0, 2), (1, -1))]),
        np.array([4.0, 8, -4]),
    )
    objective = np.eye(3) * 2 - np.ones((3, 3))
    result = maxcut_ta.solve_sdp(matrices, b, objective)
    assert (result.status, result.radius) == ("optimal", None)
    assert result.objective == pytest.approx(24, rel=1e-4)
    assert result.infeasibility < 1e-14
    assert_bound(result, matrices, b, objective)


@pytest.mark.usefixtures("each_route")
def test_an_unbounded_problem_comes_with_its_ray():
    result = maxcut_ta.solve_sdp([np.diag([1.0, -1])], [1], np.eye(2))
    ray = result.ray @ result.ray.T
    assert result.status == "unbounded"
    assert abs(ray[0, 0] - ray[1, 1]) < 1e-9 < 1 < np.trace(ray)


@pytest.mark.parametrize(
    ("objective", "status"), [(None, "feasible"), (-np.eye(2), "optimal"), (np.eye(2), "unbounded")]
)
@pytest.mark.usefixtures("each_route")
def test_b_equal_to_zero(objective, status):
    result = maxcut_ta.solve_sdp([np.diag([1.0, -1])], [0], objective)
    assert (result.status, result.factor.any()) == (status, False)


def test_b_equal_to_zero_with_no_strictly_feasible_dual():
    result = maxcut_ta.solve_sdp([np.diag([1.0, -1])], [0], np.diag([1.0, -1]))
    assert result.status == "optimal"
    assert [result.objective, *result.y] == pytest.approx([0, 1], abs=1e-5)


def test_no_time_means_stopped():
    matrices = symmetric(np.random.default_rng(0), 30, 12)
    assert (
        maxcut_ta.solve_sdp(matrices, image(matrices, np.eye(12)), -np.eye(12), time_limit=0).status
        == "stopped"
    )


@pytest.mark.parametrize(
    ("constraints", "b", "cause"),
    [
        ([np.eye(2), np.eye(3)], [1, 1], "constraint 2 has 3 rows"),
        ([np.eye(2), [[0, np.nan], [0, 0]]], [1, 1], "constraint 2 holds NaN"),
        ([np.ones((2, 3))], [1], "constraint 1 must be square"),
        ([aslinearoperator(np.tri(3))], [1], "constraint 1 is not a real, finite, symmetric"),
        ([np.eye(2)], [1, 2], "b must be a vector of length 1"),
    ],
)
def test_bad_input_names_the_constraint(constraints, b, cause):
    with pytest.raises(maxcut_ta.InputError, match=cause):
        maxcut_ta.solve_sdp(constraints, b)


SDPLIB = [
    row
    for table in ("sdplib.tsv", "sdplib-hard.tsv")
    for row in public_rows(table, "name", "sdplib", ".dat-s")
]


def assert_published(row, tol):
    """The value is published to its last digit only, and qap7's has three."""
    result = maxcut_ta.solve_sdp(maxcut_ta.read_sdpa(row["path"]), tol=tol)
    assert result.status == row["status"] or (row["name"][:4], result.status) == ("hinf", "stopped")
    if result.status == "optimal":
        value, digit = float(row["objective"]), 10.0 ** -len(row["objective"].partition(".")[2])
        digit = digit if "." in row["objective"] or row["name"] == "qap7" else 0.0
        assert result.objective == pytest.approx(value, abs=2 * tol * abs(value) + digit)
        assert result.upper_bound >= value - digit
        assert result.infeasibility <= tol


@pytest.mark.parametrize("row", SDPLIB)
def test_sdplib(row):
    assert_published(row, 1e-4)


@pytest.mark.parametrize(
    "row", [row for row in SDPLIB if (row.id or "arch").startswith(("theta", "truss", "control1", "arch"))]
)
def test_sdplib_to_seven_digits(row):
    assert_published(row, 1e-7)


@pytest.mark.usefixtures("each_route")
def test_a_ray_beyond_the_search_is_never_called_optimal():
    assert maxcut_ta.solve_sdp([np.diag([1, -1e-7])], [0], np.diag([1.0, 0])).status in (
        "stopped",
        "unbounded",
    )
