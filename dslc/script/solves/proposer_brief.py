"""A `search propose` statement and an assembled problem in; what its proposer is given out."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from dslc.arrays.vectors import Ints
from dslc.instantiate.entities.entity import Entity
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.entities.placement import Assembled
from dslc.instantiate.entities.rows import SearchGroups
from dslc.problem import Index
from dslc.proposals import Brief, Rule
from dslc.report.model_values import plain_value
from dslc.solve.proposing.messages import Named
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st


def proposing_statement(instance: Instance) -> st.Search | None:
    """The first that is not dropped."""
    for search in instance.of_type(SearchGroups):
        if search.declaration.proposer and len(search.active_positions()):
            return search.declaration
    return None


def named_variables(search: st.Search, assembled: Assembled) -> tuple[Named, ...]:
    named = []
    for selection in search.selections:
        target = selection.target
        assert isinstance(target, ex.Reference)
        if block := assembled.columns.get(target.name):
            origin = block.origin()
            named.append(Named(target.span.text, origin.start, origin.size, origin.indices()))
        else:
            named.append(Named(target.span.text, 0, 0, ()))
    return tuple(named)


def brief_for(
    instance: Instance,
    search: st.Search,
    assembled: Assembled,
    variables: Sequence[Named],
    seed: int,
    soft_rows: Ints | None,
) -> Brief:
    """`soft_rows` are those that give way in this solve, if any do. They are no rules."""
    data = {each.span.text: _handed(instance.entity(each)) for each in search.handed}
    rules = (
        *_variant_rows(instance, assembled, variables, soft_rows),
        *_fixed_members(search, assembled),
    )
    return Brief(data, rules, seed, gives_way=soft_rows is not None)


def _handed(entity: Entity[Any]) -> Any:
    value = plain_value(entity)
    if len(entity.index_names) == 1:
        return {(member,): each for member, each in value.items()}
    return dict(value) if entity.index_names else value


def _variant_rows(
    instance: Instance, assembled: Assembled, variables: Sequence[Named], soft_rows: Ints | None
) -> Iterator[Rule]:
    problem = assembled.problem
    is_rule = np.zeros(problem.rows, np.bool_)
    for name, block in assembled.rows.items():
        statements = (block.entity, *instance.added_terms.get(name, ()))
        is_rule[block.places] = any(each.declaration.in_variant for each in statements)
    if soft_rows is not None:
        is_rule[soft_rows] = False
    if not is_rule.any():
        return
    is_named = np.zeros(problem.columns, np.bool_)
    for each in variables:
        is_named[each.start : each.start + each.size] = True
    is_rule[problem.term_rows()[~is_named[problem.term_columns]]] = False
    members: dict[int, tuple[str, Index]] = {
        column: (each.name, index)
        for each in (variables if is_rule.any() else ())
        for column, index in enumerate(each.indices(), each.start)
    }
    for row in np.flatnonzero(is_rule & (np.diff(problem.row_starts) > 0)).tolist():
        own = slice(problem.row_starts[row], problem.row_starts[row + 1])
        columns, factors = problem.term_columns[own], problem.term_coefficients[own]
        terms = tuple(
            (*members[column], factor)
            for column, factor in zip(columns.tolist(), factors.tolist(), strict=True)
        )
        yield Rule(terms, float(problem.row_lower[row]), float(problem.row_upper[row]))


def _fixed_members(search: st.Search, assembled: Assembled) -> Iterator[Rule]:
    for selection in search.selections:
        target = selection.target
        assert isinstance(target, ex.Reference)
        if block := assembled.columns.get(target.name):
            variable = block.entity.instance.variable(target.name)
            places = np.flatnonzero(variable.flags.at(block.positions))
            values = assembled.problem.column_lower[block.start + places].tolist()
            for index, value in zip(block.origin().indices_at(places), values, strict=True):
                yield Rule(((target.span.text, index, 1.0),), value, value)
