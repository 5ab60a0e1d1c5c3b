"""Imports go one way between the packages, and each outside library has one importer."""

import ast
import functools
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "dslc"
# Each may import only what stands before it.
LAYERS = [
    *(
        "resources",
        "source",
        "errors",
        "faults",
        "problem",
        "implied",
        "proposals",
        "tables",
        "formats",
    ),
    *("syntax", "check", "instantiate", "solve", "report", "script", "typeset", "compare", "api"),
    *("grid", "cli", "__main__", "__init__"),
]


@functools.cache
def imports():
    return list(_imports())


def _imports():
    """Each module's layer, with the dotted name of each thing that it imports."""
    for path in sorted(PACKAGE.rglob("*.py")):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((layer, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((layer, [*node.module.split("."), each.name]) for each in node.names)


def inner_imports():
    return {
        (layer, name[1])
        for layer, name in imports()
        if name[0] == "dslc" and name[1:] and name[1] != layer and not name[1].startswith("__")
    }


def test_imports_go_one_way():
    assert not [pair for pair in inner_imports() if LAYERS.index(pair[0]) < LAYERS.index(pair[1])]


@pytest.mark.parametrize(
    ("layer", "allowed"), [("tables", set()), ("solve", {"implied", "problem", "proposals"})]
)
def test_tables_and_solvers_know_no_language(layer, allowed):
    assert {used for user, used in inner_imports() if user == layer} == allowed


@pytest.mark.parametrize(
    ("library", "owner"), [("lark", "syntax"), ("mip", "solve"), ("highspy", "solve")]
)
def test_a_library_has_one_importer(library, owner):
    assert {layer for layer, name in imports() if name[0] == library} == {owner}
