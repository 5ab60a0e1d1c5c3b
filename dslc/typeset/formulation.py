"""Declarations to the parts of a document: equations, their index, and a nomenclature."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dslc.check.references import is_defined_variable
from dslc.source import Source
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.typeset.annotations import Annotation, annotation_of, opening_paragraphs
from dslc.typeset.equation_numbers import each_number, reading_order
from dslc.typeset.formulas import RELATIONS, Typesetter
from dslc.typeset.outline import Heading, file_name, outline
from dslc.typeset.pieces import Level, Pieces, fenced, joined, listed

_TABLES: dict[type, str] = {
    st.SetDeclaration: "Sets",
    st.ParameterDeclaration: "Parameters",
    st.VariableDeclaration: "Variables",
}
_KINDS: dict[type, str] = {
    st.SetDeclaration: "set",
    st.ParameterDeclaration: "parameter",
    st.VariableDeclaration: "variable",
    st.Constraint: "constraint",
    st.Objective: "objective",
    st.Extension: "added term",
    st.Soft: "soft constraint",
}
_TYPES = {"integer": r"\mathbb{Z}", "binary": r"\{0,1\}"}
_LONGEST_TITLE = 120


@dataclass(frozen=True)
class Item:
    name: str
    anchor: str  # what links to it name; empty in the nomenclature if an equation defines it
    kind: str
    file: str
    annotation: Annotation
    formula: Pieces  # an equation; in the nomenclature, the restrictions and the definition
    quantifier: Pieces
    symbol: str
    number: str


class IndexEntry(NamedTuple):
    number: str
    item: Item


@dataclass(frozen=True)
class Formulation:
    title: str
    paragraphs: list[str]
    sections: dict[Heading, list[Item]]
    index: list[IndexEntry]
    nomenclature: dict[str, list[Item]]


def formulate(
    model: Source,
    declarations: Sequence[st.Declaration],
    text: Callable[[str], str],
    link: Callable[[str, str], str] = lambda _name, symbol: symbol,
) -> Formulation:
    notes = {each: annotation_of(each) for each in declarations}
    symbols = {each.name: note.symbol for each, note in notes.items() if note.symbol}
    shown = {each.name for each in declarations if type(each) in _KINDS}
    setter = Typesetter(symbols, text, lambda name, s: link(name, s) if name in shown else s)
    sections = outline(model, [each for each in declarations if _is_equation(each)])
    equations = [each for members in sections.values() for each in members]
    # Numbers of our own would be taken for the model's, if it has any.
    if any(notes[each].number for each in equations):
        numbers = {each: note.number for each, note in notes.items()}
    else:
        numbers = {each: f"({count})" for count, each in enumerate(equations, 1)}

    def item(each: st.Declaration, formula: Pieces, is_definition: bool = True) -> Item:
        symbol = _member(setter, each)
        return Item(
            name=each.span.text,  # an added term goes by the name of what it is added to
            anchor=each.name if is_definition else "",
            kind="defined variable" if is_defined_variable(each) else _KINDS[type(each)],
            file=file_name(each.span.source.name, model),
            annotation=notes[each],
            formula=formula,
            quantifier=_quantifier(setter, each),
            symbol=symbol if is_definition else setter.link(each.name, symbol),
            number=numbers.get(each, ""),
        )

    items = {each: item(each, _equation(setter, each)) for each in equations}
    nomenclature: dict[str, list[Item]] = {heading: [] for heading in _TABLES.values()}
    for each in declarations:
        if isinstance(each, st.Attributed) and type(each) in _TABLES:
            entry = item(each, [], False) if each in items else item(each, _facts(setter, each))
            nomenclature[_TABLES[type(each)]].append(entry)
            items.setdefault(each, entry)
    index = [IndexEntry(n, each) for each in items.values() for n in each_number(each.number)]
    return Formulation(
        *_title_and_introduction(model),
        {heading: [items[each] for each in members] for heading, members in sections.items()},
        sorted(index, key=lambda entry: reading_order(entry.number)),
        {heading: entries for heading, entries in nomenclature.items() if entries},
    )


def _title_and_introduction(model: Source) -> tuple[str, list[str]]:
    paragraphs = opening_paragraphs(model)
    if paragraphs and len(paragraphs[0]) <= _LONGEST_TITLE:
        return paragraphs[0].rstrip("."), paragraphs[1:]
    return model.name.rpartition("/")[2], paragraphs


def _is_equation(declaration: st.Declaration) -> bool:
    return isinstance(
        declaration, st.Constraint | st.Objective | st.Extension | st.Soft
    ) or is_defined_variable(declaration)


def _member(setter: Typesetter, declaration: st.Declaration) -> str:
    return setter.name(declaration.name, [setter.index(name) for name in declaration.index_names])


def _quantifier(setter: Typesetter, declaration: st.Declaration) -> Pieces:
    if declaration.domain is None:
        return []
    return fenced(r"\forall\, ", setter.ranging(declaration.domain), "")


def _facts(setter: Typesetter, declaration: st.Attributed) -> Pieces:
    member, facts = _member(setter, declaration), []
    for attribute in declaration.attributes:
        word, value = attribute.word, attribute.value
        if word in _TYPES:
            facts.append([rf"{member} \in {_TYPES[word]}"])
        elif value and word in ("ordered", "circular"):
            order = rf"\text{{{word} by{' reversed' * attribute.is_reversed}}}\;"
            facts.append(fenced(order, setter.pieces(value), ""))
        elif value and word != "dimen":
            relation = RELATIONS.get(word, "=")
            is_start = word == ":=" and isinstance(declaration, st.VariableDeclaration)
            prefix = (
                r"\text{initially}\;" if is_start else r"\text{by default}\;" * (word == "default")
            )
            facts.append(joined([[prefix + member], setter.pieces(value)], relation))
    return listed(facts, r",\quad ")


def _inequality(setter: Typesetter, inequality: st.Inequality) -> Pieces:
    level = Level.OR if inequality.relations else Level.CHOICE
    pieces, *others = (setter.pieces(side, level) for side in inequality.sides)
    for relation, side in zip(inequality.relations, others, strict=True):
        pieces = joined([pieces, side], RELATIONS[relation])
    return pieces


def _equation(setter: Typesetter, declaration: st.Declaration) -> Pieces:
    if isinstance(declaration, st.Objective):
        sense = "maximise" if declaration.maximize else "minimise"
        return fenced(rf"\text{{{sense}}}\quad ", setter.pieces(declaration.expression), "")
    if isinstance(declaration, st.Constraint):
        pieces = joined([_inequality(setter, each) for each in declaration.written_sides], r"\perp")
        if declaration.condition:
            pieces = joined([_inequality(setter, declaration.condition), pieces], r"\Rightarrow")
        if declaration.otherwise:
            pieces = joined(
                [pieces, _inequality(setter, declaration.otherwise)], r"\;\text{else}\;"
            )
        return pieces
    if isinstance(declaration, st.Soft):
        sides = [setter.pieces(each) for each in (declaration.target.target, declaration.price)]
        return joined(sides, r"\;\text{may give way at}\;")
    if isinstance(declaration, st.Extension):
        sides = [
            setter.pieces(each) for each in (declaration.target.target, declaration.expression)
        ]
        pieces, inner = joined(sides, r"\;\text{gains}\;"), declaration.target.domain
        return joined([pieces, setter.ranging(inner)], r"\;\text{for}\;") if inner else pieces
    assert isinstance(declaration, st.VariableDeclaration)
    definition: ex.Expression | None = declaration.value_of("=")
    assert definition is not None
    return joined([[_member(setter, declaration)], setter.pieces(definition)], "=")
