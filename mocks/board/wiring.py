"""Which of a simulated board's pins go to which of the chip's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ..bench import Bench
from ..buses.pins import DigitalInOut, Direction, Output, Pull, PWMOut
from ..chips.chip import ChainChip
from ..core.signals import LOGIC_VOLTS
from .processor import Processor

Kind = TypeVar("Kind", bound=Output)

#: For each pin of the host, the first of these that the chip has.
DEFAULT_WIRING = {
    "D5": ("EN",),
    "D6": ("EN_ADIM",),
    "D7": ("STV",),
    "D9": ("PWM", "PWMI"),
    "D10": ("CS",),
    "D11": ("ENPS", "EN_PS"),
    "D12": ("CSEL",),
    "D13": ("EN_VSYNC",),
    "A0": ("ACTL",),
    "A1": ("V_DIM",),
}
RAILS = {"3V3": True, "GND": False}


def host_pin(name: object) -> str:
    """One name for each pin: 5, "5", "GP5", "IO5" and "d5" are all D5."""
    text = str(getattr(name, "host", name)).upper()
    number = re.fullmatch(r"(?:D|GP|GPIO|IO)?(\d+)", text)
    return f"D{int(number[1])}" if number else text


class _SparePin(DigitalInOut):
    """Not wired to the chip: a button or an LED. As an input it reads an event, or its pull."""

    def __init__(self, wiring: Wiring, host: str) -> None:
        super().__init__(wiring.world)
        self._wiring, self._host = wiring, host

    def _level(self) -> bool:
        if self.direction is Direction.OUTPUT:
            return super()._level()
        self._wiring.cpu.poll()
        return self._wiring.is_high(self._host, self.pull is Pull.UP)


class Wiring:
    def __init__(
        self, bench: Bench, wires: Iterable[tuple[str, str]] = (), cpu: Processor | None = None
    ) -> None:
        self.bench = bench
        self.world = bench._world  # noqa: SLF001 - the board's pins are made in the bench's world
        #: Volts on the host's inputs. The rest read mid-scale.
        self.inputs: dict[str, float] = {}
        self.cpu = cpu or Processor(bench, self.world)
        #: What the program has made: ``machine``'s pins and timers, and each encoder's two pins.
        self.machine_pins: dict[str, Any] = {}
        self.machine_timers: dict[int, Any] = {}
        self.encoders: list[tuple[str, str]] = []
        self._watchers: dict[str, list[Callable[[bool | None], None]]] = {}
        self._spare: dict[str, Output] = {}
        self._wired: dict[str, Output] = {}  # by the chip's pin
        chip = bench.chips[0]
        offered = (*chip.pins, "CS") if isinstance(chip, ChainChip) else chip.pins
        self._sources = {
            pin: host for host, pins in DEFAULT_WIRING.items() for pin in pins if pin in offered
        }
        for host, pin in wires:
            name = pin.upper() if pin.upper() in offered else chip.pin_name(pin.upper())
            source = host_pin(host)
            if source not in RAILS:  # the host's pin leaves its old job
                self._sources = {to: by for to, by in self._sources.items() if by != source}
            self._sources[name] = source
        for rail, level in RAILS.items():
            self.digital(rail).value = level

    def digital(self, host: object) -> DigitalInOut:
        if self._sources.get("CS") == host_pin(host):
            return self.bench.chip_select
        if host_pin(host) in self._sources.values():
            return self.connect(host, DigitalInOut(self.world))
        return self.connect(host, _SparePin(self, host_pin(host)))

    def connect(self, host: object, output: Kind) -> Kind:
        """Joins an output to whatever that pin of the host is wired to, which may be nothing."""
        if host_pin(host) not in (*self._sources.values(), *RAILS):
            self._spare[host_pin(host)] = output
        for pin, source in self._sources.items():
            if source == host_pin(host) and pin != "CS":
                self._wired[pin] = output
                for chip in self.bench.chips:
                    output.connect(chip, pin)
        return output

    @property
    def loose(self) -> list[str]:
        """The host's outputs that go nowhere."""
        spare = self._spare.items()
        return [
            host for host, pin in spare if getattr(pin, "direction", None) is not Direction.INPUT
        ]

    @property
    def clashes(self) -> list[tuple[str, str]]:
        """Wires, as (host, chip), whose pin the program seems to use for something else."""
        return [
            (self._sources[pin], pin)
            for pin, output in self._wired.items()
            if getattr(output, "direction", None) is Direction.INPUT
            or (isinstance(output, PWMOut) and pin.startswith(("EN", "CSEL")))
        ]

    # Inputs

    def is_high(self, host: str, pulled_up: bool) -> bool:
        """Exactly 1 is high too, as that is how programs write it."""
        volts = self.inputs.get(host)
        return pulled_up if volts is None else volts == 1 or volts > LOGIC_VOLTS / 2

    def reading(self, *names: object, rest: float = LOGIC_VOLTS / 2) -> int:
        """Sixteen bits from an analog input, which may go by several names."""
        self.cpu.poll()
        known = (self.inputs[host] for host in map(host_pin, names) if host in self.inputs)
        return round(min(1.0, next(known, rest) / LOGIC_VOLTS) * 0xFFFF)

    def watch(self, host: str, watcher: Callable[[bool | None], None]) -> None:
        """After each change, it is told whether the input was high, or None if it floated."""
        self._watchers.setdefault(host, []).append(watcher)

    def set_input(self, name: object, volts: float) -> None:
        host = host_pin(name)
        was_high = self.is_high(host, False) if host in self.inputs else None
        self.inputs[host] = volts
        for watcher in self._watchers.get(host, ()):
            watcher(was_high)

    def turn(self, steps: int) -> None:
        """A whole cycle of quadrature for each step, on every encoder."""
        if not self.encoders:
            raise ValueError("the program has made no rotaryio encoder")
        for pins in self.encoders:
            for volts in (0, LOGIC_VOLTS) * abs(steps):
                for pin in pins if steps > 0 else reversed(pins):
                    self.set_input(pin, volts)
