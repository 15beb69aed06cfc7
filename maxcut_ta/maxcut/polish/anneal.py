"""Annealing of 64 cuts at once: the temperatures, and the numbers that the sweeps work in."""

from copy import copy

import numpy as np

from maxcut_ta.linalg.arrays import Array, Sparse, row_sums
from maxcut_ta.linalg.permute import raw
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.polish.metropolis import NARROW, PINNED, TABLE, WIDE, state_of, sweep, words_of
from maxcut_ta.maxcut.words import lane, with_lane
from maxcut_ta.runtime.run import Run
from maxcut_ta.runtime.shapes import LANES

#: Node visits between rescalings of the thresholds, which then cost little beside them.
_VISITS_PER_TEMPERATURE = 4096
#: Entries that one kernel call works through: a few milliseconds, so limits are noticed in time.
_ENTRIES_PER_CALL = 2**23
#: The temperature, as a multiple of a typical node's field, falls from the first to the second.
#: A spin glass freezes near 0.5.
_HOTTEST = 0.45
_COLDEST = 0.05
_WIDE_SPREAD = 6.0
#: In a spin glass, flipping a node of a local optimum loses about so many times its field.
_LOSS_PER_FIELD = 1.45
#: A node is a hub if its weights are so many times those of any other.
HUB = 3.0
#: Weights are rounded to int16 if even a weak node's field is then so many units.
_LEAST_ROUNDED_FIELD, _MOST_SHORT = 200, 32767
#: What an entry costs in those types, beside one in int8.
_SHORT_COST, _FLOAT_COST = 1.7, 3.5
#: Eases fade out over this last part of a cooling.
_FADING = 0.2
#: A cull replaces so many lanes, which have been scored over at least so many sweeps.
_CULLED, _CULL_SWEEPS = 8, 24


def _eases(matrix: Sparse) -> Array:
    """By how much more than a typical node each is held in place by its own pull on its neighbours.

    Those turn to suit a node and then keep it as it is, so one with many freezes long before the rest
    have settled. Forgiving it a part of that loss lets all freeze together.
    """
    squares = matrix.data**2
    fields = np.sqrt(row_sums(matrix, squares))
    held = row_sums(matrix, squares / np.maximum(fields, np.finfo(float).tiny)[matrix.indices])
    usual = max(np.median(held), 2 * held.mean() - np.median(held))  # with hubs, middling nodes need none
    return np.asarray(np.maximum(held - usual, 0), dtype=np.float32)


def _culled(words: Array, scores: Array) -> Array:
    ranked = np.argsort(scores)
    for worse, better in zip(ranked[:_CULLED], ranked[-_CULLED:], strict=True):
        words = with_lane(words, worse, lane(words, better))
    return words


def _bands(matrix: Sparse, reach: float, optimum: Array | None) -> tuple[list[Array], float]:
    """The ranges of fields that coolings pass through, and a weak node's field; as parts of `reach`."""
    fields = np.sqrt(row_sums(matrix, (matrix.data / reach) ** 2))
    middle, whole = np.quantile(fields[fields > 0], [[0.25, 0.75], [0.02, 0.98]])
    if optimum is not None:
        losses = np.abs(matrix @ np.where(optimum, 1.0, -1.0)) / reach
        real = losses[losses > 1e-12]
        if real.size and (seen := np.quantile(real, [0.1, 0.5]) / _LOSS_PER_FIELD)[0] < middle[0] / 2:
            return [seen], whole[0]
    # Where fields differ widely, some coolings span them all. Crossover keeps what each gains.
    return [middle, whole] if whole[1] > _WIDE_SPREAD * whole[0] else [middle], whole[0]


class Annealer:
    """A node's lanes are int8 if they hold its gains. Other nodes have int16, or else float32.

    Moving every other node is the same as moving a hub, such as a QUBO's anchor, so that stays where it is.
    """

    def __init__(self, graph: Graph, optimum: Array | None = None) -> None:
        """`optimum` is a local one. It shows how far a hub's pull cancels that of the other edges."""
        matrix = graph.adjacency
        reaches = row_sums(matrix, np.abs(matrix.data))
        hub = int(reaches.argmax())
        reach = float(np.delete(reaches, hub).max())
        is_pinned = reaches[hub] > HUB * reach
        reach, unit = reach if is_pinned else float(reaches[hub]), graph.weight_unit
        bands, weakest = _bands(matrix, reach, optimum if is_pinned else None)
        room = _MOST_SHORT - np.diff(matrix.indptr).max() / 2
        is_whole = reach <= _MOST_SHORT * unit
        is_rounded = not is_whole and not is_pinned and weakest * room >= _LEAST_ROUNDED_FIELD
        unit = unit if is_whole else reach / room if is_rounded else reach
        matrix = matrix.copy() if is_rounded else copy(matrix)
        matrix.data = matrix.data / unit
        if is_rounded:  # faint edges drop out, which is most of a chain's
            np.rint(matrix.data, out=matrix.data)
            matrix.eliminate_zeros()
        self._matrix, self._bands = raw(matrix), [band * (reach / unit) for band in bands]
        self._eases = _eases(matrix)
        self._kinds = np.where(is_whole & (reaches <= 127 * unit), NARROW, WIDE).astype(np.uint8)
        self._kinds[hub] = PINNED if is_pinned else self._kinds[hub]
        # Whole lanes may wrap around on the way, since the final gain is in range.
        wide = np.int16 if is_whole or is_rounded else np.float32
        numbers = [-2 * matrix.data, row_sums(matrix, matrix.data)]
        numbers = [values.astype(np.float32 if wide is np.float32 else np.int64) for values in numbers]
        self._narrow = [values[: None if is_whole else 0].astype(np.int8) for values in numbers]
        self._wide = [values.astype(wide) for values in numbers]
        self._tables = [(TABLE + LANES) * bool((self._kinds == kind).any()) for kind in (NARROW, WIDE)]
        # A whole loss is below t exactly when it is below the whole part of t + 1.
        self._ceiling, self._lift = (np.inf, 0.0) if wide is np.float32 else (float(_MOST_SHORT), 1.0)
        costs = np.array([1, _FLOAT_COST if wide is np.float32 else _SHORT_COST, 0])[self._kinds]
        self.work = float(costs @ (np.diff(matrix.indptr) + 6))  #: of one sweep, in entries of int8

    def anneal(
        self,
        words: Array,
        sweeps: int,
        heat: float,
        rng: np.random.Generator,
        run: Run,
        easing: float = 0.0,
        culls: int = 0,
    ) -> int:
        """Cool the cuts in place, from `heat` × the hottest temperature. Returns the sweeps made.

        `easing` is the part of its ease that a node is forgiven. At each of the `culls`, the lanes that
        have done worst since the last become copies of the best (population annealing).
        """
        repeats = max(1, min(_VISITS_PER_TEMPERATURE // len(words), sweeps // 16))
        heats = np.linspace(heat, _COLDEST / _HOTTEST, max(2, sweeps // repeats))
        weak, strong = self._bands[rng.integers(len(self._bands))]
        # Strong nodes freeze first, so the typical field slides down to that of the weak ones.
        temperatures = (_HOTTEST * heats * weak * (strong / weak) ** heats).astype(np.float32)
        easings = easing * np.linspace(1 / _FADING, 0, len(heats), dtype=np.float32).clip(max=1)
        at_once = max(1, int(_ENTRIES_PER_CALL / (repeats * self.work)))
        period = max(len(heats) // culls, -(-_CULL_SWEEPS // repeats)) if culls else len(heats)
        at_once, scores = min(at_once, period), np.zeros(LANES * bool(culls), dtype=np.float32)
        narrow, wide = (
            (steps, totals, np.empty(size, dtype=steps.dtype))
            for (steps, totals), size in zip((self._narrow, self._wide), self._tables, strict=True)
        )
        state, done, due = state_of(words), 0, period
        while done < len(heats) and not run.expired():
            sweep(
                self._matrix.indptr,
                self._matrix.indices,
                self._kinds,
                self._eases,
                narrow,
                wide,
                state,
                scores,
                temperatures[done : done + at_once],
                easings[done : done + at_once],
                repeats,
                rng.standard_exponential(TABLE + LANES, dtype=np.float32),
                np.float32(self._ceiling),
                np.float32(self._lift),
                rng.integers(2**64, dtype=np.uint64),
            )
            done = min(done + at_once, len(heats))
            if due <= done < len(heats):
                state, due = state_of(_culled(words_of(state), scores)), due + period
                scores[:] = 0
        words[:] = words_of(state)
        return done * repeats
