"""Warnings about an assembled problem: things that are legal, but seldom meant."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.vectors import first_true
from dslc.errors import Code, Diagnostic, ModelError
from dslc.implied_bounds import whole_bounds
from dslc.instantiate.entities.placement import Assembled
from dslc.instantiate.entities.rows import ConstraintFamily
from dslc.instantiate.entities.variables import Variable
from dslc.instantiate.evaluation.indexing import conjuncts
from dslc.source import Span
from dslc.syntax import expressions as ex

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance

INTEGER_TOLERANCE = 1e-6
_CROSSING = 1e-9
_HUGE = 1e9  # the rounding of such a number exceeds the tolerance of a row
_MOST_OF_A_KIND = 3
_MOST_MEMBERS = 1_000_000  # whose bounds are computed only to be looked at


def model_warnings(instance: Instance, assembled: Assembled) -> list[Diagnostic]:
    found = []
    of_big_m = _large_coefficients, _huge_rewritings
    for finder in (_empty_families, _unused_variables, _crossed_bounds, *of_big_m):
        named = [each for each in finder(instance, assembled) if each[0] not in instance.excused]
        shown, rest = [each for _, each in named[:_MOST_OF_A_KIND]], named[_MOST_OF_A_KIND:]
        if rest:
            note = f"likewise: {', '.join(name for name, _ in rest)}"
            shown[-1] = replace(shown[-1], notes=(*shown[-1].notes, note))
        found += shown
    return found


def trial_warnings(assembled: Assembled) -> list[Diagnostic]:
    """For a problem that is handed out. A solve says the same only where it matters."""
    if (reach := assembled.trial_reach) is None:
        return []
    message = f"`complements` lacks bounds, so solutions with values past {reach:g} may be cut off"
    hint = "give its variables bounds, as tight as the data allow"
    return [Diagnostic(Code.BIG_M, message, hint=hint, severity="warning")]


def _warning(code: Code, message: str, span: Span, hint: str) -> Diagnostic:
    return Diagnostic(code, message, span, hint=hint, severity="warning")


def _empty_families(instance: Instance, assembled: Assembled) -> Iterator[tuple[str, Diagnostic]]:
    for family in instance.of_type(ConstraintFamily):
        domain = family.declaration.domain
        if (
            domain
            and not family.flags.uniform
            and family.domain.size == 0
            and not _is_switched_off(instance, domain)
        ):
            message = f"{family.name} has no rows, so it constrains nothing"
            hint = f"check its sets and condition; if it is meant: option no_warning {family.name};"
            yield family.name, _warning(Code.EMPTY_FAMILY, message, domain.span, hint)


def _is_switched_off(instance: Instance, members: ex.Expression) -> bool:
    """Whether the set is empty by design: by a false condition that uses no index, by an empty
    default, or as `2..n`, which has nothing to link when n is 1."""
    ev = instance.ev
    if isinstance(members, ex.Iterated):
        return _is_switched_off(instance, members.domain)
    try:
        if isinstance(members, ex.Indexing):
            switches = [part for part in conjuncts(members.condition) if not part.free]
            sets = [entry.set for entry in members.entries if not entry.set.free]
            is_off = any(_is_switched_off(instance, each) for each in sets)
            return is_off or not all(ev.truth(part, Frame())[0] for part in switches)
        if ev.sets(members, Frame()).only().size:
            return False
        if isinstance(members, ex.Range):
            return bool(ev.numbers(members.first, Frame())[0] > 1)
    except ModelError:
        return False
    if isinstance(members, ex.Reference) and not members.subscripts:
        definition = instance.declared_set(members.name).declaration.value_of(":=", "default")
        return definition is not None and _is_switched_off(instance, definition)
    return isinstance(members, ex.SetLiteral)


def _unused_variables(instance: Instance, assembled: Assembled) -> Iterator[tuple[str, Diagnostic]]:
    in_problem = {*assembled.rows, assembled.problem.objective_name.partition("[")[0]}
    for variable in instance.of_type(Variable):
        is_held = variable.flags.uniform or variable.declaration.has("=")
        if variable.name in assembled.columns or is_held:
            continue
        # A row that is dropped, is for another solve, or has its own warning, explains it.
        users = [e.name for e in instance.entities.values() if variable.name in e.declaration.uses]
        try:
            is_doubtful = in_problem.issuperset(users) and variable.domain.size > 0
        except ModelError:
            is_doubtful = not users
        if is_doubtful:
            message = f"{variable.name} is in no constraint and not in the objective"
            hint = "the solver never sees it; it takes the value nearest to 0 that its bounds allow"
            span = variable.declaration.span
            yield variable.name, _warning(Code.UNUSED_VARIABLE, message, span, hint)


def _crossed_bounds(instance: Instance, assembled: Assembled) -> Iterator[tuple[str, Diagnostic]]:
    """A member that no row uses is not in the problem, which is feasible whatever its bounds."""
    for variable in instance.of_type(Variable):
        declaration, block = variable.declaration, assembled.columns.get(variable.name)
        written = [each for each in map(declaration.value_of, (">=", "<=")) if each]
        if len(written) + declaration.has("binary") < 2:
            continue
        try:
            is_unused = np.ones(min(variable.domain.size, _MOST_MEMBERS), np.bool_)
            if block:
                is_unused[block.positions[block.positions < len(is_unused)]] = False
            unused = np.flatnonzero(is_unused)[: None if any(b.free for b in written) else 1]
            if len(unused) == 0:
                continue
            lower, upper = variable.bounds_at(unused)
        except ModelError:  # data that nothing needs may be missing
            continue
        least, greatest = whole_bounds(lower, upper) if variable.is_integer else (lower, upper)
        if (row := first_true(least > greatest + _CROSSING)) is not None:
            message = (
                f"no value of {variable.label(int(unused[row]))} is >= {lower[row]:.10g} and"
                f" <= {upper[row]:.10g}; it is in no constraint, so the solve ignores this"
            )
            hint = "correct its bounds, or leave it out of the variable's domain"
            yield variable.name, _warning(Code.UNUSED_VARIABLE, message, declaration.span, hint)


def _large_coefficients(
    instance: Instance, assembled: Assembled
) -> Iterator[tuple[str, Diagnostic]]:
    """In `x <= M * y`, a y that passes for 0 still lets x reach M times the tolerance."""
    problem = assembled.problem
    if not problem.is_integer.any():
        return
    sizes, is_integer = np.abs(problem.term_coefficients), problem.is_integer[problem.term_columns]
    suspects = np.flatnonzero(is_integer & (sizes * INTEGER_TOLERANCE >= 1))
    if len(suspects) == 0:
        return
    rows, smallest = problem.term_rows(), np.full(problem.rows, np.inf)
    np.minimum.at(smallest, rows, sizes)
    suspects = suspects[sizes[suspects] * INTEGER_TOLERANCE >= smallest[rows[suspects]]]
    for name, block in assembled.rows.items():
        own = suspects[
            (rows[suspects] >= block.places.start) & (rows[suspects] < block.places.stop)
        ]
        if len(own):
            term = own[0]
            row = block.entity.label(int(block.positions[rows[term] - block.start]))
            message = (
                f"{row} multiplies an integer variable by {sizes[term]:g}; a solver counts"
                f" {INTEGER_TOLERANCE:g} as 0, which lets {sizes[term] * INTEGER_TOLERANCE:g} pass"
            )
            hint = "use the smallest constant that the data allow"
            yield name, _warning(Code.BIG_M, message, block.entity.declaration.span, hint)


def _huge_rewritings(instance: Instance, assembled: Assembled) -> Iterator[tuple[str, Diagnostic]]:
    """Here the big-M is not the user's own, but comes from the variables' bounds."""
    problem = assembled.problem
    for origin in problem.row_origins:
        name, _, kind = origin.name.rpartition(".")
        if kind == "defines" and (entity := instance.entities.get(name)):
            terms = slice(*problem.row_starts[[origin.start, origin.start + origin.size]])
            is_whole = problem.is_integer[problem.term_columns[terms]]
            largest = np.abs(problem.term_coefficients[terms][is_whole]).max(initial=0)
            if largest >= _HUGE and not assembled.trial_reach:
                message = (
                    f"{name} is rewritten with a big-M of {largest:g} from the bounds,"
                    " whose rounding may make the answer wrong"
                )
                hint = "give its variables bounds as tight as the data allow"
                yield name, _warning(Code.BIG_M, message, entity.declaration.span, hint)
