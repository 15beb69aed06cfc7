"""The picture of other solvers' answers."""

from typing import Any

import numpy as np

from maxcut_ta.experiments.plots.figures import BOUND, IMPROVED, ROUNDED, THEIRS, delivered, finish, panels
from maxcut_ta.experiments.score import Score
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.linalg.arrays import Array, common_unit
from maxcut_ta.runtime.checks import check_type

_BARS = 60


def plot_score(result: Score, path: PathLike | None = None, title: str = "", *, ax: Any = None) -> Any:
    """Draw the answers' distribution against the optimum or the bound, and against rounding.

    The other arguments and the result are those of `plot_solution`.
    """
    check_type("result", result, Score, "a result of score")
    (panel,) = panels(1, title, path, ax, width=7.0)
    seen = result.counts > 0
    values = result.cuts[seen].astype(np.float64)
    edges = _edges(values, max(abs(result.found - result.expected), abs(result.found - result.mean)))
    shares = np.histogram(values, edges, weights=100 * (result.counts[seen] / result.samples))[0]
    panel.stairs(shares, edges, fill=True, color=THEIRS, alpha=0.6, label=f"answers, best {result.best:.8g}")
    panel.axvline(result.mean, color=THEIRS, linestyle="-.", label=f"their mean, {result.mean:.6g}")
    panel.axvline(
        result.expected, color=ROUNDED, label=f"Goemans–Williamson expectation, {result.expected:.6g}"
    )
    if result.optimum is None:
        panel.axvline(result.found, color=IMPROVED, label=f"our best, {result.found:.8g}")
        panel.axvline(
            result.bound, color=BOUND, linestyle="--", label=f"{result.bound_kind} bound, {result.bound:.8g}"
        )
    else:
        panel.axvline(result.optimum, color=IMPROVED, label=f"proved optimum, {result.optimum:.8g}")
    is_qubo = hasattr(result.solution, "terms")
    across = (
        f"objective ({'lower' if result.sense == 'min' else 'higher'} is better)"
        if is_qubo
        else "weight of the cut"
    )
    finish(panel, "How good the answers are", across, "% of the samples")
    return delivered([panel], path)


def _edges(values: Array, span: float) -> Array:
    """Each bar holds as many of the possible values as any other, or the outline would look jagged."""
    low, high = float(values.min()), float(values.max())
    wanted = max(high - low, span, 1e-9 * abs(low)) / _BARS or 1.0
    unit = common_unit(values - low) or wanted
    width = unit * np.ceil(wanted / unit)
    return np.asarray(low - unit / 2 + width * np.arange((high - low + unit / 2) // width + 2))
