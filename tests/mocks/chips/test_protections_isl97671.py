"""FN7631 Table 1, row by row, and the Fault/Status register."""

import pytest
from pytest import approx

from helpers import protections
from helpers.rigs import SETTLE, Host, faulted, lit


@pytest.fixture
def host(bench):
    return Host(bench, "ISL97671").on()


def comes_back_derated(bench, host):
    chip = host.chip
    for share in (0.75, 0.5, 0.25, 0.25):
        chip.temperature = 150
        chip.temperature = 101
        bench.advance(1)
        assert (lit(chip), host[2]) == ([], 0x03)
        chip.temperature = 100
        bench.advance(0.1)
        assert [channel.current for channel in chip.channels] == approx([20 * share] * 6, rel=0.001)
        assert host[2] == 0x09


def test_case_1_small_short_burns_power(bench, host):
    protections.small_short_burns_power(bench, host.chip)
    assert host[2] == 0x08


def test_case_2_small_short_overheats_and_derates(bench, host):
    host.chip.strings[0].short(1)
    comes_back_derated(bench, host)


def test_case_3_large_short_times_out(bench, host):
    protections.large_short_times_out(bench, host.chip, leds=2)
    assert (host[2], host[9]) == (0x19, 0x3E)


def test_case_4_open_string_times_out_at_ovp(bench, host):
    protections.open_string_times_out_at_ovp(bench, host.chip)
    assert (host[2], host[9]) == (0x19, 0x3E)


def test_case_5_zener_raises_vout(bench, host):
    protections.zener_raises_vout(bench, host.chip)


def test_case_6_zener_overheats_and_derates(bench, host):
    host.chip.strings[0].open(zener=True)
    comes_back_derated(bench, host)


def test_case_7_zeners_fault_the_good_channels(bench, host):
    protections.zeners_fault_the_good_channels(bench, host.chip, zeners=2)
    assert (host[2], host[9]) == (0x39, 0x01)


def test_case_8_weak_channel_faults_in_800_us_at_the_lower_threshold(bench, host):
    host.chip.vin = 3.4  # the boost tops out at 34 V, short of OVP
    host.chip.strings[0].vf = 3.38
    host.chip.temperature = 129
    bench.advance(1)
    assert 0 < host.chip.channels[0].current < 20
    host.chip.temperature = 130
    protections.times_out(bench, host.chip, [0], seconds=800e-6)
    assert host.chip.channels[1].current == approx(20, rel=0.001)


def test_case_9_uneven_strings_overheat_and_derate(bench, host):
    host.chip.strings[0].vf = 3.5
    comes_back_derated(bench, host)


def test_case_10_high_string_times_out(bench, host):
    protections.high_string_times_out(bench, host.chip)


def test_case_11_shorted_output_shuts_down_for_good(bench, host):
    host.chip.short_output()
    host.chip.repair_output()
    host[1] = 0x04
    assert (host.on().chip.light, host[2]) == (0, 0x05)


@pytest.mark.parametrize(("seconds", "lights"), [(0.030, True), (0.032, False)])
def test_case_11_at_start_up_takes_31_ms(bench, seconds, lights):
    host = Host(bench, "ISL97671")
    host.chip.short_output()
    host[1] = 0x05
    bench.advance(seconds)
    host.chip.repair_output()
    bench.advance(0.1)
    assert (host.chip.light > 0) == lights


@pytest.mark.parametrize(("code", "volts"), [(1, 3.6), (2, 4.8), (3, 5.85)])
def test_each_short_threshold(bench, host, code, volts):
    host[0x08] = 0x1C | code
    for channel, margin in ((0, -0.01), (1, 0.01)):
        host.chip.strings[channel].vf = (32.5 - volts - margin) / 10
    bench.advance(1)
    assert faulted(host.chip) == [1]


def test_short_detection_can_be_disabled(bench, host):
    host[0x08] = 0x1C
    host.chip.strings[0].short(5)
    bench.advance(1)
    assert faulted(host.chip) == []


def test_a_fault_shorter_than_the_time_out_is_forgotten(bench, host):
    for _ in range(3):
        host.chip.strings[0].open()
        bench.advance(0.029)
        host.chip.strings[0].repair()
    assert host[2] == 0x08


def test_a_channel_is_retried_by_disabling_it_and_fault_is_sticky(bench, host):
    protections.open_string_times_out_at_ovp(bench, host.chip)
    host[2] = 0
    assert host[2] == 0x19
    host.chip.strings[0].repair()
    host[9] = 0x3F
    assert faulted(host.chip) == [0]
    host[9] = 0x3E
    host[9] = 0x3F
    assert (lit(host.chip), host[2]) == ([0, 1, 2, 3, 4, 5], 0x09)
    host[1] = 0x04
    assert host[2] == 0


def test_on_and_at_once_off_reports_no_fault(bench):
    host = Host(bench, "ISL97671")
    host.chip.strings[0].open()
    host[1] = 0x05
    host[1] = 0x04
    bench.advance(1)
    assert host[2] == 0


def test_a_pin_low_for_28_ms_shuts_down_in_pwm_mode(bench):
    host = Host(bench, "ISL97671")
    pin = host.chip.digital("PWM")
    pin.value = True
    host.on(0x03)
    pin.value = False
    bench.advance(0.0279)
    assert host.chip.state == "on"
    bench.advance(0.0002)
    assert host.chip.state == "sleep"


def test_an_open_string_is_found_where_the_boost_cannot_reach_ovp(bench, host):
    host[0x08] = 0x1B
    host.chip.vin = 7
    host.chip.strings[0].open()
    assert host.chip.vout == approx(7 / 0.19)
    protections.times_out(bench, host.chip, [0])


def test_a_sagging_supply_faults_no_channel(bench, host):
    host.chip.vin = 3
    bench.advance(1)
    host.chip.vin = 12
    assert (len(lit(host.chip)), host[2]) == (6, 0x08)


def test_heat_does_not_hurry_a_short(bench, host):
    host.chip.temperature = 135
    protections.large_short_times_out(bench, host.chip, leds=2)


@pytest.fixture
def below_ovp(bench):
    """At 1.2 MHz the greatest duty, 81%, keeps a loaded V_OUT under the OVP of 33.6 V."""
    host = Host(bench, "ISL97671", vin=6, leds=9, r_lower=37.4e3)
    host[0x08] = 0x1B
    return host.on()


def test_all_strings_open_is_a_fault_even_where_the_duty_limits_vout(bench, below_ovp):
    for string in below_ovp.chip.strings:
        string.open()
    bench.advance(SETTLE)
    assert faulted(below_ovp.chip) == [0, 1, 2, 3, 4, 5]
    assert below_ovp[0x02] & 0x01


def test_a_short_is_dropped_beside_a_string_that_lacks_headroom(bench, below_ovp):
    below_ovp.chip.strings[1].vf = 3.48
    below_ovp.chip.strings[0].short(5)
    bench.advance(SETTLE)
    assert faulted(below_ovp.chip) == [0]


def test_an_output_that_is_shorted_from_power_up_shows_before_bl_ctl_is_set(bench):
    host = Host(bench, "ISL97671")
    host.chip.vin = 0
    host.chip.short_output()
    host.chip.vin = 12
    bench.advance(SETTLE)
    assert (host.chip.state, host[0x02] & 0x01) == ("output_short", 1)


def test_heat_and_a_shorted_output_do_not_hide_each_other(bench):
    host = Host(bench, "ISL97671").on()
    host.chip.temperature = 155
    host.chip.short_output()
    bench.advance(SETTLE)
    assert host[0x02] == 0b111
    host.chip.repair_output()
    host.chip.temperature = 25
    bench.advance(SETTLE)
    assert (host.chip.state, host.chip.light) == ("output_short", 0)
