"""The figures in docs/benchmarks.md that need no other solver, as Markdown tables."""

import argparse
import json
import os
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import measure_exact
import numpy as np
from timing import Rows, duration, generated, print_table, python, timed, warm

import maxcut_ta
from maxcut_ta.hulls.binary.rows import _CACHED_BYTES, UnitRows
from maxcut_ta.hulls.binary.sweeps import _fetch_ahead, _pull
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.linalg.definite import BoundKind
from maxcut_ta.linalg.layout import lay_out
from maxcut_ta.linalg.permute import raw
from maxcut_ta.maxcut.certificate import CutBound
from maxcut_ta.maxcut.polish.search import Starts, polish
from maxcut_ta.maxcut.relaxation import cut_form
from maxcut_ta.maxcut.rounding import draw_cuts
from maxcut_ta.maxcut.words import lane
from maxcut_ta.runtime.jit import int64, kernel
from maxcut_ta.runtime.run import start_run
from maxcut_ta.runtime.shapes import BLOCK
from maxcut_ta.runtime.simd import load_block, multiply_add, store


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


def starts(files: list[str]) -> Rows:
    """What the polish gains by starting from rounded cuts: mean cuts over five seeds."""
    yield ["graph", *(f"{start}, {seconds} s" for seconds in (0.05, 1) for start in ("rounded", "random"))]
    for path in files:
        graph = maxcut_ta.read_graph(path)
        maxcut_ta.solve(graph, time_limit=0.5)  # loads the kernels
        rounded = partial(draw_cuts, maxcut_ta.relax(graph).vectors)
        unrelated = partial(lambda n, rng: rng.integers(2**64, size=n, dtype=np.uint64), graph.nodes)
        means = [
            np.mean([_polished(graph, draw, seconds, seed) for seed in range(5)])
            for seconds in (0.05, 1)
            for draw in (rounded, unrelated)
        ]
        yield [Path(path).name, *(f"{mean:.1f}" for mean in means)]


def _polished(
    graph: maxcut_ta.Graph, draw: Starts, seconds: float | None, seed: int, threads: int = 2
) -> float:
    rng = np.random.default_rng(seed)
    with start_run(seconds, threads) as run:
        return graph.cut_weight(
            polish(
                graph, lane(draw(rng), 0), draw, CutBound(graph.positive_weight, BoundKind.PROVED), rng, run
            )
        )


def read(files: list[str]) -> Rows:
    """Reading a Gset file beside `networkx.read_edgelist` on the same edges, imports left out."""
    yield ["edges", "maxcut-ta", "peak memory", "networkx", "ratio"]
    timer = (
        "import time; from {} import {} as read; t = time.perf_counter(); read({!r}{}); "
        "print(time.perf_counter() - t)"
    )
    with tempfile.TemporaryDirectory() as folder:
        for edges in (500_000, 5_000_000):
            path, bare = (
                generated(folder, "random", edges // 5, "--degree", 10, "--weights", "sign"),
                Path(folder, "bare"),
            )
            bare.write_bytes(path.read_bytes().partition(b"\n")[2])
            ours, _, memory = python("-c", timer.format("maxcut_ta", "read_graph", str(path), ""))
            theirs, _, _ = python(
                "-c",
                timer.format(
                    "networkx", "read_edgelist", str(bare), ", nodetype=int, data=[('weight', float)]"
                ),
            )
            yield [
                f"{edges:,}",
                duration(float(ours)),
                f"{memory:.0f} MiB",
                duration(float(theirs)),
                f"{float(theirs) / float(ours):.1f}×",
            ]


def score(files: list[str]) -> Rows:
    """A million samples of 100 bits: from an array in one process, and from files as whole processes."""
    yield ["samples", "time", "peak memory"]
    bits = np.random.default_rng(0).integers(2, size=(1_000_000, 100), dtype=np.uint8)
    with tempfile.TemporaryDirectory() as folder:
        path = generated(folder, "random", 100)
        yield ["an array", duration(warm(partial(maxcut_ta.score, path, bits))[1]), ""]
        strings = (bits + ord("0")).view("S100").ravel().astype(str).tolist()
        np.save(Path(folder, "rows.npy"), bits)
        np.savetxt(Path(folder, "rows.txt"), bits, "%d")
        Path(folder, "counts.json").write_text(json.dumps(dict.fromkeys(strings, 1)))
        for name in ("rows.npy", "rows.txt", "counts.json"):
            _, seconds, memory = python("-m", "maxcut_ta", "score", path, Path(folder, name))
            yield [name, duration(seconds), f"{memory:.0f} MiB"]


def _solved(path: object, *options: object) -> list[Any]:
    printed, seconds, memory = python("-m", "maxcut_ta", "solve", path, "--json", *options)
    result = json.loads(printed)
    stages = ", ".join(f"{result['seconds'][stage]:.2g}" for stage in ("load", "relax", "round", "polish"))
    ending = f"{result['relaxation']['status']}, {result['bound_kind']}"
    return [duration(seconds), stages, f"{memory:.0f} MiB", ending, result["cut"], f"{result['gap']:.1%}"]


_PROCESS = ["whole process", "load, relax, round, polish (s)", "peak memory", "relaxation", "cut", "gap"]


def process(files: list[str]) -> Rows:
    """`solve --no-polish` as a whole process, with an empty cache of kernels and then a full one."""
    yield ["run", *_PROCESS]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        yield [f"{Path(files[0]).name}, first run, with polish", *_solved(files[0])]
        yield from ([Path(path).name, *_solved(path, "--no-polish")] for path in files)


def small(files: list[str]) -> Rows:
    """Whole processes with no cache of kernels, in turns with `import numpy`; and a loop in one process."""
    yield ["graph", "solve", "import numpy", "ratio", "each of 1,000 in a loop"]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        for nodes in (10, 30, 50):
            path = generated(folder, "random", nodes, "--weights", "sign")
            runs = [
                [python(*given)[1] for given in (("-m", "maxcut_ta", "solve", path), ("-c", "import numpy"))]
                for _ in range(11)
            ]
            ours, numpy = np.median(runs, axis=0)
            graphs = [maxcut_ta.generate("random", nodes, weights="sign", seed=seed) for seed in range(1000)]
            each = timed(partial(list, map(maxcut_ta.solve, graphs)))[1] / len(graphs)
            yield [f"{nodes} nodes", duration(ours), duration(numpy), f"{ours / numpy:.1f}×", duration(each)]


def scale(files: list[str]) -> Rows:
    """Random cubic graphs and ±1 tori, as whole processes on all cores."""
    yield ["graph", "tol", *_PROCESS]
    with tempfile.TemporaryDirectory() as folder:
        for kind, weights in (("regular", "one"), ("torus", "sign")):
            for nodes, tolerances in ((100_000, [2e-3]), (1_000_000, [2e-3, 1e-3])):
                path = generated(folder, kind, nodes, "--weights", weights)
                yield from ([f"{kind}, {nodes:,}", tol, *_solved(path, "--tol", tol)] for tol in tolerances)


def _rows(graph: maxcut_ta.Graph) -> UnitRows:
    form = cut_form(graph)
    return UnitRows(form, lay_out(raw(form.matrix)), form.strengths, BLOCK, np.random.default_rng(0))


@kernel
def _traffic(indptr: Array, indices: Array, data: Array, rows: Array, sweeps: int, fetch: bool) -> None:
    """The loads, prefetches and stores of sweeps, with one multiply-add a load and no normalising."""
    for _ in range(sweeps):
        for row in range(len(indptr) - 1):
            first, last = int64(indptr[row]), int64(indptr[row + 1])
            if fetch:
                _fetch_ahead(indices, rows, BLOCK, first, last)
            pull = _pull(indices, data, rows, BLOCK, 0, first, last)
            store(rows, row * BLOCK, multiply_add(0, pull, load_block(rows, row * BLOCK)))


def sweep(files: list[str]) -> Rows:
    """Nanoseconds for each nonzero of a sweep at rank 32, and what a second thread gains."""
    yield ["graph", "sweep", "its memory traffic alone", "sweeps, two threads", "polish, two threads"]
    for path in files:
        graph = maxcut_ta.read_graph(path)
        rows, entries = _rows(graph), 2 * graph.edges
        omegas, flat = np.full(max(3, 10**7 // entries), 1.8), rows._rows.reshape(-1)
        with start_run(threads=1) as alone, start_run(threads=2) as paired:
            contenders: list[Any] = [partial(rows.sweep, omegas, alone), partial(rows.sweep, omegas, paired)]
            traffic = partial(
                _traffic, *rows._matrix[:2], rows._turning, flat, len(omegas), flat.nbytes > _CACHED_BYTES
            )
            # Taking turns keeps a drift in the machine's speed out of the ratios.
            *seconds, floor = np.median(
                [[timed(work)[1] for work in (*contenders, traffic)] for _ in range(15)], axis=0
            )
        draw = partial(draw_cuts, rows.vectors())
        _polished(graph, draw, 0.5, 0)  # loads the kernels
        one, two = (timed(partial(_polished, graph, draw, None, 0, threads))[1] for threads in (1, 2))
        each = 1e9 / (entries * len(omegas))
        yield [
            Path(path).name,
            f"{seconds[0] * each:.2f}",
            f"{floor * each:.2f}",
            f"{seconds[0] / seconds[1]:.2f}×",
            f"{one / two:.2f}×",
        ]


MEASUREMENTS = {
    measure.__name__: measure
    for measure in (
        paper,
        convex,
        starts,
        read,
        score,
        process,
        small,
        scale,
        sweep,
        *measure_exact.MEASUREMENTS,
    )
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=MEASUREMENTS)
    parser.add_argument("files", nargs="*")
    options = parser.parse_args()
    rows = MEASUREMENTS[options.what](options.files)
    print_table(next(rows), rows)
