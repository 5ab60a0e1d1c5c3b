"""A Problem and a path in, a free MPS or CPLEX LP file out."""

from pathlib import Path

from dslc.formats.export.lp import lp_text
from dslc.formats.export.mps import mps_text
from dslc.formats.writing.atomic import atomic_write
from dslc.problem import Problem

_WRITERS = {".mps": mps_text, ".lp": lp_text}
SUFFIXES = tuple(_WRITERS)


def write_problem(problem: Problem, path: Path) -> None:
    """Write in the format that the suffix names, in any case. A failure leaves `path` as it was.

    Raises ValueError if the suffix is not in `SUFFIXES`, and lets OSError through.
    """
    writer = _WRITERS.get(path.suffix.lower())
    if writer is None:
        raise ValueError(f"cannot export to {path}: the name must end in {' or '.join(SUFFIXES)}")
    with atomic_write(path) as stream:
        stream.writelines(writer(problem))
