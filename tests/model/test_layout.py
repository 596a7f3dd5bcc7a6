"""The bench's modules import in one direction."""

import ast
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

from rigs import ROOT

LAYERS = ["core", "physics", "buses", "chips", "bench", "board"]
MODULES = {
    ".".join(("mocks", *path.relative_to(ROOT / "mocks").with_suffix("").parts)): path
    for path in (ROOT / "mocks").rglob("*.py")
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from MODULES.keys() & {base, *(f"{base}.{name.name}" for name in node.names)}


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: set(imports(module)) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_before_it(layer):
    members = [module for module in MODULES if module.split(".")[1] == layer]
    used = {name.split(".")[1] for module in members for name in imports(module)}
    assert members
    assert used <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize(
    ("name", "home"), [("runner", "board"), ("pins", "buses"), ("isl97671", "chips")]
)
def test_a_module_can_be_imported_without_its_folder(name, home):
    assert import_module(f"isl976xx_mocks.{name}") is import_module(f"isl976xx_mocks.{home}.{name}")
