"""The commands `sdp`, `binary`, `quadratic` and `convex`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

import maxcut_ta
from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job, write_or_print
from maxcut_ta.cli.screen import ceiling, facts, figure

if TYPE_CHECKING:
    from maxcut_ta.problems.answers import Feasibility
    from maxcut_ta.problems.binary import BinaryResult
    from maxcut_ta.problems.sdp_problem import SdpResult

_SHOWN_ENTRIES = 8
_STOPPED = "The tolerance was not reached, so nothing is decided."

_radius = options.value(
    "--r-max", "R", "Look only for solutions up to this norm; by default, far beyond the data's scale.", float
)


def _entries(vector: Any) -> str:
    shown = " ".join(figure(value, 6) for value in vector[:_SHOWN_ENTRIES].tolist())
    return (
        shown if len(vector) <= _SHOWN_ENTRIES else f"{shown} ... ({len(vector):,} entries; --json gives all)"
    )


def _refutation(result: "Feasibility | SdpResult", extent: str = "norm") -> str:
    where = "at all" if result.radius is None else f"with {extent} up to {result.radius:.4g}"
    rows = ("Status", result.status), ("Witness", f"{_entries(result.witness)}, {result.bound_kind}")
    return facts(*rows, closing=f"The witness shows that there is no solution {where}.")


@click.argument("file")
@options.tolerance(1e-4)
@options.time_limit
@options.value(
    "--output -o", "FILE", "Save the factor V of X = VV' and y: as .npz, or else as JSON; - prints it."
)
@options.flag("--feasibility", "Ignore the objective.")
@options.printing
@options.seed
@options.threads
@options.method
@_radius
def sdp(file: str, output: str | None, as_json: bool, quiet: bool, **settings: Any) -> None:
    """Solve a semidefinite program.

    FILE is in SDPA sparse format, and may be - for standard input.
    """
    problem = maxcut_ta.read_sdpa(file)

    def summary(result: "SdpResult") -> str:
        if result.witness is not None:
            return _refutation(result, "sqrt(trace X)")
        rows = [
            ("Problem", f"{problem.matrices.n:,} rows, {len(problem.b):,} constraints"),
            ("Status", result.status),
        ]
        if result.objective is not None:
            rows.append(("Objective", figure(result.objective)))
        if result.upper_bound is not None:
            where = "every X" if result.radius is None else f"X with sqrt(trace X) up to {result.radius:.4g}"
            rows.append(("Bound", f"{ceiling(result.upper_bound)}, {result.bound_kind}, for {where}"))
        closing = {
            "stopped": _STOPPED,
            "unbounded": "The objective grows without limit along a feasible ray.",
        }
        rows.append(("Infeasibility", f"{result.infeasibility:.1e}"))
        if result.dimacs_errors is not None:
            rows.append(("DIMACS errors", " ".join(f"{error:.1e}" for error in result.dimacs_errors)))
        return facts(*rows, closing=closing.get(result.status, ""))

    def write(result: "SdpResult", path: str) -> None:
        from maxcut_ta.formats.results.arrays import arrays_content

        arrays = {name: getattr(result, name) for name in ("status", "factor", "y", "witness", "ray")}
        write_or_print(path, arrays_content(path, arrays | {"block_sizes": problem.block_sizes}))

    Job([file], as_json, quiet, main_output=(output, write)).run(
        lambda watcher: maxcut_ta.solve_sdp(problem, progress=watcher, **settings),
        summary,
    )


def _system_summary(result: "Feasibility", feasible: str) -> str:
    if result.witness is not None:
        return _refutation(result)
    rows = ("Status", result.status), ("x", _entries(result.x)), ("Residual", f"{result.residual:.3g}")
    return facts(*rows, closing=feasible if result.status == "feasible" else _STOPPED)


_RELAXED = "The relaxation is feasible. x solves the problem itself only if its residual is near zero."


@click.argument("matrix")
@options.value("--alpha", "A", "The value to reach; by default, the largest.", float)
@options.tolerance(1e-4)
@options.time_limit
@options.printing
@options.seed
@options.threads
@options.method
@options.format
def binary(
    matrix: str, alpha: float | None, format: str | None, as_json: bool, quiet: bool, **settings: Any
) -> None:
    """Find signs x with x'Ax = alpha, or with the largest x'Ax.

    MATRIX holds a symmetric A, and may be - for standard input.
    """
    loaded = maxcut_ta.read_matrix(matrix, format)

    def summary(result: "BinaryResult") -> str:
        if result.upper_bound is None:
            return _system_summary(result, _RELAXED)
        bound = f"{ceiling(result.upper_bound)}, {result.bound_kind}"
        rows = (
            ("Status", result.status),
            ("x", _entries(result.x)),
            ("x'Ax", figure(result.objective, 12)),
            ("Bound", bound),
        )
        return facts(*rows, closing="This x is optimal." if result.optimal else "")

    Job([matrix], as_json, quiet).run(
        lambda watcher: maxcut_ta.solve_binary(loaded, alpha, progress=watcher, **settings), summary
    )


def _system_command(name: str, purpose: str, feasible: str) -> Callable[..., None]:
    @click.argument("file")
    @options.tolerance(1e-6)
    @options.time_limit
    @options.printing
    @options.seed
    @options.method
    @_radius
    def command(file: str, as_json: bool, quiet: bool, **settings: Any) -> None:
        system, solver = maxcut_ta.read_constraints(file), getattr(maxcut_ta, f"solve_{name}")
        Job([file], as_json, quiet).run(
            lambda watcher: solver(system, progress=watcher, **settings),
            lambda result: _system_summary(result, feasible),
        )

    command.__name__, command.__doc__ = (
        name,
        f"{purpose}\n\nFILE holds them as JSON, and may be - for standard input.",
    )
    return command


quadratic = _system_command(
    "quadratic", "Solve quadratic equations, or show that they have no solution.", _RELAXED
)
convex = _system_command(
    "convex",
    "Satisfy convex quadratic inequalities, or show that no point does.",
    "x satisfies every inequality to within the residual.",
)
