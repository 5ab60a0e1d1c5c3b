"""The `display` and `print` statements. Indexed items with the same indices share one table."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from dslc.arrays.columns import tuples_of
from dslc.arrays.frame import Frame
from dslc.arrays.members import as_text, as_tuple, as_written, subscripted
from dslc.arrays.relation import Relation
from dslc.arrays.vectors import spread
from dslc.instantiate.entities.declared_sets import DeclaredSet
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.evaluation.evaluator import Evaluator
from dslc.instantiate.evaluation.formatting import listed_members
from dslc.problem import Index, Member
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

_WIDEST_MATRIX = 100
_DIGITS = 12


class _Column(NamedTuple):
    label: str
    cells: dict[Index, str]

    @property
    def dimen(self) -> int:
        return len(next(iter(self.cells)))


def print_items(ev: Evaluator, command: st.Print, outer: Frame) -> str:
    rows = listed_members(ev, command.items, ev.expand(command.domain, outer))
    return "".join(" ".join(map(as_text, row)) + "\n" for row in rows)


def display(instance: Instance, command: st.Display, outer: Frame) -> str:
    frame = instance.ev.expand(command.domain, outer)
    names = frame.names[len(outer.names) :]
    parts = [
        part
        for item in command.items
        if frame.size
        for part in _parts(instance, item, frame, names)
    ]
    texts: list[str] = []
    for dimen, group in groupby(parts, lambda part: part.dimen if isinstance(part, _Column) else 0):
        run: list[Any] = list(group)
        texts += [_table(run)] if dimen else run
    return "".join(texts)


def _parts(
    instance: Instance, item: ex.Expression, frame: Frame, names: Sequence[str]
) -> Iterator[str | _Column]:
    """`names` are the indices that label the frame's rows."""
    ev, label = instance.ev, " ".join(item.span.text.split())
    if isinstance(item, ex.Spread):
        inner = ev.expand(item.domain, frame)
        for body in ex.components(item.body) if inner.size else ():
            yield from _parts(instance, body, inner, (*names, *inner.names[len(frame.names) :]))
        return
    if isinstance(item, ex.Tuple) and names:
        for component in item.components:
            yield from _parts(instance, component, frame, names)
        return
    labels = [label] * frame.size
    if isinstance(item, ex.Reference):
        entity = instance.entity(item)
        if len(item.subscripts) < len(entity.index_names):
            yield from _whole(instance, item)
            return
        indices = entity.indices_at(spread(entity.positions(item, frame), frame.size))
        labels = [subscripted(item.name, index) + _suffix(item) for index in indices]
    if item.kind is ex.Kind.SET:
        sets = ev.sets(item, frame)
        yield from (_set(ev, name, sets.at(np.array([n])).only()) for n, name in enumerate(labels))
    elif names:
        keys = tuples_of([frame.column(name) for name in names], frame.size, ev.symbols)
        yield _Column(label, dict(zip(keys, _cells(ev, item, frame), strict=True)))
    elif isinstance(item, ex.Constant):
        yield as_text(item.value) + "\n"
    else:
        yield f"{labels[0]} = {_cells(ev, item, frame)[0]}\n"


def _cells(ev: Evaluator, item: ex.Expression, frame: Frame) -> list[str]:
    if item.kind is ex.Kind.LOGICAL:
        return ["true" if holds else "false" for holds in ev.members(item, frame)]
    tuples = tuples_of(ev.columns(item, frame), frame.size, ev.symbols)
    return [_shown(each[0]) if len(each) == 1 else as_tuple(each) for each in tuples]


def _shown(value: Member) -> str:
    """Without a solver's noise in the last digits."""
    return as_written(float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value)


def _whole(instance: Instance, item: ex.Reference) -> Iterator[str | _Column]:
    ev, entity = instance.ev, instance.entity(item)
    positions = entity.defined_positions()
    indices = entity.indices_at(positions)
    if not indices:
        yield f"{item.name} has no members\n"
    elif isinstance(entity, DeclaredSet):
        for index, position in zip(indices, positions.tolist(), strict=True):
            yield _set(ev, subscripted(item.name, index), entity.relation_at(position))
    else:
        values = ev.symbols.decode(spread(entity.values_at(positions, item.suffix), len(indices)))
        yield _Column(
            item.name + _suffix(item), dict(zip(indices, map(_shown, values), strict=True))
        )


def _suffix(item: ex.Reference) -> str:
    return "" if item.suffix in (None, "val") else f".{item.suffix}"


def _set(ev: Evaluator, label: str, members: Relation) -> str:
    listed = map(as_tuple, tuples_of(members.columns, members.size, ev.symbols))
    return f"set {label} := {' '.join(listed)};\n"


def _table(columns: list[_Column]) -> str:
    """In the form of a data statement; a dot stands for no value."""
    keys = list(dict.fromkeys(key for column in columns for key in column.cells))
    dimen, (label, cells) = len(keys[0]), columns[0]
    if len(columns) == 1 and dimen == 2:
        down, across = (list(dict.fromkeys(labels)) for labels in zip(*keys, strict=True))
        if 2 * len(cells) > len(down) * len(across):
            rows = [[as_written(i), *(cells.get((i, j), ".") for j in across)] for i in down]
            lines = _aligned([[":", *map(as_written, across)], *rows], 1)
            if len(lines[0]) <= _WIDEST_MATRIX:
                return "\n".join([f"{label} [*,*]", f"{lines[0]} :=", *lines[1:], ";\n"])
    rows = [
        [*map(as_written, key), *(each.cells.get(key, ".") for each in columns)] for key in keys
    ]
    if len(columns) == 1:
        return "\n".join([f"{label} [{','.join('*' * dimen)}] :=", *_aligned(rows, dimen), ";\n"])
    lines = _aligned([[":", *[""] * (dimen - 1), *(each.label for each in columns)], *rows], dimen)
    return "\n".join([f"{lines[0]} :=", *lines[1:], ";\n"])


def _aligned(rows: list[list[str]], labels: int) -> list[str]:
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    justify = [str.ljust] * labels + [str.rjust] * (len(widths) - labels)
    return [
        "  ".join(f(c, w) for f, c, w in zip(justify, row, widths, strict=True)) for row in rows
    ]
