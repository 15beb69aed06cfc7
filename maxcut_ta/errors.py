"""The exceptions and warnings that callers meet."""

from typing import Any


class InputError(ValueError):
    """A file, graph, matrix or setting cannot be used; the message names the cause."""


class InputWarning(UserWarning):
    """The input was used after a repair, such as dropping a self-loop."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve early. `result` holds the best answer so far."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result
