"""A model and its further files to one checked list of statements, in the order they will run.

    1. the model, up to its first command that needs data
    2. the rest of its declarations, which compute nothing until they are used
    3. its closing data section; then the further files' declarations, data and commands
    4. the rest of the model's commands
    5. the further files' own solves and closing output

So data, variants and `--set` all take effect before the model's script looks at anything.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dslc.check.program import File, check_files
from dslc.errors import Diagnostic
from dslc.faults import Faults
from dslc.script import tables_order
from dslc.script.tables_order import Superseded, given_names, is_data, only_shows
from dslc.source import Source, Span
from dslc.syntax import statements as st
from dslc.syntax.data import Data
from dslc.syntax.files import FileReader

_OUTPUT = (st.Display, st.Printf, st.Render, st.TableOut)


@dataclass(frozen=True, eq=False)
class Override(st.Statement):
    """`--set name[subscripts]=value`; the span covers the argument."""


@dataclass(frozen=True, eq=False)
class StandingCheck(st.Statement):
    """A `check` among the declarations. It is tested before each solve, when all data is in."""

    check: st.Check


@dataclass(frozen=True)
class Program:
    statements: tuple[st.Statement, ...]
    warnings: tuple[Diagnostic, ...]
    has_data: bool


def read_program(
    sources: Sequence[Source], overrides: Sequence[str] = (), faults: Faults | None = None
) -> Program:
    reader = FileReader(faults)
    parsed = [reader.read(source, is_model=number == 0) for number, source in enumerate(sources)]
    checked, warnings = check_files(parsed, faults)
    model, *further = map(_with_standing_checks, checked)
    has_data = len(sources) > 1 or any(map(is_data, model))
    return Program(tuple(_in_running_order(model, further, overrides)), tuple(warnings), has_data)


def _in_running_order(model: File, further: list[File], overrides: Sequence[str]) -> File:
    script, closing_data = _split_closing(model, lambda statement: isinstance(statement, Data))
    opening, script = _split_at(script, _needs_data)
    early, script = _hoist_declarations(script)
    passive: list[st.Statement] = []
    commands: list[st.Statement] = []
    endings: list[st.Statement] = []
    for file in further:
        changes, ending = _split_at(file, st.solves)
        if not ending:
            changes, ending = _split_closing(file, lambda each: isinstance(each, _OUTPUT))
        preamble, changes = _split_at(changes, _needs_data)
        declarations, changes = _hoist_declarations(changes)
        passive += [*preamble, *declarations]
        commands += changes
        endings += ending

    if closing_data:
        names = _given_names(closing_data) & _given_names(passive)
        closing_data = [*closing_data, Superseded(closing_data[0].span, names)]

    def applied() -> File:
        return [Override(Span(Source("--set", text), 0, len(text))) for text in overrides]

    # The command line wins over the files' commands, and is also what those commands see.
    again = applied() if commands else []
    data = [*opening, *early, *closing_data, *passive]
    setup = [*tables_order.with_file_names_first(data, applied()), *applied(), *commands, *again]
    return [*setup, *script, *endings]


def _given_names(statements: File) -> frozenset[str]:
    return frozenset(name for each in statements for name in given_names(each))


def _needs_data(statement: st.Statement) -> bool:
    if isinstance(statement, st.Option):
        return bool(statement.uses)
    return not (is_data(statement) or isinstance(statement, st.Declaration | StandingCheck))


def _hoist_declarations(statements: File) -> tuple[File, File]:
    """Takes out all declarations but those that would add to the problem after a solve."""
    hoisted: list[st.Statement] = []
    rest: list[st.Statement] = []
    has_solved = False
    for statement in statements:
        has_solved = has_solved or st.solves(statement)
        is_rows = isinstance(statement, st.Constraint | st.Objective | st.Search)
        can_move = isinstance(statement, st.Declaration | StandingCheck)
        if isinstance(statement, st.TableIn):
            can_move = is_data(statement) and all(map(only_shows, rest))
        (hoisted if can_move and not (is_rows and has_solved) else rest).append(statement)
    return hoisted, rest


def _with_standing_checks(file: File) -> File:
    before, after = _split_at(file, st.solves)
    standing = [
        StandingCheck(each.span, each)
        if isinstance(each, st.Check) and st.STATE not in each.uses
        else each
        for each in before
    ]
    return [*standing, *after]


def _split_at(statements: File, test: Callable[[st.Statement], bool]) -> tuple[File, File]:
    first = next((n for n, statement in enumerate(statements) if test(statement)), len(statements))
    return statements[:first], statements[first:]


def _split_closing(statements: File, test: Callable[[st.Statement], bool]) -> tuple[File, File]:
    """The second part is the run at the end that passes the test."""
    closing, _ = _split_at(statements[::-1], lambda statement: not test(statement))
    return statements[: len(statements) - len(closing)], closing[::-1]
