import networkx as nx
import numpy as np
import pytest

import maxcut_ta


def as_networkx(*args, **options):
    return nx.from_scipy_sparse_array(maxcut_ta.generate(*args, **options).adjacency)


def test_each_kind_has_its_shape():
    assert as_networkx("random", 50, degree=4).number_of_edges() == 100
    assert as_networkx("random", 8, degree=7).number_of_edges() == 28
    assert nx.is_k_regular(as_networkx("regular", 50), 3)
    assert nx.is_k_regular(as_networkx("regular", 50, degree=48), 48)
    assert nx.is_planar(as_networkx("planar", 50))
    assert as_networkx("planar", 50).number_of_edges() > 120
    assert nx.is_isomorphic(as_networkx("torus", 21), nx.grid_2d_graph(3, 7, periodic=True))


def test_the_seed_decides():
    first, again, other = (
        maxcut_ta.generate("torus", weights="sign", seed=seed).weights for seed in (1, 1, 2)
    )
    assert set(first) == {-1, 1}
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("kind", "nodes"), [("regular", 7), ("torus", 17), ("planar", 2), ("cube", 8), ("random", 10**12)]
)
def test_impossible_graphs_are_refused(kind, nodes):
    with pytest.raises(maxcut_ta.InputError):
        maxcut_ta.generate(kind, nodes)
