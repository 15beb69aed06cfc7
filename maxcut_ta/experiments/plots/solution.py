"""The picture of a solve."""

from collections.abc import Sequence
from typing import Any

import numpy as np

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
from maxcut_ta.experiments.plots.lettering import can_draw, lettered
from maxcut_ta.experiments.tallies import Tally
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.maxcut.solution import Solution
from maxcut_ta.runtime.checks import check_type, listed
from maxcut_ta.runtime.run import Progress

#: The largest graph that is drawn, and the largest whose labels are.
_DRAWN_NODES = 150
_LABELLED_NODES = 50


def plot_solution(
    solution: Solution,
    history: Sequence[Progress] | None = None,
    path: PathLike | None = None,
    title: str = "",
    *,
    ax: Any = None,
) -> Any:
    """Draw the cut and the bound against time, the rounded cuts, and up to 150 nodes the cut itself.

    Args:
        history: what the `progress` callback received; by default, the solution's own.
        path: a .png, .svg or .pdf file to save it in.
        ax: matplotlib axes to draw in, one for each panel that is wanted.

    Returns:
        The matplotlib figure.
    """
    check_type("solution", solution, Solution, "a result of solve")
    history = listed("history", solution.history if history is None else history, "a list of Progress")
    for moment in history:
        check_type("each item of history", moment, Progress, "a Progress")
    axes = panels(2 + (solution.graph.nodes <= _DRAWN_NODES), title, path, ax)
    _course(axes[0], solution, history or solution.history)
    for draw, panel in zip((_rounded, _drawing), axes[1:], strict=False):
        draw(panel, solution)
    return delivered(axes, path)


def _course(panel: Any, solution: Solution, history: Sequence[Progress]) -> None:
    seconds, plain = solution.seconds, solution.relaxation.upper_bound
    ending = max([seconds.total - seconds.load, 1e-4, *(moment.seconds for moment in history)])
    # The bounds on the way to the relaxation's are far looser, and would flatten all the rest.
    firsts = {"upper": (seconds.relax, plain), "cut": (seconds.relax + seconds.round, solution.rounding.best)}
    for name, last, best, colour, label in (
        ("upper", solution.upper_bound, np.minimum, BOUND, f"{solution.bound_kind} bound"),
        ("cut", solution.cut, np.maximum, IMPROVED, "best cut"),
    ):
        start, first = firsts[name]
        known = [
            (moment.seconds, level)
            for moment in history
            if (level := getattr(moment, name)) is not None and moment.seconds > start
        ]
        times, levels = np.array([(max(start, 1e-5), first), *known, (ending, last)], dtype=float).T
        style = "--" if name == "upper" else "-"
        panel.step(
            times, best.accumulate(levels), style, where="post", color=colour, label=f"{label}, {last:.8g}"
        )
    if ending > 100 * seconds.relax:
        panel.set_xscale("log")
        panel.xaxis.set_major_formatter("{x:g}")
    finish(panel, "The optimum lies between the lines", "seconds", "weight of the cut")


def _rounded(panel: Any, solution: Solution) -> None:
    tally = Tally(solution.graph.weight_unit)
    tally.add(solution.rounding.sample)
    histogram(panel, tally.histogram(), ROUNDED, "rounded cuts")
    panel.axvline(solution.cut, color=IMPROVED, label="best cut")
    panel.axvline(solution.upper_bound, color=BOUND, linestyle="--", label=f"{solution.bound_kind} bound")
    finish(panel, "Cuts from random hyperplanes", "weight of the cut", "hyperplanes")


def _drawing(panel: Any, solution: Solution) -> None:
    import networkx as nx
    from matplotlib.collections import LineCollection

    graph, sides = solution.graph, solution.sides
    shape = nx.empty_graph(graph.nodes)
    shape.add_edges_from(zip(graph.tails.tolist(), graph.heads.tolist(), strict=True))
    layout = nx.kamada_kawai_layout(shape) if nx.is_connected(shape) else nx.spring_layout(shape, seed=0)
    places = np.array([layout[node] for node in range(graph.nodes)])
    segments = np.stack((places[graph.tails], places[graph.heads]), axis=1)
    crossing, negative = sides[graph.tails] != sides[graph.heads], graph.weights < 0
    for is_cut, colour, name in ((True, IMPROVED, "cut"), (False, NEUTRAL, "not cut")):
        for is_negative, style, suffix in ((False, "-", ""), (True, ":", ", negative")):
            if (chosen := (crossing == is_cut) & (negative == is_negative)).any():
                width = (1.2 if is_cut else 0.7) * (1.3 if is_negative else 1)
                panel.add_collection(
                    LineCollection(
                        list(segments[chosen]),
                        colors=colour,
                        linewidths=width,
                        linestyles=style,
                        label=name + suffix,
                    )
                )
    for side, fill in ((1, "black"), (0, "white")):
        panel.scatter(
            *places[sides == side].T, c=fill, edgecolors="black", s=30, zorder=2, label=f"side {side}"
        )
    is_labelled = graph.nodes <= _LABELLED_NODES
    for number, (label, place) in enumerate(zip(graph.labels, places, strict=True) if is_labelled else (), 1):
        text = lettered(label if can_draw(label) else f"#{number}", most=16)
        panel.annotate(xy=place, xytext=(4, 4), textcoords="offset points", fontsize=7, **text)
    panel.set_axis_off()
    is_numbered = is_labelled and not all(map(can_draw, graph.labels))
    finish(panel, "The cut" + "\n#k is the kth node, whose name no font here has" * is_numbered, "", "")
