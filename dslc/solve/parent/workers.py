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

from dslc.solve.interface.jobs import Answer, Load, Loaded, read_message, write_message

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
        self._inbox, self._boot = inbox, _BOOT.format(module)
        self._unconfirmed: list[object] = []  # a Load not yet confirmed, and what followed it
        self._start()

    def _start(self) -> None:
        self.alive = True
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (lives as long as the process)
        self._outbox: SimpleQueue[object] = SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", self._boot, *(str(entry) for entry in sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | _ENVIRONMENT,
            start_new_session=True,
        )
        stdin, stdout = self._process.stdin, self._process.stdout
        threading.Thread(target=_write, args=(stdin, self._outbox), daemon=True).start()
        threading.Thread(target=self._read, args=(stdout,), daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, message: object) -> None:
        if self._unconfirmed or isinstance(message, Load):
            self._unconfirmed.append(message)
        self._outbox.put(message)

    def take(self, message: object) -> object | None:
        """What a message from the child means to a solve, if anything."""
        if isinstance(message, Loaded):
            self._unconfirmed = []
            return None
        if not isinstance(message, _Ended):
            return message
        if not self._unconfirmed:
            return self.post_mortem()
        # It died while idle, and the news crossed with the work. A new process gets that, once.
        unconfirmed, self._unconfirmed = self._unconfirmed, []
        self.kill()
        self._start()
        for each in unconfirmed:
            self._outbox.put(each)
        return None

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

    def _read(self, stream: IO[bytes]) -> None:
        with stream:
            while (message := read_message(stream)) is not None:
                self._inbox.put((self, message))
        self._inbox.put((self, _Ended()))


def _write(stream: IO[bytes], outbox: "SimpleQueue[object]") -> None:
    with suppress(OSError), stream:
        while (message := outbox.get()) is not None:
            write_message(stream, message)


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
            if worker.alive and (meaning := worker.take(message)) is not None:
                return worker, meaning

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        self._workers = []
