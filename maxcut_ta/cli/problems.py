"""The commands `sdp`, `binary`, `quadratic` and `convex`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

import maxcut_ta
from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job
from maxcut_ta.cli.screen import ceiling, facts, figure

if TYPE_CHECKING:
    from maxcut_ta.problems.answers import Feasibility
    from maxcut_ta.problems.binary import BinaryResult
    from maxcut_ta.problems.sdp_problem import SdpResult

_SHOWN_ENTRIES = 8
_STOPPED = "The tolerance was not reached, so nothing is decided."

File = Annotated[str, typer.Argument(help="The problem, or - for standard input.", show_default=False)]
Tolerance = Annotated[float, typer.Option(help="The accuracy to reach.")]
Radius = Annotated[
    float | None,
    typer.Option(help="Look only for solutions up to this norm.", show_default="far beyond the data's scale"),
]


def _entries(vector: Any) -> str:
    shown = " ".join(figure(value, 6) for value in vector[:_SHOWN_ENTRIES].tolist())
    return (
        shown if len(vector) <= _SHOWN_ENTRIES else f"{shown} ... ({len(vector):,} entries; --json gives all)"
    )


def _refutation(result: "Feasibility | SdpResult", extent: str = "norm") -> str:
    where = "at all" if result.radius is None else f"with {extent} up to {result.radius:.4g}"
    rows = ("Status", result.status), ("Witness", f"{_entries(result.witness)}, {result.bound_kind}")
    return facts(*rows, closing=f"The witness shows that there is no solution {where}.")


def sdp(
    file: File,
    feasibility: Annotated[bool, typer.Option("--feasibility", help="Ignore the objective.")] = False,
    tol: Tolerance = 1e-4,
    method: options.Method = "fast",
    r_max: Radius = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Solve a semidefinite program in SDPA sparse format."""
    problem = maxcut_ta.read_sdpa(file)
    settings: dict[str, Any] = {
        "tol": tol,
        "method": method,
        "r_max": r_max,
        "time_limit": time_limit,
        "seed": seed,
        "threads": threads,
    }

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
        return facts(
            *rows, ("Infeasibility", f"{result.infeasibility:.1e}"), closing=closing.get(result.status, "")
        )

    Job([file], as_json, quiet).run(
        lambda watcher: maxcut_ta.solve_sdp(problem, feasibility=feasibility, progress=watcher, **settings),
        summary,
    )


def _system_summary(result: "Feasibility", feasible: str) -> str:
    if result.witness is not None:
        return _refutation(result)
    rows = ("Status", result.status), ("x", _entries(result.x)), ("Residual", f"{result.residual:.3g}")
    return facts(*rows, closing=feasible if result.status == "feasible" else _STOPPED)


_RELAXED = "The relaxation is feasible. x solves the problem itself only if its residual is near zero."


def binary(
    matrix: Annotated[
        str, typer.Argument(help="A symmetric matrix A, or - for standard input.", show_default=False)
    ],
    alpha: Annotated[
        float | None, typer.Option(help="The value to reach.", show_default="the largest")
    ] = None,
    tol: Tolerance = 1e-4,
    method: options.Method = "fast",
    time_limit: options.TimeLimit = None,
    format: options.Format = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Find signs x with x'Ax = alpha, or with the largest x'Ax."""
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

    settings: dict[str, Any] = {
        "tol": tol,
        "method": method,
        "time_limit": time_limit,
        "seed": seed,
        "threads": threads,
    }
    Job([matrix], as_json, quiet).run(
        lambda watcher: maxcut_ta.solve_binary(loaded, alpha, progress=watcher, **settings), summary
    )


def _system_command(name: str, purpose: str, feasible: str) -> Callable[..., None]:
    def command(
        file: File,
        tol: Tolerance = 1e-6,
        method: options.Method = "fast",
        r_max: Radius = None,
        time_limit: options.TimeLimit = None,
        seed: options.Seed = 0,
        as_json: options.Json = False,
        quiet: options.Quiet = False,
    ) -> None:
        system, solver = maxcut_ta.read_constraints(file), getattr(maxcut_ta, f"solve_{name}")
        settings = {"tol": tol, "method": method, "r_max": r_max, "time_limit": time_limit, "seed": seed}
        Job([file], as_json, quiet).run(
            lambda watcher: solver(system, progress=watcher, **settings),
            lambda result: _system_summary(result, feasible),
        )

    command.__name__, command.__doc__ = name, purpose
    return command


quadratic = _system_command(
    "quadratic", "Solve a system of quadratic equations, or show that it has no solution.", _RELAXED
)
convex = _system_command(
    "convex",
    "Satisfy convex quadratic inequalities, or show that no point does.",
    "x satisfies every inequality to within the residual.",
)
