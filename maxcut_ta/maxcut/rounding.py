"""Goemans-Williamson rounding: a random hyperplane through the origin splits the vectors."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from maxcut_ta.linalg.arrays import Array, unit_rows
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.words import lane, lane_weights, pack
from maxcut_ta.runtime.run import Run
from maxcut_ta.runtime.shapes import LANES

#: The least of θ/π over (1 - cos θ)/2, rounded down. It holds for nonnegative weights only.
GUARANTEE = 0.87856
#: Rows projected at a time, which bounds the memory for the products.
_ROWS_AT_ONCE = 8192
#: How many of the cuts' weights a `Rounding` keeps for pictures.
_SAMPLE = 4096


@dataclass(frozen=True)
class Rounding:
    """The rounded cuts, before any polish."""

    hyperplanes: int  #: how many were drawn; fewer than asked if time ran out
    best: float  #: the weight of the best
    mean: float  #: their mean weight
    expected: float  #: Σ wᵢⱼ·arccos(vᵢ·vⱼ)/π
    sample: Array = field(repr=False, compare=False)  #: the weights of the first few thousand

    def to_dict(self) -> dict[str, float]:
        return {
            "hyperplanes": self.hyperplanes,
            "best": self.best,
            "mean": self.mean,
            "expected": self.expected,
        }


def expected_cut(graph: Graph, rows: Array) -> float:
    if graph.is_small:
        units = unit_rows(rows)
        cosines = (units @ units.T)[graph.tails, graph.heads]
    else:
        from maxcut_ta.linalg.products import row_products

        lengths = np.sqrt(row_products(rows, np.arange(graph.nodes), np.arange(graph.nodes)))
        cosines = row_products(rows, graph.tails, graph.heads) / (lengths[graph.tails] * lengths[graph.heads])
    return float(graph.weights @ np.arccos(np.clip(cosines, -1, 1))) / math.pi


def draw_cuts(rows: Array, rng: np.random.Generator) -> Array:
    """The words of LANES independent hyperplanes."""
    normals = rng.standard_normal((rows.shape[1], LANES)).astype(rows.dtype)
    return np.concatenate(
        [pack(rows[at : at + _ROWS_AT_ONCE] @ normals > 0) for at in range(0, len(rows), _ROWS_AT_ONCE)]
    )


def cut_batches(
    graph: Graph, rows: Array, hyperplanes: int, rng: np.random.Generator, run: Run
) -> Iterator[tuple[Array, Array]]:
    """Words and the weights of their lanes, for `hyperplanes` lanes in all or until time is up."""
    for done in range(0, hyperplanes, LANES):
        if done and run.expired():
            return
        words = draw_cuts(rows, rng)
        yield words, lane_weights(graph, words)[: hyperplanes - done]


def round_rows(
    graph: Graph, rows: Array, hyperplanes: int, rng: np.random.Generator, run: Run
) -> tuple[Rounding, Array]:
    """The figures of the rounded cuts, and the best of them."""
    count, total, best = 0, 0.0, -math.inf
    sample, best_sides = [], np.zeros(graph.nodes, dtype=bool)
    for words, weights in cut_batches(graph, rows, hyperplanes, rng, run):
        if count < _SAMPLE:
            sample.append(weights)
        count += len(weights)
        total += float(weights.sum())
        if weights.max() > best:
            best, best_sides = float(weights.max()), lane(words, int(weights.argmax()))
            run.report("round", cut=best)
    return Rounding(
        count, graph.cut_weight(best_sides), total / count, expected_cut(graph, rows), np.concatenate(sample)
    ), best_sides
