"""One source to its statements, switching between the model and the data grammar."""

from functools import cached_property
from typing import Any

from lark import UnexpectedToken

from dslc.source import Source
from dslc.syntax.build_statements import StatementBuilder
from dslc.syntax.data import DataParser
from dslc.syntax.feeding import Feeder
from dslc.syntax.grammars import compile_grammar
from dslc.syntax.scanner import END, Scanner, Token
from dslc.syntax.statements import Statement
from dslc.syntax.unexpected import explain


class _DataSection(list[Statement]):
    """Data statements, posing as one token for the model's parser."""

    type = "DATA_SECTION"


class Parser:
    def __init__(self) -> None:
        self._grammar = compile_grammar("model", transformer=StatementBuilder())
        self.scanner = Scanner(self._grammar)

    @cached_property
    def _data(self) -> DataParser:
        return DataParser()

    def parse(self, source: Source, as_data: bool = False) -> tuple[Statement, ...]:
        """As in AMPL, data ends at the first statement that is not data."""
        state: Any = self._grammar.parse_interactive("").parser_state
        table, stack, feeder = state.parse_conf.states, state.state_stack, Feeder(state)
        position, previous, brackets = 0, None, list[Token]()
        if as_data:
            position = self._read_data(source, position, state)
        while True:
            expected = table[stack[-1]]
            token = self.scanner.scan(source, position, expected)
            position = token.span.end
            if token.text in ("data", "model", "end") and "DATA_SECTION" in expected:
                following = self.scanner.peek(source, position)
                if token.text == "end" and following in (";", ""):
                    token.type = END
                elif token.text == "data" and following == ";":
                    position = self._read_data(source, position, state)
                    continue
                elif following == ";":
                    continue
            try:
                result: tuple[Statement, ...] = feeder.feed(token, token.type == END)
            except UnexpectedToken:
                raise explain(token, previous, brackets, state, self.scanner) from None
            if token.type == END:
                return result
            if token.text in ("(", "[", "{"):
                brackets.append(token)
            elif token.text in (")", "]", "}"):
                brackets.pop()
            previous = token

    def _read_data(self, source: Source, position: int, state: Any) -> int:
        section = _DataSection()
        while True:
            position = self.scanner.skip_blank(source, position)
            word = self.scanner.peek(source, position)
            if word == ";":
                position += 1
            elif word in ("set", "param", "var"):
                statement, position = self._data.statement(source, position)
                section.append(statement)
            else:
                state.feed_token(section)
                return position
