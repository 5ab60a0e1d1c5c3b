"""The parser's actions for statements: one method for each rule of `grammar/model.lark`."""

from typing import Any, NamedTuple

from dslc.errors import Code, ModelError
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.build_expressions import Children, ExpressionBuilder, nodes, operator
from dslc.syntax.scanner import Token, unquote


class _Head(NamedTuple):
    span: Span
    name: str
    alias: str | None
    domain: st.Domain


class StatementBuilder(ExpressionBuilder):
    def block(self, children: Children) -> tuple[st.Statement, ...]:
        # `option a 1, b 2;` and a data section each stand for several statements.
        groups = (child if isinstance(child, list) else [child] for child in children)
        return tuple(statement for group in groups for statement in group)

    start = single = block
    attributes = selections = arguments = table_source = fields = ExpressionBuilder.expressions

    def head(self, children: Children) -> _Head:
        name, alias, domain = children
        return _Head(name.span, name.text, unquote(alias.text) if alias else None, domain)

    def attribute(self, children: Children) -> st.Attribute:
        word, value = children[0], children[1] if len(children) == 2 else None
        return st.Attribute(word.span.to(children[-1].span), operator(word), value)

    def set_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.SetDeclaration(*head, children[1])

    def parameter_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.ParameterDeclaration(*head, children[1])

    def variable_declaration(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        return st.VariableDeclaration(*head, children[1])

    def constraint(self, children: Children) -> st.Statement:
        head: _Head = children[0]
        tokens = children[2::2]
        for token in tokens:
            if operator(token) not in ("<=", "=", ">="):
                message = f"a constraint cannot use {token.text}"
                raise ModelError(Code.SYNTAX, message, token.span, hint="use <=, = or >=")
        relations = tuple(map(operator, tokens))
        if len(relations) > 1 and relations not in (("<=", "<="), (">=", ">=")):
            message = "a double inequality is `a <= b <= c` or `a >= b >= c`"
            raise ModelError(Code.SYNTAX, message, tokens[-1].span)
        return st.Constraint(*head, tuple(children[1::2]), relations)

    def sense(self, children: Children) -> bool:
        return bool(children[0].text == "maximize")

    def objective(self, children: Children) -> st.Statement:
        head: _Head = children[1]
        return st.Objective(*head, children[0], children[2])

    def search(self, children: Children) -> st.Statement:
        head: _Head = children[1]
        return st.Search(*head, children[0].text, children[0].span, children[2])

    def selection(self, children: Children) -> st.Selection:
        return st.Selection(*children)

    def check(self, children: Children) -> st.Statement:
        condition, *message = nodes(children[2:])
        return st.Check(children[0].span, children[1], condition, message[0] if message else None)

    def solve(self, children: Children) -> st.Statement:
        return st.Solve(children[0].span)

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
        return st.For(children[0].span, children[1], children[-1])

    def repeat_command(self, children: Children) -> st.Statement:
        after = children[3] if len(children) > 3 else None
        return st.Repeat(children[0].span, children[1], children[2], after)

    def loop_test(self, children: Children) -> Any:
        word, condition = children
        return condition if word.text == "while" else ex.Not(condition.span, condition)

    def jump(self, children: Children) -> st.Statement:
        return st.Jump(children[0].span, children[0].text == "break")

    def redirection(self, children: Children) -> st.Redirection:
        return st.Redirection(children[0].text == ">>", children[1])

    def display(self, children: Children) -> st.Statement:
        return st.Display(children[0].span, children[1], children[-2])

    def printf(self, children: Children) -> st.Statement:
        arguments = children[-3]
        if len(arguments) == 1:  # written like a call: printf("%d", n);
            arguments = ex.components(arguments[0])
        return st.Printf(children[0].span, children[1], arguments[0], arguments[1:], children[-2])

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
        return st.Include(file.span, str(_literal(file).value), word.text == "data")


def _literal(token: Token) -> ex.Constant:
    text = unquote(token.text) if token.type == "STRING" else token.text
    return ex.Constant(token.span, text, kind=ex.Kind.SYMBOL)
