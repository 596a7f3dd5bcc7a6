"""FN7839 Table 8, row by row."""

import pytest

from helpers import protections
from helpers.rigs import Host


@pytest.fixture(params=["ISL97692", "ISL97693", "ISL97694A"])
def start(request, bench):
    host = Host(bench, request.param)
    host.chip.digital("EN").value = True

    def light():
        bench.advance(0.002)
        if request.param == "ISL97694A":
            return host.on().chip
        host.chip.pwm("PWMI").duty_cycle = 0x8000
        bench.advance(0.1)
        return host.chip

    return light


def test_case_1_small_short_burns_power(bench, start):
    protections.small_short_burns_power(bench, start())


def test_case_2_overheating_lasts_until_vin_is_cycled(bench, start):
    chip = start()
    chip.strings[0].short(2)
    protections.stays_off_after_overheating(bench, chip)
    chip.digital("EN").value = False
    bench.advance(1)
    chip.digital("EN").value = True
    assert start().light == 0
    chip.vin = 1.9
    chip.vin = 3.7
    assert start().light > 0


def test_case_3_large_short_times_out(bench, start):
    protections.large_short_times_out(bench, start(), leds=3)


def test_case_4_open_string_times_out_at_ovp(bench, start):
    protections.open_string_times_out_at_ovp(bench, start())


def test_case_5_high_string_times_out(bench, start):
    protections.high_string_times_out(bench, start())
