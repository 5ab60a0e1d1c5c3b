"""Checks a variable's attributes and a constraint's body, inside the declaration's own domain."""

from dataclasses import replace

from dslc.check import kinds
from dslc.check.added_terms import is_node, without_placeholder
from dslc.check.conditions import refuse_open_if
from dslc.check.expressions import resolve
from dslc.check.scope import Scope
from dslc.errors import Code, ModelError
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.dialect import Dialect
from dslc.syntax.expressions import Kind


def resolve_variable(node: st.VariableDeclaration, scope: Scope) -> st.Declaration:
    scope = replace(scope, variables="terms", place="")
    attributes = []
    for attribute in node.attributes:
        if attribute.value and attribute.word == "in":
            members = resolve(attribute.value, scope.for_data("a set"), kinds.SET)
            kinds.common_dimen(1, members.dimen, members.span)
            attribute = replace(attribute, value=members)
            if _is_whole(members) and not node.has("integer", "binary"):
                attributes.append(st.Attribute(attribute.span, "integer", None))
        elif attribute.value:
            inner = scope if attribute.word == "=" else scope.for_data("a variable's declaration")
            attribute = replace(attribute, value=_own_value(node, attribute.value, inner))
            if attribute.value and attribute.value.kind is Kind.LINEAR and len(node.attributes) > 1:
                message = f"{node.name} names an expression, so it can have no other attribute"
                hint = "state the rest as a constraint"
                raise ModelError(Code.DECLARATION, message, attribute.span, hint=hint)
        attributes.append(attribute)
    return replace(node, attributes=tuple(attributes))


def _own_value(node: st.Declaration, value: ex.Expression, scope: Scope) -> ex.Expression:
    try:
        return resolve(value, scope, kinds.ALGEBRAIC)
    except ModelError as error:
        found = error.diagnostic
        is_own_name = (
            found.code is Code.UNKNOWN_NAME and found.span and found.span.text == node.name
        )
        if not (is_own_name and node.domain and scope.variables == "terms"):
            raise
        message = "a defined variable that uses its own members is not supported"
        hint = "declare a plain variable, and state its definition as a constraint"
        raise ModelError(Code.UNSUPPORTED, message, found.span, hint=hint) from None


def _is_whole(node: ex.Expression) -> bool:
    """Whether the number, or each member of the set, is an integer whatever the data."""
    parts: tuple[ex.Expression, ...] = ()
    if isinstance(node, ex.Sum):
        parts = node.terms
    elif isinstance(node, ex.SetLiteral):
        parts = node.members
    elif isinstance(node, ex.Range):
        parts = (node.first, node.step) if node.step else (node.first,)
    elif isinstance(node, ex.Binary) and node.operator == "union":
        parts = node.left, node.right
    elif isinstance(node, ex.Constant):
        return isinstance(node.value, float) and node.value.is_integer()
    elif isinstance(node, ex.Interval):
        return node.is_integer
    elif isinstance(node, ex.Status):
        return node.name == "Integers"
    return bool(parts) and all(map(_is_whole, parts))


def _is_continuous(terms: tuple[ex.Expression, ...], scope: Scope) -> bool:
    """Whether a plain term is a continuous variable. Other cases need the data."""
    for term in terms:
        if isinstance(term, ex.Sum) and _is_continuous(term.terms, scope):
            return True
        if isinstance(term, ex.Reference) and term.kind is Kind.LINEAR:
            variable = scope.names.declared[term.name]
            if isinstance(variable, st.Attributed) and not variable.has(
                "integer", "binary", "in", "="
            ):
                return True
    return False


def resolve_constraint(node: st.Constraint, scope: Scope) -> st.Declaration:
    def resolved(written: st.Inequality) -> st.Inequality:
        ends = scope.for_data("an outer side of a double inequality")
        count = len(written.sides)
        scopes = (ends, scope, ends) if count == 3 else (scope,) * count
        sides = zip(written.sides, scopes, strict=True)
        written = replace(written, sides=tuple(resolve(*side, kinds.ALGEBRAIC) for side in sides))
        refuse_open_if(written.sides[0])
        return written

    if node.complement:
        return replace(node, body=resolved(node.body), complement=resolved(node.complement))
    if not node.body.relations:
        formula = resolve(node.body.sides[0], scope, kinds.ANY)
        if formula.kind not in (Kind.CONSTRAINT, Kind.LOGICAL):
            message = "a constraint needs a relation, as in `a <= b`, `a = b` or `a >= b`"
            raise ModelError(Code.SYNTAX, message, formula.span)
        if isinstance(formula, ex.Comparison) and _is_continuous(
            (formula.left, formula.right), scope
        ):
            message = f"a constraint on continuous variables cannot use {formula.operator}"
            hint = "use <=, = or >=, with a margin that suits the data"
            raise ModelError(Code.SYNTAX, message, formula.span, hint=hint)
        return replace(node, body=st.Inequality((formula,), ()))
    sides, sign = without_placeholder(node.body.sides, scope.names)
    return replace(
        node,
        condition=resolved(node.condition) if node.condition else None,
        body=resolved(replace(node.body, sides=sides)),
        otherwise=resolved(node.otherwise) if node.otherwise else None,
        sign_to_come=sign,
        # AMPL's row for a node is the flow in less the flow out, which decides its dual's sign.
        is_turned=sign < 0 and is_node(node, scope.names) and scope.names.dialect is Dialect.AMPL,
    )
