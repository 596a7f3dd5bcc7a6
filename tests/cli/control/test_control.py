"""The control commands on a bench that outlives them. tests/targets runs them through Blinka."""

import errno
import json
from contextlib import nullcontext

import pytest

from isl976xx.isl97671 import ISL97671
from isl976xx_cli.control import connection
from isl976xx_cli.main import parse
from isl976xx_mocks import READINGS
from isl976xx_mocks.bench import MODELS
from isl976xx_mocks.chips.registers import Register

from helpers.rigs import lit, samples, writes


@pytest.fixture
def panel(bench, cli, monkeypatch):
    def plug(name="ISL97671"):
        chip = bench.add(name)
        monkeypatch.setenv("ISL976XX_CHIP", name.lower())
        monkeypatch.setattr(connection, "_linux_bus", lambda number: nullcontext(bench.i2c))
        cli("set 100")
        cli("on")
        bench.advance(0.1)
        return chip

    return plug


@pytest.mark.parametrize("fade", ["", "--fade 0,3"])
@pytest.mark.parametrize(
    ("value", "level"),
    [
        ("128", 128),
        ("0", 0),
        ("50%", 128),
        ("50 %", 128),
        ("0.01%", 1),
        ("+20%", 151),
        ("20%-", 49),
        ("20 %-", 49),
        ("+0.01%", 101),
        ("+0%", 100),
        ("+7", 107),
        ("+0", 100),
        ("7-", 93),
        ("+999", 255),
        ("100%-", 0),
        ("50% --perceptual", 47),
        ("10%- --perceptual", 69),  # L* of 100/255 is 68.9, and 58.9 is 26.9% of the light
        ("3 --perceptual", 3),
        ("7- --perceptual", 93),
    ],
)
def test_set(cli, panel, value, level, fade):
    chip = panel()
    assert cli(f"set {value} {fade}").out == cli("get").out == f"{level}\n"
    assert chip.channels[0].duty == level / 255


def test_a_fade_takes_its_time(bench, cli, panel):
    chip, began = panel(), bench.now + 0.2
    bench.advance(began - bench.now)
    cli("set 100% --fade 500ms")
    assert bench.now - began == pytest.approx(0.5, abs=0.02)
    assert len(samples(chip, began)) > 40


def test_16_bits_come_from_an_option(cli, panel):
    panel()
    assert cli("--resolution 16 set 100").out == "100\n"
    assert (cli("set +1 --resolution 16").out, cli("get").out) == ("101\n", "1\n")


def test_off_keeps_the_level_and_set_says_that_it_is_dark(cli, panel):
    chip = panel()
    cli("off")
    assert "is off" in cli("set 9").err
    assert chip.light == 0


@pytest.mark.parametrize("name", connection.ADDRESSES)
def test_reading_writes_nothing(bench, cli, panel, name):
    chip = panel(name)
    mark = len(bench.log)
    for command in ("get", "status", "status --json", "dump", "config", "watch --seconds 1"):
        cli(command)
    assert (writes(bench, mark), chip.channels[0].duty) == ([], 100 / 255)


def test_status_has_faults_in_words_and_its_own_exit_status(bench, cli, panel):
    chip = panel()
    assert cli("status").out == "ISL97671: on, i2c mode, level 100 of 255 (39.2%)\nfaults: none\n"
    chip.strings[4].open()
    bench.advance(0.1)
    assert "faults: channel 4 has failed" in cli("status", 3).out
    facts = json.loads(cli("status --json", 3).out)
    assert (facts["failed_channels"], facts["level"], facts["fault"]) == ([4], 100, True)
    chip.temperature = 160
    assert "switched on, but dark" in cli("status", 3).out
    chip.temperature = 25
    chip.strings[4].repair()
    cli("clear-faults")
    assert cli("status").out.endswith("none\n")


@pytest.mark.parametrize(
    ("chip", "name", "typed", "shown", "dumped"),
    [
        ("ISL97671", "phase-shift", "ON", "on", "0x80  EqualPhase=1"),
        ("ISL97671", "phase_step", "42", "42", "PhaseShift=42"),
        ("ISL97671", "dc_level", "0x80", "128", "BRTDC=128"),
        ("ISL97671", "channels", "0,2", "0,2", "0x05  CH5=0 CH4=0 CH3=0 CH2=1 CH1=0 CH0=1"),
        ("ISL97671", "short_threshold", "4,8V", "4.8", "VSC=2 (4.8 V)"),
        ("ISL97671", "short_threshold", "none", "none", "VSC=0 (disabled)"),
        ("ISL97671", "switching_frequency", "1.2 MHz", "1200000", "FSW=0 (1.2 MHz)"),
        ("ISL97677", "mode", "DPST", "dpst", "(dpst) BL_CTL=1 (on)"),
        ("ISL97694A", "resolution", "12", "12", "(12 bits)"),
    ],
)
def test_config_lasts_from_run_to_run_and_shows_in_the_dump(
    cli, panel, chip, name, typed, shown, dumped
):
    panel(chip)
    cli(f"config {name} {typed}")
    assert cli(f"config {name}").out == f"{shown}\n"
    assert dumped in cli("dump").out


def test_status_does_not_blame_a_disabled_channel(bench, cli, panel):
    chip = panel()
    cli("config channels 0,1,2,3")
    chip.strings[2].open()
    bench.advance(0.1)
    assert "one of channels 2, 4, 5 has failed" in cli("status", 3).out


def test_in_pwm_mode_the_level_is_the_pins(cli, panel):
    panel()
    cli("config mode pwm")
    assert "config mode i2c" in cli("get", 1).err
    assert "set by the PWM pin" in cli("status").out


def test_watch_restores_what_another_run_set_meanwhile(bench, cli, panel, monkeypatch):
    chip = panel()
    other = ISL97671(bench.i2c)
    bench.after(0.5, lambda: setattr(other, "level", 9))
    bench.after(0.51, lambda: setattr(other, "channels", (0, 1)))
    bench.after(1.1, lambda: setattr(chip, "vin", 0))
    bench.after(1.5, lambda: setattr(chip, "vin", 12))
    events = [line.split()[1] for line in cli("watch --seconds 2").out.splitlines()]
    assert events == ["offline", "online", "restored"]
    assert (chip.channels[0].duty, lit(chip)) == (9 / 255, [0, 1])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("set 256", "0 to 255"),
        ("set -10%", "write 10%-"),
        ("set 0.5", "ambiguous"),
        ("set 5 --fade=-1", "0 to 86400"),
        ("set", "required: VALUE"),
        ("blink", "invalid choice"),
        ("--address 0x58 get", "use 0x2c"),
        ("--address 0x7f get", "0x08 to 0x77"),
        ("--bus one get", "whole number"),
        ("--chip isl97686 get", "are on I2C"),
        ("--resolution 12 get", "8 or 16"),
        ("config colour", "it has mode"),
        ("config revision 1", "only be read"),
        ("config resolution 16", "--resolution 16"),
        ("config phase_step 99", "0 to 51"),
        ("config phase_shift maybe", "on or off"),
        ("config short_threshold 5", "3.6, 4.8, 5.85"),
    ],
)
def test_a_bad_value_is_one_line_and_changes_nothing(bench, cli, panel, line, words):
    panel()
    mark = len(bench.log)
    assert words in cli(line, 2).err
    assert writes(bench, mark) == []


def test_a_bus_that_fails_midway_is_one_line(bench, cli, panel):
    panel("ISL97694A")
    bench.i2c.fail(20, times=None)
    assert "cannot write register 0x00" in cli("set 100% --fade 1", 1).err


def test_sim_needs_no_hardware(cli):
    assert "--chip" in cli("--sim get", 2).err
    assert cli("--chip 97694a --sim get").out == "255\n"
    assert "on, 157.3 mA" in cli("on --sim --chip ISL97677").err
    kinds = [line.split()[2] for line in cli("--chip isl97671 --sim watch").out.splitlines()]
    assert kinds == ["channel_failed", "channel_recovered", "offline", "online", "restored"]


@pytest.mark.parametrize("chip", ["isl97671", "isl97677", "isl97694a"])
def test_selftest_prints_readings_that_the_bench_takes(cli, chip):
    *_, line, verdict = cli(f"--chip {chip} --sim selftest").out.splitlines()
    report = json.loads(cli(f"--chip {chip} --sim selftest --json").out)
    assert verdict.startswith("The self-test has passed") and report["passed"]
    assert ("skip" in verdict) == (chip == "isl97694a")  # which cannot report on its strings
    assert eval(f"dict({line})") == {"readings": report["readings"]}
    assert all(READINGS[question][0] == answer for question, answer in report["readings"].items())


def test_selftest_reports_another_id_as_a_disagreement_and_silence_as_no_device(cli, monkeypatch):
    assert "no answer at 0x2d" in cli("--chip isl97671 --address 0x2d --sim selftest", 1).err
    monkeypatch.setitem(MODELS["ISL97671"].table, 0x03, Register(0x90, 0x00))
    [check] = json.loads(cli("--chip isl97671 --sim selftest --json", 3).out)["checks"]
    assert (check["outcome"], "its ID is 0x90" in check["text"]) == ("failed", True)


@pytest.mark.parametrize(("byte", "word"), [(0x00, "zeros"), (0xFF, "ones")])
@pytest.mark.parametrize("name", ["ISL97671", "ISL97677", "ISL97694A"])
def test_a_stuck_bus_is_named(bench, cli, panel, name, byte, word):
    panel(name)
    bench.i2c.stuck = byte
    assert f"the bus reads all {word}: check" in cli("status", 1).err
    assert f"the bus reads all {word}: check" in cli("selftest", 3).out


@pytest.mark.parametrize("byte", [0x00, 0xFF])
@pytest.mark.parametrize("name", ["ISL97671", "ISL97677", "ISL97694A"])
def test_watch_takes_no_junk_for_another_programs_settings(bench, cli, panel, name, byte):
    chip = panel(name)
    before = chip.light
    bench.after(0.5, lambda: setattr(bench.i2c, "stuck", byte))
    bench.after(1.0, lambda: setattr(chip, "vin", 0))
    bench.after(1.1, lambda: setattr(chip, "vin", chip.circuit.vin))
    bench.after(1.5, bench.i2c.heal)
    assert cli("watch --seconds 3").out.split()[1::2] == ["offline", "online", "restored"]
    assert chip.light == before == max(sample.light for sample in chip.history)


@pytest.mark.parametrize("fade", ["", "--fade 0.5", "--fade 0.5 --perceptual"])
@pytest.mark.parametrize("name", ["ISL97671", "ISL97671A", "ISL97677", "ISL97694A"])
def test_switching_keeps_the_level_and_never_passes_it(bench, cli, panel, name, fade):
    chip = panel(name)
    light = chip.light
    for command, lit_after in (("off", 0), ("on", 1), ("toggle", 0), ("toggle", 1)):
        began = bench.now
        cli(f"{command} {fade}")
        bench.advance(0.1)
        duties = [sample.duties[0] for sample in samples(chip, began)]
        assert (chip.light, cli("get").out) == (light * lit_after, "100\n")
        assert duties == sorted(duties, reverse=not lit_after)
        assert (len(set(duties)) > 20) == bool(fade)


@pytest.mark.parametrize(
    ("start", "line", "level"),
    [
        (20, "10%- --floor 2%", 5),
        (5, "10%- --floor 2%", 5),
        (3, "10%- --floor 2%", 3),
        (100, "10%- --floor 2%", 75),
        (20, "50- --floor 8", 8),
        (20, "0 --floor 0.01%", 1),
        (20, "50%- --floor 2% --perceptual", 1),
    ],
)
def test_a_floor(cli, panel, start, line, level):
    panel()
    cli(f"set {start}")
    assert int(cli(f"set {line}").out) == pytest.approx(level, abs=level > 50)


@pytest.mark.parametrize(
    ("text", "shown"), [("0-3", "0,1,2,3"), ("0-1,4..5", "0,1,4,5"), ("'2 3'", "2,3"), ("5", "5")]
)
def test_a_range_of_channels(cli, panel, text, shown):
    panel()
    cli(f"config channels {text}")
    assert cli("config channels").out == shown + "\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("config channels 3-0", "write 0-3"),
        ("config channels 0-99999999999", "0 to 5, not 6"),
        ("set 5 --floor 2%-", "not the step"),
        ("set 5 --floor 300", "0 to 255"),
        ("get --bus /dev/spidev0.0", "/dev/i2c-3"),
        ("get --chips 0", "1 to 64"),
        ("get --chips 2 --chip isl97677", "several ISL97671"),
    ],
)
def test_what_cannot_be_meant_is_refused(bench, cli, panel, line, words):
    panel()
    mark = len(bench.log)
    assert words in cli(line, 2).err
    assert writes(bench, mark) == []


@pytest.mark.parametrize("bus", ["3", "/dev/i2c-3", "i2c-3", "/dev/../dev/i2c-3"])
def test_a_bus_by_its_name(bus):
    assert parse(["--chip", "isl97671", "--bus", bus, "get"]).bus == 3


def test_several_chips_at_one_address(bench, cli, panel):
    chips = [panel(), panel()]
    chips[1].strings[2].open()
    bench.advance(0.2)
    assert "channel 2 has failed" in cli("--chips 2 status", 3).out


def test_an_isl97671a_of_any_id_is_controlled_and_passes(cli, panel, monkeypatch):
    monkeypatch.setitem(MODELS["ISL97671A"].table, 0x03, Register(0x90, 0x00))
    panel("ISL97671A").digital("PWM").value = True
    assert "ID 0x90: we do not know" in cli("selftest").out
    assert "not an ISL97671 at" in cli("--chip isl97671 get", 1).err


@pytest.mark.parametrize("curve", ["", "--perceptual"])
@pytest.mark.parametrize(("bits", "percent"), [(8, "50"), (8, "37"), (8, "100"), (16, "12.5")])
def test_get_gives_back_the_percentage_that_set_took(cli, panel, bits, percent, curve):
    panel()
    cli(f"--resolution {bits} set {percent}% {curve}")
    assert cli(f"--resolution {bits} get --percent {curve}").out == f"{percent}\n"


@pytest.mark.parametrize("line", ["get", "selftest"])
@pytest.mark.parametrize("nth", [1, 30])
def test_a_busy_bus_is_not_blamed_on_the_wiring(bench, cli, panel, line, nth):
    panel()
    bench.i2c.errno = errno.EBUSY
    bench.i2c.fail(nth if line == "selftest" else 1, times=None)
    done = cli(line, 3 if (line, nth) == ("selftest", 30) else 1)
    assert "kernel's driver" in done.out + done.err
    assert "wiring" not in done.out + done.err
