"""Each way to form the Newton equations, against Aᵢ•(X·Aⱼ·Z⁻¹) in dense arithmetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag

from maxcut_ta.hulls.quadratic.maps import StoredMap
from maxcut_ta.hulls.quadratic.newton import schur
from maxcut_ta.hulls.quadratic.newton.equations import Equations
from maxcut_ta.hulls.quadratic.newton.plan import plan_of
from maxcut_ta.runtime import costs
from maxcut_ta.runtime.run import Run

#: The costs of a dense share, and of thin and thick constraints.
WAYS = {
    "dense": (0.0, lambda terms: (terms, terms)),
    "thin": (1e9, lambda terms: (0 * terms, terms)),
    "thick": (1e9, lambda terms: (terms, 0 * terms)),
    "mixed": (1e9, lambda terms: (terms, 0 * terms + 2.5)),
}


def flat(layout, matrix):
    blocks = [matrix[np.ix_(rows, rows)].ravel() for cone in layout.cones for rows in cone.rows]
    return np.concatenate(blocks)


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=25)
@given(
    st.integers(0, 10**6),
    st.lists(st.sampled_from([1, 1, 1, 2, 3, 3, 7, 70]), min_size=1, max_size=6),
    st.sampled_from([0.01, 0.1, 1.0]),
    st.sampled_from([0, 2000]),
)
def test_the_equations_are_solved(way, seed, sizes, fill, dense_places):
    rng, n = np.random.default_rng(seed), sum(sizes)
    order = rng.permutation(n)
    pattern = block_diag(*(np.ones((size, size)) for size in sizes))[np.ix_(order, order)]
    m = min(12, int(np.triu(pattern).sum()))
    halves = rng.standard_normal((m, n, n)) * (rng.random((m, n, n)) < fill) * pattern
    halves[:, np.arange(n), np.arange(n)] += np.eye(m, n)
    matrices = halves + halves.transpose(0, 2, 1)
    x, z = (half @ half.T + np.eye(n) for half in rng.standard_normal((2, n, n)) * pattern)

    with pytest.MonkeyPatch.context() as patch:
        dense, sparse = WAYS[way]
        patch.setattr(costs, "dense_share_seconds", lambda size, touching: dense * touching)
        patch.setattr(costs, "sparse_share_seconds", lambda size, entries, terms, *_: sparse(terms))
        patch.setattr(schur, "_TERMS_AT_ONCE", 5)
        patch.setattr(schur, "_DENSE_PLACES", dense_places)
        plan = plan_of(StoredMap.from_matrices([pattern, *matrices]), objective=True)
        parts, layout = plan.parts(), plan.layout
    roots = layout.roots(flat(layout, x)), layout.roots(flat(layout, z))
    equations = Equations(layout, parts, flat(layout, x), roots, Run())

    norms = np.linalg.norm(matrices, axis=(1, 2), keepdims=True)
    scaled = matrices / np.where(norms > 0, norms, 1)
    expected = np.einsum("iab,jab->ij", scaled, x @ scaled @ np.linalg.inv(z))
    right = expected @ rng.standard_normal(m)
    assert expected @ equations.solve(right) == pytest.approx(right, abs=1e-7 * np.abs(right).max())
