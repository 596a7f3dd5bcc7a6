"""Registers 0x00 to 0x03 and the dimming modes, which the ISL97671 and ISL97677 share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from . import equations
from .chip import decoded_duty
from .power import Drive
from .registers import RegisterChip
from .world import World

BRIGHTNESS, CONTROL, STATUS, IDENTITY = 0x00, 0x01, 0x02, 0x03
BL_CTL, PWM_SEL, PWM_MD = 0x01, 0x02, 0x04
FAULT, THRM_SHDN, OV_CURR, BL_STAT, ONE_CH_SD, TWO_CH_SD = 0x01, 0x02, 0x04, 0x08, 0x10, 0x20


class SMBusChip(RegisterChip):
    address = 0x58 >> 1
    pins = ("EN", "PWM")
    _keywords = ("r_pwm", "bus")
    _aliases = {"PWMI": "PWM"}  # the register descriptions' name for it

    def __init__(self, world: World, **circuit: Any) -> None:
        super().__init__(world, **circuit)
        self._frequency = equations.reciprocal(self.spec.dimming_gain, self.circuit.r_pwm)
        self._fault = False

    def _reset(self, power_lost: bool) -> None:
        super()._reset(power_lost)
        self._load_defaults()
        self._fault = False

    def _update(self) -> None:
        super()._update()
        if self._causes():
            self._fault = True

    # Dimming

    def _switched_on(self) -> bool:
        return bool(self._stored[CONTROL] & BL_CTL) or not self.circuit.bus

    def _mode(self) -> str:
        """Table 3."""
        control = self._stored[CONTROL]
        if control & PWM_SEL or not self.circuit.bus:
            return "pwm"
        return "i2c" if control & PWM_MD else "dpst"

    def _duty(self, mode: str) -> float:
        if mode == "i2c":
            return self._stored[BRIGHTNESS] / 255
        pin = decoded_duty(self._inputs["PWM"], 255)
        return pin if mode == "pwm" else self._stored[BRIGHTNESS] / 255 * pin

    def _drive(self) -> Drive:
        duties = (self._duty(self._mode()),) * self.spec.channels
        return Drive(duties, self._full_current, self._frequency)

    def _circuit_rules(self) -> Iterator[str]:
        yield from super()._circuit_rules()
        yield from self._dimming_rule(self._frequency, self.spec.dimming_range)

    def _standing_rules(self) -> Iterator[str]:
        mode = self._mode()
        if mode != "i2c" and self._switched_on():
            yield from self._input_rules("PWM", self.spec.input_range, mode == "direct")

    # Registers

    def _causes(self) -> int:
        down, state = len(self._monitor.faulted), self._sample.state
        causes = TWO_CH_SD | ONE_CH_SD if down > 1 else ONE_CH_SD * down
        if state == "overheated":
            causes |= THRM_SHDN
        elif state in ("overcurrent", "output_short") or self._overloaded_since is not None:
            causes |= OV_CURR
        return causes

    def _backlight_on(self) -> bool:
        return self._sample.frequency > 0

    def _read(self, register: int) -> int:
        if register == STATUS:
            return self._causes() | BL_STAT * self._backlight_on() | FAULT * self._fault
        return super()._read(register)

    def _write(self, register: int, value: int) -> None:
        if register == BRIGHTNESS and self._mode() == "pwm":
            return
        if register == STATUS and not value & FAULT:
            self._fault &= self._world.readings["fault_clearing"] == "toggle"
        if register == CONTROL and (value ^ self._stored[CONTROL]) & BL_CTL:
            self._on_toggle()
        super()._write(register, value)

    def _on_toggle(self) -> None:
        self._fault = False
        self._monitor.clear()
