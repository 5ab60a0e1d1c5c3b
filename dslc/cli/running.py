"""What `run`, `check` and `export` do once their arguments are read."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from dslc.cli.exits import FOR_STATUS, Exit
from dslc.cli.terminal import Terminal, describe_size
from dslc.errors import Code, Diagnostic, ModelError, NoSolutionError
from dslc.formats.atomic import atomic_write
from dslc.problem import Problem
from dslc.script.clock import Clock
from dslc.script.files import RESULT_FILE, OutputFiles, reporting_failure
from dslc.script.options import Options
from dslc.script.program import Program, read_program
from dslc.script.result import read_result
from dslc.script.session import OutOfTime, Session
from dslc.syntax.files import read_source


def load(paths: Sequence[Path], overrides: Sequence[str]) -> Program:
    return read_program([read_source(path) for path in paths], overrides)


def check(program: Program, files: OutputFiles) -> None:
    terminal = Terminal()
    try:
        problem = Session(terminal, files).build(program)
    except ModelError as error:
        if program.has_data or error.diagnostic.code is not Code.MISSING_DATA:
            raise
        terminal.write("The model is well formed. Give its data too, to build the matrix.\n")
    else:
        terminal.write(f"{describe_size(problem)}\n")


def export(program: Program, files: OutputFiles, target: Path) -> None:
    from dslc.formats.export import write_problem

    terminal = Terminal()
    problem: Problem = Session(terminal, files).build(program)
    with reporting_failure(target, None):
        write_problem(problem, target)
    terminal.write(f"{target}: {describe_size(problem)}\n")


def run(
    program: Program, files: OutputFiles, flags: Options, clock: Clock, start: Path | None
) -> Exit:
    terminal = Terminal()
    session = Session(terminal, files, flags, clock, read_result(start) if start else None)
    is_complete = False
    try:
        session.run(program)
        is_complete = True
    except NoSolutionError as error:
        terminal.say(f"The run ends here, because {error} has no value without a solution.")
    except OutOfTime as stop:
        reason = "it was interrupted" if session.interrupted else "its time is up"
        terminal.say(f"The run ends at {stop.span}, because {reason}.")
    except KeyboardInterrupt:
        session.interrupted = True
        raise
    finally:
        _store(session, files, terminal, is_complete)
    if session.result and not session.has_reported:
        terminal.show_variables(session.result)
    if session.interrupted:
        return Exit.INTERRUPTED
    code = FOR_STATUS[session.result.solution.status] if session.result else Exit.SUCCESS
    return code or (Exit.SUCCESS if is_complete else Exit.NO_SOLUTION)


def _store(session: Session, files: OutputFiles, terminal: Terminal, is_complete: bool) -> None:
    """Also after an error or Ctrl-C, so that a long solve is never lost."""
    if files.out is None or session.result is None:
        return
    path, stale = files.out / RESULT_FILE, list[str]()
    with contextlib.suppress(ModelError, TypeError):  # no earlier result, or not one of ours
        earlier = read_result(path)
        listed = [*earlier.get("files", ()), *earlier.get("stale_files", ())]
        stale = [
            name for name in listed if name not in files.rendered and (files.out / name).exists()
        ]
    text = session.result.to_json(
        interrupted=session.interrupted,
        complete=is_complete,
        files=files.rendered,
        stale_files=stale,
    )
    with reporting_failure(path, None), atomic_write(path) as file:
        file.write(text.encode())
    for name in stale:
        message = f"{files.out / name} is from an earlier run; this one did not write it"
        terminal.warn(Diagnostic(Code.FILE, message, severity="warning"))
