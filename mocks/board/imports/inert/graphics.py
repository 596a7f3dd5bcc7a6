"""``displayio`` and its kin: Blinka's bitmaps, shapes and font, on displays that are inert."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from functools import cache
from importlib import metadata
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from ....buses.pins import PWMOut
from ....core.attributes import replaced
from ...cpu.processor import RunError
from ..modules import module, unsimulated
from .displays import BusDisplay, FourWire, I2CDisplayBus, ParallelBus, Terminal
from .part import InertBoard, ignore

_LIBRARY = "adafruit-blinka-displayio"
#: Like a PyPortal's. Its backlight is a pin that ``--wire`` can take to the chip.
_BUILT_IN: dict[str, Any] = {
    "width": 320,
    "height": 240,
    "backlight_pin": "TFT_BACKLIGHT",
    "backlight_pwm_frequency": 500,
}


@cache
def _library() -> Path | None:
    try:
        return Path(str(metadata.distribution(_LIBRARY).locate_file("")))
    except metadata.PackageNotFoundError:
        return None


def _borrowed(
    board: InertBoard, name: str, mend: Callable[[Any], None] = ignore, /, **members: Any
) -> ModuleType:
    """One of Blinka's modules, with these members over its own. It loads when it is first used."""
    home = _library()
    folder = home / name if home and (home / name).is_dir() else None

    def load(member: str) -> Any:
        if member.startswith("_") and member != "__all__":
            raise AttributeError(member)
        if home is None:
            board.cpu.stop(RunError(f"{name} needs a library: pip install {_LIBRARY}"))
        path = str(folder / "__init__.py" if folder else home / f"{name}.py")
        del vars(made)["__getattr__"]
        vars(made).update(__file__=path, __package__=name if folder else "")
        with replaced(threading.Thread, "start", ignore):  # it would draw in the background
            SourceFileLoader(name, path).exec_module(made)
        vars(made).update(members)
        mend(made)
        return getattr(made, member)

    made = module(name, __getattr__=load, **members)
    if folder:
        made.__path__ = [str(folder)]
    return made


def _mend_displayio(displayio: Any) -> None:
    """Adds what a board has and Blinka lacks. Each run has its own copy of these classes."""
    displayio.CIRCUITPYTHON_TERMINAL = displayio.Group()
    displayio.Bitmap.deinit = ignore
    displayio.Bitmap.bits_per_value = property(lambda bitmap: vars(bitmap)["_bits_per_value"])


def _mend_terminalio(terminalio: Any) -> None:
    width, height = terminalio.FONT.get_bounding_box()
    type(terminalio.FONT).bitmap = sys.modules["displayio"].Bitmap(95 * width, height, 2)


def modules(board: InertBoard) -> tuple[list[ModuleType], BusDisplay]:
    """The modules, and ``board.DISPLAY``."""
    outputs: list[PWMOut] = []
    display = board.fit(BusDisplay)
    display._inert_outputs = outputs  # noqa: SLF001 - a name that programs will not take
    four_wire, i2c, parallel = board.fit(FourWire), board.fit(I2CDisplayBus), board.fit(ParallelBus)

    def release_displays() -> None:
        while outputs:
            if (output := outputs.pop()).alive:
                output.deinit()

    old_homes = {  # before CircuitPython 9
        "Display": display,
        "FourWire": four_wire,
        "I2CDisplay": i2c,
        "ParallelBus": parallel,
        **unsimulated(board.cpu, "displayio", "EPaperDisplay"),
    }
    made = [
        _borrowed(
            board, "displayio", _mend_displayio, release_displays=release_displays, **old_homes
        ),
        _borrowed(board, "terminalio", _mend_terminalio, Terminal=board.fit(Terminal)),
        *(_borrowed(board, name) for name in ("bitmaptools", "fontio", "vectorio")),
        module("busdisplay", BusDisplay=display),
        module("fourwire", FourWire=four_wire),
        module("i2cdisplaybus", I2CDisplayBus=i2c),
        module("paralleldisplaybus", ParallelBus=parallel),
    ]
    return made, display(None, b"", **_BUILT_IN)
