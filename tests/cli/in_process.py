"""The program without the cost of a process."""

from click.testing import CliRunner

from maxcut_ta.cli.app import app
from maxcut_ta.cli.live import COMPILING


def invoke(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    done.stderr_bytes = done.stderr_bytes.replace(f"{COMPILING}\n".encode(), b"")  # if the cache was cold
    return done
