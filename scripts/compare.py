"""Run maxcut-ta beside its peers on the same input, and print a Markdown table.

It installs nothing. A peer that is missing is skipped, with the command that would install it.
"""

import argparse
import itertools
import os
import statistics
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peers as others
from models import MODELS
from peers import TOLERANCE, Peer, Reached
from timing import duration, print_table, warm

import maxcut_ta
from maxcut_ta.maxcut.reduction import reduce_terms
from maxcut_ta.maxcut.terms import qubo_terms


def _beside(reached: Reached | None, seconds: float, value: float, limit: float) -> str:
    """A peer's time and its ratio to ours, and its value if that is not the same."""
    if reached is None:
        return f"over {limit:g} s"
    ratio = reached[1] / seconds
    other = "" if abs(reached[0] - value) <= 2e-3 * abs(value) else f", ends at {reached[0]:.5g}"
    return (
        f"{duration(reached[1])} ({ratio:,.0f}×){other}"
        if ratio >= 10
        else f"{duration(reached[1])} ({ratio:.2g}×){other}"
    )


def relaxation_row(path: str, peers: list[Peer], options: argparse.Namespace) -> list[Any]:
    graph = maxcut_ta.read_graph(path)
    ours, seconds = warm(partial(maxcut_ta.relax, graph, tol=TOLERANCE, threads=1))
    goal = maxcut_ta.relax(graph, tol=1e-6).value * (1 - TOLERANCE)
    theirs = [
        _beside(peer.run(graph, goal, limit=options.limit), seconds, ours.value, options.limit)
        for peer in peers
    ]
    return [Path(path).name, f"{duration(seconds)}, {ours.bound_kind}", *theirs]


def sdp_row(path: str, peers: list[Peer], options: argparse.Namespace) -> list[Any]:
    ours, seconds = warm(
        lambda: maxcut_ta.solve_sdp(maxcut_ta.read_sdpa(path), tol=TOLERANCE, time_limit=options.limit)
    )
    value = ours.objective if ours.status == "optimal" else None
    theirs = []
    for peer in peers:
        reached = peer.run(path, limit=options.limit)
        theirs.append(_beside(reached, seconds, value or 0, options.limit))
        if reached is None or reached[1] >= 0.1:
            name = f"where it needs 0.1 s or more, {peer.name}"
            options.ratios.setdefault(name, []).append(reached and reached[1] / seconds)
    return [
        Path(path).stem,
        f"{duration(seconds)}, {ours.status}" + (f" {value:.6g}" if value else ""),
        *theirs,
    ]


def cut_row(path: str, peers: list[Peer], options: argparse.Namespace) -> list[Any]:
    graph = maxcut_ta.read_graph(path)
    ours = maxcut_ta.solve(graph, time_limit=options.seconds, threads=1)
    theirs = [peer.run(graph, options.seconds, limit=options.limit) for peer in peers]
    cells = [
        f"over {options.limit:g} s" if reached is None else f"{reached[0]:.0f} in {duration(reached[1])}"
        for reached in theirs
    ]
    return [Path(path).name, ours.cut, *cells]


def qubo_row(given: str, peers: list[Peer], options: argparse.Namespace) -> list[Any]:
    """A QUBO file to minimise, or a model and its size, such as salesman:48."""
    name, _, size = given.rpartition(":")
    if name in MODELS:
        matrix, offset = MODELS[name](int(size), np.random.default_rng(0))
        terms = qubo_terms(matrix)
    else:
        terms, offset = maxcut_ta.read_qubo(given), 0.0
    ours = maxcut_ta.solve_qubo(terms, "min", offset=offset, time_limit=options.seconds, threads=1)
    theirs = [peer.run(terms, offset, options.seconds, limit=options.limit) for peer in peers]
    cells = [f"over {options.limit:g} s" if reached is None else f"{reached[0]:.0f}" for reached in theirs]
    return [Path(given).name, f"{len(terms.variables):,}", ours.objective, *cells]


def exact_row(path: str, peers: list[Peer], options: argparse.Namespace) -> list[Any]:
    """A file that ends in .sparse is a Biq Mac QUBO, which every solver gets as the same graph."""
    if path.endswith(".sparse"):
        graph = reduce_terms(maxcut_ta.read_qubo(path, "biqmac"), "min").graph
    else:
        graph = maxcut_ta.read_graph(path)
    seeds = itertools.count()
    ours, seconds = warm(lambda: maxcut_ta.solve(graph, exact=True, threads=1, seed=next(seeds)), budget=5)
    theirs = [peer.run(graph, limit=options.limit) for peer in peers]
    for peer, reached in zip(peers, theirs, strict=True):
        options.ratios.setdefault(peer.name, []).append(reached and reached[1] / seconds)
    cells = [_beside(reached, seconds, ours.cut, options.limit) for reached in theirs]
    return [Path(path).name, f"{duration(seconds)}, {ours.search and ours.search.status}", *cells]


CONTESTS = {
    "relax": (relaxation_row, others.RELAXATION_PEERS),
    "sdp": (sdp_row, others.SDP_PEERS),
    "cut": (cut_row, others.CUT_PEERS),
    "qubo": (qubo_row, others.QUBO_PEERS),
    "exact": (exact_row, others.EXACT_PEERS),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("contest", choices=CONTESTS)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--peers", help="names, with commas between them; by default all")
    parser.add_argument("--limit", type=float, default=60, help="seconds after which a peer is stopped")
    parser.add_argument("--seconds", type=float, default=10, help="the time that each solver has for a cut")
    parser.add_argument("--biqbin", metavar="PATH", help="the binary of serial BiqBin, for exact")
    parser.add_argument("--mixing", metavar="PATH", help="the binary of Mixing, for relax")
    options = parser.parse_args(namespace=argparse.Namespace(ratios={}))
    os.environ.update(
        OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1"
    )  # for the peers' processes
    row, known = CONTESTS[options.contest]
    if options.contest == "exact":
        known = [others.by_binary("BiqBin", others.biqbin, options.biqbin), *known]
    elif options.contest == "relax":
        ranks = {"Mixing": [], "Mixing at rank 32": ["-k", "32"]}
        known = [
            *(others.by_binary(name, partial(others.mixing, ranks[name]), options.mixing) for name in ranks),
            *known,
        ]
    wanted = [
        peer
        for peer in known
        if options.peers is None or peer.name.split()[0].lower() in options.peers.lower().split(",")
    ]
    for peer in wanted:
        if not peer.present:
            print(f"Skipping {peer.name}. To include it: {peer.install}", file=sys.stderr)
    peers = [peer for peer in wanted if peer.present]
    print_table(
        ["input", *["variables"] * (options.contest == "qubo"), "maxcut-ta", *(peer.name for peer in peers)],
        (row(path, peers, options) for path in options.files),
    )
    for name, ratios in options.ratios.items():
        if all(ratios):
            mean = statistics.geometric_mean(ratios)
            print(f"\nBy the geometric mean, {name} takes {mean:.1f} times as long.")


if __name__ == "__main__":
    main()
