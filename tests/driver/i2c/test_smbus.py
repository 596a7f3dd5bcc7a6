"""Modes and status, on the ISL97671 and ISL97677."""

from itertools import permutations

import pytest
from pytest import approx

from isl976xx.isl97671 import ISL97671
from isl976xx.isl97677 import ISL97677
from isl976xx.supervisor import Supervisor

from helpers.rigs import samples, smbus, writes

pytestmark = pytest.mark.both_readings

MODES = ["i2c", "pwm", "dpst"]


@pytest.fixture(params=[ISL97671, ISL97677])
def driver(request):
    return request.param


@pytest.fixture
def rig(bench, driver):
    return smbus(driver, bench)


def test_switching_on_selects_i2c_mode_over_the_power_on_dpst(rig):
    assert rig.backlight.mode == "dpst"
    rig.light()
    assert (rig.backlight.mode, rig.chip.registers[1]) == ("i2c", 0x05)


@pytest.mark.parametrize(("mode", "control"), [("i2c", 0x05), ("pwm", 0x03), ("dpst", 0x01)])
def test_a_chosen_mode_is_the_datasheets_control_byte(rig, mode, control):
    backlight = rig.connect(mode=mode)
    backlight.enabled = True
    assert (backlight.mode, rig.chip.registers[1]) == (mode, control)
    assert rig.settle() > 0


def test_dpst_80_percent_of_60_percent_is_48(rig):
    rig.backlight.mode = "dpst"
    rig.backlight.dpst_scale = 0.6
    rig.light(0.8)
    assert rig.chip.channels[0].duty == approx(0.48)
    assert rig.backlight.dpst_scale == rig.connect().dpst_scale == approx(0.6)


def test_a_dpst_scale_above_zero_gives_light(rig):
    rig.backlight.mode = "dpst"
    rig.light(1)
    rig.backlight.dpst_scale = 1e-6
    assert rig.chip.channels[0].duty == 1 / 255
    rig.backlight.dpst_scale = 0
    assert rig.chip.light == 0


@pytest.mark.parametrize("scale", [0.3, 1])
@pytest.mark.parametrize(
    ("driver", "old", "new"),
    [(ISL97671, *pair) for pair in permutations([*MODES, "direct"], 2)]
    + [(ISL97677, *pair) for pair in permutations(MODES, 2)],
)
def test_a_change_of_mode_keeps_the_level_without_flash_or_blink(rig, old, new, scale):
    rig.backlight.mode = old
    rig.backlight.dpst_scale = scale
    rig.light(0.2)
    start = rig.bench.now
    with rig.no_flash():
        rig.backlight.mode = new
    assert (rig.backlight.mode, rig.backlight.brightness) == (new, 0.2)
    assert rig.chip.channels[0].duty == approx(0.2 * (scale if new == "dpst" else 1), rel=0.01)
    assert all(sample.light for sample in samples(rig.chip, start))
    assert not [value for register, value in writes(rig.bench) if register == 1 and value & 6 == 6]


def test_a_change_of_mode_keeps_another_programs_level(rig):
    rig.light(0.8)
    rig.connect().level = 51
    rig.backlight.mode = "pwm"
    assert rig.chip.channels[0].duty == 0.2


def test_both_mode_bits_are_never_written_back(rig):
    rig.backlight.write_register(0x01, 0x07)
    mark = len(rig.bench.log)
    second = rig.connect()
    second.enabled = False
    second.enabled = True
    assert {value for register, value in writes(rig.bench, mark) if register == 1} == {2, 3}


def test_the_pin_is_held_high_in_i2c_mode(rig):
    assert rig.chip.pwm("PWM").duty_cycle == 0xFFFF


def test_without_the_pin_its_members_say_what_is_missing(rig):
    rig.light()
    backlight = rig.connect(pwm=None, mode="pwm")
    with rig.untouched():
        for name in ("level", "dpst_scale"):
            with pytest.raises(RuntimeError, match="pass pwm="):
                setattr(backlight, name, 1)
            with pytest.raises(RuntimeError, match="pass pwm="):
                getattr(backlight, name)


def test_the_isl97677_keeps_another_sources_light_on_entering_i2c_mode(bench):
    chip = bench.add("ISL97677")
    chip.pwm("PWM").duty_cycle = 0x3333
    backlight = ISL97677(bench.i2c, mode="pwm")
    backlight.enabled = True
    bench.advance(0.2)
    history = list(chip.history)
    backlight.mode = "i2c"
    backlight.restore()
    assert chip.history == history
    assert (backlight.mode, backlight.level) == ("i2c", 51)


@pytest.mark.parametrize(("driver", "highest"), [(ISL97671, 30_000), (ISL97677, 20_000)])
def test_the_pins_frequency_must_be_in_range(rig, highest):
    for hertz in (200, highest, 199, highest + 4):
        rig.connect(pwm=rig.chip.pwm("PWM", hertz))
    for hertz in (198, highest + highest // 100):
        with pytest.raises(ValueError, match=f"200 to {highest} Hz"):
            rig.connect(pwm=rig.chip.pwm("PWM", hertz))


def test_a_bad_mode_touches_nothing(rig):
    with rig.untouched():
        with pytest.raises(ValueError, match="'i2c', 'pwm', 'dpst'"):
            rig.backlight.mode = "I2C"
        with pytest.raises(ValueError, match="mode must be"):
            rig.connect(mode="dc")
        with pytest.raises(ValueError, match="dpst_scale must be"):
            rig.backlight.dpst_scale = 1.5


def test_status_follows_the_strings(rig, driver):
    def named(*channels):
        return channels if driver is ISL97671 else None

    assert rig.backlight.status == (False, False, False, False, 0, named())
    rig.light()
    assert rig.backlight.status == (True, False, False, False, 0, named())
    for channels, down in (((4,), 1), ((1, 4), 2), ((0, 1, 4), 2)):
        rig.chip.strings[channels[0]].open()
        rig.settle()
        assert rig.backlight.status == (True, True, False, False, down, named(*channels))
        assert rig.connect().status == rig.backlight.status
    rig.backlight.enabled = False
    assert rig.backlight.status == (False, False, False, False, 0, named())


def test_status_shows_heat_and_overcurrent(rig):
    rig.light()
    rig.chip.short_output()
    assert rig.backlight.status[:4] == (False, True, False, True)
    rig.chip.repair_output()
    rig.backlight.reset()
    rig.chip.temperature = 151
    assert rig.backlight.status[:4] == (False, True, True, False)


def test_clear_faults_brings_a_mended_string_back(rig):
    before = rig.light()
    rig.chip.strings[1].open()
    rig.settle()
    rig.chip.strings[1].repair()
    with rig.no_flash():
        rig.backlight.clear_faults()
    assert (rig.chip.light, rig.backlight.status.fault) == (before, False)


def test_clear_faults_toggles_only_if_the_write_did_not_do_it(bench, isl976xx_readings):
    rig = smbus(ISL97671, bench)
    rig.light()
    rig.chip.temperature = 151
    rig.chip.temperature = 25
    assert rig.backlight.status.fault
    mark = len(bench.log)
    rig.backlight.clear_faults()
    assert not rig.backlight.status.fault
    assert ((0x01, 0x04) in writes(bench, mark)) == bool(isl976xx_readings)


def test_clear_faults_never_lights_a_dark_chip(rig):
    rig.chip.temperature = 151
    mark = len(rig.bench.log)
    rig.backlight.clear_faults()
    assert writes(rig.bench, mark) == [(0x02, 0)]


def test_clear_faults_keeps_another_programs_level(rig):
    rig.light(0.8)
    rig.chip.strings[1].open()
    rig.settle()
    rig.connect().level = 51
    rig.backlight.clear_faults()
    assert rig.backlight.level == 51


def test_a_level_refused_for_want_of_the_pin_is_not_remembered(rig):
    rig.light(0.2)
    backlight = rig.connect(pwm=None, mode="pwm")
    backlight.enabled = False
    with pytest.raises(RuntimeError, match="pass pwm="):
        backlight.level = 9
    backlight.mode = "dpst"
    assert backlight.level != 9


def test_leaving_dpst_at_a_low_scale_ends_at_the_level(rig):
    rig.backlight.mode = "dpst"
    rig.backlight.dpst_scale = 0.2
    rig.light(0.4)
    rig.connect(pwm=None).mode = "i2c"
    assert rig.chip.registers[0x00] == 102


def test_a_chip_with_every_string_open_is_not_on(rig, driver):
    rig.light()
    supervisor = Supervisor(rig.backlight)
    for string in rig.chip.strings:
        string.open()
    assert rig.settle() == 0
    failed = (0, 1, 2, 3, 4, 5) if driver is ISL97671 else None
    assert rig.backlight.status == (False, True, False, False, 2, failed)
    assert {event.kind for event in supervisor.poll()} == {"channel_failed"}


def test_a_chip_with_no_channel_enabled_is_not_on(bench):
    rig = smbus(ISL97671, bench)
    rig.backlight.channels = ()
    rig.light()
    assert rig.backlight.status == (False, False, False, False, 0, ())


def test_clear_faults_restarts_a_cooled_isl97677(bench):
    rig = smbus(ISL97677, bench)
    before = rig.light()
    rig.chip.temperature = 155
    rig.chip.temperature = 25
    assert rig.settle() == 0
    rig.backlight.clear_faults()
    assert (rig.settle(), rig.backlight.status.fault) == (before, False)


@pytest.mark.parametrize("mode", ["pwm", "direct"])
@pytest.mark.parametrize(("member", "value"), [("brightness", 0.2), ("mode", "i2c")])
def test_the_bus_gets_its_wake_time_after_a_rest_at_level_zero(bench, mode, member, value):
    rig = smbus(ISL97671, bench, mode=mode)
    rig.light(0)
    setattr(rig.backlight, member, value)
    assert rig.backlight.enabled
    assert all(transfer.ok for transfer in bench.log)
