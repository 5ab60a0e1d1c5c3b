"""Drives a product of sets from stored entries, so that its cost follows the result's size.

    {i in I, j in J, k in K: (i,j,k) in E}    for each i, only the j that E has; then its k
    {i in I, j in J: a[i,j] <> 0}             likewise from a's stored entries, if its default is 0
    {i in I, j in J: zone[j] = zone[i]}       a join on equal values
    sum{j in J} a[i,j] * x[j]                 likewise, since the other terms are 0

A support only proposes candidates, in the set's own order. The condition is still applied to them.
A parameter is used this way only if no look-up that is passed over could have been an error.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dslc.arrays.columns import Axis, Coded, Column
from dslc.arrays.frame import Frame
from dslc.arrays.relation import Relation
from dslc.arrays.sets import Join, Sets
from dslc.errors import ModelError
from dslc.syntax import expressions as ex

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.evaluator import Evaluator

_TESTS = {"<>": np.not_equal, "=": np.equal, ">": np.greater, ">=": np.greater_equal, "<": np.less}


class _Support(NamedTuple):
    """A row is wanted only if its values of `slots` are a tuple of `relation`."""

    relation: Relation
    slots: Sequence[ex.Expression]


class Supports:
    """Those of one domain. They are looked for when a product first turns out to be large."""

    def __init__(
        self,
        ev: Evaluator,
        domain: ex.Indexing,
        conditions: Sequence[ex.Expression],
        summand: ex.Expression | None,
        outer: Frame,
    ) -> None:
        self._ev, self._domain, self._outer = ev, domain, outer
        self._conditions, self._summand = conditions, summand
        self._found: list[_Support] | None = None

    def candidates(self, name: str, members: Relation, frame: Frame) -> Join | None:
        """For `name in members`: the smallest join that loses no wanted row, if it saves much."""
        joins = [*self._through_stored(name, members, frame), *self._by_value(name, members, frame)]
        best = min(joins, key=lambda join: join.total(frame.size), default=None)
        return best if best and 2 * best.total(frame.size) <= frame.size * members.size else None

    def _through_stored(self, name: str, members: Relation, frame: Frame) -> Iterator[Join]:
        if self._found is None:
            self._found = list(self._find())
        for relation, slots in self._found:
            names = [slot.name if isinstance(slot, ex.Dummy) else None for slot in slots]
            if name in names and relation.size <= frame.size * members.size:
                known = [k for k, slot in enumerate(slots) if _is_known(slot, frame)]
                sets = Sets(_projected(relation, known, names.index(name), members))
                wanted = {n: self._ev.column(slots[k], frame) for n, k in enumerate(known)}
                yield Join(sets, wanted, {name: len(known)})

    def _by_value(self, name: str, members: Relation, frame: Frame) -> Iterator[Join]:
        for part in self._conditions:
            if not (isinstance(part, ex.Comparison) and part.operator == "="):
                continue
            for own, other in ((part.left, part.right), (part.right, part.left)):
                if own.free == {name} and other.free.issubset(frame.names):
                    with contextlib.suppress(ModelError):
                        keys = self._ev.column(own, Frame(members.size, {name: members.columns[0]}))
                        sets = Sets(Relation([keys, members.columns[0]], members.size))
                        yield Join(sets, {0: self._ev.column(other, frame)}, {name: 1})

    def _find(self) -> Iterator[_Support]:
        factors = list(_factors(self._summand)) if self._summand else []
        for part in self._conditions:
            try:
                if support := self._of_condition(part):
                    yield support
            except ModelError:
                continue  # the written order will meet it, if it is real
        try:
            if factors and all(map(self._cannot_fail, factors)):
                yield from filter(None, (self._of_parameter(each, "<>", 0.0) for each in factors))
        except ModelError:
            return

    def _of_condition(self, part: ex.Expression) -> _Support | None:
        if not isinstance(part, ex.Comparison):
            return self._of_parameter(part, "<>", 0.0)
        if part.operator == "in" and isinstance(part.right, ex.Reference) and not part.right.free:
            return _Support(self._ev.sets(part.right, Frame()).only(), ex.components(part.left))
        if isinstance(part.right, ex.Constant) and isinstance(part.right.value, float):
            return self._of_parameter(part.left, part.operator, part.right.value)
        return None

    def _of_parameter(self, node: ex.Expression, operator: str, limit: float) -> _Support | None:
        """The stored entries for which `node operator limit` holds, if the default's does not."""
        if not (isinstance(node, ex.Reference) and node.kind is ex.Kind.NUMBER and not node.suffix):
            return None
        entity, holds = self._ev.lookups.entity(node), _TESTS.get(operator)
        stored = entity.stored_entries()
        if stored is None or holds is None or holds(stored.default, limit):
            return None
        if not self._is_inside_domain(node):
            return None
        positions = stored.positions[holds(stored.values, limit)]
        return _Support(
            Relation(entity.domain.columns_at(positions), len(positions)), node.subscripts
        )

    def _cannot_fail(self, factor: ex.Expression) -> bool:
        if isinstance(factor, ex.Constant):
            return isinstance(factor.value, float) and bool(np.isfinite(factor.value))
        if not isinstance(factor, ex.Reference) or factor.suffix:
            return False
        return self._ev.lookups.entity(factor).is_total() and self._is_inside_domain(factor)

    def _is_inside_domain(self, reference: ex.Reference) -> bool:
        """Whether each subscript is an index that ranges over part of the declared set."""
        factors = self._ev.lookups.entity(reference).domain.factors
        if len(factors) != len(reference.subscripts):
            return False
        for factor, subscript in zip(factors, reference.subscripts, strict=True):
            axis = self._axis_of(subscript.name) if isinstance(subscript, ex.Dummy) else None
            if not (axis and factor.axis and factor.axis.translation(axis).complete):
                return False
        return True

    def _axis_of(self, name: str) -> Axis | None:
        """All values that an index can take, and perhaps more."""
        for entry in self._domain.entries:
            if name in entry.slots:
                if entry.set.free:
                    return None
                members = self._ev.sets(entry.set, Frame()).only().compacted()
                return members.columns[entry.slots.index(name)].axis
        column: Column = self._outer.column(name)
        return column.axis if isinstance(column, Coded) else None


def _is_known(slot: ex.Expression, frame: Frame) -> bool:
    return isinstance(slot, ex.Constant) or (
        isinstance(slot, ex.Dummy) and slot.name in frame.names
    )


def _factors(node: ex.Expression) -> Iterator[ex.Expression]:
    if isinstance(node, ex.Binary) and node.operator == "*":
        yield from _factors(node.left)
        yield from _factors(node.right)
    else:
        yield node


def _projected(relation: Relation, known: list[int], place: int, members: Relation) -> Relation:
    """The known columns and then the one at `place`, kept to `members` and in their order."""
    ranks = members.find([relation.columns[place]])
    rows = np.flatnonzero(ranks >= 0)
    rows = rows[np.argsort(ranks[rows], kind="stable")]
    columns = relation.columns_at(rows)
    return Relation(
        [*(columns[k] for k in known), *members.columns_at(ranks[rows])], len(rows)
    ).distinct()
