"""FN6996 Table 1, row by row."""

import pytest

from helpers import protections
from helpers.rigs import SETTLE, Host, lit


@pytest.fixture
def host(bench):
    return Host(bench, "ISL97677").on()


def stays_off_until_toggled(bench, host):
    protections.stays_off_after_overheating(bench, host.chip)
    host[1] = 0x05
    assert host[2] == 0x03
    host[1] = 0x04
    assert (host.on()[2], len(lit(host.chip))) == (0x08, 8)


def test_case_1_small_short_burns_power(bench, host):
    protections.small_short_burns_power(bench, host.chip)


def test_case_2_small_short_overheats(bench, host):
    host.chip.strings[0].short(1)
    stays_off_until_toggled(bench, host)


def test_case_3_large_short_times_out_and_the_fourth_stops_all(bench, host):
    protections.large_short_times_out(bench, host.chip, leds=2)
    assert host[2] == 0x19
    for channel, down in ((1, [0, 1]), (2, [0, 1, 2]), (3, list(range(8)))):
        host.chip.strings[channel].short(2)
        protections.times_out(bench, host.chip, down)
        assert host[2] & 0x31 == 0x31


def test_case_4_open_string_times_out_at_ovp(bench, host):
    protections.open_string_times_out_at_ovp(bench, host.chip)


def test_case_5_zener_raises_vout(bench, host):
    protections.zener_raises_vout(bench, host.chip)


def test_case_6_zener_overheats(bench, host):
    host.chip.strings[0].open(zener=True)
    stays_off_until_toggled(bench, host)


def test_case_7_zener_string_whose_own_pin_is_high_goes_off(bench, host):
    host.chip.strings[0].open(zener=True)
    host.chip.strings[0].short(3)
    protections.times_out(bench, host.chip, [0])


def test_case_7_zeners_fault_the_good_channels(bench, host):
    protections.zeners_fault_the_good_channels(bench, host.chip, zeners=2)


def test_case_8_weak_channel_times_out_at_the_lower_threshold(bench, host):
    host.chip.vin = 3.4  # the boost tops out at 34 V, short of OVP
    host.chip.strings[0].vf = 3.38
    bench.advance(1)
    host.chip.temperature = 130
    protections.times_out(bench, host.chip, [0])


def test_case_9_uneven_strings_overheat(bench, host):
    host.chip.strings[0].vf = 3.5
    stays_off_until_toggled(bench, host)


def test_case_10_high_string_times_out(bench, host):
    protections.high_string_times_out(bench, host.chip)


def test_case_11_shorted_output_stops_the_switch(bench, host):
    host.chip.short_output()
    bench.advance(1)
    assert (host.chip.vout, lit(host.chip), host.chip.state) == (0, [], "output_short")


def test_four_open_strings_leave_the_rest_on(bench, host):
    for string in host.chip.strings[:4]:
        string.open()
    protections.times_out(bench, host.chip, [0, 1, 2, 3])


def test_toggling_does_not_restart_a_chip_that_is_still_hot(bench, host):
    host.chip.temperature = 155
    host[1] = 0x04
    assert (host.on().chip.light, host[2]) == (0, 0x03)


def test_case_7_keeps_on_every_string_that_zeners_have_raised(bench):
    chip = Host(bench, "ISL97677").on().chip
    for string in chip.strings[:2] * 2:
        string.open(zener=True)
    bench.advance(SETTLE)
    assert lit(chip) == [0, 1]


def test_at_130_c_channels_that_the_switch_limit_starves_are_open(bench):
    chip = Host(bench, "ISL97677", vin=4.75, r_set=14.2e3, vf=3.9).on().chip
    assert len(lit(chip)) == 8
    chip.temperature = 135
    bench.advance(SETTLE)
    assert lit(chip) == []


@pytest.mark.parametrize("isl976xx_readings", [{"channels_when_off": "zero"}])
def test_register_9_may_read_0_while_the_light_is_off(bench):
    host = Host(bench, "ISL97677")
    assert (host[0x09], host.on()[0x09]) == (0, 0xFF)
