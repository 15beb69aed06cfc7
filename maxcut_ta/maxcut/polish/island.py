"""One thread's search: 64 cuts that are reheated, cooled and crossed, generation after generation."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.lanes import LocalSearch, cut_weights
from maxcut_ta.maxcut.polish.anneal import Annealer
from maxcut_ta.maxcut.polish.coarse import Clusters
from maxcut_ta.maxcut.polish.crossover import cross
from maxcut_ta.maxcut.polish.schedule import schedules_for
from maxcut_ta.maxcut.words import every_lane, lane, pack_rows, with_lane
from maxcut_ta.runtime.run import Run
from maxcut_ta.runtime.shapes import LANES

#: Crossing all lanes once takes about as long as this many sweeps in int8, and so does a local search.
_CROSSING, _SETTLING = 90, 90
#: A first, short cooling. It measures the speed, and on an easy graph it ends the search.
_TRIAL_SWEEPS = 24
#: Lanes are merged in groups. On a large graph, where crossing waits on memory, merging ends at
#: a group that gains only slightly.
_MERGE_GROUPS = 16
_LARGE = 50_000
_SLIGHT = 1e-4
#: Generations with no better cut, after which the lanes have become alike and start afresh.
_PATIENCE = 8
#: Cluster moves start from the best few lanes, with a number of voters from the best many.
_MOVED, _VOTERS, _VOTING = 16, (3, 16), 48
#: Cluster moves among the epochs' best cuts end after so many have gained nothing.
_FAILURES = 4
#: With fixed work, a search by clusters ends once so many epochs have found its best cut by themselves.
_AGREEING = 2
#: With culling, so many of the epochs' best cuts are kept, and one epoch in so many blends them.
_POOL, _BLENDED = 8, 4
#: An epoch of crossover is long, so culling may spend so many sweeps before the first.
_HEAD_START = 60_000
#: Each fresh cooling's heat is multiplied by a number from this range, for variety.
_SCATTER = (0.85, 1.1)


@dataclass(frozen=True)
class Landscape:
    """What the islands share."""

    graph: Graph
    annealer: Annealer
    search: LocalSearch
    clusters: Clusters
    draw: Callable[[np.random.Generator], Array]  #: the words of fresh starting cuts
    given: Array | None = None  #: the words of the caller's own, which the first epoch begins from


class Island:
    def __init__(
        self,
        landscape: Landscape,
        sides: Array,
        sweeps: float,
        rng: np.random.Generator,
        run: Run,
        improved: Callable[["Island"], None],
    ) -> None:
        """`sides` is the cut to beat. The budget is `sweeps`, or else the run's time."""
        self.sides = sides
        self.value = float(cut_weights(landscape.graph, every_lane(sides))[0])
        self._landscape = landscape
        self._sweeps = sweeps
        self._seconds_per_sweep = 0.0
        self._schedules = schedules_for(landscape.graph)
        self._schedule = self._schedules[-1]  #: that of the present epoch
        self._spent = 0.0
        self._owed = 0.0  #: sweeps that are due to cluster moves
        self._elite: list[Array] = []  #: the best cuts of the epochs
        # These steps read every edge in float64, however cheap the annealer has made its sweeps.
        whole = (2 * landscape.graph.edges + 6 * landscape.graph.nodes) / landscape.annealer.work
        self._crossing, self._settling = _CROSSING * whole, _SETTLING * max(whole - 1, 0)
        self._rng = rng
        self._run = run
        self._improved = improved

    def evolve(self) -> None:
        words, started = self._landscape.draw(self._rng), self._run.elapsed()
        self._landscape.annealer.anneal(words, _TRIAL_SWEEPS, self._schedule.heats[0], self._rng, self._run)
        self._seconds_per_sweep = max(self._run.elapsed() - started, 1e-9) / _TRIAL_SWEEPS
        self._keep_best(words)
        budget = self._left()
        if self._landscape.given is not None and budget > _TRIAL_SWEEPS:
            self._from_given(self._landscape.given, self._schedule.length(budget))
        spent, epochs = dict.fromkeys(self._schedules, 0.0), dict.fromkeys(self._schedules, 0)
        spent[self._schedule] = min(budget / 2, _HEAD_START)
        while (left := self._left()) > _TRIAL_SWEEPS:
            self._schedule = schedule = min(self._schedules, key=spent.__getitem__)
            before, length = self._spent, schedule.length(budget)
            if schedule.culls:
                is_blended = epochs[schedule] % _BLENDED == _BLENDED - 1 or left < 1.5 * length
                self._culled_epoch(length, is_fresh=len(self._elite) < 2 or not is_blended)
            elif epochs[schedule]:
                self._epoch(min(self._log_uniform(schedule.lengths), schedule.length(left)))
            else:
                self._epoch(length)
            spent[schedule] += self._spent - before
            epochs[schedule] += 1

    def _log_uniform(self, ends: tuple[int, int]) -> float:
        return math.exp(self._rng.uniform(*np.log(ends)))

    def _spend(self, sweeps: float) -> None:
        self._sweeps -= sweeps
        self._spent += sweeps

    def _left(self) -> float:
        """The budget, in sweeps."""
        return min(self._sweeps, self._run.remaining() / self._seconds_per_sweep)

    def _spare(self) -> float:
        """The budget, less what merging the lanes takes."""
        return max(self._left() - 2 * self._crossing, self._left() / 2)

    def _epoch(self, length: float) -> None:
        words = self._landscape.draw(self._rng)
        spare = self._spare()  # with no time for a generation, all of it goes here
        sweeps = spare if spare < 4 * length + 3 * self._crossing else 2 * length
        words = self._cool(words, sweeps, self._schedule.first_heat(sweeps))
        self._breed(words, length, self._schedule.most_generations)

    def _from_given(self, given: Array, length: float) -> None:
        """The caller's cuts are reheated and crossed, for a part of the budget."""
        self._breed(self._landscape.search.improve(given, self._run), min(length, self._left() / 16), 4)

    def _breed(self, words: Array, length: float, generations: int) -> None:
        everyone, record, stale = np.arange(LANES), self._keep_best(words), 0
        for _ in range(generations):
            if (
                stale >= _PATIENCE
                or (sweeps := min(length, self._left() - 5 * self._crossing)) < _TRIAL_SWEEPS
            ):
                break
            children = self._cool(words.copy(), sweeps, self._rng.uniform(*self._schedule.heats))
            self._cross(words, children, everyone, everyone, both_ways=False)
            self._cross(words, words.copy(), everyone, self._rng.permutation(LANES), both_ways=True)
            words = self._move_clusters(words, self._schedule.cluster_share * (sweeps + 3 * self._crossing))
            best = self._keep_best(words)
            record, stale = max(record, best), 0 if best > record else stale + 1
        newest = self._merge(words)
        if self._schedule.cluster_share:
            self._vote(newest)

    def _culled_epoch(self, length: float, is_fresh: bool) -> None:
        """Culling leaves one cut of a cooling. It starts afresh, or from blends of the earlier ones."""
        rng = self._rng
        if is_fresh:
            words, heat = (
                self._landscape.draw(rng),
                self._schedule.first_heat(length) * rng.uniform(*_SCATTER),
            )
        else:
            words, heat, length = pack_rows(self._elite), rng.uniform(*self._schedule.heats), length / 2
            self._cross(words, words.copy(), np.arange(LANES), rng.permutation(LANES), both_ways=True)
            self._keep_best(words)
        newest = self._merge(self._cool(words, min(length, self._spare()), heat))
        self._elite = sorted([*self._elite, newest], key=self._landscape.graph.cut_weight)[-_POOL:]

    def _move_clusters(self, words: Array, sweeps: float) -> Array:
        """Mostly on the better lanes. What is overspent is made up for next time."""
        graph, rng = self._landscape.graph, self._rng
        self._owed += sweeps
        while self._owed > 0 and self._left() > self._crossing:
            ranked = np.argsort(-cut_weights(graph, words))
            chosen = ranked[int(_MOVED * rng.random() ** 2)]
            voters = rng.choice(ranked[:_VOTING], rng.integers(*_VOTERS), replace=False)
            sides, spent = self._move_cluster(words, chosen, voters)
            words, self._owed = with_lane(words, chosen, sides), self._owed - spent
        return words

    def _move_cluster(self, words: Array, chosen: int, voters: Array) -> tuple[Array, float]:
        sides, work = self._landscape.clusters.improve(
            lane(words, chosen), words, voters, self._rng, self._run
        )
        self._spend(spent := work / self._landscape.annealer.work)
        return sides, spent

    def _vote(self, newest: Array) -> None:
        """Epochs end in different valleys, and so show which large clusters are in doubt."""
        rng, failures = self._rng, 0
        weigh = self._landscape.graph.cut_weight
        if (
            self._sweeps < math.inf
            and list(map(weigh, [*self._elite, newest])).count(weigh(self.sides)) >= _AGREEING
        ):
            self._sweeps = 0
        self._elite = [*self._elite[2 - LANES :], newest]
        words = pack_rows(self._elite)
        while failures < min(_FAILURES, len(self._elite) - 1) and self._left() > self._crossing:
            # The pool keeps its cuts as they were, or they would all become one.
            voters = rng.permutation(len(self._elite))[: rng.integers(*_VOTERS)]
            before = self.value
            self._keep_best(
                every_lane(self._move_cluster(with_lane(words, LANES - 1, self.sides), LANES - 1, voters)[0])
            )
            failures = 0 if self.value > before else failures + 1

    def _merge(self, words: Array) -> Array:
        """The best lane takes what gains from all the other lanes, and from the best cut so far."""
        graph, everyone = self._landscape.graph, np.arange(LANES)
        merged = every_lane(lane(words, int(cut_weights(graph, words).argmax())))
        value = self._keep_best(merged)
        for givers in np.split(everyone, _MERGE_GROUPS):
            self._cross(merged, words, 0 * givers, givers, both_ways=True)
            before, value = value, self._keep_best(merged)
            if graph.nodes > _LARGE and value < before + _SLIGHT * abs(before):
                break
        newest = lane(merged, 0)
        self._cross(merged, every_lane(self.sides), everyone[:1], everyone[:1], both_ways=True)
        self._keep_best(merged)
        return newest

    def _cool(self, words: Array, sweeps: float, heat: float) -> Array:
        started = self._run.elapsed()
        easing = self._rng.uniform(*self._schedule.easings)
        culls = int(self._log_uniform(self._schedule.culls)) if self._schedule.culls else 0
        done = self._landscape.annealer.anneal(words, int(sweeps), heat, self._rng, self._run, easing, culls)
        self._spend(max(done, 1) + self._settling)
        if done >= self._schedule.lengths[0]:
            self._seconds_per_sweep = max(self._run.elapsed() - started, 1e-9) / done
        return self._landscape.search.improve(words, self._run)

    def _cross(self, words: Array, donors: Array, takers: Array, givers: Array, both_ways: bool) -> None:
        cross(self._landscape.graph, words, donors, np.column_stack((takers, givers)), both_ways, self._run)
        self._spend(self._crossing * (1 + both_ways) * len(takers) / LANES)

    def _keep_best(self, words: Array) -> float:
        values = cut_weights(self._landscape.graph, words)
        if values.max() > self.value:
            self.sides, self.value = lane(words, int(values.argmax())), float(values.max())
            self._improved(self)
        return float(values.max())
