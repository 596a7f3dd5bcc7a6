"""The MIN and MAX columns of the electrical tables."""

import pytest
from pytest import approx

from isl976xx_mocks import Bench

from helpers.rigs import SETTLE, Host, faulted


@pytest.mark.parametrize(
    ("corner", "current", "frequency", "reference"),
    [("min", 19.7, 90, 1.19), ("typical", 20, 100.9, 1.21), ("max", 20.3, 110, 1.25)],
)
def test_the_isl97671s_gains(bench, corner, current, frequency, reference):
    chip = Host(bench, "ISL97671", corner=corner, r_pwm=660e3).on().chip
    channel = chip.channels[0]
    assert (channel.current, channel.frequency) == approx((current, frequency), rel=1e-3)
    assert chip.ovp == approx(reference * 1030 / 30)


@pytest.mark.parametrize(
    ("name", "corner", "threshold"),
    [
        ("ISL97671", "min", 5.2),
        ("ISL97671", "max", 6.6),
        ("ISL97677", "min", 3.3),
        ("ISL97677", "max", 4.6),
        ("ISL97694A", "min", 6.75),
        ("ISL97694A", "max", 9.25),
    ],
)
def test_the_short_threshold(bench, name, corner, threshold):
    chip = Host(bench, name, corner=corner).on().chip
    headroom = chip.channels[0].voltage
    for string, volts in zip(chip.strings, (threshold - 0.05, threshold + 0.05)):
        string.vf -= (volts - headroom) / chip.circuit.leds
    bench.advance(SETTLE)
    assert faulted(chip) == [1]


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [("ISL97671", 2.6, 3.3), ("ISL97677", 2.9, 3.3), ("ISL97687", 2.9, 3.3), ("ISL97693", 2, 2.35)],
)
def test_the_supply_at_which_it_wakes(bench, name, least, most):
    for corner, volts in (("min", least), ("max", most)):
        chip = bench.add(name, corner=corner)
        chip.vin = 0
        chip.vin = volts - 0.01
        assert chip.state == "unpowered"
        chip.vin = volts
        assert chip.state != "unpowered"


def test_a_board_that_works_on_a_typical_switch_fails_on_a_weak_one(bench):
    circuit = {"vin": 5, "r_set": 10.3e3}  # 1.83 A, against 1.5 A at least
    typical, weak = (
        Host(Bench(), "ISL97671", corner=corner, **circuit).on().chip
        for corner in ("typical", "min")
    )
    assert (typical.state, weak.state) == ("on", "overcurrent")


def test_a_benchs_corner_is_its_chips_default():
    bench = Bench(corner="max")
    assert bench.add("ISL97693").spec.short_threshold == 9.25
    assert bench.add("ISL97693", corner="min").spec.short_threshold == 6.75


def test_a_chip_on_a_supply_under_its_rising_threshold_never_woke(bench):
    assert bench.add("ISL97693", vin=2.1).state == "unpowered"


@pytest.mark.parametrize(("r_pwm", "least", "most"), [(333e3, 45, 55), (3.3e3, 4500, 5500)])
@pytest.mark.parametrize("corner", ["min", "max"])
def test_the_isl97687s_frequency_stays_within_both_rows(bench, corner, r_pwm, least, most):
    chip = bench.add("ISL97687", corner=corner, r_pwm=r_pwm)
    chip.digital("PWMI").value = True
    bench.advance(1)
    assert least <= chip.channels[0].frequency <= most
    assert chip.channels[0].frequency == approx(least if corner == "min" else most, rel=0.01)
