"""Gets a solution out of a solver that shows its values only when it ends.

CBC announces each incumbent's objective, but its incumbent callback passes the relaxation's
values, in the preprocessed columns. So the process forks: the copy tells CBC to stop, lets it undo
its preprocessing, and pipes the values back, while the original searches on undisturbed.
"""

import os
import signal
import threading
import time
from collections.abc import Callable
from typing import NoReturn

import numpy as np

from dslc.solve.interface.jobs import Vector

_DELAY = 0.2  # most incumbents are bettered, or their job ends, within this time


class Snapshots:
    def __init__(self, columns: int, deliver: Callable[[Vector], None]) -> None:
        self._columns = columns
        self._deliver = deliver
        self._pipe: int | None = None  # set in a copy only
        self._copies: list[tuple[int, threading.Thread]] = []

    @property
    def in_copy(self) -> bool:
        return self._pipe is not None

    def take(self) -> None:
        """Returns twice. In the copy, the caller must stop the solver and call `hand_over`."""
        if not hasattr(os, "fork"):
            return
        # The oldest copy at work is spared, or a run of quick improvements would deliver none.
        self._end([copy for copy in self._copies if not copy[1].is_alive()])
        self._end(self._copies[1:])
        reading, writing = os.pipe()
        try:
            pid = os.fork()
        except OSError:  # out of memory or processes: the values still come at the end
            os.close(reading)
            os.close(writing)
            return
        if pid == 0:
            self._pipe = writing
            # The parent learns of the original's death when its pipes close.
            os.closerange(3, writing)
            time.sleep(_DELAY)
            return
        os.close(writing)
        relay = threading.Thread(target=self._relay, args=(reading,), daemon=True)
        relay.start()
        self._copies.append((pid, relay))

    def hand_over(self, values: Vector | None) -> NoReturn:
        try:
            if values is not None and self._pipe is not None:
                with os.fdopen(self._pipe, "wb") as stream:
                    stream.write(values.tobytes())
        finally:
            os._exit(0)

    def close(self) -> None:
        self._end(self._copies)

    def _end(self, copies: list[tuple[int, threading.Thread]]) -> None:
        for pid, relay in copies:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)
            relay.join()
        self._copies = [copy for copy in self._copies if copy not in copies]

    def _relay(self, reading: int) -> None:
        with os.fdopen(reading, "rb") as stream:
            data = stream.read()
        if len(data) == self._columns * 8:
            self._deliver(np.frombuffer(data, np.float64))
