"""The evaluator with the reformulations added, and what they ask about the model's variables."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from dslc.arrays.frame import Frame
from dslc.arrays.linear import Linear, Merged
from dslc.arrays.vectors import Bools, Floats, Ints
from dslc.instantiate.evaluation.evaluator import Evaluator
from dslc.instantiate.evaluation.lookups import Lookups
from dslc.instantiate.evaluation.reformulations import maximum, piecewise
from dslc.instantiate.evaluation.reformulations.helper_columns import HelperColumns
from dslc.source import Span
from dslc.syntax import expressions as ex


class Bounded(Protocol):
    """One declared variable."""

    is_integer: bool

    def bounds_at(self, positions: Ints) -> tuple[Floats, Floats]: ...

    def column_bounds(self, positions: Ints) -> tuple[Floats, Floats]: ...


class Variables(Protocol):
    """The variables by their numbers in linear forms. `Instance` provides it."""

    def reserve_numbers(self, count: int, span: Span) -> int: ...

    def variables_behind(self, numbers: Ints) -> Iterator[tuple[Bounded, Bools, Ints]]: ...

    def labels_of_numbers(self, numbers: Ints) -> list[str]: ...

    def values_of_rows(self, terms: Merged, helpers: Sequence[HelperColumns]) -> Floats: ...


class ReformulatingEvaluator(Evaluator):
    def __init__(self, lookups: Lookups, variables: Variables, optimise: bool = True) -> None:
        super().__init__(lookups, optimise)
        self.variables = variables
        self.helpers: list[HelperColumns] = []  # of the rows that are being built

    def reformulated(self, node: ex.Call | ex.Iterated | ex.Piecewise, frame: Frame) -> Linear:
        if isinstance(node, ex.Call):
            return maximum.call(self, node, frame)
        if isinstance(node, ex.Iterated):
            return maximum.iterated(self, node, frame)
        return piecewise.linear(self, node, frame)

    def piecewise_values(self, node: ex.Piecewise, frame: Frame) -> Floats:
        return piecewise.values(self, node, frame)
