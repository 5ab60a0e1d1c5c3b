"""A Job in, an Answer that can be relied on out: the solver's word is checked, and asked again.

Values leave here with their integers rounded and every row satisfied. The solver's own branch and
bound is believed only where the numbers are benign and nothing contradicts it.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import Backend, Deadline, Listener
from dslc.solve.child.big_m import RISKY, UNTRUSTED, spread, tightened
from dslc.solve.child.branch_and_bound import branch_and_bound
from dslc.solve.child.incumbent import Incumbent
from dslc.solve.child.linear import BROKEN, LinearSolver
from dslc.solve.child.presolve import presolve, without_residues
from dslc.solve.child.propagate import Propagator
from dslc.solve.interface.jobs import Answer, Job, Mask, Tolerances
from dslc.solve.numerics.verify import Verifier, contradicts, noise, objective_of

_SCOUTING_NODES = 50
_FAINT_COST = 1e-4  # a solver may overlook such a cost, however far its column can move
_HUGE = 1e12
_BIG_M = (
    "an integer variable's coefficient is {:.0e} times the quantities in its row, too much for"
    " the solver's proof to be trusted; use a smaller big-M, or bound the variables"
)
_CONTRADICTED = "the solver's proof of optimality is faulty; the model may be badly scaled"


class CheckedSolver:
    def __init__(
        self,
        problem: Problem,
        make_backend: Callable[[Problem], Backend],
        tolerances: Tolerances | None = None,
    ) -> None:
        self._problem = problem
        self._make_backend = make_backend
        self._verifier = Verifier(problem, tolerances)
        self._linear = LinearSolver(problem, make_backend, self._verifier)

    def solve(self, job: Job, listener: Listener) -> Answer:
        if job.effort == "elastic":
            return self._linear.elastic(job)
        if job.effort in ("node", "quick"):
            integer = self._problem.is_integer if job.integer is None else job.integer
            if (bounds := self._propagator.tighten(job.lower, job.upper, integer)) is None:
                return Answer("infeasible", inf)
            job = replace(job, lower=bounds[0], upper=bounds[1])
        if job.integer is None:
            return self._linear.node(job) if job.effort == "node" else self._linear.solve(job)
        best = Incumbent(self._problem, job, job.integer, self._verifier, self._linear)
        solve = _IntegerSolve(self._problem, job, job.integer, best, self._make_backend, listener)
        answer = solve.run()
        if answer.verdict in ("solved", "stopped"):
            listener.bound(answer.bound)  # after a Stop, the parent takes bounds only this way
        return answer

    @cached_property
    def _propagator(self) -> Propagator:
        return Propagator(self._problem)


class _IntegerSolve:
    def __init__(
        self,
        problem: Problem,
        job: Job,
        integer: Mask,
        best: Incumbent,
        make_backend: Callable[[Problem], Backend],
        listener: Listener,
    ) -> None:
        self._problem = without_residues(
            replace(problem, column_lower=job.lower, column_upper=job.upper, is_integer=integer)
        )
        if job.ignore_cost:
            self._problem = replace(self._problem, cost=np.zeros(problem.columns), constant=0.0)
        self._job, self._deadline, self._best = job, Deadline(job), best
        self._make_backend, self._listener = make_backend, listener
        self._branched = False

    def run(self) -> Answer:
        job, problem = self._job, self._problem
        if job.effort == "quick":
            answer = self._ask(problem, job, is_heard=True)
            return self._concluded(answer) or Answer("stopped", values=self._best.values)
        if (risk := _risk(problem)) >= RISKY:
            risk = _risk(problem := tightened(problem, self._best.ceiling))
        if risk >= RISKY and not job.ignore_cost:
            # Any solution bounds the columns that cost something.
            self._ask(problem, replace(job, effort="safe", nodes=_SCOUTING_NODES), is_heard=False)
            self._announce()
            risk = _risk(problem := tightened(problem, self._best.ceiling))
        trusted = self._trusting(problem, risk) if risk < UNTRUSTED else None
        return trusted or self._proving(problem, risk)

    def _proving(self, problem: Problem, risk: float) -> Answer:
        job = self._deadline.timed(self._job)
        self._announce()
        proof = branch_and_bound(problem, job, self._best, self._make_backend, self._listener)
        if proof.verdict != "failed":
            return proof
        if risk >= UNTRUSTED:  # the solver is still the better at finding solutions
            found = self._ask(problem, replace(job, effort="safe"), is_heard=False)
            if found.verdict == "stopped":
                return Answer("stopped", proof.bound, self._best.values)
        reason = _BIG_M.format(risk) if risk >= UNTRUSTED else _CONTRADICTED
        if self._best.values is None:
            return Answer("failed", proof.bound, failure=reason if risk >= UNTRUSTED else BROKEN)
        return Answer("solved", proof.bound, self._best.values, failure=reason)

    def _trusting(self, problem: Problem, risk: float) -> Answer | None:
        """The solver's answer, unless it is found wanting even without preprocessing."""
        job = self._job
        if job.effort == "full" and risk < RISKY:
            answer = self._ask(problem, job, is_heard=True)
            if answer.verdict == "failed":
                return answer
            # Preprocessing is known to call feasible problems infeasible.
            is_hasty = answer.verdict == "infeasible" and (job.cutoff == inf or not self._branched)
            if not is_hasty and (concluded := self._concluded(answer)) is not None:
                return concluded
            self._announce()
        answer = self._ask(problem, replace(job, effort="safe"), is_heard=True)
        return None if answer.verdict == "failed" else self._concluded(answer)

    def _ask(self, problem: Problem, job: Job, is_heard: bool) -> Answer:
        """The solver's own word on `problem`. Its solution goes to the incumbent."""

        def on_bound(bound: float) -> None:
            self._branched |= bound > -inf
            is_sound = is_heard and not contradicts(self._best.objective, bound)
            self._listener.bound(min(bound, job.cutoff) if is_sound else -inf)

        job = replace(
            job, lower=problem.column_lower, upper=problem.column_upper, start=self._best.values
        )
        answer = self._make_backend(problem).solve_integer(
            self._deadline.timed(job), problem.is_integer, replace(self._listener, bound=on_bound)
        )
        if answer.values is not None:
            is_final = answer.verdict == "solved" and job.effort != "quick"
            self._best.offer(answer.values, self._deadline, is_final)
        return answer

    def _concluded(self, answer: Answer) -> Answer | None:
        """None if the checked solutions are at odds with the answer."""
        best, cutoff = self._best, self._job.cutoff
        if best.is_unbounded:
            return Answer("unbounded")
        if answer.verdict == "infeasible":
            return None if best.objective < cutoff else Answer("infeasible", cutoff)
        if answer.verdict == "unbounded" and _has_huge_ends(self._problem):
            return None
        if answer.verdict in ("unbounded", "failed"):
            return answer
        bound = min(answer.bound, cutoff)
        if contradicts(best.objective, bound) and not self._job.ignore_cost:
            return None
        if answer.verdict == "solved" and answer.values is not None:
            claimed = objective_of(self._problem, answer.values)
            if best.is_in_doubt or best.objective > claimed + noise(claimed) / 2:
                return None
        return replace(answer, bound=bound, values=best.values)

    def _announce(self) -> None:
        if self._best.values is not None:
            self._listener.found(self._best.values)


def _risk(problem: Problem) -> float:
    small = presolve(problem).problem
    costs, ranges = np.abs(small.cost), small.column_upper - small.column_lower
    faint = (costs > 0) & (costs < _FAINT_COST)
    has_faint_costs = (costs[faint] * ranges[faint]).sum() > noise(0.0)
    return max(spread(small), RISKY if has_faint_costs else 1.0)


def _has_huge_ends(problem: Problem) -> bool:
    ends = (problem.row_lower, problem.row_upper, problem.column_lower, problem.column_upper)
    return any((np.isfinite(each) & (np.abs(each) > _HUGE)).any() for each in ends)
