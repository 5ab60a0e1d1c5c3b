"""`dslc examples`: copies the bundled models and cases, and never over a user's edits."""

from pathlib import Path

from dslc.errors import Code, ModelError
from dslc.resources import bundled
from dslc.script.environment.output_files import reporting_failure


def copy_examples(folder: Path) -> int:
    """Returns the number of files."""
    copies = {
        folder / part / original.relative_to(bundled(part)): original.read_bytes()
        for part in ("models", "cases")
        for original in sorted(bundled(part).rglob("*"))
        if original.is_file()
    }
    with reporting_failure(folder, None):
        for copy, content in copies.items():
            if copy.exists() and copy.read_bytes() != content:
                message = f"{copy} exists and differs from the example, so nothing was copied"
                raise ModelError(Code.FILE, message, hint="choose another folder")
        for copy, content in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
    return len(copies)
