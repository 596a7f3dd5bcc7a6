"""The parts of a board that accept what a program does, and do nothing."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial

from ...hardware.wiring import Wiring
from ..board_time import BoardBench
from ..modules import supplied
from . import devices, framebuf, graphics, pixels, sleep
from .devices import Registers, add_device
from .part import InertBoard
from .uarts import BusioUART, MachineUART

__all__ = ["INERT_MODULES", "Registers", "add_device", "inert_note", "inert_parts"]

_NAMES = """
    alarm bitmaptools busdisplay displayio fontio fourwire framebuf i2cdisplaybus neopixel
    neopixel_write paralleldisplaybus terminalio vectorio
"""
INERT_MODULES = frozenset(_NAMES.split())
_MOST_ADDRESSES = 4  # in a note


@contextmanager
def inert_parts(bench: BoardBench, wiring: Wiring) -> Iterator[None]:
    """Adds the inert modules, and the inert members of those that are already supplied."""
    for address in devices.fitted(bench):
        if bench.i2c.has_chip_at(address):
            raise ValueError(f"a device already has the chip's address, {address:#04x}")
    board = InertBoard(bench, wiring)
    made, display = graphics.modules(board)
    made += [*framebuf.modules(board), *pixels.modules(board), *sleep.modules(board)]
    uart = board.fit(BusioUART, "UART")
    vars(sys.modules["board"]).update(DISPLAY=display, UART=cache(lambda: uart("TX", "RX")))
    vars(sys.modules["busio"]).update(UART=uart)
    vars(sys.modules["machine"]).update(
        UART=board.fit(MachineUART, "UART"),
        bitstream=lambda pin, encoding, timing, data: pixels.send(board, data),
    )
    bench.closing_notes.append(partial(_missing_devices, bench))
    hidden = {name: sys.modules.pop(name) for name in _submodules()}
    try:
        with supplied({one.__name__: one for one in made}):
            yield
    finally:
        for name in _submodules():
            del sys.modules[name]
        sys.modules.update(hidden)


def _submodules() -> list[str]:
    """Such as Blinka's ``displayio._bitmap``, of which each run needs its own."""
    return [n for n in list(sys.modules) if "." in n and n.partition(".")[0] in INERT_MODULES]


def _missing_devices(bench: BoardBench) -> Iterator[str]:
    if missed := [f"{address:#04x}" for address in sorted(bench.i2c.missed)]:
        more = " and more" if missed[_MOST_ADDRESSES:] else ""
        yield (
            f"No I2C device is at {', '.join(missed[:_MOST_ADDRESSES])}{more}. If one should be, "
            f"pass --device {missed[0]}, or call board.add_device({missed[0]}) in a test."
        )


def inert_note(bench: BoardBench) -> Iterator[str]:
    parts = [*bench.inert_parts, *(f"the I2C device at {at:#04x}" for at in devices.fitted(bench))]
    if bench.spi.has_strangers:
        parts.append("an SPI device")
    if parts:
        yield f"These parts were inert, as only the light is simulated: {', '.join(parts)}."
