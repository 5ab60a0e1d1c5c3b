"""Decides what a name stands for: an index, a built-in, or a member of something declared."""

import math

from dslc.check.scope import (
    BUILT_IN_SETS,
    INITIAL,
    PROBLEM_SUFFIXES,
    STATUS_PARAMETERS,
    Scope,
    noun,
)
from dslc.check.suffixes import built_in_suffixes, is_complementarity, require_suffix, suffix_kind
from dslc.errors import Code, Diagnostic, ModelError, counted
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.expressions import Kind


def suffixes_of(declaration: st.Declaration) -> tuple[str, ...]:
    return ("val",) if is_defined_variable(declaration) else built_in_suffixes(declaration)


def is_defined_variable(declaration: st.Declaration) -> bool:
    """Whether it is `var total = x + y;`, which names an expression and makes no column."""
    if not isinstance(declaration, st.VariableDeclaration):
        return False
    definition = declaration.value_of("=")
    return definition is not None and definition.kind is Kind.LINEAR


def _is_constant(declaration: st.Declaration) -> bool:
    """Whether it is `var rate = 2 * cost;`, a column with that number for both bounds."""
    return (
        isinstance(declaration, st.VariableDeclaration)
        and [attribute.word for attribute in declaration.attributes] == ["="]
        and not is_defined_variable(declaration)
    )


def resolve_name(
    node: ex.Name, subscripts: tuple[ex.Expression, ...], scope: Scope, whole: bool = False
) -> ex.Expression:
    """With `whole`, a name without subscripts may stand for all of its members."""
    name, span, names = node.name, node.span, scope.names
    plain = not subscripts and node.suffix is None
    if name in scope.indices:
        if not plain:
            raise ModelError(Code.SUBSCRIPTS, f"{name} is an index, and takes no subscript", span)
        return ex.Dummy(span, name, kind=Kind.SYMBOL, free=frozenset((name,)))
    if plain and name not in names.declared:
        if name == "Infinity":
            return ex.Constant(span, math.inf)
        if name.startswith("$"):
            names.uses.add(st.OPTIONS)
            return ex.Status(span, name, kind=Kind.SYMBOL)
        if name in STATUS_PARAMETERS:
            names.uses.add(st.STATE)
            return ex.Status(span, name, kind=STATUS_PARAMETERS[name])
        if name in BUILT_IN_SETS:
            names.uses |= BUILT_IN_SETS[name]
            return ex.Status(span, name, kind=Kind.SET)
    if node.suffix in PROBLEM_SUFFIXES and (outcome := _outcome(node, subscripts, scope)):
        return outcome
    name_span = span._replace(end=span.start + len(name)) if span.text.startswith(name) else span
    declaration = names.find(name, name_span, tuple(scope.indices))
    names.uses.add(name)
    if node.suffix == "result" and isinstance(declaration, st.Objective) and not subscripts:
        names.uses.add(st.STATE)
        return ex.Status(span, f"{name}.result", kind=Kind.SYMBOL)
    wanted = len(declaration.index_names)
    if len(subscripts) != wanted and not (whole and not subscripts):
        message = f"{name} takes {counted(wanted, 'subscript')}, not {len(subscripts)}"
        declared_at = [f"{name} is declared at {declaration.span}"]
        raise ModelError(Code.SUBSCRIPTS, message, span, declared_at)
    if node.suffix:
        require_suffix(declaration, suffixes_of(declaration), node.suffix, span, names)
    kind, dimen, suffix = _meaning(node, declaration, scope)
    if suffix:
        names.uses.add(st.STATE)
    free = frozenset().union(*(subscript.free for subscript in subscripts))
    return ex.Reference(span, name, subscripts, suffix, kind=kind, dimen=dimen, free=free)


def _outcome(
    node: ex.Name, subscripts: tuple[ex.Expression, ...], scope: Scope
) -> ex.Expression | None:
    """`PROBLEM.result` and its like."""
    problem = scope.names.declared.get(node.name)
    kind = STATUS_PARAMETERS[f"solve_{node.suffix}"]
    if problem is None and node.name == INITIAL and not subscripts:
        scope.names.uses.add(st.STATE)
        return ex.Status(node.span, f"{INITIAL}.{node.suffix}", kind=kind)
    if not isinstance(problem, st.NamedProblem) or len(subscripts) != len(problem.index_names):
        return None
    scope.names.uses |= {st.STATE, node.name}
    free = frozenset().union(*(subscript.free for subscript in subscripts))
    return ex.Reference(node.span, node.name, subscripts, node.suffix, kind=kind, free=free)


def _meaning(
    node: ex.Name, declaration: st.Declaration, scope: Scope
) -> tuple[Kind, int, str | None]:
    if isinstance(declaration, st.SetDeclaration):
        return Kind.SET, declaration.dimen, None
    if isinstance(declaration, st.ParameterDeclaration):
        return Kind.SYMBOL if declaration.has("symbolic") else Kind.NUMBER, 1, None
    if isinstance(declaration, st.Search | st.NamedProblem):
        raise ModelError(Code.TYPE, f"{node.name} is {noun(declaration)}, with no value", node.span)
    kind = suffix_kind(node.suffix or "val", scope.names)
    if isinstance(declaration, st.Synonym) and scope.variables == "values":
        suffix = node.suffix or ("dual" if node.name == "_con" else "val")
        return (Kind.SYMBOL, 1, None) if node.name.endswith("name") else (kind, 1, suffix)
    is_variable = isinstance(declaration, st.VariableDeclaration)
    if node.suffix in ("lb", "ub") or (
        node.suffix and (scope.variables != "forbidden" or scope.allows_val)
    ):
        return kind, 1, node.suffix
    if is_variable and scope.variables == "terms":
        if scope.folds_constants and _is_constant(declaration):
            return Kind.NUMBER, 1, "lb"
        return Kind.LINEAR, 1, None
    if scope.variables != "values":
        place = scope.place or "a constraint or an objective"
        raise ModelError(
            Code.MISPLACED_VARIABLE,
            f"{node.name} is {noun(declaration)}, and cannot stand in {place}",
            node.span,
            ["it has no value until the model is solved"],
        )
    if is_complementarity(declaration):
        return Kind.NUMBER, 1, "slack"
    is_row = isinstance(declaration, st.Constraint) and declaration.body.relations
    if is_row and scope.names.is_ampl_script:
        _warn_of_two_meanings(node, declaration, scope)
        return Kind.NUMBER, 1, "dual"
    return Kind.NUMBER, 1, "val"


def _warn_of_two_meanings(node: ex.Name, constraint: st.Declaration, scope: Scope) -> None:
    # One file with both the model and its output is the MathProg habit, so the doubt is real.
    if node.span.source is constraint.span.source:
        message = f"{node.name} alone means its dual here, as in AMPL; MathProg means its value"
        hint = f"write {node.name}.dual or {node.name}.val"
        scope.names.warnings.append(Diagnostic(Code.TYPE, message, node.span, (), hint, "warning"))


def refuse_if_computed(target: st.Declaration, span: Span) -> None:
    if isinstance(target, st.SetDeclaration | st.ParameterDeclaration) and target.has(":="):
        raise ModelError(
            Code.NOT_ASSIGNABLE,
            f"{target.name} is computed by its declaration, and cannot be given a value",
            span,
            [f"{target.name} is declared at {target.span}"],
            "declare it with `default` in place of `:=`",
        )
