"""The cuts that a solve begins from. Their readers are loaded only if there are any."""

from typing import Any

import numpy as np

from maxcut_ta.linalg.arrays import Array
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.reduction import Reduction
from maxcut_ta.runtime.checks import check_choice
from maxcut_ta.runtime.shapes import LANES


def starting_cuts(start: Any, problem: Graph | Reduction, bit_order: str) -> Array | None:
    """The best of the answers as rows of sides, the very best first."""
    check_choice("bit_order", bit_order, ("left", "right"))
    if start is None:
        return None
    from maxcut_ta.formats.answers.read import read_answers
    from maxcut_ta.maxcut.weighing import best_rows, cut_values, objective_values

    if isinstance(problem, Graph):
        marks = read_answers(start, problem, bit_order).marks
        return best_rows(cut_values(problem, marks), marks, 1, LANES)
    marks = read_answers(start, problem.terms, bit_order).marks
    marks = best_rows(objective_values(problem, marks), marks, problem.sign, LANES)
    return np.column_stack((np.zeros(len(marks), dtype=bool), marks != problem.terms.spins))
