"""What solves have left behind for suffixes such as `.dual`, `.sstatus` and `.up`.

As in AMPL (14.5), each member keeps what the last solve with it gave. All else has 0, and so has a
variable that was free to move in a later solve, but was in none of its rows.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from dslc.arrays.product import Product
from dslc.arrays.vectors import Bools, Floats, Ints
from dslc.errors import Code, ModelError
from dslc.instantiate.entities.assignments import Assignments

if TYPE_CHECKING:
    from dslc.instantiate.entities.entity import Entity
    from dslc.instantiate.entities.placement import Assembled, Block
    from dslc.instantiate.entities.variables import Variable

# A suffix at some rows (if true) or columns of one solve; None if that solve found no solution.
# It may cost further solves, so nothing is found before it is asked for.
Extras = Callable[[str, bool, Ints], Floats | None]
RANGES = ("up", "down", "current")
_NUMBERS = itertools.count()  # they go on rising after a `reset`


class Unavailable(Exception):
    """Why a solve cannot give a suffix that can be trusted."""


class _Share(NamedTuple):
    """An entity's part in one solve."""

    block: Block
    is_row: bool
    extras: Extras
    number: int  # of the solve


class Solve(NamedTuple):
    number: int
    assembled: Assembled
    extras: Extras
    has_values: bool


class _History:
    """The solves of one entity. While each has the same members, only the last is kept."""

    def __init__(self, latest: _Share) -> None:
        self.latest = latest
        self.earlier: dict[int, _Share] = {}
        self.solved_in = Assignments(latest.block.entity)  # keys of `earlier`
        self._count, self._most = 0, 4

    def add(self, share: _Share) -> None:
        old, self.latest = self.latest, share
        domain, positions = share.block.domain, old.block.positions
        if old.block.domain is not domain:
            positions = domain.find(old.block.domain.columns_at(positions))
            positions = positions[positions >= 0]
        if np.array_equal(positions, share.block.positions):
            return
        positions = positions[share.block.find(positions) < 0]
        if len(positions) == 0:
            return
        self._count += 1
        self.earlier[self._count] = old
        self.solved_in.put(positions, np.array([float(self._count)]))
        if len(self.earlier) > self._most:
            needed = set(np.unique(self.solved_in.cells().items()[1]).tolist())
            self.earlier = {key: each for key, each in self.earlier.items() if key in needed}
            self._most = 2 * len(self.earlier) + 4

    def give_up_after(self, number: int) -> None:
        def judged(share: _Share) -> _Share:
            return share._replace(extras=_given_up) if share.number > number else share

        self.latest = judged(self.latest)
        self.earlier = {key: judged(share) for key, share in self.earlier.items()}

    def forget_unfixed(self, variable: Variable) -> None:
        """Of the members that the latest solve did not hold."""
        if self.earlier:
            positions, keys = self.solved_in.cells().items()
            positions = positions[keys != 0]
            self.solved_in.put(positions[~variable.flags.at(positions)], np.zeros(1))


class Solves:
    def __init__(self) -> None:
        self.has_values = False
        self.last: Solve | None = None
        self._histories: dict[str, _History] = {}
        self._last_columns: dict[str, Block] | None = None
        self._last_domains: dict[Entity[Any], tuple[Variable, Product]] = {}
        self._maximised = False

    def add(
        self, assembled: Assembled, extras: Extras, has_values: bool, variables: Iterable[Variable]
    ) -> None:
        self.has_values, self._last_columns = has_values, assembled.columns
        self.last = Solve(next(_NUMBERS), assembled, extras, has_values)
        for name, block in (assembled.rows | assembled.columns).items():
            share = _Share(block, name in assembled.rows, extras, self.last.number)
            if self.has_had(block.entity):
                self._histories[name].add(share)
            else:
                self._histories[name] = _History(share)
        self._last_domains, self._maximised = {}, assembled.problem.maximize
        for variable in variables:
            if variable.flags.uniform is not True:
                with contextlib.suppress(ModelError):  # one that is not used may lack data
                    self._note_unused(variable, self.last)

    def return_to(self, kept: Solve, variables: Iterable[Variable]) -> None:
        """Makes an earlier solve the last. What else a later one has held has no suffixes."""
        for history in self._histories.values():
            history.give_up_after(kept.number)
        rows, columns = (
            {name: block for name, block in blocks.items() if self.has_had(block.entity)}
            for blocks in (kept.assembled.rows, kept.assembled.columns)
        )
        still_declared = replace(kept.assembled, rows=rows, columns=columns)
        self.add(still_declared, kept.extras, kept.has_values, variables)

    def _note_unused(self, variable: Variable, solve: Solve) -> None:
        self._last_domains[variable] = variable, variable.domain
        if self.has_had(variable):
            history = self._histories[variable.name]
            if variable.name not in solve.assembled.columns:
                none = np.empty(0, np.int64)
                block = history.latest.block._replace(domain=variable.domain, positions=none)
                history.add(_Share(block, False, solve.extras, solve.number))
            history.forget_unfixed(variable)

    def has_had(self, entity: Entity[Any]) -> bool:
        history = self._histories.get(entity.name)
        return history is not None and history.latest.block.entity is entity

    def unused(self, variable: Entity[Any], positions: Ints) -> Bools:
        """The members that no row of the last solve used."""
        if self._last_columns and (block := self._last_columns.get(variable.name)):
            return block.find(positions) < 0
        return np.full(len(positions), self._last_columns is not None)

    def look_up(self, entity: Entity[Any], positions: Ints, suffix: str) -> Floats:
        values, is_held = np.zeros(len(positions)), np.zeros(len(positions), np.bool_)
        for (block, is_row, extras, _), own in self._shares(entity, positions):
            name = f"{entity.name}.{'rc' if suffix == 'dual' and not is_row else suffix}"
            try:
                found = extras(suffix, is_row, block.find(positions[own]))
            except Unavailable as reason:
                raise _untrusted(name, str(reason)) from None
            if found is None:
                entity.instance.missing.meet(name)
            else:
                values[own] = found
            is_held |= own
        if suffix in RANGES and self._last_columns is not None and not is_held.all():
            values[~is_held] = self._range_of_unused(entity, positions[~is_held], suffix)
        return values

    def _shares(self, entity: Entity[Any], positions: Ints) -> list[tuple[_Share, Bools]]:
        """Each solve that was the last to hold some of the members, and which those are."""
        if not self.has_had(entity):
            return []
        history = self._histories[entity.name]
        is_latest = history.latest.block.find(positions) >= 0
        shares = [(history.latest, is_latest)]
        if history.earlier and not is_latest.all():
            keys = np.where(is_latest, 0, history.solved_in.cells().get(positions)[0]).astype(int)
            kept = history.earlier.keys() & np.unique(keys).tolist()
            shares += [(history.earlier[key], keys == key) for key in kept]
        return [(share, own) for share, own in shares if own.any()]

    def _range_of_unused(self, entity: Entity[Any], positions: Ints, suffix: str) -> Floats:
        """Such a variable costs 0, and stays put under any cost that pushes it against a bound."""
        variable, domain = self._last_domains.get(entity, (None, None))
        if variable is None or domain is not variable.domain:
            raise _untrusted(f"{entity.label(positions[0])}.{suffix}", "no solve has held it")
        if suffix == "current":
            return np.zeros(len(positions))
        lower, upper = variable.column_bounds(positions)
        bound = lower if (suffix == "up") != self._maximised else upper
        end = np.inf if suffix == "up" else -np.inf
        return np.where(variable.values_at(positions, "val") == bound, end, 0.0)


def _given_up(*_: object) -> None:
    raise Unavailable("the last solve that held it came after the checkpoint")


def _untrusted(name: str, reason: str) -> ModelError:
    return ModelError(Code.UNSUPPORTED, f"{name} has no value that can be trusted", hint=reason)
