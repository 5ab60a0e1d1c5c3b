"""Nearly whole values in; the best solution of one integer job that has passed the check, out."""

from math import inf

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import Deadline
from dslc.solve.child.linear import LinearSolver
from dslc.solve.interface.jobs import Job, Mask, Vector
from dslc.solve.numerics.verify import Verifier, noise, objective_of, within_gap

_REPAIR_SECONDS = 5.0
_SAME = 1e-3  # of the noise


class Incumbent:
    def __init__(
        self, problem: Problem, job: Job, integer: Mask, verifier: Verifier, linear: LinearSolver
    ) -> None:
        self._problem, self._job, self._integer = problem, job, integer
        self._verifier, self._linear = verifier, linear
        self.objective = inf
        self.values: Vector | None = None
        self.is_unbounded = False
        self.is_in_doubt = False  # the continuous part of the latest offer has no proof
        if job.start is not None:
            self._keep(job.start)

    @property
    def ceiling(self) -> float:
        """No solution above it is wanted."""
        return min(self.objective, self._job.cutoff)

    def offer(self, values: Vector, deadline: Deadline, is_final: bool) -> None:
        """The continuous part is solved again if they fail the check or are said to be best."""
        job, whole = self._job, np.clip(np.round(values), self._job.lower, self._job.upper)
        lower = np.where(self._integer, whole, job.lower)
        upper = np.where(self._integer, whole, job.upper)
        checked = self._verifier.accept(values, self._integer)
        if checked is None or (is_final and not job.ignore_cost and (lower < upper).any()):
            seconds = max(deadline.timed(job).seconds, _REPAIR_SECONDS)
            rest = self._linear.solve(
                Job(lower, upper, seconds=seconds, gap=job.gap, ignore_cost=job.ignore_cost)
            )
            self.is_unbounded |= rest.verdict == "unbounded"
            if rest.values is not None:
                objective = objective_of(self._problem, rest.values)
                self.is_in_doubt = not (
                    job.ignore_cost or within_gap(objective, rest.bound, job.gap)
                )
                claimed = inf if checked is None else objective_of(self._problem, checked)
                if objective < claimed - _SAME * noise(objective):
                    exact = np.where(self._integer, whole, rest.values)
                    repaired = self._verifier.accept(exact, self._integer)
                    checked = checked if repaired is None else repaired
        if checked is not None:
            self._keep(checked)

    def _keep(self, values: Vector) -> None:
        objective = 0.0 if self._job.ignore_cost else objective_of(self._problem, values)
        if objective < self.objective:
            self.objective, self.values = objective, values
