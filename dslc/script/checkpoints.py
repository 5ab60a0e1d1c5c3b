"""`option checkpoint`: an outcome that a run ends with, however it ends, unless a later one comes.

option checkpoint open;     what the script shows from here on is held back
option checkpoint keep;     that text, the last solve, the figures and the rendered files
option checkpoint close;    in place of `keep`: this outcome is final, so its text is shown
"""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from dslc.arrays.members import Member
from dslc.errors import Code, Diagnostic, ModelError
from dslc.formats.reading.text import read_bytes
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.entities.solver_suffixes import Solve
from dslc.instantiate.entities.variables import Variable
from dslc.script.environment.console import Console
from dslc.script.environment.options import Options
from dslc.script.environment.output_files import OutputFiles
from dslc.script.printing.output import Output
from dslc.script.solves.result import Result
from dslc.script.solves.series import SolveSeries
from dslc.syntax import statements as st

_ENDS_ON_IT = "the run ends on the best solution that the model has kept"


class HoldingOutput(Output):
    held: list[str] | None = None

    def write(self, text: str) -> None:
        if self.held is None:
            super().write(text)
        else:
            self.held.append(text)


class _CtrlCPutOff:
    """So that an outcome is not given up while it is written. A second Ctrl-C acts at once."""

    def __init__(self) -> None:
        self.has_come, self._usual = False, signal.getsignal(signal.SIGINT)
        self._handle_by(self._note)

    def end(self) -> None:
        self._handle_by(self._usual)

    def _note(self, *_: object) -> None:
        self.has_come = True
        self.end()

    def _handle_by(self, handler: Any) -> None:
        if callable(self._usual):
            with suppress(ValueError):  # in another thread, which gets no signals
                signal.signal(signal.SIGINT, handler)


class _Outcome(NamedTuple):
    result: Result
    figures: dict[str, float]
    text: str
    files: dict[str, str]
    solve: Solve | None
    status: dict[str, Member]


class Checkpoints:
    def __init__(
        self,
        instance: Instance,
        console: Console,
        files: OutputFiles,
        options: Callable[[], Options],
        solves: SolveSeries,
    ) -> None:
        self.output = HoldingOutput(instance, console, files, options)
        self.kept: _Outcome | None = None
        self._ctrl_c: _CtrlCPutOff | None = None  # while one is open
        self._instance, self._console, self._files, self._solves = instance, console, files, solves

    def obeys(self, command: st.Option, figures: Callable[[], dict[str, float]]) -> bool:
        """False for any other option."""
        word = " ".join(each.span.text.strip("'\"") for each in command.values)
        ctrl_c, result = self._ctrl_c, self._solves.result
        if command.name != "checkpoint" or not (ctrl_c or word in ("open", "keep", "close")):
            return False
        if word not in (("keep", "close") if ctrl_c else ("open",)) or result is None:
            message = "a checkpoint needs a solve, then `open`, and then `keep` or `close`"
            raise ModelError(Code.OPTION, message, command.span)
        if ctrl_c is None:
            self.output.held, self._ctrl_c = [], _CtrlCPutOff()
            return True
        text = "".join(self.output.held or ())
        if word == "keep" or ctrl_c.has_come:
            solve, status = self._instance.solves.last, dict(self._instance.status)
            self.kept = _Outcome(
                _unproven(result), figures(), text, self._rendered(), solve, status
            )
            self._end_holding()
        else:
            self.kept = None
            self._end_holding()
            self.output.write(text)
        if ctrl_c.has_come:
            signal.raise_signal(signal.SIGINT)
        return True

    @contextmanager
    def standing(self, figures: dict[str, float]) -> Iterator[None]:
        """Around a run. `figures` are the run's own, which a checkpoint's replace."""
        try:
            yield
        finally:
            held = self.output.held
            self._end_holding()
            if kept := self.kept:
                self._solves.result = kept.result
                figures |= kept.figures
                self._restore(kept)
            elif held:
                self.output.write("".join(held))

    def _end_holding(self) -> None:
        if self._ctrl_c:
            self._ctrl_c.end()
        self.output.held = self._ctrl_c = None

    def _rendered(self) -> dict[str, str]:
        out = self._files.out
        return {n: read_bytes(out / n).decode() for n in self._files.rendered} if out else {}

    def _restore(self, kept: _Outcome) -> None:
        for name, text in kept.files.items():  # the next checkpoint may have been half written
            self._files.render_to(name, text, False, None)
        later = (name for name in self._files.rendered if name not in kept.files)
        notes = tuple(f"{name} was rendered later, and may show another solution" for name in later)
        self._console.warn(Diagnostic(Code.SEARCH, _ENDS_ON_IT, None, notes, severity="warning"))
        self.output.write(kept.text)
        for variable in self._instance.of_type(Variable):  # for the Python interface
            if own := kept.result.variables.get(variable.name):
                with suppress(ModelError):
                    positions = variable.domain.find(own.domain.columns_at(own.positions))
                    positions = positions[: len(own.values)]  # a scalar's is found without asking
                    variable.assign(positions[positions >= 0], own.values[positions >= 0])
        if kept.solve and kept.solve is not self._instance.solves.last:
            self._instance.solves.return_to(kept.solve, self._instance.of_type(Variable))
            self._instance.status.update(kept.status)
        if kept.solve:
            self._instance.suffixes.give_way_to(kept.solve.assembled)
        self._instance.changed(st.STATE)


def _unproven(result: Result) -> Result:
    """The model goes on because this solve's problem is not the one that it wants solved."""
    if result.solution.status not in ("optimal", "feasible"):
        return result
    return replace(result, solution=replace(result.solution, status="feasible", bound=None))
