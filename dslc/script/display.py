"""The `display` statement: one line for each value, named as in the model."""

from collections.abc import Iterator

import numpy as np

from dslc.instantiate.declared_sets import DeclaredSet
from dslc.instantiate.evaluator import Evaluator
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.tables.arrays import spread
from dslc.tables.columns import tuples_of
from dslc.tables.frame import Frame
from dslc.tables.members import as_text, as_tuple, as_written, subscripted
from dslc.tables.relation import Relation


def display(ev: Evaluator, command: st.Display, outer: Frame) -> str:
    frame = ev.expand(command.domain, outer)
    if frame.size == 0:
        return ""
    items = [_item(ev, item, frame) for item in command.items]
    return "".join(text for row in zip(*items, strict=True) for text in row)


def _item(ev: Evaluator, item: ex.Expression, frame: Frame) -> list[str]:
    """The text for each row."""
    labels = [" ".join(item.span.text.split())] * frame.size
    if isinstance(item, ex.Reference):
        entity, suffix = ev.instance.entities[item.name], _shown_suffix(item)
        if len(item.subscripts) < len(entity.index_names):
            return ["".join(_whole(ev, item)) or f"{item.name} has no members\n"] * frame.size
        indices = entity.indices_at(spread(entity.positions(item, frame), frame.size))
        labels = [subscripted(item.name, index) + suffix for index in indices]
    if item.kind is ex.Kind.SET:
        sets = ev.sets(item, frame)
        return [_set(ev, name, sets.at(np.array([row])).only()) for row, name in enumerate(labels)]
    if isinstance(item, ex.Constant):
        return [as_text(item.value) + "\n"] * frame.size
    if item.kind is ex.Kind.LOGICAL:
        values = ["true" if holds else "false" for holds in ev.members(item, frame)]
    else:
        values = list(map(as_tuple, tuples_of(ev.columns(item, frame), frame.size, ev.symbols)))
    return [f"{label} = {value}\n" for label, value in zip(labels, values, strict=True)]


def _whole(ev: Evaluator, item: ex.Reference) -> Iterator[str]:
    entity = ev.instance.entities[item.name]
    positions = entity.defined_positions()
    labels = [subscripted(item.name, index) for index in entity.indices_at(positions)]
    if isinstance(entity, DeclaredSet):
        for label, position in zip(labels, positions.tolist(), strict=True):
            yield _set(ev, label, entity.relation_at(position))
    elif labels:
        values = ev.symbols.decode(spread(entity.values_at(positions, item.suffix), len(labels)))
        for label, value in zip(labels, values, strict=True):
            yield f"{label}{_shown_suffix(item)} = {as_written(value)}\n"


def _shown_suffix(item: ex.Reference) -> str:
    return "" if item.suffix in (None, "val") else f".{item.suffix}"


def _set(ev: Evaluator, label: str, members: Relation) -> str:
    listed = map(as_tuple, tuples_of(members.columns, members.size, ev.symbols))
    return f"set {label} := {' '.join(listed)};\n"
