"""`dslc doc`: a model's formulation, typeset."""

from collections.abc import Sequence
from pathlib import Path

from dslc.check.program import check_files
from dslc.formats.atomic import atomic_write
from dslc.script.files import reporting_failure
from dslc.syntax.files import FileReader, read_source
from dslc.syntax.statements import Declaration, VariantStart
from dslc.typeset.writers import WRITERS


def write_formulation(paths: Sequence[Path], target: Path) -> None:
    sources, reader = [read_source(path) for path in paths], FileReader()
    parsed = (reader.read(each, is_model=each is sources[0]) for each in sources)
    files, _ = check_files(
        [[s for s in file if not isinstance(s, VariantStart)] for file in parsed]
    )
    # By name, so that a `redeclare` takes the place of what it replaces.
    declared = {s.name: s for file in files for s in file if isinstance(s, Declaration)}
    document = WRITERS[target.suffix.lower()](sources[0], list(declared.values()))
    with reporting_failure(target, None), atomic_write(target) as file:
        file.write(document.encode())
