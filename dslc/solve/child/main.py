"""A solver process: messages in on standard input, messages out on the original standard output.

Whatever the solver itself prints goes to standard error, which the parent keeps in a file.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from queue import SimpleQueue

from dslc.problem import Problem
from dslc.solve.child.backend import Backend, Listener
from dslc.solve.child.careful import CarefulSolver
from dslc.solve.jobs import Bound, Found, Job, Load, Stop, read_message, write_message


def main() -> None:
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:
            write_message(output, message)

    inbox: SimpleQueue[tuple[object, threading.Event]] = SimpleQueue()
    threading.Thread(target=_read, args=(inbox,), daemon=True).start()
    solver = None
    while True:
        message, stop = inbox.get()
        if isinstance(message, Load):
            solver = CarefulSolver(message.problem, _backend(message.solver))
        elif isinstance(message, Job) and solver is not None:
            listener = Listener(
                lambda values: send(Found(values)), lambda value: send(Bound(value)), stop.is_set
            )
            send(solver.solve(message, listener))


def _read(inbox: "SimpleQueue[tuple[object, threading.Event]]") -> None:
    stop = threading.Event()
    stream = os.fdopen(os.dup(0), "rb")
    while (message := read_message(stream)) is not None:
        if isinstance(message, Stop):
            stop.set()
        else:
            stop = threading.Event()
            inbox.put((message, stop))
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
