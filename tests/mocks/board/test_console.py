"""Polling the console, and writing bytes to it."""

import subprocess
import sys

import pytest

WRITES = """
import sys
print('a', end='')
sys.stdout.write(b'b')
sys.stdout.buffer.write(bytearray(b'c'))
sys.stdout.write(memoryview('é'.encode()))
"""
POLLS = """
import machine, select, supervisor, sys, time, uselect
poll = uselect.poll()
poll.register(sys.stdin, select.POLLIN)
poll.register(machine.UART(0), select.POLLIN)
seen = poll.poll(0), poll.poll(2000), select.select([sys.stdin], [], [], 1)[0]
seen += supervisor.runtime.serial_bytes_available, round(time.monotonic())
"""


def test_nothing_arrives_and_waits_take_virtual_time(board, capsys):
    run = board(f"{WRITES}{POLLS}print(seen)\npoll.poll()", "ISL97671", "--seconds=60")
    assert (capsys.readouterr().out, run.timed_out) == ("abcé([], [], [], 0, 3)\n", True)


@pytest.fixture
def fitted(isl976xx_board):
    isl976xx_board.add("ISL97671")
    return isl976xx_board


def test_so_it_is_in_a_test(fitted, tmp_path, capsys):
    (tmp_path / "code.py").write_text(WRITES + POLLS)
    assert fitted.run(tmp_path, 4).seen == ([], [], [], 0, 3)
    assert capsys.readouterr().out == "abcé"


@pytest.mark.parametrize("waiting", ["poll.poll(10)", "supervisor.runtime.serial_bytes_available"])
def test_what_is_piped_in_arrives_and_its_end_does_not(tmp_path, waiting):
    program = "import select, supervisor, sys\npoll = select.poll()\npoll.register(sys.stdin)\n"
    program += f"print(input())\nwhile {waiting}: print(ascii(sys.stdin.read(1)))"
    (tmp_path / "code.py").write_text(program)
    line = [sys.executable, "-m", "isl976xx_mocks", tmp_path, "--chip=isl97671", "--seconds=1"]
    done = subprocess.run(line, input="50\né!".encode(), capture_output=True, timeout=60)
    assert done.stdout.split()[:4] == [b"50", rb"'\xe9'", b"'!'", b"Settled"]
