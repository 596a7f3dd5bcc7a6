"""The compiled drivers in real MicroPython interpreters."""

import ast
import runpy
from pathlib import Path

import pytest
from pytest import approx

from isl976xx_mocks import Bench
from isl976xx_mocks.bench import MODELS
from isl976xx_mocks.board.hardware.wiring import Wiring
from isl976xx_mocks.board.imports.machine_api import machine as machine_on

from helpers.rigs import ROOT

SCENARIO = Path(__file__).with_name("scenario.py")
SOURCES = sorted(path.relative_to(ROOT) for path in (ROOT / "isl976xx").rglob("*.py"))


class Recorder:
    """Serves the scenario's calls from a bench."""

    def __init__(self, bench):
        self.bench, self.chip = bench, bench.chips[0]
        self.machine = machine_on(Wiring(bench))
        self.devices, self.calls, self.answers = [], [], []

    def __call__(self, *message):
        self.calls.append(message)
        try:
            self.answers.append((0, self.serve(*message)))
        except OSError as error:
            self.answers.append((error.errno, None))
            raise
        return self.answers[-1][1]

    def serve(self, target, method, *arguments):
        if target == "new":
            options = {"freq": 200_000} if method == "I2C" else {}
            self.devices.append(getattr(self.machine, method)(*arguments, **options))
            return len(self.devices) - 1
        if target == "clock":
            return self.bench.advance(arguments[0] / 1e6) if arguments else self.bench._ticks_ms()
        if target == "bench":
            return self.trouble(method)
        return None if target == "note" else self.use(self.devices[target], method, *arguments)

    def use(self, device, method, *arguments):
        if method == "init":
            names = ("mode", "value") if len(arguments) == 2 else ("baudrate", "polarity", "phase")
            return device.init(**dict(zip(names, arguments)))
        if method == "read over":
            reply = bytearray(arguments[2])
            device.readfrom_mem_into(*arguments[:2], reply)
            return bytes(reply)
        if method == "exchange":
            return self.bench.spi._transfer(*arguments)
        return getattr(device, method)(*arguments)

    def trouble(self, what):
        if what == "brown out":
            self.chip.vin = 0
            self.chip.vin = self.chip.circuit.vin
        elif what in ("open", "repair"):
            getattr(self.chip.strings[2], what)()
        elif what in ("nack", "short count"):
            self.bench.i2c.fail(times=None, landed=what != "nack")
        elif what == "heal":
            self.bench.i2c.heal()
        else:
            self.bench.advance(0.2)
            self.light = self.chip.light


@pytest.mark.parametrize("name", MODELS)
def test_the_traffic_equals_cpythons_byte_for_byte(micropython, name):
    with Bench(first_tick=2**29 - 200) as bench:
        for _ in range(2 if name == "ISL97686" else 1):
            bench.add(name)
        recorder = Recorder(bench)
        runpy.run_path(SCENARIO)["play"](name, recorder)
    assert recorder.light > 0 == recorder.chip.light
    assert len(recorder.calls) > 150
    output = micropython(f"{SCENARIO.read_text()}\nreplay({name!r}, {recorder.answers!r})")
    assert [ast.literal_eval(line) for line in output.splitlines()] == recorder.calls


def test_every_module_imports_from_mpy(micropython):
    names = [".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in SOURCES]
    files = micropython("".join(f"import {name}\nprint({name}.__file__)\n" for name in names))
    assert [file[file.rindex("isl976xx/") :] for file in files.split()] == [
        path.with_suffix(".mpy").as_posix() for path in SOURCES
    ]


EVERY_DRIVER = "_arguments _checks backlight clock"


@pytest.mark.parametrize(
    ("statement", "loaded"),
    [
        ("import isl976xx", ""),
        ("from isl976xx import clock", "clock"),
        ("from isl976xx import ISL97693", f"{EVERY_DRIVER} _pins _pwm isl97693"),
        (
            "from isl976xx.isl97694a import ISL97694A",
            f"{EVERY_DRIVER} _bus _i2c _i2c.chip _i2c.fields _i2c.registers isl97694a",
        ),
    ],
)
def test_a_chip_loads_only_what_it_needs(micropython, statement, loaded):
    output = micropython(f"import sys\n{statement}\nprint(*sys.modules)")
    ours = [name[9:] for name in output.split() if name.startswith("isl976xx.")]
    assert sorted(ours) == sorted(loaded.split())


def test_the_hot_paths_allocate_nothing(micropython):
    """With the heap locked, any allocation raises: a float, or an int past a board's 31 bits."""
    program = (ROOT / "benchmarks/null.py").read_text() + (
        ROOT / "benchmarks/hot_paths.py"
    ).read_text()
    program += """
import micropython
for name, step in hot_paths():
    step(0)
    micropython.heap_lock()
    for n in range(1, 256):
        step(n)
    micropython.heap_unlock()
    print(name)
"""
    assert len(micropython(program).splitlines()) == 46


def test_the_webassembly_build_has_a_boards_small_ints(micropython):
    program = "import micropython\nn = 1 << 29\nmicropython.heap_lock()\n"
    program += "try:\n n += n\nexcept MemoryError:\n n = 0\nmicropython.heap_unlock()\nprint(n)"
    assert int(micropython(program)) == (0 if micropython.port == "webassembly" else 2**30)


@pytest.mark.parametrize("micropython", ["unix"], indirect=True)
def test_an_asyncio_fade_can_be_cancelled(micropython):
    program = (ROOT / "benchmarks/null.py").read_text()
    program += """
import asyncio
from isl976xx import aio, clock
from isl976xx.dimmer import Dimmer, linear
from isl976xx.isl97693 import ISL97693

now = 0
clock.ticks_ms = lambda: now
dimmer = Dimmer(ISL97693(MachinePWM()), curve=linear)

async def main():
    global now
    task = asyncio.create_task(aio.fade(dimmer, 0, 1))
    await asyncio.sleep(0)
    now = 250
    while dimmer.lightness == 1:
        await asyncio.sleep(0)
    task.cancel()
    while not task.done():
        await asyncio.sleep(0)
    print(dimmer.lightness, int(dimmer.fading))

asyncio.run(main())
"""
    assert [float(word) for word in micropython(program).split()] == approx([0.75, 0], abs=1e-4)


@pytest.mark.parametrize("micropython", ["unix"], indirect=True)
def test_a_scheduled_callback_sets_the_level_in_the_middle_of_a_call(micropython):
    program = (ROOT / "benchmarks/null.py").read_text()
    program += """
import micropython
from isl976xx.isl97671 import ISL97671

class Interrupted(Bus):
    callbacks = []

    def writeto(self, address, buffer, start=0, end=None):
        print("start", *buffer)
        if self.callbacks:
            micropython.schedule(self.callbacks.pop(), None)
        for _ in range(3):  # the scheduler runs at a jump
            pass
        print("stop")

def callback(_):
    backlight.level = 2
    elsewhere.level = 3

backlight, elsewhere = ISL97671(Interrupted()), ISL97671(Interrupted())
Interrupted.callbacks.append(callback)
backlight.level = 1
"""
    said = micropython(program).splitlines()
    assert said == ["start 0 1", "start 0 3", "stop", "stop", "start 0 2", "stop"]


@pytest.mark.parametrize("micropython", ["unix"], indirect=True)
def test_threads_share_a_dimmer(micropython):
    program = (ROOT / "benchmarks/null.py").read_text()
    program += """
import _thread, time
from isl976xx.dimmer import Dimmer
from isl976xx.isl97693 import ISL97693

pwm, running = Output(), [True, True]
backlight = ISL97693(pwm)
backlight.enabled = True
dimmer = Dimmer(backlight)

def update():
    while running[0]:
        dimmer.update()
    running[1] = False

_thread.start_new_thread(update, ())
lit = 0
for n in range(2000):
    dimmer.fade_to(1, 0.002)
    time.sleep_us(n % 50)
    dimmer.lightness = 0
    lit += pwm.duty_cycle > 0
running[0] = False
while running[1]:
    time.sleep_ms(1)
print(lit, pwm.duty_cycle)
"""
    assert micropython(program).split() == ["0", "0"]


def test_each_form_of_picture(micropython):
    program = (ROOT / "benchmarks/null.py").read_text()
    program += """
from array import array
from isl976xx import ISL97686, Panel

chain = ISL97686(Bus(), Output(), frame_rate=60)
panel = Panel(chain, 2, 2, gamma=1)
for arguments in (
    ([(255, 0, 0), (0, 0, 0), (0, 0, 0), (0, 0, 255)], 2),
    ([[255, 0], iter((0, 255))], 2),
    (memoryview(bytes((255, 0, 0, 255))), 2),
    (array("H", (255, 0, 0, 255)), 2),
    (array("H", (0xF800, 0, 0, 0x001F)), 2, "rgb565"),
    (bytearray(b"\\x07\\xe0" + bytes(5) + b"\\x1f"), 2, "rgb565_swapped"),
):
    chain.fill(1)
    panel.show_image(*arguments)
    print(*chain[:])
"""
    assert micropython(program).splitlines() == ["1023 0 0 1023"] * 6
