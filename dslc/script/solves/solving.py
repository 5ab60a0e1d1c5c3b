"""The `solve` statement: assembles the problem, has it solved, and gives the model the outcome."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dslc.errors import Code, Diagnostic
from dslc.instantiate.assembly.matrix import REACHES, assemble, search_hints, start_values
from dslc.instantiate.assembly.model_warnings import model_warnings
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.entities.placement import Assembled
from dslc.instantiate.entities.solver_suffixes import Extras
from dslc.instantiate.entities.variables import Variable
from dslc.problem import Problem
from dslc.script.environment.ampl_options import option_number
from dslc.script.environment.clock import Clock
from dslc.script.environment.console import Console
from dslc.script.environment.digits import Digits
from dslc.script.environment.options import Options
from dslc.script.solves.extras import SolveExtras
from dslc.script.solves.fallback import is_same
from dslc.script.solves.outcome import built_in_parameters
from dslc.script.solves.proposer_brief import brief_for, named_variables, proposing_statement
from dslc.script.solves.result import Result, variable_values
from dslc.script.solves.soft_rows import Softened, soften
from dslc.solve import api
from dslc.solve.interface.outcome import Settings, Solution
from dslc.solve.parent.workers import Workers
from dslc.solve.proposing.process import ProposerProcess
from dslc.solve.search.propose import Offer
from dslc.syntax import statements as st

_LEAST_SECONDS_FOR_DUALS = 2.0


class Solving:
    """Keeps the solver's processes from one solve of a run to the next."""

    def __init__(self, console: Console, clock: Clock, start: dict[str, Any] | None) -> None:
        self._console, self._clock = console, clock
        self._stored_start = start
        self._seconds = 0.0
        self._failed: Solution | None = None  # the last ordinary solve, if it had no solution
        self._doubted: set[bool] = set()
        self._workers = Workers()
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

    def solve(self, instance: Instance, options: Options, is_quiet: bool = False) -> Result:
        assembled = assemble(instance, bool(options.relax_integrality), REACHES[0])
        self._voice_doubts(instance, assembled)
        if options.give_way and (softened := soften(instance, assembled)):
            return self._give_way(instance, assembled, softened, options)
        assembled, solution = self._widening(instance, assembled, options)
        if solution.failure or (option_number(options.text("solver_msg")) and not is_quiet):
            self._console.solved(
                assembled.problem, _as_shown(solution, options), assembled.is_relaxed
            )
        result = self._concluded(instance, assembled, solution, solution, options)
        self._failed = solution if result.has_failed else None
        return result

    def _widening(
        self, instance: Instance, assembled: Assembled, options: Options
    ) -> tuple[Assembled, Solution]:
        """A problem that rests on a trial size may have solutions, but proves no lack of them."""
        solution = self._optimise(instance, assembled, None, options)
        while (reach := assembled.trial_reach) and solution.status == "infeasible":
            if reach == REACHES[-1]:
                failure = (
                    f"there is no solution with values up to {reach:g} in size;"
                    " to look further, give the variables in `complements` bounds"
                )
                return assembled, replace(solution, status="no_solution", failure=failure)
            wider = REACHES[REACHES.index(reach) + 1]
            assembled = assemble(instance, bool(options.relax_integrality), wider)
            again = self._optimise(instance, assembled, None, options)
            solution = replace(again, seconds=solution.seconds + again.seconds)
        return assembled, solution

    def fall_back(self, instance: Instance, options: Options, failed: Result) -> Result:
        """The closest solution, unless commands have changed the problem since it failed."""
        assembled = assemble(instance, failed.relaxed)
        softened = is_same(assembled.problem, failed.problem) and soften(instance, assembled)
        if not softened:
            return failed
        return self._give_way(instance, assembled, softened, replace(options, patience=None))

    def _give_way(
        self, instance: Instance, assembled: Assembled, softened: Softened, options: Options
    ) -> Result:
        found = self._optimise(instance, assembled, softened, options)
        hard = assembled.problem
        closest = () if found.values is None else softened.broken_by(found.values)
        if found.values is not None and not closest:
            values = found.values[: hard.columns]
            objective = float(hard.cost @ values) + hard.constant
            solution = replace(found, status="feasible", objective=objective, values=values)
            if found.reduced_costs is not None:
                solution = replace(solution, reduced_costs=found.reduced_costs[: hard.columns])
        elif found.status == "infeasible":
            solution = found
        else:
            # That a solution is dear proves nothing, so without an earlier failure none is claimed.
            failed = self._failed or Solution("no_solution", failure=found.failure)
            solution = replace(failed, seconds=found.seconds, interrupted=found.interrupted)
        if found.status == "unbounded":
            message = "breaking the soft constraints pays without end, so nothing is closest"
            hint = "raise their prices"
            self._console.warn(Diagnostic(Code.SEARCH, message, hint=hint, severity="warning"))
        if closest:
            self._console.gave_way(len(closest), found)
        else:
            self._console.solved(hard, solution, assembled.is_relaxed)
        relaxed = replace(assembled, problem=softened.problem)
        shown = found if found.values is not None else solution
        result = self._concluded(instance, relaxed, solution, shown, options, bool(closest))
        return replace(result, problem=hard, closest=closest)

    def _optimise(
        self, instance: Instance, assembled: Assembled, softened: Softened | None, options: Options
    ) -> Solution:
        if softened:
            assembled = replace(assembled, problem=softened.problem)
        problem, hints, start, search = assembled.problem, [], None, None
        if problem.is_integer.any():
            self._offer_stored_start(instance)
            hints, start = search_hints(instance, assembled), start_values(instance, assembled)
            search = proposing_statement(instance)
        if self._clock.left_to_solve <= 0:
            return Solution("no_solution")
        offer = None
        if search:
            variables, seed = named_variables(search, assembled), options.seed or 0
            soft_rows = softened.rows if softened else None
            brief = partial(brief_for, instance, search, assembled, variables, seed, soft_rows)
            offer = Offer(self._proposer(str(search.proposer)), variables, brief)
        self._clock.start_solving()
        seconds = self._clock.left_to_solve * (options.time_share or 1)
        settings = settings_for(options, min(seconds, options.solve_limit or math.inf))
        settings = replace(settings, proposals_only=bool(options.proposals_only))
        patience = options.patience or 1
        with self._console.solving(problem) as on_progress:
            solution = api.solve(
                problem, settings, hints, start, on_progress, self._workers, patience, offer
            )
        if search:
            self._warn_if_lost(search)
        return solution

    def _concluded(
        self,
        instance: Instance,
        assembled: Assembled,
        outcome: Solution,
        found: Solution,
        options: Options,
        gave_way: bool = False,
    ) -> Result:
        """The status is that of `outcome`, and the values are those of `found`."""
        problem, values = assembled.problem, found.values
        self._seconds += outcome.seconds
        status = built_in_parameters(problem, outcome, self._seconds)
        instance.status.update(status, _gave_way=int(gave_way))
        taken = None if values is None else Digits.of("solution", options.text).all_rounded(values)
        instance.take_solution(assembled, taken, self._extras(problem, found, options))
        variables = {} if values is None else variable_values(instance, assembled, values)
        return Result(problem, outcome, assembled.is_relaxed, variables)

    def _proposer(self, name: str) -> ProposerProcess:
        if name not in self._proposers:
            self._proposers[name] = ProposerProcess(name)
        return self._proposers[name]

    def _warn_if_lost(self, search: st.Search) -> None:
        process = self._proposer(str(search.proposer))
        if process.why_lost() and process.name not in self._lost_proposers:
            self._lost_proposers.add(process.name)
            message = f"the search went on without the proposer {process.name}: {process.failure}"
            self._console.warn(Diagnostic(Code.SEARCH, message, search.span, severity="warning"))

    def _voice_doubts(self, instance: Instance, assembled: Assembled) -> None:
        """On the first problem, and on the first with integers: a loop must not repeat them."""
        has_integers = bool(assembled.problem.is_integer.any())
        if has_integers not in self._doubted:
            for warning in model_warnings(instance, assembled):
                if not self._doubted or warning.code is Code.BIG_M:
                    self._console.warn(warning)
            self._doubted |= {False, has_integers}

    def _extras(self, problem: Problem, solution: Solution, options: Options) -> Extras:
        def settings() -> Settings:
            return settings_for(options, max(self._clock.left_to_solve, _LEAST_SECONDS_FOR_DUALS))

        rounded = Digits.of("solution", options.text).all_rounded
        return SolveExtras(problem, solution, settings, self._workers, rounded)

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


def _as_shown(solution: Solution, options: Options) -> Solution:
    if solution.status != "optimal" or "objective_precision" not in (options.texts or ()):
        return solution
    objective = Digits.of("objective", options.text).rounded(solution.objective or 0.0)
    return replace(solution, objective=objective, bound=objective)


def settings_for(options: Options, seconds: float) -> Settings:
    defaults = Settings()
    return Settings(
        time_limit=None if math.isinf(seconds) else seconds,
        gap=defaults.gap if options.mip_gap is None else options.mip_gap,
        threads=options.threads,
        seed=options.seed or defaults.seed,
        solver=options.solver or defaults.solver,
    )
