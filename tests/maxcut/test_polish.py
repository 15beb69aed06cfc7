import networkx
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

import maxcut_ta
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.maxcut.certificate import CutBound
from maxcut_ta.maxcut.polish import anneal, metropolis
from maxcut_ta.maxcut.polish.coarse import Clusters
from maxcut_ta.maxcut.polish.crossover import cross
from maxcut_ta.maxcut.polish.reduce import reduce_graph
from maxcut_ta.maxcut.polish.schedule import schedules_for
from maxcut_ta.maxcut.polish.search import polish
from maxcut_ta.maxcut.words import every_lane, lane, pack
from maxcut_ta.runtime.run import Run, start_run
from tests.exact.cases import tube
from tests.support import all_bits, brute_force, exact_cut, public, random_weights, small_graphs


@given(weights=small_graphs(11), seed=st.integers(0, 99))
def test_reductions_keep_the_optimum_and_shift_every_cut_alike(weights, seed):
    reduction = reduce_graph(maxcut_ta.as_graph(weights), np.random.default_rng(seed), Run())
    cuts = all_bits(reduction.graph.nodes).astype(bool)[:: 1 + 2**reduction.graph.nodes // 2000]
    whole = np.array([sides @ weights @ ~sides for sides in map(reduction.expand, cuts)])
    rounding = 1e-13 * np.abs(weights).sum()
    assert np.ptp(whole - [float(reduction.graph.cut_weight(sides)) for sides in cuts]) <= rounding
    assert whole.max() >= brute_force(weights) - rounding


def test_a_tree_and_a_cycle_reduce_to_nothing():
    assert (
        reduce_graph(
            maxcut_ta.as_graph(nx.disjoint_union(nx.balanced_tree(4, 4), nx.cycle_graph(201))),
            np.random.default_rng(0),
            Run(),
        ).graph.nodes
        == 0
    )


@given(seed=st.integers(0, 10**6))
def test_crossover_takes_exactly_the_components_that_gain(seed):
    weights, rng = random_weights(seed, 40, 0.08, "real"), np.random.default_rng(seed)
    own = rng.random((40, 64)) < 0.5
    differs = rng.permutation(40) < 15
    words, donors = pack(own), pack(np.tile(own[:, [5]] ^ differs[:, None], 64))
    cross(maxcut_ta.as_graph(weights), words, donors, np.array([[5, 63]]), False, Run())
    expected, (_, component) = (
        own[:, 5].copy(),
        connected_components(np.outer(differs, differs) & (weights != 0)),
    )
    for members in (component == label for label in set(component[differs])):
        if exact_cut(weights, expected ^ members) >= exact_cut(weights, expected):
            expected ^= members
    own[:, 5] = expected
    np.testing.assert_array_equal(words, pack(own))


@pytest.mark.parametrize(
    ("hub", "kind"), [(127, np.int8), (128, np.int16), (32767, np.int16), (32768, np.float32)]
)
@pytest.mark.parametrize("form", [np.copy, metropolis.state_of], ids=["bits", "bytes"])
def test_sweeps_are_metropolis_in_every_lane_type_up_to_its_limit(hub, kind, form):
    weights = random_weights(0, 20, 0.4)
    weights[0, 1] = weights[1, 0] = 0
    weights[0, 1] = weights[1, 0] = hub - max(np.abs(weights[:2]).sum(axis=1))
    annealer = anneal.Annealer(maxcut_ta.as_graph(weights))
    assert (np.int8 if annealer._kinds[0] == metropolis.NARROW else annealer._wide[0].dtype) == kind
    assert metropolis.PINNED not in annealer._kinds
    rng, unit = np.random.default_rng(0), hub if kind is np.float32 else 1
    sides, eases = rng.random((20, 64)) < 0.5, rng.integers(4, size=20)
    state, table = form(pack(sides)), np.ones(metropolis.TABLE + 64, dtype=np.float32)
    scores = np.zeros(64, dtype=np.float32)
    metropolis.sweep(
        *annealer._matrix[:2],
        annealer._kinds,
        np.float32(eases / unit),
        (*annealer._narrow, table.astype(np.int8)),
        (*annealer._wide, table.astype(annealer._wide[0].dtype)),
        state,
        scores,
        np.float32([1.5 / unit]),
        np.float32([1]),
        4,
        table,
        np.float32(annealer._ceiling),
        np.float32(annealer._lift),
        np.uint64(1),
    )
    signs, losses = 2.0 * sides - 1, []
    for node in [*range(20)] * 4:
        losses.append(-signs[node] * (weights[node] @ signs))
        signs[node] *= np.where(losses[-1] < 1.5 + eases[node], -1, 1)
    np.testing.assert_array_equal(metropolis.words_of(state), pack(signs > 0))
    np.testing.assert_allclose(scores * unit, np.sum(losses[-20:], axis=0), atol=0.1)


def test_a_cull_copies_the_best_lanes_over_the_worst():
    sides = np.random.default_rng(0).random((30, 64)) < 0.5
    culled = anneal._culled(pack(sides), np.arange(64.0))
    sides[:, :8] = sides[:, -8:]
    np.testing.assert_array_equal(culled, pack(sides))


def test_a_large_graph_with_hubs_is_culled_and_its_planted_cut_found():
    rng = np.random.default_rng(0)
    graph, planted = networkx.barabasi_albert_graph(2600, 5, seed=0), rng.random(2600) < 0.5
    for one, other, edge in graph.edges(data=True):
        edge["weight"] = (1 if planted[one] != planted[other] else -1) * (-1 if rng.random() < 0.25 else 1)
    assert all(schedule.culls for schedule in schedules_for(maxcut_ta.as_graph(graph)))
    assert not any(schedule.culls for schedule in schedules_for(maxcut_ta.generate("torus", 2600)))
    found = maxcut_ta.solve(graph, tol=1e-2)
    assert found.cut >= networkx.cut_size(graph, np.flatnonzero(planted), weight="weight")
    assert found.cut == networkx.cut_size(graph, found.side, weight="weight") > found.rounding.best


@pytest.mark.parametrize("kind", ["one", "sign", "whole", "real", "negative", "spread"])
@pytest.mark.parametrize("density", [0.4, 1.0])
def test_the_polish_finds_the_optimum_of_small_graphs(kind, density):
    weights = random_weights(1, 17, density, kind)
    graph, empty = maxcut_ta.as_graph(weights), np.zeros(17, dtype=bool)
    bound = CutBound(np.inf, BoundKind.PROBABILISTIC)
    sides = polish(graph, empty, lambda _: every_lane(empty), bound, np.random.default_rng(0), Run(), 0.02)
    assert graph.cut_weight(sides) == pytest.approx(float(brute_force(weights)), rel=1e-12)


def test_parts_of_very_different_weight_are_each_polished():
    parts = [
        scale * random_weights(seed, 16, 0.7, "whole")
        for seed, scale in enumerate([1, 1, 1e4, 1e4, 1e8, 1e8])
    ]
    graph = nx.disjoint_union_all(map(nx.from_numpy_array, parts))
    assert maxcut_ta.solve(graph).cut == sum(map(brute_force, parts))


def test_one_thread_and_two_find_the_same_cut():
    weights = random_weights(0, 120, 0.1)
    assert maxcut_ta.solve(weights, threads=1).side == maxcut_ta.solve(weights, threads=2).side


def test_a_proved_optimum_ends_the_run():
    """Eight copies of a graph, so that local search alone misses the optimum."""
    part = random_weights(0, 16, 0.7)
    graph, optimum = maxcut_ta.as_graph(np.kron(np.eye(8), part)), 8 * int(brute_force(part))
    with start_run(time_limit=60, threads=2) as run:
        bound, empty = CutBound(optimum + 0.5, BoundKind.PROVED), np.zeros(128, dtype=bool)
        sides = polish(graph, empty, lambda _: every_lane(empty), bound, np.random.default_rng(0), run)
        assert (graph.cut_weight(sides), run.expired()) == (optimum, False)


@pytest.mark.parametrize(
    ("name", "cut"),
    [
        ("gset/G1", 11624),
        ("gset/G32", 1410),
        ("files/torusg3-8.dat", 41684814),
        ("files/imgseg_138032.mc", 2338744733670468),
        ("files/mannino_k487b.mc", 3655475),
    ],
)
def test_the_default_run_comes_near_published_cuts(name, cut):
    assert maxcut_ta.solve(public(name)).cut >= cut * (1 - 2e-3)


@given(weights=small_graphs(40), seed=st.integers(0, 99))
def test_a_cluster_move_never_loses(weights, seed):
    graph, rng = maxcut_ta.as_graph(weights), np.random.default_rng(seed)
    words = rng.integers(2**64, size=len(weights), dtype=np.uint64)
    if graph.edges:
        sides, _ = Clusters(graph).improve(lane(words, 0), words, np.arange(1, 6), rng, Run())
        assert exact_cut(weights, sides) >= exact_cut(weights, lane(words, 0)) - 1e-12 * np.abs(weights).sum()


@pytest.mark.parametrize("seed", range(2))
def test_wide_weights_on_a_long_grid(seed):
    graph, best = tube(seed, 100, 6, 10**6)
    assert maxcut_ta.solve(graph).cut == best


def test_a_chain_whose_couplings_fade():
    at = np.arange(120)
    chain = np.rint(1e5 * random_weights(0, 120, 1, "real") / np.maximum(abs(at - at[:, None]), 1) ** 2.5)
    exact = maxcut_ta.solve(chain, exact=True)
    assert (exact.optimal, maxcut_ta.solve(chain).cut) == (True, exact.cut)
