"""The command `qubo`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import maxcut_ta
from maxcut_ta.cli import options
from maxcut_ta.cli.job import Job, Output, midway, write_or_print
from maxcut_ta.cli.live import Watcher
from maxcut_ta.cli.screen import facts, figure
from maxcut_ta.cli.verdicts import describe_terms, objective_verdict, outlook, outward, search_facts

if TYPE_CHECKING:
    from maxcut_ta.exact.qubo import QuboResult

_SHOWN_BITS = 100
_SHOWN_WORDS = 30


def _values(result: "QuboResult") -> list[int]:
    return list(result.x.values() if result.terms.named else result.x.tolist())


def _shown(result: "QuboResult") -> str:
    """Bits as one string; spins with their signs; and names where the file gave them."""
    from maxcut_ta.formats.results.output import visible

    terms, values = result.terms, _values(result)
    gap, most = (" ", _SHOWN_WORDS) if terms.spins or terms.named else ("", _SHOWN_BITS)
    words = [f"{value:+d}" if terms.spins else str(value) for value in values[:most]]
    if terms.named:
        words = [f"{visible(str(name))}={word}" for name, word in zip(terms.variables, words, strict=False)]
    return gap.join(words) + f"{gap}... (--output saves all)" * (len(values) > most)


@click.argument("file")
@options.time_limit
@options.exact
@options.value(
    "--output -o",
    "FILE",
    "Save a variable and its value on each line. A name in .csv or .json picks that format; - prints it.",
)
@options.certificate
@options.printing
@options.seed
@options.threads
@options.starting
@options.output_header
@options.searching
@options.value(
    "--format",
    "NAME",
    "Where the content leaves doubt: mqlib, biqmac, orlib, qbsolv, qubist, coo, matrix, bqpjson, bqm or lp.",
)
@options.qubo_reading
@options.decimal
@options.tol
def qubo(
    file: str,
    format: str | None,
    vartype: str | None,
    decimal: str | None,
    index: int | None,
    maximize: bool,
    minimize: bool,
    output: str | None,
    output_header: bool,
    certificate: str | None,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Solve a QUBO or an Ising model, with a bound on its objective.

    FILE holds the model, and may be - for standard input.
    """
    from maxcut_ta.formats.results.partition import check_distinct, partition_text

    sense = options.sense(maximize, minimize)

    def summary(result: "QuboResult") -> str:
        shown = outward(result.sense)
        stopped = result.search is None and result.solution.relaxation.status == "stopped"
        return facts(
            *describe_terms(file, result.terms, result.sense),
            ("Objective", figure(result.objective, 12)),
            (
                "Bound",
                f"{shown(result.bound)}, {result.bound_kind}" + "; the relaxation stopped short" * stopped,
            ),
            *search_facts(result.search, shown),
            ("x", _shown(result)),
            closing=objective_verdict(result.sense, result.bound, result.optimal)
            + (
                "" if result.optimal else outlook(result.solution, result.search, settings["gap"], result.gap)
            ),
        )

    def noted(proof: "maxcut_ta.Certificate") -> "maxcut_ta.Certificate":
        given = {"index": index, "decimal": decimal}
        note = (proof.qubo or {}) | {name: value for name, value in given.items() if value is not None}
        return replace(proof, qubo=note)

    def work(watcher: Watcher) -> "QuboResult":
        terms = maxcut_ta.read_qubo(file, format, index, vartype=vartype, decimal=decimal)
        if output is not None:
            check_distinct(output, terms.variables)
        saving: dict[str, Any] = {
            "keep_steps": certificate is not None,
            "checkpoint": midway(certificate, noted),
        }
        return maxcut_ta.solve_qubo(terms, sense, progress=watcher, **saving, **settings)

    def write_values(result: "QuboResult", path: str) -> None:
        names = ("variable", "value") if output_header else None
        write_or_print(path, partition_text(path, result.terms.variables, _values(result), names))

    outputs: list[Output] = [
        (certificate, lambda result, path: maxcut_ta.write_certificate(noted(result.certificate), path)),
    ]
    Job([file, settings["start"]], as_json, quiet, outputs, (output, write_values)).run(work, summary)
