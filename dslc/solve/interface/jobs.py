"""The messages between the parent and a solver process.

The parent sends a Load, then one Job at a time, and perhaps a Stop. The child sends Loaded, and
for each Job any number of Found and Bound, then one Answer. The problem is always a minimisation,
and every objective, cutoff and bound includes its constant.
"""

import os
import pickle
from dataclasses import dataclass
from math import inf
from typing import IO, Literal

import numpy as np
from numpy.typing import NDArray

from dslc.problem import Problem

Vector = NDArray[np.float64]
Mask = NDArray[np.bool_]
Columns = NDArray[np.int64]
Basis = NDArray[np.uint8]  # (n + m,) in the solver's own code

# full: the solver's defaults. quick: a heuristic's sub-problem, whose bound nobody relies on.
# safe: no preprocessing and tight tolerances, for a second opinion.
# node: a relaxation of the integer problem, whose bounds may be tightened by that knowledge.
# elastic: only ask whether the rows can hold at all; the verdict is `infeasible` or `stopped`.
Effort = Literal["full", "quick", "safe", "node", "elastic"]
Verdict = Literal["solved", "infeasible", "unbounded", "stopped", "failed"]


@dataclass(frozen=True, eq=False)
class Tolerances:
    """By how much a solution may miss, however small its values."""

    rows: Vector  # (m,)
    columns: Vector  # (n,)


@dataclass(frozen=True, eq=False)
class Load:
    solver: str
    problem: Problem
    tolerances: Tolerances


@dataclass(frozen=True)
class Loaded:
    """The child was alive when the Load came."""


@dataclass(frozen=True, eq=False)
class Job:
    """The loaded problem with other column bounds."""

    lower: Vector  # (n,)
    upper: Vector  # (n,)
    integer: Mask | None = None  # (n,) None: a linear programme
    effort: Effort = "full"
    seconds: float = inf
    nodes: int | None = None
    cutoff: float = inf  # only solutions below it are wanted
    gap: float = 0.0
    start: Vector | None = None  # (n,) a solution
    seed: int = 0
    ignore_cost: bool = False  # any solution will do
    barrier: bool = False  # solve a linear programme by the interior-point method
    basis: Basis | None = None  # of a node
    needs_bound: bool = True  # False if only the values of a node are wanted
    guess: Basis | None = None  # of a like node, which need not be a basis of this one


@dataclass(frozen=True)
class Stop:
    """Answer the running job now, with what there is."""


@dataclass(frozen=True, eq=False)
class Found:
    values: Vector  # (n,)


@dataclass(frozen=True)
class Bound:
    """No solution of the running job is below `value`."""

    value: float


@dataclass(frozen=True, eq=False)
class Answer:
    """`infeasible` means nothing below the job's cutoff.

    `solved` means that the solver has finished. How good the values are, only the bound says.
    """

    verdict: Verdict
    bound: float = -inf
    values: Vector | None = None  # (n,)
    duals: Vector | None = None  # (m,) of a solved linear programme
    basis: Basis | None = None  # of a node
    failure: str | None = None
    fatal: bool = False  # another try would be pointless or unwelcome


def private_input() -> IO[bytes]:
    """Standard input under another descriptor, to be taken before a thread starts reading.

    On Windows, loading a DLL can hang for as long as a thread is reading descriptor 0.
    """
    stream, nothing = os.fdopen(os.dup(0), "rb"), os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return stream


def write_message(stream: IO[bytes], message: object) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def read_message(stream: IO[bytes]) -> object | None:
    """The next message, or None once the other side is gone."""
    try:
        message: object = pickle.load(stream)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
    return message
