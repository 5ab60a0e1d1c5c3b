"""Evaluates a node once for all rows that agree on the indices it uses.

Only combinations that some row has are evaluated, so this raises no error of its own.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from dslc.arrays.columns import Coded, encode
from dslc.arrays.frame import Frame
from dslc.arrays.relation import Relation
from dslc.arrays.vectors import Array, ascending_distinct, take
from dslc.errors import ModelError
from dslc.syntax import expressions as ex

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.evaluator import Evaluator

Node = TypeVar("Node", bound=ex.Expression)

_FEWEST_ROWS_TO_SHARE = 256
_FEWEST_ROWS_PER_MEMBER = 8


def once_for_each_member(
    evaluate: Callable[[Evaluator, Node, Frame], Array],
) -> Callable[[Evaluator, Node, Frame], Array]:
    """For a cheap node, which is worth sharing only if it uses one index or none: `2^(t-1)`."""

    def shared(ev: Evaluator, node: Node, frame: Frame) -> Array:
        is_worthwhile = frame.size >= _FEWEST_ROWS_TO_SHARE and len(node.free) <= 1
        if is_worthwhile and ev.optimise and ex.VOLATILE not in node.free:
            with contextlib.suppress(ModelError):  # raised again below, with all of the indices
                if not node.free:
                    return evaluate(ev, node, Frame())
                (name,) = node.free
                column = frame.column(name)
                most_members = frame.size // _FEWEST_ROWS_PER_MEMBER
                if isinstance(column, Coded) and column.axis.size <= most_members:
                    used = ascending_distinct(column.codes)
                    values = evaluate(ev, node, Frame(len(used), {name: Coded(column.axis, used)}))
                    by_code = take(values, used.searchsorted(np.arange(used[-1] + 1)))
                    return take(by_code, column.codes)
        return evaluate(ev, node, frame)

    return shared


def once_for_equal_rows(
    evaluate: Callable[[Evaluator, Node, Frame], Array],
) -> Callable[[Evaluator, Node, Frame], Array]:
    """For a costly node, such as a sum, which is worth sorting the rows for."""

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
