"""Runs a program's statements against one instance of the model."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.arrays.columns import tuple_at
from dslc.arrays.frame import Frame
from dslc.errors import Code, Diagnostic, ModelError, NoSolutionError
from dslc.instantiate.assembly.matrix import assemble
from dslc.instantiate.assembly.model_warnings import model_warnings, trial_warnings
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.loading.data import load_data
from dslc.problem import Problem
from dslc.script import changes
from dslc.script.checkpoints import Checkpoints
from dslc.script.checks import failed_check_behind, run_check
from dslc.script.environment.clock import Clock, OutOfTime
from dslc.script.environment.console import Console
from dslc.script.environment.options import Options
from dslc.script.environment.output_files import OutputFiles
from dslc.script.input_files import InputFiles
from dslc.script.loops import Loops
from dslc.script.option_statement import OptionsInForce
from dslc.script.problems import Problems
from dslc.script.program import Override, Program, StandingCheck
from dslc.script.solves.going_on import GoingOn
from dslc.script.solves.result import Result
from dslc.script.solves.series import SolveSeries
from dslc.script.table.order import Superseded
from dslc.script.variants.set_argument import apply_override
from dslc.syntax import ampl_statements as ampl
from dslc.syntax import statements as st
from dslc.syntax.data import Data

if TYPE_CHECKING:
    from dslc.script.table.statement import Tables
    from dslc.script.table.transfers import Transfers


class _Finished(Exception):
    pass


class Session:
    def __init__(
        self,
        console: Console,
        files: OutputFiles,
        flags: Options | None = None,
        clock: Clock | None = None,
        start: dict[str, Any] | None = None,
        optimise: bool = True,
    ) -> None:
        """`flags` overrule the model's options; `start` is a stored result to begin from."""
        self.instance = Instance(optimise)
        self.figures: dict[str, float] = {}  # from the `report` statements, once the run has ended
        self.exit_status = 0  # of the script's own `exit`
        self._console, self._files = console, files
        self._clock = clock or Clock()
        self.instance.ev.warn = self._warn
        self.instance.time_left = lambda: self._clock.left_to_solve
        self._solves = SolveSeries(
            self.instance,
            console,
            self._clock,
            lambda: self._options.for_solve(),
            start,
            self._note_solve,
        )
        self._options: OptionsInForce = OptionsInForce(
            self.instance, flags or Options(), self._clock, self._warn, lambda: self.interrupted
        )
        self._problems = Problems(self.instance, self._options)
        self._checkpoints = Checkpoints(
            self.instance, console, files, lambda: self.options, self._solves
        )
        self._output = self._checkpoints.output
        self._loops = Loops(self.instance.ev, self._clock, self._output, self._block)
        self._inputs = InputFiles(self.instance, files, self._block, self._warn)
        self._going_on = GoingOn(console.warn)
        self._checks: list[st.Check] = []
        self._reports: dict[tuple[st.Report, object], Frame] = {}
        self._warned: set[tuple[str, str]] = set()
        self._stops_at_solve = False

    def run(self, program: Program) -> None:
        """Runs to the end, and solves there if the program has no `solve`."""
        self._solves.prepare(program.statements)
        checkpoint = self._checkpoints.standing(self.figures)
        with contextlib.closing(self), self._running(program), checkpoint:
            if program.dialect.has_ampl_expressions and not self._solves.falls_back:
                self.instance.missing.excuse = self._going_on.excuse
            try:
                with contextlib.suppress(_Finished):
                    self._block(program.statements, Frame())
                    if not any(map(st.solves, program.statements)):
                        self._solve(None, Frame())
            except NoSolutionError:
                self._solves.fall_back()
                raise
            finally:
                if self.has_lacked_a_solution:  # what was computed without one is no result
                    self.instance.changed(st.STATE)
            if not self._checkpoints.kept:
                self._solves.fall_back()
                self._add_figures(self.figures)

    def _add_figures(self, figures: dict[str, float], *early: type[Exception]) -> dict[str, float]:
        """`early` are the errors of a figure that may yet get its value."""
        for (report, _), frame in self._reports.items():
            with contextlib.suppress(NoSolutionError, *early):
                figures |= self._output.figures(report, frame)
        return figures

    @property
    def result(self) -> Result | None:
        return self._solves.result

    @property
    def interrupted(self) -> bool:
        return self._solves.interrupted

    @interrupted.setter
    def interrupted(self, value: bool) -> None:
        self._solves.interrupted = value

    @property
    def has_reported(self) -> bool:
        """Whether the model has shown anything since its last solve."""
        return self._output.has_written

    @property
    def has_lacked_a_solution(self) -> bool:
        """Whether the script went on with values that a failed solve should have replaced."""
        return self._going_on.has_happened

    @property
    def options(self) -> Options:
        return self._options.current

    def close(self) -> None:
        """Ends the solver's processes, which asking for duals after the run starts again."""
        self._solves.close()

    def build(self, program: Program) -> Problem:
        """Runs up to the first `solve`, and gives its problem with integrality kept."""
        self._stops_at_solve = True
        with self._running(program):
            with contextlib.suppress(_Finished):
                self._block(program.statements, Frame())
            self.validate()
            assembled = assemble(self.instance)
            for warning in model_warnings(self.instance, assembled) + trial_warnings(assembled):
                self._warn(warning)
            return assembled.problem

    @contextlib.contextmanager
    def _running(self, program: Program) -> Iterator[None]:
        self.instance.variant_names = program.variant_names
        self.instance.ev.dialect = program.dialect
        for warning in program.warnings:
            self._warn(warning)
        # Overflow is found where it matters, with its indices, and not as a numpy warning.
        with contextlib.closing(self._files), np.errstate(all="ignore"):
            try:
                yield
            except ModelError as error:
                checks = self._checks if self.result is None else []
                raise failed_check_behind(error, self.instance.ev, checks) or error from None

    @cached_property
    def _tables(self) -> "Tables":
        from dslc.script.table.statement import Tables

        return Tables(self.instance, self._files, self._output.write, self._warn)

    @cached_property
    def _transfers(self) -> "Transfers":
        from dslc.script.table.transfers import Transfers

        return Transfers(self.instance, self._files, self._warn)

    def _block(self, statements: Iterable[st.Statement], frame: Frame) -> None:
        for statement in statements:
            self._inputs.refuse_if_stale(statement)
            if isinstance(statement, st.Declaration):
                self._problems.declare(statement)
                continue
            self._going_on.under_way.append(statement)
            try:
                with self.instance.ev.profiler.on(statement):
                    _COMMANDS[type(statement)](self, statement, frame)
            finally:
                self._going_on.under_way.pop()

    def validate(self) -> None:
        for check in self._checks:
            run_check(self.instance.ev, check, Frame())
        self.instance.validate()

    def _solve(self, command: st.Solve | None, frame: Frame) -> None:
        if command and command.problem:
            self._problems.switch(command.problem, frame)
        if command and command.objective:
            changes.choose_objective(self.instance, command.objective, frame)
        if self._stops_at_solve:
            raise _Finished
        self.validate()
        is_late = self._clock.left_to_solve <= 0
        self._solves.solve(
            command, lambda at, result: self._output.solver_message(at, frame, result)
        )
        if is_late and command:
            raise OutOfTime(command.span)

    def _note_solve(self) -> None:
        self._going_on.note_solve()
        self._output.has_written = False
        self._problems.note_outcome()

    def _warn(self, warning: Diagnostic) -> None:
        if (key := (warning.code.label, warning.message)) not in self._warned:
            self._warned.add(key)
            self._console.warn(warning)

    def _option(self, command: st.Option, frame: Frame) -> None:
        if not self._checkpoints.obeys(command, lambda: self._add_figures({}, ModelError)):
            self._problems.set_option(command, frame)

    def _if(self, command: st.If, frame: Frame) -> None:
        holds = self.instance.ev.truth(command.condition, frame)[0]
        self._block(command.then if holds else command.otherwise, frame)

    def _choose(self, command: st.Choice, frame: Frame) -> None:
        if command.is_problem:
            self._problems.switch(command.target, frame)
        else:
            changes.choose_objective(self.instance, command.target, frame)

    def _reset(self, command: st.Reset, frame: Frame) -> None:
        if command.what == "options":
            self._options.reset()
        elif command.what == "all":
            self.instance.reset()
            self._inputs.close()
            self._files.close()
            self._checks, self._reports = [], {}
            self._problems = Problems(self.instance, self._options)
        else:
            changes.renew_data(self.instance, command)

    def _exit(self, command: st.Exit, frame: Frame) -> None:
        if command.status:
            status = float(self.instance.ev.numbers(command.status, frame)[0])
            if not status.is_integer():
                raise ModelError(Code.TYPE, "an exit code is a whole number", command.status.span)
            self.exit_status = int(status) % 256
        raise _Finished

    def _delete(self, command: ampl.Delete, frame: Frame) -> None:
        self.instance.delete(command.names)
        self._problems.leave_if_deleted()
        self._checks = [each for each in self._checks if each.uses.isdisjoint(command.names)]
        reports = self._reports.items()
        self._reports = {key: at for key, at in reports if key[0].uses.isdisjoint(command.names)}

    def _close(self, command: st.Close, frame: Frame) -> None:
        self._output.close(command, frame)
        self._inputs.close(*(self.instance.ev.texts(each, frame)[0] for each in command.files))

    def _remove(self, command: ampl.Remove, frame: Frame) -> None:
        name = self.instance.ev.texts(command.file, frame)[0]
        self._inputs.close(name)
        self._files.remove(name, command.file.span)

    def _report(self, command: st.Report, frame: Frame) -> None:
        index = tuple_at([frame.column(name) for name in frame.names], 0, self.instance.ev.symbols)
        self._reports[command, index] = frame


_COMMANDS: dict[type, Callable[[Session, Any, Frame], None]] = {
    Data: lambda session, data, _: load_data(session.instance, data),
    Override: lambda session, override, _: apply_override(session.instance, override.span),
    Superseded: lambda session, superseded, _: session.instance.forget_data(superseded.names),
    StandingCheck: lambda session, standing, _: session._checks.append(standing.check),
    st.Check: lambda session, check, frame: run_check(session.instance.ev, check, frame),
    st.Let: lambda session, command, frame: changes.let(session.instance, command, frame),
    st.Fix: lambda session, command, frame: changes.fix(session.instance, command, frame),
    st.Drop: lambda session, command, frame: changes.drop(session.instance, command, frame),
    **dict.fromkeys(
        (st.Display, st.Print, st.Printf, st.Expand, st.Show, st.OptionQuery),
        lambda session, command, frame: session._output.run(command, frame),
    ),
    st.Close: Session._close,
    st.Choice: Session._choose,
    st.Reset: Session._reset,
    st.Exit: Session._exit,
    st.Report: Session._report,
    st.Solve: Session._solve,
    st.Option: Session._option,
    st.If: Session._if,
    st.For: lambda session, loop, frame: session._loops.run_for(loop, frame),
    st.Repeat: lambda session, loop, frame: session._loops.run_repeat(loop, frame),
    st.Jump: lambda session, command, frame: session._loops.jump(command, frame),
    st.Render: lambda session, command, frame: session._output.render(
        command, frame, session.result
    ),
    st.TableIn: lambda session, table, frame: session._tables.read(table, frame),
    st.TableOut: lambda session, table, frame: session._tables.write(table, frame),
    ampl.Table: lambda *_: None,  # the checker has handed it to its transfers
    ampl.Transfer: lambda session, command, frame: session._transfers.run(command, frame),
    ampl.Read: lambda session, command, frame: session._inputs.read(command, frame),
    ampl.LateFile: lambda session, command, frame: session._inputs.run_late(command, frame),
    ampl.CheckAll: lambda session, *_: session.validate(),
    ampl.ShowProblem: lambda session, *_: session._output.write(
        f"problem {session._problems.label};\n"
    ),
    ampl.ResetProblem: lambda session, reset, frame: session._problems.reset(reset.target, frame),
    ampl.Environ: lambda session, command, _: session._problems.environ(command),
    ampl.Delete: Session._delete,
    ampl.Remove: Session._remove,
}
