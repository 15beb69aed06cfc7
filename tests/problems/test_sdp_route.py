"""Which step a problem takes, and that limits hold in the Newton step."""

import signal

import numpy as np
import pytest
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

import maxcut_ta
from maxcut_ta.hulls.quadratic.newton.path import Path
from maxcut_ta.hulls.quadratic.newton.plan import Plan
from maxcut_ta.problems import sdp_route
from maxcut_ta.runtime import clock, costs
from tests.problems import planted
from tests.problems.planted import image

EASY = planted.optimal(np.random.default_rng(0))


@pytest.fixture
def steps(monkeypatch):
    """An entry for each Newton step that is begun."""
    begun, step = [], Path._next
    monkeypatch.setattr(Path, "_next", lambda *given: begun.append(None) or step(*given))
    return begun


def solve(problem=EASY, **options):
    return maxcut_ta.solve_sdp(problem.matrices, problem.b, problem.objective, **options)


def assert_solved(result):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(EASY.optimum, rel=3e-4)


def test_a_small_problem_takes_few_newton_steps(steps):
    assert_solved(solve())
    assert 0 < len(steps) < 20


def test_classic_takes_none(steps):
    assert solve(method="classic", tol=0.1, time_limit=0.2).iterations > 0
    assert not steps


def test_nor_do_operators(steps):
    assert_solved(maxcut_ta.solve_sdp(map(aslinearoperator, EASY.matrices), EASY.b, EASY.objective))
    assert not steps


def test_without_the_memory_it_stays_on_the_low_rank_path(steps, monkeypatch):
    needed = sdp_route.plan_of(
        maxcut_ta.problems.sdp.as_problem(EASY.matrices, EASY.b, EASY.objective).matrices, objective=True
    ).bytes
    monkeypatch.setattr(sdp_route, "fits_in_memory", lambda size: size != needed)
    monkeypatch.setattr(Plan, "parts", pytest.fail)
    assert_solved(solve())
    assert not steps


def test_a_dear_newton_step_waits_for_the_low_rank_one(steps, monkeypatch):
    monkeypatch.setattr(costs, "newton_step_seconds", lambda *_: 1e3)
    assert_solved(solve())
    assert not steps


def test_one_constraint_on_a_large_block_is_left_to_the_low_rank_step(steps):
    result = maxcut_ta.solve_sdp([scipy.sparse.eye_array(400)], [1], scipy.sparse.eye_array(400, k=1))
    assert result.objective == pytest.approx(np.cos(np.pi / 401), rel=2e-4)
    assert not steps


def test_the_newton_step_takes_over_when_that_has_had_its_share(steps, monkeypatch):
    monkeypatch.setattr(sdp_route, "_LOW_RANK_STEPS", 0)
    assert_solved(solve(tol=1e-9))
    assert steps


def test_a_stalled_path_hands_over_to_the_low_rank_step(monkeypatch):
    monkeypatch.setattr(Path, "_stalled", lambda _: True)
    assert_solved(solve())


@pytest.mark.parametrize("limit", [1, 3, 5])
def test_a_time_limit_ends_the_path_with_a_true_bound(steps, monkeypatch, limit):
    monkeypatch.setattr(clock, "now", lambda: float(len(steps)))
    result = solve(tol=1e-9, time_limit=limit + 0.5)
    assert result.status == "stopped"
    assert limit <= len(steps) <= limit + 1
    top = np.linalg.eigvalsh(EASY.objective - np.tensordot(result.y, EASY.matrices, 1))[-1]
    assert EASY.b @ result.y + (result.radius or 0) ** 2 * max(top, 0) <= result.upper_bound


def test_ctrl_c_ends_it_with_the_iterate(steps):
    with pytest.raises(maxcut_ta.Interrupted) as caught:
        solve(tol=1e-9, progress=lambda _: len(steps) == 3 and signal.raise_signal(signal.SIGINT))
    result = caught.value.result
    assert (result.status, len(steps)) == ("stopped", 3)
    assert result.objective == pytest.approx(np.vdot(EASY.objective, result.factor @ result.factor.T))


def test_an_ill_conditioned_quadratic_system_gains_from_it(steps):
    rng = np.random.default_rng(0)
    halves = rng.standard_normal((40, 12, 12))
    axes = np.linalg.qr(rng.standard_normal((12, 12)))[0] * np.logspace(0, -2, 12)
    matrices, x = axes @ (halves + halves.transpose(0, 2, 1)) @ axes.T, np.linalg.solve(axes.T, np.ones(12))
    b = image(matrices, np.outer(x, x))
    result = maxcut_ta.solve_quadratic(
        [{"A": a, "b": side} for a, side in zip(matrices, b, strict=True)], tol=1e-8
    )
    assert (result.status, bool(steps)) == ("feasible", True)
    mixed = (result.points.T * result.weights) @ result.points
    assert image(matrices, mixed) == pytest.approx(b, abs=1e-7 * np.abs(b).max())
