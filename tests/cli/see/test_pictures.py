"""What the plots and the summary say of chains, and of runs with many faults."""

import math

import pytest
from pytest import approx

from isl976xx.supervisor import Supervisor
from isl976xx_cli import see
from isl976xx_cli.see import plot, zones
from isl976xx_mocks.board.running import runner

from helpers.rigs import RIGS, ROOT, chain

CHAIN = """
import board, digitalio, time
from isl976xx.isl97686 import ISL97686
from isl976xx.panel import Panel
chain = ISL97686(board.SPI(), digitalio.DigitalInOut(board.D10), chips=24)
chain.fill(0)
chain.enabled = True
"""


@pytest.fixture
def run(cli, tmp_path):
    def go(program, options=""):
        (tmp_path / "code.py").write_text(CHAIN + program)
        return cli(f"run {tmp_path} --chip isl97686 --chips 24 {options}").out

    return go


def test_a_chain_lit_only_at_its_far_end_is_drawn_and_told(run, tmp_path):
    told = run("chain.show([0] * 92 + [1023, 0, 512, 0])", f"--plot {tmp_path}/a.svg")
    assert "0-22:   0.0   0.0   0.0   0.0" in told and "23: 100.0   0.0  50.0   0.0" in told
    drawn = (tmp_path / "a.svg").read_text()
    assert "never lit" not in drawn and "channel 92" in drawn and "The zones at" in drawn


def test_the_summary_of_24_different_chips_fits_a_screen(run):
    lines = run("chain.show(range(100, 196))").splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert all(f" {chip}:" in "".join(lines) for chip in range(24))


def test_a_panel_is_drawn_in_its_grid(run, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(zones, "draw", lambda *arguments: drawn.append(arguments[-1]))
    run("Panel(chain, 3, 2, wiring='serpentine')", f"--plot {tmp_path}/a.png")
    assert drawn == [[[(0,), (1,), (2,)], [(5,), (4,), (3,)]]]


def test_the_heat_map_misses_no_flash_and_marks_a_fault(bench):
    rig = chain(bench)
    rig.backlight.show([0, 0, 0, 0, 0, 0, 1023, 1023])
    rig.light(1)
    bench.advance(100)
    rig.backlight.show([0, 0, 0, 0, 0, 512, 1023, 1023])
    rig.backlight.show([0, 0, 0, 0, 0, 0, 1023, 1023])
    rig.chip.strings[3].open()
    bench.advance(100)
    rows = zones.over_time([chip.history for chip in bench.chips], 0, bench.now)
    assert [max(row) for row in rows[:7]] == approx([0] * 5 + [50.9, 101.7], abs=0.05)
    assert math.isnan(rows[7][-1])


def test_retries_use_up_no_labels_and_are_not_drawn_as_health(bench):
    rig = RIGS["71"](bench)
    rig.light()
    supervisor = Supervisor(rig.backlight, retries=50)
    rig.chip.strings[4].short(3)
    while bench.now < 9 or 4 in rig.chip.history[-1].faulted:  # it ends in mid-retry
        bench.advance(0.1)
        supervisor.poll()
    bench.advance(0.02)
    rig.chip.temperature = 160
    named = [text for _, text in plot.labels(plot.faults(rig.chip.history))]
    assert [text.split(",")[0] for text in named] == ["channel 4 dropped", "overheated"]
    assert plot.most_telling(rig.chip.history, bench.now).faulted == {4}


def test_without_a_file_the_records_stay_short(run, monkeypatch):
    results = []
    monkeypatch.setattr(runner, "report", results.append)
    run("for level in range(500): chain.fill(level); chain.show()")
    assert max(len(chip.history) for chip in results[0].bench.chips) <= 200


def test_a_long_vcd_is_refused_before_the_run(cli, tmp_path, monkeypatch):
    monkeypatch.delattr(see.runner, "run")
    line = f"run code.py --chip isl97671 --seconds 99 --window 5:60 --vcd {tmp_path}/a.vcd"
    assert "--window 5:25" in cli(line, 2).err


@pytest.fixture
def drawn(monkeypatch):
    """The panels of the last figure, by name."""
    panels, real = {}, plot.figure

    def figure(*arguments):
        made = real(*arguments)
        panels.update((panel.get_label(), panel) for panel in made.axes)
        return made

    monkeypatch.setattr(plot, "figure", figure)
    return panels


def test_every_event_and_fault_has_a_label_off_the_trace(cli, tmp_path, drawn):
    events = ["1:vin=0", "1.5:vin=12", "2:open=3", "2.5:repair=3", "5:temperature=160"]
    options = " ".join(f"--event {event}" for event in events)
    example = ROOT / "examples/isl976xx_fault_monitor.py"
    cli(f"run {example} --chip isl97671 --seconds 6 {options} --plot {tmp_path}/a.png")
    assert [label.get_text() for label in drawn["lanes"].get_yticklabels()] == [
        *("vin=0", "unpowered", "vin=12", "open=3", "channel 3 dropped", "repair=3"),
        *("temperature=160", "overheated"),
    ]
    assert not drawn["light"].texts


def test_labels_that_do_not_fit_are_counted(run, tmp_path, drawn):
    events = " ".join(f"--event 0.{n + 10}:ambient={n}" for n in range(20))
    run("time.sleep(1)", f"{events} --plot {tmp_path}/a.png")
    assert drawn["lanes"].get_yticklabels()[-1].get_text() == "5 others"


def test_a_chains_waveforms_name_their_chip_at_the_heat_maps_moment(run, tmp_path, drawn):
    program = "chain.show([900] * 4 + [0] * 92); time.sleep(2)\n"
    run(program + "chain.show([0] * 92 + [300] * 4)", f"--plot {tmp_path}/a.png")
    moment = drawn["grid"].get_title().removeprefix("The zones ")
    assert moment.startswith("at 2.")
    assert drawn["channels"].get_title() == f"Chip 23: 3 periods at 1009 Hz, {moment}"
    assert drawn["sum"].get_ylabel() == "Chip 23's sum, mA"
