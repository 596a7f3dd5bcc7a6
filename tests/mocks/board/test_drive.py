"""A program's folder as a board's drive, and numbers on the command line."""

import re
import subprocess
import sys

import pytest
from pytest import approx

from isl976xx_mocks.board.running import runner


@pytest.fixture
def drive(tmp_path):
    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path

    return write


def test_modules_settings_and_files(board, drive, capsys):
    files = {
        "main.py": "print('code.py comes first')",
        "code.py": "import os, secrets\nfrom knobs import big\n"
        "print(big.SIZE, secrets.KEY, os.getenv('LEVEL') + 1, end=' ')\n"
        "print(os.getenv('NAME'), os.getenv('X', 5))\n"
        "print(open('data.txt').read(), open('/data.txt', 'rb').read())",
        "secrets.py": "KEY = 'mine'",
        "lib/knobs/__init__.py": "",
        "lib/knobs/big.py": "SIZE = 3",
        "settings.toml": '\ufeffLEVEL = 40\r\nNAME = "Küche"\r\n',
        "data.txt": "12",
    }
    board(drive(files), "ISL97671")
    assert capsys.readouterr().out == "3 mine 41 Küche 5\n12 b'12'\n"
    assert "knobs" not in sys.modules


def test_a_loop_in_a_library_on_the_drive_is_stopped_too(board, drive):
    forever = "import time\nwhile True:\n try: time.sleep(1)\n except: pass"
    folder = drive({"main.py": "import app", "lib/app.py": forever})
    assert board(folder, "ISL97671", "--seconds", "3").timed_out


@pytest.mark.parametrize(
    ("encoding", "named"),
    [("utf-8-sig", None), ("utf-16", "UTF-16"), ("utf-16-be", "UTF-16"), ("cp1252", "1252")],
)
def test_a_script_in_another_encoding_runs(board, drive, capsys, encoding, named):
    run = board(drive({"code.py": "# été\r\nprint('25 °C')\r\n".encode(encoding)}), "ISL97671")
    assert capsys.readouterr().out == "25 °C\n"
    assert [named in note for note in run.notes] == [True] * bool(named)


@pytest.mark.parametrize(
    ("files", "status", "words"),
    [
        ({"notes.txt": ""}, 2, "no code.py or main.py"),
        ({"code.py": "", "settings.toml": "A = b"}, 2, "settings.toml is not TOML"),
        ({"code.py": "import dial", "lib/dial.mpy": b"C\x06"}, 1, "dial.mpy cannot run here"),
    ],
)
def test_a_drive_that_cannot_run_is_one_line(drive, capsys, files, status, words):
    with pytest.raises(SystemExit, match=str(status)):
        sys.exit(runner.main([str(drive(files)), "--chip", "ISL97671"]))
    [line] = capsys.readouterr().err.splitlines()
    assert words in line


def test_numbers_are_read_as_the_command_reads_them(board):
    circuit = ("r_set=53k", "vf=2,9", "c_out=4.7uF", "corner=min")
    options = [f"--circuit={text}" for text in circuit] + ["--event=50ms:vin=3.3V"]
    chip = board("", "ISL97693", *options).chip
    assert (chip.vin, chip.circuit.r_set, chip.circuit.vf, chip.circuit.c_out) == approx(
        (3.3, 53e3, 2.9, 4.7e-6)
    )
    assert chip.circuit.corner == "min"


@pytest.mark.parametrize(
    "events",
    [["soon:vin=3"], ["1:vin=3A"], ["1:vin=[3]"], ["1:D2=down"], ["0:turn=1"], ["0:short=0"] * 4],
)
def test_a_bad_event_is_one_line(drive, capsys, events):
    arguments = [str(drive({"code.py": ""})), "--chip=ISL97671"]
    with pytest.raises(SystemExit, match="2"):
        runner.main(arguments + [f"--event={event}" for event in events])
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_the_drive_is_seen_by_os_and_is_never_changed(board, drive, capsys, monkeypatch):
    program = """
import os, uos
print(os.listdir(), os.listdir('/lib'), os.stat('/data.txt')[6], list(uos.ilistdir('logs')))
with open('data.txt', 'r+') as file: file.write('9')
with open('/logs/a.txt', 'a') as file: file.write('!')
os.rename('data.txt', 'old.txt')
os.chdir('logs')
print(os.listdir('/'), open('/old.txt').read(), open('a.txt').read(), os.getcwd())
"""
    files = {"code.py": program, "data.txt": "12", "lib/a.py": "", "logs/a.txt": "abc"}
    top = drive({f"drive/{name}": text for name, text in files.items()})
    (top / "work").mkdir()
    monkeypatch.chdir(top / "work")
    board(top / "drive", "ISL97671")
    assert capsys.readouterr().out.splitlines() == [
        "['code.py', 'data.txt', 'lib', 'logs'] ['a.py'] 2 [('a.txt', 32768, 0, 3)]",
        "['code.py', 'lib', 'logs', 'old.txt'] 92 abc! /logs",
    ]
    assert {name: (top / "drive" / name).read_text() for name in files} == files


@pytest.mark.parametrize("folder", ["", "lib/"])
@pytest.mark.parametrize("name", ["secrets", "config", "code", "queue", "logging", "colorsys"])
def test_a_module_on_the_drive_comes_before_cpythons(board, drive, capsys, folder, name):
    before = sys.modules.get(name)
    program = f"import {name}\nfrom {name} import MINE\nprint({name}.MINE, MINE)"
    board(drive({"main.py": program, f"{folder}{name}.py": "MINE = 7"}) / "main.py", "ISL97671")
    assert (capsys.readouterr().out, sys.modules.get(name)) == ("7 7\n", before)


def test_so_does_a_package_while_libraries_and_the_boards_modules_keep_theirs(board, drive, capsys):
    files = {
        "main.py": "import email.a, importlib, time\n"
        "print(email.a.B, importlib.import_module('email').__name__, time.ticks_ms())",
        "lib/email/__init__.py": "",
        "lib/email/a.py": "from .b import B",
        "lib/email/b.py": "B = 7",
        "lib/time.py": "1 / 0",
    }
    board(drive(files), "ISL97671")
    assert capsys.readouterr().out == "7 email 0\n"


def test_a_traceback_through_an_import_shows_only_the_programs_lines(drive, capsys):
    folder = drive({"main.py": "import app", "app.py": "1 / 0"})
    assert runner.main([str(folder), "--chip", "ISL97671"]) == 1
    assert re.findall(r'(\w+\.py|>)", line', capsys.readouterr().err) == ["main.py", "app.py"]


def test_micropythons_boot_leaves_its_names_and_pins(board, drive):
    boot = "from machine import *\npwm = PWM(Pin(9), duty_u16=16384)"
    run = board(drive({"boot.py": boot, "main.py": "pwm.freq(500)"}), "ISL97693")
    assert (run.final[0].duties[0], run.final[0].frequency) == approx((0.25, 500), abs=1e-4)


def test_circuitpythons_boot_leaves_neither(board, drive, capsys):
    boot = "import board, pwmio, storage\nstorage.remount('/', False)\n"
    boot += "pwm = pwmio.PWMOut(board.D9, duty_cycle=9999)\nprint('booted')"
    run = board(drive({"boot.py": boot, "code.py": "print('pwm' in globals())"}), "ISL97693")
    assert (capsys.readouterr().out, run.final[0].light, run.notes) == ("booted\nFalse\n", 0, [])


@pytest.mark.parametrize(
    "boot", ["import network\nnetwork.WLAN()", "import webrepl; webrepl.start()"]
)
def test_a_boot_that_is_not_simulated_is_one_line_and_the_program_runs(board, drive, capsys, boot):
    [note] = board(drive({"boot.py": boot, "main.py": "print('ran')"}), "ISL97693").notes
    assert (capsys.readouterr().out, "rest of boot.py was skipped" in note) == ("ran\n", True)


@pytest.mark.parametrize("file", ["lib/neopixel.py", "lib/framebuf/__init__.py", "alarm.py"])
def test_a_module_on_the_drive_replaces_an_inert_one(board, drive, capsys, file):
    name = re.sub(r"lib/|/__init__|\.py", "", file)
    program = f"import {name}\nfrom {name} import MINE\nprint({name}.MINE, MINE)"
    run = board(drive({"code.py": program, file: "MINE = 7"}), "ISL97671")
    assert (capsys.readouterr().out, run.notes) == ("7 7\n", [])


def test_but_a_compiled_one_or_the_script_itself_does_not(board, drive):
    program = "import alarm, neopixel\nalarm.time, neopixel.NeoPixel"
    board(drive({"alarm.py": program, "lib/neopixel.mpy": b"C\x06"}) / "alarm.py", "ISL97671")


def test_a_compiled_library_with_an_init_in_source_does_not_hide_pips(tool, tmp_path):
    (library := tmp_path / "lib/adafruit_register").mkdir(parents=True)
    for name in ("__init__.py", "i2c_bits.mpy"):
        (library / name).touch()
    program = "import board, adafruit_register.i2c_bits\nfrom isl976xx import ISL97671\n"
    (tmp_path / "code.py").write_text(program + "print(ISL97671(board.I2C()))")
    command = [tool("isl976xx"), "run", tmp_path, "--chip", "isl97671"]
    assert "<ISL97671 at 0x2c>" in subprocess.check_output(command, text=True)


def test_micropythons_socket_is_not_the_computers(board):
    with pytest.raises(Exception, match="socket.socket is not simulated"):
        board("import machine, socket\nsocket.socket()", "ISL97671")


def test_a_missing_library_of_adafruits_gets_its_name_for_pip(board):
    with pytest.raises(Exception, match="pip install adafruit-circuitpython-no-such$"):
        board("from adafruit_no_such.part import Thing", "ISL97671")
