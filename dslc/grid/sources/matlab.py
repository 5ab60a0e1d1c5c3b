"""The text of a MATPOWER case file to its variables, with no MATLAB.

Many distribution cases give ohms and kW, and convert them in a few statements at their end. Those
are evaluated. Any statement outside this small part of the language is refused at its line.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from dslc.errors import Code, ModelError
from dslc.source import Source, Span

# What MATPOWER's idx_* functions return, in their order.
_COLUMN_NUMBERS = {
    "idx_bus": [1, 2, 3, 4, *range(1, 18)],
    "idx_brch": [*range(1, 12), *range(14, 20), 12, 13, 20, 21],
    "idx_gen": [*range(1, 11), *range(22, 26), *range(11, 22)],
}
_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    **{name: getattr(np, name) for name in ("sqrt", "sin", "cos", "tan", "abs", "exp", "log")},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan},
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_TEXT = r"'(?:[^'\n]|'')*'"
_COMMENT = re.compile(rf"({_TEXT})|^[ \t]*%\{{\s*$[\s\S]*?^[ \t]*%\}}|%.*|\.\.\..*\n", re.MULTILINE)
_STATEMENT = re.compile(rf"(?:\[[^\]]*\]|\{{[^}}]*\}}|{_TEXT}|[^;\n])+")
_ALL = "_all"


def variables(source: Source) -> dict[str, Any]:
    """Numbers, matrices and lists of text by name. The returned structure is called `mpc`."""
    known: dict[str, Any] = {"pi": np.pi, "Inf": np.inf, "inf": np.inf, "NaN": np.nan}
    structure = "mpc"
    for statement, span in _statements(source):
        if header := re.match(r"function\s+(\w+)\s*=", statement):
            structure = header[1]
        elif statement not in ("end", "return"):
            try:
                with np.errstate(all="ignore"):
                    _run(re.sub(rf"\b{structure}\.(?=\w)", "mpc_", statement), known)
            except (ValueError, SyntaxError, LookupError, TypeError, RecursionError):
                raise ModelError(
                    Code.NETWORK,
                    "cannot evaluate this statement: only matrices and plain arithmetic are read",
                    span,
                    hint="have MATPOWER's savecase write the case out, and import that file",
                ) from None
    return {name[4:]: value for name, value in known.items() if name.startswith("mpc_")}


def _statements(source: Source) -> Iterator[tuple[str, Span]]:
    text = _COMMENT.sub(lambda match: match[1] or " " * len(match[0]), source.text)
    for match in _STATEMENT.finditer(text):
        if statement := match[0].strip():
            start = match.start() + match[0].index(statement)
            yield statement, Span(source, start, start + len(statement.split("\n")[0]))


def _run(statement: str, known: dict[str, Any]) -> None:
    target, value = (part.strip() for part in statement.split("=", 1))
    if value in _COLUMN_NUMBERS:
        known.update(zip(re.findall(r"\w+|~", target), _COLUMN_NUMBERS[value], strict=False))
    elif target.isidentifier():
        known[target] = _whole_value(value, known)
    else:
        match _parsed(target):
            case ast.Call(ast.Name(name), arguments):
                known[name][_places(known[name], arguments, known)] = _whole_value(value, known)
            case _:
                raise ValueError


def _whole_value(text: str, known: dict[str, Any]) -> Any:
    if text.startswith(("{", "'")):
        return [each[1:-1].replace("''", "'") for each in re.findall(_TEXT, text)]
    if re.fullmatch(r"\[[^\]]*\]", text):
        lines = [_entries(line) for line in re.split(r"[;\n]", text[1:-1]) if line.strip()]
        return np.array([[_number(each, known) for each in line] for line in lines], ndmin=2)
    return _value(_parsed(text), known)


def _entries(line: str) -> list[str]:
    """As in MATLAB, `1 -2` is two entries and `1 - 2` is one."""
    return re.sub(r"\s*([*/^])\s*|\s*([+-])\s+", r"\1\2", line).replace(",", " ").split()


def _number(text: str, known: dict[str, Any]) -> float:
    try:
        return float(text)
    except ValueError:
        return float(np.asarray(_value(_parsed(text), known)).item())


def _parsed(text: str) -> ast.expr:
    if text.count("^") > 1 and re.search(r"\^[\s\w.]*\^", text):
        raise ValueError  # MATLAB groups a^b^c from the left, and Python from the right
    text = re.sub(r"\[([^\]]*)\]", lambda match: f"[{','.join(_entries(match[1]))}]", text)
    text = re.sub(r"(?<=[(,])\s*:\s*(?=[,)])", _ALL, text)
    return ast.parse(re.sub(r"\.([*/^])", r"\1", text).replace("^", "**"), mode="eval").body


def _value(node: ast.expr, known: dict[str, Any]) -> Any:
    match node:
        case ast.Constant(int() | float() as number):
            return np.float64(number)
        case ast.Name(name):
            return np.copy(known[name])
        case ast.List(entries):
            return np.array([_value(each, known) for each in entries])
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, known))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, known), _value(right, known))
        case ast.Call(ast.Name(name), [argument]) if name not in known:
            return _FUNCTIONS[name](_value(argument, known))
        case ast.Call(ast.Name(name), arguments):
            return known[name][_places(known[name], arguments, known)]
    raise ValueError


def _places(matrix: Any, arguments: list[ast.expr], known: dict[str, Any]) -> Any:
    axes = []
    for size, argument in zip(np.shape(matrix), arguments, strict=True):
        numbers = np.ravel(_value(argument, {**known, _ALL: np.arange(1, size + 1)}))
        if (numbers < 1).any() or (numbers % 1).any():
            raise ValueError
        axes.append(numbers.astype(int) - 1)
    return np.ix_(*axes)
