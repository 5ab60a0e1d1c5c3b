"""Solver processes, seen from the parent: start them, talk to them, end them.

Each is a plain subprocess in a session of its own, so a terminal's Ctrl-C reaches only the parent.
Threads do all reading and writing, so a hung child never blocks the caller. A child ends itself
when its input closes, which also happens when the parent is killed.
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import IO, Self

from dslc.solve.jobs import Answer, read_message, write_message

# The child imports from the parent's path, and not from the working folder.
_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from {} import main; main()"
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    # Each relaxation allocates megabytes. glibc would hand them back and fault them in again.
    "MALLOC_MMAP_THRESHOLD_": str(1 << 25),
    "MALLOC_TRIM_THRESHOLD_": str(1 << 28),
}


@dataclass(frozen=True)
class _Ended:
    """The child's output closed."""


class Worker:
    def __init__(
        self, inbox: "SimpleQueue[tuple[Worker, object]]", module: str = "dslc.solve.child.main"
    ) -> None:
        self.alive = True
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (lives as long as the process)
        self._outbox: SimpleQueue[object] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOT.format(module), *(str(entry) for entry in sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | _ENVIRONMENT,
            start_new_session=True,
        )
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout, inbox), daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        if not self.alive:
            return
        self.alive = False
        with suppress(ProcessLookupError, PermissionError):
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self.pid, signal.SIGKILL)
        self._process.wait()
        self._outbox.put(None)
        self._log.close()

    def post_mortem(self) -> Answer:
        """Why the child ended by itself."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1.0)  # its pipes close a moment before it has an exit code
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 2000))
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        self.kill()
        code = self._process.returncode
        killed = code in (-9, -15)
        if killed:
            what = f"was killed (signal {-code}), by someone or for lack of memory"
        elif code < 0:
            what = f"crashed ({signal.strsignal(-code)})"
        else:
            what = f"ended with exit code {code}"
        return Answer(
            "failed", failure=": ".join([f"the solver {what}", *last_words]), fatal=killed
        )

    def _write(self, stream: IO[bytes]) -> None:
        with suppress(OSError), stream:
            while (message := self._outbox.get()) is not None:
                write_message(stream, message)

    def _read(self, stream: IO[bytes], inbox: "SimpleQueue[tuple[Worker, object]]") -> None:
        with stream:
            while (message := read_message(stream)) is not None:
                inbox.put((self, message))
        inbox.put((self, _Ended()))


class Workers:
    """Solver processes, started when first needed and kept until `close`. One solve at a time."""

    def __init__(self) -> None:
        self._inbox: SimpleQueue[tuple[Worker, object]] = SimpleQueue()
        self._workers: list[Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pids(self) -> list[int]:
        return [worker.pid for worker in self._workers if worker.alive]

    def ready(self, count: int) -> list[Worker]:
        """At least `count` live workers. Returns at once: they start in the background."""
        self._workers = [worker for worker in self._workers if worker.alive]
        while len(self._workers) < count:
            self._workers.append(Worker(self._inbox))
        return self._workers

    def receive(self, timeout: float) -> tuple[Worker, object] | None:
        """The next message of a live worker. A worker's death comes as a failed Answer."""
        while True:
            try:
                worker, message = self._inbox.get(timeout=max(timeout, 0.0))
            except Empty:
                return None
            if worker.alive:
                return worker, worker.post_mortem() if isinstance(message, _Ended) else message

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        self._workers = []
