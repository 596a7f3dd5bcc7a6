"""The ``isl976xx_board`` fixture."""

import re
import threading

import pytest

from isl976xx_mocks.board.cpu.processor import RunError

from helpers.rigs import ROOT


@pytest.fixture
def start(isl976xx_board, tmp_path):
    def run(program, seconds=0, chip="ISL97693", **options):
        (tmp_path / "code.py").write_text(program)
        isl976xx_board.add(chip, **options)
        return isl976xx_board.run(tmp_path, seconds)

    return run


def test_the_manuals_example_passes(pytester):
    section = (ROOT / "docs/board-programs.md").read_text().partition("## In pytest")[2]
    program, test = re.findall(r"```python\n(.*?)```", section, re.DOTALL)
    (pytester.mkdir("firmware") / "code.py").write_text(program)
    pytester.makepyfile(test_lamp=test)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_the_program_runs_only_while_time_passes(isl976xx_board, start):
    main = start("import time\nturns = 0\nwhile True:\n time.sleep(0.1)\n turns += 1", 0.55)
    assert main.turns == 5
    isl976xx_board.advance(1)
    assert (main.turns, isl976xx_board.bench.now) == (15, pytest.approx(1.55))


def test_a_program_that_swallows_everything_ends_with_its_test(isl976xx_board, start):
    start("import time\nwhile True:\n try: time.sleep(1)\n except: pass", 2)
    thread = isl976xx_board._thread
    isl976xx_board.close()
    thread.join(10)
    assert not thread.is_alive()


def test_the_programs_error_reaches_the_test(isl976xx_board, start):
    start("import time\ntime.sleep(1)\n1 / 0", 0.5)
    with pytest.raises(ZeroDivisionError):
        isl976xx_board.advance(1)


def test_handlers_outlive_the_program(isl976xx_board, start):
    program = """
from machine import Pin
light = Pin(15, Pin.OUT)
Pin(2, Pin.IN, Pin.PULL_UP).irq(lambda pin: light.toggle(), Pin.IRQ_FALLING)
"""
    start(program, 0.1, wires={"GP15": "PWMI"})
    lit = []
    for _ in range(2):
        isl976xx_board.press(2)
        lit.append(isl976xx_board.bench.chips[0].light > 0)
    assert lit == [True, False]


def test_the_test_may_use_the_driver_of_a_program_that_is_always_in_a_call(isl976xx_board, start):
    program = """
import board
from isl976xx.isl97671 import ISL97671
light = ISL97671(board.I2C())
while True: light.level = 9
"""
    assert start(program, 0.05, "ISL97671").light.level == 9


def test_asyncio_a_knob_and_an_encoder(isl976xx_board, start):
    program = """
import analogio, asyncio, board, rotaryio
knob, dial = analogio.AnalogIn(board.A2), rotaryio.IncrementalEncoder(board.D2, board.D3)
async def main():
    global seen
    while True:
        seen = knob.value, dial.position
        await asyncio.sleep(0.05)
asyncio.run(main())
"""
    main = start(program, 0.1)
    isl976xx_board.set("A2", 3.3)
    isl976xx_board.turn(-2)
    isl976xx_board.advance(0.1)
    assert main.seen == (65535, -2)


def test_a_test_can_import_the_programs_modules(isl976xx_board, tmp_path):
    (tmp_path / "lamp.py").write_text("import board, pwmio\nout = pwmio.PWMOut(board.D9)")
    chip = isl976xx_board.add("ISL97693")
    isl976xx_board.mount(tmp_path)
    import lamp

    lamp.out.duty_cycle = 0xFFFF
    isl976xx_board.advance(0.1)
    assert chip.channels[0].duty == 1


@pytest.mark.parametrize("loop", ["while True: time.sleep(0.1)", "while True: pass"])
def test_importing_an_endless_module_says_to_run_it(isl976xx_board, tmp_path, loop):
    (tmp_path / "endless.py").write_text(f"import time\n{loop}")
    isl976xx_board.add("ISL97693")
    isl976xx_board.mount(tmp_path)
    with pytest.raises(RunError, match=r"endless.py had not ended .* run\(\)"):
        import endless  # noqa: F401


def test_the_benchs_advance_runs_the_program_too(isl976xx_board, start):
    main = start("import time\nturns = 0\nwhile True:\n time.sleep(0.1)\n turns += 1")
    isl976xx_board.bench.advance(0.55)
    assert main.turns == 5


def test_a_misspelt_pin_is_told_with_the_programs_inputs(isl976xx_board, start):
    start("import board, digitalio\nkey = digitalio.DigitalInOut(board.BUTTON)")
    with pytest.raises(ValueError, match="does not read BUTON. Its inputs are BUTTON"):
        isl976xx_board.press("BUTON")
    isl976xx_board.set("A7", 1.2)
    with pytest.warns(UserWarning, match="does not read A7"):
        isl976xx_board.close()


def test_the_error_of_a_task_that_is_still_held_reaches_the_test(start):
    program = "import asyncio\nasync def bad(): 1 / 0\nheld = asyncio.create_task(bad())\n"
    with pytest.raises(ZeroDivisionError):
        start(program + "asyncio.run(asyncio.sleep(9))", 1)


def test_the_test_may_start_a_thread(start):
    start("")
    ran = threading.Event()
    threading.Thread(target=ran.set).start()
    assert ran.wait(10)
