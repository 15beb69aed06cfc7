"""The course of every solving command: check outputs, work, save, print, exit."""

import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import click

from maxcut_ta.cli.live import Watcher, watching
from maxcut_ta.cli.screen import BAD_INPUT, emit, notify
from maxcut_ta.errors import InputError, Interrupted
from maxcut_ta.runtime.signals import gentle_interrupt, interruption

Result = TypeVar("Result")

#: A path, or None if the file was not asked for, and what writes a result there.
Output = tuple[str | None, Callable[[Any, str], None]]


def write_or_print(path: str, content: str | bytes) -> None:
    from maxcut_ta.formats.results.output import write_atomically

    if path == "-" and isinstance(content, str):
        emit(content)
    else:
        write_atomically(path, content)


def midway(
    path: str | None, amended: Callable[[Any], Any] = lambda proof: proof
) -> Callable[[Any], None] | None:
    """Saves a search's certificates on the way. The job saves the last one."""
    from maxcut_ta.api.searching import save_or_warn

    return None if path is None else lambda proof: save_or_warn(amended(proof), path)


@dataclass(frozen=True)
class Job:
    inputs: Sequence[str | None]
    as_json: bool
    quiet: bool
    outputs: Sequence[Output] = ()
    #: `--output`, which alone may be standard output. The summary then goes to standard error.
    main_output: Output = (None, lambda result, path: None)

    def run(self, work: Callable[[Watcher], Result], summary: Callable[[Result], str]) -> Result:
        """An answer is printed even if a signal cut it short or it could not be saved."""
        from maxcut_ta.formats.results.output import json_text

        self._check_outputs()
        interrupted = False
        with watching(self.quiet) as watcher:
            try:
                result: Any = work(watcher)
            except Interrupted as stop:
                result, interrupted = stop.result, True
        late = threading.Event()
        with gentle_interrupt(late):
            failures = self._save(result)
            try:
                if self.main_output[0] != "-":
                    emit(json_text(result.to_dict()) if self.as_json else summary(result))
                elif not self.quiet:
                    for line in summary(result).splitlines():
                        notify(line)
            finally:
                for failure in failures:
                    notify(f"error: {failure}")
        if interrupted or late.is_set():
            raise interruption(result)
        if failures:
            raise click.exceptions.Exit(BAD_INPUT)
        return result

    def _check_outputs(self) -> None:
        from maxcut_ta.formats.results.output import check_writable

        taken = {os.path.realpath(path): "it is an input" for path in self.inputs if path is not None}
        if list(self.inputs).count("-") > 1:
            raise InputError("only one input can be standard input")
        is_printed = self.main_output[0] == "-"
        if is_printed and self.as_json:
            raise InputError("--output - and --json would both write to standard output; give only one")
        files = [*self.outputs] + [self.main_output] * (not is_printed)
        for path in (path for path, _ in files if path is not None):
            if path == "-":
                raise InputError(
                    "cannot write a file to -: standard output holds the result, so name a file or use --json"
                )
            check_writable(path)
            real = os.path.realpath(path)
            if real in taken and real != os.devnull:
                raise InputError(f"cannot write {path}: {taken[real]}")
            taken[real] = "another output goes there"

    def _save(self, result: Any) -> list[InputError]:
        failures = []
        for path, write in (self.main_output, *self.outputs):
            try:
                if path is not None:
                    write(result, path)
            except InputError as failure:
                failures.append(failure)
        return failures
