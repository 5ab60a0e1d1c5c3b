"""What the compiler hands to solvers and exporters: a sparse matrix and where it came from.

    minimise or maximise  cost @ x + constant
    subject to            row_lower <= A x <= row_upper,  column_lower <= x <= column_upper

A missing bound is infinite. No number is NaN, and every coefficient is finite.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Member = int | float | str
Index = tuple[Member, ...]


@dataclass(frozen=True, eq=False)
class Subscripts:
    """One subscript position of a declaration: entry k has `members[codes[k]]` there."""

    members: list[Member]  # may hold unused members and repeats
    codes: NDArray[np.intp]  # (size,)


@dataclass(frozen=True)
class Origin:
    """The declaration behind the rows or columns `start` to `start + size`."""

    name: str
    start: int
    size: int
    # Called only when a name is wanted: a large model never pays for its indices.
    indices: Callable[[], tuple[Subscripts, ...]]

    def index_list(self) -> list[Index]:
        """The index of each row or column, in order. A scalar's index is `()`."""
        return self.indices_at(np.arange(self.size))

    def indices_at(self, places: NDArray[np.int64]) -> list[Index]:
        """Those of some of them, counted from `start`."""
        parts = [
            [subscripts.members[code] for code in subscripts.codes[places].tolist()]
            for subscripts in self.indices()
        ]
        return list(zip(*parts, strict=True)) if parts else [()] * len(places)


@dataclass(frozen=True, eq=False)
class Problem:
    """A mixed-integer linear programme of m rows and n columns, stored row by row."""

    row_starts: NDArray[np.int64]  # (m + 1,)
    term_columns: NDArray[np.int32]  # (nonzeros,) distinct within a row, in any order
    term_coefficients: NDArray[np.float64]  # (nonzeros,) never zero
    row_lower: NDArray[np.float64]  # (m,)
    row_upper: NDArray[np.float64]  # (m,)
    column_lower: NDArray[np.float64]  # (n,)
    column_upper: NDArray[np.float64]  # (n,)
    is_integer: NDArray[np.bool_]  # (n,)
    cost: NDArray[np.float64]  # (n,)
    constant: float = 0.0
    maximize: bool = False
    objective_name: str = "objective"
    row_origins: tuple[Origin, ...] = ()
    column_origins: tuple[Origin, ...] = ()

    @property
    def rows(self) -> int:
        return len(self.row_lower)

    @property
    def columns(self) -> int:
        return len(self.cost)

    @property
    def nonzeros(self) -> int:
        return len(self.term_columns)

    @property
    def size(self) -> dict[str, int]:
        return {"rows": self.rows, "columns": self.columns, "nonzeros": self.nonzeros}

    def term_rows(self) -> NDArray[np.int64]:
        """The row of each term."""
        return np.repeat(np.arange(self.rows), np.diff(self.row_starts))

    def activities(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """A x, for x = `values`."""
        products = self.term_coefficients * values[self.term_columns]
        sums = np.bincount(self.term_rows(), products, minlength=self.rows)
        return sums.astype(np.float64, copy=False)


HintKind = Literal["branch", "relax_and_fix", "neighbourhood"]


@dataclass(frozen=True, eq=False)
class Hint:
    """One `search` statement: groups of integer columns, in the order the model gave them."""

    kind: HintKind
    name: str
    groups: tuple[NDArray[np.int64], ...]  # each (k,) distinct columns, k > 0
