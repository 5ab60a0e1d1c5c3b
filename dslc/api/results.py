"""What a run leaves behind, as plain Python values and data frames."""

import warnings
from contextlib import closing
from typing import Any

import numpy as np

from dslc.check.references import suffixes_of
from dslc.errors import Code, Diagnostic, ModelError, suggestion
from dslc.instantiate.entities.declared_sets import DeclaredSet
from dslc.instantiate.entities.entity import Entity
from dslc.report.model_values import plain_value
from dslc.script.environment.console import Console
from dslc.script.session import Session
from dslc.syntax import statements as st


class Recorder(Console):
    def __init__(self) -> None:
        self.written: list[str] = []
        self.warnings: list[str] = []

    def write(self, text: str) -> None:
        self.written.append(text)

    def warn(self, warning: Diagnostic) -> None:
        self.warnings.append(str(warning))
        warnings.warn(str(warning), stacklevel=2)


class Result:
    """Made by `Model.solve`. The status and its figures are those of the last solve."""

    def __init__(
        self, session: Session, recorder: Recorder, complete: bool, explanation: str | None
    ) -> None:
        summary = session.result.summary() if session.result else {}
        self._session = session
        self.status: str = summary.get("status", "no_solution")
        self.objective: float | None = summary.get("objective")
        self.bound: float | None = summary.get("bound")
        self.gap: float | None = summary.get("gap")
        self.figures: dict[str, float] = session.figures
        self.output: str = "".join(recorder.written)
        self.warnings: list[str] = recorder.warnings
        self.explanation = explanation or (session.result and session.result.solution.failure)
        self.closest = list(session.result.closest) if session.result else []
        self.complete = complete
        self.interrupted = session.interrupted

    def __repr__(self) -> str:
        return f"<dslc.Result {self.status}, objective {self.objective}>"

    def __getitem__(self, name: str) -> Any:
        """A name's value as the run left it: `result["ship"]`, `result["need.dual"]`."""
        entity, suffix = self._find(name)
        with closing(self._session), np.errstate(all="ignore"):
            value = plain_value(entity, suffix)
        return dict(value) if entity.index_names else value

    def table(self, name: str) -> Any:
        """The same as a pandas data frame: a column for each subscript, then `value`."""
        try:
            import pandas
        except ImportError:
            raise ImportError("tables need pandas; install it with: pip install pandas") from None
        entity, value = self._find(name)[0], self[name]
        header = [
            f"index{n}" if i.startswith("$") else i for n, i in enumerate(entity.index_names, 1)
        ]
        entries = value.items() if entity.index_names else [((), value)]
        if isinstance(entity, DeclaredSet):
            rows = [(*_parts(i), *_parts(member)) for i, own in entries for member in own]
            width = len(rows[0]) - len(header) if rows else 1
            last = ["member"] if width == 1 else [f"member{n + 1}" for n in range(width)]
        else:
            rows, last = [(*_parts(index), each) for index, each in entries], ["value"]
        return pandas.DataFrame(rows, columns=[*header, *last])

    def _find(self, name: str) -> tuple[Entity[Any], str]:
        own, _, suffix = name.partition(".")
        entities = self._session.instance.entities
        entity = entities.get(own)
        if entity is None or isinstance(entity.declaration, st.Search | st.NamedProblem):
            message = f"{own} is not a set, parameter, variable, constraint or objective"
            raise ModelError(Code.UNKNOWN_NAME, message, hint=suggestion(own, entities))
        if suffix and suffix not in (known := suffixes_of(entity.declaration)):
            hint = f"it has {', '.join(known) or 'none'}"
            raise ModelError(Code.TYPE, f"{own} has no suffix .{suffix}", hint=hint)
        return entity, suffix or "val"


def _parts(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)
