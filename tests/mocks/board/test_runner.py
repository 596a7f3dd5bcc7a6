import subprocess
import sys
import time

import pytest
from pytest import approx

from isl976xx_mocks import Violation
from isl976xx_mocks.board.running import runner

from helpers.rigs import ROOT

DIM = """
import board, digitalio, pwmio
from isl976xx.isl97693 import ISL97693
backlight = ISL97693(pwmio.PWMOut(board.{}), enable=digitalio.DigitalInOut(board.D5))
backlight.brightness = 0.5
backlight.enabled = True
"""


def test_the_command_reports_the_light():
    example = ROOT / "examples/isl976xx_simpletest.py"
    command = [sys.executable, "-m", "isl976xx_mocks", example, "--chip", "isl97671"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "channel 1: 50.196% of 20.0 mA, phase 59 degrees" in output


@pytest.mark.parametrize(
    ("pin", "wires", "duty"),
    [
        ("D9", [], 0.5),
        ("GP2", [], 0),
        ("GP2", ["--wire", "D2=pwmi"], 0.5),
        ("D9", ["--wire", "D2=PWMI"], 0),
        ("D9", ["--wire", "GND=EN"], 0),
        ("D2", ["--wire", "3V3=PWMI"], 1),
    ],
)
def test_wires_can_be_moved(board, pin, wires, duty):
    assert board(DIM.format(pin), "ISL97693", *wires).chip.channels[0].duty == approx(
        duty, abs=1e-4
    )


@pytest.mark.parametrize(
    "loop",
    [
        "while True: time.sleep(1)",
        "while True: pass",
        "while time.monotonic() < 0.01: pass\ntime.sleep_ms(10**9)",
        "while True:\n try: time.sleep(1)\n except Exception: pass",
        "async def main():\n while True: await asyncio.sleep_ms(500)\nasyncio.run(main())",
    ],
)
def test_seconds_ends_an_endless_loop(board, loop):
    run = board(f"import asyncio, time\n{loop}", "ISL97671", "--seconds", "20")
    assert (run.timed_out, run.ended_at) == (True, approx(20))
    assert sys.modules["time"] is time


def test_inputs_follow_their_pull_and_then_events(board, capsys):
    program = """
    import board, digitalio, machine, supervisor, uasyncio, utime
    button = digitalio.DigitalInOut(board.D2)
    button.switch_to_input(digitalio.Pull.UP)
    other = machine.Pin(3, machine.Pin.IN)
    for _ in range(2):
        print(button.value, other.value(), supervisor.ticks_ms())
        utime.sleep(1)
    """
    run = board(program, "ISL97671", "--event=0.5:D2=0", "--event=0.5:D3=3.3")
    assert (capsys.readouterr().out, run.notes) == ("True 0 0\nFalse 1 1000\n", [])


def test_a_loose_wire_and_a_late_event_are_pointed_out(board):
    loose, late = board(DIM.format("GP2"), "ISL97693", "--event", "5:open=0").notes
    assert ("--wire D2=PIN" in loose, "event at 5 s" in late) == (True, True)


def test_every_clock_is_virtual(board, capsys):
    program = """
    import time, adafruit_ticks
    time.sleep(100)
    print(round(time.monotonic()), time.monotonic_ns() // 10**9, round(time.time()))
    print(time.ticks_diff(time.ticks_ms(), 0), adafruit_ticks.ticks_ms())
    """
    board(program, "ISL97671")
    assert capsys.readouterr().out == "100 100 100\n100000 100000\n"


def test_the_final_light_is_from_before_the_programs_clean_up(board):
    program = DIM.format("D9") + "import time\nwith backlight: time.sleep(9)"
    run = board(program, "ISL97693", "--seconds", "1")
    assert (run.final[0].state, run.chip.state) == ("on", "shutdown")


def test_machine_i2c_at_its_default_clock_is_too_fast_for_the_isl97677(board):
    with pytest.raises(Violation, match="400000 Hz, over its 250000"):
        board("import machine\nmachine.I2C(0).readfrom_mem(0x2C, 3, 1)", "ISL97677")


def test_a_programs_error_shows_its_own_line(tmp_path, capsys):
    (tmp_path / "code.py").write_text("import board\nboard.nonsense")
    assert runner.main([str(tmp_path / "code.py"), "--chip", "ISL97671"]) == 1
    errors = capsys.readouterr().err
    assert 'code.py", line 2' in errors.splitlines()[1]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--chip", "ISL1"], "choose from"),
        (["--wire", "D5"], "NAME=VALUE"),
        (["--wire", "D5=ACTL"], "use EN, PWM"),
        (["--circuit", "vin=lots"], "Python value"),
        (["--circuit", "volts=1"], "no 'volts'"),
        (["--chips", "2"], "only one that chains"),
        (["--seconds", "-1"], "--seconds must be"),
        (["--event", "open=1"], "SECONDS:NAME=VALUE"),
        (["--event", "1:open=6"], "0 to 5"),
        (["--event", "1:melt=1"], "no event 'melt'"),
    ],
)
def test_a_bad_option_is_one_line(capsys, arguments, words):
    example = str(ROOT / "examples/isl976xx_simpletest.py")
    with pytest.raises(SystemExit, match="2"):
        runner.main([example, "--chip", "ISL97671", *arguments])
    [line] = capsys.readouterr().err.splitlines()
    assert words in line


@pytest.mark.parametrize("use", ["PWM(Pin(5))", "Pin(5, Pin.IN, Pin.PULL_UP)"])
def test_a_program_with_its_own_use_for_a_wired_pin_is_told_how_to_free_it(board, use):
    program = f"from machine import *\n{use}"
    assert "--wire 3V3=EN" in board(program, "ISL97693").notes[0]
    assert board(program, "ISL97693", "--wire", "3V3=EN").chip.state != "shutdown"


def test_a_violation_that_the_program_swallows_is_still_told(board):
    program = "from machine import *\ntry: PWM(Pin(9), 50, 512)\nexcept: pass"
    assert "outside 100 to 30000 Hz" in board(program, "ISL97693").notes[0]
