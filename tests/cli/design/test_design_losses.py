"""What the boost's losses, its light loads and its parts' limits do to a design."""

import pytest
from pytest import approx

TABLET = "design --chip isl97693 --leds 7 --vf 3.3 --current 30mA --vin 2.7-4.2"
NOTEBOOK = "design --chip isl97671 --leds 10 --vf 3.2 --current 20mA --vin 12"
MONITOR = "design --chip isl97686 --leds 18 --vf 3.2 --current 100mA --vin 12"
WLCSP = "design --chip isl97692iiz --leds 7 --vf 3 --vin 2.7 --inductor 15uH"


def test_a_low_supply_shows_both_peaks_and_is_sized_for_the_larger(cli, design):
    found, text = design(TABLET), cli(TABLET).out
    assert found["peak_current"] == approx(2.35, rel=0.01)  # ngspice's, with 150 mohm
    assert "gives only 2.02 A" in text and "over the switch's 2.45 A" in text
    assert found["saturation_current"] >= found["peak_current_worst"] >= 2.51


def test_a_light_load_conducts_discontinuously_and_skips_pulses(design):
    found = design(f"{NOTEBOOK} --vf 3.0-3.2 --current 10mA --vin 24 --strings 2")
    assert found["duty"] == approx(0.06, abs=0.005) and not found["continuous"]
    assert "skips pulses" in found["warnings"][0]


def test_an_inductor_is_rated_for_the_shortest_pulse(design):
    found = design(f"{TABLET} --current 2mA --strings 1 --boost-vin 20")
    assert found["saturation_current"] > 20 * 0.11 / (10e-6 * 600e3) > 2 * found["peak_current"]


def test_a_discontinuous_boost_is_not_refused_for_a_continuous_ones_peak(cli, design):
    line = f"{NOTEBOOK} --leds 12 --vf 3.3 --vin 19 --inductor 4.7uH"
    assert design(line)["peak_current"] == approx(1.35, rel=0.01)
    assert "2.07" not in cli(line).out


def test_the_esr_carries_the_peak(design):
    found = design(f"{MONITOR} --current 160mA --vin 9-12 --capacitor 47uF --esr 200mohm")
    assert found["ripple"] == approx(0.2 * found["peak_current"], rel=0.01)
    assert found["ripple"] >= 0.87 and found["datasheet_ripple"] == approx(0.143, rel=0.01)
    assert "more than the sinks' headroom" in found["warnings"][0]


def test_r_set_adds_its_tolerance_to_the_chips(cli, design):
    found = design(MONITOR)
    ends = (found["current_min"] / found["current"], found["current_max"] / found["current"])
    assert ends == approx((0.96, 1.04), abs=0.001)  # FN7953's 3%, and 1%
    assert "the datasheets assume 0.1%" in cli(MONITOR).out


@pytest.mark.parametrize(
    ("line", "broken", "kept", "words"),
    [
        (MONITOR, "--inductor 1mH --capacitor 1uF", "", "compensation suits only"),
        (MONITOR, "--inductor 47uH", "--inductor 33uH", "compensation suits only"),
        (NOTEBOOK, "--capacitor 2.2uF", "--capacitor 4.7uF", "compensation suits only"),
        (TABLET, "--capacitor 470uF", "--capacitor 47uF", "compensation suits only"),
        (NOTEBOOK, "--esr 500mohm", "--esr 0", "compensation suits only"),
        (f"{NOTEBOOK} --leds 8 --current 15mA", "--boost-vin 3", "--boost-vin 3.3", "over 90%"),
        (WLCSP, "--current 26.5mA", "--current 24mA", "absolute maximum of 1 A into LX"),
        (f"{NOTEBOOK} --current 40mA --inductor 100uH", "--vin 6.1", "--vin 7", "85% efficiency"),
    ],
)
def test_a_doubt_is_warned_of_only_under_its_condition(design, line, broken, kept, words):
    assert words in " ".join(design(f"{line} {broken}")["warnings"])
    assert words not in " ".join(design(f"{line} {kept}")["warnings"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{NOTEBOOK} --current 40mA --boost-vin 2.7", "at no duty can the boost deliver"),
        (f"{NOTEBOOK} --current 1mA --boost-vin 3", "in continuous conduction"),
    ],
)
def test_a_step_up_that_cannot_be_reached_is_refused_with_a_remedy(cli, line, words):
    error = cli(line, 2).err
    assert words in error and "It works with --boost-vin" in error
