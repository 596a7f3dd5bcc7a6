"""The parts to buy, and the schematic."""

import csv
import json
import re
import sys
from xml.etree import ElementTree

import pytest

from isl976xx_cli.design.pins import pins_of

NOTEBOOK = "--leds 10 --vf 3.2 --current 20mA --vin 9-16"
MONITOR = "--leds 18 --vf 3 --current 100mA --vin 24"
TABLET = "--leds 7 --vf 3 --current 20mA --vin 3.7"
#: Each part number's board, its count of pins, and some of them from the datasheet's table.
BOARDS = {
    "isl97671": (NOTEBOOK, 20, "FAULT=1 SCL=7 CH0=10 OVP=16 LX=20"),
    "isl97671apwm": (f"{NOTEBOOK} --ganged 2", 20, "FAULT=1 SDA=6 RSET=17"),
    "isl97671a": (TABLET, 20, "VIN=2"),
    "isl97677": (f"{NOTEBOOK} --strings 5", 32, "PGND=1,19,22 LX=20,21 FSW=11 CH1=25 CH8=32"),
    "isl97686": (MONITOR, 28, "CS(SPI)=2 CS=13 PGND=14,22,27 CH1=26 NC=21"),
    "isl97686ibz": (MONITOR, 28, "SDO=5 CS=17 PGND=18,26,3 CH3=28 CH2=1 CSEL=4"),
    "isl97687": (MONITOR, 28, "PWMI=1 EN_PS=4 ACTL=21"),
    "isl97687ibz": (f"{MONITOR} --ganged 4", 28, "STV=6 GD=15 ACTL=25"),
    "isl97692": (TABLET, 16, "ENPS=4 FPWM=8 LX=9 CH4=16"),
    "isl97692iiz": (TABLET, 16, "AGND=C4 COMP=B4 PWMI=B3 EN=A2 LX=A1 FSW=C2 CH1=D1"),
    "isl97693": (f"{TABLET} --boost-vin 12", 16, "CH5=1 AGND=3 PWMI=6 VIN=8"),
    "isl97694a": (TABLET, 20, "CH6=1 CH5=20 NC=6,13 SDA/PWMI=7 OVP=15"),
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def line(part, more=""):
    return f"design --chip {part} {BOARDS[part][0]} {more}"


@pytest.mark.parametrize("part", BOARDS)
def test_every_part_has_its_ratings(cli, part):
    found = json.loads(cli(line(part, "--json")).out)
    parts = {one["role"]: one for one in found["parts"]}
    needed = {"R": "tolerance voltage power", "C": "voltage", "L": "current", "DS": "current"}
    needed.update(D="voltage current", Q="voltage current", U="", Z="")
    for one in parts.values():
        assert all(one[name] for name in needed[one["reference"].rstrip("0123456789")].split())
    for role in ("Output capacitor", "Diode", "Upper OVP capacitor", "Upper OVP resistor"):
        assert parts[role]["voltage"] >= found["ovp_max"]
    assert parts["Input capacitor"]["voltage"] > found["input_capacitor_voltage"]
    assert parts["Inductor"]["current"] >= found["saturation_current"]
    if "r_sense" in found:
        assert parts["Sense resistor"]["power"] > found["peak_current"] ** 2 * found["r_sense"]
        assert parts["Boost FET"]["voltage"] > found["ovp_max"] + 0.5


def test_a_hot_divider_gets_a_larger_resistor(cli):
    found = json.loads(cli(line("isl97671", "--r-upper 2k --json")).out)
    upper = next(one for one in found["parts"] if one["role"] == "Upper OVP resistor")
    assert upper["power"] > found["ovp_max"] ** 2 / 2000


@pytest.mark.parametrize("part", BOARDS)
def test_the_schematic_has_every_part_of_the_list_and_every_pin(cli, tmp_path, part):
    pytest.importorskip("schemdraw")
    json.loads(cli(line(part, "--schematic board.svg --bom parts.csv --json")).out)
    headings, *rows = csv.reader((tmp_path / "parts.csv").read_text("ascii").splitlines())
    assert headings[0] == "Reference" and {len(row) for row in rows} == {len(headings)}
    assert not any(re.match(r"[-=+@]", cell) for row in rows for cell in row)  # a formula
    references = [row[0] for row in rows]
    assert len(set(references)) == len(references)
    texts = list(ElementTree.parse(tmp_path / "board.svg").getroot().itertext())
    assert set(references) <= {text.split(":")[0] for text in texts}

    _, count, stated = BOARDS[part]
    pins = pins_of(rows[0][3], rows[0][-1].split()[-1])
    for name, numbers in (pair.split("=") for pair in stated.split()):
        assert pins[name] == numbers.split(",")
    labels = [text for text in texts if re.fullmatch(r"[A-D]?\d+(, \d+)*", text)]
    drawn = [n for text in labels for n in text.split(", ") if part[-3:] == "iiz" or n.isdigit()]
    assert set(drawn) == {number for numbers in pins.values() for number in numbers}
    assert len(set(drawn)) == count


@pytest.mark.parametrize(("more", "fet"), [("", True), ("--boost-vin 12", False)])
def test_the_fault_pin_is_warned_of_and_switches_only_vin(cli, more, fet):
    text = cli(line("isl97671", more)).out
    assert "never connect it to a GPIO" in text and ("Protection FET" in text) == fet


@pytest.mark.parametrize(
    "more",
    ["--leds 20", "--bom parts.py", "--bom no/parts.csv", "--schematic a.png", "--schematic ''"],
)
def test_a_refusal_writes_no_file(cli, tmp_path, more):
    pytest.importorskip("schemdraw")
    assert not cli(line("isl97671", f"--schematic board.svg --bom parts.csv {more}"), 2).out
    assert not list(tmp_path.iterdir())


def test_the_protection_fet_works_from_the_least_supply(cli):
    parts = json.loads(cli(line("isl97671", "--json")).out)["parts"]
    [fet] = [one for one in parts if one["role"] == "Protection FET"]
    assert "R_DS(on) at most" in fet["note"] and "4.5 V gate" in fet["note"]


def test_the_fuse_carries_the_chips_own_current(cli):
    out = cli("design --chip isl97686 --leds 12 --vf 3.2 --current 5mA --vin 24 --strings 1").out
    [milliamps] = re.findall(r"twice the ([\d.]+) mA", out)
    assert float(milliamps) > 8 + 10  # 5 mA at 38 V from 24 V, and FN7953's 10 mA into VIN


def test_only_the_schematic_needs_schemdraw(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "schemdraw", None)
    assert "schematic extra" in cli(line("isl97671", "--schematic a.svg --bom a.csv"), 1).err
    assert not list(tmp_path.iterdir())
    cli(line("isl97671", "--bom a.csv"))
    assert (tmp_path / "a.csv").exists()


def made(cli, tmp_path, command):
    """The JSON, the rows of the list of parts, and the schematic's words."""
    pytest.importorskip("schemdraw")
    found = json.loads(cli(f"{command} --schematic board.svg --bom parts.csv --json").out)
    rows = list(csv.DictReader((tmp_path / "parts.csv").read_text("ascii").splitlines()))
    words = " ".join(ElementTree.parse(tmp_path / "board.svg").getroot().itertext())
    return found, rows, " ".join(words.split())


def roles(cli, part, more=""):
    return {one["role"]: one for one in json.loads(cli(line(part, f"{more} --json")).out)["parts"]}


@pytest.mark.parametrize(
    ("part", "more", "words"),
    [
        ("isl97686", "--leds 21 --vf 3.1-3.3 --current 160mA --vin 12-32", "absolute maximum"),
        ("isl97671a", "--inductor 100uH --dimming 50Hz", "bootstrapped"),
        ("isl97693", "--boost-vin 2.7 --current 30mA --vf 3.3", "over the switch's 2.45 A"),
    ],
)
def test_every_warning_and_note_is_on_both_files(cli, tmp_path, part, more, words):
    found, rows, drawn = made(cli, tmp_path, line(part, more))
    assert words in " ".join(found["warnings"])
    for kind, texts in (("Warning", found["warnings"]), ("Note", found["notes"])):
        listed = [(row["Quantity"], row["Notes"]) for row in rows if row["Part"] == kind]
        assert listed == [("0", text) for text in texts]
        assert all(text in drawn for text in texts)
    bought = [row["Reference"] for row in rows if int(row["Quantity"])]
    assert bought == [one["reference"] for one in found["parts"]]


@pytest.mark.parametrize(("leds", "shock"), [(16, False), (18, True)])  # OVP at 56 V and at 63 V
def test_a_fuse_and_dc_bias_are_always_noted_and_shock_over_60_v(cli, leds, shock):
    text = cli(line("isl97686", f"--leds {leds}")).out
    assert "Fuse the supply" in text and "DC bias" in text and ("shock" in text) == shock


@pytest.mark.parametrize(
    ("part", "more", "pulled"),
    [
        ("isl97671", "", "EN pull-down, SCL pull-up, SDA pull-up"),
        ("isl97677", "", "EN pull-down, SCL pull-up, SDA pull-up"),
        ("isl97694a", "", "EN pull-down, SCL pull-up, SDA/PWMI pull-up"),
        ("isl97694a", "--chip isl97694apwm", "EN pull-down"),
        ("isl97671apwm", "", "EN pull-down"),
        ("isl97686", "", "EN pull-down, CSEL pull-down"),
        ("isl97687", "", "EN pull-down, EN_PS pull-down, CSEL pull-down"),
        ("isl97692", "", "EN pull-down, ENPS pull-down"),
        ("isl97692", "--ganged 2", "EN pull-down"),
    ],
)
def test_enable_the_bus_and_the_mode_pins_are_pulled_and_no_led_is_bought(cli, part, more, pulled):
    parts = roles(cli, part, more)
    assert ", ".join(role for role in parts if "pull-" in role) == pulled
    assert not any(one["value"] == "LED" for one in parts.values())


@pytest.mark.parametrize(("dimming", "offered"), [("200", False), ("980", False), ("1k", True)])
def test_analog_dimming_is_offered_only_from_1_khz(cli, tmp_path, dimming, offered):
    _, rows, drawn = made(cli, tmp_path, line("isl97687", f"--dimming {dimming}Hz"))
    assert ("for analog dimming" in drawn, "EN_ADIM is grounded" in drawn) == (offered, not offered)
    assert ("EN_ADIM pull-down" in [row["Part"] for row in rows]) == offered


@pytest.mark.parametrize(
    ("part", "more", "volts"),
    [("isl97671", "--vin 24 --boost-vin 9", 35), ("isl97693", "", 10), ("isl97671a", "", 35)],
)
def test_a_vin_pin_with_its_own_supply_has_its_own_capacitor(cli, part, more, volts):
    assert roles(cli, part, more)["VIN capacitor"]["voltage"] == volts
    assert "VIN capacitor" not in roles(cli, "isl97671")


@pytest.mark.parametrize(
    ("more", "gate"), [("--vin 9-24", 4.5), ("--vin 12", 10), ("--vin 9 --boost-vin 24", 4.5)]
)
def test_the_fet_has_a_greatest_resistance_at_a_gate_voltage_that_vin_can_give(cli, more, gate):
    note = roles(cli, "isl97686", more)["Boost FET"]["note"]
    assert re.match(rf"R_DS\(on\) at most \d+ mohm with a {gate} V gate", note)


@pytest.mark.parametrize(("part", "milliohms"), [("isl97677", 100), ("isl97693", 150)])
def test_the_inductor_has_the_resistance_of_the_datasheets_own(cli, part, milliohms):
    assert f"resistance at most {milliohms} mohm" in roles(cli, part)["Inductor"]["note"]


@pytest.mark.parametrize(("part", "pin"), [("isl97686", 14), ("isl97687ibz", 18)])
def test_the_sense_ground_is_kept_apart(cli, tmp_path, part, pin):
    assert f"PGND pin {pin} goes straight to the base of R1" in made(cli, tmp_path, line(part))[2]
