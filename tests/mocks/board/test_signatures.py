"""The simulated modules against the published stubs, which ``make test`` installs."""

import ast
import inspect
import sys
from importlib import import_module
from pathlib import Path

import pytest

from isl976xx_mocks.board.imports.modules import Unsimulated

STUBS = Path(sys.prefix, "stubs")
MACHINE = ["machine", "framebuf", "micropython", "gc", "time"]
CIRCUITPYTHON = [
    "busdisplay",
    "fourwire",
    "i2cdisplaybus",
    "neopixel_write",
    "analogio",
    "digitalio",
    "keypad",
    "microcontroller",
    "pwmio",
    "rotaryio",
    "supervisor",
]
#: In the stubs for the sake of other ports, or of type checkers.
ELSEWHERE = {
    *("ADCWiPy", "ID_T", "ATTN_0DB", "WLAN_WAKE", "RTC_WAKE", "const", "DigitalInOutProtocol"),
    *("VREF", "CORE_VREF", "CORE_VBAT", "CONTROLLER"),
}
#: The bench makes these by a function, or has them as plain records, so an instance is examined.
INSTANCES = {
    "DigitalInOut": lambda kind: kind("D2"),
    "PWMOut": lambda kind: kind("D2"),
    "AnalogOut": lambda kind: kind("A2"),
    "Processor": lambda kind: import_module("microcontroller").cpu,
}


def calls(function, method):
    """The fewest and the most arguments that a stub allows, as (positional, keywords)."""
    arguments = function.args
    only = [a.arg for a in arguments.posonlyargs]
    names = (only + [a.arg for a in arguments.args])[method:]
    required = len(names) - len(arguments.defaults)
    keywords = dict(zip((a.arg for a in arguments.kwonlyargs), arguments.kw_defaults))
    needed = [name for name, default in keywords.items() if default is None]
    return [] if arguments.vararg else [(required, needed), (len(names), list(keywords))]


def differences(body, real, path, method=False):
    for node in body:
        name = getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", "_")
        if name in ELSEWHERE or (name.startswith("_") and name not in ("__init__", "__enter__")):
            continue
        if name == "__init__" and not node.args.args[1:] + node.args.posonlyargs[1:]:
            continue
        try:
            ours = inspect.getattr_static(real, name)
        except AttributeError:
            ours = getattr(real, name, ...)
        if ours is ...:
            yield f"{path}.{name} is missing"
        elif isinstance(ours, Unsimulated):
            continue
        elif isinstance(node, ast.ClassDef):
            yield from class_differences(node, ours, f"{path}.{name}") if not method else ()
        elif isinstance(node, ast.FunctionDef) and inspect.isfunction(ours):
            yield from refusals(node, ours, f"{path}.{name}", method, own_self=method)


def class_differences(node, ours, path):
    constructors = [member for member in node.body if getattr(member, "name", "") == "__init__"]
    if maker := getattr(ours, "__wrapped__", None):
        for constructor in constructors:
            yield from refusals(constructor, maker, path, True, own_self=False)
    members = node.body
    if node.name in INSTANCES:
        ours = INSTANCES[node.name](ours)
        members = [member for member in members if member not in constructors]
    yield from differences(members, ours, path, method=True)


def refusals(node, ours, path, method, own_self):
    for count, keywords in calls(node, method):
        try:
            inspect.signature(ours).bind(*range(count + own_self), **dict.fromkeys(keywords))
        except TypeError as error:
            yield f"{path}: {error}"


@pytest.mark.parametrize(
    ("package", "name"),
    [(f"micropython-{port}-stubs", name) for port in ("rp2", "esp32") for name in MACHINE]
    + [("circuitpython-stubs", name) for name in CIRCUITPYTHON],
)
def test_each_member_is_there_and_takes_the_stubs_arguments(isl976xx_board, need, package, name):
    files = (
        (STUBS / package).glob(f"{name}.pyi"),
        (STUBS / package).glob(f"{name}-stubs/__init__.pyi"),
    )
    [stub] = need([path for found in files for path in found], f"{package}, from make test")
    isl976xx_board.add("ISL97671")
    body = ast.parse(stub.read_text(encoding="utf-8")).body
    assert list(differences(body, import_module(name), name)) == []


def test_a_program_may_import_every_module_that_a_board_has_built_in(board, need):
    need(STUBS.is_dir(), "make test, which installs the stubs")
    names = {path.name.removesuffix("-stubs") for path in STUBS.glob("circuitpython*/*-stubs")}
    names |= {path.stem for path in STUBS.glob("micropython*/*.pyi")} - {"__builtins__"}
    names |= {path.parent.name for path in STUBS.glob("micropython*/*/__init__.pyi")} - {"stdlib"}
    assert {"dht", "audiomp3"} < names
    program = "".join(f"import {name}\n" for name in sorted(names))
    assert board(program + "from umqtt.simple import MQTTClient", "ISL97693").notes == []
    assert "audiomp3" not in sys.modules


def test_a_handler_for_crashes_is_no_fallback_for_an_import(board, capsys):
    program = "try:\n import dht\n while True: break\n print('ran')\nexcept: print('crashed')"
    board(program, "ISL97693")
    assert capsys.readouterr().out == "ran\n"


def test_using_one_ends_the_run_and_a_program_that_can_do_without_it_does(board, capsys):
    program = "try: import ulab\nexcept ImportError: print('none')\nimport dht\ndht.DHT22(2)"
    with pytest.raises(Exception, match="dht.DHT22 is not simulated"):
        board(program, "ISL97693")
    assert capsys.readouterr().out == "none\n"
