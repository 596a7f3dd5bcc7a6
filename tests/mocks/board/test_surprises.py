"""Notes on mistakes that raise no error."""

import subprocess
import sys

import pytest

from isl976xx import Backlight

IMPORTS = "import board, time\nfrom machine import Pin, PWM\nimport isl976xx as isl\n"
LIT = IMPORTS + "light = isl.ISL97671(board.I2C())\nlight.enabled = True\n"
BLINK = "led = Pin(5, Pin.OUT)\nfor _ in range(5): led.toggle(); time.sleep(0.5)"


@pytest.mark.parametrize(
    ("line", "nearest"),
    [
        ("light.brightnes = 0.2", "brightness"),
        ("def dim(it): it.enabld = False\ndim(light)", "enabled"),
        ("isl.Dimmer(light).brightness = 0.2", "lightness"),
    ],
)
def test_a_misspelt_setting(board, line, nearest):
    [note] = board(LIT + line, "ISL97671").notes
    assert note.endswith(f"The nearest is {nearest}.")
    assert "__setattr__" not in vars(Backlight)


def test_a_subclass_has_attributes_of_its_own(board):
    mine = "class Mine(isl.Dimmer):\n def mark(self): self.tag = 1\n"
    assert board(LIT + mine + "it = Mine(light); it.mark(); it.tag = 2", "ISL97671").notes == []


@pytest.mark.parametrize(("told", "notes"), [(1, 1), (2, 0), (3, 1)])
def test_a_driver_for_another_chain(board, told, notes):
    program = f"{IMPORTS}isl.ISL97686(board.SPI(), Pin(10, Pin.OUT), chips={told})"
    found = board(program, "ISL97686", "--chips=2").notes
    assert sum(f"chips={told}, but the chain has 2" in note for note in found) == notes


@pytest.mark.parametrize("use", ["Pin(5, Pin.OUT)", "Pin(5, Pin.IN)", "PWM(Pin(5))", BLINK])
def test_a_default_wire_that_darkens_the_chip(board, use):
    [note] = board(LIT + use, "ISL97671").notes
    assert note.startswith("D5 is wired to EN by default")
    assert not any("dark" in note for note in board(LIT + use, "ISL97671", "--wire=5=EN").notes)


def test_a_driver_may_darken_its_chip(board):
    program = "light = isl.ISL97693(PWM(Pin(9), freq=1000), enable=Pin(5, Pin.OUT))\n"
    program += "light.enabled = True; light.enabled = False"
    assert board(IMPORTS + program, "ISL97693").notes == []


def test_an_endless_run_says_so_as_it_runs(tmp_path):
    (tmp_path / "code.py").write_text("import time\nwhile True: time.sleep(1)")
    line = [sys.executable, "-m", "isl976xx_mocks", str(tmp_path), "--chip=ISL97693"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert "pass --seconds" in child.stderr.readline()
        finally:
            child.kill()


@pytest.mark.parametrize("use", ["Pin(9, Pin.OUT, value=1)", "PWM(Pin(9), freq=440, duty=99)"])
def test_a_default_wire_that_the_program_drives_beside_the_driver(board, use):
    [note] = [note for note in board(LIT + use, "ISL97671").notes if "wired" in note]
    assert note.startswith("D9 is wired to PWM by default")
    assert not any("default" in note for note in board(LIT + use, "ISL97671", "--wire=9=PWM").notes)


def test_so_is_an_optional_pin_of_another_chip(board):
    program = "isl.ISL97692(PWM(Pin(9), freq=1000)).enabled = True\nPin(11, Pin.OUT, value=1)"
    assert board(IMPORTS + program, "ISL97692").notes[0].startswith("D11 is wired to ENPS by")


@pytest.mark.parametrize("options", ["pwm=pwm", "mode='pwm'", "mode='dpst'"])
def test_a_pwm_that_is_meant_for_the_chip_gets_no_note(board, options):
    program = (
        f"pwm = PWM(Pin(9), freq=440, duty=99)\nisl.ISL97671(board.I2C(), {options}).enabled = 1"
    )
    assert not any("wired" in note for note in board(IMPORTS + program, "ISL97671").notes)


def test_a_misspelt_setting_of_a_basic_driver(board):
    program = IMPORTS + "isl.basic.ISL97671(board.I2C()).brightnes = 0.2"
    assert board(program, "ISL97671").notes[0].endswith("The nearest is brightness.")
