"""The ISL97671, from FN7631."""

from __future__ import annotations

import math
from collections.abc import Iterator

from . import specs
from .chip import direct_duty, direct_frequency
from .faults import TIMEOUT_CYCLES
from .pins import Signal
from .power import Drive
from .registers import Register
from .sequencer import OVERHEATED
from .smbus import BRIGHTNESS, CONTROL, IDENTITY, PWM_MD, PWM_SEL, STATUS, SMBusChip

DC, CONFIGURATION, CHANNELS, PHASE = 0x07, 0x08, 0x09, 0x0A
DIRECT_PWM, FIXED_BITS, FSW, VSC = 0x40, 0x38, 0x04, 0x03
EQUAL_PHASE = 0x80

SHORT_THRESHOLDS = (math.inf, 3.6, 4.8, 5.85)
DERATING = (1.0, 0.75, 0.5, 0.25)
COOLED = 100
MAX_DUTY_AT_1200_KHZ = 0.81
DIRECT_PHASE_CLOCK = 12.8e6
PWM_LOW_SHUTDOWN = 0.028
STRAP_DETECTION = 0.060
SHORTED_START_TIMEOUT = 0.031


class ISL97671(SMBusChip):
    spec = specs.ISL97671
    _max_clock = 400e3
    _map = {  # Table 2A. Its reserved bits keep what is written, and do nothing.
        BRIGHTNESS: Register(0xFF, 0xFF),
        CONTROL: Register(0x00, 0xFF),
        STATUS: Register(0x00, 0x00),
        IDENTITY: Register(0xC8, 0x00),
        DC: Register(0xFF, 0xFF),
        CONFIGURATION: Register(0x1F, 0xFF),
        CHANNELS: Register(0x3F, 0xFF),
        PHASE: Register(0x00, 0xFF),
    }
    _thermal_trips = 0
    _shorted_start: float | None = None
    _shut_down_by_pwm = False
    _bus_ready_at = -math.inf

    def _reset(self, power_lost: bool) -> None:
        super()._reset(power_lost)
        self._thermal_trips = 0
        self._shorted_start = None
        self._shut_down_by_pwm = False

    def _wake_time(self) -> float:
        return self.spec.wake_time if self.circuit.bus else STRAP_DETECTION

    # Dimming

    def _mode(self) -> str:
        if self._stored[CONFIGURATION] & DIRECT_PWM:
            return "direct"
        if self._stored[CONTROL] & (PWM_MD | PWM_SEL) == PWM_MD | PWM_SEL:
            return self._world.readings["both_mode_bits"]
        return super()._mode()

    def _enabled(self) -> tuple[int, ...]:
        return tuple(n for n in self._wired if self._stored[CHANNELS] >> n & 1)

    def _running(self) -> tuple[int, ...]:
        running, mask = super()._running(), self._stored[CHANNELS]
        return running if mask == 0x3F else tuple(n for n in running if mask >> n & 1)

    def _drive(self) -> Drive:
        mode, pin, phase = self._mode(), self._inputs["PWM"], self._stored[PHASE]
        if mode == "direct":
            duty, frequency = direct_duty(pin), direct_frequency(pin)
            step = phase / DIRECT_PHASE_CLOCK * frequency
        else:
            if mode == "i2c" and self._world.readings["pwm_pin_in_i2c_mode"] == "gates":
                mode = "dpst"
            duty, frequency = self._duty(mode), self._frequency
            step = phase / 255  # Eq. 18
        if phase & EQUAL_PHASE:
            step = 255 // max(1, len(self._running())) / 255  # Eq. 13
        current = self._full_current * self._stored[DC] / 255 * DERATING[self._thermal_trips]
        return Drive((duty,) * 6, current, frequency, step)

    def _sleep_after(self, drive: Drive) -> float | None:
        if self._inputs["PWM"].level == 0 and self._mode() in ("pwm", "direct"):
            return PWM_LOW_SHUTDOWN
        return None

    def _fall_asleep(self) -> None:
        if self._world.readings["registers_after_pwm_low"] == "lost":
            self._reset(power_lost=False)
        self._shut_down_by_pwm = True

    def _receive(self, pin: str, signal: Signal) -> None:
        if pin == "PWM" and signal.level and self._shut_down_by_pwm:
            self._shut_down_by_pwm = False
            if self._world.readings["bus_after_pwm_low"] == "waking":
                self._bus_ready_at = self._world.now + self.spec.wake_time
        super()._receive(pin, signal)

    def _answers(self, address: int) -> bool:
        return super()._answers(address) and self._world.now >= self._bus_ready_at

    # Protection

    def _short_threshold(self) -> float:
        return SHORT_THRESHOLDS[self._stored[CONFIGURATION] & VSC]

    def _max_duty(self) -> float:
        return self.spec.max_duty if self._stored[CONFIGURATION] & FSW else MAX_DUTY_AT_1200_KHZ

    def _check_temperature(self) -> None:
        if self._temperature >= OVERHEATED and not self._latch:
            self._latch = "overheated"
            self._thermal_trips = min(self._thermal_trips + 1, len(DERATING) - 1)
        elif self._temperature <= COOLED and self._latch == "overheated":
            self._latch = None

    def _on_output_short(self) -> None:
        """Table 1, case 11."""
        if self._sample.state != "output_short" or self._shorted_start is None:
            self._shorted_start = self._world.now
        if self._backlight_on() or self._due(self._shorted_start + SHORTED_START_TIMEOUT):
            self._latch = "output_short"

    def _on_overload(self, since: float, frequency: float) -> None:
        if self._due(since + TIMEOUT_CYCLES / frequency):
            self._latch = "overcurrent"

    # Registers

    def _on_toggle(self) -> None:
        super()._on_toggle()
        if self._latch == "overcurrent":
            self._latch = None

    def _read(self, register: int) -> int:
        if register != CHANNELS:
            return super()._read(register)
        if not self._backlight_on() and self._world.readings["channels_when_off"] == "zero":
            return 0
        return self._stored[CHANNELS] & ~sum(1 << channel for channel in self._monitor.faulted)

    def _write(self, register: int, value: int) -> None:
        if register == BRIGHTNESS and self._mode() == "direct" and self._stored[CONTROL] & PWM_SEL:
            return
        super()._write(register, value)
        if register == CHANNELS:  # disabling a channel forgets its fault, which allows a retry
            self._monitor.clear({n for n in self._wired if not value >> n & 1})

    def _standing_rules(self) -> Iterator[str]:
        yield from super()._standing_rules()
        if self._stored[CONFIGURATION] & FIXED_BITS != 0b011 << 3:
            yield "bits 5 to 3 of register 0x08 must be written 011"
        phase = self._stored[PHASE]
        if 0 < phase < EQUAL_PHASE and self._drive().phase_step * (len(self._enabled()) - 1) > 1:
            yield f"a phase step of {phase} puts the last channel over a period after the first"
