"""Where a run's time goes, statement by statement, and what it is working on now."""

from dataclasses import dataclass
from time import perf_counter

from dslc.errors import Code, ModelError
from dslc.syntax.statements import Statement


@dataclass(slots=True)
class Cost:
    seconds: float = 0.0  # without the statements that it set off, such as a parameter's
    rows: int = 0
    nonzeros: int = 0


class Profiler:
    """Used as `with profiler.on(statement):`, which is cheap enough for the body of a loop."""

    def __init__(self) -> None:
        self.costs: dict[Statement, Cost] = {}
        self.under_way: list[Statement] = []
        self._since = 0.0

    def on(self, statement: Statement) -> "Profiler":
        self._charge()
        self.under_way.append(statement)
        if statement not in self.costs:
            self.costs[statement] = Cost()
        return self

    def __enter__(self) -> Cost:
        return self.costs[self.under_way[-1]]

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        statement = self.under_way[-1]
        self._charge()
        self.under_way.pop()
        if kind is MemoryError:
            raise ModelError(Code.LIMIT, "this does not fit in memory", statement.span) from None
        if kind is RecursionError and len(self.under_way) <= 1:
            message = "this depends on too long a chain of definitions"
            raise ModelError(Code.LIMIT, message, statement.span) from None

    def _charge(self) -> None:
        now = perf_counter()
        if self.under_way:
            self.costs[self.under_way[-1]].seconds += now - self._since
        self._since = now
