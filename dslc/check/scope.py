"""What names mean at one place in a model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from dslc.errors import Code, Diagnostic, ModelError, suggestion
from dslc.source import Span
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

STATUS_PARAMETERS = {"solve_result": ex.Kind.SYMBOL, "solve_result_num": ex.Kind.NUMBER}

_NOUNS: dict[type, str] = {
    st.SetDeclaration: "a set",
    st.ParameterDeclaration: "a parameter",
    st.VariableDeclaration: "a variable",
    st.Constraint: "a constraint",
    st.Objective: "an objective",
    st.Search: "a search statement",
}


def noun(declaration: st.Declaration) -> str:
    return _NOUNS[type(declaration)]


@dataclass
class Namespace:
    """The declarations so far, and what the statement being checked has used of them."""

    is_ampl_script: bool
    declared: dict[str, st.Declaration] = field(default_factory=dict)
    uses: set[str] = field(default_factory=set)
    warnings: list[Diagnostic] = field(default_factory=list)

    def find(self, name: str, span: Span, also_near: tuple[str, ...] = ()) -> st.Declaration:
        if name not in self.declared:
            hint = suggestion(name, (*self.declared, *also_near))
            raise ModelError(Code.UNKNOWN_NAME, f"{name} is not declared", span, hint=hint)
        return self.declared[name]


@dataclass(frozen=True)
class Scope:
    names: Namespace
    # A variable is a term of a row, or its current value, or is not allowed.
    variables: Literal["terms", "values", "forbidden"]
    place: str = ""  # where a forbidden variable would stand, for the message
    indices: Mapping[str, ex.Entry] = field(default_factory=dict)

    def binding(self, entry: ex.Entry) -> "Scope":
        return replace(self, indices={**self.indices, **dict.fromkeys(entry.names, entry)})

    def for_data(self, place: str) -> "Scope":
        """The scope of a part that must be known before the solve, such as a subscript."""
        if self.variables != "terms":
            return self
        return Scope(self.names, "forbidden", place, self.indices)
