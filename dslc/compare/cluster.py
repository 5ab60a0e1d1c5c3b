"""A Dask scheduler's address in; a pool whose tasks run on its workers out.

The scheduler unpickles all that it passes on, and a worker may have any dslc or none. So a task
travels as bytes, with a function that needs only the standard library until it has checked the
worker's dslc.
"""

import hashlib
import importlib.metadata
import importlib.util
import logging
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from dslc.compare.pools import Pool
from dslc.compare.tasks import Flag, Outcome, Task

_SECONDS_TO_CONNECT = 10
_MOST_WORKERS_NAMED = 3


class Unreachable(Exception):
    """The cluster cannot be used. The message is for the user."""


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
    installed, perform_checked = _functions_for_any_worker()
    with client:
        own = installed()
        _refuse_others(client.run(installed, on_error="ignore"), own)
        executor = client.get_executor(pure=False)
        stop, slots = dask.Event(), sum(client.nthreads().values())

        def call_for(task: Task) -> Callable[[], Outcome | None]:
            return partial(perform_checked, pickle.dumps(task), stop, own)

        where = f"{slots} at a time on {address}" if slots else f"waiting for workers on {address}"
        try:
            yield Pool(executor, call_for, stop, threads or 1, True, where)
        finally:
            if client.status == "running":
                stop.set()


class StopOnWorker:
    """Also set once the task is cancelled, as the scheduler does when its client has gone."""

    def __init__(self, event: Flag) -> None:
        import distributed

        worker: Any = distributed.get_worker()
        self._event, self._task = event, worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        return self._task.state == "cancelled" or self._event.is_set()

    def set(self) -> None:
        self._event.set()


def _refuse_others(found: dict[str, str], own: str) -> None:
    others = [f"{worker} has {theirs}" for worker, theirs in found.items() if theirs != own]
    if others:
        shown = ", ".join(others[:_MOST_WORKERS_NAMED]) + ", ..." * bool(
            others[_MOST_WORKERS_NAMED:]
        )
        raise Unreachable(f"each worker needs this machine's {own}, but {shown}")


def _functions_for_any_worker() -> tuple[Callable[[], str], Callable[[bytes, Any, str], Any]]:
    """Nested, because Dask sends such functions whole, and others only by their names."""

    def installed() -> str:
        """With a digest of the source, since many commits share a version number."""
        spec = importlib.util.find_spec("dslc")
        if spec is None or spec.origin is None:
            return "no dslc"
        package, digest, version = Path(spec.origin).parent, hashlib.sha256(), ""
        names = (path.relative_to(package).as_posix() for path in package.rglob("*.py"))
        for name in sorted(name for name in names if not name.startswith("bundled/")):
            digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
        with suppress(importlib.metadata.PackageNotFoundError):
            version = importlib.metadata.version("dslc") + " "
        return f"dslc {version}(source {digest.hexdigest()[:8]})"

    def perform_checked(task: bytes, event: Any, needed: str) -> Any:
        """A worker may have joined since all were checked."""
        if (found := installed()) != needed:
            raise ImportError(f"its worker has {found}, but needs this machine's {needed}")
        from dslc.compare.cluster import StopOnWorker
        from dslc.compare.tasks import perform

        return perform(pickle.loads(task), StopOnWorker(event))

    return installed, perform_checked
