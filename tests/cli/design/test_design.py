import json

import eseries
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from isl976xx_cli.design import Design, Needs
from isl976xx_cli.design.ratings import RATINGS
from isl976xx_cli.errors import BadInput
from isl976xx_mocks import Bench
from isl976xx_mocks.bench import MODELS
from isl976xx_mocks.physics import equations

from helpers.rigs import faulted

TYPICAL = {
    "isl97671": "--leds 10 --vf 3.2 --current 20mA --vin 12",
    "isl97677": "--leds 10 --vf 3.2 --current 20mA --vin 12",
    "isl97686": "--leds 18 --vf 3 --current 100mA --vin 24",
    "isl97687": "--leds 18 --vf 3 --current 100mA --vin 24",
    "isl97692": "--leds 7 --vf 3 --current 20mA --vin 3.7",
    "isl97693": "--leds 7 --vf 3 --current 20mA --vin 3.7",
    "isl97694a": "--leds 7 --vf 3 --current 20mA --vin 3.7",
}


@pytest.fixture
def design(cli):
    return lambda chip, more="": json.loads(
        cli(f"design --chip {chip} {TYPICAL[chip]} {more} --json").out
    )


@pytest.mark.parametrize("chip", TYPICAL)
def test_the_text_has_every_part_and_ends_in_the_bench_line(cli, design, chip):
    text = cli(f"design --chip {chip} {TYPICAL[chip]}").out
    for part in (
        "R_SET",
        "Dimming",
        "Switching",
        "OVP divider",
        "Sense",
        "Inductor",
        "ripple",
        "Junction",
    ):
        assert part in text
    assert "Warning" not in text
    figures = design(chip)
    assert text.splitlines()[-1] == figures["bench"]
    for name, ohms in figures.items():
        assert not name.startswith("r_") or ohms == eseries.find_nearest(eseries.E96, ohms)


def test_example_ovp_is_25_41_v_and_24_53_to_25_98_v_at_worst(design):
    """FN7839 Eq. 14 has 25.88 V, from 1.24 V. Its table allows 1.245 V."""
    found = design("isl97692", "--r-upper 470k --r-lower 23k7 --tolerance 0,1%")
    assert (found["ovp"], found["ovp_min"], found["ovp_max"]) == approx(
        (25.41, 24.53, 25.98), abs=0.005
    )


def test_example_the_inductor_needs_1_47_a(design):
    found = design(
        "isl97692", "--r-upper 470k --r-lower 23.7k --tolerance 0.1% --current 30mA --vin 2.7"
    )
    assert found["saturation_current"] == approx(1.47 * found["current"] / 0.03, abs=0.005)
    assert found["current"] == approx(0.03, rel=0.005)


@pytest.mark.parametrize(
    ("chip", "options", "part", "value"),
    [
        ("isl97671", "", "r_set", 20.5e3),  # 20.52k
        ("isl97671", "--dimming 100Hz", "r_pwm", 665e3),  # 660k
        ("isl97671", "--r-upper 990k --r-lower 30k", "c_lower", 3.3e-9),
        ("isl97677", "--dimming 20kHz", "r_pwm", 3.32e3),  # 3.3k
        ("isl97677", "--switching 500kHz", "r_switching", 100e3),
        ("isl97686", "--current 101.7mA", "r_set", 28.7e3),
        ("isl97686", "--dimming 50", "r_pwm", 332e3),  # 333k
        ("isl97687", "--switching 600k", "r_switching", 82.5e3),  # 83k
        ("isl97692", "--current 40mA --vin 5", "r_set", 26.7e3),  # 26.65k
        ("isl97692", "--dimming 480Hz", "r_pwm", 121e3),
        ("isl97693", "--switching 1.2MHz", "r_switching", 71.5e3),  # 72.1k
        (
            "isl97694a",
            "--dimming 100Hz --resolution 12",
            "r_pwm",
            35.7e3,
        ),  # 36.2k; 36.5k is too slow
    ],
)
def test_example_parts_are_the_datasheets_to_the_nearest_e96(design, chip, options, part, value):
    assert design(chip, options)[part] == approx(value)


def test_the_boost_equations_against_a_separate_working(design):
    found = design("isl97671")  # 32.5 V and 120.1 mA from 12 V, with 10 uH and 9.4 uF at 600 kHz
    expected = {"duty": 0.6308, "peak_current": 1.0136, "ripple": 0.01404}
    assert {name: found[f"datasheet_{name}"] for name in expected} == approx(expected, rel=0.001)
    # Discontinuous: a triangle that falls from 0.917 A into 21 V, after rising for 46.5%.
    watts = 0.917**2 * 0.465 / 3 * 0.235 + 0.1201 * 0.5 + 12 * 0.005
    assert found["dissipation"] == approx(watts, rel=0.005)
    assert found["junction"] == approx(25 + 40 * watts, abs=0.02)


def test_the_inductor_is_never_rated_under_its_peak(design):
    found = design("isl97692", "--leds 6")
    assert found["saturation_current"] >= found["peak_current"]


def test_the_sense_resistor_leaves_30_to_40_percent(design):
    found = design("isl97687")
    assert 1.3 <= 0.17 / found["r_sense"] / found["peak_current"] <= 1.4


@pytest.mark.parametrize(
    ("chip", "options", "words"),
    [
        ("isl97671", "--current 90mA", "at most 40 mA: gang channels with --ganged 3, for up to 2"),
        ("isl97686", "--current 350mA", "--ganged 2"),
        ("isl97692", "--current 1A", "even all 4 channels"),
        ("isl97692", "--current 1mA", "2 mA to 40 mA"),
        ("isl97671", "--strings 4 --ganged 2", "6 channels, but that takes 8"),
        ("isl97671", "--vin 30", "VIN must be 4.5 V to 26.5 V"),
        ("isl97671", "--leds 14", "over 45 V"),
        ("isl97671", "--leds 3", "V_OUT above VIN"),
        ("isl97671", "--vin 5 --switching 1.2MHz", "over 81%"),
        ("isl97671", "--switching 1MHz", "600 kHz or 1.2 MHz"),
        ("isl97671", "--vin 5 --current 30mA", "over the switch's 1.5 A"),
        ("isl97671", "--r-lower 40k", "OVP may be as low as"),
        ("isl97671", "--r-lower 20k", "at least 64% of OVP"),
        ("isl97694a", "--dimming 2kHz --resolution 12", "100 Hz to 1.875 kHz"),
        ("isl97686", "--current 160mA --ambient 105", "over 125 C"),
        ("isl97671", "--vin 26.54", "not 26.54 V"),
        ("isl97671", "--capacitor 4.7pF", "100 nF to 1 mF"),
        ("isl97671", "--inductor 10H", "1 uH to 1 mH"),
        ("isl97671", "--ambient -50C", "-40 C to 85 C"),
        ("isl97671", f"--leds {'9' * 400}", "out of all range"),
        ("isl97671", f"--current {'9' * 400}A", "out of all range"),
        ("isl97671", "--r-lower 1e-99", "out of all range"),
        ("isl97671", "--leds 0", "--leds must be above 0"),
        ("isl97671", "--current 20", "ambiguous"),
        ("isl97671", "--chip isl97670", "choose from"),
    ],
)
def test_a_broken_limit_is_refused_by_name(cli, chip, options, words):
    done = cli(f"design --chip {chip} {TYPICAL[chip]} {options}", 2)
    assert (words in done.err, done.out) == (True, "")


@pytest.mark.parametrize(
    ("chip", "options", "words"),
    [
        ("isl97671", "--current 35mA", "30 mA as a channel's limit"),
        ("isl97677", "--current 48mA", "45 mA as a channel's limit"),
        ("isl97692", "--current 60mA --ganged 2", "phase shift must stay off"),
        ("isl97693", "--leds 8", "over the chip's 26 V"),
        ("isl97693", "--switching 1.2MHz", "4.7 uH to 8.2 uH"),
        ("isl97686", "--dimming 50Hz", "flickers"),
        ("isl97686", "--capacitor 100nF", "ripple"),
        ("isl97686", "--leds 9", "duty is under"),
    ],
)
def test_a_doubtful_design_is_warned_of(design, chip, options, words):
    assert words in " ".join(design(chip, options)["warnings"])


def switch_on(bench, chip, resolution):
    if hasattr(chip, "address"):
        control = {None: 1, 8: 1, 10: 5, 12: 9}[resolution] if chip.name == "ISL97694A" else 5
        bench.i2c._transfer(chip.address, bytes([1, control]), 0)
    elif chip.name == "ISL97686":
        bench.spi._transfer(b"\xff" * 5)
    else:
        chip.digital("PWMI").value = True
    bench.advance(1)


@pytest.mark.parametrize("name", RATINGS)
@settings(max_examples=60)
@given(st.data())
def test_an_accepted_design_lights_at_the_asked_current_with_no_fault(name, data):
    ratings, spec = RATINGS[name], MODELS[name].spec
    ganged = data.draw(st.sampled_from([1, 1, 2, 4]))
    needs = Needs(
        name,
        leds=data.draw(st.integers(2, int(ratings.vout / 2.8))),
        vf=data.draw(st.floats(2, 3.6)),
        current=ganged * data.draw(st.floats(0.002, spec.current_limit)),
        vin=data.draw(st.floats(*ratings.vin)),
        strings=data.draw(st.integers(1, spec.channels // ganged)),
        ganged=ganged,
        dimming=data.draw(st.sampled_from([100, 200, 1875, 20_000])),
        resolution=data.draw(st.sampled_from([8, 10, 12])) if name == "ISL97694A" else None,
    )
    try:
        result = Design(needs)
    except BadInput:
        assume(False)
    bench = Bench()
    chip = eval(result.bench_line)
    switch_on(bench, chip, needs.resolution)
    assert (chip.state, faulted(chip)) == ("on", [])
    assert chip.light == approx(1000 * needs.current * needs.strings, rel=0.031)  # an E96 step
    # The bench takes the switch's loss from the datasheets' 85%, and we from the solved cycle.
    figures, ohms = result.figures, spec.switch_resistance
    on_the_bench = equations.switch_loss(needs.vin, chip.vout, chip.light / 1000, ohms)
    assert (chip.vout, chip.dissipation - on_the_bench) == approx(
        (figures["vout"], figures["dissipation"] - (figures["switch_loss"] if ohms else 0))
    )
