import pytest
from pytest import approx

from isl976xx.isl97671 import ISL97671

from helpers.rigs import RIGS, lit, phases, samples, smbus, writes

pytestmark = pytest.mark.both_readings


@pytest.fixture
def rig(bench):
    return smbus(ISL97671, bench)


@pytest.mark.parametrize(
    ("name", "value", "register", "byte"),
    [
        ("dc_level", 200, 0x07, 200),
        ("dc_level", 0, 0x07, 0),
        ("short_threshold", None, 0x08, 0x1C),
        ("short_threshold", 3.6, 0x08, 0x1D),
        ("short_threshold", 4.8, 0x08, 0x1E),
        ("short_threshold", 5.85, 0x08, 0x1F),
        ("switching_frequency", 1_200_000, 0x08, 0x1B),
        ("switching_frequency", 600_000, 0x08, 0x1F),
        ("mode", "direct", 0x08, 0x5F),
        ("channels", (0, 2, 5), 0x09, 0x25),
        ("channels", (), 0x09, 0x00),
        ("phase_shift", True, 0x0A, 0x80),
        ("phase_step", 51, 0x0A, 51),
    ],
)
def test_each_setting_is_its_bits_in_table_2a_and_survives_a_reset(
    rig, name, value, register, byte
):
    rig.light()
    with rig.no_flash():
        setattr(rig.backlight, name, value)
    for _ in range(2):
        assert (rig.chip.registers[register], getattr(rig.backlight, name)) == (byte, value)
        rig.backlight.reset()
        rig.settle()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("dc_level", 256),
        ("dc_level", -1),
        ("dc_level", 0.5),
        ("short_threshold", 5),
        ("switching_frequency", 1_000_000),
        ("channels", (0, 6)),
        ("channels", (-1,)),
        ("channels", 3),
        ("channels", "01"),
        ("phase_shift", 2),
        ("phase_step", 128),
        ("phase_step", -1),
        ("phase_step", 52),
        ("resolution", 12),
    ],
)
def test_a_bad_setting_touches_nothing(rig, name, value):
    with rig.untouched(), pytest.raises((ValueError, TypeError), match="must be"):
        setattr(rig.backlight, name, value)


def test_fields_of_one_register_leave_each_other_alone(rig):
    rig.backlight.short_threshold = 3.6
    rig.connect().switching_frequency = 1_200_000
    rig.backlight.short_threshold = 4.8
    assert rig.chip.registers[0x08] == 0x1A


def test_the_fixed_bits_are_written_011_whatever_they_read(rig):
    rig.chip._stored[0x08] = 0xA7
    rig.backlight.short_threshold = 3.6
    assert rig.chip.registers[0x08] == 0x1D


def test_a_wide_phase_step_needs_few_channels(rig):
    rig.backlight.channels = (0, 1, 2)
    rig.backlight.phase_step = 127
    with rig.untouched(), pytest.raises(ValueError, match="0 to 85 with 4 channels"):
        rig.backlight.channels = (0, 1, 2, 3)
    rig.light()
    rig.backlight.reset()
    rig.settle()
    assert phases(rig.chip)[:3] == approx([0, 127 / 255, 254 / 255])


def test_a_mask_of_zero_is_never_adopted_from_a_dark_chip(rig):
    assert rig.backlight.channels == (0, 1, 2, 3, 4, 5)
    rig.light()
    assert lit(rig.chip) == [0, 1, 2, 3, 4, 5]


def test_a_mask_set_in_the_dark_outlives_its_driver(rig):
    rig.backlight.channels = (1, 2)
    rig.connect().enabled = True
    rig.settle()
    assert lit(rig.chip) == [1, 2]


def test_switching_a_fresh_chip_on_keeps_what_another_program_set(rig):
    other = rig.connect()
    other.dc_level, other.channels, other.phase_shift = 50, (0, 1), True
    rig.light()
    rig.backlight.retry_channel(1)
    assert [rig.chip.registers[n] for n in (0x07, 0x09, 0x0A)] == [50, 0x03, 0x80]


def test_a_field_set_on_a_chip_that_silently_reset_loses_none_of_its_neighbours(rig):
    rig.backlight.switching_frequency = 1_200_000
    rig.brown_out()
    rig.backlight.short_threshold = 4.8
    rig.backlight.enabled = True
    assert rig.chip.registers[0x08] == 0x1A


def test_a_disabled_channel_has_not_failed(rig):
    rig.backlight.channels = (0, 1, 2, 3)
    rig.light()
    second = rig.connect()
    rig.chip.strings[1].open()
    rig.settle()
    for backlight in (rig.backlight, second):
        assert (backlight.channels, backlight.status.failed_channels) == ((0, 1, 2, 3), (1,))


def test_retry_channel_leaves_the_rest_undisturbed(rig):
    rig.light()
    for channel in (2, 4):
        rig.chip.strings[channel].open()
    rig.settle()
    rig.chip.strings[2].repair()
    start = rig.bench.now
    rig.backlight.retry_channel(2)
    rig.settle()
    assert rig.backlight.status.failed_channels == (4,)
    assert {sample.duties[0] for sample in samples(rig.chip, start)} == {128 / 255}


def test_retry_channel_refuses_a_channel_that_is_not_enabled(rig):
    rig.backlight.channels = (0,)
    with rig.untouched():
        with pytest.raises(RuntimeError, match="channel 1 is disabled"):
            rig.backlight.retry_channel(1)
        with pytest.raises(ValueError, match="0 to 5"):
            rig.backlight.retry_channel(6)


def test_every_16_bit_level_is_monotonic_and_within_0_4_percent(bench):
    backlight = RIGS["71-16"](bench).backlight
    produced = [backlight._actual_level(level) for level in range(65026)]
    assert produced == sorted(produced)
    assert all(level <= light <= level * 1.004 for level, light in enumerate(produced))


@pytest.mark.parametrize("name", ["71-16", "71-pwm-16"])
def test_the_falling_register_goes_first(bench, name):
    rig = RIGS[name](bench)
    rig.light()
    for level in (255, 256, 255, 510, 511, 0, 1, 65025, 300):
        with rig.no_flash():
            rig.backlight.level = level


@pytest.mark.parametrize("mode", ["i2c", "pwm", "dpst"])
@pytest.mark.parametrize(("fine", "coarse"), [(1, 1), (300, 1), (400, 2), (32640, 128)])
def test_a_change_of_resolution_keeps_the_brightness(rig, mode, fine, coarse):
    rig.backlight = rig.connect(resolution=16, mode=mode)
    rig.light(fine / 65025)
    for bits, level in ((8, coarse), (16, coarse * 255)):
        with rig.no_flash():
            rig.backlight.resolution = bits
        assert (rig.backlight.resolution, rig.backlight.level) == (bits, level)
        assert rig.chip.channels[0].average_current == approx(410.5 / 20.52 * coarse / 255)


@pytest.mark.parametrize(("mode", "level"), [("i2c", 13005), ("direct", 13107)])
def test_16_bits_take_over_the_dc_level_and_keep_the_light(rig, mode, level):
    rig.backlight.mode = mode
    rig.backlight.dc_level = 51
    before = rig.light(1)
    with rig.no_flash():
        rig.backlight.resolution = 16
    assert (rig.backlight.level, rig.chip.light) == (level, approx(before))
    with rig.untouched(), pytest.raises(RuntimeError, match="resolution = 8"):
        rig.backlight.dc_level = 10


@pytest.mark.parametrize("resolution", [8, 16])
@pytest.mark.parametrize("mode", ["i2c", "pwm", "dpst"])
@pytest.mark.parametrize("level", [5, 129, 400, 30000])
def test_leaving_and_entering_direct_mode_between_codes_does_not_flash(
    rig, resolution, mode, level
):
    rig.backlight = rig.connect(mode="direct", resolution=resolution)
    rig.backlight.dpst_scale = 0.1
    rig.light(level / 65535)
    for new in (mode, "direct"):
        with rig.no_flash():
            rig.backlight.mode = new
        assert rig.chip.light > 0


def test_direct_mode_reaches_0_007_percent_at_200_hz(bench):
    rig = RIGS["71-direct"](bench)
    rig.light(1e-9)
    assert 0.00007 <= rig.chip.channels[0].duty < 0.00007 + 1 / 65535


def test_settings_outlive_a_long_rest_at_level_zero(bench):
    rig = RIGS["71-pwm"](bench)
    rig.backlight.phase_shift = True
    rig.light(0)
    assert rig.backlight.mode == "pwm"
    rig.backlight.level = 51
    rig.settle()
    assert (rig.chip.channels[1].duty, rig.chip.channels[1].phase) == (0.2, 42 / 255)
    mark = len(bench.log)
    rig.backlight.level = 52
    assert writes(bench, mark) == []


@pytest.mark.parametrize(("channels", "step"), [((0,), 128), ((0, 1, 2, 3, 4), 64)])
def test_one_past_the_widest_phase_step_is_refused(rig, channels, step):
    rig.backlight.channels = channels
    rig.backlight.phase_step = step - 1
    with pytest.raises(ValueError, match=f"0 to {step - 1}"):
        rig.backlight.phase_step = step


def test_a_change_of_mode_at_8_bits_keeps_the_dc_level(rig):
    rig.backlight.dc_level = 51
    rig.light(1 / 255)
    rig.backlight.mode = "pwm"
    assert (rig.backlight.level, rig.backlight.dc_level) == (1, 51)
    rig.backlight.level = 4
    assert rig.backlight.level == 255 * rig.chip.channels[0].duty == 4


def test_leaving_another_sources_pwm_takes_the_registers_level(rig):
    rig.light(0.2)
    rig.connect(pwm=None, mode="pwm")
    assert rig.connect(pwm=None, mode="i2c").level == 51


def test_a_fresh_chip_at_rest_is_not_enabled(rig):
    backlight = rig.connect(mode="pwm")
    backlight.level = 0
    rig.brown_out()
    assert backlight.enabled is False
