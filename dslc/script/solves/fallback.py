"""Tells when a model with `soft` statements gets its closest solution without asking for it."""

from collections.abc import Iterator, Sequence

import numpy as np

from dslc.problem import Problem
from dslc.syntax import statements as st

PATIENCE = 0.6  # of the solve before, which must leave time for this one


def falls_back(statements: Sequence[st.Statement]) -> bool:
    """A model that sets `give_way` anywhere decides for itself."""
    everything = list(st.nested(statements))
    decides = any(
        isinstance(each, st.Option) and each.name.rpartition(".")[2] == "give_way"
        for each in everything
    )
    return not decides and any(isinstance(each, st.Soft) for each in everything)


def last_solves(statements: Sequence[st.Statement]) -> Iterator[st.Solve]:
    """Those after which no other can come. One in a loop is known to be last only at the end."""
    last = next(filter(st.solves, reversed(statements)), None)
    if isinstance(last, st.Solve):
        yield last
    elif isinstance(last, st.If):
        for body in st.bodies(last):
            yield from last_solves(body)


def is_same(first: Problem, second: Problem) -> bool:
    pairs = zip(vars(first).values(), vars(second).values(), strict=True)
    return all(np.array_equal(a, b) for a, b in pairs if isinstance(a, np.ndarray))
