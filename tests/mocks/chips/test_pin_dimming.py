"""The decode of the chips that are dimmed through a pin."""

import pytest
from pytest import approx

from isl976xx_mocks import Violation
from isl976xx_mocks.chips.isl9768x import VSYNC_FREQUENCIES

from helpers.rigs import duties, phases


def dimmed(bench, name, duty, frequency=200, high=(), **circuit):
    chip = bench.add(name, **circuit)
    for pin in high:
        chip.digital(pin).value = True
    chip.pwm("PWMI", frequency).duty_cycle = round(duty * 0xFFFF)
    bench.advance(0.1)
    return chip


def actl(chip, volts):
    chip.analog("ACTL").value = round(volts / 3.3 * 0xFFFF)
    return chip.channels[0].duty


def test_example_2_3_v_times_50_percent_is_37_percent(bench):
    chip = dimmed(bench, "ISL97687", 0.5, high=["EN_ADIM"])
    assert actl(chip, 2.3) == approx(0.37, abs=0.002)


def test_actl_is_8_bits_from_0_3_to_3_v_and_needs_en_adim(bench):
    chip = dimmed(bench, "ISL97687", 1, high=["EN_ADIM"])
    found = [255 * actl(chip, volts) for volts in (0, 0.3, 0.31, 0.84, 3.0, 3.3)]
    assert found == approx([0, 0, 1, 51, 255, 255])
    chip.digital("EN_ADIM").value = False
    assert actl(chip, 0) == 1


def test_analog_dimming_under_1_khz_is_a_violation(bench):
    with pytest.raises(Violation, match="1 kHz or more, not 200 Hz"):
        dimmed(bench, "ISL97687", 1, high=["EN_ADIM"], r_pwm=83.25e3)


@pytest.mark.parametrize(
    ("name", "codes", "hertz"),
    [("ISL97687", 1023, 1.665e7 / 16.5e3), ("ISL97692", 255, 58.1e6 / 291e3)],
)
def test_a_decoded_duty_is_quantised_and_goes_out_at_the_chips_frequency(bench, name, codes, hertz):
    channel = dimmed(bench, name, 100.4 / codes, frequency=5000).channels[0]
    assert (channel.duty, channel.frequency) == (100 / codes, approx(hertz))


@pytest.mark.parametrize(
    ("name", "pin", "circuit", "degrees"),
    [
        ("ISL97687", "EN_PS", {}, [0, 90, 180, 270]),
        ("ISL97687", "EN_PS", {"direct": True}, [0, 0, 0, 0]),
        ("ISL97692", "ENPS", {}, [0, 90, 180, 270]),
        ("ISL97692", "ENPS", {"direct": True}, [0, 0, 0, 0]),
        ("ISL97694A", "EN", {"bus": False}, [0, 60, 120, 180, 240, 300]),
        ("ISL97694A", "EN", {"direct": True}, [0] * 6),
    ],
)
def test_phase_shift(bench, name, pin, circuit, degrees):
    chip = dimmed(bench, name, 0.5, high=[pin], **circuit)
    assert [360 * phase for phase in phases(chip)] == approx(degrees)


def test_example_three_channels_are_120_degrees_apart(bench):
    chip = dimmed(bench, "ISL97692", 0.5, high=["ENPS"], strings=3)
    assert [360 * phase for phase in phases(chip)] == approx([0, 120, 240, 0])


def test_phase_shift_with_ganged_channels_is_a_violation(bench):
    with pytest.raises(Violation, match="ganged"):
        dimmed(bench, "ISL97692", 0.5, high=["ENPS"], ganged=2)


def test_example_26_65k_is_40_ma(bench):
    assert dimmed(bench, "ISL97692", 1, r_set=26.65e3).channels[0].current == approx(40)


def test_example_the_least_direct_duty_at_200_hz_is_0_007_percent(bench):
    chip = dimmed(bench, "ISL97693", 5 / 65535)
    assert 0.00007 <= chip.channels[0].duty <= 0.00007 + 80e-9 * 200
    with pytest.raises(Violation, match="shorter than 350 ns"):
        chip.pwm("PWMI").duty_cycle = 4


def test_example_direct_resolution_at_200_hz_is_62500_steps_of_80_ns(bench):
    chip = dimmed(bench, "ISL97693", 12345 / 65535)
    assert 62500 * chip.channels[0].duty == approx(round(62500 * 12345 / 65535))


def test_example_the_isl97687_passes_0_05_percent_at_500_hz_and_csel_at_once(bench):
    chip = dimmed(bench, "ISL97687", 0.0005, frequency=500, direct=True)
    assert duties(chip) == approx([0.0005] * 4, rel=0.01)
    chip.digital("CSEL").value = True
    assert (chip.channels[0].frequency, chip.channels[0].current) == approx((500, 2919 / 26.1))


@pytest.mark.parametrize(
    ("name", "circuit", "low", "high"),
    [
        ("ISL97687", {}, 60, 20_000),
        ("ISL97687", {"direct": True}, 100, 30_000),
        ("ISL97692", {}, 100, 30_000),
        ("ISL97693", {}, 100, 30_000),
        ("ISL97694A", {"bus": False}, 100, 30_000),
        ("ISL97671", {"bus": False}, 200, 30_000),
        ("ISL97677", {"bus": False}, 200, 20_000),
    ],
)
def test_the_input_frequency_range(bench, name, circuit, low, high):
    pwm = dimmed(bench, name, 0.5, low, **circuit).pwm("PWMI", high)
    for hertz in (low - 1, high + 4):  # a timer's rounding
        pwm.frequency = hertz
    for hertz in (low - 2, high + high // 100):
        with pytest.raises(Violation, match=f"outside {low} to {high} Hz"):
            pwm.frequency = hertz


def test_table_1_has_64_frequencies():
    assert len(VSYNC_FREQUENCIES) == 64
    assert VSYNC_FREQUENCIES[::16] == (180, 1260, 5700, 13380)
    assert VSYNC_FREQUENCIES[15::16] == (1140, 5220, 12900, 20580)


@pytest.mark.parametrize(
    ("rate", "scale"),
    [*((rate, 1) for rate in (30, 60, 120, 180, 240, 300)), (50, 50 / 60), (100, 100 / 120)],
)
def test_vsync_scales_table_1_by_the_frame_rate(bench, rate, scale):
    chip = dimmed(bench, "ISL97687", 0.5, high=["EN_VSYNC"], vsync_frequency=1260)
    assert not chip.locked
    chip.pwm("STV", rate).duty_cycle = 0x1000
    assert (chip.locked, chip.channels[0].frequency) == (True, approx(1260 * scale))


def test_vsync_refuses_what_table_1_lacks(bench):
    with pytest.raises(ValueError, match="Table 1"):
        bench.add("ISL97687", vsync_frequency=200)
    with pytest.raises(Violation, match="STV is 301 Hz"):
        dimmed(bench, "ISL97687", 0.5, high=["EN_VSYNC"]).pwm("STV", 301).duty_cycle = 0x1000


def test_a_strapped_isl97671_takes_60_ms_to_notice_and_restarts_by_itself(bench):
    chip = dimmed(bench, "ISL97671", 0.2, bus=False)
    chip.vin = 0
    chip.vin = 12
    bench.advance(0.059)
    assert chip.light == 0
    bench.advance(0.006)
    assert chip.channels[0].duty == 0.2


def test_a_strapped_isl97671_shuts_down_after_28_ms_low(bench):
    chip = dimmed(bench, "ISL97671", 0.2, bus=False)
    chip.pwm("PWM").duty_cycle = 0
    bench.advance(0.028)
    assert chip.state == "sleep"
    chip.pwm("PWM").duty_cycle = 0x3333
    assert chip.state == "starting"


@pytest.mark.parametrize(("pwmi", "actl", "code"), [(500, 100, 196), (3, 128, 2), (1, 1, 0)])
def test_pwmi_times_actl_goes_out_at_10_bits(bench, pwmi, actl, code):
    chip = bench.add("ISL97687")
    chip.digital("EN_ADIM").value = True
    chip.analog("ACTL").value = round((0.3 + 2.7 * actl / 255) / 3.3 * 65535)
    chip.pwm("PWMI").duty_cycle = round(pwmi / 1023 * 65535)
    bench.advance(1)
    assert chip.channels[0].duty == approx(code / 1023)


def test_a_chip_that_is_shut_down_is_not_locked(bench):
    chip = bench.add("ISL97687")
    chip.pwm("STV", 60).duty_cycle = 0x1000
    chip.digital("EN_VSYNC").value = True
    assert chip.locked
    chip.digital("EN").value = False
    bench.advance(1)
    assert not chip.locked
