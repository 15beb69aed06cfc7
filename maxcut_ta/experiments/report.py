"""What a benchmark found, as JSON, CSV, Markdown and HTML."""

import math
import re
import statistics
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from maxcut_ta.experiments.given import Entry
from maxcut_ta.experiments.plots.bench import plot_runs
from maxcut_ta.experiments.summary import sign_of, summarise
from maxcut_ta.formats.results.output import table_text, visible
from maxcut_ta.formats.text.source import PathLike
from maxcut_ta.runtime.views import html_table
from maxcut_ta.version import VERSION

_CSV_FIELDS = (
    *("graph", "seed", "nodes", "edges", "cut", "best_known", "shortfall", "rounded_cut", "upper_bound"),
    *("bound_kind", "gap", "optimal", "status", "seconds"),
)
#: These follow them if any run has them.
_OTHER_FIELDS = ("sense", "bound", "target", "reached")
_RUN_COLUMNS = (
    "graph",
    "seed",
    "nodes",
    "edges",
    "cut",
    "best known",
    "shortfall",
    "rounded",
    "bound",
    "gap",
    "seconds",
)

Table = tuple[list[str], list[list[str]]]


@dataclass(frozen=True, repr=False)
class BenchReport:
    """The runs of a benchmark, and their summary."""

    runs: list[dict[str, Any]]  #: as the lines of the results file, beside today's records
    failures: dict[str, str]  #: the error of each file that could not be run or saved
    resumed: int = 0  #: how many of the runs came from the results file
    _others: list[Entry] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"BenchReport(runs={len(self.runs)}, failures={len(self.failures)}, resumed={self.resumed})"

    def _repr_html_(self) -> str:
        header, rows = self.summary_table()
        return html_table(repr(self), rows, header)

    @property
    def mean_shortfall(self) -> float | None:
        """Over the runs that have a record. A cut above it counts as reaching it."""
        shortfalls = [max(0.0, run["shortfall"]) for run in self.runs if run["best_known"] is not None]
        return statistics.fmean(shortfalls) if shortfalls else None

    @cached_property
    def summary(self) -> list[dict[str, Any]]:
        """For each graph, the figures over its seeds."""
        return summarise(self.runs, self._others)

    def to_dict(self) -> dict[str, Any]:
        """The object that `maxcut-ta bench --json` prints."""
        failures = [{"file": path, "error": error} for path, error in self.failures.items()]
        return {
            "version": VERSION,
            "runs": self.runs,
            "summary": self.summary,
            "failures": failures,
            "resumed": self.resumed,
            "mean_shortfall": self.mean_shortfall,
        }

    def table(self) -> Table:
        """A header, and a row of texts for each run."""
        return list(_RUN_COLUMNS), [_cells(run) for run in self.runs]

    def summary_table(self) -> Table:
        """A header, and a row of texts for each graph. Other solvers follow in columns of their own."""
        aims = any(row["target"] is not None for row in self.summary)
        names = ["runs", "best", "mean", "std", "seconds"] + ["success", "TTS99"] * aims
        solvers = list(dict.fromkeys(solver for row in self.summary for solver in row["others"]))
        rows = [
            [row["graph"], _number(row["best_known"])]
            + [
                cell
                for each in (row, *map(row["others"].get, solvers))
                for cell in _figures(each)[: len(names)]
            ]
            for row in self.summary
        ]
        header = [
            "graph",
            "best known",
            *names,
            *(f"{solver} {name}" for solver in solvers for name in names),
        ]
        kept = [at for at in range(len(header)) if at < 2 + len(names) or any(row[at] != "-" for row in rows)]
        return [header[at] for at in kept], [[row[at] for at in kept] for row in rows]

    def to_csv(self) -> str:
        """The runs."""
        names = [*_CSV_FIELDS, *(name for name in _OTHER_FIELDS if any(name in run for run in self.runs))]
        return table_text([names, *([run.get(name) for name in names] for run in self.runs)])

    def summary_csv(self) -> str:
        """The summary, with a row for each graph and solver."""
        rows = [
            {"graph": row["graph"], "solver": solver}
            | {name: row[name] for name in ("best_known", "target")}
            | figures
            for row in self.summary
            for solver, figures in (("maxcut-ta", row), *row["others"].items())
        ]
        names = ("graph", "solver", "best_known", "target", "runs", "best", "mean", "std", "seconds")
        columns = (*names, "success_rate", "time_to_solution")
        return table_text([columns, *([row[name] for name in columns] for row in rows)])

    def to_markdown(self) -> str:
        """The table of runs."""
        return _markdown(*self.table())

    def summary_markdown(self) -> str:
        """The table of graphs."""
        return _markdown(*self.summary_table())

    def plot(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draw each run against the record, or else the bound, and its time against its size."""
        return plot_runs(self.runs, path, ax)


def _markdown(header: list[str], rows: list[list[str]]) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[^\w .,+-]|_", lambda mark: f"&#{ord(mark[0])};", visible(text))

    lines = [
        list(map(escaped, header)),
        ["---"] + ["--:"] * (len(header) - 1),
        *([escaped(row[0]), *row[1:]] for row in rows),
    ]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _number(value: float | None, form: str | None = None) -> str:
    if value is None:
        return "-"
    if form is None and isinstance(value, int):
        return str(value)
    return format(value, form or (".0f" if value == int(value) and abs(value) < 1e17 else ".8g"))


def _figures(row: dict[str, Any] | None) -> list[str]:
    forms = {
        "runs": None,
        "best": None,
        "mean": None,
        "std": ".3g",
        "seconds": ".2f",
        "success_rate": ".0%",
        "time_to_solution": ".3g",
    }
    return [_number((row or {}).get(name), form) for name, form in forms.items()]


def _cells(run: dict[str, Any]) -> list[str]:
    sign = sign_of(run)
    most = sign * run.get("bound", run["upper_bound"])
    digits = min(6 - math.floor(math.log10(abs(most) or 1)), 300)
    bound = f"{sign * math.ceil(most * 10.0**digits) / 10.0**digits:.7g}"  # rounded outward
    notes = [run["bound_kind"]] * (run["bound_kind"] != "proved") + ["stopped"] * (run["status"] == "stopped")
    return [
        run["graph"],
        *(_number(run[name]) for name in ("seed", "nodes", "edges", "cut", "best_known")),
        _number(run.get("shortfall"), ".3%"),
        _number(run["rounded_cut"]),
        bound + "".join(f" ({note})" for note in notes),
        "optimal" if run["optimal"] else f"{run['gap']:.2%}",
        f"{run['seconds']:.2f}",
    ]
