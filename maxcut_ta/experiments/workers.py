"""Where a benchmark's tasks run: here, in local processes, or on a Dask cluster.

Each runner takes tasks lazily, so only a few graphs are in memory at once.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from typing import Any

from maxcut_ta.errors import InputError
from maxcut_ta.experiments.runs import Finished, Task, run_task

Runner = Generator[Finished, None, None]
_CONNECT_SECONDS = 10


def in_this_process(tasks: Iterator[Task]) -> Runner:
    yield from map(run_task, tasks)


def in_processes(tasks: Iterator[Task], jobs: int) -> Runner:
    """Each job has a pool of its own, so a process that dies takes only its own task with it."""
    running: dict[Future[Finished], tuple[ProcessPoolExecutor, Task, bool]] = {}
    pools: dict[ProcessPoolExecutor, int] = {}  # with the id of each one's process

    def new_pool() -> ProcessPoolExecutor:
        pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)
        pools[pool] = pool.submit(os.getpid).result()
        return pool

    def start(pool: ProcessPoolExecutor, task: Task, again: bool = False) -> None:
        try:
            running[pool.submit(run_task, task)] = pool, task, again
        except BrokenProcessPool:  # its process died between two tasks
            start(new_pool(), task, again)

    try:
        for task in islice(tasks, jobs):
            start(new_pool(), task)
        while running:
            future = next(iter(wait(running, return_when=FIRST_COMPLETED).done))
            pool, task, again = running.pop(future)
            if isinstance(future.exception(), BrokenProcessPool):
                pool = new_pool()
                if not again:
                    start(pool, task, again=True)
                    continue
                yield Finished(
                    task.path, error=f"{task.path}: its process died twice; it may need more memory"
                )
            else:
                yield future.result()
            for task in islice(tasks, 1):
                start(pool, task)
    finally:
        for future, (pool, _, _) in running.items():
            if not future.done():
                os.kill(pools[pool], signal.SIGTERM)
        for pool in pools:
            pool.shutdown()


def _follow_parent() -> None:
    """Ctrl-C is the parent's business, and if the parent is killed the worker ends too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def watch() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_cluster(tasks: Iterator[Task], address: str) -> Runner:
    """Dask itself runs a lost worker's task again."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise InputError('a cluster needs Dask: in the checkout, run pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        if not client.nthreads():
            warnings.warn(f"the scheduler at {address} has no workers yet; waiting for one", stacklevel=2)
        paths: dict[Any, str] = {}
        pending = as_completed(loop=client.loop)

        def top_up() -> None:
            for task in islice(tasks, max(0, 2 * sum(client.nthreads().values()) + 1 - len(paths))):
                future = client.submit(run_task, task, pure=False)
                paths[future] = task.path
                pending.add(future)

        top_up()
        for future in pending:
            path = paths.pop(future)
            try:
                finished = future.result()
            except KilledWorker:
                finished = Finished(path, error=f"{path}: every worker that ran it died")
            except Exception as error:  # a lost scheduler, or a worker without this package
                raise InputError(
                    f"the cluster failed ({type(error).__name__}: {error}); finished runs are kept"
                ) from None
            yield finished
            top_up()
