"""Where the grammars and the example models are."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """`grammar`, `models` or `cases`: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
