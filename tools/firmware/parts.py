"""What is checked and measured. Each part starts from a board that has loaded no chip's driver."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from isl976xx_mocks.chips.chip import I2CChip

from .pico import Pico

CS, STOPWATCH = 5, 15  # as in on_board.py
CHECKS, TIMES, DRIVERS, EXTRAS = TABLES = ("Check", "Call", "Driver", "Extra")


class Row(NamedTuple):
    table: str
    name: str
    result: str
    passed: bool = True


def prepare(pico: Pico) -> int:
    """Returns the bytes free on a board that has loaded no driver."""
    pico.run("from on_board import *\nempty = before = 0")
    return int(pico.run("empty = heap()\nprint(gc.mem_free())"))


def kept(pico: Pico, program: str, since: str = "heap()") -> str:
    pico.run(f"before = {since}")
    pico.run(program)
    return f"{pico.ask('heap() - before') / 1000:.1f} kB"


def measure(pico: Pico, statement: str, calls: int = 1) -> tuple[float, int]:
    """The milliseconds of one run of a statement, and the garbage of all. ``n`` counts the runs."""
    presses = pico.rises(STOPWATCH)
    pico.run(f"def step(n):\n {statement}")
    garbage = pico.ask(f"measure(step, {calls})")
    start, end = presses
    return 1000 * (end - start) / calls, garbage


def call(pico: Pico, name: str, statement: str, calls: int = 1, *, clean: bool = True) -> Row:
    """A row for a call. If it is to be ``clean``, any garbage fails it."""
    milliseconds, garbage = measure(pico, statement, calls)
    result = f"{milliseconds:.2f} ms, {math.ceil(garbage / calls):,} bytes of garbage"
    return Row(TIMES, name, result, not (clean and garbage))


def driver(chip: str, arguments: str, pico: Pico, module: str = "") -> Iterator[Row]:
    if arguments == "i2c":
        pico.bench.add(chip)
    program = f"""
from isl976xx{module} import {chip}
backlight = {chip}({arguments})
backlight.brightness = 0.2
backlight.enabled = True
"""
    yield Row(
        DRIVERS, chip + (module and f" from `isl976xx{module}`"), kept(pico, program, since="empty")
    )


def first_light(pico: Pico, suffix: str) -> Iterator[Row]:
    (chip,) = pico.bench.chips
    milliseconds, _ = measure(pico, "backlight.status")
    yield Row(
        CHECKS,
        f"The first `status`{suffix}, under 15 ms",
        f"{milliseconds:.2f} ms",
        milliseconds < 15,
    )

    def light(program: str) -> float:
        pico.run(program)
        pico.wait(0.1)
        return chip.light

    fifth, full = light("pass"), light("backlight.brightness = 1")
    off = light("backlight.enabled = False")
    right = full > 0 and math.isclose(fifth, full / 5) and off == 0
    yield Row(
        CHECKS, f"The light at 0.2, at 1 and off{suffix}", f"{fifth:g}, {full:g}, {off:g} mA", right
    )
    light("backlight.enabled = True")


def basic(pico: Pico) -> Iterator[Row]:
    yield from driver("ISL97671", "i2c", pico, ".basic")
    yield from first_light(pico, " with `basic`")
    yield call(pico, "Setting `level` with `basic`", "backlight.level = 100 + n", 20)
    pico.run("backlight.dc_level = 51\nbacklight.short_threshold = 3.6")
    (chip,) = pico.bench.chips
    assert isinstance(chip, I2CChip)
    found = [chip.registers[register] for register in (0x00, 0x07, 0x08)]
    yield Row(
        CHECKS, "The settings of `basic` reach the chip", str(found), found == [119, 51, 0x1D]
    )


def isl97671(pico: Pico) -> Iterator[Row]:
    yield from driver("ISL97671", "i2c", pico)
    (chip,) = pico.bench.chips

    yield from first_light(pico, "")

    def writing(name: str, statement: str) -> Row:
        """A call that wrote nothing would pass too easily, so most must reach the chip."""
        before = len(pico.bench.log)
        row = call(pico, name, statement, 20)
        writes = len(pico.bench.log) - before
        return row if writes > 10 else Row(TIMES, name, f"{writes} writes in 20 calls", False)

    yield writing("Setting `level`", "backlight.level = 100 + n")
    program = "from isl976xx import Dimmer\ndimmer = Dimmer(backlight)"
    yield Row(EXTRAS, "A Dimmer", kept(pico, program))
    pico.run("backlight.level = 40\ndimmer.fade_to(1, 0.15)")
    yield writing("`Dimmer.update()` in a fade", "dimmer.update()")
    pico.run("dimmer.stop()")

    program = "from isl976xx import selftest\npassed = selftest.run(backlight).passed"
    yield Row(EXTRAS, "The self-test", kept(pico, program))
    passed = pico.ask("passed")
    yield Row(CHECKS, "The self-test passes", str(passed), passed)

    program = """
from isl976xx import Supervisor
supervisor = Supervisor(backlight)
supervisor.poll()
"""
    yield Row(EXTRAS, "A Supervisor", kept(pico, program))
    yield call(pico, "A healthy `Supervisor.poll()`", "supervisor.poll()", 4, clean=False)
    chip.strings[2].open()
    pico.wait(0.1)
    events = pico.ask("[(event.kind, event.channel) for event in supervisor.poll()]")
    seen = events == [("channel_failed", 2)]
    yield Row(CHECKS, "A Supervisor's events when string 2 opens", str(events), seen)

    pico.run("other = ISL97671(i2c)")
    yield Row(EXTRAS, "A `pwm=` pin", kept(pico, "other = ISL97671(i2c, pwm=pwm)"))


def chain(pico: Pico) -> Iterator[Row]:
    yield from driver("ISL97686", "spi, cs", pico)
    program = """
from isl976xx import Panel
backlight = ISL97686(spi, cs, chips=24, frame_rate=60)
panel = Panel(backlight, 12, 8)
"""
    yield Row(EXTRAS, "A Panel of 96 zones, with a `frame_rate`", kept(pico, program))

    def new_chain(frame_rate: int | None, level: int = 1023) -> None:
        pico.run(f"backlight = ISL97686(spi, cs, chips=24, frame_rate={frame_rate})")
        pico.run(f"backlight.level = {level}\nbacklight.enabled = True")

    pico.run("zones = list(range(0, 960, 10))")
    for name, level in (("", 1023), (", dimmed", 512)):
        new_chain(None, level)
        yield call(pico, f"`show(zones)` on 24 chips{name}", "backlight.show(zones)", 4)

    new_chain(None)
    pico.run("picture = bytes(37 * n % 256 for n in range(96))")
    for options in ("", "spread=0.3, decay=0.2, budget=0.5"):
        pico.run(f"panel = Panel(backlight, 12, 8, {options})")
        pico.run("panel.show_image(bytes(reversed(picture)), 12)")  # something to decay from
        name = "`show_image` of 12 x 8 bytes" + (options and f", with `{options}`")
        yield call(pico, name, "panel.show_image(picture, 12)", clean=False)

    for rate, level, gaps in ((60, 1023, 12), (240, 1023, 24), (240, 512, 24)):
        new_chain(rate, level)
        latches = pico.rises(CS)
        send = "while not backlight.update(): pass"
        _, garbage = measure(pico, send, gaps + 2)  # the first gap only starts the pace
        delivered = gaps / (latches[-1] - latches[-1 - gaps])
        name = f"`update()` on 24 chips at `frame_rate={rate}`" + ", dimmed" * (level < 1023)
        result = f"{delivered:.1f} frames a second, {garbage:,} bytes of garbage"
        yield Row(TIMES, name, result, not garbage)


PARTS: dict[str, Callable[[Pico], Iterator[Row]]] = {
    "isl97671": isl97671,
    "basic": basic,
    "isl97686": chain,
    "isl97677": partial(driver, "ISL97677", "i2c"),
    "isl97694a": partial(driver, "ISL97694A", "i2c"),
    "isl97687": partial(driver, "ISL97687", "pwm"),
    "isl97692": partial(driver, "ISL97692", "pwm"),
    "isl97693": partial(driver, "ISL97693", "pwm"),
}
