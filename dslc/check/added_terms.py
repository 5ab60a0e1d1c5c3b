"""Checks terms that are added to earlier rows: by `extend`, arcs, `obj`, `coeff` and `soft`."""

from dataclasses import replace

from dslc.check import kinds
from dslc.check.expressions import resolve, resolve_domain
from dslc.check.references import is_defined_variable
from dslc.check.scope import Namespace, Scope, noun
from dslc.check.selections import resolve_selection
from dslc.errors import Code, ModelError, counted
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

# What a node or a constraint writes for the terms to come, and the sign that they get there.
PLACEHOLDERS = {"net_in": 1, "net_out": -1, "to_come": 1}


def resolve_extension(node: st.Extension, scope: Scope) -> st.Declaration:
    """`scope` is inside the extension's own domain."""
    names, written = scope.names, node.target.target
    assert isinstance(written, ex.Name)
    target = names.find(written.name, written.span)
    declared_at = [f"{target.name} is declared at {target.span}"]
    is_number = not node.variable and _is_computed_number(target)
    has_terms = isinstance(target, st.Constraint | st.Objective) or is_defined_variable(target)
    if not (is_number or has_terms):
        message = f"{target.name} is {noun(target)}, to which no term can be added"
        hint = "name a constraint, an objective, a defined variable or a computed parameter"
        raise ModelError(Code.TYPE, message, written.span, declared_at, hint)
    if isinstance(target, st.Constraint) and not target.states_a_row:
        message = f"{target.name} is logical, so it has no one side to add a term to"
        raise ModelError(Code.TYPE, message, written.span, declared_at, "redeclare it")
    own, domain = _own_indices(node), None
    if node.target.domain:
        domain, scope = resolve_domain(node.target.domain, scope)
    subscripts = tuple(resolve(each, scope, kinds.MEMBER) for each in written.subscripts)
    subscripts = subscripts if node.variable else own
    _require_subscripts(target, len(subscripts), written.span)
    if is_number:
        scope = replace(scope, variables="forbidden", place="a parameter")
        term = resolve(node.expression, scope, kinds.NUMERIC)
    else:
        scope = replace(scope, variables="terms", place="")
        term = resolve(node.expression, scope, kinds.ALGEBRAIC)
    if node.variable:
        names.uses.add(node.variable)
        term = _times_variable(term, node.variable, own, target)
    refuse_cycle(names, target.name, node.span, may_recur=False)
    reference = ex.Reference(written.span, target.name, subscripts)
    names.added_uses.setdefault(target.name, set()).update(names.uses)
    return replace(node, target=st.Selection(domain, reference), expression=term)


def resolve_soft(node: st.Soft, scope: Scope) -> st.Declaration:
    """`scope` is inside the statement's own domain."""
    selection, _, target = resolve_selection(node.target, scope, (st.Constraint,))
    if isinstance(target, st.Constraint) and target.is_logical:
        message = f"{target.name} is logical, so there is no one amount by which it is broken"
        raise ModelError(Code.TYPE, message, node.span, hint="write it as a linear constraint")
    if node.index_names:
        _require_subscripts(target, len(node.index_names), node.span)
    reference = ex.Reference(selection.target.span, target.name, _own_indices(node))
    scope = replace(scope, variables="forbidden", place="a price")
    price = resolve(node.price, scope, kinds.NUMERIC)
    return replace(node, target=st.Selection(None, reference), price=price)


def _own_indices(node: st.Declaration) -> tuple[ex.Expression, ...]:
    return tuple(
        ex.Dummy(node.span, n, kind=ex.Kind.SYMBOL, free=frozenset((n,))) for n in node.index_names
    )


def _require_subscripts(target: st.Declaration, given: int, span: Span) -> None:
    if given != len(target.index_names):
        message = (
            f"{target.name} takes {counted(len(target.index_names), 'subscript')}, not {given}"
        )
        notes = [f"{target.name} is declared at {target.span}"]
        raise ModelError(Code.SUBSCRIPTS, message, span, notes)


def _is_computed_number(target: st.Declaration) -> bool:
    return (
        isinstance(target, st.ParameterDeclaration)
        and target.has(":=")
        and not target.has("symbolic")
    )


def _times_variable(
    factor: ex.Expression, name: str, subscripts: tuple[ex.Expression, ...], target: st.Declaration
) -> ex.Expression:
    span, linear = factor.span, ex.Kind.LINEAR
    variable = ex.Reference(span, name, subscripts, kind=linear, free=kinds.free_in(*subscripts))
    if factor.kind is linear:
        raise kinds.nonlinear("a product of variables", span, factor, variable)
    product = ex.Binary(span, "*", factor, variable, kind=linear, free=factor.free | variable.free)
    is_negated = isinstance(target, st.Constraint | st.Objective) and target.sign_to_come < 0
    return ex.Sum(span, (product,), (is_negated,), kind=linear, free=product.free)


def without_placeholder(
    sides: tuple[ex.Expression, ...], names: Namespace
) -> tuple[tuple[ex.Expression, ...], int]:
    """The sides with 0 for `net_in`, `net_out` or `to_come`, and the sign that it had."""
    for place, side in enumerate(sides):
        terms, negated = (
            (side.terms, side.negated) if isinstance(side, ex.Sum) else ((side,), (False,))
        )
        for number, term in enumerate(terms):
            if (
                isinstance(term, ex.Name)
                and term.name in PLACEHOLDERS.keys() - names.declared.keys()
            ):
                is_right = len(sides) == 2 and place == 1
                sign = PLACEHOLDERS[term.name] * (-1 if negated[number] != is_right else 1)
                rest = (*terms[:number], ex.Constant(term.span, 0.0), *terms[number + 1 :])
                return (*sides[:place], ex.Sum(side.span, rest, negated), *sides[place + 1 :]), sign
    return sides, 1


def is_node(constraint: st.Constraint, names: Namespace) -> bool:
    """Whether it is written with `net_in` or `net_out`."""
    terms = (t for s in constraint.body.sides for t in (s.terms if isinstance(s, ex.Sum) else (s,)))
    written = {term.name for term in terms if isinstance(term, ex.Name)}
    return not written.isdisjoint({"net_in", "net_out"} - names.declared.keys())


def refuse_cycle(names: Namespace, name: str, span: Span, may_recur: bool = True) -> None:
    """For a statement that makes `name` depend on all that it has used."""
    is_data = isinstance(names.declared[name], st.SetDeclaration | st.ParameterDeclaration)
    is_recursive = is_data and may_recur
    chains = [[name, used] for used in sorted(names.uses) if used != name or not is_recursive]
    seen = set(names.uses)
    for chain in chains:  # grows while it is read
        if chain[-1] == name:
            message = f"{name} would need its own value: {' -> '.join(chain)}"
            raise ModelError(Code.CYCLE, message, span)
        if declaration := names.declared.get(chain[-1]):
            further = declaration.uses | names.added_uses.get(chain[-1], set())
            chains += [
                [*chain, used] for used in sorted(further) if used == name or used not in seen
            ]
            seen |= further
