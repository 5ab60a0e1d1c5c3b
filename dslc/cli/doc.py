"""`dslc doc`: a model's formulation, typeset."""

from collections.abc import Sequence
from pathlib import Path

from dslc.formats.writing.atomic import atomic_write
from dslc.script.environment.output_files import reporting_failure
from dslc.script.program import read_checked
from dslc.syntax.files import read_source
from dslc.syntax.statements import Declaration
from dslc.typeset.writers import WRITERS


def write_formulation(paths: Sequence[Path], target: Path) -> None:
    sources = [read_source(path) for path in paths]
    files, _ = read_checked(sources)
    # By name, so that a `redeclare` takes the place of what it replaces.
    declared = {s.name: s for file in files for s in file if isinstance(s, Declaration)}
    document = WRITERS[target.suffix.lower()](sources[0], list(declared.values()))
    with reporting_failure(target, None), atomic_write(target) as file:
        file.write(document.encode())
