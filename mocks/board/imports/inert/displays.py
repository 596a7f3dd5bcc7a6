"""CircuitPython's displays and their buses. Nothing is drawn, but a backlight's pin is driven."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ....buses.pins import PWMOut
from ....core import checks
from ....core.world import Violation
from ...hardware.host_pins import HostPWM
from .part import Part, ignore

_NAME = "a display"
_DEFAULT_PWM = 50_000


class _DisplayBus(Part):
    """It sends nothing, and leaves its pins alone."""

    reset = send = deinit = ignore


class FourWire(_DisplayBus):
    def __init__(self, spi_bus: Any, **settings: Any) -> None:
        self._inert_board.use(_NAME)


class ParallelBus(_DisplayBus):
    def __init__(self, **settings: Any) -> None:
        self._inert_board.use(_NAME)


class I2CDisplayBus(_DisplayBus):
    def __init__(self, i2c_bus: Any, *, device_address: int, reset: Any = None) -> None:
        self._inert_board.use(_NAME)
        if i2c_bus.try_lock():
            with suppress(OSError):  # an empty address gets its note, and the program goes on
                i2c_bus.writeto(device_address, b"")
            i2c_bus.unlock()


class BusDisplay(Part):
    _inert_name = _NAME
    #: This board's backlight outputs, which ``release_displays()`` lets go of.
    _inert_outputs: list[PWMOut]
    bus: Any = None
    auto_refresh = True

    def __init__(
        self,
        display_bus: Any,
        init_sequence: Any,
        *,
        width: int,
        height: int,
        rotation: int = 0,
        auto_refresh: bool = True,
        brightness: float = 1.0,
        backlight_pin: Any = None,
        backlight_on_high: bool = True,
        backlight_pwm_frequency: int = _DEFAULT_PWM,
        native_frames_per_second: int = 60,
        **settings: Any,
    ) -> None:
        self.bus, self.auto_refresh = display_bus, auto_refresh
        self.__size = (width, height)[:: -1 if rotation % 180 else 1]  # before any rotation
        self.__rotation, self.__brightness = _checked_rotation(rotation), brightness
        self.__backlight = backlight_pin, backlight_pwm_frequency, backlight_on_high
        self.__output: PWMOut | None = None
        self.__group: Any = None
        self.__frame_rate, self.__refreshed = native_frames_per_second, 0.0
        if display_bus is not None:  # the board's own display is left alone until it is used
            BusDisplay.brightness.fset(self, brightness)  # type: ignore[attr-defined]

    @property
    def width(self) -> int:
        return self.__size[self.__rotation // 90 % 2]

    @property
    def height(self) -> int:
        return self.__size[1 - self.__rotation // 90 % 2]

    @property
    def rotation(self) -> int:
        return self.__rotation

    @rotation.setter
    def rotation(self, degrees: int) -> None:
        self.__rotation = _checked_rotation(degrees)

    @property
    def root_group(self) -> Any:
        return self.__group

    @root_group.setter
    def root_group(self, group: Any) -> None:
        self._inert_use()
        self.__group = group

    def show(self, group: Any) -> None:
        """As before CircuitPython 9."""
        self.root_group = group

    @property
    def brightness(self) -> float:
        return self.__brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._inert_use()
        self.__brightness = float(checks.number("brightness", brightness + 0, 0, 1))
        wiring, (pin, frequency, on_high) = self._inert_board.wiring, self.__backlight
        if pin is None:
            return
        if self.__output is None:
            self.__output = wiring.connect(pin, HostPWM(wiring, frequency))
            self._inert_outputs.append(self.__output)
        try:
            self.__output.duty_cycle = int(0xFFFF * (brightness if on_high else 1 - brightness))
        except Violation:
            if frequency == _DEFAULT_PWM:
                wiring.cpu.note(
                    "A display dims its backlight_pin at 50 kHz. To change that, pass it "
                    "backlight_pwm_frequency=."
                )
            raise

    def refresh(self, *, target_frames_per_second: int | None = None, **settings: Any) -> bool:
        """It takes a frame's time, so that a loop around it moves on."""
        board = self._inert_board
        self._inert_use()
        seconds = 1 / self.__frame_rate
        if target_frames_per_second:
            seconds = self.__refreshed + 1 / target_frames_per_second - board.bench.now
        board.cpu.sleep(max(0, seconds))
        self.__refreshed = board.bench.now
        return True

    def fill_row(self, y: int, buffer: Any) -> Any:
        return buffer


def _checked_rotation(degrees: int) -> int:
    if degrees % 90:
        raise ValueError("Display rotation must be in 90 degree increments")
    return degrees % 360


class Terminal(Part):
    _inert_name = _NAME
    cursor_x = cursor_y = 0

    def __init__(self, scroll_area: Any, font: Any, *, status_bar: Any = None) -> None:
        self._inert_use()

    def write(self, buf: Any) -> int:
        return len(buf)
