"""`for`, `repeat`, `break` and `continue`. The time limit is looked at before each pass."""

from collections.abc import Callable, Iterable

import numpy as np

from dslc.arrays.frame import Frame
from dslc.instantiate.evaluation.evaluator import Evaluator
from dslc.script.environment.clock import Clock, OutOfTime
from dslc.script.printing.batched_loops import MEMBERS_AT_ONCE, only_prints, printed_at_once
from dslc.script.printing.output import Output
from dslc.syntax import statements as st
from dslc.syntax.expressions import Expression


class _Jump(Exception):
    def __init__(self, command: st.Jump) -> None:
        self.command = command


class Loops:
    def __init__(
        self,
        ev: Evaluator,
        clock: Clock,
        output: Output,
        run_block: Callable[[Iterable[st.Statement], Frame], None],
    ) -> None:
        self._ev, self._clock, self._output, self._run_block = ev, clock, output, run_block

    def run_for(self, command: st.For, frame: Frame) -> None:
        ev = self._ev
        members = ev.expand(command.domain, frame)
        can_batch = ev.optimise and members.size > 1 and only_prints(command.body)
        for start in range(0, members.size, MEMBERS_AT_ONCE):
            rows = range(start, min(start + MEMBERS_AT_ONCE, members.size))
            printed = None
            if can_batch and not self._clock.is_overdue:
                printed = printed_at_once(ev, command.body, members.child(np.array(rows)))
            if printed is not None:
                for each in printed:
                    self._output.send(*each)
            elif not all(self._pass(command, members.row(row)) for row in rows):
                break

    def run_repeat(self, command: st.Repeat, frame: Frame) -> None:
        def holds(test: Expression | None) -> bool:
            return test is None or bool(self._ev.truth(test, frame)[0])

        while holds(command.before) and self._pass(command, frame) and holds(command.after):
            pass

    def _pass(self, loop: st.For | st.Repeat, frame: Frame) -> bool:
        """Runs a loop's body once, and says whether the loop goes on."""
        if self._clock.is_overdue:
            raise OutOfTime(loop.span)
        try:
            self._run_block(loop.body, frame)
        except _Jump as jump:
            if jump.command.label not in (None, loop.label):
                raise
            return not jump.command.leaves_loop
        return True

    def jump(self, command: st.Jump, frame: Frame) -> None:
        raise _Jump(command)
