"""Answers from wherever they come."""

import io
import os
from typing import Any

import numpy as np

from maxcut_ta.errors import InputError
from maxcut_ta.formats.answers.objects import from_object
from maxcut_ta.formats.answers.roster import Answers, Roster
from maxcut_ta.formats.answers.tables import from_text, plain_rows
from maxcut_ta.formats.text.jsonfile import parse_json
from maxcut_ta.formats.text.lines import Text, decode
from maxcut_ta.formats.text.source import display_name, is_file, naming, read_bytes
from maxcut_ta.linalg.arrays import Array
from maxcut_ta.maxcut.build import warn
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.terms import Terms


def read_answers(given: Any, problem: Graph | Terms, bit_order: str = "left") -> Answers:
    if isinstance(problem, Graph):
        return _read(given, Roster(problem.labels, "node", bit_order))
    answers = _read(given, Roster(problem.variables, "variable", bit_order))
    if answers.low == (0 if problem.spins else -1) and not hasattr(given, "vartype"):
        warn(
            "the model has spins and the answers have bits: took 1 as +1 and 0 as -1"
            if problem.spins
            else "the model has bits and the answers have spins: took +1 as 1 and -1 as 0"
        )
    return answers


def _read(given: Any, roster: Roster) -> Answers:
    is_bits = isinstance(given, str) and given and not given.strip("01") and not os.path.exists(given)
    if is_bits or not is_file(given):
        return from_object(given, roster)
    name, content = display_name(given), read_bytes(given)
    with naming(name):
        if content.startswith(b"\x93NUMPY"):
            return from_object(_stored_array(content), roster)
        text = decode(content, name)
        return _from_json(text, roster) if _is_json(text, roster) else from_text(text, roster)


def _stored_array(content: bytes) -> Array:
    try:
        return np.asarray(np.load(io.BytesIO(content), allow_pickle=False))
    except Exception as error:  # a damaged header can raise nearly anything
        raise InputError(f"this NumPy file cannot be read ({error})") from None


def _is_json(text: Text, roster: Roster) -> bool:
    """A partition may start with a label such as [1]."""
    first = text.body[:4096].lstrip().partition(b"\n")[0].decode(errors="replace")
    return first.startswith(("{", "[")) and all(
        roster.find(first.rpartition(mark)[0], is_text=True) is None for mark in "\t," if mark in first
    )


def _from_json(text: Text, roster: Roster) -> Answers:
    tight = text.body.translate(None, b" \t\n")
    if tight.startswith(b"[[") and tight.endswith(b"]]"):
        rows = tight[2:-2].replace(b"],[", b"\n")
        is_full = b"\n\n" not in rows and rows.count(b",") == (rows.count(b"\n") + 1) * (len(roster) - 1)
        if is_full and (answers := plain_rows(rows, roster)) is not None:
            return answers
    return from_object(parse_json(text, unique_keys=True), roster, is_json=True)
