"""Declarations to a `.tex` or `.html` document, or a `.md` index. A user's text stays text."""

import re
from collections.abc import Sequence

import jinja2

from dslc.source import Source
from dslc.syntax.statements import Declaration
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
_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>|&#$~]")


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
    from dslc.typeset.mathml import MathML  # the converter is slow to load

    mathml, environment = MathML(), _environment(autoescape=True)
    environment.filters["math"] = mathml.markup
    formulation = formulate(model, declarations, mathml.text, mathml.link)
    return environment.get_template("formulation.html.j2").render(model=formulation)


def to_markdown(model: Source, declarations: Sequence[Declaration]) -> str:
    environment = _environment()
    environment.filters["text"] = lambda text: _MARKDOWN_SIGNS.sub(r"\\\g<0>", text)
    return environment.get_template("index.md.j2").render(model=formulate(model, declarations, str))


WRITERS = {".tex": to_tex, ".html": to_html, ".md": to_markdown}
