"""Which rows and columns of an assembled problem belong to which entity."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from dslc.arrays.keys import search_sorted
from dslc.arrays.product import Product
from dslc.arrays.vectors import Ints
from dslc.instantiate.entities.entity import Entity
from dslc.problem import Origin, Problem, Subscripts


class Block(NamedTuple):
    """The members of one entity that are consecutive rows or columns of a problem."""

    entity: Entity[Any]
    domain: Product
    positions: Ints  # ascending
    start: int

    @property
    def places(self) -> slice:
        return slice(self.start, self.start + len(self.positions))

    def find(self, positions: Ints) -> Ints:
        """The row or column of members at positions of the entity's present domain, or -1."""
        if self.entity.domain is not self.domain:
            positions = self.domain.find(self.entity.domain.columns_at(positions))
        places = search_sorted(self.positions, positions)
        return np.where(places < 0, -1, places + self.start)

    def origin(self) -> Origin:
        decode = self.entity.ev.symbols.decode

        def indices() -> tuple[Subscripts, ...]:
            columns = self.domain.columns_at(self.positions)
            return tuple(Subscripts(decode(axis.values), codes) for axis, codes in columns)

        return Origin(self.entity.name, self.start, len(self.positions), indices)


@dataclass(frozen=True, eq=False)
class Assembled:
    problem: Problem
    rows: dict[str, Block]
    columns: dict[str, Block]
    is_relaxed: bool  # whether integer columns have been made continuous
    trial_reach: float | None = None  # if solutions with larger values may have been cut off
