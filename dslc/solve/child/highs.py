"""HiGHS, through highspy: a Job in, HiGHS's Answer out."""

from math import inf
from typing import Any, cast

import highspy
import numpy as np

from dslc.problem import Problem
from dslc.solve.child.backend import SHARP_TOLERANCE, Listener, integer_tolerance
from dslc.solve.child.multipliers import Multipliers
from dslc.solve.interface.jobs import Answer, Job, Mask, Verdict

_VERDICTS: dict[str, Verdict] = {
    "kOptimal": "solved",
    "kInfeasible": "infeasible",
    "kObjectiveBound": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded",  # the parent then asks whether there is any solution
    "kTimeLimit": "stopped",
    "kSolutionLimit": "stopped",
    "kInterrupt": "stopped",
}


class Highs:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._relaxation: Any = None  # kept for its basis
        self.multipliers = Multipliers(problem)

    def solve_linear(self, job: Job) -> Answer:
        if job.effort != "node":
            highs = self._load(job, None)
        elif self._relaxation is None:
            highs = self._relaxation = self._load(job, None)
        else:
            highs = self._relaxation
            count = self._problem.columns
            highs.changeColsBounds(count, np.arange(count, dtype=np.int32), job.lower, job.upper)
        highs.setOptionValue("solver", "ipm" if job.barrier else "simplex")
        # The limit is on the total over all runs of one instance.
        highs.setOptionValue("time_limit", highs.getRunTime() + job.seconds)
        answer = self._run_linear(highs, job)
        if self.multipliers.falls_short(job, answer):
            highs.setOptionValue("solver", "simplex")
            highs.setOptionValue("dual_feasibility_tolerance", SHARP_TOLERANCE)
            return max(answer, self._run_linear(highs, job), key=lambda each: each.bound)
        if answer.verdict == "infeasible" and job.effort == "node":
            _, has_ray, ray = highs.getDualRay()
            is_proven = has_ray and self.multipliers.refutes(job, np.array(ray))
            return Answer("infeasible", inf) if is_proven else Answer("failed")
        return answer

    def _run_linear(self, highs: Any, job: Job) -> Answer:
        verdict, failure = _run(highs)
        if verdict != "solved":
            return Answer(verdict, failure=failure)
        solution = highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return self.multipliers.judge(job, values, duals)

    def solve_integer(self, job: Job, integer: Mask, listener: Listener) -> Answer:
        highs = self._load(job, integer)
        options = {
            "time_limit": job.seconds,
            "mip_rel_gap": job.gap,
            "mip_abs_gap": 0.0,
            "mip_max_nodes": job.nodes or highspy.kHighsIInf,
            "mip_feasibility_tolerance": max(integer_tolerance(self._problem, integer) / 10, 1e-9),
            "objective_bound": job.cutoff,
            "random_seed": job.seed % highspy.kHighsIInf,
        }
        for name, value in options.items():
            highs.setOptionValue(name, value)
        if job.start is not None:
            highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)
        reported = -inf

        def on_check(event: Any) -> None:
            nonlocal reported
            if reported < event.data_out.mip_dual_bound < inf:
                reported = event.data_out.mip_dual_bound
                listener.bound(reported)
            if listener.should_stop():
                event.interrupt()

        highs.cbMipInterrupt.subscribe(on_check)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: listener.found(np.array(event.data_out.mip_solution))
        )
        verdict, failure = _run(highs)
        if verdict not in ("solved", "stopped"):
            return Answer(verdict, failure=failure)
        info = highs.getInfo()
        found = verdict == "solved" or info.primal_solution_status == 2  # feasible
        values = np.array(highs.getSolution().col_value) if found else None
        return Answer(verdict, info.mip_dual_bound, values)

    def _load(self, job: Job, integer: Mask | None) -> Any:
        problem = self._problem
        highs = cast(Any, highspy).Highs()
        options: dict[str, Any] = {
            "output_flag": False,
            "threads": 1,
            "small_matrix_value": 1e-12,
            "large_matrix_value": 1e20,
        }
        if job.effort == "safe":
            options |= {"presolve": "off", "primal_feasibility_tolerance": 1e-9}
        for name, value in options.items():
            highs.setOptionValue(name, value)
        highs.passModel(
            problem.columns,
            problem.rows,
            problem.nonzeros,
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            problem.constant,
            np.zeros_like(problem.cost) if job.ignore_cost else problem.cost,
            job.lower,
            job.upper,
            problem.row_lower,
            problem.row_upper,
            problem.row_starts.astype(np.int32),
            problem.term_columns,
            problem.term_coefficients,
            np.zeros(problem.columns, np.int32) if integer is None else integer.astype(np.int32),
        )
        return highs


def _run(highs: Any) -> tuple[Verdict, str | None]:
    highs.run()
    status = highs.getModelStatus()
    if status.name in _VERDICTS:
        return _VERDICTS[status.name], None
    return "failed", f"HiGHS gave up: {highs.modelStatusToString(status).lower()}"
