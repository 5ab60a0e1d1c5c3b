"""Runs model text without a solver, and gives what its names hold."""

from pathlib import Path

import pytest

from dslc.arrays.vectors import spread
from dslc.errors import ModelError
from dslc.script.environment.output_files import OutputFiles
from dslc.script.session import Session
from tests.in_process import Recorder, program


class Loaded:
    def __init__(self, *files, overrides=()):
        self.console = Recorder()
        self._session = Session(self.console, OutputFiles(None))
        self._session.build(program(*files, overrides=overrides))

    def values(self, name):
        """{subscript or tuple of subscripts: value} for a parameter."""
        instance = self._session.instance
        entity = instance.entities[name]
        positions = entity.defined_positions()
        keys = [index[0] if len(index) == 1 else index for index in entity.indices_at(positions)]
        values = spread(entity.values_at(positions), len(keys))
        return dict(zip(keys, instance.ev.symbols.decode(values), strict=True))


def refusal(*files, **settings):
    with pytest.raises(ModelError) as caught:
        Loaded(*files, **settings)
    return caught.value.diagnostic


def save(text, name="t.csv"):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def long_table(arguments="", kind="", source='"CSV" "t.csv"'):
    return f"set S; param p{{S}} {kind}; table t IN {source} {arguments}: S <- [k], p;"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    """A folder's conftest.py imports this if its tests `save` files."""
    monkeypatch.chdir(tmp_path)
