"""The names in annotations. Only a type checker reads this file, so a board needs no copy.

``I2C``, ``DigitalInOut`` and the like stand for whatever a user passes to a constructor. Once that
is adapted, it is an ``I2CBus``, a ``DigitalPin`` and so on, whose members mypy checks.
"""

from collections.abc import Iterable
from typing import Generic, Protocol, TypeVar, overload

from analogio import AnalogOut as AnalogOut
from busio import I2C as I2C
from busio import SPI as SPI
from digitalio import DigitalInOut as DigitalInOut
from pwmio import PWMOut as PWMOut

T = TypeVar("T")

class DigitalPin(Protocol):
    value: bool
    drive_mode: object  # which not every pin has

    def switch_to_output(self, value: bool) -> None: ...

class PWMOutput(Protocol):
    duty_cycle: int
    frequency: int

class DACOutput(Protocol):
    value: int

class Bus(Protocol):
    def try_lock(self) -> bool: ...
    def unlock(self) -> None: ...

class I2CBus(Bus, Protocol):
    def writeto(self, address: int, data: bytes | bytearray, /) -> None: ...
    def readfrom_into(self, address: int, reply: bytearray, /) -> None: ...
    def writeto_then_readfrom(
        self, address: int, index: bytearray, reply: bytearray, /
    ) -> None: ...

class SPIBus(Bus, Protocol):
    @property
    def frequency(self) -> float: ...
    def configure(self, *, baudrate: int, polarity: int, phase: int) -> None: ...
    def write(self, data: bytes | bytearray, /) -> None: ...
    def write_readinto(self, data: bytes | bytearray, reply: bytearray, /) -> None: ...

class LevelControl(Protocol):
    """A way of dimming an I2C chip: how a level becomes codes and duties."""

    max_level: int
    wired: bool  # False if the host has no hold on what sets the level

    def read(self) -> int: ...
    def target(self) -> int: ...
    def set_target(self, level: int) -> None:
        """Records the level, for a restore to write."""

    def write(self, level: int) -> None:
        """Records it, and writes it to a chip that has everything else."""

    def actual(self, level: int) -> int:
        """The level that the light really has when ``level`` is asked for."""

class LevelOutput(Protocol):
    """What dims a chip that has no bus: a PWM output, or the ISL97687's ACTL."""

    max_level: int

    def write(self, level: int) -> None: ...
    def actual(self, level: int) -> int: ...
    def find_floor(self) -> None: ...

class Setting(Generic[T]):
    """A field of a register, as a member of a driver. A tuple takes any iterable."""

    @overload
    def __get__(self, driver: None, owner: object = None) -> Setting[T]: ...
    @overload
    def __get__(self, driver: object, owner: object = None) -> T: ...
    @overload
    def __set__(self: Setting[tuple[int, ...]], driver: object, value: Iterable[int]) -> None: ...
    @overload
    def __set__(self, driver: object, value: T) -> None: ...
