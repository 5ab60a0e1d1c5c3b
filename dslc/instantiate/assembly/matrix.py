"""The active rows and objective to a `Problem`, with a column for each variable that they use."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dslc.arrays.linear import Linear, Rows
from dslc.arrays.vectors import Floats, Ints, starts_of
from dslc.instantiate.assembly.numbering import Numbering
from dslc.instantiate.assembly.restrictions import variable_restrictions
from dslc.instantiate.entities.entity import Entity
from dslc.instantiate.entities.placement import Assembled, Block
from dslc.instantiate.entities.rows import (
    Built,
    ConstraintFamily,
    ObjectiveFamily,
    SearchGroups,
    SoftRows,
)
from dslc.instantiate.entities.selections import select_members
from dslc.instantiate.entities.variables import Variable
from dslc.instantiate.evaluation.reformulations.helper_columns import (
    Added,
    HelperColumns,
    Reformulation,
    Trial,
)
from dslc.instantiate.evaluation.reformulations.row_bounds import RowBounds
from dslc.problem import Hint, Origin, Problem, Subscripts

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance

REACHES = (1e2, 1e4, 1e6)  # the smallest first, because a large big-M is hard on a solver
_AddedFor = dict[str, tuple[list[HelperColumns], Added]]


class _Columns(NamedTuple):
    origin: Origin
    lower: Floats
    upper: Floats
    is_integer: bool


def assemble(instance: Instance, relax: bool = False, reach: float = REACHES[-1]) -> Assembled:
    """`reach` stands in for the bounds that `complements` lacks, if any solution will do."""
    objective, position = _objective(instance)
    built: dict[Entity[Any], Built] = {}
    families: list[ConstraintFamily | ObjectiveFamily] = [*instance.of_type(ConstraintFamily)]
    for family in [*families, objective] if objective else families:
        with instance.ev.profiler.on(family.declaration) as measured:
            own = (
                family.row_at(position)
                if isinstance(family, ObjectiveFamily)
                else family.active_rows()
            )
            measured.rows, measured.nonzeros = len(own.positions), len(own.rows.terms.columns)
        if len(own.positions):
            built[family] = own
    # A row that may give way implies nothing.
    soft = {instance.entity(each.declaration.target.target) for each in instance.of_type(SoftRows)}
    firm = {family: own.rows for family, own in built.items() if family not in (objective, *soft)}
    stated = [rows for family in firm for each in built[family].helpers for rows in each.stated]
    bounds = RowBounds(instance, [*firm.values(), *stated])
    has_goal = soft or (objective and len(built[objective].rows.terms.columns))
    trial = Trial(np.inf if has_goal else reach)
    new_pass = partial(Reformulation, instance.ev, bounds=bounds, value_binaries={}, trial=trial)
    added = {
        family.name: (own.helpers, new_pass(own.helpers).run(own.rows, family in firm))
        for family, own in built.items()
        if own.helpers
    }
    used = [own.rows for own in built.values()]
    used += [rows for _, more in added.values() for rows in more.rows]
    for name, more in variable_restrictions(instance, used, lambda: new_pass(())):
        added[name] = ([], more)
    goal = built.pop(objective) if objective else None
    row_blocks, row_origins, parts = _rows(built, added)
    goal_terms = goal.rows.terms if goal else Linear(np.zeros(1)).merged(1)
    in_use = [
        goal_terms.columns,
        *(rows.terms.columns for rows in parts),
        *_fixed_outside_bounds(instance),
    ]
    numbering = Numbering(in_use, instance.numbers_reserved)
    column_blocks, columns = _columns(instance, numbering, added)
    cost = np.zeros(numbering.count)
    cost[numbering.columns_of(goal_terms.columns)] = goal_terms.coefficients
    integrality = [np.full(each.origin.size, each.is_integer and not relax) for each in columns]
    is_integer = _joined(integrality, np.bool_)
    for name, block in column_blocks.items():
        is_integer[block.places] &= ~instance.variable(name).is_relaxed_at(block.positions)
    problem = Problem(
        row_starts=starts_of(_joined([np.diff(rows.terms.starts) for rows in parts], np.int64)),
        term_columns=_joined(
            [numbering.columns_of(rows.terms.columns) for rows in parts], np.int32
        ),
        term_coefficients=_joined([rows.terms.coefficients for rows in parts]),
        row_lower=_joined([rows.lower for rows in parts]),
        row_upper=_joined([rows.upper for rows in parts]),
        column_lower=_joined([each.lower for each in columns]),
        column_upper=_joined([each.upper for each in columns]),
        is_integer=is_integer,
        cost=cost,
        constant=goal.constant if goal else 0.0,
        maximize=bool(objective and objective.declaration.maximize),
        objective_name=objective.label(position) if objective else "objective",
        row_origins=tuple(row_origins),
        column_origins=tuple(each.origin for each in columns),
    )
    is_relaxed = relax and any(each.is_integer for each in columns)
    return Assembled(
        problem, row_blocks, column_blocks, is_relaxed, reach if trial.is_used else None
    )


def _rows(
    built: dict[Entity[Any], Built], added: _AddedFor
) -> tuple[dict[str, Block], list[Origin], list[Rows]]:
    blocks, origins, parts, start = {}, [], [], 0
    for family, own in built.items():
        blocks[family.name] = Block(family, family.domain, own.positions, start)
        origins.append(blocks[family.name].origin())
        parts.append(own.rows)
        start += len(own.positions)
    for name, (_, more) in added.items():
        origins.append(
            _numbered(f"{name}.defines", start, sum(len(rows.lower) for rows in more.rows))
        )
        parts += more.rows
        start += origins[-1].size
    return blocks, origins, parts


def _columns(
    instance: Instance, numbering: Numbering, added: _AddedFor
) -> tuple[dict[str, Block], list[_Columns]]:
    """The variables in the order of their declarations, and then the helpers."""
    blocks, columns = {}, []
    for variable in instance.of_type(Variable):
        start = numbering.count
        if variable.base is not None and len(
            used := numbering.claim(variable.base, variable.domain.size)
        ):
            blocks[variable.name] = block = Block(variable, variable.domain, used, start)
            columns.append(
                _Columns(block.origin(), *variable.column_bounds(used), variable.is_integer)
            )
    for name, (helpers, more) in added.items():
        kinds = (
            ("helper", [h.numbers for h in helpers if not h.is_integer], -np.inf, np.inf),
            ("choice", [h.numbers for h in helpers if h.is_integer] + more.binaries, 0.0, 1.0),
            ("whole", more.integers, -np.inf, np.inf),
        )
        for kind, runs, lower, upper in kinds:
            start = numbering.count
            if size := sum(len(numbering.claim(run[0], len(run))) for run in runs):
                origin = _numbered(f"{name}.{kind}", start, size)
                columns.append(
                    _Columns(origin, np.full(size, lower), np.full(size, upper), kind != "helper")
                )
    return blocks, columns


def _numbered(name: str, start: int, size: int) -> Origin:
    return Origin(name, start, size, lambda: (Subscripts([*range(1, size + 1)], np.arange(size)),))


def _fixed_outside_bounds(instance: Instance) -> Iterator[Ints]:
    """These make the problem infeasible, even if no row uses them."""
    for variable in instance.of_type(Variable):
        if len(fixed := variable.flags.marked_one_by_one()):
            lower, upper = variable.column_bounds(fixed)
            yield variable.numbers(fixed[lower > upper])


def start_values(instance: Instance, assembled: Assembled) -> Floats | None:
    """The variables' current values, NaN where there is none; None if no column has one."""
    start = np.full(assembled.problem.columns, np.nan)
    for name, block in assembled.columns.items():
        start[block.places] = instance.variable(name).start_at(block.positions)
    return None if np.isnan(start).all() else start


def search_hints(instance: Instance, assembled: Assembled) -> list[Hint]:
    """The `search` statements, in columns. Variables that no row uses drop out."""
    hints = []
    for search in instance.of_type(SearchGroups):
        positions = search.active_positions()
        if len(positions) == 0 or search.declaration.proposer:
            continue
        outer = search.frame_at(positions)
        owners, columns = [], []
        for selection in search.declaration.selections:
            entity, frame, members = select_members(instance, selection, outer)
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
