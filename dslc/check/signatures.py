"""What each built-in function takes and gives. The evaluator's `functions` computes them."""

from typing import NamedTuple

from dslc.check.kinds import MEMBER, NUMERIC, SET, Kinds
from dslc.syntax.expressions import Kind


class Signature(NamedTuple):
    parameters: tuple[Kinds, ...]
    result: Kind = Kind.NUMBER
    optional: int = 0  # how many of the last parameters may be left out
    repeats: bool = False  # whether the last parameter may be given many times
    volatile: bool = False


_ONE_NUMBER = (
    *("abs", "ceil", "floor", "exp", "log", "log10", "sqrt"),
    *("sin", "cos", "tan", "asin", "acos", "sinh", "cosh", "tanh"),
)
STEPS_IN_A_SET = ("next", "prev", "nextw", "prevw")

SIGNATURES = {
    **dict.fromkeys(_ONE_NUMBER, Signature((NUMERIC,))),
    **dict.fromkeys(("atan", "round", "trunc"), Signature((NUMERIC, NUMERIC), optional=1)),
    **dict.fromkeys(("min", "max"), Signature((NUMERIC,), repeats=True)),
    "atan2": Signature((NUMERIC, NUMERIC)),
    "length": Signature((MEMBER,)),
    "substr": Signature((MEMBER, NUMERIC, NUMERIC), Kind.SYMBOL, optional=1),
    "sprintf": Signature((MEMBER,), Kind.SYMBOL, repeats=True),
    "gmtime": Signature((), volatile=True),
    "str2time": Signature((MEMBER, MEMBER)),
    "time2str": Signature((NUMERIC, MEMBER), Kind.SYMBOL),
    "card": Signature((SET,)),
    **dict.fromkeys(("first", "last"), Signature((SET,), Kind.SYMBOL)),
    "member": Signature((NUMERIC, SET), Kind.SYMBOL),
    **dict.fromkeys(("ord", "ord0"), Signature((MEMBER, SET))),
    **dict.fromkeys(STEPS_IN_A_SET, Signature((MEMBER, SET, NUMERIC), Kind.SYMBOL, optional=1)),
    **dict.fromkeys(("Irand224", "Uniform01", "Normal01"), Signature((), volatile=True)),
    **dict.fromkeys(("Uniform", "Normal"), Signature((NUMERIC, NUMERIC), volatile=True)),
}
