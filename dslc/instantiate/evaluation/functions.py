"""The built-in functions. `dslc.check.signatures` says what each takes."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.vectors import Floats, first_true, spread
from dslc.errors import Code
from dslc.instantiate.evaluation import set_order, times
from dslc.instantiate.evaluation.arithmetic import Operation, compute, rounded
from dslc.instantiate.evaluation.formatting import format_rows
from dslc.syntax import expressions as ex

if TYPE_CHECKING:
    from dslc.instantiate.evaluation.evaluator import Evaluator

_NUMERIC: dict[str, Operation] = {
    "abs": np.abs,
    "ceil": np.ceil,
    "floor": np.floor,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "atan": lambda y, x=None: np.arctan(y) if x is None else np.arctan2(y, x),
    "atan2": np.arctan2,
    "round": rounded(lambda x: np.floor(x + 0.5)),
    "trunc": rounded(np.trunc),
    "min": lambda *operands: reduce(np.minimum, operands),
    "max": lambda *operands: reduce(np.maximum, operands),
}


def call(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    if node.function not in _NUMERIC:
        return _OTHERS[node.function](ev, node, frame)
    operands = [ev.numbers(argument, frame) for argument in node.arguments]
    return compute(ev, node.function, _NUMERIC[node.function], operands, node.span, frame)


def _card(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    return ev.sets(node.arguments[0], frame).counts().astype(np.float64)


def _length(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    return np.array([len(text) for text in ev.texts(node.arguments[0], frame)], np.float64)


def _substr(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    texts = ev.texts(node.arguments[0], frame)
    numbers = [spread(ev.numbers(each, frame), frame.size).tolist() for each in node.arguments[1:]]
    parts = []
    for row, (text, first, *length) in enumerate(zip(texts, *numbers, strict=True)):
        start = first - 1
        stop = start + length[0] if length else float(len(text))
        if not (0 <= start <= stop <= len(text) and start.is_integer() and stop.is_integer()):
            message = f"'{text}' has no characters {first:g} to {stop:g}"
            raise ev.error(Code.ARITHMETIC, message, node.span, frame, row)
        parts.append(text[int(start) : int(stop)])
    return ev.symbols.encode(parts)


def _sprintf(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    return ev.symbols.encode(format_rows(ev, node.arguments[0], node.arguments[1:], frame))


def _uniform(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    fractions = ev.random.random(frame.size)
    if not node.arguments:
        return fractions
    low, high = (ev.numbers(argument, frame) for argument in node.arguments)
    if (row := first_true(~((low < high) & np.isfinite(low) & np.isfinite(high)))) is not None:
        message = "Uniform needs a finite lower end below a finite upper end"
        raise ev.error(Code.ARITHMETIC, message, node.span, frame, row)
    return low * (1 - fractions) + high * fractions


def _normal(ev: Evaluator, node: ex.Call, frame: Frame) -> Floats:
    deviates = ev.random.standard_normal(frame.size)
    operands = [ev.numbers(argument, frame) for argument in node.arguments]
    if not operands:
        return deviates
    return compute(ev, "Normal", lambda mean, sd: mean + sd * deviates, operands, node.span, frame)


_OTHERS: dict[str, Callable[[Evaluator, ex.Call, Frame], Floats]] = {
    "card": _card,
    "length": _length,
    "substr": _substr,
    "sprintf": _sprintf,
    "Irand224": lambda ev, node, frame: np.floor(ev.random.random(frame.size) * 2**24),
    "Uniform01": _uniform,
    "Uniform": _uniform,
    "Normal01": _normal,
    "Normal": _normal,
    **set_order.FUNCTIONS,
    **times.FUNCTIONS,
}
