"""Healthy chips that differ from our models, where the datasheets leave room for it."""

import pytest

from isl976xx import selftest
from isl976xx_mocks import Bench

from helpers.panels import DRIVERS, failures, full_light, wired
from helpers.rigs import brightest


def unused_channels_read_0(front):
    read = front.read
    front.read = lambda r: read(r) & (1 << len(front.stage.wired)) - 1 if r == 0x09 else read(r)


def no_duty_reads_as_dark(front):
    on = front.backlight_on
    front.backlight_on = lambda: on() and front.duty(front.mode().replace("direct", "pwm")) > 0


def pwm_mode_stores_a_level(front):
    write = front.write

    def stores(register, value):
        write(register, value)
        if register == 0x00:
            front.stored[0x00] = value

    front.write = stores


def dpst_mode_ignores_a_level(front):
    write = front.write
    front.write = lambda r, value: (r, front.mode()) == (0x00, "dpst") or write(r, value)


@pytest.mark.parametrize("pin", [True, False])
@pytest.mark.parametrize("already_lit", [False, True])
@pytest.mark.parametrize(
    "habit",
    [
        unused_channels_read_0,
        no_duty_reads_as_dark,
        pwm_mode_stores_a_level,
        dpst_mode_ignores_a_level,
    ],
)
@pytest.mark.parametrize("name", ["ISL97671", "ISL97677"])
def test_a_habit_is_no_failure(name, habit, already_lit, pin, either_reading):
    with Bench(readings=either_reading) as bench:
        chip, backlight = wired(bench, name, pin, strings=5)
        habit(chip._front)
        backlight.level, backlight.enabled = 5, already_lit
        bench.advance(0.2)
        before = chip.light
        report = selftest.run(DRIVERS[name](bench.i2c))
        assert report.passed, report
        assert report.readings.items() <= bench._world.readings.items()
        bench.advance(0.2)
        assert chip.light == before
        assert brightest(chip, 0) <= 0.032 * full_light(chip)


def test_an_open_string_is_told_from_an_unused_channel(bench):
    chip, backlight = wired(bench, "ISL97671", strings=4)
    unused_channels_read_0(chip._front)
    chip.strings[1].open()
    assert list(failures(selftest.run(backlight))) == ["string 1"]


@pytest.mark.parametrize("already_lit", [False, True])
@pytest.mark.parametrize(
    ("floating", "strings", "passes"),
    [(4, None, True), (2, 6, True), (1, 7, True), (2, 7, False), (2, 8, False), (1, None, False)],
)
def test_an_isl97677s_floating_channels(bench, floating, strings, passes, already_lit):
    chip, backlight = wired(bench, "ISL97677")
    for string in chip.strings[-floating:]:
        string.open()
    backlight.enabled = already_lit
    bench.advance(0.2)
    report = selftest.run(backlight, strings)
    assert report.passed == passes
    assert "--strings" in str(report)


@pytest.mark.parametrize(("name", "strings"), [("ISL97677", 9), ("ISL97671", 4)])
def test_a_wrong_count_of_strings_is_refused(bench, name, strings):
    with pytest.raises(ValueError, match="strings"):
        selftest.run(wired(bench, name)[1], strings)


@pytest.mark.parametrize("pin", [True, False])
def test_the_last_line_says_if_no_light_may_have_been_shown(bench, pin):
    last_line = str(selftest.run(wired(bench, "ISL97671", pin)[1])).splitlines()[-1]
    assert ("No light may have been shown" in last_line, "take it high" in last_line) == (
        not pin,
        not pin,
    )
