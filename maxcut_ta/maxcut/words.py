"""64 cuts at once. A *word* is a uint64 for one node: bit k is the node's side in cut k."""

from collections.abc import Sequence

import numpy as np

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.runtime.shapes import LANES


def pack(sides: Array) -> Array:
    """Words from booleans of shape (n, 64)."""
    return np.packbits(sides, axis=1, bitorder="little").view("<u8")[:, 0].astype(np.uint64)


def pack_rows(cuts: Sequence[Array] | Array) -> Array:
    """Words from up to 64 cuts, which take turns to fill the lanes."""
    return pack(np.array([cuts[at % len(cuts)] for at in range(LANES)]).T.copy())


def unpack(words: Array) -> Array:
    return np.unpackbits(words.astype("<u8")[:, None].view(np.uint8), axis=1, bitorder="little").view(bool)


def lane(words: Array, index: int) -> Array:
    """One cut, as booleans."""
    return (words & np.uint64(1 << int(index))).astype(bool)


def every_lane(sides: Array) -> Array:
    """Words that hold this cut in all lanes."""
    return np.asarray((-sides.astype(np.int64)).view(np.uint64))


def with_lane(words: Array, index: int, sides: Array) -> Array:
    bit = np.uint64(1 << int(index))
    return np.asarray(words & ~bit | every_lane(sides) & bit)


def lane_weights(graph: Graph, words: Array) -> Array:
    """The weights of the 64 cuts. A small graph needs no kernel for them."""
    if graph.is_small:
        signs = 1.0 - 2.0 * unpack(words)
        return np.asarray(((1 + signs) * (graph.dense @ (1 - signs))).sum(axis=0) / 4)
    from maxcut_ta.maxcut.lanes import cut_weights

    return cut_weights(graph, words)
