"""For the commands that take a graph or a QUBO: which of the two an input is."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.formats.graphs.objects import as_graph
from maxcut_ta.formats.graphs.read import parse_graph
from maxcut_ta.formats.graphs.reading import Reading
from maxcut_ta.formats.problems.qubo import declared_formats, parse_qubo, read_qubo
from maxcut_ta.formats.problems.qubo_file import QuboFile
from maxcut_ta.formats.text.source import display_name, is_file, read_bytes
from maxcut_ta.maxcut.build import warn
from maxcut_ta.maxcut.graph import Graph
from maxcut_ta.maxcut.terms import Terms, is_model, qubo_terms
from maxcut_ta.runtime.checks import check_choice

#: Formats of QUBO files that are no format of graphs too.
QUBO_ONLY = ("orlib", "qbsolv", "qubist", "coo", "bqpjson", "bqm", "lp")
#: These hold graphs and QUBOs in one layout. Only a QUBO has use for a diagonal.
_EITHER = ("biqmac", "mqlib")
_DIAGONAL = re.compile(rb"\n[ \t]*(\d+)[ \t]+\1[ \t]+[-+.\d]")


@dataclass(frozen=True)
class QuboReading:
    is_qubo: bool = False  #: whether the caller has said so
    index: int | None = None
    vartype: str | None = None


def parse_problem(content: bytes, name: str, reading: Reading, qubo: QuboReading) -> Graph | Terms:
    told = qubo.is_qubo or qubo.index is not None or qubo.vartype is not None or reading.format in QUBO_ONLY
    if told or (reading.format in _EITHER and _DIAGONAL.search(content)) or _declares(content, name, reading):
        return parse_qubo(content, name, reading.format, qubo.index, qubo.vartype, reading.decimal)
    graph = parse_graph(content, name, reading)
    if reading.format is None and graph.format == "gset" and _DIAGONAL.search(content):
        warn(f"{name}: read as a graph; if it is a QUBO, pass --format biqmac (minimise) or mqlib (maximise)")
    return graph


def _declares(content: bytes, name: str, reading: Reading) -> bool:
    with suppress(InputError):
        return reading.format is None and bool(set(declared_formats(QuboFile(name, content))) - {"matrix"})
    return False


def as_problem(given: Any, weight: str | None, sense: str | None) -> Graph | Terms:
    """A `sense` makes it a QUBO."""
    if sense is not None:
        check_choice("sense", sense, ("min", "max"))
        if isinstance(given, Graph):
            raise InputError("sense belongs to a QUBO, and this is a graph")
        return read_qubo(given) if is_file(given) else qubo_terms(given)
    if is_file(given):
        return parse_problem(read_bytes(given), display_name(given), Reading(weight=weight), QuboReading())
    return qubo_terms(given) if isinstance(given, Terms) or is_model(given) else as_graph(given, weight)
