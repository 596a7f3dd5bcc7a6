"""Every example, and every snippet of the manual, runs unmodified on the bench."""

import re
import sys
from dataclasses import asdict
from itertools import product

import pytest
from pytest import approx

from isl976xx.isl97686 import FrameFormat
from isl976xx_mocks import FrameFormat as BoardFormat

from helpers.rigs import ROOT, lit, phases, picture


@pytest.fixture
def example(request, board):
    name = request.node.originalname.removeprefix("test_")
    return lambda *arguments: board(ROOT / f"examples/isl976xx_{name}.py", *arguments)


def at(chip, time):
    return [sample for sample in chip.history if sample.time <= time][-1]


def duty_at(run, *times):
    return [at(run.chip, time).duties[0] for time in times]


def test_every_example_has_a_test():
    names = [path.stem.removeprefix("isl976xx_") for path in (ROOT / "examples").iterdir()]
    assert names
    names = set(names) - {"backlight"}  # tests/targets runs the unit
    assert [name for name in names if f"test_{name}" not in globals()] == []


def test_every_example_is_in_the_manual():
    listed = re.findall(r"\(\.\./examples/(.*?)\)", (ROOT / "docs/examples.md").read_text())
    assert sorted(listed) == sorted(path.name for path in (ROOT / "examples").iterdir())


def test_simpletest(example):
    run = example("ISL97671")
    assert duty_at(run, 0.5, 1.5, 2.5) == [26 / 255, 1, 128 / 255]
    assert phases(run.chip)[1] == 42 / 255


def test_selftest(example, capsys):
    run = example("ISL97671", "--event", "0:open=4")
    failures = [line for line in capsys.readouterr().out.splitlines() if "FAILED" in line]
    assert [line.split(":")[0] for line in failures] == ["FAILED  string 4"]
    assert run.chip.light == 0


def test_micropython(example):
    run = example("ISL97677")
    assert duty_at(run, 0.1, 1, 3) == approx([1 / 255, 0.044, 47 / 255], abs=0.004)


def test_pwm_pin(example):
    run = example("ISL97692", "--seconds", "30")
    assert (run.timed_out, run.final[0].duties) == (True, (0.2,) * 4)
    assert run.final[0].phases == (0, 0.25, 0.5, 0.75)


def test_direct_pwm(example):
    assert duty_at(example("ISL97693"), 0.1, 0.35, 9) == approx([0.5, 0.25, 400e-9 * 200], rel=1e-3)


def test_strapped(example):
    run = example("ISL97671PWM")
    assert (duty_at(run, 1), run.chip.state) == ([0.4], "shutdown")


def test_analog(example):
    assert duty_at(example("ISL97687"), 1) == approx([0.37], abs=0.002)


def test_dc_dimming(example):
    run = example("ISL97687", "--circuit", "r_set=57600", "--circuit", "r_dim=57600")
    currents = [at(run.chip, time).currents[0] for time in (0.9, 2, 9)]
    assert currents == approx([2919 / 28.8 * scale for scale in (1, 0.6, 0.25)], rel=0.001)


def test_local_dimming(example):
    # 1023 x (grey / 255) ** 2.2 for the brightest pixels 0, 30, 255, 64, 10, 20, 128, 20
    assert picture(example("ISL97686", "--chips", "2").bench) == [0, 9, 1023, 49, 1, 4, 225, 4]


def test_breathing(example, capsys):
    run = example("ISL97694A", "--seconds", "8.5")
    assert duty_at(run, 1.52, 4.02, 5.53) == approx([1, 0.011, 1], abs=0.02)
    assert capsys.readouterr().out.split("\n")[-2] == "8 s"


def test_ambient(example):
    events = ["--event", "0:A2=3.3", "--event", "2:A2=0", "--event", "4:A2=0.001"]
    run = example("ISL97671", "--seconds", "6", *events)
    assert [at(run.chip, time).light / 120 for time in (1.9, 3.9)] == approx([1, 0.0111], rel=0.01)
    assert run.final[0].time < 3.1


def test_fault_monitor(example, capsys):
    events = ["1.05:vin=0", "1.5:vin=12", "2:open=3", "2.5:repair=3", "5:temperature=160"]
    run = example("ISL97671", "--seconds", "6", *(f"--event={event}" for event in events))
    assert capsys.readouterr().out.splitlines() == [
        *("offline", "online", "restored"),
        *("channel_failed 3", "channel_recovered 3", "thermal"),
    ]
    assert at(run.chip, 4.9).duties == (77 / 255,) * 6


@pytest.mark.parametrize(
    ("word_bits", "msb_first", "mode", "chips"),
    list(product([10, 16], [True, False], [(0, 0), (0, 1), (1, 0), (1, 1)], [1, 5, 8])),
)
def test_chain_bringup(example, monkeypatch, capsys, word_bits, msb_first, mode, chips):
    order = [(3, 2, 1, 0), (0, 1, 2, 3), (2, 0, 3, 1)][(chips + mode[1]) % 3]
    hidden = BoardFormat(word_bits, msb_first, order, *mode)

    def user(question):
        """Knows how many chips there are, and can see the light."""
        first = sys.modules["board"].SPI()._chain[0]
        if "How many" in question:
            return str(chips)
        if "brighter" in question:
            seen = list(dict.fromkeys(sample.duties[0] for sample in first.history))[1:]
            return "y" if len(seen) == 2 and seen[1] > seen[0] else "n"
        [channel] = lit(first)
        return str(channel + 1)

    monkeypatch.setattr("builtins.input", user)
    run = example("ISL97686", f"--chips={chips}", f"--circuit=frame={asdict(hidden)}")
    found = FrameFormat(word_bits, msb_first, order, 0, mode[0] ^ mode[1])  # the same clock edge
    assert capsys.readouterr().out.endswith(f"chips={chips}, frame={found})\n")
    assert max(max(s.duties) for chip in run.bench.chips for s in chip.history) < 0.07
    assert not any(picture(run.bench))


SNIPPETS = {
    f"{page.name}-{number}": code
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    for number, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.S))
    if page.name not in ("board-programs.md", "recipes.md")  # which have tests of their own
}
#: The duty of channel 0 that each snippet's text promises.
PROMISED = {
    "README.md-0": 128 / 255,
    "basic.md-0": 128 / 255,
    "boards.md-0": 0.2,
    "raspberry-pi.md-0": 100 / 1023,
    "dimmer-supervisor.md-0": 0.184,
    "dimmer-supervisor.md-1": 0.3,
    "isl97671-isl97677.md-0": 0.48,
    "isl97686-isl97687.md-0": 2 / 1023,
    "isl9769x.md-0": 1000 / 4095,
    "isl9769x.md-1": 0.2,
}


@pytest.mark.parametrize("name", SNIPPETS)
def test_a_snippet_of_the_manual(board, pytester, name):
    code = SNIPPETS[name]
    if "def test_" in code:
        pytester.makepyfile(code)
        pytester.runpytest_subprocess().assert_outcomes(passed=1)
        return
    chips = ["--chips", "2"] if "chips=2" in code else []
    run = board(code, re.search(r"import (ISL\w+)", code)[1], "--seconds", "5", *chips)
    assert run.final[0].duties[0] == approx(PROMISED[name], rel=0.01)
