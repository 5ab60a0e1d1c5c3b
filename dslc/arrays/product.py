"""The domain of a declaration: a product of relations that is never materialised.

Its members are numbered in order, the last factor running fastest. That number is a position.
"""

import math
from collections.abc import Sequence

import numpy as np

from dslc.arrays.columns import Coded, Column
from dslc.arrays.relation import Relation
from dslc.arrays.vectors import Ints


class Product:
    def __init__(self, factors: Sequence[Relation]) -> None:
        self.factors = tuple(factors)
        self.size = math.prod(factor.size for factor in factors)

    def find(self, columns: Sequence[Column]) -> Ints:
        """The position of each tuple, or -1."""
        positions, missing, place = np.zeros(1, np.int64), None, 0
        for factor in self.factors:
            if factor.axis:
                rows, complete = factor.axis.locate(columns[place])
            else:
                rows, complete = factor.find(columns[place : place + factor.dimen]), False
            if not complete and rows.min(initial=0) < 0:
                missing = rows < 0 if missing is None else missing | (rows < 0)
            positions = positions * factor.size + rows if place else rows
            place += factor.dimen
        return positions if missing is None else np.where(missing, -1, positions)

    def columns_at(self, positions: Ints) -> list[Coded]:
        columns: list[Coded] = []
        for factor in reversed(self.factors[1:]):
            positions, rows = np.divmod(positions, factor.size or 1)
            columns[:0] = factor.columns_at(rows)
        return self.factors[0].columns_at(positions) + columns if self.factors else []
