"""The names of chips, and of the command's own modules."""

from importlib import import_module

import pytest

from isl976xx_cli import part_numbers

CHIPS = ("ISL97671", "ISL97677", "ISL97686", "ISL97687", "ISL97692", "ISL97693", "ISL97694A")


@pytest.mark.parametrize(
    ("chip", "names"),
    [
        (
            "ISL97671",
            ["ISL97671IRZ", "isl97671irz-t", "ISL97671IRZ-TK", "ISL97671IRZ-EVAL", "7671"],
        ),
        ("ISL97671", [" 97671 "]),
        ("ISL97671A", ["ISL97671A", "ISL97671AIRZ", "ISL97671AIRZ-T", "ISL97671AIRZ-T13"]),
        ("ISL97677", ["ISL97677IRZ", "ISL97677IRZ-T", "ISL9767 7IRZ"]),
        ("ISL97686", ["ISL97686IRTZ", "ISL97686IBZ-T"]),
        ("ISL97687", ["ISL97687IRTZ-T", "ISL97687IBZ"]),
        ("ISL97692", ["ISL97692IRTZ", "ISL97692IIZ-T", "7692"]),
        ("ISL97693", ["ISL97693IRTZ-T7A", "7693"]),
        ("ISL97694A", ["ISL97694AIRTZ", "ISL97694AIRTZ-T", "694A"]),
    ],
)
def test_a_part_as_it_is_ordered_or_marked(chip, names):
    assert {part_numbers.read(name).chip for name in names} == {chip}


def test_the_isl97671a_is_controlled_and_design_says_how_little_is_known(cli):
    assert cli("--chip ISL97671AIRZ --sim get").out == "255\n"
    text = cli("design --chip ISL97671AIRZ --leds 10 --vf 3.2 --current 20mA --vin 12").out
    assert "FN7709" in text and "not seen the rest of its datasheet" in text


@pytest.mark.parametrize("command", ["--sim get", "demo", "run code.py"])
@pytest.mark.parametrize("name", ["ISL97672", "ISL97694", "ISL976711", "lp8556", "ISL97686PWM"])
def test_an_unknown_name_gets_the_list_of_chips(cli, name, command):
    error = cli(f"--chip {name} {command}", 2).err
    assert all(chip in error for chip in CHIPS)


@pytest.mark.parametrize(
    ("module", "member"),
    [
        ("connection", "connected"),
        ("control", "set_level"),
        ("design_report", "rows"),
        ("dump", "dump"),
        ("plot", "write"),
        ("ratings", "RATINGS"),
        ("trace", "write"),
        ("words", "faults"),
    ],
)
def test_a_module_can_be_imported_without_its_jobs_folder(module, member):
    assert hasattr(import_module(f"isl976xx_cli.{module}"), member)
