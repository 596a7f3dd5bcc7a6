"""The plugin leaves other projects alone, and no test leaves anything for the next."""

import subprocess
import sys

import pytest

LIBRARY = """
import time
from time import monotonic
from adafruit_ticks import ticks_ms
calls = []
def clocks():
    calls.append(1)
    return round(time.monotonic()), round(monotonic()), round(ticks_ms() / 1000)
"""
TESTS = """
import pytest, time
{first}

@pytest.mark.parametrize("seconds", [3, 1, 2])
def test_clocks(isl976xx_board, seconds):
    isl976xx_board.add("ISL97671")
    main = isl976xx_board.run("firmware", seconds + 0.1)
    assert main.seen == (seconds,) * 3
    assert {shared} or len(main.wrapper.clocks.__globals__["calls"]) == seconds

def test_without_a_board():
    import stopwatch
    assert stopwatch.time is time and stopwatch.monotonic is time.monotonic
"""


def test_loading_the_plugin_imports_no_more_and_installs_no_hook():
    program = """
import sys, pytest
before = set(sys.modules), sys.meta_path[:], sys.path_hooks[:]
import isl976xx_mocks.pytest_plugin
print(*sorted(set(sys.modules) - before[0]), before[1:] == (sys.meta_path, sys.path_hooks))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.replace("isl976xx_mocks", "").split() == [
        "._moved",
        ".pytest_plugin",
        "True",
    ]


def test_a_project_may_have_its_own_micropython_stub(pytester):
    pytester.makepyfile(
        micropython="MINE = True",
        lamp="import board\nfrom isl976xx import ISL97671\nISL97671(board.I2C())",
        test_it="""
        def test_board(isl976xx_board):
            isl976xx_board.add("ISL97671")
            isl976xx_board.run("lamp.py", 1)
        def test_stub():
            from micropython import MINE
        """,
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=2)


@pytest.mark.parametrize("first", ["", "import wrapper"])
def test_a_library_is_on_each_tests_own_board(pytester, first):
    program = "import time, wrapper\nwhile True:\n time.sleep(1)\n seen = wrapper.clocks()"
    (pytester.mkdir("firmware") / "code.py").write_text(program)
    tests = TESTS.format(first=first, shared=bool(first))
    pytester.makepyfile(stopwatch=LIBRARY, wrapper="from stopwatch import clocks", test_it=tests)
    pytester.runpytest_subprocess().assert_outcomes(passed=4)
