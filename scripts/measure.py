"""The figures in docs/benchmarks.md that need no other solver, as Markdown tables."""

import argparse
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from timing import duration, print_table, warm

import maxcut_ta

Rows = Iterator[list[Any]]


def paper(files: list[str]) -> Rows:
    """The paper's experiment: is xᵀAx = α feasible in the relaxation, at n = 1,000?"""
    yield ["α / optimum", "fast", "classic"]
    upper = np.triu(np.random.default_rng(0).standard_normal((1000, 1000)), 1)
    matrix = upper + upper.T
    optimum = maxcut_ta.relax(-matrix).value * 4 + matrix.sum()
    for share in (0.5, 0.9, 1.1):
        runs = [
            warm(partial(maxcut_ta.solve_binary, matrix, share * optimum, method=method, threads=1))
            for method in ("fast", "classic")
        ]
        yield [share, *(f"{duration(seconds)}, {result.status}" for result, seconds in runs)]


def convex(files: list[str]) -> Rows:
    """50 random ellipsoids in 200 variables, sized to share a point or not."""
    yield ["system", "status", "time"]
    rng = np.random.default_rng(0)
    factors, centres = rng.standard_normal((50, 200, 200)), rng.standard_normal((50, 200))
    matrices = factors @ factors.transpose(0, 2, 1) / 200
    point = rng.standard_normal(200) / 10
    for name, share in (("overlapping", 1.0), ("apart", 0.9)):
        system = [
            (a, -2 * a @ c, share * (point - c) @ a @ (point - c) - c @ a @ c)
            for a, c in zip(matrices, centres, strict=True)
        ]
        result, seconds = warm(partial(maxcut_ta.solve_convex, system))
        yield [name, result.status, duration(seconds)]


MEASUREMENTS = {measure.__name__: measure for measure in (paper, convex)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=MEASUREMENTS)
    parser.add_argument("files", nargs="*")
    options = parser.parse_args()
    rows = MEASUREMENTS[options.what](options.files)
    print_table(next(rows), rows)
