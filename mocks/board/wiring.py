"""Which of a simulated board's pins go to which of the chip's."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import partial
from typing import TypeVar

from ..bench import Bench
from ..buses.pins import DigitalInOut, Direction, Output, Pull
from ..chips.chip import ChainChip
from ..core.signals import LOGIC_VOLTS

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
    text = str(name).upper()
    number = re.fullmatch(r"(?:D|GP|GPIO|IO)?(\d+)", text)
    return f"D{int(number[1])}" if number else text


class _SparePin(DigitalInOut):
    """Not wired to the chip: a button or an LED. As an input it reads an event, or its pull."""

    def __init__(self, wiring: Wiring, host: str) -> None:
        super().__init__(wiring.world)
        self._volts = partial(wiring.inputs.get, host)

    def _level(self) -> bool:
        if self.direction is Direction.OUTPUT:
            return super()._level()
        volts = self._volts()
        return self.pull is Pull.UP if volts is None else volts > LOGIC_VOLTS / 2


class Wiring:
    def __init__(self, bench: Bench, wires: Iterable[tuple[str, str]] = ()) -> None:
        self.bench = bench
        self.world = bench._world  # noqa: SLF001 - the board's pins are made in the bench's world
        #: Volts on the host's inputs. The rest read mid-scale.
        self.inputs: dict[str, float] = {}
        self._spare: dict[str, Output] = {}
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

    def reading(self, host: object) -> int:
        return round(
            min(1.0, self.inputs.get(host_pin(host), LOGIC_VOLTS / 2) / LOGIC_VOLTS) * 0xFFFF
        )
