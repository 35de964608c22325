"""Imports point one way, and what an editor loads needs the standard library alone."""

import ast
import sys
from pathlib import Path

import pytest

import grisaille
from grisaille.setup.plugin_files import EDITOR_SIDE

PACKAGE = Path(grisaille.__file__).parent
# Each folder may import those before it.
LAYERS = [
    "disk",
    "catalog",
    "bridge",
    "numerics",
    "color",
    "core",
    "analysis",
    "methods",
    "finishing",
    "quality",
    "files",
    "pdf",
    "jobs",
    "setup",
    "worker",
    "cli",
]
IN_EDITORS = {pattern.split("/")[0] for pattern in EDITOR_SIDE if "/" in pattern}


def imported(path):
    """Our own folders and files as ".name", and other packages by their names."""
    place = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (name.name.split(".")[0] for name in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.ImportFrom):
            start = [*place[: len(place) + 1 - node.level], *filter(None, (node.module or "").split("."))]
            yield from ("." + [*start, name.name][0] for name in node.names)


def test_every_folder_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("folder", LAYERS)
def test_a_folder_imports_only_those_before_it(folder):
    used = {name for path in (PACKAGE / folder).rglob("*.py") for name in imported(path)}
    assert not used & {f".{later}" for later in LAYERS[LAYERS.index(folder) + 1 :]}
    if folder in IN_EDITORS:
        assert used <= {*sys.stdlib_module_names, ".__version__", *(f".{name}" for name in IN_EDITORS)}
