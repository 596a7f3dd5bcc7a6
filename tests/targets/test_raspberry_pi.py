"""Unmodified Blinka and i2c-tools, on simulated device nodes."""

import sys

import pytest

from helpers.rigs import ROOT

BUSES = {
    "board": "import board\ni2c = board.I2C()\n",
    "extended-bus": "from adafruit_extended_bus import ExtendedI2C\ni2c = ExtendedI2C(1)\n",
}


@pytest.mark.parametrize("bus", BUSES)
@pytest.mark.parametrize(
    ("name", "address", "control"),
    [("ISL97671", "0x2c", "0x05"), ("ISL97677", "0x2c", "0x05"), ("ISL97694A", "0x2d", "0x01")],
)
def test_what_the_driver_writes_i2cget_reads_and_the_reverse(pi, tool, bus, name, address, control):
    pi.bench(f"bench.add('{name}')")
    driver = f"{BUSES[bus]}from isl976xx.{name.lower()} import {name}\nbacklight = {name}(i2c)\n"
    pi.python(driver + "backlight.level = 51\nbacklight.enabled = True")
    read = [pi.run(tool("i2cget"), "-y", "1", address, register).stdout for register in "01"]
    assert read == ["0x33\n", f"{control}\n"]
    assert pi.bench("bench.chips[0].channels[0].duty") == 0.2
    pi.run(tool("i2cset"), "-y", "1", address, "0", "204")
    assert pi.python(driver + "print(backlight.level, backlight.enabled)") == "204 True\n"
    assert pi.bench("bench.violations") == []


def test_a_nack_carries_linuxs_errno(pi):
    pi.bench("bench.add('ISL97694A'), bench.i2c.fail(5, times=None)")
    program = """
from isl976xx.isl97694a import ISL97694A
try:
    ISL97694A(i2c).level = 1
except OSError as error:
    print(error)
"""
    assert pi.python(BUSES["board"] + program).startswith(
        "[Errno 121] ISL97694A at 0x2d: cannot write"
    )


def test_the_simple_test_example(pi):
    pi.bench("bench.add('ISL97671')")
    program = (ROOT / "examples/isl976xx_simpletest.py").read_text()
    pi.run(sys.executable, "-c", "import time\ntime.sleep = lambda seconds: None\n" + program)
    assert pi.bench("bench.chips[0].channels[1].duty, bench.violations") == [128 / 255, []]


def test_a_chain_on_the_kernels_chip_select(pi):
    pi.bench("[bench.add('ISL97686') for _ in range(3)]")
    program = """
import board
from isl976xx.isl97686 import ISL97686
chain = ISL97686(board.SPI(), None, chips=3)
chain.enabled = True
chain.show(range(12))
print(chain.measure_chain())
"""
    assert pi.python(program) == "120\n"
    picture = "[round(1023 * c.duty) for chip in bench.chips for c in chip.channels]"
    assert pi.bench(picture) == list(range(12))
    assert pi.bench("bench.log[-1].frequency, bench.violations") == [390_000, []]
