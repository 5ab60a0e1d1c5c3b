"""Where a run's input files come from. Only a compared run has them from anywhere but the disk."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path


class Disk:
    def read(self, path: Path) -> bytes:
        return path.read_bytes()

    def exists(self, path: Path) -> bool:
        return os.path.exists(path)  # noqa: PTH110 (never raises)

    def identity(self, path: Path) -> Path:
        """The same for two names of one file."""
        return path.resolve()

    def find(self, name: str, folder: Path) -> Path:
        """In `folder`, or else, as in AMPL and MathProg, in the working folder."""
        beside, here = folder / name, Path(name)
        return here if not self.exists(beside) and self.exists(here) else beside

    @contextmanager
    def in_use(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Disk] = ContextVar("disk")


def disk() -> Disk:
    return _current.get(Disk())
