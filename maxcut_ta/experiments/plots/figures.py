"""Making and saving figures, and what each colour means in all of them."""

import importlib.util
import io
from pathlib import Path
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.experiments.plots.lettering import lettered
from maxcut_ta.experiments.tallies import coarsened
from maxcut_ta.formats.results.output import write_atomically
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.runtime.checks import check_path, refusal

KINDS = ("png", "svg", "pdf")
#: From the Okabe-Ito palette, which colour-blind readers can tell apart.
ROUNDED, IMPROVED, BOUND, THEIRS, NEUTRAL = "#0072b2", "#009e73", "#d55e00", "#cc79a7", "#888888"
_BINS = 30


def check_plot(path: PathLike | None) -> None:
    """Find out before the long work whether this picture can be made."""
    if path is not None:
        check_path("path", path)
        if Path(path).suffix.lower()[1:] not in KINDS:
            raise InputError(f"cannot draw {path}: its name must end in .png, .svg or .pdf")
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError('plots need matplotlib: in the checkout, run pip install ".[plot]"')


def panels(count: int, title: str, path: PathLike | None, ax: Any, width: float = 4.8) -> list[Any]:
    """A new figure's axes, or the caller's own. Fewer of those get only the first panels."""
    check_plot(path)
    from matplotlib.axes import Axes

    from maxcut_ta.experiments.plots.shown import ShownFigure

    if ax is not None:
        axes = (
            list(np.ravel(ax))
            if isinstance(ax, np.ndarray)
            else list(ax)
            if isinstance(ax, list | tuple)
            else [ax]
        )
        if not axes or not all(isinstance(panel, Axes) for panel in axes):
            raise refusal("ax", "be a matplotlib Axes, or a list of them", ax)
        if title:
            axes[0].set_title(**lettered(title, "label"))
        return axes[:count]
    figure = ShownFigure(figsize=(width * count, 4.6), dpi=110, layout="constrained")
    figure.suptitle(**lettered(title, "t"))
    axes = list(figure.subplots(1, count, squeeze=False)[0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return axes


def finish(panel: Any, title: str, across: str, up: str) -> None:
    panel.set(title=panel.get_title() or title, xlabel=across, ylabel=up)
    for name, scale in (("x", panel.get_xscale()), ("y", panel.get_yscale())):
        if scale == "linear" and (across if name == "x" else up):
            panel.ticklabel_format(axis=name, useOffset=False)
            panel.locator_params(axis=name, nbins=5)
    if type(panel.figure).__name__ == "ShownFigure":
        panel.legend(fontsize=8, frameon=False, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.16))
    else:  # the caller's layout may have no room below
        panel.legend(fontsize=8)


def histogram(panel: Any, bins: dict[str, list[float]], colour: str, label: str) -> None:
    edges, counts = coarsened(bins, _BINS)
    panel.stairs(counts, edges, fill=True, color=colour, alpha=0.7, label=label)


def delivered(axes: list[Any], path: PathLike | None) -> Any:
    """The figure, saved if there is a path."""
    figure = axes[0].figure.figure  # of a subfigure too
    if path is not None:
        picture = io.BytesIO()
        figure.savefig(picture, format=Path(path).suffix.lower()[1:], dpi=110)
        write_atomically(path, picture.getvalue())
    return figure
