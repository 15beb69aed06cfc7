"""The program: its commands, and how it ends."""

import gc
import importlib
import io
import sys
import warnings
from typing import Any

import click

from maxcut_ta.cli.screen import BAD_INPUT, INTERRUPTED, TERMINATED, emit, notify
from maxcut_ta.cli.startup import defer_imports, on_roomy_stack, tune_process
from maxcut_ta.errors import InputError, InputWarning, Interrupted, Terminated
from maxcut_ta.runtime.signals import abrupt_interrupt
from maxcut_ta.version import VERSION

#: Each command's module, which is imported only if the command is run or listed.
_COMMANDS = {
    "solve": "cuts",
    "verify": "verify",
    "qubo": "qubo",
    "score": "score",
    "bench": "bench",
    "generate": "cuts",
    "fetch": "bench",
    "rounding": "rounding",
    "binary": "problems",
    "sdp": "problems",
    "quadratic": "problems",
    "convex": "problems",
}


class _Guarded(click.Command):
    """Turns what can go wrong into one line on standard error and an exit code."""

    def invoke(self, ctx: click.Context) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore" if ctx.params.get("quiet") else "always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: notify(f"warning: {message}")
            try:
                with abrupt_interrupt():
                    super().invoke(ctx)
            except (InputError, MemoryError) as error:
                notify(
                    f"error: {error if isinstance(error, InputError) else 'the machine ran out of memory'}"
                )
                ctx.exit(BAD_INPUT)
            except KeyboardInterrupt as stop:
                terminated = isinstance(stop, Terminated)
                word = "terminated" if terminated else "interrupted"
                notify(
                    f"{word}: this is the best answer so far"
                    if isinstance(stop, Interrupted)
                    else f"{word} before there was an answer"
                )
                ctx.exit(TERMINATED if terminated else INTERRUPTED)


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        function = getattr(importlib.import_module(f"maxcut_ta.cli.{_COMMANDS[cmd_name]}"), cmd_name)
        return _Guarded(
            cmd_name,
            callback=function,
            params=function.__click_params__[::-1],
            help=function.__doc__,
            short_help=function.__doc__.partition("\n")[0],
        )

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # while a command is still loading
            ctx.exit(INTERRUPTED)


def _print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        emit(f"maxcut-ta {VERSION}\n")
        ctx.exit()


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Print the version and exit.",
)
def app() -> None:
    """MAX-CUT with a near-best cut and a proved bound, by Kalantari's Triangle Algorithm."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    tune_process()
    if sys.argv[1:] and sys.argv[1] in _COMMANDS and "--help" not in sys.argv:
        defer_imports()
    try:
        on_roomy_stack(lambda: app(prog_name="maxcut-ta"))
    finally:
        gc.freeze()
