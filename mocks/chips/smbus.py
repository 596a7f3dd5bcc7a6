"""Registers 0x00 to 0x03 and the dimming modes, which the ISL97671 and ISL97677 share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..core.world import World
from ..physics import equations
from ..physics.power import Drive
from .registers import RegisterFrontEnd

BRIGHTNESS, CONTROL, STATUS, IDENTITY = 0x00, 0x01, 0x02, 0x03
BL_CTL, PWM_SEL, PWM_MD = 0x01, 0x02, 0x04
FAULT, THRM_SHDN, OV_CURR, BL_STAT, ONE_CH_SD, TWO_CH_SD = 0x01, 0x02, 0x04, 0x08, 0x10, 0x20


class SMBusFrontEnd(RegisterFrontEnd):
    address = 0x58 >> 1
    pins = ("EN", "PWM")
    keywords = ("r_pwm", "bus")
    aliases = {"PWMI": "PWM"}  # the register descriptions' name for it

    def __init__(self, world: World, **circuit: Any) -> None:
        super().__init__(world, **circuit)
        self.frequency = equations.reciprocal(self.part.dimming_gain, self.circuit.r_pwm)
        self._fault = False

    def reset(self, power_lost: bool) -> None:
        if power_lost or self.world.readings["registers_after_enable_low"] == "lost":
            self.load_defaults()
        self._fault = False

    def on_change(self) -> None:
        if self.causes():
            self._fault = True

    # Dimming

    def switched_on(self) -> bool:
        return bool(self.stored[CONTROL] & BL_CTL) or not self.circuit.bus

    def mode(self) -> str:
        """Table 3."""
        control = self.stored[CONTROL]
        if control & PWM_SEL or not self.circuit.bus:
            return "pwm"
        return "i2c" if control & PWM_MD else "dpst"

    def duty(self, mode: str) -> float:
        if mode == "i2c":
            return self.stored[BRIGHTNESS] / 255
        pin = self.inputs["PWM"].decoded(255)
        return pin if mode == "pwm" else self.stored[BRIGHTNESS] / 255 * pin

    def drive(self) -> Drive:
        duties = (self.duty(self.mode()),) * self.spec.channels
        return Drive(duties, self.full_current, self.frequency)

    def circuit_rules(self) -> Iterator[str]:
        yield from super().circuit_rules()
        typical = equations.reciprocal(self.spec.dimming_gain, self.circuit.r_pwm)
        yield from self.dimming_rule(typical, self.spec.dimming_range)

    def standing_rules(self) -> Iterator[str]:
        mode = self.mode()
        if mode != "i2c" and self.switched_on():
            yield from self.input_rules("PWM", self.spec.input_range, mode == "direct")

    # Registers

    def causes(self) -> int:
        down, state = len(self.stage.monitor.faulted), self.stage.sample.state
        causes = TWO_CH_SD | ONE_CH_SD if down > 1 else ONE_CH_SD * down
        if self.stage.overheated:
            causes |= THRM_SHDN
        if state in ("overcurrent", "output_short") or self.stage.overloaded_since is not None:
            causes |= OV_CURR
        return causes

    def backlight_on(self) -> bool:
        return self.stage.sample.frequency > 0

    def read(self, register: int) -> int:
        if register == STATUS:
            return self.causes() | BL_STAT * self.backlight_on() | FAULT * self._fault
        return super().read(register)

    def write(self, register: int, value: int) -> None:
        if register == BRIGHTNESS and self.mode() == "pwm":
            return
        if register == STATUS and not value & FAULT:
            self._fault &= self.world.readings["fault_clearing"] == "toggle"
        if register == CONTROL and (value ^ self.stored[CONTROL]) & BL_CTL:
            self.on_toggle()
        super().write(register, value)

    def on_toggle(self) -> None:
        self._fault = False
        self.stage.monitor.clear()
