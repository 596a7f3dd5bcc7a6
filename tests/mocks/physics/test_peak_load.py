"""The switch limit acts cycle by cycle (FN7631, "Overcurrent Protection"), so overlap matters."""

import pytest
from pytest import approx

from helpers.rigs import SETTLE, Host

CURRENT = 410.5 / 10.3  # mA, by Eq. 2
VOUT = 12 * 3.2 + 0.5
#: What a 2.2 A switch can put out from 4.5 V, at 85% efficiency.
MOST = 2200 * 4.5 * 0.85 / VOUT
EQUAL_PHASE = 0x80


def heavy(bench, level, **circuit):
    host = Host(bench, "ISL97671", vin=4.5, leds=12, r_set=10.3e3, **circuit)
    host[0x00] = level
    return host.on()


def test_six_strings_at_once_fall_short(bench):
    chip = heavy(bench, 127, c_out=0).chip
    assert chip.state == "on"
    assert chip.peak_input_current == approx(2200)
    assert chip.peak_light == approx(MOST)
    assert chip.light == approx(MOST * 127 / 255)


def test_phase_shift_gives_the_full_light(bench):
    host = heavy(bench, 127)
    full = 6 * CURRENT * 127 / 255
    assert host.chip.light < 0.95 * full
    host[0x0A] = EQUAL_PHASE
    bench.advance(SETTLE)
    assert host.chip.light == approx(full)
    # Eq. 13's steps of 42 are a little under a sixth, so a fourth pulse starts as the first ends.
    assert host.chip.peak_light == approx(4 * CURRENT)
    assert host.chip.peak_input_current == approx(4 * CURRENT * VOUT / (4.5 * 0.85))
    assert host.chip.input_current == approx(full * VOUT / (4.5 * 0.85))


@pytest.mark.parametrize(("c_out", "level"), [(9.4e-6, 10), (200e-6, 127)])
def test_the_capacitor_carries_a_pulse_that_is_short_enough(bench, c_out, level):
    droop = (6 * CURRENT - MOST) / 1000 * (level / 255 / 200) / c_out
    assert droop < 0.5
    chip = heavy(bench, level, c_out=c_out).chip
    assert chip.light == approx(6 * CURRENT * level / 255)
    assert chip.peak_light == approx(6 * CURRENT)
    assert chip.peak_input_current == approx(2200)


def test_a_long_pulse_gets_what_the_switch_gives_and_the_capacitors_charge(bench):
    chip = heavy(bench, 127).chip
    charge = 9.4e-6 * 0.5
    assert chip.light == approx(MOST * 127 / 255 + 1000 * charge * 200, rel=1e-4)


def test_no_capacitor_carries_a_mean_load_over_the_limit(bench):
    assert heavy(bench, 255, c_out=1e-3).chip.state == "overcurrent"


@pytest.mark.parametrize(("duty", "shifted", "at_once"), [(0.2, 0, 4), (0.2, 1, 1), (0.6, 1, 3)])
@pytest.mark.parametrize(("name", "pin"), [("ISL97687", "EN_PS"), ("ISL97692", "ENPS")])
def test_the_peak_follows_the_overlap(bench, name, pin, duty, shifted, at_once):
    chip = bench.add(name)
    chip.digital(pin).value = bool(shifted)
    chip.pwm("PWMI").duty_cycle = round(duty * 65535)
    bench.advance(1)
    assert chip.peak_light == approx(at_once * chip.channels[0].current)


def test_a_dark_chip_has_no_load(bench):
    chip = bench.add("ISL97671")
    assert (chip.peak_light, chip.input_current, chip.peak_input_current) == (0, 0, 0)


def test_the_boost_may_have_a_supply_of_its_own(bench):
    chip = Host(bench, "ISL97671", vin=5, boost_vin=20).on().chip
    assert chip.input_current == approx(chip.light * 32.5 / (20 * 0.85))
    chip.boost_vin = 0
    assert (chip.light, chip.state != "unpowered") == (0, True)
    chip.boost_vin, chip.vin = 20, 2
    assert (chip.state, chip.vout) == ("unpowered", 20)


def test_a_supply_of_its_own_lifts_a_load_that_vin_could_not(bench):
    chip = heavy(bench, 255, boost_vin=12).chip
    assert (chip.state, chip.light) == ("on", approx(6 * CURRENT))
