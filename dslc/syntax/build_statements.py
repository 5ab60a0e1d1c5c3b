"""The parser's actions for statements: one method for each rule of `grammar/model.lark`."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from dslc.errors import Code, ModelError
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.build_expressions import Children, ExpressionBuilder, nodes, operator
from dslc.syntax.scanner import Token, unquote

# After `display a >`, these are a file and not an operand: quoted text, or a name with an ending.
_FILE = re.compile(
    r"""'[^']*'|"[^"]*"|[\w/]+\.(?!(?:val|lb|ub|dual|rc|body|slack)$)[a-zA-Z]\w*|\(.*&.*\)"""
)


class _Head(NamedTuple):
    span: Span
    name: str
    alias: str | None
    domain: st.Domain


class _Link(NamedTuple):
    """`from`, `to`, `obj` or `coeff` in a variable's declaration."""

    word: Token
    domain: st.Domain
    target: ex.Expression
    factor: ex.Expression | None


class StatementBuilder(ExpressionBuilder):
    def block(self, children: Children) -> tuple[st.Statement, ...]:
        # `option a 1, b 2;` and a data section each stand for several statements.
        groups = (child if isinstance(child, list) else [child] for child in children)
        return tuple(statement for group in groups for statement in group)

    start = single = block
    selections = arguments = table_source = fields = shown = ExpressionBuilder.expressions

    def head(self, children: Children) -> _Head:
        name, alias, domain = children
        return _Head(name.span, name.text, unquote(alias.text) if alias else None, domain)

    def attribute(self, children: Children) -> st.Attribute:
        word, value = children[0], children[1] if len(children) == 2 else None
        return st.Attribute(word.span.to(children[-1].span), operator(word), value)

    def set_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.SetDeclaration(*head, _without_links(children[1]))

    def parameter_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        # AMPL also takes `within` for a parameter's `in`.
        attributes = _without_links(children[1])
        spelled = (replace(a, word="in") if a.word == "within" else a for a in attributes)
        return st.ParameterDeclaration(*head, tuple(spelled))

    def attributes(self, children: Children) -> tuple[Any, ...]:
        return tuple(nodes(children))

    def note(self, children: Children) -> None:
        """`suffix stage 1` is advice to another solver, and is passed over."""
        if children[0].text in ("sosno", "ref", "sos", "sosref"):
            message = "special ordered sets are not supported"
            raise ModelError(Code.DECLARATION, message, children[0].span, hint="use << >>")

    def link(self, children: Children) -> _Link:
        return _Link(*children)

    def variable_declaration(self, children: Children) -> list[st.Statement]:
        head: _Head = children[0]
        links = [each for each in children[1] if isinstance(each, _Link)]
        attributes = tuple(each for each in children[1] if not isinstance(each, _Link))
        statements: list[st.Statement] = [st.VariableDeclaration(*head, attributes)]
        for word, domain, target, written in links:
            factor = written or ex.Constant(target.span, 1.0)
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
        name, domain, selections = children
        return st.NamedProblem(name.span, name.text, None, domain, selections or ())

    def suffix(self, children: Children) -> list[st.Statement]:
        return []  # the suffixes that exist need no declaration, and the use of another is refused

    def inequality(self, children: Children) -> st.Inequality:
        first = children[0]
        if len(children) == 1 and isinstance(first, ex.Comparison):  # in brackets
            return st.Inequality((first.left, first.right), (first.operator,))
        return st.Inequality(tuple(children[::2]), tuple(map(operator, children[1::2])))

    def constraint(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        first, *implied = nodes(children[1:])
        if not implied:
            return st.Constraint(*head, _as_row(first))
        if not first.relations:
            first = st.Inequality((first.sides[0], ex.Constant(first.sides[0].span, 0.0)), ("<>",))
        if len(first.relations) > 1 or first.relations[0] in ("in", "within"):
            raise ModelError(Code.SYNTAX, "one comparison stands before ==>", _span_of(first))
        body, *otherwise = map(_as_row, implied)
        return st.Constraint(*head, body, first, otherwise[0] if otherwise else None)

    def balanced_node(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.Constraint(*head, st.Inequality((ex.Constant(head.span, 0.0),) * 2, ("=",)))

    def sense(self, children: Children) -> bool:
        return bool(children[0].text == "maximize")

    def objective(self, children: Children) -> st.Statement:
        head: _Head = children[1]
        return st.Objective(*head, children[0], children[2] or ex.Constant(head.span, 0.0))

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

    def selection(self, children: Children) -> st.Selection:
        return st.Selection(*children)

    def check(self, children: Children) -> st.Statement:
        condition, *message = nodes(children[2:])
        return st.Check(children[0].span, children[1], condition, message[0] if message else None)

    def solve(self, children: Children) -> st.Statement:
        return st.Solve(children[0].span, children[1])

    def choice(self, children: Children) -> st.Statement:
        return st.Choice(children[0].span, children[0].text == "problem", children[1])

    def reset(self, children: Children) -> st.Statement:
        word, *names = (each for each in children if each.text not in (",", ";"))
        what = names[0].text if names else "all"
        if what not in (("data",) if word.text == "update" else ("all", "data", "options")):
            message = "expected `reset;`, `reset options;`, `reset data ...;` or `update data ...;`"
            raise ModelError(Code.SYNTAX, message, word.span)
        what = "update" if word.text == "update" else what
        return st.Reset(word.span, what, tuple(name.text for name in names[1:]))

    def exit(self, children: Children) -> st.Statement:
        return st.Exit(children[0].span)

    def close(self, children: Children) -> st.Statement:
        return st.Close(children[0].span)

    def shell(self, children: Children) -> st.Statement:
        message, hint = "a model cannot run a program", "remove this, and run it yourself"
        raise ModelError(Code.MISPLACED_STATEMENT, message, children[0].span, hint=hint)

    def report(self, children: Children) -> st.Statement:
        return st.Report(children[0].span, children[1], *nodes(children[2:]))

    def let(self, children: Children) -> st.Statement:
        return st.Let(children[0].span, children[1], children[3])

    def fix(self, children: Children) -> st.Statement:
        value = children[3] if len(children) == 5 else None
        return st.Fix(children[0].span, children[0].text == "fix", children[1], value)

    def drop(self, children: Children) -> st.Statement:
        return st.Drop(children[0].span, children[0].text == "drop", children[1])

    def option(self, children: Children) -> Children:
        return children

    def setting(self, children: Children) -> st.Statement:
        name, *words = children
        values = [_literal(word) if isinstance(word, Token) else word for word in words]
        return st.Option(name.span, name.text, tuple(values))

    def if_command(self, children: Children) -> st.Statement:
        otherwise = children[5] if len(children) == 6 else ()
        return st.If(children[0].span, children[1], children[3], otherwise)

    def for_command(self, children: Children) -> st.Statement:
        return st.For(children[0].span, children[2], children[-1], _text(children[1]))

    def repeat_command(self, children: Children) -> st.Statement:
        after = children[4] if len(children) > 4 else None
        return st.Repeat(children[0].span, children[2], children[3], after, _text(children[1]))

    def loop_test(self, children: Children) -> Any:
        word, condition = children
        return condition if word.text == "while" else ex.Not(condition.span, condition)

    def jump(self, children: Children) -> st.Statement:
        return st.Jump(children[0].span, children[0].text == "break", _text(children[1]))

    def redirection(self, children: Children) -> st.Redirection:
        return st.Redirection(children[0].text == ">>", children[1])

    def display(self, children: Children) -> st.Statement:
        domain, items, redirection = children[1], children[-3] or (), children[-2]
        if not items:
            if domain is None:
                raise ModelError(Code.SYNTAX, "there is nothing to display", children[0].span)
            domain, items = None, (domain,)
        last = items[-1]
        if (
            isinstance(last, ex.Comparison)
            and last.operator == ">"
            and _FILE.fullmatch(last.right.span.text)
        ):
            items, redirection = (*items[:-1], last.left), st.Redirection(False, last.right)
        if len(children) == 5 and any(isinstance(item, ex.Spread) for item in items):
            domain, items = None, _first_spread(domain, items)
        return st.Display(children[0].span, domain, items, redirection=redirection)

    def print(self, children: Children) -> st.Statement:
        domain, items = children[1], children[-3] or ()
        if len(children) == 5 and items:  # without a colon, all goes on one line
            domain, items = None, _first_spread(domain, items)
        return st.Print(children[0].span, domain, items, redirection=children[-2])

    def expand(self, children: Children) -> st.Statement:
        return st.Expand(children[0].span, children[1] or (), redirection=children[2])

    def show(self, children: Children) -> st.Statement:
        names = tuple(each.text for each in children[1:-2] if each.type == "NAME")
        return st.Show(children[0].span, names, redirection=children[-2])

    def printf(self, children: Children) -> st.Statement:
        arguments = children[-3]
        if len(arguments) == 1:  # written like a call: printf("%d", n);
            arguments = ex.components(arguments[0])
        return st.Printf(
            children[0].span, children[1], arguments[0], arguments[1:], redirection=children[-2]
        )

    def render(self, children: Children) -> st.Statement:
        return st.Render(children[0].span, children[1], children[2])

    def table_in(self, children: Children) -> st.Statement:
        name, _, source, key_set, keys, *columns = children
        members = ex.Name(key_set.span, key_set.text) if key_set else None
        return st.TableIn(name.span, source, members, keys, tuple(columns))

    def table_out(self, children: Children) -> st.Statement:
        name, _, domain, source, *columns = children
        return st.TableOut(name.span, domain, source, tuple(columns))

    def field(self, children: Children) -> st.Field:
        (token,) = children
        return st.Field(token.span, None if token.text == "*" else str(_literal(token).value))

    def read_column(self, children: Children) -> st.TableColumn:
        return st.TableColumn(ex.Name(children[0].span, children[0].text), children[1])

    def column(self, children: Children) -> st.TableColumn:
        return st.TableColumn(*children)

    def include(self, children: Children) -> st.Statement:
        word, file = children
        return st.Include(
            file.span, str(_literal(file).value), word.text == "data", word.text == "include"
        )


def _whole(head: _Head) -> st.Selection:
    return st.Selection(None, ex.Name(head.span, head.name))


def _without_links(attributes: tuple[Any, ...]) -> tuple[st.Attribute, ...]:
    for each in attributes:
        if isinstance(each, _Link):
            message = f"only a variable can be declared with '{each.word.text}'"
            raise ModelError(Code.DECLARATION, message, each.word.span)
    return attributes


def _as_row(written: st.Inequality) -> st.Inequality:
    if wrong := [each for each in written.relations if each not in ("<=", "=", ">=")]:
        message = f"a constraint cannot use {wrong[0]}"
        raise ModelError(Code.SYNTAX, message, _span_of(written), hint="use <=, = or >=")
    if len(written.relations) != 1 and written.relations not in (("<=", "<="), (">=", ">=")):
        message = "a constraint is `a <= b`, `a = b`, `a >= b`, `a <= b <= c` or `a >= b >= c`"
        raise ModelError(Code.SYNTAX, message, _span_of(written))
    return written


def _span_of(written: st.Inequality) -> Span:
    return written.sides[0].span.to(written.sides[-1].span)


def _first_spread(domain: Any, items: tuple[ex.Expression, ...]) -> tuple[ex.Expression, ...]:
    """For a domain that belongs to the first item alone, as in AMPL."""
    return (
        (ex.Spread(domain.span.to(items[0].span), domain, items[0]), *items[1:])
        if domain
        else items
    )


def _text(token: Token | None) -> str | None:
    return token.text if token else None


def _literal(token: Token) -> ex.Constant:
    text = unquote(token.text) if token.type == "STRING" else token.text
    return ex.Constant(token.span, text, kind=ex.Kind.SYMBOL)
