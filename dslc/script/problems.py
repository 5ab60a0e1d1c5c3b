"""Named problems: each has its own dropped rows, fixed variables and options."""

from dataclasses import dataclass, field, replace

from dslc.arrays.columns import tuple_at
from dslc.arrays.frame import Frame
from dslc.instantiate.entities.drop_fix_flags import DropFixFlags
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.entities.rows import ConstraintFamily, ObjectiveFamily
from dslc.instantiate.entities.selections import chosen_positions
from dslc.instantiate.entities.variables import Variable
from dslc.problem import Index
from dslc.script.environment.options import Options
from dslc.script.option_statement import OptionsInForce
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

INITIAL = "Initial"
_Flagged = ConstraintFamily | ObjectiveFamily | Variable


@dataclass
class _State:
    options: Options
    flags: dict[_Flagged, DropFixFlags] = field(default_factory=dict)


class Problems:
    def __init__(self, instance: Instance, options: OptionsInForce) -> None:
        self._instance, self._options = instance, options
        self.current: tuple[str, Index] = (INITIAL, ())
        self._states: dict[tuple[str, Index], _State] = {self.current: _State(Options())}
        self._first_options: dict[str, Options] = {}

    def declare(self, node: st.NamedProblem) -> None:
        """A problem without an index becomes the current one."""
        self._instance.declare(node)
        self._first_options[node.name] = self._options.current
        if not node.domain:
            self.switch(ex.Reference(node.span, node.name), Frame())

    def switch(self, target: ex.Expression, frame: Frame) -> None:
        assert isinstance(target, ex.Reference)
        ev, entities = self._instance.ev, self._flagged()
        self._states[self.current] = _State(
            self._options.current, {each: each.flags for each in entities}
        )
        columns = [ev.column(subscript, frame) for subscript in target.subscripts]
        self.current = target.name, tuple_at(columns, 0, ev.symbols)
        is_new = self.current not in self._states
        state = self._states.get(self.current) or _State(self._first_options[target.name])
        for entity in entities:
            entity.flags = state.flags.get(entity) or DropFixFlags(entity, target.name != INITIAL)
        if is_new:
            problem = self._instance.entities[target.name]
            own = problem.frame_at(problem.positions(target, frame))
            for selection in problem.declaration.selections:
                member, positions = chosen_positions(self._instance, selection, own)
                assert isinstance(member, _Flagged)
                member.flags.set(positions, False)
        self._options.switch(state.options)

    def set_option(self, command: st.Option, frame: Frame) -> None:
        """For the current problem, or as `option PROBLEM.name value;` for another."""
        problem, _, name = command.name.rpartition(".")
        key, own = (problem, ()), self._options.current
        is_other = bool(problem) and key != self.current
        if is_other:
            self._options.switch(self._states[key].options)
        self._options.run(replace(command, name=name) if problem else command, frame)
        if is_other:
            self._states[key].options = self._options.current
            self._options.switch(own)

    def _flagged(self) -> list[_Flagged]:
        return [each for each in self._instance.entities.values() if isinstance(each, _Flagged)]
