"""NeoPixels, which keep their colours and give no light."""

from __future__ import annotations

from collections.abc import Sequence
from types import ModuleType
from typing import Any

from adafruit_pixelbuf import PixelBuf

from ...hardware.wiring import Pin as BoardPin
from ..machine_pins import Pin
from ..modules import module
from .part import InertBoard, Part

_ORDERS = ("RGB", "GRB", "BGR", "RGBW", "GRBW")
_SECONDS_A_BYTE = 10e-6  # 800 kHz


def send(board: InertBoard, data: Any) -> None:
    board.use("NeoPixels")
    board.cpu.sleep(len(data) * _SECONDS_A_BYTE)


class NeoPixel(Part):
    """Both runtimes have a class of this name. Which is meant shows only when one is made."""

    _inert_name = "NeoPixels"

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        pin = arguments[0] if arguments else keywords.get("pin")
        for_machine = isinstance(pin, Pin) or (
            cls._inert_board.bench.micropython and not isinstance(pin, (str, BoardPin))
        )
        runtime = _MicroPythons if for_machine else _CircuitPythons
        made: NeoPixel = object.__new__(type(cls.__name__, (cls, runtime), {}))
        made._inert_use()  # noqa: SLF001 - its own class
        return made


class _CircuitPythons(Part, PixelBuf):
    def __init__(
        self, pin: Any, n: int, *, bpp: int = 3, pixel_order: Any = None, **settings: Any
    ) -> None:
        order = pixel_order or "GRBW"[:bpp]
        if not isinstance(order, str):
            order = "".join("RGBW"[place] for place in order)
        self._inert_claim(pin)
        self.pin, self.n = pin, n
        super().__init__(n, byteorder=order, **{"auto_write": True, **settings})

    def _transmit(self, buffer: bytearray) -> None:
        send(self._inert_board, buffer)

    def __repr__(self) -> str:
        return repr(self[:])

    def __enter__(self) -> Any:
        return self

    def deinit(self, *exception: object) -> None:
        self.fill(0)
        self._inert_released = True

    __exit__, write = deinit, PixelBuf.show


class _MicroPythons(Part):
    ORDER = (1, 0, 2, 3)

    def __init__(self, pin: Any, n: int, bpp: int = 3, timing: Any = 1) -> None:
        self.pin, self.n, self.bpp, self.timing = pin, n, bpp, timing
        self.buf = bytearray(n * bpp)

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, index: int) -> tuple[int, ...]:
        return tuple(self.buf[index * self.bpp + place] for place in self.ORDER[: self.bpp])

    def __setitem__(self, index: int, colour: Sequence[int]) -> None:
        for part in range(self.bpp):  # MicroPython's bytearray keeps the low bits
            self.buf[index * self.bpp + self.ORDER[part]] = colour[part] & 0xFF

    def fill(self, colour: Sequence[int]) -> None:
        for index in range(self.n):
            _MicroPythons.__setitem__(self, index, colour)

    def write(self) -> None:
        send(self._inert_board, self.buf)


def modules(board: InertBoard) -> list[ModuleType]:
    return [
        module("neopixel", NeoPixel=board.fit(NeoPixel), **{name: name for name in _ORDERS}),
        module("neopixel_write", neopixel_write=lambda digitalinout, buf: send(board, buf)),
    ]
