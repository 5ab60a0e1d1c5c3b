"""Equations in the order of the text to sections in the order of reading.

The objective, then the main file's constraints, then its definitions, then each other file.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dslc.check.references import is_defined_variable
from dslc.source import Source
from dslc.syntax import statements as st
from dslc.typeset.annotations import section_of


class Heading(NamedTuple):
    title: str
    file: str = ""  # empty for the main file


def outline(
    model: Source, equations: Sequence[st.Declaration]
) -> dict[Heading, list[st.Declaration]]:
    objectives: list[st.Declaration] = [e for e in equations if isinstance(e, st.Objective)]
    leading = [each for each in objectives if each.span.source.name == model.name] or objectives[:1]
    files: dict[str, dict[str, list[st.Declaration]]] = {model.name: {}}
    for each in equations:
        if each not in leading:
            files.setdefault(each.span.source.name, {}).setdefault(_title(each), []).append(each)
    sections = {Heading("Objective"): leading} if leading else {}
    for name, titled in files.items():
        file = "" if name == model.name else file_name(name, model)
        for title, members in sorted(titled.items(), key=lambda pair: _only_defines(pair[1])):
            sections.setdefault(Heading(title, file), []).extend(members)
    return sections


def file_name(name: str, model: Source) -> str:
    """From the model's folder, so that a document does not depend on where it was made."""
    path, folder = Path(name).resolve(), Path(model.name).resolve().parent
    return (path.relative_to(folder) if path.is_relative_to(folder) else Path(name)).as_posix()


def _title(equation: st.Declaration) -> str:
    if title := section_of(equation):
        return title
    if isinstance(equation, st.Objective):
        return "Objective"
    return "Definitions" if is_defined_variable(equation) else "Constraints"


def _only_defines(equations: Sequence[st.Declaration]) -> bool:
    return all(map(is_defined_variable, equations))
