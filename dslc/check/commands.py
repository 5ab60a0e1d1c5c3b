"""Checks a command. In a command a variable stands for its current value."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dslc.check import kinds
from dslc.check.expressions import resolve, resolve_domain, resolve_whole
from dslc.check.scope import Scope, noun
from dslc.check.selections import resolve_selection
from dslc.check.tables import resolve_table_in, resolve_table_out
from dslc.errors import Code, ModelError
from dslc.source import Span
from dslc.syntax import statements as st
from dslc.syntax.data import Data
from dslc.syntax.expressions import Expression


def resolve_command(node: st.Statement, scope: Scope, in_loop: bool = False) -> st.Statement:
    if isinstance(node, st.Declaration):
        message = f"{noun(node)} cannot be declared inside a block"
        raise ModelError(Code.MISPLACED_STATEMENT, message, node.span)
    if isinstance(node, st.Jump) and not in_loop:
        message = f"{node.span.text} stands outside any loop"
        raise ModelError(Code.MISPLACED_STATEMENT, message, node.span)

    def block(body: tuple[st.Statement, ...], inner: Scope, loop: bool) -> tuple[st.Statement, ...]:
        return tuple(resolve_command(each, inner, loop) for each in body)

    if isinstance(node, st.If):
        condition = resolve(node.condition, scope, kinds.CONDITION)
        then, otherwise = (block(body, scope, in_loop) for body in st.bodies(node))
        return replace(node, condition=condition, then=then, otherwise=otherwise)
    if isinstance(node, st.For):
        domain, inner = resolve_domain(node.domain, scope)
        return replace(node, domain=domain, body=block(node.body, inner, True))
    if isinstance(node, st.Repeat):
        before, after = (_optional(t, scope, kinds.CONDITION) for t in (node.before, node.after))
        return replace(node, before=before, body=block(node.body, scope, True), after=after)
    return _RESOLVERS[type(node)](node, scope)


def _optional(node: Expression | None, scope: Scope, wanted: kinds.Kinds) -> Expression | None:
    return resolve(node, scope, wanted) if node else None


def _optional_domain(domain: st.Domain, scope: Scope) -> tuple[st.Domain, Scope]:
    return resolve_domain(domain, scope) if domain else (None, scope)


def _redirection(node: st.Redirection | None, scope: Scope) -> st.Redirection | None:
    return replace(node, file=resolve(node.file, scope, kinds.MEMBER)) if node else None


def _check(node: st.Check, scope: Scope) -> st.Statement:
    domain, scope = _optional_domain(node.domain, scope)
    condition = resolve(node.condition, scope, kinds.CONDITION)
    message = _optional(node.message, scope, kinds.MEMBER)
    return replace(node, domain=domain, condition=condition, message=message)


def _let(node: st.Let, scope: Scope) -> st.Statement:
    allowed = (st.SetDeclaration, st.ParameterDeclaration, st.VariableDeclaration)
    selection, scope, target = resolve_selection(node.selection, scope, allowed, whole=False)
    refuse_if_computed(target, selection.target.span)
    is_set = isinstance(target, st.SetDeclaration)
    value = resolve(node.value, scope, kinds.SET if is_set else kinds.NUMERIC)
    if isinstance(target, st.SetDeclaration):
        kinds.common_dimen(target.dimen, value.dimen, value.span)
    return replace(node, selection=selection, value=value)


def refuse_if_computed(target: st.Declaration, span: Span) -> None:
    if isinstance(target, st.SetDeclaration | st.ParameterDeclaration) and target.has(":="):
        raise ModelError(
            Code.NOT_ASSIGNABLE,
            f"{target.name} is computed by its declaration, and cannot be given a value",
            span,
            [f"{target.name} is declared at {target.span}"],
            "declare it with `default` in place of `:=`",
        )


def _fix(node: st.Fix, scope: Scope) -> st.Statement:
    selection, scope, _ = resolve_selection(node.selection, scope, (st.VariableDeclaration,))
    return replace(node, selection=selection, value=_optional(node.value, scope, kinds.NUMERIC))


def _drop(node: st.Drop, scope: Scope) -> st.Statement:
    allowed = (st.Constraint, st.Objective, st.Search)
    selections = (resolve_selection(each, scope, allowed)[0] for each in node.selections)
    return replace(node, selections=tuple(selections))


def _option(node: st.Option, scope: Scope) -> st.Statement:
    return replace(node, values=tuple(resolve(v, scope, kinds.MEMBER) for v in node.values))


def _display(node: st.Display, scope: Scope) -> st.Statement:
    domain, scope = _optional_domain(node.domain, scope)
    return replace(node, domain=domain, items=tuple(resolve_whole(i, scope) for i in node.items))


def _printf(node: st.Printf, outer: Scope) -> st.Statement:
    domain, scope = _optional_domain(node.domain, outer)
    return replace(
        node,
        domain=domain,
        format=resolve(node.format, scope, kinds.MEMBER),
        arguments=tuple(resolve(each, scope, kinds.PRINTABLE) for each in node.arguments),
        redirection=_redirection(node.redirection, outer),
    )


def _render(node: st.Render, scope: Scope) -> st.Statement:
    template = resolve(node.template, scope, kinds.MEMBER)
    return replace(node, template=template, redirection=_redirection(node.redirection, scope))


_RESOLVERS: dict[type, Callable[[Any, Scope], st.Statement]] = {
    st.Check: _check,
    st.Let: _let,
    st.Fix: _fix,
    st.Drop: _drop,
    st.Option: _option,
    st.Display: _display,
    st.Printf: _printf,
    st.Render: _render,
    st.TableIn: resolve_table_in,
    st.TableOut: resolve_table_out,
    **dict.fromkeys((st.Solve, st.Jump, Data), lambda node, _: node),
}
