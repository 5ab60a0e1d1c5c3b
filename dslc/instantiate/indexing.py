"""Expands a frame by an indexing expression: a join for each entry, and the condition as filters.

Each part of the condition is applied as soon as its indices are bound. If that raises an error, the
written order decides whether the error is real.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from dslc.errors import Code, ModelError
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.tables.arrays import Array, take
from dslc.tables.columns import Coded, encode
from dslc.tables.frame import Frame
from dslc.tables.relation import Relation

if TYPE_CHECKING:
    from dslc.instantiate.evaluator import Evaluator

Node = TypeVar("Node", bound=ex.Expression)

_FEWEST_ROWS_TO_SHARE = 256


def expand(ev: Evaluator, domain: ex.Indexing, frame: Frame) -> Frame:
    parts = list(_conjuncts(domain.condition))
    last = len(domain.entries)
    earliest = [_entries_needed(part, domain) for part in parts]
    if ev.optimise and any(needed < last for needed in earliest):
        try:
            return _join(ev, domain, frame, parts, earliest)
        except ModelError as error:
            if error.diagnostic.code is Code.LIMIT:
                raise
    return _join(ev, domain, frame, parts, [last] * len(parts))


def refuse_too_many(ev: Evaluator, rows: float, span: Span) -> None:
    if rows > ev.most_rows:
        message = f"this has {rows:,.0f} members; the limit is {ev.most_rows:,}"
        raise ModelError(Code.LIMIT, message, span)


def once_for_equal_rows(
    evaluate: Callable[[Evaluator, Node, Frame], Array],
) -> Callable[[Evaluator, Node, Frame], Array]:
    """Evaluates a costly node once for each combination of the indices that it uses."""

    def shared(ev: Evaluator, node: Node, frame: Frame) -> Array:
        if not ev.optimise or ex.VOLATILE in node.free:
            return evaluate(ev, node, frame)
        if not node.free:
            return evaluate(ev, node, frame.row(0) if frame.size > 1 else frame)
        if frame.size < _FEWEST_ROWS_TO_SHARE or node.free.issuperset(frame.names):
            return evaluate(ev, node, frame)
        columns = [encode(frame.column(name), frame.size) for name in node.free]
        index = Relation(columns, frame.size).index()
        if index.group_count == frame.size:
            return evaluate(ev, node, frame)
        return take(evaluate(ev, node, frame.child(index.first_rows[:-1])), index.groups(columns))

    return shared


def _conjuncts(condition: ex.Expression | None) -> Iterator[ex.Expression]:
    if isinstance(condition, ex.Logical) and condition.operator == "and":
        for operand in condition.operands:
            yield from _conjuncts(operand)
    elif condition:
        yield condition


def _entries_needed(part: ex.Expression, domain: ex.Indexing) -> int:
    if ex.VOLATILE in part.free:
        return len(domain.entries)
    binding = (
        n for n, entry in enumerate(domain.entries, 1) if part.free.intersection(entry.names)
    )
    return max(binding, default=0)


def _join(
    ev: Evaluator, domain: ex.Indexing, frame: Frame, parts: list[ex.Expression], after: list[int]
) -> Frame:
    """`after[k]` is the number of entries to join before `parts[k]` filters."""
    for joined in range(len(domain.entries) + 1):
        if joined:
            frame = _join_entry(ev, domain.entries[joined - 1], frame, domain.span)
        for part, place in zip(parts, after, strict=True):
            if place == joined:
                frame = frame.where(ev.truth(part, frame))
    return frame


def _join_entry(ev: Evaluator, entry: ex.Entry, frame: Frame, span: Span) -> Frame:
    sets = ev.sets(entry.set, frame)
    if sets.relation.size == 0:
        nothing = Relation.empty(1).columns[0]
        return frame.child(nothing.codes, dict.fromkeys(entry.names, nothing))
    slots = list(enumerate(entry.slots))
    wanted = {place: ev.column(slot, frame) for place, slot in slots if not isinstance(slot, str)}
    if not wanted and sets.groups is None and sets.relation.size == 1:
        return frame.child(None, dict(zip(entry.names, sets.relation.columns, strict=True)))
    refuse_too_many(ev, sets.total(frame.size, wanted), span)
    rows, columns = sets.members(frame.size, wanted)
    named: dict[str, Coded] = {slot: columns[p] for p, slot in slots if isinstance(slot, str)}
    return frame.child(rows, named)
