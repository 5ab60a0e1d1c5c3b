"""A Problem's origins in, a readable and unique ASCII name for each row and column out.

A name that is too long, or that repeats an earlier one, ends in `~` and its own number.
Cleaning lets no other `~` through, so such a name cannot meet another.
"""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dslc.formats.export.records import Texts, chunks
from dslc.problem import Member, Origin, Problem


@dataclass(frozen=True)
class Spelling:
    """What a format allows in a name."""

    brackets: str  # the two characters around the subscripts
    forbidden: re.Pattern[str]  # one character, which becomes `_`; must match `~`
    reserved: re.Pattern[str]  # matches at the start of a name that needs `_` before it
    longest: int


@dataclass(frozen=True, eq=False)
class Names:
    """The names of all rows, or of all columns."""

    texts: Texts  # (k,)
    lengths: NDArray[np.uint8]  # (k,)

    def at(self, positions: NDArray[np.integer] | slice) -> Texts:
        """Some names, no wider than they need: one long name must not slow the whole file."""
        width = self.lengths[positions].max(initial=1)
        return self.texts[positions].astype(f"S{width}", copy=False)


def row_names(problem: Problem, spelling: Spelling) -> Names:
    """The objective's name, then the rows': row i is at i + 1. The origins must cover all rows."""
    objective = Origin(problem.objective_name, 0, 1, tuple)
    return _names((objective, *problem.row_origins), spelling, first_number=0)


def column_names(problem: Problem, spelling: Spelling) -> Names:
    """The origins must cover all columns."""
    return _names(problem.column_origins, spelling, first_number=1)


def _names(origins: tuple[Origin, ...], spelling: Spelling, first_number: int) -> Names:
    families = [_Family.of(origin, spelling) for origin in origins]
    count = sum(origin.size for origin in origins)
    # Leave room for any name's number, in whole words for `_repeats`.
    widest = max(family.width for family in families) + len(f"~{count}")
    texts = np.zeros(count, f"S{-(-min(widest, spelling.longest) // 8) * 8}")
    lengths = np.zeros(count, np.uint8)
    too_long = np.zeros(count, np.bool_)
    start = 0
    for origin, family in zip(origins, families, strict=True):
        for part in chunks(origin.size):
            place = slice(start + part.start, start + part.stop)
            texts[place] = spelled = family.spell(part)
            full_lengths = np.strings.str_len(spelled)
            lengths[place] = np.minimum(full_lengths, spelling.longest)
            too_long[place] = full_lengths > spelling.longest
        start += origin.size

    unfit = np.flatnonzero(too_long | _repeats(texts, ignored=too_long))
    stem = f"S{spelling.longest - len(f'~{count}')}"
    for part in chunks(len(unfit)):
        positions = unfit[part]
        endings = np.strings.add(b"~", (positions + first_number).astype(np.bytes_))
        texts[positions] = np.strings.add(texts[positions].astype(stem), endings)
        lengths[positions] = np.strings.str_len(texts[positions])
    return Names(texts, lengths)


@dataclass(frozen=True, eq=False)
class _Family:
    """The pieces of one declaration's names. Each member is cleaned once, however often used."""

    stem: bytes
    subscripts: list[tuple[Texts, NDArray[np.intp]]]  # members with their punctuation, and codes

    @staticmethod
    def of(origin: Origin, spelling: Spelling) -> "_Family":
        positions = origin.indices() if origin.size else ()
        stem = _clean(origin.name, spelling) + (spelling.brackets[0] if positions else "")
        if not re.match("[A-Za-z_]", stem) or spelling.reserved.match(stem):
            stem = "_" + stem
        subscripts = []
        for number, position in enumerate(positions, 1):
            after = spelling.brackets[1] if number == len(positions) else ","
            members = [_clean(member, spelling) + after for member in position.members]
            subscripts.append((np.array(members, dtype=np.bytes_), position.codes))
        return _Family(stem.encode(), subscripts)

    @property
    def width(self) -> int:
        return len(self.stem) + sum(members.itemsize for members, _ in self.subscripts)

    def spell(self, part: slice) -> Texts:
        names = np.array([self.stem])
        for members, codes in self.subscripts:
            names = np.strings.add(names, members[codes[part]])
        return names


def _clean(member: Member, spelling: Spelling) -> str:
    text = member if isinstance(member, str) else str(member).removesuffix(".0")
    text = text[: spelling.longest + 1]  # enough to be found too long
    if not text.isascii():
        text = "".join(map(_in_ascii, unicodedata.normalize("NFKD", text)))
    return spelling.forbidden.sub("_", text)


def _in_ascii(character: str) -> str:
    if character.isascii():
        return character
    return "" if unicodedata.combining(character) else f"u{ord(character):04x}"


def _repeats(texts: Texts, ignored: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which texts equal an earlier one. Only those with equal hashes are compared."""
    words = texts.view(np.uint64).reshape(len(texts), -1)
    hashes = np.zeros(len(texts), np.uint64)
    for part in chunks(len(texts)):
        mixed = hashes[part]
        for word in words[part].T:
            mixed ^= word
            mixed *= np.uint64(0x9E3779B97F4A7C15)
            mixed ^= mixed >> np.uint64(32)
    ordered = np.sort(hashes)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    repeats = np.isin(hashes, shared) & ~ignored
    suspects = np.flatnonzero(repeats)
    _, firsts = np.unique(texts[suspects], return_index=True)
    repeats[suspects[firsts]] = False
    return repeats
