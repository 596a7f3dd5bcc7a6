"""Whatever a program does, its run ends on time, and quietly."""

import os
import signal
import subprocess
import sys

import pytest
from pytest import approx

from isl976xx_mocks.board.cpu.processor import Processor
from isl976xx_mocks.board.running import runner

from helpers.rigs import ROOT

IMPORTS = "import asyncio, itertools, keypad, threading, time\nfrom machine import *\n"
SWALLOWING = "while True:\n try: time.sleep(0.1)\n except: pass"
LOOPS = [
    "key = Pin(2, Pin.IN, Pin.PULL_UP)\nwhile key.value(): pass",
    "async def main(): await asyncio.Event().wait()\nasyncio.run(main())",
    SWALLOWING,
    "while True:\n try:\n  while True: pass\n except BaseException: continue",
    "for n in itertools.count():\n try: time.sleep(1)\n finally: continue",
    "keys = keypad.Keys(['D2'], value_when_pressed=False)\nwhile not keys.events.get(): pass",
    "while True: idle()",
    "lightsleep()",
    "threading.Event().wait()",
    "async def spin():\n while True: await asyncio.sleep(0)\n"
    "asyncio.create_task(spin())\nasyncio.get_event_loop().run_forever()",
    "async def stubborn():\n while True:\n  try: await asyncio.sleep(1)\n  except: pass\n"
    "asyncio.run(asyncio.gather(stubborn(), stubborn()))",
    "Timer(period=10, callback=lambda timer: None)",
]


def command(tmp_path, program, *arguments):
    (tmp_path / "main.py").write_text(IMPORTS + program)
    return [sys.executable, "-u", "-m", "isl976xx_mocks", tmp_path, "--chip=isl97671", *arguments]


@pytest.mark.parametrize("loop", LOOPS)
def test_the_run_ends_at_its_time_with_no_traceback(tmp_path, loop):
    line = command(tmp_path, loop, "--seconds", "2")
    done = subprocess.run(line, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout.split("\n")[0]) == (
        0,
        "Stopped at 2.000 s of virtual time.",
    )
    assert done.stderr == "" or ("threading" in loop and "hung at 0.000 s" in done.stderr)


def test_the_breathing_example_stops_quietly():
    example = ROOT / "examples/isl976xx_breathing.py"
    line = [sys.executable, "-m", "isl976xx_mocks", example, "--chip=isl97694a", "--seconds=6"]
    assert subprocess.run(line, capture_output=True, check=True).stderr == b""


@pytest.mark.parametrize("poll", ["Pin(2).value()", "ADC(26).read_u16()", "time.monotonic()"])
def test_a_minute_of_polling_takes_few_readings(board, monkeypatch, poll):
    readings, real = [], Processor.poll
    monkeypatch.setattr(Processor, "poll", lambda cpu: readings.append(1) or real(cpu))
    run = board(f"{IMPORTS}while True: {poll}", "ISL97671", "--seconds", "60")
    assert run.ended_at == approx(60)
    assert len(readings) < 40_000


def test_a_minute_of_writing_the_same_duty_takes_few_writes(board, capsys):
    program = "pwm, writes = PWM(Pin(9)), 0\ntry:\n while True: pwm.duty(512); writes += 1"
    run = board(f"{IMPORTS}{program}\nfinally: print(writes)", "ISL97693", "--seconds", "60")
    assert run.final[0].duties[0] == approx(0.5, abs=0.001)
    assert int(capsys.readouterr().out) < 100_000


def test_polling_misses_no_short_press(board, capsys):
    program = "key = Pin(2, Pin.IN, Pin.PULL_UP)\nwhile key(): pass\nprint(time.ticks_ms())"
    board(IMPORTS + program, "ISL97671", "--event=30:D2=0", "--event=30.0002:D2=1")
    assert capsys.readouterr().out == "30000\n"


def test_a_wait_that_nothing_can_end_stops_a_run_without_seconds(board):
    assert "nothing more could happen" in board(IMPORTS + LOOPS[1], "ISL97671").notes[0]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_is_not_swallowed(tmp_path):
    line = command(tmp_path, f"print('ready')\n{SWALLOWING}")
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        out, errors = child.communicate(timeout=60)
    assert (child.returncode, out.split()[0], errors) == (130, "Interrupted", "")


@pytest.mark.parametrize("body", ["print('x' * 99)", "\n try: print('x')\n except: pass"])
def test_a_closed_pipe_prints_no_traceback(tmp_path, body):
    line = command(tmp_path, f"while True: {body}")
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 141)


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("I2S(0)", "machine.I2S is not simulated"),
        ("import network\ntry: network.WLAN()\nexcept: pass", "network.WLAN is not simulated"),
        (
            "import _thread\n_thread.start_new_thread(print, ())",
            "start_new_thread is not simulated",
        ),
        ("mem32[0x40014000] = 1", "machine.mem32 is not simulated"),
        ("import no_such_sensor", "no_such_sensor is not simulated"),
        ("WDT(timeout=500)\ntime.sleep(1)", "watchdog was not fed for 0.5 s"),
        ("WDT(timeout=8000)", "watchdog was not fed for 8 s"),
        ("threading.Thread(target=print).start()", "threading.Thread) is not simulated"),
        ("asyncio.StreamReader(0)", "asyncio.StreamReader is not simulated"),
        ("ptr32(0xD0000000)[4] = 1", "pointer to an address is not simulated"),
        ("class Port(I2S): pass\nPort(0)", "machine.I2S is not simulated"),
        ("import pwmio\nclass Out(pwmio.PWMOut): pass\nOut(9)", "subclass of pwmio.PWMOut"),
    ],
)
def test_what_cannot_go_on_is_one_line(tmp_path, capsys, program, words):
    (tmp_path / "code.py").write_text(IMPORTS + program)
    assert runner.main([str(tmp_path), "--chip", "ISL97671"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert words in line


@pytest.mark.parametrize(
    "program",
    [
        "Timer(period=9, callback=lambda timer: 1 / 0)\n" + SWALLOWING,
        "async def bad(): 1 / 0\n"
        "async def main():\n asyncio.create_task(bad())\n await asyncio.sleep(9)\n"
        "asyncio.run(main())",
    ],
)
def test_an_error_in_a_handler_or_a_task_fails_the_run(board, program):
    with pytest.raises(ZeroDivisionError):
        board(IMPORTS + program, "ISL97671", "--seconds", "5")


def test_a_reset_ends_the_run_with_a_note(board):
    run = board(IMPORTS + "time.sleep(1)\nreset()", "ISL97671")
    assert (run.ended_at, "machine.reset()" in run.notes[0]) == (1, True)


@pytest.mark.parametrize("rest", ["", SWALLOWING])
@pytest.mark.parametrize(("code", "status"), [("", 0), ("3", 1)])
def test_exit_in_a_handler_ends_the_run_with_its_report(tmp_path, capsys, rest, code, status):
    program = f"import sys\nTimer(period=500, callback=lambda timer: sys.exit({code}))\n{rest}"
    (tmp_path / "code.py").write_text(IMPORTS + program)
    assert runner.main([str(tmp_path), "--chip=ISL97671", "--seconds=9"]) == status
    out, errors = capsys.readouterr()
    assert ("at 0.500 s of virtual time" in out, "sys.exit() in a handler" in errors) == (
        True,
        True,
    )


def test_a_watchdog_that_a_timer_feeds_outlives_the_script_quietly(board):
    program = "dog = WDT(timeout=500)\nTimer(period=300, callback=lambda timer: dog.feed())"
    assert board(IMPORTS + program, "ISL97671", "--seconds=9").timed_out


def test_text_that_the_locale_lacks_is_escaped_and_files_are_utf_8(tmp_path):
    (tmp_path / "unit.txt").write_bytes("°C".encode())
    line = command(tmp_path, "print(25, open('unit.txt').read())")
    ascii_only = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(line, capture_output=True, env=ascii_only, timeout=60)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, rb"25 \xb0C")


@pytest.mark.parametrize("handler", ["", " BaseException", " (OSError, SystemExit)"])
@pytest.mark.parametrize(
    "loop",
    [
        "while True:\n try: time.sleep(0.1)\n except{}: print('caught')",
        "async def main():\n while True:\n  try: await asyncio.sleep(1)\n"
        "  except{}: print('caught')\nasyncio.run(main())",
    ],
)
def test_no_handler_sees_the_end_of_the_run(board, capsys, loop, handler):
    run = board(IMPORTS + loop.format(handler), "ISL97671", "--seconds=2")
    assert (run.ended_at, capsys.readouterr().out) == (approx(2), "")


def test_a_broken_rule_is_said_once_with_the_programs_line(tmp_path, capsys):
    (tmp_path / "code.py").write_text("from machine import *\n\nPWM(Pin(9), freq=50, duty=99)")
    assert runner.main([str(tmp_path), "--chip", "ISL97693"]) == 1
    said = capsys.readouterr().err
    assert (said.count("outside 100 to 30000 Hz"), "Traceback" in said) == (1, False)
    assert 'code.py", line 3' in said and "freq=50" in said


@pytest.mark.parametrize("chip", [["ISL97693"], ["ISL97692"], ["ISL97686", "--chips=2"]])
def test_a_duty_of_0_is_said_to_be_dark(tmp_path, capsys, chip):
    (tmp_path / "code.py").write_text("import time\ntime.sleep(0.01)")
    runner.main([str(tmp_path), "--seconds=0.05", "--chip", *chip])
    said = capsys.readouterr().out
    assert "starting" not in said and ("dark, as every duty is 0" in said or "sleep" in said)


@pytest.mark.parametrize(
    "option",
    [
        "--event=2m:vin=3",
        "--circuit=thermal_time=2m",
        "--circuit=c_out=4.7",
        "--spi-clocks=312,5k",
        "--spi-clocks=15625,5k",
        "--spi-clocks=625k,1,25M",
        "--spi-clocks=312,500",
        "--device=48",
    ],
)
def test_a_number_that_could_mean_two_things_is_refused(board, option):
    with pytest.raises(ValueError, match="ambiguous"):
        board("", "ISL97686", option)


def test_a_handler_that_names_cancelled_error_does_not_see_the_end_either(board, capsys):
    program = "try: time.sleep(9)\nexcept (asyncio.CancelledError, BaseException): print('caught')"
    assert board(IMPORTS + program, "ISL97671", "--seconds=2").timed_out
    assert capsys.readouterr().out == ""


def test_a_time_that_is_refused_comes_with_the_reason(capsys):
    with pytest.raises(SystemExit):
        runner.main([".", "--chip=ISL97671", "--seconds=2m"])
    assert "m is milli or minutes" in capsys.readouterr().err
