"""Chooses how a node's relaxation is solved: from its parent's basis, or afresh by barrier.

After a small change the simplex method needs few steps. But on a large problem with dense rows each
step is slow, and a decision that reshapes the solution takes thousands. So simplex gets as long as
barrier last took, and is passed over for a kind of node on which it has mostly needed more.
"""

import time
from collections.abc import Generator
from dataclasses import replace

from dslc.solve.interface.jobs import Answer, Job
from dslc.solve.parent.runner import Request

SLOW_NONZEROS, SLOW_SECONDS = 150_000, 1.0  # a slow problem has more, and its root takes longer
_MEMORY = 0.6
_RETRY = 0.9  # what a pass over simplex leaves of its bad record, so that it is tried again
_BARRIER_ALLOWANCE = 4  # times its last time; on an infeasible node it may never end


class Methods:
    def __init__(self, nonzeros: int = 0, root_seconds: float = 0.0) -> None:
        self.is_slow = nonzeros >= SLOW_NONZEROS and root_seconds >= SLOW_SECONDS
        self.root_seconds = self._barrier_seconds = root_seconds
        self._timeouts = {False: 0.5, True: 0.0}  # the recent share, outside and inside regions

    def solve(self, job: Job, in_region: bool) -> Generator[Request, Answer, Answer]:
        if not self.is_slow:
            return (yield Request(job))
        if self._timeouts[in_region] > 0.5:
            self._timeouts[in_region] *= _RETRY
        else:
            answer = yield Request(replace(job, seconds=self._barrier_seconds))
            is_late = answer.verdict == "stopped"
            self._timeouts[in_region] += (1 - _MEMORY) * (is_late - self._timeouts[in_region])
            if not is_late:
                return answer
        began, allowance = time.monotonic(), _BARRIER_ALLOWANCE * self._barrier_seconds
        answer = yield Request(replace(job, basis=None, barrier=True, seconds=allowance))
        if answer.verdict == "solved":
            self._barrier_seconds = time.monotonic() - began
        if answer.verdict in ("solved", "infeasible"):
            return answer
        return (yield Request(job))
