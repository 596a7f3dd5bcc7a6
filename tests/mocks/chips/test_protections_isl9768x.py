"""Table 2 of FN7953 and of FN7714, row by row, and the rest that the two chips share."""

import pytest
from pytest import approx

from isl976xx_mocks import Violation

from helpers import protections
from helpers.rigs import faulted, lit


@pytest.fixture(params=["ISL97686", "ISL97687"])
def fitted(request, bench):
    """Makes a chip with EN high, and a function that sets all its channels to a code."""

    def make(**circuit):
        chip = bench.add(request.param, **circuit)
        chip.digital("EN").value = True

        def dim(code, wait=0.1):
            if request.param == "ISL97687":
                chip.pwm("PWMI").duty_cycle = round(code / 1023 * 0xFFFF)
            else:
                assert bench.spi.try_lock()
                bench.spi.write(int(f"{code:010b}" * 4, 2).to_bytes(5, "big"))
                bench.spi.unlock()
            bench.advance(wait)

        chip.dim = dim
        return chip

    return make


@pytest.fixture
def chip(fitted):
    chip = fitted()
    chip.dim(512)
    return chip


def cycle_en(chip):
    chip.digital("EN").value = False
    chip.digital("EN").value = True
    chip.dim(512)


def test_case_1_small_short_burns_power(bench, chip):
    protections.small_short_burns_power(bench, chip)


def test_case_2_large_short_times_out_and_the_fourth_stops_all(bench, chip):
    protections.large_short_times_out(bench, chip, leds=3)
    for channel, leds in ((1, 3), (2, 3), (3, 14)):  # the last must outrun the headroom control
        chip.strings[channel].short(leds)
        protections.times_out(bench, chip, list(range(channel + 1)))
    assert chip.vout == chip.vin


def test_case_3_open_string_times_out_at_ovp(bench, chip):
    protections.open_string_times_out_at_ovp(bench, chip)


def test_case_4_open_string_overheats_until_en_is_cycled(bench, chip):
    chip.strings[0].open()
    protections.stays_off_after_overheating(bench, chip)
    cycle_en(chip)
    assert lit(chip) == [1, 2, 3]


def test_case_5_zener_raises_vout(bench, chip):
    protections.zener_raises_vout(bench, chip)


def test_case_6_zeners_fault_the_good_channels(bench, chip):
    protections.zeners_fault_the_good_channels(bench, chip, zeners=3)


def test_case_7_uneven_strings_overheat_until_power_is_cycled(bench, chip):
    chip.strings[0].vf = 3.3
    protections.stays_off_after_overheating(bench, chip)
    chip.vin = 2.7
    chip.vin = 24
    chip.dim(512)
    assert lit(chip) == [0, 1, 2, 3]


def test_case_8_high_strings_time_out_and_disable_vout(bench, chip):
    protections.high_string_times_out(bench, chip)
    for string in chip.strings:
        string.vf = 3.7
    protections.times_out(bench, chip, [0, 1, 2, 3])
    assert chip.vout == chip.vin


def test_case_9_shorted_output_stops_the_switch_in_operation_and_at_start_up(chip):
    chip.short_output()
    assert (chip.vout, lit(chip)) == (0, [])
    cycle_en(chip)
    assert (chip.vout, lit(chip), chip.state) == (0, [], "output_short")


def test_a_short_is_measured_from_the_lowest_pin(bench, chip):
    for channel, above in ((0, 7.9), (1, 8.1)):
        chip.strings[channel].vf = (54 - above) / 18
    bench.advance(1)
    assert faulted(chip) == [1]


def test_vin_over_35_v_latches_until_en_is_cycled(bench, chip):
    chip.vin = 35
    assert chip.state == "on"
    chip.vin = 35.1
    chip.vin = 24
    chip.dim(512)
    assert (chip.state, chip.light) == ("overvoltage", 0)
    cycle_en(chip)
    assert chip.state == "on"


def test_example_1m_over_19k_and_its_30_percent_floor(fitted):
    chip = fitted(vin=12, leds=6)
    chip.dim(512)
    assert (chip.ovp, chip.vout) == approx((64.9, 19.5), abs=0.05)


def test_example_28_7k_is_100_ma_within_its_3_percent(chip):
    assert chip.channels[0].current == approx(101.7, abs=0.05)


@pytest.mark.parametrize(("r_pwm", "hertz"), [(333e3, 50), (3.3e3, 5000)])
def test_example_dimming_frequencies(fitted, r_pwm, hertz):
    chip = fitted(r_pwm=r_pwm)
    chip.dim(512)
    assert chip.channels[0].frequency == approx(hertz, rel=0.01)


def test_example_50_milliohms_limit_at_3_4_a_in_nine_steps_of_2_ms(fitted):
    chip = fitted(vin=9, r_set=2919 / 0.16, r_sense=0.05)
    chip.dim(1023)
    rise = [sample for sample in chip.history if sample.light]
    assert [s.vout * s.light / 1000 / (0.85 * 9) for s in rise] == approx(
        [3.4 * step / 9 for step in range(1, 10)]
    )
    assert [s.time - rise[0].time for s in rise] == approx([0.002 * n for n in range(9)], abs=1e-6)


def test_soft_start_waits_for_the_leds(bench, fitted):
    chip = fitted(r_pwm=333e3)
    # A 20 us pulse each 20 ms allows a step as it starts and one 2 ms on: 2, 20, 22, ... 80 ms.
    chip.dim(1, wait=0.079)
    assert chip.state == "starting"
    bench.advance(0.002)
    assert chip.state == "on"


def test_it_sleeps_after_120_ms_dark_and_then_starts_softly(bench, chip):
    chip.dim(0, wait=0.119)
    assert (chip.state, chip.vout) == ("on", 54.75)
    bench.advance(0.002)
    assert (chip.state, chip.vout) == ("sleep", 24)
    chip.dim(512, wait=0.001)
    assert chip.state == "starting"


def test_grounded_channels_need_no_ramp_to_ovp(fitted):
    chip = fitted(strings=2)
    chip.dim(512)
    assert (lit(chip), faulted(chip)) == ([0, 1], [])
    assert max(sample.vout for sample in chip.history) == 54.75


def test_ganged_channels_share_a_string_of_up_to_350_ma(bench, fitted):
    with pytest.raises(Violation, match="limit of 160 mA"):
        fitted(r_set=2919 / 0.175)
    chip = fitted(ganged=2, r_set=2919 / 0.175)
    chip.dim(512)
    assert chip.channels[0].current + chip.channels[1].current == approx(350)
    chip.strings[1].open()
    protections.times_out(bench, chip, [2, 3])


def test_csel_acts_when_the_next_period_starts(bench, fitted):
    chip = fitted(r_pwm=166.5e3)
    chip.dim(512, wait=0.203)
    chip.digital("CSEL").value = True
    bench.advance(0.0069)
    assert chip.channels[0].current == approx(2919 / 28.7)
    bench.advance(0.0002)
    assert chip.channels[0].current == approx(2919 / 26.1)


@pytest.fixture
def dimmed(bench, fitted):
    chip = fitted(r_set=57.4e3, r_dim=57.4e3)
    chip.dim(512)

    def vdim(volts, step=0.1):
        dac = chip.analog("V_DIM")
        while abs(volts - dac.volts) > 0.001:
            dac.value = round((dac.volts + max(-step, min(step, volts - dac.volts))) / 3.3 * 0xFFFF)
            bench.advance(0.002)

    chip.vdim = vdim
    return chip


def test_vdim_at_1_21_v_leaves_only_the_iset_resistors_current(dimmed):
    assert dimmed.channels[0].current == approx(2919 / 28.7)
    dimmed.vdim(1.21)
    assert dimmed.channels[0].current == approx(2919 / 57.4, rel=0.001)


def test_vdim_must_move_in_small_steps(dimmed):
    with pytest.raises(Violation, match="2.3% of OVP"):
        dimmed.vdim(1, step=1)


def test_vdim_must_stay_over_10_percent(dimmed):
    with pytest.raises(Violation, match="less than 10%"):
        dimmed.vdim(2.3)


def test_vdim_must_be_at_full_current_at_enable(dimmed):
    dimmed.vdim(1)
    cycle_en(dimmed)
    with pytest.raises(Violation, match="when the chip was enabled"):
        dimmed.vdim(0.5)
