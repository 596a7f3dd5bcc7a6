"""The host's outputs, as CircuitPython's ``digitalio``, ``pwmio`` and ``analogio`` have them."""

from __future__ import annotations

import enum
from typing import Any, Protocol, TypeVar

from ..core import checks
from ..core.signals import Signal
from ..core.world import Edge, World

Self = TypeVar("Self", bound="Output")


class Load(Protocol):
    """What a chip shows to the wires on its inputs."""

    def receive(self, pin: str, signal: Signal) -> None: ...

    def judge(self) -> None: ...


class Net:
    """A wire from one of the host's outputs to the inputs of any chips."""

    def __init__(self, world: World) -> None:
        self._world = world
        self.signal = Signal(0.0)
        self.loads: list[tuple[Load, str]] = []
        self.alive = True

    def carry(self, signal: Signal) -> None:
        self._world.before_output()
        with self._world.mutex:
            self.signal = signal
            for name in dict.fromkeys(name for _, name in self.loads):
                self._world.edges.add(Edge(self._world.now, name, *signal))
            for load, name in self.loads:
                load.receive(name, signal)
            for load, _ in self.loads:
                load.judge()


class Direction(enum.Enum):
    INPUT = "input"
    OUTPUT = "output"


Pull = enum.Enum("Pull", "UP DOWN")
DriveMode = enum.Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")


class Output:
    _RELEASED = Signal(0.0)  # where the pin goes when the host lets go of it

    def __init__(self, world: World) -> None:
        self._net = Net(world)

    @property
    def alive(self) -> bool:
        """False after ``deinit()``."""
        return self._net.alive

    def connect(self, chip: Any, pin: str) -> None:
        """Wires this output to a chip's pin as well, as a chain shares its EN."""
        chip._accept(pin, self, self._net)  # noqa: SLF001 - users wire from this end only
        self._put(self._net.signal)

    def deinit(self) -> None:
        self._put(self._RELEASED)
        self._net.alive = False

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _put(self, signal: Signal) -> None:
        if not self.alive:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        self._net.carry(signal)


class DigitalInOut(Output):
    """Starts as an output. As an input it lets the pin fall low."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._direction = Direction.OUTPUT
        self.pull: Any = None
        self.drive_mode: Any = DriveMode.PUSH_PULL  # an open drain counts as pulled up

    def switch_to_output(self, value: bool = False, drive_mode: Any = None) -> None:
        self._direction = Direction.OUTPUT
        self.drive_mode = drive_mode or DriveMode.PUSH_PULL
        self.value = value

    def switch_to_input(self, pull: Any = None) -> None:
        self._direction = Direction.INPUT
        self.pull, self.drive_mode = pull, DriveMode.PUSH_PULL
        self._put(self._RELEASED)

    @property
    def direction(self) -> Direction:
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if direction is Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    def _level(self) -> bool:
        return self._net.signal.high

    @property
    def value(self) -> bool:
        return self._level()

    @value.setter
    def value(self, value: bool) -> None:
        if self._direction is Direction.INPUT:
            raise AttributeError("Cannot set value when direction is input.")
        self._put(Signal(1.0 if value else 0.0))


class PWMOut(Output):
    def __init__(self, world: World, frequency: float, variable_frequency: bool = True) -> None:
        super().__init__(world)
        self._net.signal = Signal(0.0, checks.positive("frequency", frequency))
        self._variable_frequency = variable_frequency
        self._bits, self._dropped = 16, 0

    @property
    def bits(self) -> int:
        """How many bits of a duty reach the pin. As on an nRF52840, all 16 still read back."""
        return self._bits

    @bits.setter
    def bits(self, bits: int) -> None:
        self._bits = checks.whole("bits", bits, 1, 16)
        if self.duty_cycle:
            self.duty_cycle = self.duty_cycle

    @property
    def duty_cycle(self) -> int:
        return round(self._net.signal.level * 0xFFFF) + self._dropped

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        full = checks.whole("duty_cycle", duty, 0, 0xFFFF) == 0xFFFF
        self._dropped = 0 if full else duty & 0xFFFF >> self._bits
        self._put(Signal((duty - self._dropped) / 0xFFFF, self.frequency))

    @property
    def frequency(self) -> float:
        return self._net.signal.frequency

    @frequency.setter
    def frequency(self, hertz: float) -> None:
        self._tune(hertz)

    def _tune(self, hertz: float) -> None:
        if not self._variable_frequency:
            raise AttributeError("Invalid variable_frequency")
        self._put(Signal(self._net.signal.level, checks.positive("frequency", hertz)))


class AnalogOut(Output):
    """Write-only, as on a board. ``volts`` is for tests."""

    @property
    def volts(self) -> float:
        return self._net.signal.volts

    @property
    def value(self) -> int:
        raise AttributeError("unreadable attribute")

    @value.setter
    def value(self, value: int) -> None:
        self._put(Signal(checks.whole("value", value, 0, 0xFFFF) / 0xFFFF))
