"""Values given to members of an entity, by data or by commands. They outlive a change of domain.

A member that leaves the domain keeps its value in case it comes back. Data that was never inside
the domain is an error.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from dslc.arrays.cells import Cells
from dslc.arrays.columns import Column, select
from dslc.arrays.product import Product
from dslc.arrays.vectors import Floats, Ints, first_true, spread
from dslc.errors import Code, ModelError
from dslc.source import Span

if TYPE_CHECKING:
    from dslc.instantiate.entities.entity import Entity


@dataclass(frozen=True, eq=False)
class Batch:
    """Subscripts and values, not yet placed in a domain."""

    columns: list[Column]
    values: Floats  # at full length
    written_at: Callable[[int], Span] | None = None  # for data: where a row's value stands
    file: object = None  # for data: the file, within which no member may be given twice
    hint: str | None = None  # for data: the likely way out if a row is outside the domain

    def subset(self, rows: Ints) -> Batch:
        written_at = self.written_at
        columns = [select(column, rows) for column in self.columns]
        place = written_at and (lambda row: written_at(int(rows[row])))
        return Batch(columns, self.values.take(rows), place, self.file, self.hint)


class Assignments:
    def __init__(self, owner: Entity[Any]) -> None:
        self._owner = owner
        self._domain: Product | None = None
        self._cells = Cells(0)
        self._dormant: list[Batch] = []
        self._pending: list[Batch] = []
        self._data: list[Batch] = []

    @property
    def is_empty(self) -> bool:
        return self._cells.is_empty and not self._pending and not self._dormant

    def hand_to(self, owner: Entity[Any]) -> None:
        self._owner = owner

    def add(self, batch: Batch) -> None:
        self._pending.append(batch)
        self._data.append(batch)

    def put(self, positions: Ints, values: Floats) -> None:
        self.cells().put(positions, values)

    def cells(self, strict: bool = True) -> Cells:
        """The values by position in the owner's present domain."""
        domain = self._owner.domain
        if domain is not self._domain:
            self._move_to(domain)
        if self._pending:
            placed = [(batch, self._find(batch)) for batch in self._pending]
            self._refuse_repeats(placed)
            for batch, positions in placed:
                if strict and (row := first_true(positions < 0)) is not None:
                    raise self._outside(batch, row)
            self._pending = [rest for each in placed if (rest := self._place(*each))]
        return self._cells

    def written_at(self, position: int, value: Floats) -> Span | None:
        """Where data gave the member the value that it has, if data did."""
        for batch in reversed(self._data):
            same = (self._find(batch) == position) & (batch.values.view(int) == value.view(int))
            if batch.written_at and (row := first_true(same)) is not None:
                return batch.written_at(row)
        return None

    def _move_to(self, domain: Product) -> None:
        batches = self._dormant
        if self._domain is not None and not self._cells.is_empty:
            positions, values = self._cells.items()
            batches = [*batches, Batch(list(self._domain.columns_at(positions)), values)]
        self._domain, self._cells = domain, Cells(domain.size)
        rests = [self._place(batch, self._find(batch)) for batch in batches]
        self._dormant = [rest for rest in rests if rest]

    def _find(self, batch: Batch) -> Ints:
        return spread(self._owner.domain.find(batch.columns), len(batch.values))

    def _place(self, batch: Batch, positions: Ints) -> Batch | None:
        """Stores the rows that are inside the domain, and returns the others."""
        inside = positions >= 0
        self._cells.put(positions[inside], batch.values[inside])
        return None if inside.all() else batch.subset(np.flatnonzero(~inside))

    def _outside(self, batch: Batch, row: int) -> ModelError:
        message, notes = self._owner.outside_domain(batch.columns, row)
        span = batch.written_at(row) if batch.written_at else None
        return ModelError(Code.OUTSIDE_DOMAIN, message, span, notes, batch.hint)

    def _refuse_repeats(self, placed: list[tuple[Batch, Ints]]) -> None:
        """Within one file a repeat is a mistake. A later file may override an earlier one."""
        by_file: dict[object, list[tuple[Batch, Ints]]] = {}
        for batch, positions in placed:
            if batch.file:
                by_file.setdefault(batch.file, []).append((batch, positions))
        for group in by_file.values():
            ordered = np.sort(np.concatenate([positions for _, positions in group]))
            repeat = first_true((ordered[1:] == ordered[:-1]) & (ordered[1:] >= 0))
            if repeat is not None:
                first, second, *_ = (
                    batch.written_at(int(row))
                    for batch, positions in group
                    for row in np.flatnonzero(positions == ordered[repeat])[:2]
                    if batch.written_at
                )
                message = f"{self._owner.label(int(ordered[repeat]))} is given twice"
                raise ModelError(Code.DUPLICATE_DATA, message, second, [f"first at {first}"])
