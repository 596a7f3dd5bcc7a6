"""The bench's modules import in one direction."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

from helpers.rigs import ROOT

LAYERS = ["core", "physics", "buses", "chips", "bench", "board"]
BOARD_JOBS = ["cpu", "hardware", "imports", "storage", "running"]
MODULES = {
    ".".join(("mocks", *path.relative_to(ROOT / "mocks").with_suffix("").parts)): path
    for path in (ROOT / "mocks").rglob("*.py")
}


def imports(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from MODULES.keys() & {base, *(f"{base}.{name.name}" for name in node.names)}


def absolute_imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


def importers(package, folder):
    return {
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / folder).rglob("*.py")
        if any(name.partition(".")[0] == package for name in absolute_imports(path))
    }


def test_no_modules_import_each_other_in_a_circle():
    order = TopologicalSorter({module: set(imports(module)) for module in MODULES}).static_order()
    assert set(order) == set(MODULES)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_before_it(layer):
    members = [module for module in MODULES if module.split(".")[1] == layer]
    used = {name.split(".")[1] for module in members for name in imports(module)}
    assert members
    assert used <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("job", BOARD_JOBS)
def test_so_does_a_folder_of_the_board(job):
    members = [module for module in MODULES if module.startswith(f"mocks.board.{job}.")]
    used = {name.split(".")[2] for m in members for name in imports(m) if ".board." in name}
    assert members
    assert used <= set(BOARD_JOBS[: BOARD_JOBS.index(job) + 1])


def test_a_module_of_the_board_can_be_imported_without_its_job():
    home = import_module("isl976xx_mocks.board.running.runner")
    assert import_module("isl976xx_mocks.board.runner") is home


@pytest.mark.parametrize(
    ("name", "home"), [("runner", "board.running"), ("pins", "buses"), ("isl97671", "chips")]
)
def test_a_module_can_be_imported_without_its_folder(name, home):
    assert import_module(f"isl976xx_mocks.{name}") is import_module(f"isl976xx_mocks.{home}.{name}")


def test_the_bench_does_not_import_the_command():
    assert importers("isl976xx_cli", "mocks") <= {"mocks/__main__.py"}


@pytest.mark.parametrize("folder", ["mocks", "cli"])
def test_what_is_shipped_does_not_use_unittest(folder):
    assert not importers("unittest", folder)


def printed_by(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_command_for_a_real_chip_starts_without_the_bench():
    loaded = printed_by(
        "import sys, isl976xx_cli.control, isl976xx_cli.main\n"
        "isl976xx_cli.main.parse('--chip isl97671 set 50% --fade 1s'.split())\n"
        "print(*sys.modules)"
    )
    ours = {name.partition(".")[2] for name in loaded if name.startswith("isl976xx_mocks.")}
    assert ours == {"_moved", "core", "core.output", "core.quantities"}


def test_the_package_lists_its_names_and_loads_them_on_first_use():
    assert printed_by(
        "import isl976xx_mocks as mocks\n"
        "print(set(mocks.__all__) <= set(dir(mocks)), mocks.bench.Bench is mocks.Bench)\n"
        "print(all(hasattr(mocks, name) for name in mocks.__all__), hasattr(mocks, 'Bunch'))"
    ) == ["True", "True", "True", "False"]
