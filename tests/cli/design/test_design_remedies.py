"""Following a remedy, as it is printed, ends the problem and breaks no absolute maximum."""

import json
import random
import re

import pytest
from pytest import approx

from isl976xx_cli.arguments import parse
from isl976xx_cli.design import Design
from isl976xx_cli.design.report import needs_of
from isl976xx_cli.errors import BadInput
from isl976xx_mocks import Bench

#: Supply, channel current, greatest OVP reference, and the absolute maximum of V_OUT at the chip.
PARTS = {
    "isl97671": ((4.5, 26.5), 40, 1.25, 45 - 0.5),  # LX is a diode above V_OUT
    "isl97671pwm": ((4.5, 26.5), 40, 1.25, 45 - 0.5),
    "isl97671a": ((3, 12), 50, 1.25, 45 - 0.5),
    "isl97677": ((4.75, 26), 50, 1.24, 45 - 0.5),
    "isl97686": ((9, 32), 160, 1.24, 75),
    "isl97687ibz": ((9, 32), 160, 1.24, 75),
    "isl97692": ((2.4, 6), 40, 1.245, 28 - 0.5),
    "isl97692iiz": ((2.4, 5.5), 30, 1.245, 28 - 0.5),
    "isl97693": ((2.4, 5.5), 30, 1.245, 28 - 0.5),
    "isl97694apwm": ((2.4, 5.5), 30, 1.245, 28 - 0.5),
}
OPTIONS = re.compile(r"(?:with|use) ((?:--[a-z-]+ \d[^\s,]* ?)+)")
ISL97671 = "design --chip isl97671 --leds 10 --vf 3.2 --current 20mA --vin 12"
ISL97671A = "design --chip isl97671a --leds 6 --vf 3.2 --current 50mA --strings 2"


def board(dice, part):
    supply, milliamps, _, volts = PARTS[part]
    vf, vin = dice.uniform(2.7, 3.5), dice.uniform(*supply)
    leds = int(volts / vf * dice.choice([dice.uniform(0.3, 1), dice.uniform(0.85, 1.1)]))
    extras = (
        f"--vf {vf * dice.uniform(0.6, 1):.2f}-{vf:.2f}",
        f"--vin {vin:.1f}-{dice.uniform(vin, supply[1]):.1f}",
        f"--r-lower {dice.randint(15, 45)}k",
        f"--r-upper {dice.choice(['10k', '470k', '2M'])}",
        f"--strings {dice.randint(1, 4)}",
        *("--switching 1.2MHz", "--inductor 4.7uH", "--capacitor 220nF"),
        *("--tolerance 5%", "--ambient 85"),
    )
    return (
        f"design --chip {part} --leds {leds} --vf {vf:.2f} --vin {vin:.1f} "
        f"--current {milliamps * dice.uniform(0.2, 1.3):.1f}mA "
        + " ".join(extra for extra in extras if dice.random() < 0.2)
    )


def designed(line):
    return Design(needs_of(parse(line.split())))


def is_safe(result, part):
    _, _, reference, volts = PARTS[part]
    figures, tolerance = result.figures, result.needs.tolerance
    ratio = figures["r_upper"] * (1 + tolerance) / (figures["r_lower"] * (1 - tolerance))
    return reference * (1 + ratio) <= (28 if figures.get("bootstrapped") else volts)


@pytest.mark.parametrize("part", PARTS)
def test_following_any_remedy_works(part):
    dice, followed = random.Random(part), 0
    for _ in range(30):
        line = board(dice, part)
        try:
            result = designed(line)
        except BadInput as refusal:
            for options in OPTIONS.findall(str(refusal)):
                followed += 1
                if refusal.remedies[0].enough:
                    assert is_safe(designed(f"{line} {options}"), part), (line, options)
                    continue
                with pytest.raises(BadInput) as another:
                    designed(f"{line} {options}")
                assert another.value.problem.rule != refusal.problem.rule
            continue
        assert is_safe(result, part) or "absolute" in " ".join(result.warnings)
        for doubt, warning in zip(result.doubts, result.warnings):
            for options in OPTIONS.findall(warning):
                after = designed(f"{line} {options}")
                assert not after.has_any((doubt.rule,)), (line, options)
                other_cause = not is_safe(result, part) and "absolute" not in warning
                assert is_safe(after, part) or other_cause, (line, options)
    assert followed >= 8


def test_the_divider_leaves_room_for_the_diode(cli):
    found = json.loads(cli(f"{ISL97671} --leds 12 --json").out)
    assert found["ovp_max"] + 0.5 == found["switch_voltage"] <= 45
    assert "LX" in cli(f"{ISL97671} --leds 12 --r-lower 29k4").out.split("Warning")[1]  # 44.63 V


def test_tighter_resistors_are_not_offered_if_lx_would_pass_its_maximum(cli):
    error = cli(f"{ISL97671} --chip isl97677 --leds 14 --vf 3.03", 2).err
    assert "--leds 13" in error and "0.1%" not in error


def test_the_wlcsp_is_not_sent_for_an_inductor_that_cannot_help(cli):
    error = cli("design --chip ISL97692IIZ --leds 7 --vf 3 --current 28mA --vin 2.7", 2).err
    assert "would peak" in error and "--inductor" not in error  # its average is over 1 A


def test_two_broken_limits_get_one_remedy(cli):
    error = cli(f"{ISL97671} --current 60mA --leds 20", 2).err
    assert "It works with --ganged 2 --leds 12" in error
    assert "--ganged 2" in cli(f"{ISL97671} --current 60mA --vin 40", 2).err


@pytest.mark.parametrize("chip", ["isl97671pwm", "isl97671apwm", "isl97677pwm"])
def test_a_strapped_chip_is_not_told_of_registers(cli, chip):
    text = cli(f"{ISL97671} --chip {chip} --strings 4").out
    assert "driver's channels" not in text and "register" not in text


def test_works_too_allows_for_a_slow_chip(cli):
    line = f"{ISL97671} --leds 12 --current 30mA --switching 1.2MHz"  # 1.56 A at 475 kHz
    assert "works too" not in cli(line).out and "a slow chip fails" in cli(line).out
    assert "works too" in cli(f"{line} --inductor 15uH").out


def test_the_bench_line_has_the_capacitor_and_the_packages_heat(cli):
    line = "design --chip ISL97686IBZ --leds 18 --vf 3 --current 100mA --vin 24 --capacitor 22uF"
    found = json.loads(cli(f"{line} --ambient 60 --json").out)["bench"]
    assert "c_out=2.2e-05" in found and "ambient=60, theta_ja=54" in found
    assert eval(found, {"bench": Bench()}).name == "ISL97686"


def test_the_isl97671a_takes_50_ma(cli):
    found = json.loads(cli(f"{ISL97671A} --vin 12 --json").out)
    assert found["current"] == approx(0.050, rel=0.01)
    assert len(found["warnings"]) == 1 and "bootstrapped" not in found
    assert "at most 50 mA" in cli(f"{ISL97671A} --vin 12 --current 51mA", 2).err


@pytest.mark.parametrize("vin", ["3", "3.3-4.2", "4-12"])
def test_the_isl97671a_is_bootstrapped_under_4_5_v(cli, vin):
    found, bench = json.loads(cli(f"{ISL97671A} --vin {vin} --json").out), Bench()
    assert found["bootstrapped"] and found["ovp_max"] <= 26.5
    chip = eval(found["bench"])
    bench.i2c.try_lock()
    bench.i2c.writeto(0x2C, bytes([1, 5]))
    bench.advance(1)
    assert chip.light == approx(100, rel=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--vin 2.9", "must be 3 V to 21 V"),
        ("--vin 4-22 --leds 7", "must be 3 V to 21 V"),
        ("--vin 4 --leds 9", "over 26.5 V"),
        ("--vin 27", "must be 4.5 V to 26.5 V"),
        ("--vin 4 --boost-vin 12", "must be 4.5 V to 26.5 V"),
        ("--vin 12 --leds 14", "over 45 V"),
    ],
)
def test_the_isl97671a_keeps_to_its_first_page(cli, options, words):
    assert words in cli(f"{ISL97671A} {options}", 2).err
