"""The numbers of a comment, one by one and in order: `(3), (5) to (7)` is 3, 5, 6 and 7."""

import re

_NUMBER_OR_RANGE = re.compile(r"\(([\w.]+)\)(?:(?: to |-)\(([\w.]+)\))?")
_COUNTED = re.compile(r"(.*?)([0-9]{1,6}|[a-z])")
_LONGEST_RANGE = 1000


def each_number(written: str) -> list[str]:
    numbers = []
    for first, last in _NUMBER_OR_RANGE.findall(written):
        numbers += [first, *_between(first, last), last] if last else [first]
    return list(dict.fromkeys(numbers))


def _between(first: str, last: str) -> list[str]:
    """Nothing, unless the two differ only in their closing number or letter."""
    low, high = _COUNTED.fullmatch(first), _COUNTED.fullmatch(last)
    if not (low and high) or low[1] != high[1] or low[2].isdigit() != high[2].isdigit():
        return []
    if not low[2].isdigit():
        return [low[1] + chr(code) for code in range(ord(low[2]) + 1, ord(high[2]))]
    counts = range(int(low[2]) + 1, int(high[2]))
    return [f"{low[1]}{count}" for count in counts] if len(counts) <= _LONGEST_RANGE else []


def reading_order(number: str) -> list[tuple[bool, int, str]]:
    """A key that puts 2 before 2a, 10 and A1."""
    return [(not run.isdigit(), len(run), run) for run in re.findall(r"\d+|\D", number)]
