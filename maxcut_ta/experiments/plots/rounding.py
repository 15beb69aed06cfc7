"""The picture of a rounding study."""

from itertools import cycle
from typing import Any

from maxcut_ta.experiments.plots.figures import (
    BOUND,
    IMPROVED,
    NEUTRAL,
    ROUNDED,
    delivered,
    finish,
    histogram,
    panels,
)
from maxcut_ta.experiments.rounding import RoundingStudy
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.runtime.checks import check_type


def plot_rounding(
    study: RoundingStudy, path: PathLike | None = None, title: str = "", *, ax: Any = None
) -> Any:
    """Draw a rounding study. The other arguments and the result are those of `plot_solution`."""
    check_type("study", study, RoundingStudy, "a result of study_rounding")
    axes = panels(2 + (len(study.trials) > 1), title, path, ax)
    for draw, panel in zip((_distribution, _best_of, _by_tolerance), axes, strict=False):
        draw(panel, study)
    return delivered(axes, path)


def _distribution(panel: Any, study: RoundingStudy) -> None:
    last = study.trials[-1]
    histogram(panel, last.histogram, ROUNDED, "rounded")
    histogram(panel, last.local_histogram, IMPROVED, "after local search")
    panel.axvline(last.expected, color=ROUNDED, label="expectation of rounding")
    panel.axvline(last.upper_bound, color=BOUND, linestyle="--", label=f"{last.bound_kind} bound")
    if last.guarantee is not None:
        panel.axvline(last.guarantee, color=NEUTRAL, linestyle=":", label="0.878 × relaxation")
    finish(panel, f"{last.hyperplanes:,} hyperplanes at tol {last.tol:g}", "weight of the cut", "hyperplanes")


def _best_of(panel: Any, study: RoundingStudy) -> None:
    for trial, style in zip(study.trials[::-1], cycle(("o-", "s--", "^:", "x-.")), strict=False):
        means = list(trial.best_of.values())
        panel.semilogx(
            list(trial.best_of), means, style, color=ROUNDED, markersize=4, label=f"tol {trial.tol:g}"
        )
    finish(panel, "The best of k hyperplanes", "k", "mean weight")


def _by_tolerance(panel: Any, study: RoundingStudy) -> None:
    for name, colour, style, label in (
        ("local_mean", IMPROVED, "o-", "mean after local search"),
        ("best", ROUNDED, "^:", "best rounded"),
        ("expected", ROUNDED, "o-", "expectation of rounding"),
    ):
        values = [getattr(trial, name) for trial in study.trials]
        panel.semilogx([trial.tol for trial in study.trials], values, style, color=colour, label=label)
    panel.invert_xaxis()
    finish(panel, "How accurate the relaxation needs to be", "tol", "weight of the cut")
