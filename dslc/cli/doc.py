"""`dslc doc`: a model's formulation, typeset."""

from collections.abc import Sequence
from pathlib import Path

from dslc.check.program import check_files
from dslc.formats.atomic import atomic_write
from dslc.script.files import reporting_failure
from dslc.syntax.files import FileReader, read_source
from dslc.syntax.statements import Declaration
from dslc.typeset.writers import WRITERS


def write_formulation(paths: Sequence[Path], target: Path) -> None:
    sources, reader = [read_source(path) for path in paths], FileReader()
    files, _ = check_files([reader.read(each, is_model=each is sources[0]) for each in sources])
    declarations = [each for file in files for each in file if isinstance(each, Declaration)]
    document = WRITERS[target.suffix.lower()](sources[0], declarations)
    with reporting_failure(target, None), atomic_write(target) as file:
        file.write(document.encode())
