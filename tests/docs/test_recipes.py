"""Each program of docs/recipes.md does what its text says."""

import re

import pytest
from pytest import approx

from isl976xx import ISL97671
from isl976xx_mocks.board.cpu.processor import RunError
from isl976xx_mocks.board.imports.inert.displays import BusDisplay

from helpers.rigs import ROOT, brightest, picture

_, *SECTIONS = re.split(r"^## ", (ROOT / "docs/recipes.md").read_text(), flags=re.M)
PROGRAMS = {
    re.sub(r"\W+", "_", section.partition("\n")[0].lower()): code
    for section in SECTIONS
    for code in re.findall(r"```python\n(.*?)```", section, re.S)
}


@pytest.fixture
def recipe(request, isl976xx_board, tmp_path):
    """Starts the program under the heading that the test is named after."""

    def start(seconds):
        (tmp_path / "code.py").write_text(PROGRAMS[request.node.originalname.removeprefix("test_")])
        return isl976xx_board.run(tmp_path, seconds)

    return start


def duty_for(lightness):
    """CIE 1931, to within one 8-bit code."""
    return approx(((lightness + 0.16) / 1.16) ** 3, abs=1 / 255)


def test_every_recipe_has_one_program_and_a_test():
    assert len(PROGRAMS) == len(SECTIONS) == 9
    assert [name for name in PROGRAMS if f"test_{name}" not in globals()] == []


@pytest.mark.parametrize(("broken", "duty"), [(False, 0.2), (True, 0)])
def test_first_light_on_a_pico(isl976xx_board, recipe, capsys, broken, duty):
    chip = isl976xx_board.add("ISL97671", wires={"3V3": "PWM"})
    if broken:
        chip.strings[3].open()
    recipe(3)
    assert chip.channels[0].duty == duty
    assert brightest(chip, 0) <= 120.1 * max(duty, 0.032)
    assert ("FAILED  string 3" in capsys.readouterr().out) == broken


@pytest.mark.parametrize("reloaded", [False, True])
def test_a_display_with_its_backlight(isl976xx_board, recipe, monkeypatch, reloaded):
    chip = isl976xx_board.add("ISL97671", wires={"3V3": "PWM"})
    if reloaded:
        ISL97671(isl976xx_board.bench.i2c).enabled = True
        isl976xx_board.advance(0.1)
    assert (chip.light > 0) == reloaded
    frames, refresh = [], BusDisplay.refresh

    def draw(display):
        before = chip.light
        refresh(display)
        frames.append((display.root_group.text, before, chip.light))

    monkeypatch.setattr(BusDisplay, "refresh", draw)
    assert recipe(1).display.auto_refresh
    assert frames == [("Hello", 0, 0)]
    for seconds, lightness in ((28, 0.8), (2, 0.2)):
        isl976xx_board.advance(seconds)
        assert chip.channels[0].duty == duty_for(lightness)
    isl976xx_board.press("GP2")
    isl976xx_board.advance(0.5)
    assert chip.channels[0].duty == duty_for(0.8)


def test_buttons(isl976xx_board, recipe):
    chip = isl976xx_board.add("ISL97671")
    recipe(1)
    for pin, lightness in (("GP2", 0.6), ("GP2", 0.7), ("GP3", 0.6)):
        isl976xx_board.press(pin)
        assert chip.channels[0].duty == duty_for(lightness)


def test_a_fade_driven_by_a_timer(isl976xx_board, recipe):
    chip = isl976xx_board.add("ISL97671")
    recipe(0.01)
    for duty in (0.184, 1, 1, 0.184, 0, 0):
        isl976xx_board.advance(1)
        assert chip.channels[0].duty == approx(duty, abs=0.015)


def test_ambient_light_with_an_idle_time_out(isl976xx_board, recipe):
    chip = isl976xx_board.add("ISL97671")
    recipe(0.1)
    full = 6 * 410.5 / 20.52
    for volts, lightness in ((3.3, 1), (0, 0.1), (1.65, 0.55)):
        isl976xx_board.set("A2", volts)
        isl976xx_board.advance(1.5)
        assert chip.light / full == duty_for(lightness)
    isl976xx_board.advance(28)
    assert chip.light == 0
    isl976xx_board.press("GP2")
    isl976xx_board.advance(1)
    assert chip.light / full == duty_for(0.55)


def test_a_fault_alarm_that_clears(isl976xx_board, recipe):
    chip = isl976xx_board.add("ISL97671")
    alarm = recipe(1).alarm
    assert not alarm.value
    for thing, name, bad, good in ((chip, "temperature", 160, 25), (chip, "vin", 0, 12)):
        setattr(thing, name, bad)
        isl976xx_board.advance(1)
        assert alarm.value
        setattr(thing, name, good)
        isl976xx_board.advance(1)
        assert alarm.value == (name == "temperature")  # derated, until the brown-out resets it
    chip.strings[2].open()
    isl976xx_board.advance(9)
    assert alarm.value
    chip.strings[2].repair()
    isl976xx_board.advance(3)
    assert (alarm.value, chip.channels[2].duty) == (False, 0.4)


def test_a_lamp_that_remembers_and_sleeps(isl976xx_board, recipe):
    board = isl976xx_board
    chip = board.add("ISL97671", wires={"3V3": "PWM"})
    lamp = recipe(3)
    blank = bytes(lamp.nvm[0:2])
    assert chip.channels[0].duty == duty_for(0.5)
    for _ in range(3):
        board.press("GP2")
        board.advance(1)
    assert bytes(lamp.nvm[0:2]) == blank
    board.advance(2)
    for restart in (board.reboot, board.power_cycle):
        lamp = restart(2)
        assert chip.channels[0].duty == duty_for(0.8)
    board.press("GP3")
    with pytest.raises(RunError, match="deep_sleep"):
        board.press("GP4")
        board.advance(1)
    board.advance(60)
    assert (chip.light, chip.supply_current <= 0.010) == (0, True)  # FN7631's I_VIN_STBY, in mA
    lamp = board.reboot(1)
    assert chip.channels[0].duty == duty_for(0.7)
    for torn in (b"\0\0", b"\xff\xff", b"\x5a\xff", b"\x5a\xb9"):
        lamp.nvm[0:2] = torn
        lamp = board.power_cycle(1)
        assert chip.channels[0].duty == duty_for(0.5)
    assert brightest(chip, 0) <= 120.1 * 0.57  # lightness 0.8


def test_local_dimming(isl976xx_board, recipe):
    isl976xx_board.add("ISL97686", chips=2)
    recipe(0.5)
    # 1023 x (grey / 255) ** 2.2 for the brightest pixels 0, 0, 255, 0, 0, 20, 128, 20
    assert picture(isl976xx_board.bench) == [0, 0, 1023, 0, 0, 4, 225, 4]


def test_testing_your_own_code_py(pytester):
    (pytester.mkdir("firmware") / "code.py").write_text(PROGRAMS["buttons"])
    pytester.makepyfile(test_lamp=PROGRAMS["testing_your_own_code_py"])
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
