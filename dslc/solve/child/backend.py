"""What a solver must provide, and how it reaches the parent while it works."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from dslc.problem import Problem
from dslc.solve.jobs import Answer, Job, Mask, Vector


@dataclass(frozen=True)
class Listener:
    found: Callable[[Vector], None]
    bound: Callable[[float], None]
    should_stop: Callable[[], bool]


class Backend(Protocol):
    """Answers are the solver's own word: `careful` checks them."""

    def solve_linear(self, job: Job) -> Answer: ...

    def solve_integer(self, job: Job, integer: Mask, listener: Listener) -> Answer: ...


def integer_tolerance(problem: Problem, integer: Mask) -> float:
    """Small enough that a nearly whole value times a big-M is still nearly nothing."""
    coefficients = problem.term_coefficients[integer[problem.term_columns]]
    return float(np.clip(1e-3 / np.abs(coefficients).max(initial=1.0), 1e-12, 1e-6))
