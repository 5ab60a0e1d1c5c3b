"""A model with its data: every declared thing, and what must be recomputed when one changes."""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from dslc.check.references import is_defined_variable
from dslc.errors import Code, ModelError
from dslc.instantiate.declared_sets import DeclaredSet
from dslc.instantiate.entity import Entity
from dslc.instantiate.evaluator import Evaluator
from dslc.instantiate.parameters import Parameter
from dslc.instantiate.rows import ConstraintFamily, ObjectiveFamily, SearchGroups
from dslc.instantiate.solved import LastSolve
from dslc.instantiate.variables import DefinedVariable, Variable
from dslc.source import Span
from dslc.syntax import statements as st
from dslc.tables.arrays import Floats, Ints
from dslc.tables.keys import LARGEST_KEY
from dslc.tables.members import Member

Wanted = TypeVar("Wanted", bound=Entity[Any])

_ENTITY_TYPES: dict[type, type[Entity[Any]]] = {
    st.SetDeclaration: DeclaredSet,
    st.ParameterDeclaration: Parameter,
    st.VariableDeclaration: Variable,
    st.Constraint: ConstraintFamily,
    st.Objective: ObjectiveFamily,
    st.Search: SearchGroups,
}


class Instance:
    def __init__(self, optimise: bool = True) -> None:
        self.ev = Evaluator(self, optimise)
        self.entities: dict[str, Entity[Any]] = {}
        self.status: dict[str, Member] = {"solve_result": "?", "solve_result_num": -1}
        self.last_solve = LastSolve()
        self.numbers_reserved = 0
        self.excused: set[str] = set()  # names that `option no_warning` has listed
        self._users: dict[str, list[Entity[Any]]] = {}

    def declare(self, declaration: st.Declaration) -> None:
        is_defined = is_defined_variable(declaration)
        entity_type = DefinedVariable if is_defined else _ENTITY_TYPES[type(declaration)]
        entity = self.entities[declaration.name] = entity_type(self.ev, declaration)  # type: ignore[arg-type]
        for name in declaration.uses - {declaration.name}:
            self._users.setdefault(name, []).append(entity)

    def of_type(self, wanted: type[Wanted]) -> list[Wanted]:
        return [entity for entity in self.entities.values() if isinstance(entity, wanted)]

    def declared_set(self, name: str) -> DeclaredSet:
        entity = self.entities[name]
        assert isinstance(entity, DeclaredSet)
        return entity

    def variable(self, name: str) -> Variable:
        entity = self.entities[name]
        assert isinstance(entity, Variable)
        return entity

    def validate(self) -> None:
        for entity in self.entities.values():
            entity.validate()

    def forget_data(self, names: Iterable[str]) -> None:
        for name in names:
            self.entities[name].forget_data()
            for affected in self.entities[name].invalidate(domain_changed=False):
                self.changed(affected)

    def about_to_change(self, name: str) -> None:
        """Lets data that fits its domain now stay valid if the change shrinks that domain."""
        pending, seen = [name], {name}
        while pending:
            changed = pending.pop()
            for user in self._users.get(changed, ()):
                if changed in user.declaration.domain_uses:
                    user.settle()
                if user.name not in seen and isinstance(user, DeclaredSet | Parameter):
                    seen.add(user.name)
                    pending.append(user.name)

    def changed(self, name: str) -> None:
        """Makes everything that depends on `name` forget what it has computed."""
        pending, seen = [name], {name}
        while pending:
            changed = pending.pop()
            for user in self._users.get(changed, ()):
                affected = user.invalidate(changed in user.declaration.domain_uses) - seen
                seen |= affected
                pending += affected

    def reserve_numbers(self, count: int, span: Span) -> int:
        """The first of `count` variable numbers that were never used before."""
        first, self.numbers_reserved = self.numbers_reserved, self.numbers_reserved + count
        if self.numbers_reserved > LARGEST_KEY:
            raise ModelError(Code.LIMIT, "there are too many variables to number", span)
        return first

    def values_of_numbers(self, numbers: Ints) -> Floats:
        values = np.zeros(len(numbers))
        for variable in self.of_type(Variable):
            if variable.base is not None:
                positions = numbers - variable.base
                own = (positions >= 0) & (positions < variable.domain.size)
                if own.any():
                    values[own] = variable.values_at(positions[own], "val")
        return values

    def take_solution(self, solve: LastSolve, values: Floats | None, is_start: bool) -> None:
        assembled = solve.assembled
        assert assembled is not None
        self.last_solve = solve
        for variable in self.of_type(Variable):
            if block := assembled.columns.get(variable.name):
                own = None if values is None else values[block.places]
                variable.take_solution(block.positions, own, is_start)
            elif values is not None and variable.has_values:
                variable.take_solution(np.empty(0, np.int64), np.empty(0), is_start)
        self.changed(st.STATE)
