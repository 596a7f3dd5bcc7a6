"""A program's folder as a board's drive, and numbers on the command line."""

import sys

import pytest
from pytest import approx

from isl976xx_mocks.board import runner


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
