"""The kinds of value that each place accepts, and the errors when another stands there."""

from collections.abc import Iterator
from dataclasses import fields

from dslc.errors import Code, ModelError, counted
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax.expressions import Kind

# The first of each is the kind that a message asks for.
NUMERIC = (Kind.NUMBER, Kind.SYMBOL)
MEMBER = (Kind.SYMBOL, Kind.NUMBER)
ALGEBRAIC = (*NUMERIC, Kind.LINEAR)
CONDITION = (Kind.LOGICAL, *NUMERIC)
PRINTABLE = (*MEMBER, Kind.LOGICAL)
ELEMENT = (*MEMBER, Kind.TUPLE)
SET = (Kind.SET,)
ANY = tuple(Kind)

Kinds = tuple[Kind, ...]


def require(node: ex.Expression, kinds: Kinds) -> ex.Expression:
    if node.kind not in kinds:
        message = f"expected {kinds[0].value}, but this is {node.kind.value}"
        raise ModelError(Code.TYPE, message, node.span)
    return node


def common_dimen(first: int, second: int, span: Span) -> int:
    """The number of components that two sets or tuples share; 0 fits any."""
    if first and second and first != second:
        message = f"members of {counted(first, 'component')} meet members of {second} here"
        raise ModelError(Code.SUBSCRIPTS, message, span)
    return first or second


def free_in(*parts: ex.Expression | None) -> frozenset[str]:
    return frozenset().union(*(part.free for part in parts if part))


def nonlinear(what: str, span: Span, *operands: ex.Expression) -> ModelError:
    names = dict.fromkeys(name for operand in operands for name in _variables(operand))
    note = f"its variables: {', '.join(names)}"
    return ModelError(Code.NONLINEAR, f"{what} is not linear", span, [note])


def _variables(node: object) -> Iterator[str]:
    if isinstance(node, tuple):
        for each in node:
            yield from _variables(each)
    elif isinstance(node, ex.Expression) and node.kind is Kind.LINEAR:
        if isinstance(node, ex.Reference):
            yield node.name
        for part in fields(node):
            yield from _variables(getattr(node, part.name))


def numeric_kind(*operands: ex.Expression) -> Kind:
    return Kind.LINEAR if any(each.kind is Kind.LINEAR for each in operands) else Kind.NUMBER
