"""The ISL97692, ISL97693 and ISL97694A, from FN7839."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..core.world import World
from ..physics import equations
from ..physics.circuit import Circuit
from ..physics.power import Drive
from ..physics.spec import Spec
from .front_end import FrontEnd
from .registers import Register, RegisterFrontEnd

SPEC_97694A = Spec(
    name="ISL97694A",
    datasheet="FN7839",
    channels=6,
    circuit=Circuit(3.7, 6, 7, 3.0, r_set=53e3, r_pwm=29.1e3, r_upper=470e3, r_lower=23.7e3),
    current_gain=1066,  # Eq. 1
    current_limit=0.030,
    headroom=0.3,
    short_threshold=8.0,
    dimming_gain=58.1e6,  # Eq. 7, at 8 bits
    dimming_range=(100, 30e3),
    input_range=(100, 30e3),
    ovp_reference=1.22,  # Eq. 9
    ovp_floor=0.40,
    max_duty=0.93,
    switch_limit=2.8,
    switch_resistance=0.212,
    bias_current=0.0025,
    idle_bias_current=0.0008,
    shutdown_current=1e-6,
    bias_follows_duty=True,
    soft_start_steps=8,
    soft_start_interval=0.001,
    uvlo_rising=2.15,
    uvlo_hysteresis=0.15,
    wake_time=0.002,
    heat_outlasts_enable=True,  # Table 8, case 2
    theta_ja=45,
    limits={
        "current_gain": (1066 * 0.97, 1066 * 1.03),
        "short_threshold": (6.75, 9.25),
        "ovp_reference": (1.18, 1.245),
        "switch_limit": (2.45, 3.2),
        "uvlo_rising": (2.0, 2.35),
    },
)

SPEC_97692 = replace(
    SPEC_97694A,
    name="ISL97692",
    channels=4,
    circuit=replace(SPEC_97694A.circuit, strings=4, r_pwm=291e3),
    current_limit=0.040,
    theta_ja=51,
)

SPEC_97693 = replace(
    SPEC_97694A, name="ISL97693", theta_ja=51, circuit=replace(SPEC_97694A.circuit, direct=True)
)

MSB, CONTROL, LSB = 0x00, 0x01, 0x02
BL_CTL, PS_EN, EN_10_BIT, EN_12_BIT = 0x01, 0x02, 0x04, 0x08

#: By resolution: R0 of Eq. 7, and Table 1's highest frequency.
ENGINES = {8: (58.1e6, 30e3), 10: (14.5e6, 7.5e3), 12: (36.2e5, 1.875e3)}
DIRECT_STEP = 80e-9


class ISL9769x(FrontEnd):
    """What the family shares: dimming from PWMI, and 360/N phase shift."""

    def bits(self) -> int:
        return 8

    def duty(self) -> float:
        return self.inputs["PWMI"].decoded(255)

    def phase_shifted(self) -> bool:
        return False

    def drive(self) -> Drive:
        channels = self.spec.channels
        if self.circuit.direct:
            pin = self.inputs["PWMI"]
            duties = (pin.direct(self.part.least_pulse, DIRECT_STEP),) * channels
            return Drive(duties, self.full_current, pin.direct_frequency)
        frequency = equations.reciprocal(ENGINES[self.bits()][0], self.circuit.r_pwm)
        step = self.phase_shifted() / max(1, len(self.stage.running()))
        return Drive((self.duty(),) * channels, self.full_current, frequency, step)

    def standing_rules(self) -> Iterator[str]:
        if "PWMI" in self.pins:
            yield from self.input_rules("PWMI", self.spec.input_range, self.circuit.direct)
        if self.circuit.direct or not self.switched_on():
            return
        limits = (self.spec.dimming_range[0], ENGINES[self.bits()][1])
        yield from self.dimming_rule(self.drive().frequency, limits)
        if self.phase_shifted() and self.circuit.ganged > 1:
            yield "phase shift must be off when channels are ganged"


class ISL97692(ISL9769x):
    spec = SPEC_97692
    pins = ("EN", "PWMI", "ENPS")
    keywords = ("r_pwm", "direct")

    def phase_shifted(self) -> bool:
        return self.inputs["ENPS"].high


class ISL97693(ISL9769x):
    spec = SPEC_97693
    pins = ("EN", "PWMI")
    keywords = ()


class ISL97694A(ISL9769x, RegisterFrontEnd):
    spec = SPEC_97694A
    address = 0x5A >> 1
    max_clock = 400e3
    keywords = ("r_pwm", "bus", "direct")
    aliases = {"SDA/PWMI": "PWMI", "SDA": "PWMI"}
    table = {  # Table 2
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

    def load_defaults(self) -> None:
        super().load_defaults()
        self._engine = 0xFFF  # BRT[11..0], as last latched

    def reset(self, power_lost: bool) -> None:
        if power_lost or self.world.readings["registers_after_enable_low"] == "lost":
            self.load_defaults()

    def switched_on(self) -> bool:
        return bool(self.stored[CONTROL] & BL_CTL) or not self.circuit.bus

    def bits(self) -> int:
        control = self.stored[CONTROL]
        return 12 if control & EN_12_BIT else 10 if control & EN_10_BIT else 8

    def duty(self) -> float:
        if not self.circuit.bus:
            return super().duty()
        bits = self.bits()
        return (self._engine >> 12 - bits) / ((1 << bits) - 1)

    def phase_shifted(self) -> bool:
        return bool(self.stored[CONTROL] & PS_EN) or not self.circuit.bus  # Table 5

    def write(self, register: int, value: int) -> None:
        if register == CONTROL and not value & BL_CTL:
            self.stage.monitor.clear()
        super().write(register, value)
        if register == MSB:  # Table 3
            self._engine = value << 4 | self.stored[LSB] >> 4

    def standing_rules(self) -> Iterator[str]:
        if self.stored[CONTROL] & EN_10_BIT and self.stored[CONTROL] & EN_12_BIT:
            yield "En12Bit and En10Bit together are undefined"
        yield from super().standing_rules()
