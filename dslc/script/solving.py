"""The `solve` statement: assembles the problem, has it solved, and gives the model the outcome."""

import math
from collections.abc import Iterable
from functools import cache, partial
from typing import Any

import numpy as np

from dslc.errors import Code, Diagnostic
from dslc.instantiate.assembly import Assembled, assemble, search_hints, start_values
from dslc.instantiate.doubts import doubts
from dslc.instantiate.instance import Instance
from dslc.instantiate.solved import Extras
from dslc.instantiate.variables import Variable
from dslc.problem import Member, Problem
from dslc.script.clock import Clock
from dslc.script.console import Console
from dslc.script.options import Options
from dslc.script.result import Result, variable_values
from dslc.script.solves.briefing import brief_for, named_variables, proposing_statement
from dslc.solve import api
from dslc.solve.outcome import Settings, Solution
from dslc.solve.proposing.activity import Offer
from dslc.solve.proposing.process import ProposerProcess
from dslc.solve.rays import find_ray
from dslc.syntax import statements as st
from dslc.tables.arrays import Floats

# AMPL's `solve_result` and `solve_result_num`.
_OUTCOMES = {
    "optimal": ("solved", 0),
    "infeasible": ("infeasible", 200),
    "unbounded": ("unbounded", 300),
    "feasible": ("limit", 400),
    "no_solution": ("limit", 470),
}
_FAILURE = ("failure", 500)
_LEAST_SECONDS_FOR_DUALS = 2.0


class Solving:
    """Keeps the solver's processes from one solve of a run to the next."""

    def __init__(self, console: Console, clock: Clock, start: dict[str, Any] | None) -> None:
        self._console, self._clock = console, clock
        self._stored_start = start
        self._seconds = 0.0
        self._doubted: set[bool] = set()
        self._workers = api.Workers()
        self._proposers: dict[str, ProposerProcess] = {}
        self._lost_proposers: set[str] = set()

    def warm_up(self, statements: Iterable[st.Statement]) -> None:
        """Starts a solver's and a proposer's process now, to be ready when the model is."""
        named = (each.proposer for each in statements if isinstance(each, st.Search))
        if proposer := next(filter(None, named), None):
            self._proposer(proposer)
        self._workers.ready(1)

    def close(self) -> None:
        self._workers.close()
        while self._proposers:
            self._proposers.popitem()[1].close()

    def solve(self, instance: Instance, options: Options) -> Result:
        assembled = assemble(instance, bool(options.relax_integrality))
        self._voice_doubts(instance, assembled)
        problem, hints, start = assembled.problem, [], None
        if problem.is_integer.any():
            self._offer_stored_start(instance)
            hints, start = search_hints(instance, assembled), start_values(instance, assembled)
        solution = Solution("no_solution")
        search = proposing_statement(instance) if problem.is_integer.any() else None
        if self._clock.left_to_solve > 0:
            offer = self._offer(instance, search, assembled, options) if search else None
            settings = settings_for(options, self._clock.left_to_solve)
            with self._console.solving(problem) as on_progress:
                solution = api.solve(
                    problem,
                    settings,
                    hints,
                    start,
                    on_progress,
                    self._workers,
                    options.patience or 1.0,
                    offer,
                )
        if search:
            self._warn_if_lost(search)
        self._console.solved(problem, solution, assembled.is_relaxed)
        instance.status.update(self._status(problem, solution))
        instance.take_solution(assembled, solution.values, self._extras(problem, solution, options))
        values = solution.values
        variables = {} if values is None else variable_values(instance, assembled, values)
        return Result(problem, solution, assembled.is_relaxed, variables)

    def _proposer(self, name: str) -> ProposerProcess:
        if name not in self._proposers:
            self._proposers[name] = ProposerProcess(name)
        return self._proposers[name]

    def _offer(
        self, instance: Instance, search: st.Search, assembled: Assembled, options: Options
    ) -> Offer:
        variables = named_variables(search, assembled)
        brief = partial(brief_for, instance, search, assembled, variables, options.seed or 0, None)
        return Offer(self._proposer(str(search.proposer)), variables, brief)

    def _warn_if_lost(self, search: st.Search) -> None:
        process = self._proposer(str(search.proposer))
        if process.why_lost() and process.name not in self._lost_proposers:
            self._lost_proposers.add(process.name)
            message = f"the search went on without the proposer {process.name}: {process.failure}"
            self._console.warn(Diagnostic(Code.SEARCH, message, search.span, severity="warning"))

    def _status(self, problem: Problem, solution: Solution) -> dict[str, Member]:
        is_failure = solution.failure and solution.values is None
        outcome, number = _FAILURE if is_failure else _OUTCOMES[solution.status]
        self._seconds += solution.seconds
        clocks = ("time", "elapsed_time", "user_time")
        return {
            **dict.fromkeys(("solve_result", f"{problem.objective_name}.result"), outcome),
            "solve_result_num": number,
            "solve_message": solution.failure or solution.status,
            "_snvars": problem.columns,
            "_sncons": problem.rows,
            "_snzcons": problem.nonzeros,
            **{f"_solve_{clock}": solution.seconds for clock in clocks},
            **{f"_total_solve_{clock}": self._seconds for clock in clocks},
        }

    def _voice_doubts(self, instance: Instance, assembled: Assembled) -> None:
        """On the first problem, and on the first with integers: a loop must not repeat them."""
        has_integers = bool(assembled.problem.is_integer.any())
        if has_integers not in self._doubted:
            for doubt in doubts(instance, assembled):
                if not self._doubted or doubt.code is Code.BIG_M:
                    self._console.warn(doubt)
            self._doubted |= {False, has_integers}

    def _extras(self, problem: Problem, solution: Solution, options: Options) -> Extras:
        def settings() -> Settings:
            return settings_for(options, max(self._clock.left_to_solve, _LEAST_SECONDS_FOR_DUALS))

        @cache
        def with_duals() -> Solution:
            if solution.duals is not None or solution.values is None:
                return solution
            fixed = api.duals_at(problem, solution.values, settings(), self._workers)
            if fixed.interrupted:
                raise KeyboardInterrupt
            return fixed

        def ray() -> Floats | None:
            is_unbounded = solution.status == "unbounded"
            return find_ray(problem, settings(), self._workers) if is_unbounded else None

        return Extras(lambda: with_duals().duals, lambda: with_duals().reduced_costs, ray)

    def _offer_stored_start(self, instance: Instance) -> None:
        """Once, for the first integer problem. Members that this model lacks are passed over."""
        stored, self._stored_start = self._stored_start, None
        if stored is None:
            return
        matched = 0
        for variable in instance.of_type(Variable):
            members = stored["variables"].get(variable.name, ())
            members = [each for each in members if len(each["index"]) == len(variable.index_names)]
            if members:
                subscripts = zip(*(each["index"] for each in members), strict=True)
                positions = variable.domain.find(list(map(instance.ev.symbols.encode, subscripts)))
                values = np.array([each["value"] for each in members][: len(positions)], np.float64)
                variable.offer_start(positions[positions >= 0], values[positions >= 0])
                matched += int((positions >= 0).sum())
        if not matched:
            message = "the start has no value for any variable of this model"
            self._console.warn(Diagnostic(Code.SEARCH, message, severity="warning"))


def settings_for(options: Options, seconds: float) -> Settings:
    defaults = Settings()
    return Settings(
        time_limit=None if math.isinf(seconds) else seconds,
        gap=defaults.gap if options.mip_gap is None else options.mip_gap,
        threads=options.threads,
        seed=options.seed or defaults.seed,
        solver=options.solver or defaults.solver,
    )
