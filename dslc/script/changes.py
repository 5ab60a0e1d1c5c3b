"""The commands that change a model: `let`, `fix`, `unfix`, `drop` and `restore`."""

from dslc.errors import Code
from dslc.instantiate.declared_sets import DeclaredSet
from dslc.instantiate.instance import Instance
from dslc.instantiate.parameters import Parameter
from dslc.instantiate.rows import Droppable
from dslc.instantiate.selections import Selected, select_members
from dslc.instantiate.variables import Variable
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.tables.arrays import first_true
from dslc.tables.frame import Frame


def let(instance: Instance, command: st.Let, outer: Frame) -> None:
    """All values are computed before any is assigned."""
    ev, span = instance.ev, command.selection.target.span
    entity, frame, positions = selected = select_members(ev, command.selection, outer)
    if frame.size == 0:
        return
    if isinstance(entity, Variable):
        _assign_variable(instance, selected, command.value)
        return
    if isinstance(entity, DeclaredSet):
        sets = ev.sets(command.value, frame)
        instance.about_to_change(entity.name)
        entity.assign(positions, sets, span)
    else:
        assert isinstance(entity, Parameter)
        values = (ev.values if entity.is_symbolic else ev.numbers)(command.value, frame)
        instance.about_to_change(entity.name)
        entity.assign(positions, values, span)
    instance.changed(entity.name)


def fix(instance: Instance, command: st.Fix, outer: Frame) -> None:
    variable, frame, positions = selected = select_members(instance.ev, command.selection, outer)
    assert isinstance(variable, Variable)
    if frame.size == 0:
        return
    if command.value:
        _assign_variable(instance, selected, command.value)
    variable.fix(positions, command.fixed)


def drop(instance: Instance, command: st.Drop, outer: Frame) -> None:
    for selection in command.selections:
        target = selection.target
        assert isinstance(target, ex.Reference)
        entity = instance.entities[target.name]
        assert isinstance(entity, Droppable)
        if selection.domain is None and not target.subscripts:
            entity.drop(None, command.dropped)
        else:
            entity.drop(select_members(instance.ev, selection, outer).positions, command.dropped)


def _assign_variable(instance: Instance, selected: Selected, value: ex.Expression) -> None:
    variable, frame, positions = selected
    assert isinstance(variable, Variable)
    values = instance.ev.numbers(value, frame)
    if (row := first_true(abs(values) == float("inf"))) is not None:
        message = f"{variable.name} cannot take an infinite value"
        raise instance.ev.error(Code.ARITHMETIC, message, value.span, frame, row)
    variable.assign(positions, values)
    instance.changed(st.STATE)
