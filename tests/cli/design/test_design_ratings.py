"""Whatever ``design`` accepts is within the datasheet's ratings, at both ends of every range."""

import re
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from isl976xx_cli.design import Design, Needs
from isl976xx_cli.errors import BadInput
from isl976xx_mocks import Bench

from helpers.rigs import faulted


class Limits(NamedTuple):
    vin: tuple
    absolute: float  # on the CH and LX pins
    channel: float
    channels: int
    references: tuple  # of the OVP pin: least, typical and most
    switch: float  # the guaranteed least limit, where the switch is on the chip


LIMITS = {
    "ISL97671": Limits((4.5, 26.5), 45, 0.040, 6, (1.19, 1.21, 1.25), 1.5),
    "ISL97671A": Limits((4.5, 26.5), 45, 0.050, 6, (1.19, 1.21, 1.25), 1.5),
    "ISL97677": Limits((4.75, 26), 45, 0.050, 8, (1.18, 1.21, 1.24), 3.0),
    "ISL97686": Limits((9, 32), 75, 0.160, 4, (1.18, 1.21, 1.24), None),
    "ISL97687": Limits((9, 32), 75, 0.160, 4, (1.18, 1.21, 1.24), None),
    "ISL97692": Limits((2.4, 5.5), 28, 0.040, 4, (1.18, 1.22, 1.245), 2.45),
    "ISL97693": Limits((2.4, 5.5), 28, 0.030, 6, (1.18, 1.22, 1.245), 2.45),
    "ISL97694A": Limits((2.4, 5.5), 28, 0.030, 6, (1.18, 1.22, 1.245), 2.45),
}
ISL97671 = "design --chip isl97671 --leds 10 --vf 3.2 --current 20mA --vin 12"
ISL97686 = "design --chip isl97686 --leds 18 --vf 3 --current 100mA --vin 24"
ISL97692 = "design --chip isl97692 --leds 7 --vf 3 --current 20mA --vin 3.7"


@st.composite
def boards(draw, name):
    """Mostly near the top of the chip's voltage, and some with a divider of the user's."""
    limits = LIMITS[name]
    vf = draw(st.floats(2.6, 3.6))
    most = int(limits.absolute / vf)
    leds = draw(st.integers(most - 2, most) | st.integers(most // 2, most))
    vin = draw(st.floats(*limits.vin))
    ratio = draw(st.none() | st.floats(1.03, 1.4))
    return Needs(
        name,
        leds=leds,
        vf=vf,
        vf_min=vf - draw(st.sampled_from([0, 0.1, 0.4])),
        vin=vin,
        vin_max=draw(st.floats(vin, limits.vin[1])),
        current=draw(st.floats(0.002, limits.channel)),
        strings=draw(st.integers(1, limits.channels)),
        switching=draw(st.sampled_from([600e3, 1.2e6])),
        tolerance=draw(st.sampled_from([0.001, 0.01])),
        r_upper=ratio and 1e6,
        r_lower=ratio and 1.2e6 / (ratio * leds * vf),
    )


def lit_on_the_bench(result, vin, vf):
    bench = Bench()
    line = re.sub(r"\bvin=[\d.]+", f"vin={vin}", result.bench_line)
    chip = eval(re.sub(r"\bvf=[\d.]+", f"vf={vf}", line))
    if chip.name.startswith("ISL97671") and result.needs.switching > 600e3:
        bench.i2c._transfer(chip.address, bytes([0x08, 0x1B]), 0)
    if hasattr(chip, "address"):
        bench.i2c._transfer(chip.address, bytes([1, 1 if chip.name == "ISL97694A" else 5]), 0)
    elif chip.name == "ISL97686":
        bench.spi._transfer(b"\xff" * 5)
    else:
        chip.digital("PWMI").value = True
    bench.advance(1)
    return chip


@pytest.mark.parametrize("name", LIMITS)
@settings(max_examples=80, suppress_health_check=list(HealthCheck))
@given(st.data())
def test_an_accepted_design_is_within_its_ratings_and_runs_at_both_ends(name, data):
    needs, limits = data.draw(boards(name)), LIMITS[name]
    try:
        result = Design(needs)
    except BadInput:
        assume(False)
    figures, slack = result.figures, (1 + needs.tolerance) / (1 - needs.tolerance)
    ratio = figures["r_upper"] / figures["r_lower"]
    least, typical, most = limits.references
    drop = 0.5 if limits.switch else 0  # LX is a diode above V_OUT
    assert typical * (1 + ratio) + drop <= limits.absolute
    if most * (1 + ratio * slack) + drop > limits.absolute:
        assert "absolute" in " ".join(result.warnings)
    assert least * (1 + ratio / slack) > needs.leds * needs.vf
    assert figures["current"] <= limits.channel * (1 + 1e-9)
    assert figures["peak_current"] <= (limits.switch or 0.17 / figures["r_sense"])
    assert figures["saturation_current"] >= figures["peak_current"]
    assert figures["junction"] <= 125
    for vin in needs.vin_range:
        for vf in needs.vf_range:
            chip = lit_on_the_bench(result, vin, vf)
            assert (chip.state, faulted(chip)) == ("on", [])
            assert chip.light == approx(1000 * figures["current"] * needs.strings)


@pytest.mark.parametrize(
    ("line", "maximum"),
    [
        (f"{ISL97671} --leds 13 --r-lower 20.5k", 45),
        (f"{ISL97671} --chip isl97677 --leds 12 --r-lower 25k", 45),
        (f"{ISL97686} --leds 21 --r-lower 15k", 75),
        (f"{ISL97692} --r-lower 20k", 28),
    ],
)
def test_a_typical_ovp_over_the_maximum_is_refused_with_a_divider_that_fits(
    cli, design, line, maximum
):
    error = cli(line, 2).err
    assert f"over the absolute maximum of {maximum} V" in error
    remedy = re.search(r"use (--r-upper \S+ --r-lower [^,]+)", error)[1]
    assert design(f"{line} {remedy}")["ovp"] <= maximum


def test_where_no_divider_fits_tighter_resistors_are_offered_only_if_they_help(cli, design):
    assert cli(f"{ISL97671} --leds 13 --vf 3.4", 2).err.endswith("use fewer LEDs\n")
    assert "0.1%" not in cli(f"{ISL97671} --leds 13 --vf 3.31", 2).err  # LX would reach 46 V
    assert design(f"{ISL97671} --leds 13 --vf 3.31 --tolerance 0.1%")["ovp"] <= 45
    assert "or 0.1% resistors" in cli(f"{ISL97671} --leds 13 --vf 3.15 --tolerance 5%", 2).err


@pytest.mark.parametrize(
    "text",
    ["9-16", "9V-16V", "9 - 16", "9 to 16", "'9 to 16 V'", "9..16", "9~16", "9:16", "9–16", "16-9"]
    + ["9000-16000mV", "9V0-16V0", "12.5±3.5", "12.5V +/-28%"],
)
def test_a_range_as_people_type_it(cli, text):
    assert "from 9 to 16 V" in cli(f"{ISL97671} --vin {text}").out


@pytest.mark.parametrize("text", ["-40", "-40C", "-40-85", "-40..85", "-40 to -10", "−40", "85"])
def test_the_ambient_may_be_at_its_limits(cli, text):
    assert "Junction" in cli(f"{ISL97671} --ambient {text}").out


def discontinuous_duty(vin, vout):
    """The textbook's, for 120 mA with 10 uH at 600 kHz, and no loss but the diode's."""
    return (2 * 10e-6 * 600e3 * 0.12 * (vout + 0.5 - vin)) ** 0.5 / vin


def test_each_end_of_a_range_sets_its_own_figures(design):
    found = design(f"{ISL97671} --vin 9-16 --vf 2.9-3.4")
    assert (found["vout_min"], found["vout"]) == approx((29.5, 34.5))
    assert found["datasheet_duty"] == approx(1 - 9 / 34.5)  # Eq. 22
    ends = (discontinuous_duty(16, 29.5), discontinuous_duty(9, 34.5))
    assert (found["duty_min"], found["duty"]) == approx(ends, rel=0.025)


def test_a_separate_supply_feeds_the_boost(design):
    found = design(f"{ISL97671} --vin 5 --boost-vin 20")
    assert found["duty"] == approx(discontinuous_duty(20, 32.5), rel=0.01)
    assert "vin=5," in found["bench"] and "boost_vin=20" in found["bench"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{ISL97671} --vin 9-28", "VIN must be 4.5 V to 26.5 V, not 28 V"),
        (f"{ISL97671} --vin 4-12", "not 4 V"),
        (f"{ISL97671} --vin 9-", "cannot read"),
        (f"{ISL97671} --leds 6 --vin 12,24", "write 12.24 or 12-24"),
        (f"{ISL97692} --vin 12", "--boost-vin, may be higher"),
        (f"{ISL97671} --leds 11 --vf 3.32 --boost-vin 3.8", "raise --boost-vin"),
        (f"{ISL97671} --current 38mA --vin 4.5", "raise VIN, or lower the load"),
        (f"{ISL97692} --chip isl97694apwm --current 40mA", "ganging channels needs the bus"),
        (f"{ISL97671} --boost-vin 2-5", "--boost-vin must be 2.7 V to 26 V"),
        (f"{ISL97671} --ambient -41..25", "-40 C to 85 C"),
        (f"{ISL97671} --leds 6 --vf 2.5-3.2 --vin 9-16", "V_OUT above VIN"),
        (f"{ISL97671} --vf 2-3.4", "narrow --vf"),
        (f"{ISL97671} --leds 12 --current 5mA --vin 4.5", "Note 9 limits V_OUT to 35 V"),
        (f"{ISL97671} --leds 9 --vf 3 --vin 26.5", "at least 28 V"),
        (f"{ISL97686} --leds 11 --vin 32", "at least 35 V"),
        (f"{ISL97671} --chip isl97671pwm --switching 1.2MHz", "when strapped it switches at 600"),
        (f"{ISL97692} --chip ISL97692IIZ-T --current 35mA", "at most 30 mA"),
    ],
)
def test_a_limit_at_either_end_is_refused(cli, line, words):
    assert words in cli(line, 2).err


@pytest.mark.parametrize(
    ("line", "broken", "kept", "words"),
    [
        (
            f"{ISL97671} --leds 12 --current 30mA --switching 1.2MHz",
            "--inductor 4.7uH",
            "--inductor 10uH",
            "stays there when strapped. There this board fails",
        ),
        (f"{ISL97671} --leds 9 --vin 25", "--switching 1.2MHz", "", "17% at 1.2 MHz"),
        (f"{ISL97692} --current 10mA", "--vin 2.5-4.2", "--vin 2.7-4.2", "only from 2.7 V up"),
        (ISL97692, "--ambient 60", "--ambient 55", "only up to 55 C"),
        (f"{ISL97671} --chip isl97677", "--ambient 0-40", "--ambient 25-85", "only down to 25 C"),
        (f"{ISL97671} --leds 12 --current 25mA", "--inductor 7.5uH", "--inductor 15uH", "475 kHz"),
        (
            f"{ISL97686} --leds 20 --vin 32 --ambient 105",
            "--current 76mA",
            "--current 50mA",
            "maxima",
        ),
        (ISL97671, "--r-upper 10k", "--r-upper 100k", "divider burns"),
        (ISL97671, "--r-lower 28k", "--r-lower 32.4k", "above V_OUT, so an open string"),
        (ISL97671, "--leds 13", "--leds 11", "over the chip's 45 V absolute maximum"),
        (ISL97671, "--vf 2.8-3.4", "--vf 3.1-3.3", "switched off as shorted"),
    ],
)
def test_a_limit_is_warned_of_only_under_its_condition(design, line, broken, kept, words):
    assert words in " ".join(design(f"{line} {broken}")["warnings"])
    assert words not in " ".join(design(f"{line} {kept}")["warnings"])


def test_the_switch_limit_is_named_as_the_guaranteed_least(cli):
    assert "1.5 A is the guaranteed least; the bench uses the typical 2.2 A" in cli(ISL97671).out


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        (ISL97671, {"saturation_current": 2.7, "input_capacitor": 10e-6}),
        (ISL97686, {"compensation_resistor": 25e3, "compensation_capacitor": 2.2e-9}),
        (ISL97692, {"compensation_resistor": 12e3, "input_capacitor": 4.7e-6}),
    ],
)
def test_the_other_parts_are_sized(cli, design, line, parts):
    found, text = design(line), cli(line).out
    assert {name: found[name] for name in parts} == parts
    assert found["diode_voltage"] >= found["ovp_max"]
    assert found["diode_current"] >= found["peak_current"]
    assert all(part in text for part in ("saturation", "Diode", "Input capacitor", "Compensation"))
