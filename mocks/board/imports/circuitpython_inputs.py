"""CircuitPython's ``keypad`` and ``rotaryio``, on a board's inputs."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from ..cpu.processor import Processor
from ..hardware.wiring import host_pin
from .board_time import BoardBench
from .machine_pins import Peripheral

Self = TypeVar("Self", bound="Releasable")


class Releasable(Peripheral):
    bench: BoardBench
    released = False

    def _claim(self, *pins: Any) -> None:
        self.wiring.claim(lambda: not self.released, *pins)

    def deinit(self) -> None:
        self.released = True

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()


class AnalogIn(Releasable):
    reference_voltage = 3.3

    def __init__(self, pin: Any) -> None:
        self._claim(pin)
        self._pin = self.wiring.take(pin)

    @property
    def value(self) -> int:
        return self.wiring.reading(self._pin)


@dataclass(unsafe_hash=True)
class Event:
    key_number: int = 0
    pressed: bool = True
    timestamp: int | None = field(default=None, compare=False)

    @property
    def released(self) -> bool:
        return not self.pressed


class EventQueue:
    def __init__(self, cpu: Processor, size: int) -> None:
        self._cpu, self._size = cpu, size
        self._events: deque[Event] = deque()
        self._overflowed = False

    @property
    def overflowed(self) -> bool:
        return self._overflowed

    def add(self, event: Event) -> None:
        if len(self._events) < self._size:
            self._events.append(event)
        else:
            self._overflowed = True

    def get(self) -> Event | None:
        return self._events.popleft() if self else None

    def get_into(self, event: Event) -> bool:
        found = self.get()
        if found:
            vars(event).update(vars(found))
        return found is not None

    def clear(self) -> None:
        self._events.clear()
        self._overflowed = False

    def __len__(self) -> int:
        self._cpu.poll()
        return len(self._events)


class Keys(Releasable):
    """A key's event comes at once: the inputs do not bounce, so there is no scan."""

    def __init__(
        self,
        pins: Sequence[Any],
        *,
        value_when_pressed: bool,
        pull: bool = True,
        interval: float = 0.02,
        max_events: int = 64,
        debounce_threshold: int = 1,
    ) -> None:
        pins = list(pins)
        self._claim(*pins)
        self._pins, self._active = [host_pin(pin) for pin in pins], bool(value_when_pressed)
        self._events = EventQueue(self.wiring.cpu, max_events)
        for number, pin in enumerate(self._pins):
            self.wiring.watch(pin, partial(self._look, number))
        self.reset()

    @property
    def events(self) -> EventQueue:
        return self._events

    @property
    def key_count(self) -> int:
        return len(self._pins)

    def reset(self) -> None:
        self._pressed = [False] * self.key_count
        for number in range(self.key_count):
            self._look(number)

    def _look(self, number: int) -> None:
        pressed = self.wiring.is_high(self._pins[number], not self._active) == self._active
        if pressed != self._pressed[number] and not self.released:
            self._pressed[number] = pressed
            self._events.add(Event(number, pressed, self.bench.uptime_ms))


class IncrementalEncoder(Releasable):
    """It counts the quadrature on its two pins, which are pulled up."""

    def __init__(self, pin_a: Any, pin_b: Any, divisor: int = 4) -> None:
        self._claim(pin_a, pin_b)
        self._pins, self._divisor = (host_pin(pin_a), host_pin(pin_b)), divisor
        self._position = self._quarters = 0
        self._phase = self._read_phase()
        self.wiring.encoders.append(self._pins)
        for pin in self._pins:
            self.wiring.watch(pin, self._count)

    @property
    def position(self) -> int:
        self.wiring.cpu.poll()
        return self._position

    @position.setter
    def position(self, position: int) -> None:
        self._position = position

    @property
    def divisor(self) -> int:
        return self._divisor

    @divisor.setter
    def divisor(self, divisor: int) -> None:
        self._divisor = divisor

    def _read_phase(self) -> int:
        a, b = (self.wiring.is_high(pin, True) for pin in self._pins)
        return ((True, True), (False, True), (False, False), (True, False)).index((a, b))

    def _count(self) -> None:
        before, self._phase = self._phase, self._read_phase()
        self._quarters += {1: 1, 3: -1}.get((self._phase - before) % 4, 0)
        if abs(self._quarters) >= self._divisor:
            self._position += 1 if self._quarters > 0 else -1
            self._quarters = 0
