import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import maxcut_ta
from maxcut_ta.experiments.tallies import BestOf, Tally
from tests.support import random_weights


@given(seed=st.integers(0, 10**6), count=st.integers(2, 700), spread=st.sampled_from([1, 50, 10**6]))
def test_streamed_statistics_match_those_of_the_whole_sample(seed, count, spread):
    values = 1e9 + np.random.default_rng(seed).integers(0, spread, count, endpoint=True)
    tally, best_of = Tally(1.0), BestOf()
    for at in range(0, count, 64):
        tally.add(values[at : at + 64])
        best_of.add(values[at : at + 64])
    assert (tally.mean, tally.std, tally.best) == pytest.approx(
        (values.mean(), values.std(ddof=1), values.max())
    )
    histogram = tally.histogram()
    assert histogram["counts"] == np.histogram(values, histogram["edges"])[0].tolist()
    assert sum(histogram["counts"]) == count
    assert len(histogram["counts"]) <= 202
    expected = {
        2**p: values[: count >> p << p].reshape(-1, 2**p).max(axis=1).mean()
        for p in range(count.bit_length())
    }
    assert best_of.means() == pytest.approx(expected, rel=1e-13)


def test_the_petersen_graph_has_its_closed_form_expectation():
    study = maxcut_ta.study_rounding(nx.petersen_graph(), 5000, [1e-6, 1e-1])
    assert [trial.tol for trial in study.trials] == [1e-1, 1e-6]
    assert study.expected == pytest.approx(15 * np.arccos(-2 / 3) / np.pi, rel=1e-3)
    assert abs(study.mean - study.expected) < 4 * study.std / np.sqrt(5000)
    assert study.guarantee == pytest.approx(0.87856 * 12.5)
    assert study.mean <= study.local_mean <= study.best == study.local_best == 12


def test_there_is_no_guarantee_with_negative_weights_and_no_ratio_to_zero():
    assert maxcut_ta.study_rounding(random_weights(0, 20), 100).guarantee is None
    assert maxcut_ta.study_rounding(nx.empty_graph(3), 100).ratio is None
