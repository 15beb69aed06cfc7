"""The cost model: every constant that was fitted in seconds, on one core of a 2.4 GHz server.

No answer's truth depends on them. Those in `seconds` choose a route, and are cautious where that is under
a time limit. Those in `work` let an exact search share out its effort without a look at the clock.
"""

from collections.abc import Iterable
from typing import Any

#: The least time that a last step is given, which is also how far it may overrun a limit.
LIMIT_GRACE = 0.02
#: The time for a last bound after Ctrl-C.
INTERRUPT_GRACE = 1.0
#: What a sparse block adds to a Newton step, whatever its entries.
SPARSE_SHARE_SECONDS = 1e-4

_FLOPS_PER_SECOND = 2e10
_LANCZOS_ENTRIES_PER_SECOND = 4e8
_MATLAB_BYTES_PER_SECOND = 1e7


def factorisation_seconds(flops: float) -> float:
    return flops / _FLOPS_PER_SECOND


def lanczos_step_seconds(rows: int, entries: int) -> float:
    return (entries + 3 * rows) / _LANCZOS_ENTRIES_PER_SECOND


def relaxation_setup_seconds(rows: int, entries: int) -> float:
    """The steps that cannot be cut short: ordering, the start, and one reading."""
    return 3e-6 * rows + 1e-7 * entries


def polish_setup_seconds(edges: int) -> float:
    return 6e-7 * edges


def polish_finish_seconds(edges: int) -> float:
    return 1.5e-7 * edges


def matlab_seconds(size: int) -> float:
    """How long the reader of a .mat file of this many bytes may take before it counts as hung."""
    return 30 + size / _MATLAB_BYTES_PER_SECOND


def leaf_proof_seconds(nodes: int) -> float:
    """The last round and the proof of a dense subproblem, which follow the end of the search."""
    return 6e-10 * nodes**3


def dense_round_work(nodes: int) -> float:
    return 6e-6 * nodes + 4e-8 * nodes**2 + 5e-11 * nodes**3


def separation_work(edges: int, steps: int, terms: int) -> float:
    return 4e-4 + 2e-7 * edges + 1.5e-8 * steps + 3e-8 * terms


def ascent_work(visits: int) -> float:
    """For so many visits to a term or an edge."""
    return 2.5e-9 * visits


def sparse_proof_seconds(nodes: int, edges: int, with_vectors: bool) -> float:
    """The proof of a sparse subproblem, which follows the end of the search."""
    return 1e-6 * edges + with_vectors * (3e-5 * edges + 2e-11 * min(nodes, 5000) ** 3)


def search_setup_seconds(edges: int) -> float:
    """Reductions and a first round, which a search of a large graph needs to be of any use."""
    return 2e-6 * edges - LIMIT_GRACE


def search_finish_seconds(edges: int) -> float:
    return 3e-7 * edges


def parts_seconds(count: int) -> float:
    """Making so many parts of a graph, and putting their answers together."""
    return 1e-3 * count


def low_rank_step_seconds(rows: int, places: int, entries: int) -> float:
    """One L-BFGS step on an SDP's factor, whose matrices have so many entries in so many places."""
    return 1e-4 + 1.2e-6 * rows + 3e-8 * places + 2e-9 * entries


def newton_step_seconds(constraints: int, cones: Iterable[tuple[int, int]]) -> float:
    """But for forming its equations. A cone is a count of blocks, and their size."""
    blocks = sum(
        3e-4 + count * (factorisation_seconds(10 * size**3) + (size > 1) * 5e-6 + 1e-7 * size**2)
        for count, size in cones
    )
    return blocks + factorisation_seconds(constraints**3 / 5) + 5e-9 * constraints**2


def diagonal_share_seconds(pairs: float, constraints: int, rows: int) -> float:
    """The equations' share from blocks of one row, in which so many pairs of entries meet."""
    return min(1e-8 * pairs, factorisation_seconds(constraints**2 * rows))


def dense_share_seconds(size: int, constraints: Any) -> Any:
    """That from a block whose constraints are written out. Arrays give a time for each block."""
    flops = 4 * constraints * size**3 + (constraints * size) ** 2
    return factorisation_seconds(flops) + 2e-9 * constraints * size**2 + 4e-9 * constraints**2


def sparse_share_seconds(
    size: int, entries: Any, terms: Any, all_entries: Any, all_terms: Any
) -> tuple[Any, Any]:
    """That from one constraint of a sparse block, taken as thin and as thick."""
    thin = 1e-9 * (terms * (0.25 * all_entries + 2 * all_terms) + 0.5 * entries * size)
    thick = 3e-5 + factorisation_seconds(4 * terms * size**2) + 1e-9 * (size**2 + all_entries)
    return thin, thick
