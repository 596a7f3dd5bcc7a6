"""``board.reboot()`` and ``board.power_cycle()``."""

import gc
import sys
import textwrap

import pytest
from pytest import approx

from isl976xx_mocks.board.cpu.processor import RunError

LAMP = """
import board, digitalio, microcontroller, time
from isl976xx import ISL97671
boots = microcontroller.nvm[0] = (microcontroller.nvm[0] + 1) % 256
if boots == 0:
    with ISL97671(board.I2C(){}) as light:
        light.level, light.dc_level, light.enabled = 51, 100, True
        try:
            while True: time.sleep(0.1)
        finally:
            microcontroller.nvm[1] = 1
"""


@pytest.fixture
def board(isl976xx_board):
    return isl976xx_board


@pytest.fixture
def start(board, tmp_path):
    def run(program, seconds=1, chip="ISL97671", wires=None, **others):
        for name, text in {"code": program, **others}.items():
            (tmp_path / f"{name}.py").write_text(textwrap.dedent(text))
        board.add(chip, wires=wires)
        return board.run(tmp_path, seconds)

    return run


@pytest.mark.parametrize("wires", [None, {"3V3": "EN"}])
def test_a_chip_whose_en_is_tied_high_stays_lit_and_nothing_cleans_up(board, start, wires):
    start(LAMP.format(""), wires=wires)
    chip = board.bench.chips[0]
    history, registers = list(chip.history), chip.registers
    main = board.reboot(1)
    assert chip.light > 0 and (chip.history, chip.registers) == (history, registers)
    assert (main.boots, main.microcontroller.nvm[1]) == (1, 0xFF)


def test_a_chip_whose_en_the_board_drove_shuts_down(board, start):
    start(LAMP.format(", enable=digitalio.DigitalInOut(board.D5)"))
    board.reboot()
    chip = board.bench.chips[0]
    assert (chip.state, chip.supply_current) == ("shutdown", 0.01)


def test_after_a_power_cycle_the_chip_is_fresh_and_ready(board, start):
    start(LAMP.format("") + "found = ISL97671(board.I2C()).dc_level")
    main = board.power_cycle(0.1)
    assert (main.boots, main.found, board.bench.chips[0].light) == (1, 255, 0)


def test_everything_starts_afresh_but_the_drive_and_the_inputs(board, start):
    app = """
    import board, digitalio, os, pwmio, time
    began, key, seen = time.monotonic(), digitalio.DigitalInOut(board.D2), []
    seen.append(key.value)
    with open('log.txt', 'a') as log: log.write('app ')
    os.makedirs('inner', exist_ok=True); os.chdir('inner')
    pwm = pwmio.PWMOut(board.D9, duty_cycle=0xFFFF)
    while True: time.sleep(1)
    """
    start("import app", chip="ISL97693", app=app, boot="open('log.txt', 'a').write('boot ')")
    board.set("D2", True)
    mark = len(board.bench.chips[0].history)
    board.reboot(1)
    app = sys.modules["app"]
    assert (app.seen, app.began) == ([True], approx(0, abs=0.01))
    assert (board.drive / "log.txt").read_text() == "boot app boot app "
    assert board.bench.chips[0].history[mark].light == 0 < board.bench.chips[0].light


def test_old_timers_tasks_and_the_watchdog_are_gone(board, start):
    program = """
    import asyncio, machine
    rtc = machine.RTC()
    def tick(timer): rtc.memory(rtc.memory() + b't')
    async def main():
        try:
            while True:
                dog.feed()
                await asyncio.sleep(0.1)
        except asyncio.CancelledError: rtc.memory(b'cancelled')
    cause = machine.reset_cause()
    if cause == machine.PWRON_RESET:
        dog = machine.WDT(timeout=500)
        machine.Timer(period=400, callback=tick)
        machine.Pin(2, machine.Pin.IN).irq(tick)
        asyncio.run(main())
    """
    start(program)
    main = board.reboot(5)
    board.set(2, True)
    assert (main.rtc.memory(), main.cause) == (b"tt", main.machine.HARD_RESET)
    assert board.power_cycle().rtc.memory() == b""


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("deepsleep(1000)", "DEEPSLEEP_RESET"),
        ("reset()", "HARD_RESET"),
        ("soft_reset()", "SOFT_RESET"),
        ("WDT(timeout=100)", "WDT_RESET"),
        ("Timer(period=9, callback=lambda timer: reset())", "HARD_RESET"),
    ],
)
def test_micropython_knows_why_it_woke(board, start, ending, cause):
    program = f"""
    from machine import *
    cause, kept = reset_cause(), RTC().memory()
    if not kept:
        Pin(9, Pin.OUT, value=1)
        RTC().memory('x')
        {ending}
    """
    with pytest.raises(RunError):
        start(program, chip="ISL97693")
    assert board.bench.chips[0].light == 0
    board.advance(60)
    main = board.reboot(5)
    assert (main.cause, main.kept) == (getattr(main, cause), b"x")


SLEEPER = """
import alarm, board, digitalio, microcontroller, time
woke, why, count = alarm.wake_alarm, microcontroller.cpu.reset_reason, alarm.sleep_memory[0]
alarm.sleep_memory[0] += 1
en = digitalio.DigitalInOut(board.D5)
en.switch_to_output(True)
time.sleep(1)
timer = alarm.time.TimeAlarm(monotonic_time=time.monotonic() + 60)
alarm.exit_and_deep_sleep_until_alarms(alarm.pin.PinAlarm(board.D2, False), timer{})
"""


@pytest.mark.parametrize(
    ("wait", "press", "kind"), [(9, 0, "Time"), (9, 1, "Pin"), (99, 1, "Time")]
)
def test_circuitpython_knows_which_alarm_woke_it(board, start, wait, press, kind):
    with pytest.raises(RunError, match="deep_sleep"):
        start(SLEEPER.format(""), 2)
    assert board.bench.chips[0].supply_current == 0.01
    board.advance(wait)
    if press:
        board.press("D2")
    main = board.reboot(0.5)
    assert (type(main.woke).__name__, main.why.name) == (f"{kind}Alarm", "DEEP_SLEEP_ALARM")
    assert main.count == 1
    main = board.reboot(0.5)
    assert (main.woke, main.why.name, main.count) == (None, "RESET_PIN", 2)
    main = board.power_cycle(0.5)
    assert (main.woke, main.why.name, main.count) == (None, "POWER_ON", 0)


def test_a_preserved_pin_holds_through_a_deep_sleep(board, start):
    with pytest.raises(RunError):
        start(SLEEPER.format(", preserve_dios=[en]"), 2)
    assert board.bench.chips[0].supply_current == 5


def test_a_program_that_has_failed_can_be_rebooted(board, start):
    with pytest.raises(ZeroDivisionError):
        start("import microcontroller as m\nm.nvm[0] -= 1\nshare = 1 / (254 - m.nvm[0])")
    assert board.reboot(5).share == 1


def test_a_chain_is_driven_again(board, start):
    program = """
    import board, digitalio, time
    from isl976xx import ISL97686
    cs, en = digitalio.DigitalInOut(board.D10), digitalio.DigitalInOut(board.D5)
    ISL97686(board.SPI(), cs, enable=en).enabled = True
    time.sleep(9)
    """
    start(program, chip="ISL97686")
    board.reboot(1)
    assert board.bench.chips[0].channels[0].duty == 1


def test_there_must_be_a_program_and_a_bad_time_changes_nothing(board, start):
    with pytest.raises(RuntimeError, match=r"first call run\(\)"):
        board.reboot()
    main = start("import time\ntime.sleep(2)\ndone = True")
    with pytest.raises(ValueError, match="seconds"):
        board.power_cycle(-1)
    board.advance(2)
    assert main.done


@pytest.mark.parametrize(
    ("change", "others", "log"),
    [
        ("open('boot.py', 'w').write(\"open('log', 'a').write('new')\")", {}, "new"),
        ("os.remove('boot.py')", {"boot": "open('log', 'a').write('old')"}, "old"),
    ],
)
def test_boot_py_is_as_the_program_left_it(board, start, change, others, log):
    start(f"import os, microcontroller as m\nif m.nvm[0]: {change}\nm.nvm[0] = 0", **others)
    board.reboot(1)
    assert (board.drive / "log").read_text() == log


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "leftover",
    [
        "class Lamp:\n def __del__(self): light.enabled = False\nkept = Lamp()",
        "def lamp():\n try: yield\n finally: light.enabled = False\nnext(kept := lamp())",
    ],
)
def test_the_old_programs_objects_do_not_clean_up(board, start, leftover):
    lit = "import board, isl976xx\nlight = isl976xx.ISL97671(board.I2C())\nlight.enabled = True\n"
    old = start(lit + leftover)
    new = board.reboot(1)
    del old.kept
    gc.collect()
    assert new.light.enabled


def test_en_is_high_again_after_a_power_cycle_but_not_after_a_reset(board, start):
    program = """
    import board, digitalio, time
    board.I2C().try_lock()
    found = board.I2C().scan()
    digitalio.DigitalInOut(board.D5).switch_to_output(True)
    time.sleep(9)
    """
    boots = [start(program), board.reboot(1), board.power_cycle(1), board.reboot(1)]
    assert [main.found for main in boots] == [[0x2C], [], [0x2C], []]


def test_the_alarm_that_woke_it_is_of_this_boots_class(board, start):
    with pytest.raises(RunError):
        start(SLEEPER.format(""), 2)
    board.press("D2")
    main = board.reboot(0.5)
    assert type(main.woke) is main.alarm.pin.PinAlarm


GENERATOR = """
import board, pathlib, time
from isl976xx import ISL97671
def glow():
    with ISL97671(board.I2C()) as light:
        light.level, light.enabled = 51, True
        try:
            while True: yield
        finally:
            pathlib.Path("mine.txt").write_text("lost")
steps = glow()
while True: next(steps); time.sleep(0.1)
"""


def test_a_suspended_generator_never_cleans_up(board, start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.txt").write_text("mine")
    start(GENERATOR)
    board.reboot(1)
    gc.collect()
    board.advance(1)
    board.close()
    gc.collect()
    assert board.bench.chips[0].channels[0].duty == 0.2
    assert (tmp_path / "mine.txt").read_text() == "mine"


def test_the_tests_later_change_to_a_file_wins(board, start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (file := tmp_path / "level").write_text("1")
    start("""
        import os
        seen = "level" in os.listdir() and open("level").read()
        with open("level", "w") as file: file.write("2")
    """)
    assert board.reboot(1).seen == "2"
    file.write_text("junk")
    assert board.reboot(1).seen == "junk"
    file.unlink()
    assert board.power_cycle(1).seen is False


def test_nvm_keeps_its_length(start):
    with pytest.raises(ValueError, match="different lengths"):
        start("import microcontroller; microcontroller.nvm[0:4] = b'ab'")
