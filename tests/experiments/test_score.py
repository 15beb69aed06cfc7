import json
from fractions import Fraction

import dimod
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import maxcut_ta
from tests.cli.in_process import invoke
from tests.support import GRAPHS, all_bits, brute_force, exact_cut, random_weights, small_graphs


@settings(max_examples=40, derandomize=True, deadline=None)
@given(small_graphs(7))
def test_every_cut_is_weighed_exactly_and_no_false_one_is_optimal(weights):
    bits = all_bits(len(weights))
    cuts, result = [exact_cut(weights, row) for row in bits], maxcut_ta.score(weights, bits)
    assert list(map(float, result.cuts)) == pytest.approx(list(map(float, cuts)), rel=1e-15, abs=0)
    assert result.best_index == cuts.index(max(cuts))
    assert result.optimal_share in (None, cuts.count(max(cuts)) / len(cuts))
    slack = 0 if all(float(cut).is_integer() for cut in cuts) else Fraction(1, 10**13)
    assert result.found_share == sum(cut >= max(cuts) * (1 - slack) for cut in cuts) / len(cuts)
    assert result.bound >= max(cuts)
    if worse := [row for row, cut in zip(bits, cuts, strict=True) if cut < max(cuts)]:
        rest = maxcut_ta.score(weights, np.array(worse))
        assert not rest.optimal
        assert rest.optimal_share in (None, 0)


def test_counts_weigh_the_figures():
    result = maxcut_ta.score(nx.cycle_graph(5), {"01010": 1, "00001": 2, "00000": 1}, exact=True)
    assert (result.cuts.tolist(), result.best, result.mean, result.optimum) == ([4, 2, 0], 4, 2, 4)
    assert (result.ratio, result.best_ratio, result.optimal_share, result.optimal) == (0.5, 1, 0.25, True)
    assert (result.std, result.expected) == pytest.approx((2**0.5, 4), rel=1e-2)
    unseen = maxcut_ta.score(nx.cycle_graph(5), {"01010": 0.0, "00001": 1.0})
    assert (unseen.best, unseen.optimal, unseen.optimal_share) == (2, False, 0)


def test_only_a_proof_gives_an_optimum():
    weights = random_weights(3, 16, 1.0, "whole")
    plain, exact = (maxcut_ta.score(weights, all_bits(16), exact=exact) for exact in (False, True))
    assert (plain.optimum, plain.optimal, plain.optimal_share) == (None, False, None)
    assert (exact.optimum, exact.optimal, exact.optimal_share) == (brute_force(weights), True, 2 / 2**16)
    assert plain.ratio < exact.ratio == pytest.approx(weights.sum() / 4 / exact.optimum)


def test_whole_cuts_stay_exact_past_the_digits_of_a_float():
    result = maxcut_ta.score([("a", "b", 2**60), ("b", "c", 1)], [{"a"}, {"b"}])
    assert (result.cuts.tolist(), result.best_index, result.found_share) == ([2**60, 2**60 + 1], 1, 0.5)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_a_dimod_model_is_scored_in_its_energies(vartype):
    model = dimod.generators.randint(8, vartype, low=-9, high=9, seed=1)
    model.relabel_variables(dict(enumerate("hgfedcba")))
    samples = dimod.ExactSolver().sample(model)
    energies, result = samples.record.energy, maxcut_ta.score(model, samples, exact=True)
    assert result.cuts.tolist() == energies.tolist()
    assert (result.optimum, result.optimal, result.upper_bound) == (energies.min(), True, None)
    assert result.optimal_share == np.mean(energies == energies.min())
    assert model.energy(maxcut_ta.solve_qubo(model).x) == energies.min()


def test_bits_for_spins_get_a_warning():
    with pytest.warns(maxcut_ta.InputWarning, match="1 as \\+1"):
        assert maxcut_ta.score(dimod.BQM({0: 1, 1: 2}, {}, 0, "SPIN"), ["10"]).best == -1


@pytest.mark.parametrize(
    "options", [{"polish": False}, {"time_limit": 0}, {"exact": True, "time_limit": 0}, {}]
)
def test_a_start_is_never_made_worse(options):
    graph = maxcut_ta.read_graph(GRAPHS / "torus-400.gset")
    best = maxcut_ta.solve(graph, exact=True)
    starts = np.vstack((np.random.default_rng(0).random((100, 400)) < 0.5, best.sides))
    assert maxcut_ta.solve(graph, hyperplanes=1, start=starts, **options).cut == best.cut


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_start_of_a_qubo_is_never_made_worse(sense):
    for seed in range(8):
        matrix, bits = np.triu(random_weights(seed, 8, 1.0, "spread")) + np.eye(8), all_bits(8)

        def value(x, matrix=matrix):
            return sum(map(Fraction, (np.outer(x, x) * matrix).ravel().tolist()))

        best = (min if sense == "min" else max)(bits, key=value)
        assert value(maxcut_ta.solve_qubo(matrix, sense, time_limit=0, start=best).x) == value(best)


def test_the_commands_score_what_they_wrote(tmp_path):
    graph, qubo = GRAPHS / "rivals.csv", tmp_path / "q"
    qubo.write_text("p qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 5\n")
    for name, more in (("p.txt", []), ("p.csv", ["--output-header"]), ("p.json", [])):
        for command, problem, field in (("solve", graph, "cut"), ("qubo", qubo, "objective")):
            solved = json.loads(invoke(command, problem, "-o", tmp_path / name, "--json", *more).stdout)
            scored = json.loads(invoke("score", problem, tmp_path / name, "--exact", "--json").stdout)
            assert (scored["cuts"], scored["optimal"]) == ([solved[field]], True)
            assert invoke(command, problem, "--start", tmp_path / name).exit_code == 0
    assert solved["objective"] == -2
    (tmp_path / "counts").write_text('{"00000001": 3, "00000000": 1}')
    done = invoke("score", graph, tmp_path / "counts", "--bit-order", "right", "--plot", tmp_path / "s.svg")
    assert "Best      8 (answer 1)" in done.stdout  # Ann's four edges
    assert "Mean      6 " in done.stdout
    assert (tmp_path / "s.svg").stat().st_size


def test_bit_strings_warn_when_numbered_labels_are_out_of_order():
    model = dimod.BQM.from_qubo({(2, 2): 1, (0, 0): 10, (1, 1): 100})
    graph = nx.Graph([(0, 2), (2, 1)])
    for problem in (model, graph):
        with pytest.warns(maxcut_ta.InputWarning, match="follow the order of the"):
            maxcut_ta.score(problem, {"001": 1}, bit_order="right")
    assert maxcut_ta.score(model, {0: 1, 1: 0, 2: 0}).best == 10  # labels need no warning
    with pytest.warns(maxcut_ta.InputWarning, match="bit order has no effect"):
        maxcut_ta.score(graph, {0: 1, 1: 0, 2: 0}, bit_order="right")


def test_decimal_sums_that_differ_in_the_last_bit_are_as_good():
    qubo = {(0, 0): -0.1, (1, 1): -0.2, (2, 2): -0.3, (0, 2): 1, (1, 2): 1}
    assert maxcut_ta.score(qubo, {"110": 1, "001": 1, "100": 2}, sense="min").found_share == 0.5
