"""The register tables, and the settings that they declare."""

import pydoc
import re
from types import SimpleNamespace

import numpy
import pytest
from adafruit_bus_device.i2c_device import I2CDevice
from adafruit_register import i2c_bits
from adafruit_register.register_bits import RWBits
from adafruit_tca9548a import TCA9548A

from isl976xx.dimmer import Dimmer
from isl976xx.isl97671 import ISL97671
from isl976xx_cli.control import fields
from isl976xx_mocks.board.hardware.wiring import Wiring
from isl976xx_mocks.board.imports.machine_api import machine

from helpers.rigs import RIGS, picture

pytestmark = pytest.mark.both_readings


@pytest.mark.parametrize("name", ["71", "77", "94a-8"])
def test_the_table_has_the_models_defaults_and_its_fields_bits(bench, name):
    rig = RIGS[name](bench)
    rig.brown_out()
    registers, declared = rig.backlight._registers, fields.by_register(rig.backlight)
    assert sorted(registers.layout.table) == list(declared)
    for address, found in declared.items():
        assert registers.default(address) == rig.chip._front.table[address].default
        assert registers.layout.defined[address] == sum(field.bit_mask for field in found)
        assert {field.address for field in found} == {address}


def test_each_setting_is_a_descriptor_on_adafruit_register(bench):
    settings = fields.settings(RIGS["71"](bench).backlight)
    assert list(settings) == [
        *("mode", "dc_level", "switching_frequency", "short_threshold"),
        *("channels", "phase_shift", "phase_step", "revision"),
    ]
    assert all(isinstance(getattr(ISL97671, name), RWBits) for name in settings)


def test_a_read_only_field_cannot_be_set(bench):
    rig = RIGS["77"](bench)
    with rig.untouched(), pytest.raises(AttributeError, match="revision can only be read"):
        rig.backlight.revision = 1


@pytest.mark.parametrize(
    ("name", "member", "value"),
    [
        ("71", "level", numpy.uint8(200)),
        ("71", "brightness", numpy.float16(1)),
        ("71", "enabled", numpy.True_),
        ("71", "enabled", numpy.int64(1)),
        ("71", "phase_shift", numpy.True_),
        ("71", "phase_step", numpy.uint8(51)),
        ("71", "dc_level", numpy.array(9)),
        ("71", "resolution", numpy.uint8(16)),
        ("71", "switching_frequency", numpy.int32(1_200_000)),
        ("71", "short_threshold", numpy.float64(3.6)),
        ("71-dpst", "mode", numpy.str_("pwm")),
        ("71-dpst", "dpst_scale", numpy.float32(1)),
        ("94a-8", "resolution", numpy.uint8(12)),
        ("87-both", "analog_level", numpy.uint8(200)),
    ],
)
def test_numpys_values_are_taken_as_the_plain_ones(bench, name, member, value):
    backlight = RIGS[name](bench).backlight
    setattr(backlight, member, value)
    found = getattr(backlight, member)
    assert (found, type(found).__module__) == (value.item(), "builtins")


def test_numpys_values_are_taken_as_arguments_too(bench):
    backlight = RIGS["71"](bench).connect(chips=numpy.int8(1), resolution=numpy.int8(16))
    backlight.channels = numpy.arange(3)
    backlight.write_register(numpy.uint8(7), numpy.uint8(9))
    assert (backlight.channels, backlight.read_register(numpy.uint8(7))) == ((0, 1, 2), 9)
    Dimmer(backlight, floor=numpy.float16(0.5), ceiling=numpy.float16(1)).lightness = numpy.int8(1)
    assert backlight.level == 65025


def test_a_chain_takes_numpys_values(bench):
    chain = RIGS["86"](bench).connect(auto_write=numpy.True_, baudrate=numpy.int32(100_000))
    chain.enabled = numpy.True_
    chain.show(numpy.arange(8, dtype="uint16"))
    chain[numpy.int8(-1)] = numpy.uint8(200)
    assert picture(bench) == [0, 1, 2, 3, 4, 5, 6, 200]
    with pytest.raises(IndexError, match="0 to 7, not 8"):
        chain[numpy.int8(8)]


@pytest.mark.parametrize("name", ["71", "77", "94a-8"])
def test_each_field_places_its_bits_as_a_stock_descriptor_does(bench, name):
    cell = bytearray(1)
    accessor = SimpleNamespace(
        read_register=lambda address, data: data.__setitem__(0, cell[0]),
        write_register=lambda address, data: cell.__setitem__(0, data[0]),
    )
    owner = SimpleNamespace(register_accessor=accessor)
    for field in sum(fields.by_register(RIGS[name](bench).backlight).values(), []):
        width = bin(field.bit_mask).count("1")
        stock, values = RWBits(width, field.address, field.lowest_bit), field.values
        for byte in range(256):
            cell[0] = byte
            code = stock.__get__(owner)
            assert field.decode(byte) == (values[code] if values else code)
            for value in values or (0, 1, (1 << width) - 1):
                stock.__set__(owner, values.index(value) if values else value)
                assert field.encode(value, byte) == cell[0]


@pytest.mark.parametrize("bus", ["busio", "machine", "multiplexer"])
def test_a_subclass_can_declare_a_stock_descriptor(bench, bus):
    class Mine(ISL97671):
        step = i2c_bits.RWBits(7, 0x0A, 0)

    port = bench.i2c.add_multiplexer().ports[0] if bus == "multiplexer" else None
    chip, i2c = bench.add("ISL97671", port=port), bench.i2c
    if bus == "machine":
        i2c = machine(Wiring(bench)).I2C(0, freq=100_000)
    backlight = Mine(TCA9548A(i2c)[0] if port else i2c)
    backlight.phase_shift = True
    backlight.step = 5
    assert chip.registers[0x0A] == 0x85
    assert backlight.step == backlight.phase_step == 5
    assert "phase_step" in fields.settings(backlight)
    assert isinstance(backlight.i2c_device, I2CDevice)


@pytest.mark.parametrize("name", ["71", "77", "94a-8"])
def test_help_explains_each_setting(bench, name):
    backlight = RIGS[name](bench).backlight
    text = pydoc.plain(pydoc.render_doc(type(backlight)))
    for setting, field in fields.settings(backlight).items():
        assert field.__doc__ != type(field).__doc__
        assert re.search(rf"{setting}\W+{re.escape(field.__doc__[:15])}", text)
