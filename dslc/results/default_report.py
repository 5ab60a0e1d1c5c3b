"""`report.html` for a model that renders none of its own. It stays small for any model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from dslc.arrays.vectors import Floats, Ints
from dslc.check.suffixes import is_complementarity
from dslc.instantiate.entities.instance import Instance
from dslc.problem import Index
from dslc.report.pages import render_page
from dslc.script.solves.result import Result
from dslc.units.display import described

_MOST_ROWS_IN_A_TABLE, _FEWEST_ROWS_IN_A_TABLE, _ROWS_IN_A_PART = 100, 5, 1500
_BINDING = 1e-7


@dataclass(frozen=True)
class _Table:
    name: str
    about: str
    index_names: list[str]
    rows: list[tuple[Index, tuple[Any, ...]]]
    count: int


def default_report(
    title: str, instance: Instance, result: Result, duals: Floats | None, explanation: str | None
) -> str:
    return render_page(
        "default",
        title=title,
        result=result.for_templates(),
        problem=result.problem,
        relaxed=result.relaxed,
        explanation=explanation,
        variables=list(_variables(instance, result)),
        constraints=list(_constraints(instance, result, duals)),
        has_duals=duals is not None,
    )


def _variables(instance: Instance, result: Result) -> Iterator[_Table]:
    for name, variable in result.variables.items():
        own = variable.nonzero()
        shown = _largest(own.values, len(result.variables))
        items = own._replace(positions=own.positions[shown], values=own.values[shown]).items()
        if items:
            yield _table(instance, name, [(i, (value,)) for i, value in items], len(own.values))


def _constraints(instance: Instance, result: Result, duals: Floats | None) -> Iterator[_Table]:
    problem, values = result.problem, result.solution.values
    if values is None:
        return
    activity = problem.activities(values)
    is_at_lower = np.abs(activity - problem.row_lower) < np.abs(activity - problem.row_upper)
    limits = np.where(is_at_lower, problem.row_lower, problem.row_upper)
    is_binding = np.abs(activity - limits) <= _BINDING * (1 + np.abs(activity))
    prices = np.zeros(problem.rows) if duals is None else np.where(np.abs(duals) > 1e-11, duals, 0)
    for origin in problem.row_origins:
        own = np.flatnonzero(is_binding[origin.start : origin.start + origin.size])
        entity = instance.entities.get(origin.name)
        is_pair = entity and is_complementarity(entity.declaration)  # its row is only one side
        if len(own) and not is_pair:
            shown = own[_largest(prices[own + origin.start], len(problem.row_origins))]
            rows = [
                (index, (limits[row], None if duals is None else prices[row]))
                for index, row in zip(origin.indices_at(shown), shown + origin.start, strict=True)
            ]
            yield _table(instance, origin.name, rows, len(own))


def _largest(values: Floats, tables: int) -> Ints:
    """The places, in order, of as many of the largest values as one of so many tables may show."""
    count = min(_MOST_ROWS_IN_A_TABLE, max(_FEWEST_ROWS_IN_A_TABLE, _ROWS_IN_A_PART // tables))
    return np.sort(np.argsort(-np.abs(values), kind="stable")[:count])


def _table(instance: Instance, name: str, rows: list[tuple[Index, Any]], count: int) -> _Table:
    about, names = "", [""] * len(rows[0][0])
    if entity := instance.entities.get(name):
        about = described(entity.declaration)
        names = ["" if each.startswith("$") else each for each in entity.index_names]
    return _Table(name, about, names, rows, count)
