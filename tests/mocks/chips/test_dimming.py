"""The I2C chips' dimming decode and phase shift, against the datasheets' own numbers."""

import pytest
from pytest import approx

from isl976xx_mocks import Bench, Violation

from helpers.rigs import Host, duties, lit, phases

SMBUS = ["ISL97671", "ISL97677"]


def with_pin(bench, name, duty, frequency=1000, **circuit):
    host = Host(bench, name, **circuit)
    host.pin = host.chip.pwm("PWM", frequency)
    host.pin.duty_cycle = round(duty * 0xFFFF)
    return host


def test_example_80_percent_times_60_percent_is_48_percent_at_200_hz(bench):
    host = with_pin(bench, "ISL97671", 0.6).on(0x01)
    host[0] = 204
    assert duties(host.chip) == approx([0.48] * 6)
    assert host.chip.channels[0].frequency == 200


@pytest.mark.parametrize("name", SMBUS)
def test_example_50_percent_times_30_percent_is_15_percent(bench, name):
    host = with_pin(bench, name, 0.3).on(0x01)
    host[0] = 128
    assert host.chip.channels[0].duty == approx(0.15, abs=1 / 255)


def test_example_equal_phase_is_42_then_45_of_255(bench):
    host = Host(bench, "ISL97671").on()
    host[0x0A] = 0x80
    steps = [round(255 * phase, 9) for phase in phases(host.chip)]
    assert [b - a for a, b in zip(steps, [*steps[1:], 255])] == [42, 42, 42, 42, 42, 45]


def test_example_20_52k_is_20_ma(bench):
    chip = Host(bench, "ISL97671", r_set=20.52e3).on().chip
    assert chip.channels[0].current == approx(20, abs=0.01)


def test_example_dc_200_at_20_1k_is_15_7_ma_before_the_gain_was_revised(bench):
    host = Host(bench, "ISL97671", r_set=20.1e3).on()
    host[0x07] = 200
    assert host.chip.channels[0].current == approx(15.7 * 410.5 / 401.8, abs=0.05)


def test_example_121k_is_480_hz(bench):
    chip = Host(bench, "ISL97694A", r_pwm=121e3).on().chip
    assert chip.channels[0].frequency == approx(480, abs=0.5)


def test_example_470k_over_23_7k_is_25_41_v(bench):
    assert bench.add("ISL97694A", r_upper=470e3, r_lower=23.7e3).ovp == approx(25.41, abs=0.005)


@pytest.mark.parametrize(
    ("name", "circuit", "current", "frequency"),
    [
        ("ISL97671", {"r_pwm": 660e3}, 20, 100),
        ("ISL97677", {"r_pwm": 3.3e3, "r_set": 35.4e3}, 20, 20e3),
    ],
)
def test_current_and_frequency_follow_the_resistors(bench, name, circuit, current, frequency):
    channel = Host(bench, name, **circuit).on().chip.channels[0]
    assert (channel.current, channel.frequency) == approx((current, frequency), rel=0.01)


@pytest.mark.parametrize("name", SMBUS)
def test_pwm_mode_decodes_the_pin_to_8_bits_and_ignores_writes(bench, name):
    host = with_pin(bench, name, 100.4 / 255).on(0x03)
    host[0] = 10
    assert (host.chip.channels[0].duty, host.chip.channels[0].frequency) == (100 / 255, 200)
    host[1] = 0x01
    assert host[0] == 0xFF


@pytest.mark.parametrize("name", SMBUS)
def test_the_power_on_mode_is_dark_while_the_pin_is_low(bench, name):
    assert Host(bench, name).on(0x01).chip.light == 0


@pytest.mark.parametrize(("name", "hertz"), [("ISL97671", 198), ("ISL97677", 20_200)])
def test_a_pin_frequency_out_of_range_is_a_violation(bench, name, hertz):
    with pytest.raises(Violation, match="PWM is .* outside"):
        with_pin(bench, name, 0.5, hertz).on(0x03)


def test_direct_mode_follows_the_pin_down_to_350_ns(bench):
    host = with_pin(bench, "ISL97671", 5 / 65535, frequency=200)
    host[0x08] = 0x5F
    host.on()
    assert (host.chip.channels[0].duty, host.chip.channels[0].frequency) == (5 / 65535, 200)
    with pytest.raises(Violation, match="305 ns pulse"):
        host.pin.duty_cycle = 4
    assert host.chip.light == 0


@pytest.mark.parametrize("register", [0x00, 0x07])
def test_a_code_of_zero_disconnects_all_channels(bench, register):
    host = Host(bench, "ISL97671").on()
    host[register] = 0
    assert lit(host.chip) == []


def test_phase_is_spread_over_the_channels_that_are_running(bench):
    host = Host(bench, "ISL97671").on()
    host[0x0A] = 0x80
    host[0x09] = 0b111101
    host.chip.strings[4].open()
    bench.advance(0.1)
    assert [255 * phase for phase in phases(host.chip)] == approx([0, 0, 63, 126, 0, 189])


def test_programmed_phase_is_in_255ths_or_at_12_8_mhz_when_direct(bench):
    host = with_pin(bench, "ISL97671", 0.5, frequency=10_000).on()
    host[0x0A] = 32
    assert phases(host.chip) == approx([n * 32 / 255 for n in range(6)])
    host[0x08] = 0x5F
    assert host.chip.channels[1].phase == approx(2.5e-6 * 10_000)
    host[0x0A] = 52
    with pytest.raises(Violation, match="over a period"):
        host[0x08] = 0x1F


def test_the_isl97677_keeps_its_light_on_entering_i2c_mode(bench):
    host = with_pin(bench, "ISL97677", 0.2).on(0x01)
    host[0x01] = 0x05
    assert (host.chip.channels[0].duty, host[0x00]) == (0.2, 51)


@pytest.mark.parametrize(
    ("name", "ganged", "gain", "each", "total"),
    [
        ("ISL97671", 3, 410.5, 30, 90),
        ("ISL97694A", 2, 1066, 30, 60),
        ("ISL97694A", 6, 1066, 30, 180),
    ],
)
def test_example_ganged_channels_add_their_currents(bench, name, ganged, gain, each, total):
    chip = Host(bench, name, ganged=ganged, strings=1, r_set=1000 * gain / each).on().chip
    assert chip.light == approx(total)


@pytest.mark.parametrize(
    ("control", "duty", "gain"),
    [(0x01, 0xAB / 255, 58.1e6), (0x05, 0x2AF / 1023, 14.5e6), (0x09, 0xABC / 4095, 36.2e5)],
)
def test_the_engine_latches_on_the_msb(bench, control, duty, gain):
    host = Host(bench, "ISL97694A").on(control)
    host[0x02] = 0xC0
    assert (host.chip.channels[0].duty, host[0x02]) == (1, 0xC0)
    host[0x00] = 0xAB
    assert host.chip.channels[0].duty == duty
    assert host.chip.channels[0].frequency == approx(gain / 29.1e3)


@pytest.mark.parametrize(
    ("circuit", "control", "words"),
    [
        ({}, 0x0C, "undefined"),
        ({"r_pwm": 291e3}, 0x09, "12.4.* Hz, outside 100"),
        ({"r_pwm": 1e3}, 0x01, "outside 100 to 30000"),
        ({"ganged": 2}, 0x03, "ganged"),
    ],
)
def test_the_isl97694a_rules(bench, circuit, control, words):
    with pytest.raises(Violation, match=words):
        Host(bench, "ISL97694A", **circuit).on(control)


@pytest.mark.parametrize("name", [*SMBUS, "ISL97694A"])
def test_a_chip_strapped_without_a_bus_follows_its_pin_and_never_answers(bench, name):
    host = Host(bench, name, bus=False)
    host.chip.pwm("PWMI").duty_cycle = 0x3333
    bench.advance(0.1)
    assert host.chip.channels[0].duty == 0.2
    with pytest.raises(OSError, match="no acknowledge"):
        host[0]


def both_mode_bits(bench):
    return with_pin(bench, "ISL97671", 0.2).on(0x07).chip.channels[0].duty


def channels_when_off(bench):
    return Host(bench, "ISL97671")[0x09]


def fault_clearing(bench):
    host = Host(bench, "ISL97671").on()
    host.chip.temperature = 150
    host.chip.temperature = 25
    host[0x02] = 0
    return host[0x02] & 1


def pwm_pin_in_i2c_mode(bench):
    return Host(bench, "ISL97671").on().chip.channels[0].duty


def registers_after_pwm_low(bench):
    return Host(bench, "ISL97671").on(0x03)[0x01]


def brightness_in_pwm_mode(bench):
    return with_pin(bench, "ISL97677", 0.2).on(0x03)[0x00]


def registers_after_enable_low(bench):
    host = Host(bench, "ISL97694A").on()
    host.chip.digital("EN").value = True
    bench.advance(0.01)
    return host[0x01]


@pytest.mark.parametrize(
    ("probe", "outcomes"),
    [
        (both_mode_bits, {"pwm": 0.2, "i2c": 1}),
        (channels_when_off, {"mask": 0x3F, "zero": 0}),
        (fault_clearing, {"write": 0, "toggle": 1}),
        (pwm_pin_in_i2c_mode, {"ignored": 1, "gates": 0}),
        (registers_after_pwm_low, {"kept": 0x03, "lost": 0}),
        (brightness_in_pwm_mode, {"live": 51, "programmed": 255}),
        (registers_after_enable_low, {"lost": 0, "kept": 1}),
    ],
)
def test_each_open_question_has_two_readings_the_first_by_default(probe, outcomes):
    for reading, outcome in outcomes.items():
        assert probe(Bench(readings={probe.__name__: reading})) == outcome
    assert probe(Bench()) == next(iter(outcomes.values()))
