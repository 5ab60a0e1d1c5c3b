"""The value of `name.suffix` (A.11): assigned, left by a solve, or derived from value and bounds.

A symbolic suffix is held as a number, and its table gives the word for it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.members import Member, as_written, is_text, parse_number
from dslc.arrays.vectors import Floats, Ints, first_true, spread
from dslc.check.status_codes import STATUS_CODE
from dslc.check.suffixes import (
    FROM_SOLVER,
    OF_A_SOLVE,
    OF_COMPLEMENTS,
    is_symbolic,
    require_of_complements,
)
from dslc.errors import Code, ModelError
from dslc.instantiate.entities.assignments import Assignments
from dslc.instantiate.entities.complements import complement_suffix
from dslc.instantiate.entities.entity import Entity
from dslc.instantiate.entities.placement import Assembled
from dslc.instantiate.entities.rows import ConstraintFamily, ObjectiveFamily
from dslc.instantiate.entities.solver_suffixes import RANGES
from dslc.instantiate.entities.synonyms import Synonym
from dslc.instantiate.entities.variables import Variable
from dslc.source import Span
from dslc.syntax import statements as st

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance

STATUS_TABLES = {
    "sstatus": dict(enumerate(("none", "bas", "sup", "low", "upp", "equ", "btw"))),
    "astatus": dict(enumerate(("in", "drop", "pre", "fix", "sub", "unused"))),
    "iis": dict(enumerate(("non", "low", "fix", "upp", "mem"))),
}
_DROPPED, _FIXED, _UNUSED = 1.0, 3.0, 5.0
_AT_BOUND = 1e-9
# Nothing is presolved in the model's sight, so all of AMPL's bounds are the declared ones.
_SAME_AS = {
    **{f"{bound}{stage}": bound for bound in ("lb", "ub") for stage in "012"},
    **{"rc": "dual", "dinit": "dual", "lrc": "ldual", "urc": "udual", "init": "val"},
    STATUS_CODE: "status",
    **{"sensobjlo": "down", "sensobjhi": "up", "sensrhslo": "down", "sensrhshi": "up"},
}


class _Assigned:
    """What `let` has given to one suffix of one entity."""

    def __init__(self, owner: Entity[Any]) -> None:
        self.values, self.holds = Assignments(owner), Assignments(owner)


class Suffixes:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._ev = instance, instance.ev
        self._assigned: dict[tuple[Entity[Any], str], _Assigned] = {}

    def values(self, entity: Entity[Any], positions: Ints, suffix: str) -> Floats:
        if suffix == "status" and self._ev.dialect.has_ampl_expressions:
            is_in = self.numbers(entity, positions, "astatus") == 0
            words = (self.values(entity, positions, each) for each in ("sstatus", "astatus"))
            return np.where(is_in, *words)
        if self._is_symbolic(suffix):
            return self._words(self.numbers(entity, positions, suffix), suffix)
        values = self.numbers(entity, positions, self._held_as(suffix))
        if suffix.endswith("_num") and is_text(values).any():
            message = f"the words of .{suffix[:-4]} have no numbers"
            raise ModelError(Code.TYPE, message, hint=f"set the option {suffix[:-4]}_table")
        return values

    def is_given(self, entity: Entity[Any], suffix: str) -> bool:
        """Whether `let` or a phrase of its declaration has given it to any member."""
        return (entity, suffix) in self._assigned or entity.declaration.phrase(suffix) is not None

    def numbers(self, entity: Entity[Any], positions: Ints, suffix: str) -> Floats:
        """0 where a suffix that is not built in has been given no value."""
        assigned = self._assigned.get((entity, suffix))
        if assigned is None:
            return self._unassigned(entity, positions, suffix)
        values = assigned.values.cells().get(positions)[0]
        others = assigned.holds.cells().get(positions)[0] == 0
        if others.any():
            values[others] = self._unassigned(entity, positions[others], suffix)
        return values

    def assign(
        self, entity: Entity[Any], positions: Ints, suffix: str, values: Floats, span: Span
    ) -> None:
        suffix, values = self._held_as(suffix), spread(values, len(positions))
        if isinstance(entity, Synonym):
            for meant, own, members in entity.parts(positions):
                self.assign(meant, members, suffix, values[own], span)
            return
        values = self._allowed(entity, positions, suffix, values, span)
        assigned = self._assigned.setdefault((entity, suffix), _Assigned(entity))
        assigned.values.put(positions, values)
        assigned.holds.put(positions, np.ones(1))
        self._instance.changed(st.STATE)

    def give_way_to(self, solved: Assembled) -> None:
        """A solve's own duals and statuses replace those that were assigned."""
        for (entity, suffix), assigned in self._assigned.items():
            block = solved.rows.get(entity.name) or solved.columns.get(entity.name)
            if block and block.entity is entity and self._is_from_solver(suffix):
                assigned.holds.put(block.positions, np.zeros(1))

    def _declaration(self, suffix: str) -> st.SuffixDeclaration | None:
        declared = self._instance.entities.get(f".{suffix}")
        return declared.declaration if declared else None

    def _is_symbolic(self, suffix: str) -> bool:
        return is_symbolic(suffix, self._declaration(suffix))

    def _is_from_solver(self, suffix: str) -> bool:
        declaration = self._declaration(suffix)
        return suffix in FROM_SOLVER and not (declaration and declaration.has("IN", "LOCAL"))

    def _held_as(self, suffix: str) -> str:
        stem = suffix.removesuffix("_num")
        return stem if self._is_symbolic(stem) else _SAME_AS.get(suffix, suffix)

    def _unassigned(self, entity: Entity[Any], positions: Ints, suffix: str) -> Floats:
        solves, declaration = self._instance.solves, self._declaration(suffix)
        is_solved = self._is_from_solver(suffix) and not isinstance(entity, ObjectiveFamily)
        if (phrase := entity.declaration.phrase(suffix)) and not (
            is_solved and solves.has_had(entity)
        ):
            values = spread(self._ev.values(phrase, entity.frame_at(positions)), len(positions))
            return self._allowed(entity, positions, suffix, values, phrase.span).copy()
        if isinstance(entity, ConstraintFamily) and entity.declaration.complement:
            if suffix in OF_COMPLEMENTS:
                return complement_suffix(entity, positions, suffix)
            require_of_complements(suffix, entity.declaration.span)  # it came through `_con`
        if is_solved and suffix in RANGES and _is_logical(entity):
            message = f"{entity.name} is not one linear row, so .{suffix} has no meaning for it"
            raise ModelError(Code.UNSUPPORTED, message, entity.declaration.span)
        if is_solved:
            return solves.look_up(entity, positions, suffix)
        if suffix == "astatus":
            return self._ampl_status(entity, positions)
        if suffix == "val":
            return entity.values_at(positions, suffix)
        if isinstance(entity, ObjectiveFamily) and suffix in OF_A_SOLVE:
            status, unsolved = self._instance.status, OF_A_SOLVE[suffix]
            labels = map(entity.label, positions.tolist())
            return self._ev.symbols.encode(status.get(f"{n}.{suffix}", unsolved) for n in labels)
        if suffix in ("lb", "ub", "slack", "lslack", "uslack", "status"):
            assert isinstance(entity, Variable | ConstraintFamily)
            return _from_bounds(entity, positions, suffix)
        if declaration and declaration.has("OUT") and not self.is_given(entity, suffix):
            message = f"dslc's solvers do not return the suffix .{suffix} for {entity.name}"
            raise ModelError(Code.UNSUPPORTED, message, declaration.span)
        return np.zeros(len(positions))

    def _ampl_status(self, entity: Entity[Any], positions: Ints) -> Floats:
        assert isinstance(entity, Variable | ConstraintFamily | ObjectiveFamily)
        is_out = entity.flags.at(positions)
        if not isinstance(entity, Variable):
            return np.where(is_out, _DROPPED, 0.0)
        return np.select(
            [is_out, self._instance.solves.unused(entity, positions)], [_FIXED, _UNUSED]
        )

    def _table(self, suffix: str) -> dict[float, str]:
        """Each line of the option holds a least number and its word (A.11.1)."""
        if suffix in STATUS_TABLES:
            return {float(number): word for number, word in STATUS_TABLES[suffix].items()}
        lines = (line.split() for line in self._instance.option_text(f"{suffix}_table").split("\n"))
        entries = ((parse_number(line[0]), line[1]) for line in lines if len(line) > 1)
        return {number: word for number, word in entries if number is not None}

    def _words(self, values: Floats, suffix: str) -> Floats:
        table = sorted(self._table(suffix).items(), reverse=True)

        def word(value: Member) -> Member:
            reached = (w for least, w in table if not isinstance(value, str) and least <= value)
            return next(reached, value)

        return self._ev.symbols.encode(map(word, self._ev.symbols.decode(values)))

    def _allowed(
        self, entity: Entity[Any], positions: Ints, suffix: str, values: Floats, span: Span
    ) -> Floats:
        """With words as their numbers. A value that the suffix cannot take is an error."""

        def refuse(wrong: Any, wanted: str) -> None:
            if (row := first_true(wrong)) is not None:
                value = as_written(self._ev.symbols.decode(values[row : row + 1])[0])
                message = f"{entity.label(positions[row])}.{suffix} must be {wanted}, not {value}"
                raise ModelError(Code.RESTRICTION, message, span)

        if not self._is_symbolic(suffix):
            refuse(is_text(values), "a number")
        elif table := self._table(suffix):
            numbers: dict[Member, Member] = {word: n for n, word in reversed(table.items())}
            values = self._ev.symbols.encode(
                numbers.get(each, each) for each in self._ev.symbols.decode(values)
            )
            refuse(is_text(values), f"one of {', '.join(table.values())}")
        declaration = self._declaration(suffix)
        for attribute in declaration.attributes if declaration else ():
            if attribute.word == "integer":
                refuse(values != np.round(values), "an integer")
            elif attribute.word == "binary":
                refuse((values != 0) & (values != 1), "0 or 1")
            elif attribute.value:
                limit = self._ev.numbers(attribute.value, Frame())[0]
                refuse(
                    values < limit if attribute.word == ">=" else values > limit,
                    attribute.span.text,
                )
        return values


def _is_logical(entity: Entity[Any]) -> bool:
    return isinstance(entity, ConstraintFamily) and entity.declaration.is_logical


def _from_bounds(entity: Variable | ConstraintFamily, positions: Ints, suffix: str) -> Floats:
    lower, upper = entity.bounds_at(positions)
    if suffix in ("lb", "ub"):
        return lower if suffix == "lb" else upper
    value = entity.values_at(positions, "val")
    below, above = value - lower, upper - value
    if suffix != "status":
        return {"lslack": below, "uslack": above}.get(suffix, np.minimum(below, above))
    # MathProg's codes, read from the solution and not from a basis: on a bound is non-basic.
    tolerance = _AT_BOUND * (1 + np.abs(value))
    return np.select([lower == upper, below <= tolerance, above <= tolerance], [5.0, 2.0, 3.0], 1.0)
