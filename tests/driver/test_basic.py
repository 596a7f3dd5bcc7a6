"""The basic drivers. A test that takes ``drivers`` runs on the full ones too."""

import random
from contextlib import suppress

import pytest
from adafruit_bus_device.i2c_device import I2CDevice
from pytest import approx

import isl976xx
from isl976xx import Dimmer, Supervisor, basic, selftest
from isl976xx_mocks import Bench
from isl976xx_mocks.board.hardware.wiring import Wiring
from isl976xx_mocks.board.imports.machine_api import machine

from helpers.operations import FIXED
from helpers.rigs import Host, Rig, brightest, phases, writes

pytestmark = pytest.mark.both_readings

CHIPS = ["ISL97671", "ISL97671A", "ISL97677", "ISL97694A"]
every_chip = pytest.mark.parametrize("name", CHIPS)


@pytest.fixture(params=[basic, isl976xx], ids=["basic", "full"])
def drivers(request):
    return request.param


def host(bench, name, duty=0xFFFF):
    found = Host(bench, name)
    if "PWM" in found.chip.pins:
        found.chip.pwm("PWM", 200).duty_cycle = duty
    return found


def wired(bench, drivers, name, **options):
    chip = host(bench, name).chip
    return Rig(bench, chip, lambda: getattr(drivers, name)(bench.i2c, **options), 255)


@every_chip
@pytest.mark.parametrize("kind", ["busio", "machine"])
def test_it_lights_a_fresh_chip_with_no_flash(bench, drivers, name, kind):
    chip = host(bench, name).chip
    i2c = bench.i2c if kind == "busio" else machine(Wiring(bench)).I2C(freq=100_000)
    backlight = getattr(drivers, name)(i2c)
    assert (backlight.enabled, backlight.level, backlight.max_level) == (False, 255, 255)
    backlight.brightness = 0.2
    backlight.enabled = True
    bench.advance(0.1)
    assert (chip.channels[0].duty, backlight.level, backlight.brightness) == (0.2, 51, 0.2)
    assert brightest(chip, 0) == chip.light
    assert chip.registers[0x01] == (0x01 if name == "ISL97694A" else 0x05)
    assert isinstance(backlight.i2c_device, I2CDevice)
    backlight.enabled = False
    assert (chip.light, backlight.level, backlight.enabled) == (0, 51, False)


@every_chip
def test_a_level_is_one_write(bench, drivers, name):
    rig = wired(bench, drivers, name)
    assert rig.light(1e-9) > 0
    before = len(bench.log)
    rig.backlight.level = 9
    assert (writes(bench, before), len(bench.log) - before) == ([(0, 9)], 1)


@pytest.mark.parametrize(("bits", "level"), [(8, 254), (10, 1001), (12, 4001), (12, 1)])
def test_each_resolution(bench, drivers, bits, level):
    rig = wired(bench, drivers, "ISL97694A", resolution=bits)
    rig.light(0)
    with rig.no_flash():
        rig.backlight.level = level
    assert (rig.backlight.level, rig.backlight.max_level) == (level, 2**bits - 1)
    assert rig.chip.channels[0].duty == level / (2**bits - 1)


@pytest.mark.parametrize("share", [0.002, 0.06, 0.5, 0.998])
@pytest.mark.parametrize("new", [None, 8, 10, 12])
@pytest.mark.parametrize("old", [8, 10, 12])
def test_a_new_resolution_keeps_a_lit_panel(bench, drivers, old, new, share):
    rig = wired(bench, drivers, "ISL97694A", resolution=old)
    rig.backlight.phase_shift = True
    rig.light(share)
    duty, top = rig.chip.channels[0].duty, 2 ** (new or old) - 1
    with rig.no_flash():
        backlight = drivers.ISL97694A(bench.i2c, resolution=new)
    assert rig.chip.channels[0].duty == max(1, round(duty * top)) / top
    assert backlight.phase_shift and backlight.enabled


@pytest.mark.parametrize("control", [0x01, 0x03, 0x05])
@pytest.mark.parametrize("name", CHIPS[:3])
def test_a_lit_panel_is_left_as_it_is_and_keeps_its_mode(bench, drivers, name, control):
    other = host(bench, name, duty=0x4000)
    other[0x00] = 100
    light, before = other.on(control).chip.light, len(bench.log)
    backlight = getattr(drivers, name)(bench.i2c)
    assert (writes(bench, before), backlight.enabled) == ([], True)
    backlight.enabled = False
    backlight.enabled = True
    bench.advance(0.2)
    assert other.chip.light == brightest(other.chip, 0) == light


@pytest.mark.parametrize(("register", "value"), [(0x01, 0x03), (0x08, 0x5F)])
def test_a_level_that_the_pin_overrules_is_refused(bench, drivers, register, value):
    rig = wired(bench, drivers, "ISL97671")
    rig.backlight.write_register(register, value)
    for backlight in (rig.backlight, rig.connect()):
        with rig.untouched(), pytest.raises(RuntimeError, match="pwm=|full driver"):
            backlight.level = 5


@pytest.mark.parametrize(
    ("member", "value", "register", "byte"),
    [  # FN7631 Table 2B
        ("dc_level", 100, 0x07, 100),
        ("phase_shift", True, 0x0A, 0x80),
        ("short_threshold", None, 0x08, 0x1C),
        ("short_threshold", 3.6, 0x08, 0x1D),
        ("short_threshold", 4.8, 0x08, 0x1E),
        ("switching_frequency", 1_200_000, 0x08, 0x1B),
    ],
)
def test_the_settings_of_the_isl97671(bench, drivers, member, value, register, byte):
    rig = wired(bench, drivers, "ISL97671")
    rig.chip._stored[0x08] = 0x27  # its fixed bits are write-only, so they may read as anything
    if register != 0x08:
        rig.chip._stored[0x08] = 0x1F
    setattr(rig.backlight, member, value)
    found = getattr(rig.backlight, member)
    assert (rig.chip.registers[register], found, type(found)) == (byte, value, type(value))


def test_phase_shift_on_the_isl97694a_outlives_switching(bench, drivers):
    rig = wired(bench, drivers, "ISL97694A", resolution=12)
    rig.backlight.phase_shift = True
    rig.light()
    assert (rig.chip.registers[0x01], phases(rig.chip)[1]) == (0x0B, approx(1 / 6))


@pytest.mark.parametrize(
    ("name", "none", "one"), [("ISL97671", (), (2,)), ("ISL97677", None, None)]
)
def test_status(bench, drivers, name, none, one):
    rig = wired(bench, drivers, name)
    assert rig.backlight.status == (False, False, False, False, 0, none)
    rig.light()
    assert rig.backlight.status == (True, False, False, False, 0, none)
    rig.chip.strings[2].open()
    rig.settle()
    assert rig.backlight.status == (True, True, False, False, 1, one)
    for string in rig.chip.strings:
        string.open()
    rig.settle()
    assert rig.backlight.status[::4] == (False, 2)
    rig.chip.temperature = 155
    assert rig.backlight.status.thermal is True


@pytest.mark.parametrize(
    ("member", "value", "error"),
    [
        ("level", 256, ValueError),
        ("level", True, TypeError),
        ("level", 1.0, TypeError),
        ("brightness", float("nan"), ValueError),
        ("enabled", "off", TypeError),
        ("dc_level", -1, ValueError),
        ("phase_shift", 2, TypeError),
        ("short_threshold", 5, ValueError),
        ("switching_frequency", 600, ValueError),
    ],
)
def test_a_bad_value_touches_nothing(bench, drivers, member, value, error):
    rig = wired(bench, drivers, "ISL97671")
    with rig.untouched(), pytest.raises(error, match=f"{member} must be"):
        setattr(rig.backlight, member, value)


def test_a_bad_argument_touches_nothing(bench, drivers):
    rig = wired(bench, drivers, "ISL97694A")
    for call, words in (
        (lambda: drivers.ISL97694A(bench.i2c, resolution=16), "resolution must be"),
        (lambda: drivers.ISL97694A(bench.i2c, 0x78), "address must be"),
        (lambda: drivers.ISL97694A(1), "i2c must be"),
        (lambda: rig.backlight.read_register(256), "register must be"),
        (lambda: rig.backlight.write_register(0, 256), "value must be"),
    ):
        with rig.untouched(), pytest.raises((TypeError, ValueError), match=words):
            call()


@every_chip
@pytest.mark.parametrize("bus", [{}, {"nack": RuntimeError}, {"stuck": 0}, {"stuck": 0xFF}])
def test_no_answer_is_named(bench, drivers, name, bus):
    for member, value in bus.items():
        setattr(bench.i2c, member, value)
    with pytest.raises(ValueError, match="no answer.* 0x2[cd]"):
        getattr(drivers, name)(bench.i2c)


@pytest.mark.parametrize("name", ["ISL97671", "ISL97677"])
def test_another_chip_is_named(bench, drivers, name):
    bench.add(name)._stored[0x03] = 0x42
    with pytest.raises(RuntimeError, match="its ID is 0x42"):
        getattr(drivers, name)(bench.i2c)


def test_any_id_will_do_for_an_isl97671a(bench, drivers):
    bench.add("ISL97671A")._stored[0x03] = 0xD1
    assert drivers.ISL97671A(bench.i2c).level == 255


def test_an_isl97694a_whose_registers_are_all_0_is_no_stuck_bus(bench, drivers):
    other = host(bench, "ISL97694A")
    other[0x00] = other[0x02] = 0
    assert drivers.ISL97694A(bench.i2c).level == 0


@every_chip
@pytest.mark.parametrize("seed", range(10))
def test_a_random_program_gives_the_same_light_on_both(name, seed, isl976xx_readings):
    def lights(drivers):
        dice, found = random.Random(seed), []
        options = {"resolution": dice.choice([None, 8, 10, 12])} if name == "ISL97694A" else {}
        with Bench(readings=isl976xx_readings) as bench:
            rig = wired(bench, drivers, name, **options)
            settings = {"brightness": [0, 1e-4, 0.3, 1], "enabled": [True, True, False]}
            settings["level"] = range(rig.backlight.max_level + 1)
            if name != "ISL97677":
                settings["phase_shift"] = [True, False]
            if name in CHIPS[:2]:
                settings.update(dc_level=range(256), short_threshold=[None, 4.8])
            for _ in range(40):
                member = dice.choice(list(settings))
                with rig.no_flash():
                    setattr(rig.backlight, member, dice.choice(settings[member]))
                    if dice.random() < 0.1:
                        rig.backlight = rig.connect()
                found += [rig.chip.light, phases(rig.chip)]
                found += [getattr(rig.backlight, member) for member in settings]
        return found

    assert lights(basic) == lights(isl976xx)


@every_chip
def test_what_only_the_full_driver_can_set_is_refused(bench, name, isl976xx_readings):
    rig, full = wired(bench, basic, name), getattr(isl976xx, name)(bench.i2c)
    shared = "level brightness enabled dc_level phase_shift short_threshold switching_frequency"
    members = [
        m for m in dir(full) if m[0] != "_" and hasattr(getattr(type(full), m, 0), "__set__")
    ]
    for member in set(members) - {*shared.split(), "max_level", "status", "asleep", *FIXED}:
        value = None
        with suppress(RuntimeError):
            value = getattr(full, member)
        with rig.untouched(), pytest.raises(AttributeError, match=f"{member}.* the full driver"):
            setattr(rig.backlight, member, value)
    with rig.untouched(), pytest.raises(TypeError, match="enable=.* the full driver"):
        getattr(basic, name)(bench.i2c, enable=object())


@pytest.mark.parametrize("option", ["i2c", "address", "enable", "pwm", "chips"])
def test_a_constructors_option_cannot_be_assigned(bench, option):
    with pytest.raises(AttributeError):
        setattr(wired(bench, basic, "ISL97671").backlight, option, False)


@pytest.mark.parametrize("identity", [0x00, 0xFF])
def test_a_chip_whose_id_is_all_zeros_or_ones_still_answers(bench, identity):
    bench.add("ISL97671")
    transfer = bench.i2c._transfer
    bench.i2c._transfer = lambda address, written, *rest: (
        bytes([identity]) if written == b"\x03" else transfer(address, written, *rest)
    )
    with pytest.raises(RuntimeError, match="another chip"):
        basic.ISL97671(bench.i2c)
    assert basic.ISL97671A(bench.i2c).level == 255


@every_chip
@pytest.mark.parametrize("extra", [Dimmer, Supervisor, selftest.run])
def test_what_needs_the_full_driver_says_so(bench, name, extra):
    rig = wired(bench, basic, name)
    with rig.untouched(), pytest.raises(TypeError, match="import the full driver"):
        extra(rig.backlight)
