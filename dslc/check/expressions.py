"""A parsed expression to one with resolved names, a kind, a dimension and its free indices."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dslc.check import kinds
from dslc.check.calls import function_of, resolve_call
from dslc.check.kinds import Kinds, common_dimen, free_in, nonlinear, numeric_kind, require
from dslc.check.references import resolve_name
from dslc.check.scope import Scope
from dslc.errors import Code, Diagnostic, ModelError, counted
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.expressions import Expression, Kind

_SET_OPERATORS = ("union", "diff", "symdiff", "inter", "cross")


def resolve(node: Expression, scope: Scope, wanted: Kinds) -> Expression:
    return require(_RESOLVERS[type(node)](node, scope), wanted)


def resolve_whole(node: Expression, scope: Scope) -> Expression:
    """Like `resolve`, but a name alone may stand for all of its members."""
    if isinstance(node, ex.Name):
        return _name(node, scope, whole=True)
    return resolve(node, scope, kinds.ANY)


def resolve_domain(braces: ex.Braces | ex.Indexing, scope: Scope) -> tuple[ex.Indexing, Scope]:
    """The domain, and the scope inside it."""
    assert isinstance(braces, ex.Braces)
    resolved, inner = _indexing_or_literal(braces, scope)
    if isinstance(resolved, ex.Indexing):
        return resolved, inner
    entry = ex.Entry(_unnamed(resolved, scope), resolved)
    domain = ex.Indexing(
        braces.span, (entry,), kind=Kind.SET, dimen=len(entry.slots), free=resolved.free
    )
    return domain, scope.binding(entry)


def _indexing_or_literal(node: ex.Braces, outer: Scope) -> tuple[Expression, Scope]:
    if not node.items and node.condition is None:
        return ex.SetLiteral(node.span, (), kind=Kind.SET, dimen=0), outer
    scope, entries = outer, list[ex.Entry]()
    for place, item in enumerate(node.items):
        data_scope = scope.for_data("a set")
        if isinstance(item, ex.Comparison) and item.operator == "in":
            entries.append(_entry(item, data_scope))
            scope = scope.binding(entries[-1])
            continue
        members = resolve(item, data_scope, (*kinds.SET, *kinds.ELEMENT))
        is_literal = members.kind is not Kind.SET
        if is_literal:  # and takes all remaining items: MathProg reads {S, 1, 2} as {S, {1, 2}}
            others = [resolve(each, data_scope, kinds.ELEMENT) for each in node.items[place + 1 :]]
            members = _literal(node, [members, *others])
            if not entries and node.condition is None:
                return members, outer
        entries.append(ex.Entry(_unnamed(members, scope), members))
        scope = scope.binding(entries[-1])
        if is_literal:
            break
    condition = None
    if node.condition:
        condition = resolve(node.condition, scope.for_data("a condition"), kinds.CONDITION)
    names = [name for entry in entries for name in entry.names]
    parts = [p for entry in entries for p in (*entry.slots, entry.set) if not isinstance(p, str)]
    free = free_in(condition, *parts).difference(names)
    domain = ex.Indexing(
        node.span, tuple(entries), condition, kind=Kind.SET, dimen=len(names), free=free
    )
    return domain, scope


def _literal(braces: ex.Braces, members: list[Expression]) -> Expression:
    for member in members:
        common_dimen(members[0].dimen, member.dimen, member.span)
    dimen, free = members[0].dimen, free_in(*members)
    return ex.SetLiteral(braces.span, tuple(members), kind=Kind.SET, dimen=dimen, free=free)


def _unnamed(members: Expression, scope: Scope) -> tuple[str, ...]:
    return tuple(f"${len(scope.indices) + k}" for k in range(members.dimen or 1))


def _entry(item: ex.Comparison, scope: Scope) -> ex.Entry:
    members = resolve(item.right, scope, kinds.SET)
    written = ex.components(item.left)
    slots: list[str | Expression] = []
    for slot in written:
        name = (
            slot.name if isinstance(slot, ex.Name) and not (slot.subscripts or slot.suffix) else ""
        )
        if name and name in slots:
            raise ModelError(Code.DUPLICATE_NAME, f"the index {name} is named twice", slot.span)
        # In a tuple, a parameter's name picks the members that match its value.
        is_value = len(written) > 1 and name in scope.names.declared
        if is_value and name in scope.names.unreserved and name not in scope.indices:
            is_value = False
            _warn_of_new_index(slot, scope.names.declared[name], scope)
        if name and name not in scope.indices and not is_value:
            slots.append(name)
        else:
            slots.append(resolve(slot, scope, kinds.MEMBER))
    if members.dimen and members.dimen != len(slots):
        message = f"this set's members have {counted(members.dimen, 'component')}, not {len(slots)}"
        raise ModelError(Code.SUBSCRIPTS, message, item.span)
    entry = ex.Entry(tuple(slots), members)
    if not entry.names:
        message = (
            f"{item.left.span.text} already has a value here, so nothing is left to range over"
        )
        hint = "choose a new name for the index, or put the test after a colon"
        raise ModelError(Code.DUPLICATE_NAME, message, item.left.span, hint=hint)
    return entry


def _warn_of_new_index(slot: Expression, namesake: st.Declaration, scope: Scope) -> None:
    if isinstance(namesake, st.ParameterDeclaration) and not namesake.domain:
        message = f"{namesake.name} is a new index here, and not the model's parameter"
        hint = "rename the index, and compare it with the parameter after a colon if that is meant"
        warning = Diagnostic(Code.DUPLICATE_NAME, message, slot.span, (), hint, "warning")
        scope.names.warnings.append(warning)


def _name(node: ex.Name, scope: Scope, whole: bool = False) -> Expression:
    inner = scope.for_data("a subscript")
    subscripts = tuple(resolve(subscript, inner, kinds.MEMBER) for subscript in node.subscripts)
    return resolve_name(node, subscripts, scope, whole)


def _sum(node: ex.Sum, scope: Scope) -> Expression:
    terms = tuple(resolve(term, scope, kinds.ALGEBRAIC) for term in node.terms)
    return ex.Sum(node.span, terms, node.negated, kind=numeric_kind(*terms), free=free_in(*terms))


def _binary(node: ex.Binary, scope: Scope) -> Expression:
    operator, dimen = node.operator, 1
    wanted: Kinds = kinds.ALGEBRAIC
    if operator in _SET_OPERATORS or operator == "&":
        wanted = kinds.MEMBER if operator == "&" else kinds.SET
    left, right = resolve(node.left, scope, wanted), resolve(node.right, scope, wanted)
    kind = numeric_kind(left, right) if wanted is kinds.ALGEBRAIC else wanted[0]
    if operator == "cross":
        dimen = (left.dimen or 1) + (right.dimen or 1)
    elif kind is Kind.SET:
        dimen = common_dimen(left.dimen, right.dimen, node.span)
    elif kind is Kind.LINEAR:
        if operator == "*" and left.kind is right.kind:
            raise nonlinear("a product of variables", node.span, left, right)
        if operator == "/" and right.kind is Kind.LINEAR:
            raise nonlinear("a division by a variable", node.span, left, right)
        if operator not in ("*", "/"):
            raise nonlinear(f"'{operator}' on a variable", node.span, left, right)
    free = left.free | right.free
    return ex.Binary(node.span, operator, left, right, kind=kind, dimen=dimen, free=free)


def _comparison(node: ex.Comparison, scope: Scope) -> Expression:
    scope = scope.for_data("a condition")
    on_sets = node.operator in ("in", "within")
    left_kinds = {"in": kinds.ELEMENT, "within": kinds.SET}.get(node.operator, kinds.MEMBER)
    left = resolve(node.left, scope, left_kinds)
    right = resolve(node.right, scope, kinds.SET if on_sets else kinds.MEMBER)
    common_dimen(left.dimen, right.dimen, node.span)
    free = left.free | right.free
    return ex.Comparison(node.span, node.operator, left, right, kind=Kind.LOGICAL, free=free)


def _condition(node: Expression, scope: Scope) -> Expression:
    return resolve(node, scope.for_data("a condition"), kinds.CONDITION)


def _logical(node: ex.Logical, scope: Scope) -> Expression:
    operands = tuple(_condition(operand, scope) for operand in node.operands)
    return replace(node, operands=operands, kind=Kind.LOGICAL, free=free_in(*operands))


def _not(node: ex.Not, scope: Scope) -> Expression:
    operand = _condition(node.operand, scope)
    return ex.Not(node.span, operand, kind=Kind.LOGICAL, free=operand.free)


def _conditional(node: ex.Conditional, scope: Scope) -> Expression:
    condition = _condition(node.condition, scope)
    then = resolve(node.then, scope, (*kinds.ALGEBRAIC, Kind.SET))
    otherwise, kind, dimen = None, then.kind, then.dimen
    if node.otherwise:
        otherwise = resolve(
            node.otherwise, scope, kinds.SET if kind is Kind.SET else kinds.ALGEBRAIC
        )
        dimen = common_dimen(dimen, otherwise.dimen, node.span)
        if otherwise.kind is not kind:
            kind = Kind.LINEAR if Kind.LINEAR in (kind, otherwise.kind) else Kind.SYMBOL
    elif kind is Kind.SET:
        raise ModelError(Code.TYPE, "an `if` that gives a set needs an `else`", node.span)
    free = free_in(condition, then, otherwise)
    return ex.Conditional(node.span, condition, then, otherwise, kind=kind, dimen=dimen, free=free)


def _tuple(node: ex.Tuple, scope: Scope) -> Expression:
    parts = tuple(resolve(part, scope, kinds.MEMBER) for part in node.components)
    return ex.Tuple(node.span, parts, kind=Kind.TUPLE, dimen=len(parts), free=free_in(*parts))


def _range(node: ex.Range, scope: Scope) -> Expression:
    scope = scope.for_data("a set")
    first, last = (resolve(end, scope, kinds.NUMERIC) for end in (node.first, node.last))
    step = resolve(node.step, scope, kinds.NUMERIC) if node.step else None
    return ex.Range(node.span, first, last, step, kind=Kind.SET, free=free_in(first, last, step))


def _iterated(node: ex.Iterated, scope: Scope) -> Expression:
    domain, inner = resolve_domain(node.domain, scope)
    operator, dimen = node.operator, 1
    if operator in ("forall", "exists"):
        body, kind = _condition(node.body, inner), Kind.LOGICAL
    elif operator in ("union", "inter"):
        body, kind = resolve(node.body, inner.for_data("a set"), kinds.SET), Kind.SET
        dimen = body.dimen
    elif operator == "setof":
        body, kind = resolve(node.body, inner.for_data("a set"), kinds.ELEMENT), Kind.SET
        dimen = body.dimen
    else:
        body = resolve(node.body, inner, kinds.ALGEBRAIC)
        kind = numeric_kind(body)
        if kind is Kind.LINEAR and operator == "prod":
            raise nonlinear(f"the {operator} of variables", node.span, body)
    free = domain.free | body.free.difference(domain.names)
    return ex.Iterated(node.span, operator, domain, body, kind=kind, dimen=dimen, free=free)


def resolve_item(node: Expression, scope: Scope, wanted: Kinds) -> Expression:
    """An item of a list, which may stand for many: `{i in I} a[i]`."""
    if not isinstance(node, ex.Spread):
        return resolve_whole(node, scope) if wanted is kinds.ANY else resolve(node, scope, wanted)
    domain, inner = resolve_domain(node.domain, scope)
    parts = tuple(resolve_item(part, inner, wanted) for part in ex.components(node.body))
    body = parts[0] if len(parts) == 1 else ex.Tuple(node.body.span, parts, kind=Kind.TUPLE)
    return ex.Spread(
        node.span, domain, body, free=domain.free | free_in(*parts).difference(domain.names)
    )


def _piecewise(node: ex.Piecewise, scope: Scope) -> Expression:
    data = scope.for_data("a breakpoint or a slope")
    points, slopes = (
        tuple(resolve_item(item, data, kinds.NUMERIC) for item in items)
        for items in (node.breakpoints, node.slopes)
    )
    for item in (*points, *slopes):
        require(item.body if isinstance(item, ex.Spread) else item, kinds.NUMERIC)
    argument = resolve(node.argument, scope, kinds.ALGEBRAIC)
    zero = resolve(node.zero, data, kinds.NUMERIC) if node.zero else None
    free = free_in(argument, zero, *points, *slopes)
    return ex.Piecewise(
        node.span, points, slopes, argument, zero, kind=numeric_kind(argument), free=free
    )


def _call(node: ex.Call, scope: Scope) -> Expression:
    function = function_of(node, scope)
    arguments = [resolve(argument, scope, kinds.ANY) for argument in node.arguments]
    return resolve_call(node, function, arguments, scope)


_RESOLVERS: dict[type, Callable[[Any, Scope], Expression]] = {
    ex.Constant: lambda node, _: node,
    ex.Name: _name,
    ex.Sum: _sum,
    ex.Binary: _binary,
    ex.Comparison: _comparison,
    ex.Logical: _logical,
    ex.Not: _not,
    ex.Conditional: _conditional,
    ex.Tuple: _tuple,
    ex.Range: _range,
    ex.Braces: lambda node, scope: _indexing_or_literal(node, scope)[0],
    ex.Iterated: _iterated,
    ex.Call: _call,
    ex.Piecewise: _piecewise,
}
