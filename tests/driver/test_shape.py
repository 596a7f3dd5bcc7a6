"""The rules that keep isl976xx/ easy to follow, and safe to run with little memory."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

import isl976xx
from isl976xx import Backlight

from helpers.rigs import RIGS, ROOT

PACKAGE = ROOT / "isl976xx"
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}
TREES = {module: ast.parse(path.read_text()) for module, path in PATHS.items()}
PUBLIC_MODULES = [module for module in PATHS if module.count(".") == 1 and "._" not in module]


def nodes(tree, *kinds):
    return [node for node in ast.walk(tree) if isinstance(node, kinds)]


def imports(module):
    """Wherever they stand: in a function, or for the type checker alone."""
    package = module if PATHS[module].name == "__init__.py" else module.rpartition(".")[0]
    for node in nodes(TREES[module], ast.ImportFrom):
        base = resolve_name("." * node.level + (node.module or ""), package)
        for name in node.names:
            yield f"{base}.{name.name}" if f"{base}.{name.name}" in PATHS else base


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: PATHS.keys() & imports(module) for module in PATHS}
    assert set(TopologicalSorter(graph).static_order()) == set(PATHS)


def test_only_the_programs_own_import_finds_a_module_by_its_name():
    finders = {"__import__", "importlib", "eval", "exec", "globals"}
    found = {m for m, tree in TREES.items() for n in nodes(tree, ast.Name) if n.id in finders}
    assert found == {"isl976xx"}


def test_the_drivers_are_one_tree(rig):
    family = type(rig.backlight).__mro__[:-1]
    assert family[-1] is Backlight
    assert all(len(kind.__bases__) == 1 for kind in family)  # the smallest boards have no more


def members_of_others(tree):
    """Each ``x.name`` whose x is not the object itself."""
    found = nodes(tree, ast.Attribute)
    return [node for node in found if ast.unparse(node.value) not in ("self", "super()")]


BUILT_ON = ("dimmer", "supervisor", "panel", "selftest", "dc", "aio")


@pytest.mark.parametrize("part", BUILT_ON)
def test_what_is_built_on_a_driver_uses_only_the_listed_members(part):
    page = (ROOT / "docs/development.md").read_text()
    [row] = re.findall(rf"^\| `{part}(?:/|\.py)` \| (`_.*)$", page, re.M)
    trees = [tree for module, tree in TREES.items() if module.split(".")[1:2] == [part]]
    used = [n for tree in trees for n in members_of_others(tree) if re.match("_[^_]", n.attr)]
    assert {node.attr for node in used} == set(re.findall(r"`(_\w+)", row))
    assert all(isinstance(node.ctx, ast.Load) for node in used)


OWNERS = {
    "_i2c.registers": {
        "target",
        "dirty",
        "last_seen",
        "last_written",
        "heard_a_zero",
        "heard_a_one",
    },
    "backlight": {"_fade_token", "held_level", "actions", "closing", "owner"},
}


@pytest.mark.parametrize("owner", OWNERS)
def test_no_other_module_changes_an_owners_state(owner):
    for module, tree in TREES.items():
        stores = [n for n in nodes(tree, ast.Attribute, ast.Subscript) if type(n.ctx) is ast.Store]
        names = {ast.unparse(n.value if type(n) is ast.Subscript else n) for n in stores}
        changed = {name.rpartition(".")[2] for name in names} & OWNERS[owner]
        assert changed == (OWNERS[owner] if module == f"isl976xx.{owner}" else set()), module


@pytest.mark.parametrize(("folder", "allowed"), [("cli", {"_inspection"}), ("mocks", set())])
def test_the_command_and_the_bench_keep_out_of_the_private_modules(folder, allowed):
    named = set()
    for path in (ROOT / folder).rglob("*.py"):
        tree = ast.parse(path.read_text())
        texts = [str(node.value) for node in nodes(tree, ast.Constant)]
        assert not [text for text in texts if "isl976xx._" in text]
        for node in nodes(tree, ast.ImportFrom):
            if not node.level and node.module.partition(".")[0] == "isl976xx":
                named |= {*node.module.split("."), *(name.name for name in node.names)}
    assert {name for name in named if name[0] == "_" and name != "__version__"} == allowed


def test_each_public_class_comes_from_the_package_and_editors_know_it():
    classes = {
        name: value
        for module in PUBLIC_MODULES
        if module != "isl976xx.basic"  # whose classes have the same names
        for name, value in vars(import_module(module)).items()
        if isinstance(value, type) and value.__module__ == module and name[0] != "_"
    }
    stub = ast.parse((PACKAGE / "__init__.pyi").read_text())
    assert {node.names[0].asname for node in nodes(stub, ast.ImportFrom)} == set(classes)
    assert {name: getattr(isl976xx, name) for name in classes} == classes
    for module in PUBLIC_MODULES:  # MicroPython asks for these too
        assert isl976xx.__getattr__(module.partition(".")[2]) is sys.modules[module]
    with pytest.raises(ImportError, match="ISL97600"):
        from isl976xx import ISL97600  # noqa: F401


LATE_IMPORTS = """
import sys
from contextlib import suppress
import isl976xx
from isl976xx_mocks import Bench
from helpers.operations import OPERATIONS, perform

name, pin = sys.argv[1], {pin!r}
with Bench(strict=False) as bench:
    chip = bench.add(name)
    wires = [bench.spi, bench.chip_select] if name == "ISL97686" else [bench.i2c]
    if pin:
        wires = [chip.pwm(pin)]
    backlight = getattr(isl976xx, name)(*wires, enable=chip.digital("EN"))
    dimmer = isl976xx.Dimmer(backlight)
    calls = [lambda: dimmer.step(-0.1), lambda: dimmer.fade_to(0.01, 0.1), dimmer.wait]
    if hasattr(backlight, "restore"):
        calls += [isl976xx.Supervisor(backlight).poll]
    if name == "ISL97686":
        panel = isl976xx.Panel(backlight, 2, 2)
        calls += [backlight.measure_chain, lambda: panel.show_image(bytes(4), 2)]
    for member in OPERATIONS.keys() - {{"deinit"}}:
        calls += [lambda m=member, v=v: perform(backlight, m, v) for v in OPERATIONS[member]]
    before = set(sys.modules)
    for bench.i2c.dead in (False, True):
        for call in calls:
            with suppress(AttributeError, ValueError, RuntimeError, OSError):
                call()
    backlight.deinit()
print(*(name for name in set(sys.modules) - before if name.partition(".")[0] == "isl976xx"))
"""


@pytest.mark.parametrize("name", ["ISL97671", "ISL97677", "ISL97694A", "ISL97686", "ISL97687"])
def test_nothing_is_imported_once_the_constructors_have_returned(name):
    program = LATE_IMPORTS.format(pin="PWMI" if name == "ISL97687" else None)
    command = [sys.executable, "-c", program, name]
    assert subprocess.check_output(command, cwd=ROOT / "tests", text=True).split() == []


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("71", "<ISL97671 at 0x2c>"),
        ("77", "<ISL97677 at 0x2c>"),
        ("94a-12", "<ISL97694A at 0x2d>"),
        ("86", "<ISL97686 chain: chips=2, zones=8>"),
        ("87", "<ISL97687>"),
        ("92", "<ISL97692>"),
        ("93", "<ISL97693>"),
        ("77-strapped", "<ISL97677PWM>"),
    ],
)
def test_a_repr_names_the_chip_and_touches_no_bus(bench, name, text):
    rig = RIGS[name](bench)
    rig.backlight.deinit()
    with rig.untouched():
        assert repr(rig.backlight) == text
