"""The ISL97692, ISL97693 and ISL97694A, from FN7839."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from . import equations, specs
from .chip import Chip, decoded_duty, direct_duty, direct_frequency
from .power import Drive
from .registers import Register, RegisterChip
from .world import World

MSB, CONTROL, LSB = 0x00, 0x01, 0x02
BL_CTL, PS_EN, EN_10_BIT, EN_12_BIT = 0x01, 0x02, 0x04, 0x08

#: By resolution: R0 of Eq. 7, and Table 1's highest frequency.
ENGINES = {8: (58.1e6, 30e3), 10: (14.5e6, 7.5e3), 12: (36.2e5, 1.875e3)}
DIRECT_STEP = 80e-9


class ISL9769x(Chip):
    """What the family shares: dimming from PWMI, 360/N phase shift, and its thermal latch."""

    def _reset(self, power_lost: bool) -> None:
        latch = self._latch
        super()._reset(power_lost)
        if not power_lost:  # Table 8, case 2: only V_IN clears overheating
            self._latch = latch

    def _bits(self) -> int:
        return 8

    def _duty(self) -> float:
        return decoded_duty(self._inputs["PWMI"], 255)

    def _phase_shifted(self) -> bool:
        return False

    def _drive(self) -> Drive:
        channels = self.spec.channels
        if self.circuit.direct:
            pin = self._inputs["PWMI"]
            duties = (direct_duty(pin, DIRECT_STEP),) * channels
            return Drive(duties, self._full_current, direct_frequency(pin))
        frequency = equations.reciprocal(ENGINES[self._bits()][0], self.circuit.r_pwm)
        step = self._phase_shifted() / max(1, len(self._running()))
        return Drive((self._duty(),) * channels, self._full_current, frequency, step)

    def _standing_rules(self) -> Iterator[str]:
        if "PWMI" in self.pins:
            yield from self._input_rules("PWMI", self.spec.input_range, self.circuit.direct)
        if self.circuit.direct:
            return
        if self._switched_on():
            limits = (self.spec.dimming_range[0], ENGINES[self._bits()][1])
            yield from self._dimming_rule(self._drive().frequency, limits)
        if self._phase_shifted() and self.circuit.ganged > 1:
            yield "phase shift must be off when channels are ganged"


class ISL97692(ISL9769x):
    spec = specs.ISL97692
    pins = ("EN", "PWMI", "ENPS")
    _keywords = ("r_pwm", "direct")

    def _phase_shifted(self) -> bool:
        return self._inputs["ENPS"].high


class ISL97693(ISL9769x):
    spec = specs.ISL97693
    pins = ("EN", "PWMI")
    _keywords = ()


class ISL97694A(ISL9769x, RegisterChip):
    spec = specs.ISL97694A
    address = 0x5A >> 1
    _max_clock = 400e3
    _keywords = ("r_pwm", "bus", "direct")
    _aliases = {"SDA/PWMI": "PWMI", "SDA": "PWMI"}
    _map = {  # Table 2
        MSB: Register(0xFF, 0xFF),
        CONTROL: Register(0x00, 0x0F),
        LSB: Register(0xF0, 0xF0),
    }

    def __init__(self, world: World, **circuit: Any) -> None:
        circuit.setdefault("bus", not circuit.get("direct", False))
        if circuit["bus"] and circuit.get("direct"):
            raise ValueError("direct=True needs SCL grounded (FN7839 Table 5): pass bus=False")
        self.pins = ("EN",) if circuit["bus"] else ("EN", "PWMI")
        super().__init__(world, **circuit)

    def _load_defaults(self) -> None:
        super()._load_defaults()
        self._engine = 0xFFF  # BRT[11..0], as last latched

    def _reset(self, power_lost: bool) -> None:
        super()._reset(power_lost)
        if power_lost or self._world.readings["registers_after_enable_low"] == "lost":
            self._load_defaults()

    def _switched_on(self) -> bool:
        return bool(self._stored[CONTROL] & BL_CTL) or not self.circuit.bus

    def _bits(self) -> int:
        control = self._stored[CONTROL]
        return 12 if control & EN_12_BIT else 10 if control & EN_10_BIT else 8

    def _duty(self) -> float:
        if not self.circuit.bus:
            return super()._duty()
        bits = self._bits()
        return (self._engine >> 12 - bits) / ((1 << bits) - 1)

    def _phase_shifted(self) -> bool:
        return bool(self._stored[CONTROL] & PS_EN) or not self.circuit.bus  # Table 5

    def _write(self, register: int, value: int) -> None:
        if register == CONTROL and not value & BL_CTL:
            self._monitor.clear()
        super()._write(register, value)
        if register == MSB:  # Table 3
            self._engine = value << 4 | self._stored[LSB] >> 4

    def _standing_rules(self) -> Iterator[str]:
        if self._stored[CONTROL] & EN_10_BIT and self._stored[CONTROL] & EN_12_BIT:
            yield "En12Bit and En10Bit together are undefined"
        yield from super()._standing_rules()
