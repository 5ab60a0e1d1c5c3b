"""Members, which are numbers or text, as one float64 each.

A number is itself. Text is a NaN whose payload is its place in a `Symbols` table. So one array
holds both, arithmetic on indices needs no decoding, and `1` and `1.0` are one member while `'1'`
is another. A NaN that is not text never enters a table.
"""

import re
from collections.abc import Iterable

import numpy as np

from dslc.arrays.vectors import Bools, Floats, Ints

Member = int | float | str

_FIRST_TEXT = 0x7FF8_0000_0000_0001
_NEGATIVE_ZERO = np.iinfo(np.int64).min
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")
_BARE_TEXT = re.compile(r"[\w+\-.]+")


def identities(values: Floats) -> Ints:
    """Integers that are equal exactly where the members are."""
    bits = values.view(np.int64)
    return np.where(bits == _NEGATIVE_ZERO, 0, bits)


def is_text(values: Floats) -> Bools:
    return np.isnan(values)


def parse_number(text: str) -> float | None:
    """Stricter than `float`, which would take `nan`, `1_000` and other scripts' digits."""
    return float(text.lower().replace("d", "e")) if _NUMBER.fullmatch(text) else None


def as_text(member: Member) -> str:
    if isinstance(member, str):
        return member
    return f"{member + 0:.15g}".replace("inf", "Infinity")


def as_written(member: Member) -> str:
    """The member as a data file would have it: text is quoted where it has to be."""
    if isinstance(member, str) and not (
        _BARE_TEXT.fullmatch(member) and not _NUMBER.fullmatch(member)
    ):
        return "'" + member.replace("'", "''") + "'"
    return as_text(member)


def as_tuple(index: tuple[Member, ...]) -> str:
    text = ",".join(map(as_written, index))
    return text if len(index) == 1 else f"({text})"


def subscripted(name: str, index: tuple[Member, ...]) -> str:
    return f"{name}[{','.join(map(as_written, index))}]" if index else name


class Symbols:
    """The texts of one model."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._identities: dict[str, int] = {}

    def encode(self, members: Iterable[Member]) -> Floats:
        members = list(members)
        texts = [place for place, member in enumerate(members) if isinstance(member, str)]
        if not texts:
            return np.array(members, np.float64)
        values = np.array([0.0 if isinstance(member, str) else member for member in members], float)
        values.view(np.int64)[texts] = [self._identity(str(members[place])) for place in texts]
        return values

    def decode(self, values: Floats) -> list[Member]:
        """Whole numbers come back as `int`."""
        texts = self._texts
        return [
            texts[bits - _FIRST_TEXT]
            if value != value
            else int(value)
            if value.is_integer() and abs(value) < 1e15
            else value
            for value, bits in zip(values.tolist(), values.view(np.int64).tolist(), strict=True)
        ]

    def ranks(self, *arrays: Floats) -> list[Floats]:
        """Numbers in the members' order: all numbers first, then text by its characters."""
        distinct, codes = np.unique(identities(np.concatenate(arrays)), return_inverse=True)
        keys = [(isinstance(m, str), m) for m in self.decode(distinct.view(np.float64))]
        rank = np.empty(len(keys))
        rank[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
        return np.split(rank[codes], np.cumsum([len(array) for array in arrays])[:-1])

    def _identity(self, text: str) -> int:
        if text not in self._identities:
            self._identities[text] = _FIRST_TEXT + len(self._texts)
            self._texts.append(text)
        return self._identities[text]
