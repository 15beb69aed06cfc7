"""The picture of a benchmark."""

from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.experiments.plots.figures import BOUND, IMPROVED, ROUNDED, delivered, finish, panels
from maxcut_ta.experiments.plots.lettering import lettered
from maxcut_ta.experiments.summary import shortfall, sign_of
from maxcut_ta.formats.text.source import PathLike

Runs = list[dict[str, Any]]


def plot_runs(runs: Runs, path: PathLike | None, ax: Any) -> Any:
    if not runs:
        raise InputError("there are no runs to draw")
    axes = panels(2, "", path, ax, width=6.5)
    for draw, panel in zip((_quality, _speed), axes, strict=False):
        draw(panel, runs)
    return delivered(axes, path)


def _quality(panel: Any, runs: Runs) -> None:
    names = list(dict.fromkeys(run["graph"] for run in runs))
    recorded = all(run["best_known"] is not None for run in runs)
    marks = [run["best_known"] if recorded else run.get("bound", run["upper_bound"]) for run in runs]
    places = [names.index(run["graph"]) for run in runs]
    for name, colour, label in (("rounded_cut", ROUNDED, "best rounded cut"), ("cut", IMPROVED, "final cut")):
        short = [
            shortfall(run[name], mark, sign_of(run)) or 0.0 for run, mark in zip(runs, marks, strict=True)
        ]
        percents = [100 * max(0.0, part) for part in short]
        panel.plot(places, percents, "o", color=colour, markersize=4, label=label, clip_on=False)
    panel.set_yscale("symlog", linthresh=0.01, linscale=0.5)
    panel.yaxis.set_major_formatter("{x:g}")
    panel.set_ylim(0, None)
    finish(panel, "Cuts", "", f"% short of the {'best known cut' if recorded else 'bound'}")
    texts = [lettered(name, most=20) for name in names]
    panel.set_xticks(range(len(names)), [text["text"] for text in texts], rotation=90, fontsize=7)
    for tick, text in zip(panel.get_xticklabels(), texts, strict=True):
        tick.set(**text)
    panel.legend(fontsize=8)


def _speed(panel: Any, runs: Runs) -> None:
    nodes = [run["nodes"] for run in runs]
    panel.loglog(
        nodes, [run["stages"]["relax"] for run in runs], "o", color=BOUND, markersize=4, label="the bound"
    )
    panel.loglog(
        nodes, [run["seconds"] for run in runs], "o", color=IMPROVED, markersize=4, label="the final cut"
    )
    finish(panel, "Time", "nodes", "seconds")
