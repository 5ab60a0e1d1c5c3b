"""Declarations to a whole `.tex` or `.html` document. A user's text stays text in both."""

import re
from collections.abc import Sequence
from html import escape
from xml.etree.ElementTree import tostring

import jinja2
from markupsafe import Markup

from dslc.source import Source
from dslc.syntax.statements import Declaration
from dslc.typeset.formulas import Pieces
from dslc.typeset.formulation import formulate

_TEX_SPELLINGS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]-"},  # no optional argument, no dash
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "\N{LEFT SINGLE QUOTATION MARK}": "`",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{EN DASH}": "--",
}
_HELD_TEXT = re.compile(r"@(\d+)@")


def tex_text(text: str) -> str:
    """pdflatex knows only Latin letters, so any other character is shown by its code."""

    def spelled(character: str) -> str:
        if character in _TEX_SPELLINGS:
            return _TEX_SPELLINGS[character]
        is_known = " " <= character <= "~" or "\xa1" <= character <= "\xff"
        return character if is_known else f"(U+{ord(character):04X})"

    return "".join(map(spelled, text))


def _breakable(text: str) -> str:
    """A long name or address may break after its punctuation, or anywhere if it has none."""
    parts = re.findall(r"[^\s_/.]{1,16}[\s_/.]*|[\s_/.]+", text)
    return "".join(
        tex_text(p) + ("" if p[-1] in " ." or len(text) <= 16 else r"\allowbreak{}") for p in parts
    )


def _environment(**settings: object) -> jinja2.Environment:
    loader = jinja2.PackageLoader("dslc.typeset")
    common = {"trim_blocks": True, "lstrip_blocks": True, "keep_trailing_newline": True}
    return jinja2.Environment(loader=loader, undefined=jinja2.StrictUndefined, **common, **settings)  # type: ignore[arg-type]


def to_tex(model: Source, declarations: Sequence[Declaration]) -> str:
    # Braces, percent signs and hashes are all LaTeX's own.
    environment = _environment(
        block_start_string="((*",
        block_end_string="*))",
        variable_start_string="(((",
        variable_end_string=")))",
        comment_start_string="((=",
        comment_end_string="=))",
    )
    environment.filters["text"] = _breakable
    environment.filters["math"] = lambda pieces: "%\n".join(rf"\piece{{{each}}}" for each in pieces)
    formulation = formulate(model, declarations, lambda text: rf"\text{{{tex_text(text)}}}")
    return environment.get_template("formulation.tex.j2").render(model=formulation)


def to_html(model: Source, declarations: Sequence[Declaration]) -> str:
    from latex2mathml.converter import convert_to_element

    held: list[str] = []  # users' words go round the converter, which does not escape them

    def hold(text: str) -> str:
        held.append(text)
        return rf"\text{{@{len(held) - 1}@}}"

    def mathml(latex: str) -> str:
        element = convert_to_element(latex, display="block")
        element.attrib = {"displaystyle": "true"}
        for operator in element.iter("mo"):
            operator.set("stretchy", "true" if "minsize" in operator.attrib else "false")
        for word in list(element.iter("mtext")):  # text would take the spacing from an operator
            word.tag, word.attrib = "mi", {"mathvariant": "normal"}
        # The converter writes character references as text.
        markup = tostring(element, "unicode").replace("&amp;#x", "&#x")
        return _HELD_TEXT.sub(lambda match: escape(held[int(match[1])]), markup)

    def math(pieces: Pieces) -> Markup:
        return Markup("<wbr>".join(map(mathml, pieces)))

    environment = _environment(autoescape=True)
    environment.filters["math"] = math
    formulation = formulate(model, declarations, hold)
    return environment.get_template("formulation.html.j2").render(model=formulation)


WRITERS = {".tex": to_tex, ".html": to_html}
