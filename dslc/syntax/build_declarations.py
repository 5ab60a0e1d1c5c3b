"""The parser's actions for declarations: one method for each rule of `grammar/model.lark`."""

from dataclasses import replace
from typing import Any, NamedTuple

from dslc.errors import Code, ModelError
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.build_expressions import Children, ExpressionBuilder, nodes, operator
from dslc.syntax.constraint_forms import complementary_parts, constraint_parts
from dslc.syntax.tokens.scanner import Token, unquote


class _Head(NamedTuple):
    span: Span
    name: str
    alias: str | None
    domain: st.Domain


class _Link(NamedTuple):
    """`from`, `to`, `obj`, `coeff` or `cover` in a variable's declaration."""

    word: Token
    domain: st.Domain
    target: ex.Expression
    factor: ex.Expression | None = None


class _Phrase(NamedTuple):
    """`suffix NAME value` in a declaration."""

    given: st.Attribute


class DeclarationBuilder(ExpressionBuilder):
    def head(self, children: Children) -> _Head:
        name, alias, domain = children
        return _Head(name.span, name.text, unquote(alias.text) if alias else None, domain)

    def attribute(self, children: Children) -> st.Attribute:
        word, value = children[0], children[1] if len(children) == 2 else None
        if word.text in ("in", "within"):
            value = self._as_set(children[1])
        return st.Attribute(word.span.to(children[-1].span), operator(word), value)

    def ordering(self, children: Children) -> st.Attribute:
        word, last = children[0], children[-1]
        value = self._as_set(last) if len(children) > 1 else None
        return st.Attribute(word.span.to(last.span), word.text, value, len(children) == 4)

    def _as_set(self, written: ex.Expression) -> ex.Expression:
        """In a declaration's phrase, `(0, 1)` is an open interval."""
        if isinstance(written, ex.Tuple) and len(written.components) == 2:
            return ex.Interval(written.span, written.components[0], written.components[1], "()")
        return written

    def set_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        attributes, unit = _split_unit(children[1])
        return st.SetDeclaration(*head, _without_links(attributes), unit=unit)

    def parameter_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        written, unit = _split_unit(children[1])
        attributes = _without_links(written)
        # AMPL also takes `within` for a parameter's `in`.
        spelled = (replace(a, word="in") if a.word == "within" else a for a in attributes)
        return st.ParameterDeclaration(*head, tuple(spelled), unit=unit)

    def attributes(self, children: Children) -> tuple[Any, ...]:
        return tuple(nodes(children))

    def note(self, children: Children) -> _Phrase:
        name, value = children
        return _Phrase(st.Attribute(name.span, name.text, value))

    def link(self, children: Children) -> _Link:
        return _Link(*children)

    def variable_declaration(self, children: Children) -> list[st.Statement]:
        head: _Head = children[0]
        written, unit = _split_unit(children[1])
        links = [each for each in written if isinstance(each, _Link)]
        attributes = tuple(each for each in written if isinstance(each, st.Attribute))
        statements: list[st.Statement] = [
            st.VariableDeclaration(*head, attributes, unit=unit, suffix_phrases=_phrases(written))
        ]
        for word, domain, target, stated in links:
            factor = stated or ex.Constant(target.span, 1.0)
            factor = ex.Sum(factor.span, (factor,), (word.text == "from",))
            where = st.Selection(domain, target)
            statements.append(
                st.Extension(target.span, "", None, head.domain, where, factor, head.name)
            )
        return statements

    def redeclaration(self, children: Children) -> list[st.Statement]:
        first, *others = children[0] if isinstance(children[0], list) else children
        return [replace(first, replaces=True), *others]

    def extension(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.Extension(head.span, "", None, head.domain, _whole(head), children[1])

    def soft(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.Soft(head.span, "", None, head.domain, _whole(head), children[1])

    def named_problem(self, children: Children) -> st.Statement:
        name, domain, environ, selections = children
        return st.NamedProblem(
            name.span, name.text, None, domain, selections or (), environ and environ.text
        )

    def suffix(self, children: Children) -> st.Statement:
        name, alias, *attributes = children
        described = unquote(alias.text) if alias else None
        return st.SuffixDeclaration(name.span, f".{name.text}", described, None, tuple(attributes))

    def notes(self, children: Children) -> tuple[Any, ...]:
        return tuple(nodes(children))

    def constraint(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        body, condition, otherwise = constraint_parts(children[1:-1])
        return st.Constraint(
            *head, body, condition, otherwise, suffix_phrases=_phrases(children[-1])
        )

    def complementarity(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        left, right, notes = children[1:]
        body, complement, is_swapped = complementary_parts(left, right)
        row = st.Constraint(*head, body, suffix_phrases=_phrases(notes))
        return replace(row, complement=complement, is_complement_first=is_swapped)

    def balanced_node(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.Constraint(*head, st.Inequality((ex.Constant(head.span, 0.0),) * 2, ("=",)))

    def sense(self, children: Children) -> bool:
        return bool(children[0].text == "maximize")

    def objective(self, children: Children) -> st.Statement:
        head: _Head = children[1]
        expression = children[3] or ex.Constant(head.span, 0.0)
        return st.Objective(
            *head, children[0], expression, unit=children[2], suffix_phrases=_phrases(children[-1])
        )

    def search(self, children: Children) -> st.Statement:
        head: _Head = children[1]
        return st.Search(*head, children[0].text, children[0].span, children[2])

    def names(self, children: Children) -> tuple[ex.Name, ...]:
        return tuple(ex.Name(each.span, each.text) for each in children)

    def proposing(self, children: Children) -> st.Statement:
        head: _Head = children[1]
        method, _, proposer, handed, variables = children
        selections = tuple(st.Selection(None, each) for each in variables)
        return st.Search(*head, method.text, method.span, selections, proposer.text, handed or ())


def _whole(head: _Head) -> st.Selection:
    return st.Selection(None, ex.Name(head.span, head.name))


def _split_unit(attributes: tuple[Any, ...]) -> tuple[tuple[Any, ...], ex.WrittenUnit | None]:
    units = [each for each in attributes if isinstance(each, ex.WrittenUnit)]
    if len(units) > 1:
        message = f"this declaration already has the units {units[0].span.text}"
        raise ModelError(Code.DECLARATION, message, units[1].span)
    others = tuple(each for each in attributes if not isinstance(each, ex.WrittenUnit))
    return others, units[0] if units else None


def _phrases(written: tuple[Any, ...]) -> tuple[st.Attribute, ...]:
    return tuple(each.given for each in written if isinstance(each, _Phrase))


def _without_links(attributes: tuple[Any, ...]) -> tuple[st.Attribute, ...]:
    for phrase in _phrases(attributes):
        message = "only a variable, a constraint or an objective can be declared with a suffix"
        raise ModelError(Code.DECLARATION, message, phrase.span)
    for each in attributes:
        if isinstance(each, _Link):
            message = f"only a variable can be declared with '{each.word.text}'"
            raise ModelError(Code.DECLARATION, message, each.word.span)
    return attributes
