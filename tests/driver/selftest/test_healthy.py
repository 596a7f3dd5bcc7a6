"""The self-test passes a healthy panel under every reading, and leaves it as it was."""

from contextlib import ExitStack
from itertools import count

import pytest
from pytest import approx

from isl976xx import selftest
from isl976xx.supervisor import Supervisor
from isl976xx_mocks import READINGS, Bench

from helpers.interruptions import at_nth_call, at_nth_event, interrupt
from helpers.panels import full_light, unusual_isl97671, wired
from helpers.rigs import BOTH_READINGS, I2C_RIGS, RIGS, brightest, samples, writes

EVERY_READING = {
    **BOTH_READINGS,
    **{question: {question: answers[1]} for question, answers in READINGS.items()},
}
#: What a healthy chip answers, by whether its PWM pin is high.
ANSWERED = {
    ("ISL97671", True): {"both_mode_bits", "channels_when_off"},
    ("ISL97671", False): {"both_mode_bits", "channels_when_off", "registers_after_pwm_low"},
    ("ISL97677", True): {"brightness_in_pwm_mode", "channels_when_off"},
    ("ISL97677", False): {"brightness_in_pwm_mode", "channels_when_off"},
    ("ISL97694A", True): set(),
}


@pytest.mark.parametrize("reading", EVERY_READING)
@pytest.mark.parametrize(("name", "pin"), ANSWERED)
def test_a_healthy_chip_passes_dimly_and_tells_its_readings(name, pin, reading):
    truth = {question: answers[0] for question, answers in READINGS.items()}
    truth.update(EVERY_READING[reading])
    with Bench(readings=truth) as bench:
        chip, backlight = wired(bench, name, pin)
        before = dict(chip._stored)
        report = selftest.run(backlight)
        assert report.passed, report
        assert report.readings == {question: truth[question] for question in ANSWERED[name, pin]}
        assert brightest(chip, 0) <= 0.032 * full_light(chip)
        assert (chip._stored, chip.light, bench.now < 1.5) == (before, 0, True)
        assert not pin or any(all(sample.duties) for sample in chip.history)


@pytest.mark.parametrize("brightness", [0, 0.01, 0.6])
@pytest.mark.parametrize("name", I2C_RIGS)
def test_a_lit_panel_comes_back_as_it_was_with_no_flash(name, brightness, either_reading):
    with Bench(readings=either_reading) as bench:
        rig = RIGS[name](bench)
        supervisor = Supervisor(rig.backlight)
        light, before = rig.light(brightness), dict(rig.chip._stored)
        with rig.no_flash(allowed=0.032 * full_light(rig.chip)):
            assert selftest.run(rig.backlight).passed
        assert (rig.settle(), rig.chip._stored) == (approx(light), before)
        assert not supervisor.poll()
        rig.brown_out()  # the driver still has its targets
        rig.backlight.restore()
        assert rig.settle() == approx(light)


@pytest.mark.parametrize("enabled", [False, True])
def test_the_boards_own_limits_hold_whenever_it_is_lit(enabled, either_reading):
    with Bench(readings=either_reading) as bench:
        chip, backlight = unusual_isl97671(bench, enabled)
        before, start, mark = dict(chip._stored), bench.now, len(bench.log)
        report = selftest.run(backlight)
        skipped = [check.name for check in report.checks if check.outcome == "skipped"]
        assert (report.passed, skipped) == (True, ["string 1", "string 3", "string 4"])
        assert chip._stored == before
        for sample in samples(chip, start):
            assert max(sample.currents) <= 410.5 / 20.52 * 100 / 255 + 1e-9
            assert not any(sample.duties[channel] for channel in (1, 3, 4))
        registers = dict(before)
        for register, value in writes(bench, mark):
            registers[register] = value
            assert not (registers[0x01] & 0x01 and registers[0x08] & 0x04)  # lit at 600 kHz


@pytest.mark.parametrize("circuit", [{"ganged": 2}, {"r_pwm": 291e3}])
def test_an_isl97694a_is_not_lit_in_a_way_that_its_board_forbids(bench, circuit):
    assert selftest.run(wired(bench, "ISL97694A", **circuit)[1]).passed


@pytest.mark.parametrize("twice", [False, True])
@pytest.mark.parametrize("name", ["71-unusual", "71-direct", "77-pwm", "94a-12"])
def test_ctrl_c_at_any_transfer_puts_everything_back(name, twice, either_reading):
    for nth in count(1):
        with Bench(readings=either_reading) as bench:
            if name == "71-unusual":
                chip, backlight = unusual_isl97671(bench, True)
            else:
                rig = RIGS[name](bench)
                chip, backlight = rig.chip, rig.backlight
                rig.light(0.05)
            before, light, start = dict(chip._stored), chip.light, bench.now
            with ExitStack() as stack:
                if twice:
                    stack.enter_context(at_nth_event(bench, nth + 1, interrupt))
                happened = stack.enter_context(at_nth_event(bench, nth, interrupt))
                try:
                    selftest.run(backlight)
                    break
                except KeyboardInterrupt:
                    assert happened
            bench.advance(0.2)
            assert (chip._stored, chip.light, bench.i2c.locked) == (before, light, False), nth
            assert brightest(chip, start) <= max(light, 0.032 * full_light(chip)) * (1 + 1e-9)
    assert nth > 30


def test_ctrl_c_between_any_two_calls_puts_everything_back():
    for nth in count(1):
        with Bench() as bench:
            rig = RIGS["94a-10"](bench)
            light, before = rig.light(0.3), dict(rig.chip._stored)
            try:
                with at_nth_call(bench, nth, interrupt):
                    selftest.run(rig.backlight)
                break
            except KeyboardInterrupt:
                assert (rig.settle(), rig.chip._stored) == (light, before), nth
    assert nth > 50
