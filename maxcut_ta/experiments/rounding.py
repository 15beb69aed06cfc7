"""Experiments on hyperplane rounding."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.experiments.tallies import BestOf, Tally
from maxcut_ta.formats.graphs.objects import as_graph
from maxcut_ta.hulls.binary.settings import RelaxSettings
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.lanes import LocalSearch, cut_weights
from maxcut_ta.maxcut.relaxation import relax_graph
from maxcut_ta.maxcut.rounding import GUARANTEE, cut_batches, expected_cut
from maxcut_ta.runtime.checks import check_tolerance, check_whole, listed
from maxcut_ta.runtime.run import ProgressCallback, Run, seeded, start_run
from maxcut_ta.runtime.views import html_fields
from maxcut_ta.version import VERSION


@dataclass(frozen=True)
class RoundingTrial:
    """The cuts rounded from one relaxation."""

    tol: float  #: the accuracy that was asked for
    status: str  #: the relaxation's: `converged` or `stopped`
    gap: float  #: the accuracy that the relaxation reached
    value: float  #: the relaxation's
    upper_bound: float  #: on every cut
    bound_kind: str  #: `proved` or `probabilistic`
    relax_seconds: float  #: the time for the relaxation
    hyperplanes: int  #: fewer than asked if time ran out
    best: float  #: the weight of the best rounded cut
    mean: float  #: their mean weight
    std: float  #: and its standard deviation
    expected: float  #: the exact expectation
    ratio: float | None  #: expected / upper_bound
    guarantee: float | None  #: 0.87856·value, if no weight is negative
    local_mean: float  #: after one-flip local search from each cut
    local_best: float  #: the best after that search
    best_of: dict[int, float] = field(repr=False)  #: the mean of the best of k cuts
    histogram: dict[str, list[float]] = field(repr=False)  #: `edges` and `counts`
    local_histogram: dict[str, list[float]] = field(repr=False)  #: after local search


@dataclass(frozen=True, repr=False)
class RoundingStudy:
    """One trial for each tolerance, loosest first. The last trial's fields are also its own."""

    graph: Graph  #: the input
    seed: int  #: of the random choices
    trials: tuple[RoundingTrial, ...]  #: one for each tolerance

    def __getattr__(self, name: str) -> Any:
        if name not in RoundingTrial.__dataclass_fields__:
            raise AttributeError(name)
        return getattr(self.trials[-1], name)

    def __repr__(self) -> str:
        return (
            f"RoundingStudy(hyperplanes={self.hyperplanes}, best={self.best}, mean={self.mean:.8g}, "
            f"expected={self.expected:.8g})"
        )

    def _repr_html_(self) -> str:
        return html_fields(
            self, ("hyperplanes", "best", "mean", "std", "expected", "upper_bound", "bound_kind")
        )

    def to_dict(self) -> dict[str, Any]:
        """The object that `maxcut-ta rounding --json` prints."""
        graph, trials = self.graph, [asdict(trial) for trial in self.trials]
        return {
            "version": VERSION,
            "seed": self.seed,
            "format": graph.format,
            "nodes": graph.nodes,
            "edges": graph.edges,
            **trials[-1],
            "trials": trials,
        }

    def table(self) -> list[list[Any]]:
        """A header, and a row of figures for each tolerance."""
        rows = [
            {name: value for name, value in asdict(trial).items() if not isinstance(value, dict)}
            | {f"best_of_{k}": mean for k, mean in trial.best_of.items()}
            for trial in self.trials
        ]
        header = list(dict.fromkeys(name for row in rows for name in row))
        return [header, *([row.get(name) for name in header] for row in rows)]


def study_rounding(
    graph: Any,
    hyperplanes: int = 10_000,
    tol: float | Sequence[float] = 1e-4,
    *,
    seed: int = 0,
    weight: str | None = "weight",
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
) -> RoundingStudy:
    """Round with many hyperplanes, from a relaxation solved to each tolerance in `tol`."""
    check_whole("hyperplanes", hyperplanes, 1)
    check_whole("seed", seed, 0)
    given: Any = tol.tolist() if isinstance(tol, np.ndarray | np.generic) else tol
    tolerances = [given] if isinstance(given, Real) else listed("tol", given, "a number or a list of them")
    for value in tolerances:
        check_tolerance(value)
    settings = [RelaxSettings(value) for value in sorted(set(map(float, tolerances)), reverse=True)]
    if not settings:
        raise InputError("tol must hold at least one tolerance")
    graph = as_graph(graph, weight)
    with start_run(time_limit, threads, progress) as run:
        trials: list[RoundingTrial] = []
        for done, each in enumerate(settings):
            if not (trials and run.interrupt.is_set()):
                trials.append(
                    _trial(graph, each, hyperplanes, seeded(seed), run.share(1 / (len(settings) - done)))
                )
        return run.deliver(RoundingStudy(graph, int(seed), tuple(trials)))


def _trial(
    graph: Graph, settings: RelaxSettings, hyperplanes: int, rng: np.random.Generator, run: Run
) -> RoundingTrial:
    started = run.elapsed()
    relaxation = relax_graph(graph, settings, rng, run.share(0.7))
    seconds, search = run.elapsed() - started, LocalSearch(graph)
    rounded, improved, best_of = Tally(graph.weight_unit), Tally(graph.weight_unit), BestOf()
    for words, weights in cut_batches(graph, relaxation._rows, hyperplanes, rng, run):
        if weights.max() > rounded.best or rounded.count % 2**14 == 0:
            run.report("round", cut=max(rounded.best, float(weights.max())))
        rounded.add(weights)
        best_of.add(weights)
        improved.add(cut_weights(graph, search.improve(words, run))[: len(weights)])
    expected, bound = expected_cut(graph, relaxation._rows), relaxation.upper_bound
    return RoundingTrial(
        settings.tol,
        str(relaxation.status),
        relaxation.gap,
        relaxation.value,
        bound,
        str(relaxation.bound_kind),
        seconds,
        rounded.count,
        rounded.best,
        rounded.mean,
        rounded.std,
        expected,
        ratio=expected / bound if bound else None,
        guarantee=GUARANTEE * relaxation.value if (graph.weights >= 0).all() else None,
        local_mean=improved.mean,
        local_best=improved.best,
        best_of=best_of.means(),
        histogram=rounded.histogram(),
        local_histogram=improved.histogram(),
    )
