"""Collects independent errors, for a check that goes on after the first."""

from dslc.errors import Code, Diagnostic, ModelError

MOST_ERRORS = 50


class ErrorLog:
    def __init__(self) -> None:
        self.found: list[Diagnostic] = []
        # Names whose declaration or data is in error. That they are then missing is no news.
        self.spoilt: set[str] = set()

    @property
    def is_full(self) -> bool:
        return len(self.found) >= MOST_ERRORS

    def add(self, error: ModelError, *spoils: str) -> None:
        new = error.diagnostic
        subject = new.message.split(" ")[0].partition("[")[0]
        follows = new.code in (Code.UNKNOWN_NAME, Code.MISSING_DATA) and subject in self.spoilt
        is_known = any(_same(new, each) for each in self.found)
        if not (follows or is_known or self.is_full):
            self.found.append(new)
        self.spoilt.update(spoils)


def _same(first: Diagnostic, second: Diagnostic) -> bool:
    """One missing value is one error, however many constraints need it."""
    is_same_place = str(first.span) == str(second.span) or first.code is Code.MISSING_DATA
    return is_same_place and (first.code, first.message) == (second.code, second.message)
