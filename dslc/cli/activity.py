"""A live line on stderr that says what a long compile is working on. Only in a terminal."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.2


class Activity:
    """Appears after a second in which nothing else was shown, and gives way to any output."""

    def __init__(self) -> None:
        self.describe: Callable[[], str] = lambda: ""
        self.would_overwrite = False  # whether the cursor stands in a line of other output
        self._lock = threading.RLock()
        self._quiet_since = self._started = time.monotonic()
        self._others = 0  # how many other things have the screen
        self._status: Any = None

    @contextmanager
    def watching(self) -> Iterator[None]:
        done = threading.Event()
        if sys.stderr.isatty():
            threading.Thread(target=self._watch, args=(done,), daemon=True).start()
        try:
            yield
        finally:
            with self.giving_way():
                done.set()

    @contextmanager
    def giving_way(self) -> Iterator[None]:
        with self._lock:
            self._others += 1
            if self._status:
                self._status.stop()
                self._status = None
        try:
            yield
        finally:
            self._quiet_since = time.monotonic()
            self._others -= 1

    def _watch(self, done: threading.Event) -> None:
        while not done.wait(_REFRESH_SECONDS):
            with self._lock:
                now = time.monotonic()
                is_free = not (done.is_set() or self._others or self.would_overwrite)
                if is_free and now >= self._quiet_since + _QUIET_SECONDS:
                    self._show(f"time {now - self._started:6.1f} s   {self.describe()}")

    def _show(self, line: str) -> None:
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._status is None:
            sys.stdout.flush()
            plain = {"redirect_stdout": False, "redirect_stderr": False, "auto_refresh": False}
            self._status = Live(console=Console(stderr=True), transient=True, **plain)  # type: ignore[arg-type]
            self._status.start()
        self._status.update(Text(line, no_wrap=True, overflow="ellipsis"), refresh=True)
