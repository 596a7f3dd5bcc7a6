"""Self-heating through each datasheet's theta-JA."""

import math

import pytest
from pytest import approx

from helpers.rigs import Host


def lit(bench, name, **circuit):
    if name in ("ISL97671", "ISL97677", "ISL97694A"):
        return Host(bench, name, **circuit).on().chip
    chip = bench.add(name, **circuit)
    chip.digital("PWMI").value = True
    return chip


@pytest.mark.parametrize(
    ("name", "theta_ja"),
    [
        ("ISL97671", 40),
        ("ISL97677", 31),
        ("ISL97687", 32),
        ("ISL97692", 51),
        ("ISL97693", 51),
        ("ISL97694A", 45),
    ],
)
def test_the_junction_settles_at_theta_ja_times_the_dissipation(bench, name, theta_ja):
    chip = lit(bench, name, ambient=60)
    bench.advance(300)
    assert chip.dissipation > 0.03
    assert chip.temperature == approx(60 + theta_ja * chip.dissipation)


def test_it_covers_63_percent_of_a_step_in_one_time_constant(bench):
    chip = lit(bench, "ISL97671", ambient=20, theta_ja=100, thermal_time=2)
    bench.advance(100)
    before = chip.temperature
    assert before == approx(20 + 100 * chip.dissipation)
    chip.ambient = 30
    bench.advance(2)
    assert chip.temperature == approx(before + 10 * (1 - 1 / math.e))


def test_without_an_ambient_it_stays_as_set(bench):
    chip = lit(bench, "ISL97671")
    bench.advance(300)
    assert chip.temperature == 25


def test_shorted_leds_lead_to_a_thermal_trip_and_a_restart(bench):
    chip = lit(bench, "ISL97671", ambient=85, theta_ja=90, r_set=10.3e3)
    bench.advance(100)
    assert chip.state == "on"
    for string in chip.strings[1:]:
        string.short()  # 3.7 V on the pin: under the short threshold, so the sink burns it
    seen = {}
    while "on again" not in seen and bench.now < 200:
        bench.advance(0.01)
        if chip.state == "overheated":
            seen.setdefault("tripped", chip.temperature)
        elif seen:
            seen["on again"] = chip.temperature
    assert seen == approx({"tripped": 150, "on again": 100}, abs=0.2)
    bench.advance(0.1)
    assert chip.channels[0].current == approx(0.75 * 410.5 / 10.3)


def test_an_idle_hour_costs_no_work(bench, monkeypatch):
    chip = lit(bench, "ISL97671", ambient=60)
    updates = []
    monkeypatch.setattr(chip._stage, "update", lambda: updates.append(bench.now))
    bench.advance(3600)
    assert updates == []
    assert chip.temperature == approx(60 + 40 * chip.dissipation)


@pytest.mark.parametrize(
    "circuit",
    [
        {"theta_ja": 30},
        {"ambient": -300},
        {"ambient": 25, "thermal_time": 0},
        {"c_out": -1},
        {"boost_vin": -1},
        {"corner": "worst"},
    ],
)
def test_a_bad_keyword_is_named_and_adds_no_chip(bench, circuit):
    with pytest.raises(ValueError, match=list(circuit)[-1]):
        bench.add("ISL97671", **circuit)
    assert not bench.chips
