"""The power stage, the supply and EN, on the I2C chips."""

import pytest
from pytest import approx

from helpers.rigs import Host, faulted


@pytest.mark.parametrize(
    ("name", "vout", "headroom"),
    [("ISL97671", 32.5, 0.5), ("ISL97677", 32.5, 0.5), ("ISL97694A", 21.3, 0.3)],
)
def test_vout_follows_the_highest_string_plus_headroom(bench, name, vout, headroom):
    chip = Host(bench, name).on().chip
    assert chip.vout == approx(vout)
    chip.strings[1].vf += 1 / chip.circuit.leds
    assert chip.vout == approx(vout + 1)
    assert [channel.voltage for channel in chip.channels[:2]] == approx([headroom + 1, headroom])


def test_the_isl97677_needs_a_volt_of_headroom_at_50_ma(bench):
    chip = Host(bench, "ISL97677", r_set=707.9 / 0.05).on().chip
    assert chip.channels[0].voltage == approx(1.0)


def test_example_an_ovp_of_40_v_regulates_no_lower_than_25_6_v(bench):
    chip = Host(bench, "ISL97671", leds=7, r_upper=40 - 1.21, r_lower=1.21).on().chip
    assert (chip.ovp, chip.vout, chip.channels[0].voltage) == approx((40, 25.6, 25.6 - 22.4))


def test_dissipation_is_the_sinks_the_switch_and_the_bias(bench):
    chip = Host(bench, "ISL97671").on().chip
    switch = (32.5 * 0.12 / (0.85 * 12)) ** 2 * 0.235 * (32.5 - 12) / 32.5
    assert chip.dissipation == approx(6 * 0.5 * 0.02 + switch + 12 * 0.005, rel=0.001)


@pytest.mark.parametrize("name", ["ISL97671", "ISL97677"])
def test_bl_ctl_lights_in_4_ms_and_darkens_at_once(bench, name):
    host = Host(bench, name)
    host[1] = 0x05
    bench.advance(0.0039)
    assert (host.chip.light, host.chip.registers[2]) == (0, 0)
    bench.advance(0.0001)
    assert (host.chip.light > 0, host[2]) == (True, 0x08)
    host[1] = 0x04
    assert (host.chip.light, host[2]) == (0, 0)


@pytest.mark.parametrize(
    ("name", "vin", "step", "interval", "duration"),
    [
        ("ISL97671", 4.5, 0.275, 0.001, 0.007),
        ("ISL97677", 4.75, 3 / 9, 0.002, 0.016),
        ("ISL97694A", 2.4, 0.35, 0.001, 0.007),
    ],
)
def test_soft_start_steps_the_input_current(bench, name, vin, step, interval, duration):
    chip = Host(bench, name, vin=vin).on().chip
    rise = [sample for sample in chip.history if sample.light]
    drawn = [sample.vout * sample.light / 1000 / (0.85 * vin) for sample in rise]
    assert drawn[:3] == approx([step, 2 * step, 3 * step])
    assert rise[1].time - rise[0].time == approx(interval)
    assert (rise[-1].state, rise[-1].time - rise[0].time) == ("on", approx(duration))


def test_soft_start_takes_longer_at_a_low_duty(bench):
    host = Host(bench, "ISL97677")
    host[0] = 1
    host.on()
    rise = [sample.time for sample in host.chip.history if sample.light]
    assert 3 / 200 < rise[-1] - rise[0] <= 8 / 200


def test_the_input_current_limit_dims_the_isl97677(bench):
    host = Host(bench, "ISL97677", vin=4.75, r_set=707.9 / 0.05).on()
    assert host.chip.vout * host.chip.light / 1000 / (0.85 * 4.75) == approx(3.0)
    assert host[2] == 0x0D


def test_overcurrent_shuts_the_isl97671_down_until_bl_ctl_is_toggled(bench):
    host = Host(bench, "ISL97671", r_set=10.3e3).on()
    host.chip.vin = 4
    assert 32.5 * host.chip.light / 1000 / (0.85 * 4) == approx(2.2)
    bench.advance(0.03)
    host.chip.vin = 12
    assert (host.chip.light, host[2]) == (0, 0x05)
    host[1] = 0x04
    assert host.on()[2] == 0x08


def test_at_1200_khz_vout_reaches_only_vin_over_0_19(bench):
    host = Host(bench, "ISL97671", vin=5).on()
    host[0x08] = 0x1B
    assert (host.chip.vout, host.chip.light) == (approx(5 / 0.19), 0)


@pytest.mark.parametrize(
    ("name", "falling", "rising"),
    [("ISL97671", 2.675, 2.95), ("ISL97677", 2.8, 3.1), ("ISL97694A", 2.0, 2.15)],
)
def test_uvlo_resets_the_registers_with_hysteresis(bench, name, falling, rising):
    host = Host(bench, name).on()
    host[0] = 9
    host.chip.vin = falling + 0.01
    assert host[0] == 9
    for vin in (falling - 0.01, rising - 0.01):
        host.chip.vin = vin
        assert host.chip.state == "unpowered"
    host.chip.vin = rising
    bench.advance(0.004)
    assert (host[0], host[1], host.chip.light) == (0xFF, 0, 0)


@pytest.mark.parametrize(
    ("name", "low", "kept"),
    [("ISL97671", 0.030, True), ("ISL97671", 0.031, False), ("ISL97677", 1e-6, False)],
)
def test_how_long_en_must_be_low(bench, name, low, kept):
    host = Host(bench, name)
    enable = host.chip.digital("EN")
    enable.value = True
    bench.advance(0.004)
    host.on()
    enable.value = False
    bench.advance(low)
    assert (host.chip.light > 0) == kept
    enable.value = True
    bench.advance(0.004)
    assert host[1] == (0x05 if kept else 0)


def test_unused_channels_are_dark_but_not_faulted(bench):
    host = Host(bench, "ISL97671", strings=4).on()
    assert (host.chip.channels[4].duty, faulted(host.chip), host[2]) == (0, [], 0x08)


def test_example_six_leds_under_an_ovp_of_40_v_stop_the_isl97677(bench):
    chip = Host(bench, "ISL97677", leds=6, vf=3.5, r_upper=40 - 1.21, r_lower=1.21).on().chip
    assert faulted(chip) == list(range(8))  # 25.6 - 21 V on each pin looks like a short


def test_example_the_isl97694a_regulates_down_to_40_percent_of_ovp(bench):
    assert Host(bench, "ISL97694A", leds=3).on().chip.vout == approx(0.4 * 25.41, abs=0.005)


@pytest.mark.parametrize("name", ["ISL97671", "ISL97677"])
def test_example_1m_over_30k_by_equation_1(bench, name):
    assert bench.add(name).ovp == approx(41.5, abs=0.05)


def test_an_idle_boost_follows_a_rising_supply(bench):
    host = Host(bench, "ISL97671")
    host[0x00] = 0
    host.on().chip.vin = 24
    assert host.chip.vout == 24


def test_the_isl97694a_draws_0_8_ma_at_no_duty(bench):
    host = Host(bench, "ISL97694A")
    host[0x02] = host[0x00] = 0
    assert host.on().chip.dissipation == approx(3.7 * 0.0008)


@pytest.mark.parametrize(
    ("name", "lit", "dark", "shut_down"),
    [  # each datasheet's electrical table, in mA
        ("ISL97671", 5, 5, 0.010),
        ("ISL97677", 10, 10, 0.005),
        ("ISL97687", 10, 4, 0.005),
        ("ISL97686", 10, 4, 0.005),
        ("ISL97693", 2.5, 0.8, 0.001),
        ("ISL97694A", 2.5, 0.8, 0.001),
    ],
)
def test_the_chips_own_supply_current(bench, name, lit, dark, shut_down):
    host = Host(bench, name)
    chip, found = host.chip, [host.chip.supply_current]
    if "PWMI" in chip.pins:
        chip.digital("PWMI").value = True
    elif name == "ISL97686":
        bench.spi.transfer(b"\xff" * 5, 100_000, 0, 0)
    else:
        host.on()
    for step in (lambda: None, lambda: chip.digital("EN"), lambda: setattr(chip, "vin", 0)):
        step()
        bench.advance(0.1)
        found.append(chip.supply_current)
    assert found == pytest.approx([dark, lit, shut_down, 0])
