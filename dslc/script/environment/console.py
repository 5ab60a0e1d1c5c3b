"""What a running script needs of whoever watches it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dslc.errors import Diagnostic
from dslc.problem import Problem
from dslc.solve.interface.outcome import Progress, Solution


class Console:
    """Shows nothing. The command line overrides each method."""

    def write(self, text: str) -> None:
        """The model's own output: `display`, `printf`, `render`."""

    def warn(self, warning: Diagnostic) -> None:
        """Something doubtful, after which the run goes on."""

    @contextmanager
    def solving(self, problem: Problem) -> Iterator[Callable[[Progress], None]]:
        """Lasts as long as a solve, and gives the function that is told its progress."""
        yield lambda progress: None

    def solved(self, problem: Problem, solution: Solution, relaxed: bool) -> None:
        """The outcome of a solve."""

    def gave_way(self, rows: int, solution: Solution) -> None:
        """In place of `solved`, when the solution that was found breaks this many soft rows."""
