"""Words a syntax error: what was found, what would fit, and where a missing mark belongs."""

from typing import Any

from lark.parsers.lalr_analysis import Shift

from dslc.errors import Code, ModelError, suggestion
from dslc.source import Span
from dslc.syntax.tokens.recovery import after_semicolon
from dslc.syntax.tokens.scanner import END, MISSING_SEMICOLON, RESERVED, Scanner, Token

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_MOST_ALTERNATIVES = 6
_OF_CONDITIONS = ("<", "<=", "=", "==", ">=", "<>", "!=", "in", "and", "or", "&&", "||")


def explain(
    token: Token, previous: Token | None, brackets: list[Token], state: Any, scanner: Scanner
) -> ModelError:
    """`brackets` are those still open, and `state` is the parser's, which refused `token`."""
    table = state.parse_conf.states
    types = {name for name in table[state.state_stack[-1]] if accepts(state, name)}
    fitting = {scanner.spellings[name] for name in types if name in scanner.spellings}
    found = "the end of the file" if token.type == END else f"'{token.text}'"
    for word in (token, previous):
        if word and word.text == "function" and (word is token or _starts_statement(state)):
            where = "docs/differences.md lists what dslc leaves out of AMPL"
            return ModelError(
                Code.UNSUPPORTED, f"'{word.text}' is not supported", word.span, hint=where
            )
    if (
        token.text in (":=", "default")
        and "COLON" in types
        and _first_word(state).startswith(("s.t.", "subj"))
    ):
        message = "an initial dual value is not supported"
        return ModelError(Code.UNSUPPORTED, message, token.span, hint="remove it")
    if left_out := _left_out_phrase(token, previous, _first_word(state)):
        return ModelError(Code.UNSUPPORTED, f"{left_out} is not supported", token.span)
    is_printed = _first_word(state) in ("print", "printf") and ";" in fitting and not brackets
    if is_printed and token.text in _OF_CONDITIONS:
        message = "a condition among printed values needs brackets, because `>` there names a file"
        return ModelError(Code.SYNTAX, message, token.span, hint="write it as in `print (a >= b);`")
    if previous:
        after = Span(previous.span.source, previous.span.end, previous.span.end)
        on_new_line = token.type == END or token.span.line > previous.span.line
        if ";" in fitting and "DATA_SECTION" not in types and on_new_line:
            return ModelError(Code.SYNTAX, MISSING_SEMICOLON, after)
        if brackets and _CLOSING[brackets[-1].text] in fitting:
            opening = brackets[-1]
            source, start = token.span.source, token.span.start
            rest = source.text[start : after_semicolon(source, start)]
            is_never_closed = rest.count(_CLOSING[opening.text]) <= rest.count(opening.text)
            if is_never_closed or token.text in _CLOSING.values():
                message = f"a '{_CLOSING[opening.text]}' is missing before {found}"
                note = f"the '{opening.text}' at {opening.span} is still open"
                return ModelError(Code.SYNTAX, message, after, [note])
        if previous.type == "NAME" and _starts_statement(state):
            starts = table[state.parse_conf.start_state]
            words = [text for name, text in scanner.spellings.items() if name in starts]
            message = f"'{previous.text}' does not begin a statement"
            usual = "a constraint is written `name: expression <= expression;`"
            advice = suggestion(previous.text, words) or usual
            return ModelError(Code.SYNTAX, message, previous.span, hint=advice)
    hint = None
    if token.text in RESERVED and "NAME" in types:
        hint = f"'{token.text}' is a reserved word and cannot be a name"
    elif token.type == "NAME":
        hint = suggestion(token.text, (word for word in fitting if word.isalpha()))
    span = after if previous and token.type == END else token.span
    message = f"expected {_describe(types, fitting)}, but found {found}"
    return ModelError(Code.SYNTAX, message, span, hint=hint)


def _left_out_phrase(token: Token, previous: Token | None, first_word: str) -> str | None:
    """One that AMPL takes where this token stands."""
    is_redirection = token.text.startswith(">") and token.text != ">="
    if is_redirection and first_word in ("fix", "unfix", "drop", "restore", "objective", "problem"):
        return f"a redirection of `{first_word}`"
    if token.text == "suffix" and first_word == "problem":
        return "a suffix of a problem"
    if previous and previous.text == "include" and previous.type == "NAME":
        return "`include` inside a declaration or a command"
    return None


def _describe(types: set[str], fitting: set[str]) -> str:
    if "DATA_SECTION" in types:
        return "a statement"
    if "NUMBER" in types:
        return "an expression"
    wanted = ["a name"] if "NAME" in types else []
    if "*" in fitting:
        wanted.append("an operator")
        fitting = fitting & {";", ",", ":", ")", "]", "}", "then"}
    wanted += [f"'{text}'" for text in sorted(fitting, key=lambda t: (t != ";", t.isalpha(), t))]
    if len(wanted) > _MOST_ALTERNATIVES:
        return "an attribute such as '>= 0', or ';'"
    if len(wanted) < 2:
        return wanted[0] if wanted else "a file name"
    return f"{', '.join(wanted[:-1])} or {wanted[-1]}"


def _first_word(state: Any) -> str:
    return next((each.text for each in state.value_stack if isinstance(each, Token)), "")


def _starts_statement(state: Any) -> bool:
    """Whether the last token read was the first of its statement."""
    return "DATA_SECTION" in state.parse_conf.states[state.state_stack[-2]]


def accepts(state: Any, *terminals: str) -> bool:
    """Follows the reductions, because an LALR state lists more terminals than can really follow."""
    table, stack = state.parse_conf.states, list(state.state_stack)
    for terminal in terminals:
        while True:
            if terminal not in table[stack[-1]]:
                return False
            action, target = table[stack[-1]][terminal]
            if action is Shift or terminal == END:
                stack.append(target)
                break
            del stack[len(stack) - len(target.expansion) :]
            stack.append(table[stack[-1]][target.origin.name][1])
    return True
