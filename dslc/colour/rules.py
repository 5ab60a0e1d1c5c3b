"""What gets which colour. Each pattern reads the same in Python and in TextMate's Oniguruma.

Most keywords are names elsewhere, so each kind is coloured only where it can stand.
"""

from typing import NamedTuple

from dslc.check.signatures import SIGNATURES

DECLARATIONS = "arc maximize minimize node param set suffix var".split()  # noqa: SIM905
COMMANDS = """
    _display break check close commands continue csvdisplay data delete display drop end environ
    exit expand extend fix include let model objective option options print printf problem purge
    quit read redeclare remove render repeat report reset restore search show soft solve table
    unfix update write
""".split()  # noqa: SIM905
CONTROL = "else for if then until while".split()  # noqa: SIM905
ATTRIBUTES = """
    IN INOUT LOCAL OUT binary circular coeff cover default dimen from integer logical obj ordered
    reversed symbolic to units
""".split()  # noqa: SIM905
OPERATORS = """
    and atleast atmost by complements cross diff div exactly in inter less mod not numberof or
    symdiff union within
""".split()  # noqa: SIM905
ITERATORS = "alldiff card count exists forall max min prod product setof sum".split()  # noqa: SIM905
FUNCTIONS = sorted(SIGNATURES)

_NAME = r"[^\W\d]\w*"
_AT_A_STATEMENT = r"(?:^|(?<=[;{}])|(?<=then)|(?<=else)|(?<=redeclare))([ \t]*)"
_NOT_A_NAME = r"\b(?![ \t]*(?:\[|:=))"


class Rule(NamedTuple):
    pattern: str
    scopes: tuple[str, ...]  # TextMate's, one for each group; the groups cover the whole match


def _one_of(words: list[str]) -> str:
    return rf"(?<![\w.])({'|'.join(words)})"


BLOCK_COMMENT = r"/\*", r"\*/"
RULES = (
    Rule(r"(#.*)", ("comment.line",)),
    Rule(r"""('(?:[^'\n]|'')*'|"(?:[^"\n]|"")*")""", ("string.quoted",)),
    Rule(
        rf"{_AT_A_STATEMENT}(s\.t\.|subj(?:ect)?[ \t]+to\b)([ \t]*)((?:{_NAME})?)",
        ("", "storage.type", "", "entity.name.function"),
    ),
    Rule(
        rf"{_AT_A_STATEMENT}{_one_of(DECLARATIONS)}\b([ \t]*)((?!default\b){_NAME}|(?=:|default))",
        ("", "storage.type", "", "entity.name.function"),
    ),
    Rule(rf"{_AT_A_STATEMENT}{_one_of(COMMANDS)}{_NOT_A_NAME}", ("", "keyword.control")),
    Rule(rf"{_one_of(CONTROL)}{_NOT_A_NAME}", ("keyword.control",)),
    Rule(rf"{_one_of(OPERATORS)}\b", ("keyword.other",)),
    Rule(rf"{_one_of(ITERATORS)}(?=\s*\{{)", ("keyword.other",)),
    Rule(rf"{_one_of(ATTRIBUTES)}\b(?!\[)", ("storage.modifier",)),
    Rule(rf"{_one_of(FUNCTIONS)}(?=\s*\()", ("support.function",)),
    Rule(
        r"(\bInfinity\b|(?:\b[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?(?!\w))",
        ("constant.numeric",),
    ),
    Rule(r"(\$?\w+)", ("",)),
    Rule(r"(\.\.|:=|[-+*/^<>=!&|~])", ("keyword.operator",)),
)
