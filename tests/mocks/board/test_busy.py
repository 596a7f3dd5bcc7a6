"""Programs that never sleep."""

import pytest
from pytest import approx

from isl976xx_mocks.board.cpu import pace

IMPORTS = "import time\nfrom machine import *\n"
FIB = "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\n"
RAMP = (
    "pwm = PWM(Pin(9))\nwhile True:\n for duty in range(999, 65536, 64):\n  pwm.duty_u16(duty); {}"
)


@pytest.fixture
def impatient(monkeypatch):
    """The same account, at a tenth of the real time."""
    monkeypatch.setattr(pace, "PATIENCE", 0.2)
    monkeypatch.setattr(pace, "_SPRINT", 0.15)


@pytest.mark.parametrize(
    ("work", "milliseconds"),
    [
        ("fib(22)", 573),  # 57,313 calls
        ("[n for n in range(5000) if n < 0]", 50),
        ("sum(n for n in range(5000))", 50),
        ("{a: b for a in range(50) for b in range(99)}", 50),
        ("list(map(lambda n: n, range(5000)))", 50),
    ],
)
def test_calls_and_comprehensions_take_10_us_each(board, capsys, work, milliseconds):
    board(f"{IMPORTS}{FIB}{work}\nprint(time.ticks_ms())", "ISL97693")
    assert int(capsys.readouterr().out) == approx(milliseconds, abs=1)


def test_a_long_computation_is_not_taken_for_a_wait(board):
    assert board("[0 for _ in range(3_100_000)]", "ISL97693").ended_at == approx(31.1)


def test_functions_keep_their_meaning_and_may_clean_up(board, capsys):
    program = """
    import time
    def tidy():
        "Says so."
        print(tidy.__doc__, (lambda: 0)(), [n for n in range(3) if n])
    try: time.sleep(9)
    finally: tidy()
    """
    board(program, "ISL97693", "--seconds=1")
    assert capsys.readouterr().out == "Says so. 0 [1, 2]\n"


def test_a_recursion_that_swallows_everything_is_stopped(board):
    program = "def go(n):\n try: n and go(n - 1)\n except: pass\n n and go(n - 1)\ngo(200)"
    assert board(program, "ISL97693", "--seconds=0.1").ended_at == approx(0.1)


@pytest.mark.parametrize(
    "program",
    [
        RAMP.format("pass"),
        RAMP.format("time.sleep_us(10)"),
        FIB + "while True: fib(22)",
        "while True: sum(range(300_000))",
        "i2c = I2C(0)\nwhile True: i2c.writeto(0x2D, bytes(2))",
        "Timer(freq=10_000, callback=lambda timer: sum(range(9999)))",
    ],
)
def test_a_busy_minute_ends_soon_and_says_that_it_was_slowed(board, impatient, program):
    chip = "ISL97694A" if "I2C" in program else "ISL97693"
    run = board(IMPORTS + program, chip, "--seconds=60")
    assert (run.timed_out, run.ended_at) == (True, approx(60))
    assert ["too busy to follow" in note for note in run.notes] == [True]


def test_a_slowed_program_is_the_same_every_time(board, impatient, capsys):
    program = IMPORTS + RAMP.format("duty % 999 or print(time.ticks_us())")
    first, second = (
        (board(program, "ISL97693", "--seconds=60").notes, capsys.readouterr().out) for _ in "12"
    )
    assert first == second
    assert "too busy" in first[0][0]


def test_a_slowed_program_misses_no_press_and_starves_no_watchdog(board, impatient, capsys):
    setup = "key, dog = Pin(2, Pin.IN, Pin.PULL_UP), WDT(timeout=100)\n"
    program = IMPORTS + setup + RAMP.format("dog.feed(); key() or print(time.ticks_ms())")
    board(program, "ISL97693", "--seconds=600", "--event=500:D2=0", "--event=500.005:D2=1")
    assert int(capsys.readouterr().out.split()[0]) == approx(500_000, abs=5)


def test_a_slowed_program_gets_its_turn_between_two_events(board, capsys, monkeypatch):
    """Here every step counts as a second of work, so each is followed by the longest skip."""
    monkeypatch.setattr(pace, "_STEP", 1.0)
    program = f"""{IMPORTS}key = Pin(2, Pin.IN, Pin.PULL_UP)
while True:
    while key(): [n for n in range(20)]
    print(time.ticks_ms())
    while not key(): pass
"""
    presses = [f"--event={at}" for s in (100, 300, 500) for at in (f"{s}:D2=0", f"{s}.005:D2=1")]
    board(program, "ISL97693", "--seconds=600", *presses)
    seen = [int(word) for word in capsys.readouterr().out.split()]
    assert seen == approx([100_000, 300_000, 500_000], abs=5)


@pytest.mark.parametrize("wanted", range(4))
def test_a_loop_that_polls_several_keys_sees_a_press_after_a_long_wait(board, capsys, wanted):
    program = f"""{IMPORTS}keys = [Pin(n, Pin.IN, Pin.PULL_UP) for n in range(20, 24)]
while all(key() for key in keys): pass
print(time.ticks_ms())
"""
    presses = (f"--event=600:D{20 + wanted}=0", f"--event=600.02:D{20 + wanted}=1")
    board(program, "ISL97693", "--seconds=601", *presses)
    assert int(capsys.readouterr().out) == approx(600_000, abs=1)


def test_a_slowed_program_keeps_its_toggled_pwm(board, impatient):
    loop = "while True: out.on(); time.sleep_us(50); out.off(); time.sleep_us(150)"
    run = board(f"{IMPORTS}out = Pin(9, Pin.OUT)\n{loop}", "ISL97693", "--seconds=60")
    assert (run.final[0].duties[0], run.final[0].frequency) == approx((0.25, 5000))


def test_a_program_that_sleeps_is_followed_exactly(board, impatient, capsys):
    program = "for _ in range(500): sum(range(50_000)); time.sleep(1)\nprint(time.ticks_ms())"
    run = board(IMPORTS + program, "ISL97693", "--seconds=600")
    assert (capsys.readouterr().out, run.notes) == ("500000\n", [])


def test_the_fixture_keeps_a_busy_minute_short_too(isl976xx_board, impatient, tmp_path):
    (tmp_path / "main.py").write_text(IMPORTS + RAMP.format("pass"))
    isl976xx_board.add("ISL97693")
    with pytest.warns(UserWarning, match="too busy to follow"):
        isl976xx_board.run(tmp_path, 60)
    assert isl976xx_board.bench.now == approx(60)
