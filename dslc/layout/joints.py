"""How loosely two tokens hold together. Indentation and wrapping both go by it."""

from enum import IntEnum

from dslc.layout.spacing import FREE_TEXT
from dslc.layout.tokens import Token


class Joint(IntEnum):
    HEAD = 0  # between a statement's head and its value
    CLAUSE = 1
    TERM = 2
    FACTOR = 3
    FIRM = 4  # never broken, except by the writer


STARTS_A_SIDE = (
    *("<", "<=", "=", "==", ">=", ">", "<>", "!=", "==>", "<==", "<==>"),
    *("and", "or", "&&", "||", "then", "else", "complements"),
)
_BEFORE = {
    **dict.fromkeys(STARTS_A_SIDE, Joint.CLAUSE),
    **dict.fromkeys(("&", "less", "union", "diff", "symdiff"), Joint.TERM),
    **dict.fromkeys(("*", "/", "div", "mod", "inter", "cross"), Joint.FACTOR),
}


def joint(left: Token, right: Token) -> Joint:
    if left.text in (":", ":="):
        return Joint.HEAD
    if left.text in (",", "=", "then", "else"):
        return Joint.CLAUSE
    if right.type in ("DEFAULT", "UNITS", "WITHIN", "BY", "FOR"):
        return Joint.CLAUSE
    if left.type in FREE_TEXT or right.type in FREE_TEXT:
        return Joint.CLAUSE if right.type == "OPTION_WORD" else Joint.FIRM
    if right.text in ("+", "-") and right.follows_operand:
        return Joint.TERM
    if right.text in _BEFORE:
        return _BEFORE[right.text]
    return Joint.FACTOR if left.text == "}" else Joint.FIRM
