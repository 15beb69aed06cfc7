"""One call's share of time and threads, and its progress reports."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np

from maxcut_ta.runtime import clock
from maxcut_ta.runtime.checks import check_callback
from maxcut_ta.runtime.checks import check_choice as check_choice
from maxcut_ta.runtime.checks import check_time_limit as check_time_limit
from maxcut_ta.runtime.checks import check_tolerance as check_tolerance
from maxcut_ta.runtime.checks import check_whole as check_whole
from maxcut_ta.runtime.machine import core_count, serial_blas
from maxcut_ta.runtime.signals import gentle_interrupt, interruption

Item = TypeVar("Item")
Answer = TypeVar("Answer")

MOST_THREADS = 1024
_POLL_SECONDS = 0.01


@dataclass(frozen=True)
class Progress:
    """A moment of a run. Fields that the stage does not know are None."""

    stage: str  #: such as `relax`, `round`, `polish` or `search`
    seconds: float  #: since the end of loading
    lower: float | None = None  #: the value of the relaxation so far
    upper: float | None = None  #: the best bound so far
    estimate: float | None = None  #: where the next bound is expected; not proved
    cut: float | None = None  #: the weight of a cut that was found
    residual: float | None = None  #: the distance from the iterate to the target
    subproblems: int | None = None  #: how many an exact search has bounded
    open: int | None = None  #: and how many of them are still open


ProgressCallback = Callable[[Progress], None]


class Enough(Exception):
    """A progress callback raises this to end the run as its time limit would."""


@dataclass(frozen=True)
class Run:
    """The default is one thread, no limit and no reports; `start_run` makes the others."""

    threads: int = 1
    deadline: float = math.inf
    progress: ProgressCallback | None = None
    started: float = field(default_factory=clock.now)
    interrupt: threading.Event = field(default_factory=threading.Event)
    pool: ThreadPoolExecutor | None = None
    stop: threading.Event | None = None  #: ends this part of the run without it being an interrupt
    enough: threading.Event = field(default_factory=threading.Event)
    history: list[Progress] | None = None  #: the reports in which the cut or the bound has changed
    ration: list[float] | None = None  #: the steps that this part of the run may still take

    @property
    def limited(self) -> bool:
        return self.deadline < math.inf

    def elapsed(self) -> float:
        return clock.now() - self.started

    def remaining(self) -> float:
        if self.interrupt.is_set() or self.enough.is_set() or (self.stop is not None and self.stop.is_set()):
            return 0.0
        if self.ration is not None and self.ration[0] <= 0:
            return 0.0
        return max(0.0, self.deadline - clock.now())

    def expired(self) -> bool:
        return self.remaining() <= 0

    def share(self, fraction: float) -> "Run":
        """The same run, ending after this fraction of the time that is left."""
        return replace(self, deadline=clock.now() + fraction * self.remaining())

    def sparing(self, seconds: float) -> "Run":
        """The same run, ending so much sooner."""
        return replace(self, deadline=self.deadline - seconds)

    def rationed(self, steps: float) -> "Run":
        """The same run, ending once so many steps are spent. Unlike a deadline, that repeats exactly."""
        return replace(self, ration=[steps])

    def spend(self, steps: int) -> None:
        if self.ration is not None:
            self.ration[0] -= steps

    def alone(self) -> "Run":
        """The same run, for work that is on one of its threads already."""
        return replace(self, threads=1, pool=None)

    def with_grace(self, seconds: float) -> "Run":
        """The same run with at least this long to finish off, even after Ctrl-C."""
        return replace(
            self,
            deadline=clock.now() + max(seconds, self.remaining()),
            interrupt=threading.Event(),
            enough=threading.Event(),
        )

    def silent(self) -> "Run":
        """The same run, for a stage whose figures are not in the caller's units."""
        return replace(self, progress=None, history=None)

    def report(self, stage: str, **known: Any) -> None:
        moment = Progress(stage, self.elapsed(), **known)
        if self.history is not None:
            stale = [(None, None), *((last.cut, last.upper) for last in self.history[-1:])]
            self.history.extend([moment] * ((moment.cut, moment.upper) not in stale))
        if self.progress is not None:
            try:
                self.progress(moment)
            except Enough:
                self.enough.set()

    def map(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """Apply `work`, which should release the GIL, to each item, on all threads."""
        if self.pool is None or self.threads == 1 or len(items) < 2:
            return [work(item) for item in items]
        queue, answers = deque(enumerate(items)), {}

        def drain() -> None:
            while True:
                try:
                    at, item = queue.popleft()
                except IndexError:
                    return
                answers[at] = work(item)

        # This thread works too. If it slept, the system might wake two workers on its one core.
        helpers = [self.pool.submit(drain) for _ in range(min(self.threads, len(items)) - 1)]
        drain()
        for helper in helpers:
            helper.result()
        return [answers[at] for at in range(len(items))]

    def in_stages(self, stages: Sequence[Sequence[Callable[[], object]]]) -> None:
        """Run each stage's pieces on all threads, and each stage after the one before it.

        Threads poll between stages: waking one that has gone to sleep can take milliseconds.
        """
        finished: list[None] = []
        ahead = accumulate(map(len, stages), initial=0)

        def run_piece(entry: tuple[int, Callable[[], object]]) -> None:
            try:
                while len(finished) < entry[0]:
                    time.sleep(0)
                entry[1]()
            finally:
                finished.append(None)

        self.map(
            run_piece,
            [(before, piece) for before, stage in zip(ahead, stages, strict=False) for piece in stage],
        )

    def watch(self, long_kernel: Callable[..., Answer], *args: Any, brief: bool) -> Answer:
        """Call a kernel whose last argument is a flag that tells it to give up.

        Unless it is `brief`, it runs on another thread while this one watches the deadline.
        """
        give_up = np.zeros(1, dtype=np.int64)
        if brief or self.pool is None:
            return long_kernel(*args, give_up)
        future = self.pool.submit(long_kernel, *args, give_up)
        try:
            while not wait([future], timeout=_POLL_SECONDS).done and not self.expired():
                pass
        finally:
            give_up[0] = 1
        return future.result()

    def deliver(self, result: Answer) -> Answer:
        """Return the result, or raise it inside `Interrupted` if a signal cut the run short."""
        if self.interrupt.is_set():
            raise interruption(result)
        return result


def seeded(seed: int) -> np.random.Generator:
    check_whole("seed", seed, 0)
    return np.random.default_rng(seed)


@contextmanager
def start_run(
    time_limit: float | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    small: bool = False,
) -> Iterator[Run]:
    """Start the clock. The pool lives for this call only, which keeps `fork` safe.

    `small` work starts no threads in BLAS, and so need not load it to hold them back.
    """
    check_time_limit(time_limit)
    check_callback("progress", progress)
    if threads is not None:
        check_whole("threads", threads, 1, MOST_THREADS)
    count = int(threads or core_count())
    with ExitStack() as stack:
        if not small:
            with clock.paused():
                stack.enter_context(serial_blas())
        pool = stack.enter_context(ThreadPoolExecutor(count))
        deadline = math.inf if time_limit is None else clock.now() + float(time_limit)
        run = Run(count, deadline, progress, pool=pool, history=[])
        stack.enter_context(gentle_interrupt(run.interrupt))
        try:
            yield run
        except BaseException:
            run.interrupt.set()  # workers must end before the pool can
            raise
