"""Where tasks are performed: on this machine's cores, or on a Dask cluster."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from dslc.compare.tasks import Flag
from dslc.solve.api import cores

_SECONDS_TO_CONNECT = 10


class Pool(NamedTuple):
    executor: Executor
    stop: Flag
    threads: int  # for each run
    is_remote: bool
    description: str


class Unreachable(Exception):
    """The cluster cannot be used. The message is for the user."""


@contextmanager
def local_pool(runs: int, jobs: int | None, threads: int | None) -> Iterator[Pool]:
    """Whichever of `jobs` and `threads` is not given is chosen so that each core has one solver."""
    jobs = max(1, min(runs, jobs or cores() // (threads or 1)))
    threads, stop = threads or max(1, cores() // jobs), threading.Event()
    with ThreadPoolExecutor(jobs) as executor:
        try:
            each = f"{threads} core{'s' * (threads > 1)} each"
            yield Pool(executor, stop, threads, False, f"{jobs} at a time, {each}")
        finally:
            stop.set()


@contextmanager
def dask_pool(address: str, threads: int | None) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise Unreachable(
            "Dask is not installed; install it with: pip install distributed"
        ) from None
    dask: Any = distributed
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # faults come back as outcomes
    try:
        client = dask.Client(address, timeout=_SECONDS_TO_CONNECT)
    except (OSError, ValueError) as error:
        raise Unreachable(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        stop, slots = dask.Event(), sum(client.nthreads().values())
        where = f"{slots} at a time on {address}" if slots else f"waiting for workers on {address}"
        try:
            yield Pool(client.get_executor(pure=False), stop, threads or 1, True, where)
        finally:
            if client.status == "running":
                stop.set()
