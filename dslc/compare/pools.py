"""What performs tasks, and the pool of this machine's own cores."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from dslc.compare.tasks import Flag, Outcome, Task, perform
from dslc.solve.api import cores


class Pool(NamedTuple):
    executor: Executor
    call_for: Callable[[Task], Callable[[], Outcome | None]]  # what the executor is to call
    stop: Flag
    threads: int  # for each run
    is_remote: bool
    description: str


@contextmanager
def local_pool(runs: int, jobs: int | None, threads: int | None) -> Iterator[Pool]:
    """Whichever of `jobs` and `threads` is not given is chosen so that each core has one solver."""
    jobs = max(1, min(runs, jobs or cores() // (threads or 1)))
    threads, stop = threads or max(1, cores() // jobs), threading.Event()

    def call_for(task: Task) -> Callable[[], Outcome | None]:
        return partial(perform, task, stop)

    with ThreadPoolExecutor(jobs) as executor:
        try:
            each = f"{threads} core{'s' * (threads > 1)} each"
            yield Pool(executor, call_for, stop, threads, False, f"{jobs} at a time, {each}")
        finally:
            stop.set()
