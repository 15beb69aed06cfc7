"""The options that several commands share."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import click

import maxcut_ta

Decorator = Callable[[Any], Any]


def together(*decorators: Decorator) -> Decorator:
    """The options as one, in the order that the help gives them."""

    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def value(
    names: str, metavar: str, help: str, type: type = str, default: Any = None, **more: Any
) -> Decorator:
    return click.option(
        *names.split(), metavar=metavar, help=help, type=type, default=default, show_default=True, **more
    )


def flag(names: str, help: str) -> Decorator:
    return click.option(*names.split(), is_flag=True, help=help)


def switch(name: str, help: str, default: bool | None = True) -> Decorator:
    return click.option(f"--{name}/--no-{name}", default=default, help=help)


def tolerance(default: float, help: str = "The accuracy to reach.") -> Decorator:
    return value("--tol", "TOL", help, float, default)


def hyperplanes(default: int) -> Decorator:
    return value("--hyperplanes", "N", "How many cuts to round.", int, default)


format = value("--format", "NAME", "Where the content leaves doubt: gset, edgelist, csv, matrix, metis, ...")
weight = value(
    "--weight", "NAME", "The column or attribute that holds the weights, or none.", default="weight"
)
decimal = value("--decimal", "point|comma", "A table's decimal mark, where it is in doubt.")
reading = together(
    format, weight, switch("header", "Whether a table's first line names its columns.", None), decimal
)
senses = together(
    flag("--maximize", "Maximise, whatever the file's convention."),
    flag("--minimize", "Minimise, whatever the file's convention."),
)
qubo_reading = together(
    senses,
    value("--vartype", "binary|spin", "The variables of a coo or matrix file that does not say."),
    value("--index", "N", "Which problem of an orlib file, from 1.", int),
)
printing = together(
    flag("--json as_json", "Print one JSON object and nothing else."),
    flag("--quiet -q", "No progress and no warnings."),
)
seed = value("--seed", "N", "The seed of every random choice.", int, 0)
threads = value("--threads", "N", "Threads to use; by default, all usable cores.", int)
time_limit = value(
    "--time-limit", "SECONDS", "Give the best answer found in this time, loading aside.", float
)
tol = tolerance(1e-4, "The accuracy at which the relaxation stops.")
method = value("--method", "fast|classic", "classic is the paper's algorithm as printed.", default="fast")
polish = switch("polish", "Improve the rounded cuts, as is the default.")
exact = flag("--exact", "Go on until the answer is proved optimal.")
gap = value("--gap", "G", "Search as --exact does, until the relative gap is at most G.", float)
certificate = value(
    "--certificate", "FILE", "Save the answer and the proof of its bound, for verify. .gz zips it."
)
searching = together(
    gap,
    value("--resume", "CERTIFICATE", "Check it, and search on from it. It may be the file of --certificate."),
    value("--scheduler", "ADDRESS", "Search as --exact does, on a Dask cluster."),
)
bit_order = value(
    "--bit-order",
    "left|right",
    "The end of a row or bit string at which the first node stands. Qiskit's is right.",
    default="left",
)
starting = together(
    value("--start", "ANSWERS", "Begin from these, as score reads them. The result is never worse."),
    bit_order,
)
output_header = flag("--output-header", "Give the table of --output a header row.")
as_qubo = flag("--qubo", "Read a QUBO, where the file and --format leave doubt.")
plot = value("--plot", "FILE", "Draw a picture: .png, .svg or .pdf. Needs the plot extra.")


def check_plot(path: str | None) -> None:
    if path is not None:
        from maxcut_ta.experiments.plots import figures

        figures.check_plot(path)


def weight_name(given: str) -> str | None:
    return None if given.lower() == "none" else given


def sense(maximize: bool, minimize: bool) -> str | None:
    if maximize and minimize:
        raise maxcut_ta.InputError("give only one of --maximize and --minimize")
    return "max" if maximize else "min" if minimize else None


def load(
    path: str, format: str | None, weight: str, header: bool | None, decimal: str | None
) -> "maxcut_ta.Graph":
    return maxcut_ta.read_graph(path, format, weight_name(weight), header=header, decimal=decimal)


def title(path: str) -> str:
    """What a picture of this input is called."""
    return "standard input" if path == "-" else PurePath(path).name
