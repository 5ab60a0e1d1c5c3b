"""A solve's progress on stderr: one live line in a terminal, plain lines in a pipe.

A solve that ends within half a second shows nothing, so a script of many small solves stays quiet.
"""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from dslc.solve.interface.outcome import Progress

_QUIET_SECONDS = 0.5
# Seconds between plain lines: after a better solution, after a better bound, and after no change.
_AFTER_SOLUTION, _AFTER_BOUND, _AFTER_NOTHING = 1.0, 10.0, 30.0


def figure(value: float | None) -> str:
    return "-" if value is None or math.isinf(value) else f"{value + 0.0:.10g}"


def percent(fraction: float | None) -> str:
    return "-" if fraction is None or math.isinf(fraction) else f"{100 * fraction:.3g}%"


def _line(progress: Progress) -> str:
    best, bound, gap = figure(progress.objective), figure(progress.bound), percent(progress.gap)
    return f"time {progress.seconds:6.1f} s   best {best:<12}  bound {bound:<12}  gap {gap}"


@contextmanager
def shown(heading: str) -> Iterator[Callable[[Progress], None]]:
    with ExitStack() as cleanup:
        show: Callable[[Progress], None] | None = None

        def on_progress(progress: Progress) -> None:
            nonlocal show
            if progress.seconds < _QUIET_SECONDS:
                return
            if show is None:
                print(heading, file=sys.stderr, flush=True)
                show = _live(cleanup) if sys.stderr.isatty() else _PlainLines().show
            show(progress)

        yield on_progress


def _live(cleanup: ExitStack) -> Callable[[Progress], None]:
    from rich.console import Console
    from rich.status import Status

    screen: Any = Console(stderr=True, highlight=False)
    if screen.is_dumb_terminal:
        return _PlainLines().show
    status = cleanup.enter_context(Status("", console=screen, refresh_per_second=5))
    return lambda progress: status.update(_line(progress))


class _PlainLines:
    def __init__(self) -> None:
        self._last = Progress(-math.inf, None, None)

    def show(self, progress: Progress) -> None:
        wait = _AFTER_BOUND if progress.bound != self._last.bound else _AFTER_NOTHING
        if progress.objective != self._last.objective:
            wait = _AFTER_SOLUTION
        if progress.seconds >= self._last.seconds + wait:
            print(_line(progress), file=sys.stderr, flush=True)
            self._last = progress
