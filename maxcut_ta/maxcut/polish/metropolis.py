"""The kernel of the annealer: Metropolis sweeps on 64 cuts at once, one in each SIMD lane."""

import numpy as np

from maxcut_ta.linalg.arrays import Array, aligned_zeros
from maxcut_ta.maxcut.words import pack, unpack
from maxcut_ta.runtime.jit import inlined, kernel
from maxcut_ta.runtime.shapes import LANES
from maxcut_ta.runtime.simd import (
    add_losses,
    add_where,
    fill_lanes,
    lifted,
    load_lanes,
    prefetch,
    set_sides,
    settle_sides,
    sides_of,
    store,
)

#: Exponential variates in the table that thresholds are read from. It has to stay in cache.
TABLE = 4096
#: The type of a node's lanes. A pinned node is not visited.
NARROW, WIDE, PINNED = range(3)
#: Up to so many nodes, each side has a byte. Without AVX-512, spreading bits costs more than the sums.
_BYTE_NODES = 50_000
#: With more nodes the words outgrow the second-level cache, and are fetched this many entries ahead.
_CACHED_NODES = 200_000
_AHEAD = 48
#: One sweep in so many is scored.
_SCORED = 4


def state_of(words: Array) -> Array:
    """The form of the sides that `sweep` is quickest on: the words, or a row of 0 and -1 for each."""
    if len(words) > _BYTE_NODES:
        return words
    rows = aligned_zeros((len(words), LANES), np.int8)
    np.negative(unpack(words).view(np.int8), out=rows)
    return rows


def words_of(state: Array) -> Array:
    return state if state.ndim == 1 else pack(state)


@inlined
def _visit(
    node: int,
    indptr: Array,
    indices: Array,
    numbers: tuple[Array, Array, Array],
    state: Array,
    offset: np.uint64,
    ease: np.float32,
    scores: Array,
    is_scored: bool,
) -> None:
    steps, totals, thresholds = numbers
    gains = fill_lanes(totals[node])
    for entry in range(indptr[node], indptr[node + 1]):
        gains = add_where(gains, sides_of(state, indices[entry]), steps[entry])
    if is_scored:
        store(scores, 0, add_losses(load_lanes(scores, 0), sides_of(state, node), gains))
    limits = lifted(load_lanes(thresholds, offset), ease)
    set_sides(state, node, settle_sides(sides_of(state, node), gains, limits))


@kernel
def sweep(
    indptr: Array,
    indices: Array,
    kinds: Array,
    eases: Array,
    narrow: tuple[Array, Array, Array],
    wide: tuple[Array, Array, Array],
    state: Array,
    scores: Array,
    temperatures: Array,
    easings: Array,
    repeats: int,
    variates: Array,
    ceiling: np.float32,
    lift: np.float32,
    seed: np.uint64,
) -> None:
    """A node flips in the lanes where it loses less than temperature × a variate + easing × its ease.

    `narrow` and `wide` each hold the steps of the entries, the totals of the nodes, and room for thresholds.
    `scores`, unless empty, grow in each lane with the weight of its cuts along the way.
    """
    narrow_thresholds, thresholds = narrow[2], wide[2]
    for stage in range(len(temperatures)):
        temperature, easing = temperatures[stage], easings[stage]
        for at in range(len(narrow_thresholds)):
            narrow_thresholds[at] = min(temperature * variates[at] + np.float32(1), np.float32(127))
        for at in range(len(thresholds)):
            thresholds[at] = min(temperature * variates[at] + lift, ceiling)
        for repeat in range(repeats):
            is_scored = len(scores) > 0 and (stage * repeats + repeat) % _SCORED == _SCORED - 1
            for node in range(len(state)):
                seed = seed * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
                offset = (seed >> np.uint64(40)) & np.uint64(TABLE - 1)
                # Whole lanes drop the fraction of an ease, so it is rounded at random.
                ease = easing * eases[node] + lift * np.float32(np.int32(seed >> np.uint64(56))) / np.float32(
                    256
                )
                if len(state) > _CACHED_NODES:
                    for ahead in range(indptr[node] + _AHEAD, min(indptr[node + 1] + _AHEAD, len(indices))):
                        prefetch(state, indices[ahead])
                if kinds[node] == NARROW:
                    _visit(node, indptr, indices, narrow, state, offset, ease, scores, is_scored)
                elif kinds[node] == WIDE:
                    _visit(node, indptr, indices, wide, state, offset, ease, scores, is_scored)
