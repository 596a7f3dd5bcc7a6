"""What the service makes of the files that it finds."""

import errno
import json
import os
from contextlib import nullcontext
from pathlib import Path

import pytest
from pytest import approx

from isl976xx import ISL97671
from isl976xx_cli.control import connection
from isl976xx_cli.main import parse
from isl976xx_cli.service.keeper import Keeper
from isl976xx_cli.service.saved import StateFile

from helpers.rigs import brightest, lit

SAMPLES = Path(__file__).parent / "samples"
GOOD = (SAMPLES / "state-1.json").read_text()


@pytest.fixture
def start(bench, tmp_path, monkeypatch):
    """Starts the service and ends it, and returns the first channel's duty."""
    monkeypatch.setattr(connection, "_linux_bus", lambda number: nullcontext(bench.i2c))

    def start(line="", chip="ISL97671"):
        model = bench.chips[0] if bench.chips else bench.add(chip)
        options = parse(["serve", "--chip", chip, *line.split()], {})
        with Keeper(options) as keeper, StateFile(tmp_path, options) as keeper.state_file:
            keeper.look()
        bench.advance(0.2)
        assert brightest(model, 0) <= model.light or line
        return model.channels[0].duty

    return start


def test_version_1_opens_whole(bench, start, tmp_path):
    (tmp_path / "state.json").write_text(GOOD)
    assert (start(), lit(bench.chips[0])) == (0.2, [0, 1, 2])
    # FN7631 Table 2A: BRTDC, then FSW and VSC both 0, then EqualPhase.
    assert [bench.chips[0].registers[r] for r in (0x07, 0x08, 0x0A)] == [100, 0x18, 0x80]
    assert (tmp_path / "state.json").read_text() == GOOD


def test_at_16_bits_the_dc_level_becomes_a_part_of_the_level(bench, start, tmp_path, capsys):
    (tmp_path / "state.json").write_text(GOOD)
    start("--resolution 16")
    assert brightest(bench.chips[0], 0) == approx(3 * 20 * 0.2 * 100 / 255, rel=0.01)
    assert "dc_level 100" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("chip", "text", "duty"),
    [
        ("ISL97671", (SAMPLES / "level").read_text(), 77 / 255),
        ("ISL97671", "0\n", 5 / 255),
        ("ISL97671", "", 128 / 255),
        ("ISL97677", "300\n", 128 / 255),
        ("ISL97694A", "819\n", 0.2),
    ],
)
def test_the_old_units_level_is_taken_over(start, tmp_path, chip, text, duty):
    (tmp_path / "level").write_text(text)
    assert start(chip=chip) == approx(duty, abs=0.001)
    assert json.loads((tmp_path / "state.json").read_text())["version"] == 1


@pytest.mark.parametrize(
    ("on", "at_start", "lights"),
    [("false", "last", False), ("false", "on", True), ("true", "off", False)],
)
def test_at_start_leaves_the_file_alone(start, tmp_path, on, at_start, lights):
    text = GOOD.replace('"on": true', f'"on": {on}')
    (tmp_path / "state.json").write_text(text)
    assert start(f"--at-start {at_start}") == 0.2 * lights
    assert (tmp_path / "state.json").read_text() == text


def test_with_no_state_a_lit_panel_stays_as_it_is(bench, start):
    chip = bench.add("ISL97671")
    backlight = ISL97671(bench.i2c)
    backlight.dc_level, backlight.level, backlight.enabled = 90, 33, True
    bench.advance(0.2)
    history = list(chip.history)
    assert (start(), chip.history) == (33 / 255, history)


@pytest.mark.parametrize(
    "text",
    [
        *("", "\0" * 40, GOOD[:90], "[]", "null", "[" * 5000),
        *(
            GOOD.replace(*change)
            for change in (
                ('"version": 1', '"version": 2'),
                ("ISL97671", "ISL97677"),
                ("0.2", "NaN"),
                ("100", "256"),
                ("[0, 1, 2]", "7"),
                ('"i2c"', '"loud"'),
                (
                    '2],\n    "phase_shift": true,\n    "phase_step": 0',
                    '2, 3], "phase_shift": true, "phase_step": 99',
                ),
            )
        ),
    ],
    ids=range(13),
)
def test_a_file_that_cannot_be_used_is_kept_aside(start, tmp_path, capsys, text):
    (tmp_path / "state.json.unusable-1").write_text("an earlier one")
    (tmp_path / "state.json").write_text(text)
    assert start() == 128 / 255
    kept = [(tmp_path / f"state.json.unusable-{n}").read_text() for n in (1, 2)]
    assert kept == ["an earlier one", text]
    assert "kept as state.json.unusable-2" in capsys.readouterr().err


def test_a_full_disk_is_reported_and_the_light_works(start, tmp_path, capsys, monkeypatch):
    def fail(file):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)
    assert (start(), (tmp_path / "state.json").exists()) == (128 / 255, False)
    assert capsys.readouterr().err.count("No space left") == 1


@pytest.mark.parametrize(
    "line",
    ["--ceiling 0%", "--ceiling 60", "--mqtt a:99999", "--mqtt ::1", "--name x", "--at-start 1"],
)
def test_a_bad_option_is_refused(cli, line):
    assert line.split()[0] in cli(f"--chip isl97671 --sim serve {line}", 2).err
