"""A solver process: messages in on standard input, messages out on the original standard output.

Whatever the solver itself prints goes to standard error, which the parent keeps in a file.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import IO

from dslc.problem import Problem
from dslc.solve.child.backend import Backend, Listener
from dslc.solve.child.checked_solver import CheckedSolver
from dslc.solve.interface.jobs import (
    Bound,
    Found,
    Job,
    Load,
    Loaded,
    Stop,
    private_input,
    read_message,
    write_message,
)


def main() -> None:
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:
            write_message(output, message)

    source = private_input()
    inbox: SimpleQueue[tuple[object, threading.Event]] = SimpleQueue()
    threading.Thread(target=_read, args=(source, inbox), daemon=True).start()
    solver = None
    while True:
        message, event = inbox.get()
        if isinstance(message, Load):
            send(Loaded())
            backend = _backend(message.solver)
            solver = CheckedSolver(message.problem, backend, message.tolerances)
            event.set()
        elif isinstance(message, Job) and solver is not None:
            listener = Listener(
                lambda values: send(Found(values)), lambda value: send(Bound(value)), event.is_set
            )
            send(solver.solve(message, listener))


def _read(stream: IO[bytes], inbox: "SimpleQueue[tuple[object, threading.Event]]") -> None:
    """A Job's event is set to stop it. A Load's is awaited: no read is open while a DLL loads."""
    event = threading.Event()
    while (message := read_message(stream)) is not None:
        if isinstance(message, Stop):
            event.set()
            continue
        event = threading.Event()
        inbox.put((message, event))
        if isinstance(message, Load):
            event.wait()
    # The parent is gone. The group holds this process and its snapshots, and nothing else.
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def _backend(solver: str) -> Callable[[Problem], Backend]:
    if solver == "highs":
        from dslc.solve.child.highs import Highs

        return Highs
    from dslc.solve.child.cbc import Cbc

    return Cbc
