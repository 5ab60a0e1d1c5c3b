"""Conditions. A later operand is evaluated only on the rows that it can still decide."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.arrays.columns import Column, decode
from dslc.arrays.frame import Frame
from dslc.arrays.members import identities, is_text
from dslc.arrays.vectors import Bools, Floats, Ints, spread
from dslc.errors import ModelError
from dslc.instantiate.evaluation.set_values import range_ends
from dslc.instantiate.evaluation.sharing import once_for_equal_rows
from dslc.syntax import expressions as ex

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.evaluator import Evaluator

_RELATIONS: dict[str, Callable[[Any, Any], Bools]] = {
    "<": np.less,
    "<=": np.less_equal,
    "=": np.equal,
    ">=": np.greater_equal,
    ">": np.greater,
    "<>": np.not_equal,
}


def compare(ev: Evaluator, relation: str, left: Floats, right: Floats) -> Bools:
    """Compares members, which may be text."""
    if relation in ("=", "<>"):
        return _RELATIONS[relation](identities(left), identities(right))
    if is_text(left).any() or is_text(right).any():
        left, right = ev.symbols.ranks(left, right)
    return _RELATIONS[relation](left, right)


def contains(
    ev: Evaluator, members: ex.Expression, columns: Sequence[Column], frame: Frame
) -> Bools:
    """Whether each row's tuple is in the set. A product or a range is not built for this."""
    if isinstance(members, ex.Binary) and members.operator == "cross":
        split = members.left.dimen or 1
        in_left = contains(ev, members.left, columns[:split], frame)
        return in_left & contains(ev, members.right, columns[split:], frame)
    if isinstance(members, ex.Range):
        first, step, count = range_ends(ev, members, frame)
        value = decode(columns[0])
        place = np.round((value - first) / step)
        inside: Bools = (place >= 0) & (place < count) & (first + place * step == value)
        return inside
    return ev.sets(members, frame).contain(columns)


def outside(
    ev: Evaluator, superset: ex.Expression, rows: Ints, columns: Sequence[Column], frame: Frame
) -> Ints:
    """Which of the members, each listed with its row of the frame, are not in the superset."""
    if len(rows) == 0:
        return rows
    return np.flatnonzero(spread(~contains(ev, superset, columns, frame.child(rows)), len(rows)))


def _comparison(ev: Evaluator, node: ex.Comparison, frame: Frame) -> Bools:
    if node.operator == "in":
        return contains(ev, node.right, ev.columns(node.left, frame), frame)
    if node.operator == "within":
        frame = frame if node.free else Frame()
        rows, columns = ev.sets(node.left, frame).members(frame.size)
        within = np.ones(frame.size, np.bool_)
        within[rows.take(outside(ev, node.right, rows, columns, frame))] = False
        return within
    left, right = ev.values(node.left, frame), ev.values(node.right, frame)
    if ex.Kind.SYMBOL in (node.left.kind, node.right.kind):
        return compare(ev, node.operator, left, right)
    return _RELATIONS[node.operator](left, right)


def _logical(ev: Evaluator, node: ex.Logical, frame: Frame) -> Bools:
    undecided_by = node.operator == "and"
    undecided = frame
    for operand in node.operands:
        undecided = undecided.where(ev.truth(operand, undecided) == undecided_by)
    result = np.full(frame.size, not undecided_by)
    result[undecided.rows_in(frame)] = undecided_by
    return result


def _quantified(ev: Evaluator, node: ex.Iterated, frame: Frame) -> Bools:
    deciding = node.operator == "exists"
    inner = ev.expand(node.domain, frame)
    rows = inner.rows_in(frame)
    decided = np.zeros(frame.size, np.bool_)
    try:
        decided[rows[spread(ev.truth(node.body, inner) == deciding, inner.size)]] = True
    except ModelError:
        # The written order stops at the first member that decides, perhaps before the fault.
        turn = np.arange(inner.size) - rows.searchsorted(rows)
        for number in range(int(turn.max()) + 1):
            live = inner.where((turn == number) & ~decided[rows])
            holds = spread(ev.truth(node.body, live) == deciding, live.size)
            decided[live.rows_in(frame)[holds]] = True
    return np.equal(decided, deciding)


EVALUATORS: dict[type, Callable[[Evaluator, Any, Frame], Bools]] = {
    ex.Comparison: _comparison,
    ex.Logical: _logical,
    ex.Not: lambda ev, node, frame: ~ev.truth(node.operand, frame),
    ex.Iterated: once_for_equal_rows(_quantified),
}
