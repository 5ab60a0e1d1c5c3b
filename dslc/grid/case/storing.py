"""A case's files to its folder, without loss of what a planner has edited there."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from dslc.errors import Code, ModelError
from dslc.formats.writing.atomic import atomic_write
from dslc.script.environment.output_files import reporting_failure

_SUMS = "source/SHA256SUMS"


def store(folder: Path, files: dict[str, bytes]) -> None:
    sums = "".join(f"{_line(name, content)}\n" for name, content in files.items())
    write_files(folder, {**files, _SUMS: sums.encode()})


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        with reporting_failure(path := folder / name, None):
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as stream:
                stream.write(content)


def refuse_to_lose_edits(folder: Path, names: Iterable[str]) -> None:
    """Each of these files must be missing, or be as an earlier import left it."""
    with reporting_failure(folder, None):
        sums = folder / _SUMS
        known = sums.read_text(errors="replace").splitlines() if sums.is_file() else []
        edited = [
            name
            for name in names
            if (folder / name).exists() and _line(name, (folder / name).read_bytes()) not in known
        ]
    if edited:
        raise ModelError(
            Code.FILE,
            f"{folder} has files that an import did not write, or that were edited since:"
            f" {', '.join(edited)}",
            hint="import into another folder, or give --force to overwrite them",
        )


def _line(name: str, content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()}  {name}"
