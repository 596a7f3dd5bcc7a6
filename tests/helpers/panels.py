"""Panels for the self-test to examine."""

from isl976xx.isl97671 import ISL97671
from isl976xx.isl97677 import ISL97677
from isl976xx.isl97694a import ISL97694A

DRIVERS = {"ISL97671": ISL97671, "ISL97677": ISL97677, "ISL97694A": ISL97694A}


def wired(bench, name, pin=True, **circuit):
    chip = bench.add(name, **circuit)
    if "PWM" in chip.pins:
        chip.digital("PWM").value = pin
    return chip, DRIVERS[name](bench.i2c)


def full_light(chip):
    return 1000 * chip.spec.current_gain / chip.circuit.r_set * len(chip.channels)


def failures(report):
    assert not report.passed
    return {check.name: check.text for check in report.checks if check.outcome == "failed"}


def unusual_isl97671(bench, enabled):
    chip, backlight = wired(bench, "ISL97671")
    backlight.channels, backlight.phase_step = (0, 2, 5), 120
    backlight.dc_level, backlight.level = 100, 40
    backlight.switching_frequency, backlight.short_threshold = 1_200_000, 4.8
    backlight.enabled = enabled
    bench.advance(0.2)
    return chip, ISL97671(bench.i2c)
