"""A linear programme in, the first sound Answer out.

Which method is quicker cannot be told in advance, so on a large problem simplex and barrier each
get a core. Both can take very long to see that there is no solution, which a third LP shows soon.
"""

from dataclasses import replace

from dslc.problem import Problem
from dslc.solve.jobs import Answer, Job
from dslc.solve.runner import Request, Runner, Strand

_LARGE = 30_000  # nonzeros
_FIRST_SECONDS = 3.0
_ELASTIC_SECONDS = 10.0


def solve_linear(runner: Runner, problem: Problem, job: Job, width: int) -> Answer:
    answers: list[Answer] = []
    large = problem.nonzeros >= _LARGE

    def decided() -> bool:
        return any(answer.verdict not in ("failed", "stopped") for answer in answers)

    def simplex() -> Strand:
        preliminaries = [
            replace(job, seconds=_FIRST_SECONDS),
            replace(job, effort="elastic", seconds=_ELASTIC_SECONDS),
        ]
        for attempt in [*preliminaries, job] if large else [job]:
            answer = yield Request(attempt, obsolete=decided)
            if not decided():
                answers.append(answer)
            if decided() or answer.verdict == "failed":
                return

    def barrier() -> Strand:
        answer = yield Request(replace(job, barrier=True), obsolete=decided)
        if answer.verdict == "solved" and not decided():  # its other verdicts are less sure
            answers.append(answer)

    runner.run_all([simplex(), barrier()] if large and width > 1 else [simplex()])
    return answers[-1] if answers else Answer("stopped")
