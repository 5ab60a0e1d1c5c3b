"""A linear programme in, the first sound Answer out.

Which method is quicker cannot be told in advance, so on a large problem simplex and barrier each
get a core. Both can take very long to see that there is no solution, which a third LP shows soon.
"""

from dataclasses import replace

from dslc.problem import Problem
from dslc.solve.interface.jobs import Answer, Job
from dslc.solve.parent.runner import Request, Runner, Strand

_LARGE = 30_000  # nonzeros
_FIRST_SECONDS = 2.0
_ELASTIC_SECONDS = 10.0
_BARRIER_SECONDS = 120.0  # when it holds the only core


def solve_linear(
    runner: Runner, problem: Problem, job: Job, width: int, barrier_first: bool = False
) -> Answer:
    answers: list[Answer] = []

    def decided() -> bool:
        return any(answer.verdict not in ("failed", "stopped") for answer in answers)

    def in_turn(attempts: list[Job]) -> Strand:
        for attempt in attempts:
            answer = yield Request(attempt, obsolete=decided)
            # The barrier method is believed only when it has a solution to show.
            if not decided() and (answer.verdict == "solved" or not attempt.barrier):
                answers.append(answer)
            if decided():
                return

    brief = replace(job, seconds=_FIRST_SECONDS)
    elastic = replace(job, effort="elastic", seconds=_ELASTIC_SECONDS)
    barrier = replace(job, barrier=True)
    if problem.nonzeros < _LARGE:
        plans = [[job]]
    elif width > 1:
        plans = [[brief, elastic, job], [barrier]]
    elif barrier_first:
        plans = [[replace(barrier, seconds=5 * _BARRIER_SECONDS), elastic, job]]
    else:
        plans = [[brief, elastic, replace(barrier, seconds=_BARRIER_SECONDS), job]]
    runner.run_all([in_turn(attempts) for attempts in plans])
    return answers[-1] if answers else Answer("stopped")
