"""Terms that a later statement adds to a row, a defined variable or a computed parameter."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear, total
from dslc.arrays.relation import Relation
from dslc.arrays.vectors import Floats, Ints, spread
from dslc.instantiate.entities.entity import Entity
from dslc.instantiate.entities.selections import select_members
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st


class AddedTerm(Entity[st.Extension]):
    """From `extend`, from an `arc`, or from a variable's `obj` or `coeff`."""

    def rows_for(self, positions: Ints) -> tuple[Ints, Frame]:
        """A frame with a row for each term of these members, and the member of each row."""
        node = self.declaration
        outer = self.ev.expand(node.domain, Frame())
        _, frame, targets = select_members(self.instance, node.target, outer)
        index = Relation([targets.astype(np.float64)], frame.size).index()
        members, rows = index.rows_of(index.groups([positions.astype(np.float64)]), len(positions))
        return members, frame.child(rows)


def _added(entity: Entity[Any], positions: Ints) -> Iterator[tuple[ex.Expression, Ints, Frame]]:
    for term in entity.instance.added_terms.get(entity.name, ()):
        yield term.declaration.expression, *term.rows_for(positions)


def extended(entity: Entity[Any], form: Linear, positions: Ints) -> Linear:
    parts = [
        entity.ev.linear(expression, frame).summed_into(members, len(positions))
        for expression, members, frame in _added(entity, positions)
    ]
    return total([form, *parts]) if parts else form


def extended_values(entity: Entity[Any], own: ex.Expression, positions: Ints) -> Floats:
    values = spread(entity.ev.numbers(own, entity.frame_at(positions)), len(positions))
    for expression, members, frame in _added(entity, positions):
        added = spread(entity.ev.numbers(expression, frame), frame.size)
        values = values + np.bincount(members, added, len(positions))
    return values
