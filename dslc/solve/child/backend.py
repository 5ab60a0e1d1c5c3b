"""What a solver must provide, and how it reaches the parent while it works."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.multipliers import Multipliers
from dslc.solve.interface.jobs import Answer, Job, Mask, Vector

SHARP_TOLERANCE = 1e-10  # on reduced costs, when the usual one has left a bound short


@dataclass(frozen=True)
class Listener:
    found: Callable[[Vector], None]
    bound: Callable[[float], None]
    should_stop: Callable[[], bool]


class Deadline:
    """Shares a job's time between the attempts at it."""

    def __init__(self, job: Job) -> None:
        self._end = time.monotonic() + job.seconds

    def timed(self, job: Job) -> Job:
        return replace(job, seconds=max(0.0, self._end - time.monotonic()))


class Backend(Protocol):
    """The bound of a linear programme is what multipliers prove. All else is the solver's word."""

    multipliers: Multipliers

    def solve_linear(self, job: Job) -> Answer: ...

    def solve_integer(self, job: Job, integer: Mask, listener: Listener) -> Answer: ...


def integer_tolerance(problem: Problem, integer: Mask) -> float:
    """Small enough that a nearly whole value times a big-M is still nearly nothing."""
    coefficients = problem.term_coefficients[integer[problem.term_columns]]
    return float(np.clip(1e-3 / np.abs(coefficients).max(initial=1.0), 1e-12, 1e-6))
