"""Sorts what follows a constraint's colon into a row, an implied row, a pair, or a formula."""

from collections.abc import Sequence
from dataclasses import replace

from dslc.errors import Code, ModelError
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

_ROW_RELATIONS = (("<=",), ("=",), (">=",), ("<=", "<="), (">=", ">="))


def constraint_parts(
    branches: Sequence[ex.Expression],
) -> tuple[st.Inequality, st.Inequality | None, st.Inequality | None]:
    """The body, and then the condition and the `else` of an implied row.

    `branches` is one expression, or those between the `else`s of `if c then a <= b else d <= e`.
    """
    written = _implication_of(branches) if len(branches) > 1 else branches[0]
    if isinstance(written, ex.Implication) and written.operator == "==>":
        condition = _chain(written.left)
        if isinstance(written.left, ex.Name | ex.Sum | ex.Binary):
            condition = st.Inequality((written.left, ex.Constant(written.left.span, 0.0)), ("<>",))
        rows = [_chain(each) for each in (written.right, written.otherwise) if each]
        if len(condition.sides) == 2 and all(each.relations in _ROW_RELATIONS for each in rows):
            return rows[0], condition, rows[1] if written.otherwise else None
    body = _chain(written)
    if len(body.relations) > 1 and not _runs_one_way(body.relations):
        message = "a constraint is `a <= b`, `a = b`, `a >= b`, `a <= b <= c` or `a >= b >= c`"
        raise ModelError(Code.SYNTAX, message, written.span)
    return body if body.relations in _ROW_RELATIONS else st.Inequality((written,), ()), None, None


def complementary_parts(
    left: ex.Expression, right: ex.Expression
) -> tuple[st.Inequality, st.Inequality, bool]:
    """The side that has limits, the other, and whether they were written the other way round."""
    sides = _chain(left), _chain(right)
    limits = [len(each.relations) + each.relations.count("=") for each in sides]
    if sum(limits) != 2 or any(each.relations not in ((), *_ROW_RELATIONS) for each in sides):
        message = "the two sides of `complements` need two of <= and >= in all, or one ="
        hint = "write `a >= 0 complements b >= 0`, or `low <= a <= high complements b`"
        raise ModelError(Code.SYNTAX, message, left.span.to(right.span), hint=hint)
    return (sides[0], sides[1], False) if limits[0] else (sides[1], sides[0], True)


def is_open_if(side: ex.Expression) -> bool:
    """Whether it is `if c then a`, with no `else` and no brackets around it."""
    return isinstance(side, ex.Conditional) and not side.otherwise and side.span.text[0] != "("


def _runs_one_way(relations: tuple[str, ...]) -> bool:
    return len(relations) == 2 and any(set(relations) <= {way, f"{way}="} for way in "<>")


def _chain(written: ex.Expression) -> st.Inequality:
    """The sides of `a <= b <= c`, which the parser has made `a <= b and b <= c`."""
    is_conjunction = isinstance(written, ex.Logical) and written.operator == "and"
    links = written.operands if isinstance(written, ex.Logical) and is_conjunction else (written,)
    sides: list[ex.Expression] = []
    relations = []
    for link in links:
        if not isinstance(link, ex.Comparison) or link.operator in ("in", "within"):
            return st.Inequality((written,), ())
        if sides and link.left is not sides[-1]:
            return st.Inequality((written,), ())
        sides += [link.right] if sides else [link.left, link.right]
        relations.append(link.operator)
    return st.Inequality(tuple(sides), tuple(relations))


def _implication_of(branches: Sequence[ex.Expression]) -> ex.Expression:
    """The parser has read `if c then a <= b` as `(if c then a) <= b`."""
    first, *others = branches
    sides, relations = (chain := _chain(first)).sides, chain.relations
    opening = sides[0]
    if not (relations and isinstance(opening, ex.Conditional) and is_open_if(opening)):
        if not others:
            return first
        message = "this `else` follows no `if ... then` and no `==>`"
        hint = "write `condition ==> constraint else constraint`"
        raise ModelError(Code.SYNTAX, message, others[0].span, hint=hint)
    links = first.operands if isinstance(first, ex.Logical) else (first,)
    link = ex.Comparison(opening.then.span.to(sides[1].span), relations[0], opening.then, sides[1])
    then = replace(first, operands=(link, *links[1:])) if isinstance(first, ex.Logical) else link
    otherwise = _implication_of(others) if others else None
    span = first.span.to(branches[-1].span)
    return ex.Implication(span, "==>", opening.condition, then, otherwise)
