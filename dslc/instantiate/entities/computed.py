"""Members computed on first use and then kept: what parameters and sets share.

Only members that are asked for are computed, all at once. A recursive definition goes member by
member on an explicit stack, so its depth is not Python's.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from dslc.arrays.cells import Cells
from dslc.arrays.frame import Frame
from dslc.arrays.vectors import Floats, Ints, ascending_distinct, first_true, spread
from dslc.errors import Code, ModelError
from dslc.instantiate.entities.entity import Entity
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st

if TYPE_CHECKING:
    from dslc.instantiate.entities.instance import Instance

Declared = TypeVar("Declared", bound=st.Attributed, covariant=True)


class _NeededFirst(Exception):
    """A recursive definition has reached members that are not computed yet."""

    def __init__(self, positions: list[int], reference: ex.Reference) -> None:
        self.positions = positions
        self.reference = reference


class MissingData(Exception):
    """The member at `position` has neither data nor a definition."""

    def __init__(self, position: int) -> None:
        self.position = position


class Computed(Entity[Declared], ABC):
    def __init__(self, instance: Instance, declaration: Declared) -> None:
        super().__init__(instance, declaration)
        self._cache: Cells | None = None
        self._is_recursive = declaration.name in declaration.uses
        self._on_stack = False

    @abstractmethod
    def compute(self, positions: Ints) -> Floats:
        """The values of distinct members."""

    @abstractmethod
    def restrict(self, positions: Ints, values: Floats) -> None:
        """Holds newly computed values against the declaration."""

    def invalidate(self, domain_changed: bool) -> set[str]:
        self._cache = None
        return super().invalidate(domain_changed)

    def fetch(self, positions: Ints, reference: ex.Reference | None, frame: Frame) -> Floats:
        """`reference` and `frame` say, for an error, who asks."""
        if self._cache is None:
            self._cache = Cells(self.domain.size)
        cache = self._cache
        values, known = cache.get(positions)
        if known.all():
            return values
        missing = ascending_distinct(positions[~known])
        if self._on_stack:
            assert reference is not None
            raise _NeededFirst(missing.tolist(), reference)
        try:
            with self.ev.profiler.on(self.declaration):
                if self._is_recursive:
                    self._fill_in_turn(cache, missing)
                else:
                    cache.put(missing, self.compute(missing))
                self.restrict(missing, cache.get(missing)[0])
        except MissingData as gap:
            row = first_true(spread(positions == gap.position, frame.size)) or 0
            span = reference.span if reference else self.declaration.span
            message = f"{self.label(gap.position)} has no data and no default"
            error = self.ev.error(Code.MISSING_DATA, message, span, frame, row)
            error.note(self.declared_at)
            raise error from None
        except ModelError as error:
            # A caller may try again in another order, and must meet the same error.
            self._cache = None
            if reference and len(error.diagnostic.notes) < 6:
                error.note(f"{self.name} is needed at {reference.span}")
            raise
        return cache.get(positions)[0]

    def _fill_in_turn(self, cache: Cells, missing: Ints) -> None:
        stack, waiting, done = missing.tolist()[::-1], dict[int, None](), []
        self._on_stack = True
        try:
            while stack:
                position = np.array(stack[-1:])
                if not cache.get(position)[1][0]:
                    try:
                        cache.put(position, self.compute(position))
                        done.append(stack[-1])
                    except _NeededFirst as need:
                        waiting[stack[-1]] = None
                        self._refuse_cycle(waiting, need)
                        stack += need.positions[::-1]
                        continue
                waiting.pop(stack.pop(), None)
        finally:
            self._on_stack = False
        on_the_way = np.setdiff1d(np.array(done, np.int64), missing, assume_unique=True)
        self.restrict(on_the_way, cache.get(on_the_way)[0])

    def _refuse_cycle(self, waiting: dict[int, None], need: _NeededFirst) -> None:
        again = next((position for position in need.positions if position in waiting), None)
        if again is not None:
            chain = list(waiting)
            labels = [self.label(position) for position in chain[chain.index(again) :][:8]]
            if len(chain) - chain.index(again) > len(labels):
                labels.append("...")
            message = f"{labels[0]} needs its own value: {' -> '.join([*labels, labels[0]])}"
            raise ModelError(Code.CYCLE, message, need.reference.span)
