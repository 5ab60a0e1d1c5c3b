"""`expand`, which writes out rows with their numbers, and `show`, which quotes declarations."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Merged, Rows
from dslc.arrays.vectors import Ints
from dslc.check.scope import kind_shown, noun
from dslc.instantiate.entities.instance import Instance
from dslc.instantiate.entities.rows import Built, ConstraintFamily, Droppable, ObjectiveFamily
from dslc.instantiate.entities.selections import select_members
from dslc.instantiate.entities.variables import Variable
from dslc.script.environment.digits import Digits
from dslc.syntax import statements as st
from dslc.syntax.tokens.recovery import after_semicolon


def expand(instance: Instance, command: st.Expand, outer: Frame) -> str:
    families = [*instance.of_type(ObjectiveFamily), *instance.of_type(ConstraintFamily)]
    selected = [select_members(instance, each, outer) for each in command.selections]
    chosen = [(each.entity, each.positions) for each in selected]
    texts: list[str] = []
    for entity, positions in chosen or [(each, each.active_positions()) for each in families]:
        if isinstance(entity, Variable):
            texts += _columns(instance, entity, positions)
        elif isinstance(entity, ConstraintFamily):
            texts += _constraints(instance, entity, entity.rows_at(positions))
        elif isinstance(entity, ObjectiveFamily):
            sense = "maximize" if entity.declaration.maximize else "minimize"
            for position in positions.tolist():
                built = entity.row_at(position)
                body = _sum(instance, built.rows.terms, built.constant)
                texts.append(_statement(f"{sense} {entity.label(position)}", body))
    return "".join(texts)


def _constraints(instance: Instance, family: ConstraintFamily, built: Built) -> Iterator[str]:
    node = family.declaration
    for row, position in enumerate(built.positions.tolist()):
        if not node.states_a_row:  # its row in the matrix would not say what it means
            where = instance.ev.where(family.frame_at(built.positions[row : row + 1]), 0)
            written = node.written_sides
            formula = " ".join(written[0].sides[0].span.to(written[-1].sides[-1].span).text.split())
            notes = "".join(f" /* {each} */" for each in where)
            yield _statement(f"subject to {family.label(position)}", formula + notes)
            continue
        body = _sum(instance, built.rows.terms.subset(np.array([row])))
        lower, upper = built.rows.lower[row], built.rows.upper[row]
        if lower == upper or upper == np.inf:
            body += f" {'=' if lower == upper else '>='} {_text(instance, lower)}"
        else:
            body = (
                f"{_text(instance, lower)} <= " * bool(lower > -np.inf)
                + f"{body} <= {_text(instance, upper)}"
            )
        yield _statement(f"subject to {family.label(position)}", body)


def _columns(instance: Instance, variable: Variable, positions: Ints) -> Iterator[str]:
    users = list(_users(instance))
    for position, number in zip(positions.tolist(), variable.numbers(positions), strict=True):
        yield f"Coefficients of {variable.label(position)}:\n"
        for family, members, side, terms in users:
            for term in np.flatnonzero(terms.columns == number):
                row = family.label(members[terms.starts.searchsorted(term, "right") - 1])
                yield f"    {row}{side}  {_text(instance, terms.coefficients[term])}\n"


def _users(instance: Instance) -> Iterator[tuple[Droppable[Any], Ints, str, Merged]]:
    """The rows in force: their family, their positions, which side of a pair, and their terms."""
    for family in instance.of_type(ConstraintFamily):
        positions, rows, *_ = family.active_rows()
        if not (family.declaration.complement and len(positions)):
            yield family, positions, "", rows.terms
            continue
        with family.collecting_helpers():
            own, other = family.complementary_sides(positions)
        sides = own.terms, other.terms if isinstance(other, Rows) else other.merged(len(positions))
        in_order = sides[::-1] if family.declaration.is_complement_first else sides
        for side, terms in zip((".L", ".R"), in_order, strict=True):
            yield family, positions, side, terms
    for objective in instance.of_type(ObjectiveFamily):
        for built in map(objective.row_at, objective.active_positions().tolist()):
            yield objective, built.positions, "", built.rows.terms


def _sum(instance: Instance, terms: Merged, constant: float = 0.0) -> str:
    pairs = zip(terms.coefficients.tolist(), instance.labels_of_numbers(terms.columns), strict=True)
    parts = [
        (k < 0, name if abs(k) == 1 else f"{_text(instance, abs(k))}*{name}") for k, name in pairs
    ]
    if constant or not parts:
        parts.append((constant < 0, _text(instance, abs(constant))))
    text = " ".join(f"{'-' if is_negative else '+'} {part}" for is_negative, part in parts)
    return text[2:] if text[0] == "+" else f"-{text[2:]}"


def _text(instance: Instance, number: float) -> str:
    return Digits.of("expand", instance.option_text).text(float(number))


def _statement(head: str, body: str) -> str:
    wrapper = textwrap.TextWrapper(
        100, "    ", "    ", break_long_words=False, break_on_hyphens=False
    )
    lines = wrapper.fill(f"{body};")
    return f"{head}:\n{lines}\n"


def show(instance: Instance, command: st.Show) -> str:
    declarations = {name: each.declaration for name, each in instance.entities.items()}
    lines = []
    for name in command.names:
        if name not in declarations and (kind := kind_shown(name)):
            listed = [key.lstrip(".") for key, each in declarations.items() if type(each) is kind]
            lines.append(f"{name}: {' '.join(listed)}")
            continue
        source, start, _ = declarations[name].span
        first = max(source.text.rfind(mark, 0, start) for mark in "\n;") + 1
        lines.append(source.text[first : after_semicolon(source, start)].strip())
    by_kind: dict[str, list[str]] = {}
    for name, declaration in declarations.items():
        if name.isidentifier() and not name.startswith("_") and not command.names:
            by_kind.setdefault(noun(declaration).split(" ", 1)[1], []).append(name)
    lines += [f"{kind}s: {' '.join(names)}" for kind, names in by_kind.items()]
    return "".join(f"{line}\n" for line in lines)
