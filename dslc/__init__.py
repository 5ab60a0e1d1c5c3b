"""A compiler for AMPL-style optimisation models. These names are its whole Python interface."""

import importlib
from typing import TYPE_CHECKING, Any

from dslc.errors import ModelError, NoSolutionError

if TYPE_CHECKING:
    from dslc.api.model import Model, load, loads
    from dslc.api.results import Result

__all__ = ["Model", "ModelError", "NoSolutionError", "Result", "load", "loads"]


def __getattr__(name: str) -> Any:
    """Imports on first use, so that the command line and the solver processes start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'dslc' has no attribute {name!r}")
    return getattr(importlib.import_module("dslc.api.model"), name)
