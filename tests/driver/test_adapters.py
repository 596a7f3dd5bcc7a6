"""The drivers on ``machine`` objects. tests/targets runs them in a real MicroPython."""

import sys
from unittest.mock import Mock, call

import pytest
from pytest import approx

from isl976xx.adapters import DAC
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97686 import ISL97686, FrameFormat
from isl976xx.isl97687 import ISL97687
from isl976xx.isl97693 import ISL97693
from isl976xx.isl97694a import ISL97694A
from isl976xx_mocks.board.hardware.wiring import Wiring
from isl976xx_mocks.board.imports.machine_api import machine as machine_on

from helpers.rigs import picture

pytestmark = pytest.mark.both_readings


@pytest.mark.parametrize("kind", ["I2C", "SoftI2C"])
def test_i2c_pin_and_pwm(bench, kind):
    chip, machine = bench.add("ISL97671"), machine_on(Wiring(bench))
    wires = {"enable": machine.Pin(5), "pwm": machine.PWM(machine.Pin(9))}
    backlight = ISL97671(getattr(machine, kind)(), mode="pwm", **wires)
    backlight.level = 51
    backlight.enabled = True
    backlight.reset()
    bench.advance(0.1)
    assert (chip.channels[0].duty, backlight.status.on) == (0.2, True)
    history = list(chip.history)
    assert ISL97671(machine.I2C(), **wires).level == 51
    assert chip.history == history


def test_a_short_count_is_an_error(bench):
    bench.add("ISL97694A")
    backlight = ISL97694A(machine_on(Wiring(bench)).I2C())
    bench.i2c.fail(times=None, landed=True)
    with pytest.raises(OSError, match="cannot write register 0x00.*not acknowledged") as caught:
        backlight.level = 1
    assert caught.value.errno == 5


def test_a_nack_of_the_register_is_noticed_though_the_port_raises_nothing(bench):
    i2c = Mock(["writeto", "readfrom_mem_into"])
    with pytest.raises(ValueError, match="no answer") as caught:
        ISL97671(i2c)
    assert "register was not acknowledged" in str(caught.value.__context__)


@pytest.mark.parametrize("kind", ["I2C", "SoftI2C"])
def test_a_read_is_one_call_on_the_port_and_gives_every_value(bench, kind):
    bench.add("ISL97671")
    i2c = Mock(["writeto", "readfrom_mem_into"], wraps=getattr(machine_on(Wiring(bench)), kind)())
    backlight = ISL97671(i2c)
    for level in range(256):
        backlight.level = level
        i2c.reset_mock()
        assert backlight.level == level
        assert {name for name, _, _ in i2c.mock_calls} == {"readfrom_mem_into"}
    assert len(i2c.mock_calls) == 1


def test_spi(bench):
    frame = FrameFormat(phase=1)
    bench.add("ISL97686", frame=frame)
    machine = machine_on(Wiring(bench))
    chain = ISL97686(machine.SPI(0), machine.Pin(10), current_select=machine.Pin(12), frame=frame)
    chain.show([1, 2, 3, 1023])
    chain.enabled = True
    chain.current_level = 1
    assert (chain.measure_chain(), chain.current_level, picture(bench)) == (40, 1, [1, 2, 3, 1023])
    assert bench.log[-1].frequency == 390_000


def test_an_8_bit_dac_is_within_a_code_and_lights_at_level_1(bench):
    chip = bench.add("ISL97687", vsync_frequency=1260)
    machine = machine_on(Wiring(bench, [("3V3", "PWMI"), ("3V3", "EN_ADIM")]))
    wires = {"vsync_enable": machine.Pin(13), "frame_sync": machine.PWM(7)}
    backlight = ISL97687(analog=machine.DAC(machine.Pin("A0")), **wires)
    backlight.frame_rate = 50
    backlight.enabled = backlight.vsync = True
    for level in range(1, 256):
        backlight.level = level
        assert 0 < 255 * chip.channels[0].duty == approx(level, abs=1.001)
    assert chip.channels[0].frequency == 1050


@pytest.mark.parametrize(
    ("platform", "board", "top"),
    [
        ("esp32", "", 255),
        ("samd", "SAMD21G18A", 1023),
        ("samd", "SAMD51", 4095),
        ("renesas-ra", "", 4095),
    ],
)
def test_each_ports_dac_has_its_documented_range(monkeypatch, platform, board, top):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(sys.implementation, "_machine", board, raising=False)
    dac = Mock(["write"])
    known, told = DAC(dac), DAC(dac, bits=9)
    known.value = told.value = 0xFFFF
    assert (dac.mock_calls, known.value) == ([call.write(top), call.write(511)], 0xFFFF)


def test_a_pin_becomes_an_output_once_and_is_then_never_read(bench):
    chip = bench.add("ISL97687")
    pin = Mock(["OUT", "init", "value", "on"], **{"value.return_value": 0})
    backlight = ISL97687(chip.pwm("PWMI"), current_select=pin)
    backlight.current_level = 1
    assert backlight.current_level == 1
    assert pin.mock_calls == [call.value(), call.init(pin.OUT, value=False), call.value(True)]


@pytest.mark.parametrize("refusal", [ValueError("nostop flag is not supported"), OSError(22)])
def test_a_port_that_refuses_stop_false_reads_through_its_memory_call(bench, refusal):
    bench.add("ISL97671")
    i2c = machine_on(Wiring(bench)).I2C()
    writeto, refused = i2c.writeto, Mock(side_effect=refusal)
    i2c.writeto = lambda address, data, stop=True: writeto(address, data) if stop else refused()
    backlight = ISL97671(i2c)
    backlight.level = 9
    assert (backlight.level, refused.call_count) == (9, 0)


@pytest.mark.parametrize("invert", [False, True])
def test_a_signal_is_an_enable_of_either_sense(bench, invert):
    chip, machine = bench.add("ISL97693"), machine_on(Wiring(bench))
    pin = machine.Pin(2, machine.Pin.OUT, value=invert)
    backlight = ISL97693(chip.pwm("PWMI"), enable=machine.Signal(pin, invert=invert))
    for enabled in (True, False):
        backlight.enabled = enabled
        assert pin.value() == (enabled != invert)
