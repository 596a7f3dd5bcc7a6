"""CircuitPython's ``board``, ``busio``, ``digitalio``, ``pwmio`` and ``analogio``, on a bench."""

from __future__ import annotations

import enum
from collections.abc import Callable
from types import ModuleType
from typing import Any

from ..buses.i2c import I2C
from ..buses.pins import AnalogOut, DigitalInOut, Direction, Pull, PWMOut
from ..buses.spi import SPI
from .wiring import Wiring

DriveMode = enum.Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")


def module(name: str, **members: Any) -> ModuleType:
    made = ModuleType(name)
    vars(made).update(members)
    return made


def board_pin(name: str) -> str:
    if not name[0].isupper():
        raise AttributeError(f"module 'board' has no attribute {name!r}")
    return name


def modules(wiring: Wiring, ticks_ms: Callable[[], int]) -> list[ModuleType]:
    bench, world = wiring.bench, wiring.world

    def i2c(
        scl: Any = None, sda: Any = None, *, frequency: int = 100_000, timeout: int = 255
    ) -> I2C:
        bench.i2c.frequency = frequency
        return bench.i2c

    def spi(clock: Any = None, MOSI: Any = None, MISO: Any = None) -> SPI:
        return bench.spi

    def digital(pin: Any) -> DigitalInOut:
        output = wiring.digital(pin)
        output.switch_to_input()
        return output

    def pwm(
        pin: Any, *, duty_cycle: int = 0, frequency: int = 500, variable_frequency: bool = False
    ) -> PWMOut:
        output = wiring.connect(pin, PWMOut(world, frequency, variable_frequency))
        output.duty_cycle = duty_cycle
        return output

    def analog(pin: Any) -> AnalogOut:
        return wiring.connect(pin, AnalogOut(world))

    class AnalogIn:
        reference_voltage = 3.3

        def __init__(self, pin: Any) -> None:
            self._pin = pin

        @property
        def value(self) -> int:
            return wiring.reading(self._pin)

        def deinit(self) -> None:
            pass

    return [
        module("board", I2C=i2c, STEMMA_I2C=i2c, SPI=spi, board_id="bench", __getattr__=board_pin),
        module("supervisor", ticks_ms=ticks_ms),
        module("busio", I2C=i2c, SPI=spi),
        module(
            "digitalio", DigitalInOut=digital, Direction=Direction, Pull=Pull, DriveMode=DriveMode
        ),
        module("pwmio", PWMOut=pwm),
        module("analogio", AnalogOut=analog, AnalogIn=AnalogIn),
    ]
