"""What a run shows. Output and outcomes go to stdout; progress and warnings go to stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from dslc.arrays.members import subscripted
from dslc.cli import progress
from dslc.cli.activity import Activity
from dslc.errors import Diagnostic, counted, printable
from dslc.problem import Problem
from dslc.script.environment.console import Console
from dslc.script.solves.result import Result
from dslc.solve.interface.outcome import Progress, Solution

_MOST_VALUES_SHOWN = 40


def describe_size(problem: Problem) -> str:
    integers = int(problem.is_integer.sum())
    columns = counted(problem.columns, "column") + (f" ({integers:,} integer)" if integers else "")
    return f"{counted(problem.rows, 'row')}, {columns}, {counted(problem.nonzeros, 'non-zero')}"


class Terminal(Console):
    def __init__(self) -> None:
        self.activity = Activity()
        self.warnings: list[Diagnostic] = []
        self._line_is_open = False

    def write(self, text: str) -> None:
        with self.activity.giving_way():
            sys.stdout.write(printable(text))
        if text:
            self._line_is_open = not text.endswith("\n")
            self.activity.would_overwrite = self._line_is_open

    def line(self, text: str) -> None:
        """A line of our own, apart from one that the model has left open."""
        self.write(("\n" if self._line_is_open else "") + text + "\n")
        sys.stdout.flush()

    def say(self, message: object) -> None:
        """A line on stderr, after all that stdout has been given."""
        sys.stdout.flush()
        with self.activity.giving_way():
            print(printable(str(message)), file=sys.stderr, flush=True)

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.append(warning)
        self.say(warning)

    @contextmanager
    def solving(self, problem: Problem) -> Iterator[Callable[[Progress], None]]:
        sys.stdout.flush()
        heading = f"Solving {describe_size(problem)}"
        with self.activity.giving_way(), progress.shown(heading) as on_progress:
            yield on_progress

    def solved(self, problem: Problem, solution: Solution, relaxed: bool) -> None:
        if solution.failure:
            lead = "Not proven optimal" if solution.status == "feasible" else "The solver failed"
            self.say(f"{lead}: {solution.failure}")
        if problem.rows or problem.columns or problem.constant:  # else the model is only a script
            self.line(_outcome(problem, solution) + (" (integrality relaxed)" if relaxed else ""))

    def gave_way(self, rows: int, solution: Solution) -> None:
        found = "" if solution.status == "optimal" else f" found in {solution.seconds:.1f} s"
        self.line(f"the closest solution{found} breaks {counted(rows, 'row')}")

    def show_variables(self, result: Result) -> None:
        """For a model that reports nothing itself."""
        shown, hidden = list[tuple[str, str]](), 0
        for name, variable in result.variables.items():
            nonzero = variable.nonzero()
            first = nonzero.first(_MOST_VALUES_SHOWN - len(shown))
            shown += [
                (printable(subscripted(name, i)), progress.figure(v)) for i, v in first.items()
            ]
            hidden += len(nonzero.values) - len(first.values)
        if shown:
            from rich import box
            from rich.console import Console as Screen
            from rich.table import Column, Table

            label, value = Column("Variable", overflow="fold"), Column("Value", justify="right")
            table = Table(label, value, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
            for row in shown:
                table.add_row(*row)
            with self.activity.giving_way():
                Screen(markup=False, emoji=False, highlight=False).print(table)
        if hidden:
            self.write(f"... and {hidden:,} more that are not zero; --out DIR writes them all\n")


class Collector(Terminal):
    """Keeps stdout free for a JSON answer."""

    def write(self, text: str) -> None:
        pass

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.append(warning)


def _outcome(problem: Problem, solution: Solution) -> str:
    ending = "interrupted" if solution.interrupted else "stopped"
    if solution.objective is None:
        return {
            "infeasible": "infeasible: no solution satisfies all constraints",
            "unbounded": f"unbounded: {problem.objective_name} can improve without end",
        }.get(solution.status, f"no solution: {ending} after {solution.seconds:.1f} s")
    line = f"{solution.status}: {problem.objective_name} = {progress.figure(solution.objective)}"
    gap = progress.percent(solution.gap)
    if solution.status == "feasible":
        bound = progress.figure(solution.bound)
        return f"{line}, bound {bound}, gap {gap}; {ending} after {solution.seconds:.1f} s"
    return f"{line}, gap {gap}" if solution.gap and solution.gap > 1e-9 else line
