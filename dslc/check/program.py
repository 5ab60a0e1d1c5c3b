"""Checks the statements of all files, in the order in which they were read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dslc.check.commands import resolve_command
from dslc.check.declarations import declare
from dslc.check.scope import Namespace, Scope
from dslc.errors import Diagnostic
from dslc.syntax import statements as st

File = Sequence[st.Statement]

_AMPL_ONLY = (st.Let, st.Fix, st.Drop, st.Option, st.If, st.Repeat)


def check_files(files: Sequence[File]) -> tuple[list[File], list[Diagnostic]]:
    """The files with their statements resolved, and the warnings."""
    names = Namespace(is_ampl_script=any(_is_ampl_script(file) for file in files))
    in_commands = Scope(names, "values")
    checked: list[File] = []
    for file in files:
        in_declarations = Scope(names, "forbidden", "a declaration before the solve")
        statements: list[st.Statement] = []
        for statement in file:
            names.uses = set()
            if isinstance(statement, st.Declaration):
                statements.append(declare(statement, in_declarations))
                continue
            command = resolve_command(statement, in_commands)
            statements.append(replace(command, uses=frozenset(names.uses)))
            if st.solves(statement):
                in_declarations = in_commands
        checked.append(statements)
    return checked, names.warnings


def _is_ampl_script(statements: Iterable[st.Statement]) -> bool:
    return any(
        isinstance(statement, _AMPL_ONLY) or any(map(_is_ampl_script, st.bodies(statement)))
        for statement in statements
    )
