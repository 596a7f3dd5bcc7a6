"""What the smallest builds of CircuitPython and MicroPython lack must stay out of isl976xx/."""

import ast
import inspect
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType

import pytest

from isl976xx import basic

from helpers.rigs import ROOT

MODULES = {
    *("micropython", "time", "sys", "array", "collections", "_thread", "asyncio", "errno"),
    *("isl976xx", "adafruit_register", "adafruit_bus_device", "adafruit_ticks"),
}
ATTRIBUTES = {
    *("errno", "strerror", "_asdict", "_fields", "_replace", "__dict__", "__set_name__"),
    *(
        "__class__",
        "__name__",
        "__qualname__",
        "__getattr__",
        "__setattr__",
        "bit_length",
        "partition",
    ),
}
NAMES = {"frozenset", "NotImplemented", "complex", "delattr", "vars", "TimeoutError"}
LARGEST_INT = 2**30 - 1


def running_nodes(node):
    """All but what only a type checker reads."""
    if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
        return
    yield node
    for child in ast.iter_child_nodes(node):
        yield from running_nodes(child)


def lacking(source, modules=MODULES):
    for node in running_nodes(ast.parse(source)):
        if isinstance(node, ast.JoinedStr):
            yield "an f-string"
        elif isinstance(node, ast.Attribute) and node.attr in ATTRIBUTES:
            yield node.attr
        elif isinstance(node, ast.FunctionDef) and node.name in ATTRIBUTES:
            yield node.name
        elif isinstance(node, ast.Name) and node.id in NAMES:
            yield node.id
        elif (
            isinstance(node, ast.Constant) and type(node.value) is int and node.value > LARGEST_INT
        ):
            yield "a long int"
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "namedtuple":
            yield from () if isinstance(node.args[1], ast.Tuple) else ["fields in a string"]
        elif isinstance(node, ast.Assign) and len(getattr(node.value, "elts", ())) > 2:
            yield from ["a tuple that allocates"] if isinstance(node.targets[0], ast.Tuple) else ()
        elif isinstance(node, ast.Import):
            yield from {alias.name.split(".")[0] for alias in node.names} - modules
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from {node.module.split(".")[0]} - modules


@pytest.mark.parametrize(
    "path", sorted((ROOT / "isl976xx").rglob("*.py")), ids=lambda p: str(p.relative_to(ROOT))
)
def test_the_source_uses_nothing_that_a_small_board_lacks(path):
    # That module is loaded only for a picture that NumPy or Pillow has made.
    modules = MODULES | {"numpy", "PIL"} if path.name == "_arrays.py" else MODULES
    # Where a module has no __getattr__, the classes are still in their own modules.
    optional = ["__getattr__"] if path == ROOT / "isl976xx/__init__.py" else []
    assert list(lacking(path.read_text(), modules)) == optional


@pytest.mark.parametrize(
    "source",
    [
        "f'{x}'",
        "error.errno",
        "namedtuple('A', 'b c')",
        "x & 0xFFFFFFFF",
        "import enum",
        "vars(x)",
        "a, b, c = x, y, z",
    ],
)
def test_the_check_finds_each_kind(source):
    assert len(list(lacking(source))) == 1


PROGRAM = """
from isl976xx.isl97671 import ISL97671

class Printing(Bus):
    def writeto(self, address, buffer, start=0, end=None):
        self.registers[buffer[0]] = buffer[1]
        print(*buffer)

for _ in range(2):
    backlight = ISL97671(Printing())
    backlight.enabled = False
    backlight.short_threshold = 3.6
    print(backlight.short_threshold, backlight.mode, backlight.revision)
"""
EXPECTED = ["1 4", "8 29", "3.6 i2c 0"] * 2


@pytest.fixture
def drive(tmp_path):
    shutil.copytree(ROOT / "isl976xx", tmp_path / "isl976xx")
    for library in ("adafruit_register", "adafruit_bus_device"):
        shutil.copytree(Path(find_spec(library).origin).parent, tmp_path / library)
    return tmp_path


def run(tool, drive):
    command = [tool("micropython"), "-c", (ROOT / "benchmarks/null.py").read_text() + PROGRAM]
    return subprocess.check_output(command, cwd=drive, env={"MICROPYPATH": ""}, text=True)


def test_settings_work_where_the_interpreter_ignores_descriptors(tool, drive):
    for path in drive.rglob("*.py"):  # under other names, it ignores them too
        path.write_text(path.read_text().replace("__get__", "_get_").replace("__set__", "_set_"))
    assert run(tool, drive).splitlines() == EXPECTED


def test_it_works_where_there_are_no_threads(tool, drive):
    source = drive / "isl976xx/backlight.py"
    source.write_text(source.read_text().replace("import _thread", "import _no_such_module"))
    assert run(tool, drive).splitlines() == EXPECTED


def test_settings_work_on_an_adafruit_register_without_register_bits(tool, drive):
    (drive / "adafruit_register/register_bits.py").unlink()
    assert run(tool, drive).splitlines() == EXPECTED


BASIC = """
from isl976xx.basic import ISL97671

backlight = ISL97671(bus)
backlight.brightness = 0.5
backlight.short_threshold = 3.6
backlight.enabled = True
print(registers[0], registers[8], registers[1], backlight.short_threshold, backlight.status.fault)
try:
    backlight.channels = (0,)
except AttributeError as error:
    print(error)
"""
BUSES = {
    "busio": """
class Keeping(Bus):
    def writeto(self, address, buffer, start=0, end=None):
        registers[buffer[0]] = buffer[1]
bus = Keeping()
registers = bus.registers
""",
    "machine": """
class Keeping(MachineI2C):
    def writeto(self, address, buffer):
        registers[buffer[0]] = buffer[1]
        return 2
bus, registers = Keeping(), _REGISTERS
""",
}


@pytest.mark.parametrize("bus", BUSES)
def test_the_basic_driver_needs_only_the_files_that_its_page_names(tool, lib, tmp_path, bus):
    rows = (ROOT / "docs/basic.md").read_text().splitlines()
    rows = [row for row in rows if bus == "machine" or "machine.I2C" not in row]
    for name in re.findall(r"`(\S+/\S+\.mpy)`", "".join(rows)):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(lib / name, tmp_path / name)
    program = (ROOT / "benchmarks/null.py").read_text() + BUSES[bus] + BASIC
    command = [tool("micropython"), "-c", program]
    said = subprocess.check_output(command, cwd=tmp_path, env={"MICROPYPATH": ""}, text=True)
    assert said.splitlines()[0] == "128 29 5 3.6 False"
    assert "no channels" in said


def test_the_basic_driver_has_no_descriptor_but_property():
    members = [m for kind in (basic.ISL97671A, basic.ISL97694A) for m in inspect.getmembers(kind)]
    kinds = {type(member) for name, member in members if name[:2] != "__"}
    assert {kind for kind in kinds if hasattr(kind, "__get__")} == {property, FunctionType}
