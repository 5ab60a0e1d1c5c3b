"""Declarations to the parts of a document: a nomenclature, then equations under their headings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from dslc.check.references import is_defined_variable
from dslc.source import Source
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.typeset.annotations import Annotation, annotation_of, opening_paragraphs, section_of
from dslc.typeset.formulas import RELATIONS, Level, Pieces, Typesetter, fenced, joined, listed

_TABLES: dict[type, str] = {
    st.SetDeclaration: "Sets",
    st.ParameterDeclaration: "Parameters",
    st.VariableDeclaration: "Variables",
}
_TYPES = {"integer": r"\mathbb{Z}", "binary": r"\{0,1\}"}
_LONGEST_TITLE = 120


@dataclass(frozen=True)
class Item:
    name: str
    annotation: Annotation
    formula: Pieces  # an equation; in the nomenclature, the restrictions and the definition
    quantifier: Pieces
    symbol: str = ""
    number: str = ""


@dataclass
class Formulation:
    title: str
    paragraphs: list[str]
    nomenclature: dict[str, list[Item]] = field(default_factory=dict)
    sections: list[tuple[str, list[Item]]] = field(default_factory=list)


def formulate(
    model: Source, declarations: Sequence[st.Declaration], text: Callable[[str], str]
) -> Formulation:
    notes = {each: annotation_of(each) for each in declarations}
    symbols = {each.name: note.symbol for each, note in notes.items() if note.symbol}
    setter, paragraphs = Typesetter(symbols, text), opening_paragraphs(model)
    has_title = paragraphs and len(paragraphs[0]) <= _LONGEST_TITLE
    title = paragraphs.pop(0).rstrip(".") if has_title else model.name.rpartition("/")[2]
    result = Formulation(title, paragraphs, {heading: [] for heading in _TABLES.values()})
    equations = [each for each in declarations if _is_equation(each)]
    # Numbers of our own would be taken for the model's, if it has any.
    is_numbered = any(notes[each].number for each in equations)
    for each in declarations:
        if isinstance(each, st.Attributed):
            facts = [] if is_defined_variable(each) else _facts(setter, each)
            item = Item(
                each.name, notes[each], facts, _quantifier(setter, each), _member(setter, each)
            )
            result.nomenclature[_TABLES[type(each)]].append(item)
    for count, each in enumerate(equations, 1):
        heading = section_of(each) or ("Objective" if isinstance(each, st.Objective) else "")
        heading = heading or ("Definitions" if is_defined_variable(each) else "Constraints")
        if not result.sections or result.sections[-1][0] != heading:
            result.sections.append((heading, []))
        number = notes[each].number if is_numbered else f"({count})"
        name = each.span.text  # an added term goes by the name of what it is added to
        item = Item(
            name,
            notes[each],
            _equation(setter, each),
            _quantifier(setter, each),
            number=number,
        )
        result.sections[-1][1].append(item)
    return result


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
        elif value and word != "dimen":
            relation = RELATIONS.get(word, "=")
            is_start = word == ":=" and isinstance(declaration, st.VariableDeclaration)
            prefix = (
                r"\text{initially}\;" if is_start else r"\text{by default}\;" * (word == "default")
            )
            facts.append(joined([[prefix + member], setter.pieces(value)], relation))
    return listed(facts, r",\quad ")


def _inequality(setter: Typesetter, inequality: st.Inequality) -> Pieces:
    pieces, *others = (setter.pieces(side, Level.OR) for side in inequality.sides)
    for relation, side in zip(inequality.relations, others, strict=True):
        pieces = joined([pieces, side], RELATIONS[relation])
    return pieces


def _equation(setter: Typesetter, declaration: st.Declaration) -> Pieces:
    if isinstance(declaration, st.Objective):
        sense = "maximise" if declaration.maximize else "minimise"
        return fenced(rf"\text{{{sense}}}\quad ", setter.pieces(declaration.expression), "")
    if isinstance(declaration, st.Constraint):
        pieces = _inequality(setter, declaration.body)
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
