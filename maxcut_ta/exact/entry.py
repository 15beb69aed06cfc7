"""A plain solve, and then the search if it is asked for. Only then is the search loaded."""

import time
from dataclasses import replace

from maxcut_ta.exact.settings import ExactSettings
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.solution import Solution
from maxcut_ta.maxcut.solver import SolveSettings, solve_graph
from maxcut_ta.runtime import clock
from maxcut_ta.runtime.run import Run

#: Up to this size the search finds cuts as good as the polish does, and far sooner.
_MOST_UNPOLISHED = 300


def solve_with(
    graph: Graph, settings: SolveSettings, exact: ExactSettings | None, run: Run, called: float | None = None
) -> Solution:
    solution = (
        solve_graph(graph, settings, run, called)
        if exact is None
        else _searched(graph, settings, exact, run, called)
    )
    return replace(solution, history=tuple(run.history or ()))


def _searched(
    graph: Graph, settings: SolveSettings, exact: ExactSettings, run: Run, called: float | None
) -> Solution:
    with clock.paused():
        from maxcut_ta.exact.reach import MOST_DENSE_NODES
        from maxcut_ta.exact.solver import ExactSolve

    called = time.perf_counter() if called is None else called
    relax = replace(settings.relax, bound="proved") if graph.nodes <= MOST_DENSE_NODES else settings.relax
    polishes = settings.polish and graph.nodes > _MOST_UNPOLISHED
    plain = solve_graph(graph, replace(settings, relax=relax, polish=polishes, fixed_work=True), run, called)
    return ExactSolve(plain, exact, polishes, run, called).solution()
