"""The active rows and objective to a `Problem`, with a column for each variable that they use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dslc.instantiate.entity import Entity
from dslc.instantiate.rows import ConstraintFamily, ObjectiveFamily, Rows, SearchGroups
from dslc.instantiate.selections import select_members
from dslc.instantiate.variables import Variable
from dslc.problem import Hint, Origin, Problem, Subscripts
from dslc.tables.arrays import Floats, Ints, ascending_distinct, starts_of
from dslc.tables.keys import search_sorted
from dslc.tables.linear import Linear, Merged
from dslc.tables.product import Product

if TYPE_CHECKING:
    from dslc.instantiate.instance import Instance


class Block(NamedTuple):
    """The members of one entity that are consecutive rows or columns of a problem."""

    entity: Entity[Any]
    domain: Product
    positions: Ints  # ascending
    start: int

    @property
    def places(self) -> slice:
        return slice(self.start, self.start + len(self.positions))

    def find(self, positions: Ints) -> Ints:
        """The row or column of members at positions of the entity's present domain, or -1."""
        if self.entity.domain is not self.domain:
            positions = self.domain.find(self.entity.domain.columns_at(positions))
        places = search_sorted(self.positions, positions)
        return np.where(places < 0, -1, places + self.start)

    def origin(self) -> Origin:
        decode = self.entity.ev.symbols.decode

        def indices() -> tuple[Subscripts, ...]:
            columns = self.domain.columns_at(self.positions)
            return tuple(Subscripts(decode(axis.values), codes) for axis, codes in columns)

        return Origin(self.entity.name, self.start, len(self.positions), indices)


@dataclass(frozen=True, eq=False)
class Assembled:
    problem: Problem
    rows: dict[str, Block]
    columns: dict[str, Block]


def assemble(instance: Instance, relax: bool = False) -> Assembled:
    families = [(each, *_measured_rows(each)) for each in instance.of_type(ConstraintFamily)]
    families = [family for family in families if len(family[1])]
    objective, position = _objective(instance)
    goal, constant = _objective_row(objective, position)
    parts = [rows for _, _, rows in families]
    numbering = _Numbering(instance, [goal.columns, *(rows.terms.columns for rows in parts)])
    blocks = numbering.blocks
    bounds = [variable.column_bounds(block.positions) for variable, block in blocks]
    cost = np.zeros(numbering.count)
    cost[numbering.columns_of(goal.columns)] = goal.coefficients
    row_starts = starts_of(np.array([len(positions) for _, positions, _ in families], np.int64))
    row_blocks = {
        family.name: Block(family, family.domain, positions, int(start))
        for (family, positions, _), start in zip(families, row_starts, strict=False)
    }
    integrality = [np.full(len(b.positions), v.is_integer and not relax) for v, b in blocks]
    problem = Problem(
        row_starts=starts_of(_joined([np.diff(rows.terms.starts) for rows in parts], np.int64)),
        term_columns=_joined(
            [numbering.columns_of(rows.terms.columns) for rows in parts], np.int32
        ),
        term_coefficients=_joined([rows.terms.coefficients for rows in parts]),
        row_lower=_joined([rows.lower for rows in parts]),
        row_upper=_joined([rows.upper for rows in parts]),
        column_lower=_joined([lower for lower, _ in bounds]),
        column_upper=_joined([upper for _, upper in bounds]),
        is_integer=_joined(integrality, np.bool_),
        cost=cost,
        constant=constant,
        maximize=bool(objective and objective.declaration.maximize),
        objective_name=objective.label(position) if objective else "objective",
        row_origins=tuple(block.origin() for block in row_blocks.values()),
        column_origins=tuple(block.origin() for _, block in blocks),
    )
    return Assembled(problem, row_blocks, {variable.name: block for variable, block in blocks})


def start_values(instance: Instance, assembled: Assembled) -> Floats | None:
    """The variables' current values, NaN where there is none; None if no column has one."""
    blocks = assembled.columns.items()
    start = _joined([instance.variable(name).start_at(block.positions) for name, block in blocks])
    return None if np.isnan(start).all() else start


def search_hints(instance: Instance, assembled: Assembled) -> list[Hint]:
    """The `search` statements, in columns. Variables that no row uses drop out."""
    hints = []
    for search in instance.of_type(SearchGroups):
        positions = search.active_positions()
        if len(positions) == 0:
            continue
        outer = search.frame_at(positions)
        owners, columns = [], []
        for selection in search.declaration.selections:
            entity, frame, members = select_members(instance.ev, selection, outer)
            if entity.name in assembled.columns:
                owners.append(frame.rows_in(outer))
                columns.append(assembled.columns[entity.name].find(members))
        owner, column = _joined(owners, np.int64), _joined(columns, np.int64)
        order = np.flatnonzero(column >= 0)
        order = order[np.argsort(owner[order], kind="stable")]
        groups = np.split(column[order], owner[order].searchsorted(np.arange(1, outer.size)))
        if len(order):
            distinct = tuple(_first_of_each(group) for group in groups if len(group))
            hints.append(Hint(search.declaration.method, search.name, distinct))  # type: ignore[arg-type]
    return hints


def _measured_rows(family: ConstraintFamily) -> tuple[Ints, Rows]:
    with family.ev.meter.on(family.declaration) as cost:
        positions, rows = family.active_rows()
        cost.rows, cost.nonzeros = len(positions), len(rows.terms.columns)
    return positions, rows


def _objective_row(objective: ObjectiveFamily | None, position: int) -> tuple[Merged, float]:
    if objective is None:
        return Linear(np.zeros(1)).merged(1), 0.0
    with objective.ev.meter.on(objective.declaration):
        return objective.row_at(position)


def _first_of_each(values: Ints) -> Ints:
    return values[np.sort(np.unique(values, return_index=True)[1])]


def _objective(instance: Instance) -> tuple[ObjectiveFamily | None, int]:
    """The first one that is not dropped."""
    for objective in instance.of_type(ObjectiveFamily):
        if len(positions := objective.active_positions()):
            return objective, int(positions[0])
    return None, 0


def _joined(arrays: Sequence[Any], dtype: Any = np.float64) -> Any:
    return np.concatenate([np.empty(0, dtype), *arrays], dtype=dtype, casting="unsafe")


class _Numbering:
    """Gives columns to the variables' numbers that are in use, in the order of declaration."""

    def __init__(self, instance: Instance, in_use: list[Ints]) -> None:
        variables = instance.of_type(Variable)
        # A variable fixed outside its bounds makes the problem infeasible, even if no row uses it.
        for variable in variables:
            if len(fixed := variable.fixed_positions()):
                lower, upper = variable.column_bounds(fixed)
                in_use = [*in_use, variable.numbers(fixed[lower > upper])]
        self._table: Any = None
        if instance.numbers_reserved <= 8 * sum(map(len, in_use)) + 2**16:
            self._table = np.zeros(instance.numbers_reserved, np.int32)
            for numbers in in_use:
                self._table[numbers] = 1
            self._used = np.flatnonzero(self._table)
        else:
            self._used = ascending_distinct(_joined(in_use, np.int64))
        self._columns = np.empty(len(self._used), np.int32)
        self.blocks: list[tuple[Variable, Block]] = []
        self.count = 0
        for variable in variables:
            if variable.base is None:
                continue
            first, stop = self._used.searchsorted(
                [variable.base, variable.base + variable.domain.size]
            )
            if first < stop:
                positions = self._used[first:stop] - variable.base
                self.blocks.append(
                    (variable, Block(variable, variable.domain, positions, self.count))
                )
                self._columns[first:stop] = np.arange(self.count, self.count + len(positions))
                self.count += len(positions)
        if self._table is not None:
            self._table[self._used] = self._columns

    def columns_of(self, numbers: Ints) -> Any:
        if self._table is not None:
            return self._table.take(numbers)
        return self._columns.take(self._used.searchsorted(numbers))
