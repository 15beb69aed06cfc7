"""The command line: the only code that prints. Commands import the solver when they run."""

import time

#: When the command began to load, from which its reported total counts.
STARTED = time.perf_counter()
