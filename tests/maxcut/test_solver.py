import dataclasses
import signal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxcut_ta
from tests.support import brute_force, exact_cut, random_weights, small_graphs


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"rank": 1},
        {"polish": False},
        {"bound": "probabilistic", "tol": 1e-2},
        {"method": "classic", "tol": 0.1, "time_limit": 0.3, "polish": False},
    ]
    + [{"method": method, "time_limit": limit} for method in ("fast", "classic") for limit in (0, 0.002)],
    ids=str,
)
@given(weights=small_graphs(), seed=st.integers(0, 99))
def test_cut_is_at_most_the_optimum_which_is_at_most_the_bound(settings, weights, seed):
    result, optimum = maxcut_ta.solve(weights, seed=seed, **settings), brute_force(weights)
    cut = exact_cut(weights, result.sides)
    assert float(result.cut) == float(cut)
    assert 0 <= cut <= optimum <= Fraction(result.upper_bound)
    assert not result.optimal or cut == optimum
    assert maxcut_ta.verify(weights, result.certificate).valid


@pytest.mark.parametrize(
    ("graph", "cut", "optimal"),
    [
        (nx.path_graph([0, 1, 4, 5]), 3, True),
        (nx.cycle_graph(3), 2, True),
        (nx.cycle_graph(4), 4, True),
        (nx.cycle_graph(5), 4, True),
        (nx.complete_graph(150), 5625, True),
        (nx.empty_graph(3), 0, True),
        (nx.empty_graph(1), 0, True),
        (nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": -1}), (0, 2, {"weight": -1})]), 0, True),
    ],
)
def test_small_cases(graph, cut, optimal):
    result = maxcut_ta.solve(graph)
    assert (result.cut, result.optimal) == (cut, optimal)
    assert nx.cut_size(graph, *result.partition, weight="weight") == cut
    assert result.partition[0] | result.partition[1] == set(graph)


def test_a_long_odd_cycle():
    assert maxcut_ta.solve(nx.cycle_graph(501)).cut == 500


@pytest.mark.parametrize("scale", [1e-9, 1e9, 1e-140, 1e140])
def test_the_answer_scales_with_the_weights(scale):
    weights = random_weights(0, 12, 0.4)
    plain, scaled = maxcut_ta.solve(weights), maxcut_ta.solve(weights * scale)
    assert float(scaled.cut) == pytest.approx(plain.cut * scale, rel=1e-12, abs=0)
    assert scaled.upper_bound == pytest.approx(plain.upper_bound * scale, rel=1e-4, abs=0)
    assert (scaled.optimal, scaled.relaxation.status) == (plain.optimal, "converged")


def test_a_probabilistic_bound_never_sets_optimal():
    assert not maxcut_ta.solve(nx.cycle_graph(5), bound="probabilistic").optimal


def test_the_same_seed_gives_the_same_answer():
    weights = random_weights(0, 150, 0.1)
    first, again, other = (maxcut_ta.solve(weights, seed=seed) for seed in (1, 1, 2))
    assert (first.side, first.upper_bound) == (again.side, again.upper_bound)
    assert first.rounding.mean != other.rounding.mean


def test_the_rounded_mean_agrees_with_its_expectation():
    weights = random_weights(0, 100, 0.1, "one")
    result = maxcut_ta.solve(weights, hyperplanes=4000, polish=False)
    vectors, rounding = result.relaxation.vectors, result.rounding
    expected = (weights * np.arccos(np.clip(vectors @ vectors.T, -1, 1))).sum() / (2 * np.pi)
    assert rounding.expected == pytest.approx(expected)
    assert abs(rounding.mean - expected) < 4 * rounding.sample.std() / np.sqrt(4000)
    assert expected >= 0.878 * result.relaxation.value
    assert (rounding.hyperplanes, result.cut) == (4000, rounding.sample.max())


def test_no_single_flip_improves_a_polished_cut():
    weights = random_weights(0, 300, 0.05, "real")
    signs = 2.0 * maxcut_ta.solve(weights).sides - 1
    assert (signs * (weights @ signs)).max() <= 1e-9


def test_ctrl_c_carries_the_answer_so_far():
    weights, pressed = random_weights(0, 200, 0.1), []

    def press_once(progress):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    with pytest.raises(maxcut_ta.Interrupted) as caught:
        maxcut_ta.solve(weights, tol=1e-8, progress=press_once)
    result = caught.value.result
    assert result.relaxation.status == "stopped"
    assert result.relaxation.gap < 0.1
    assert maxcut_ta.verify(weights, result.certificate).valid
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    "bad",
    [
        {"tol": 0},
        {"tol": float("nan")},
        {"seed": -1},
        {"method": "quick"},
        {"threads": 0},
        {"hyperplanes": 0},
        {"rank": 1.5},
        {"bound": "x"},
    ],
    ids=str,
)
def test_bad_settings_are_named(bad):
    with pytest.raises(maxcut_ta.InputError, match=next(iter(bad))):
        maxcut_ta.solve(nx.cycle_graph(5), **bad)


def test_results_are_frozen_and_short():
    result = maxcut_ta.solve(nx.cycle_graph(500))
    assert (
        max(len(repr(part)) for part in (result, result.relaxation, result.graph, result.certificate)) < 150
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.cut = 0
