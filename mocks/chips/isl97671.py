"""The ISL97671, from FN7631."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ..core.signals import Signal
from ..physics.circuit import Circuit
from ..physics.faults import TIMEOUT_CYCLES
from ..physics.power import Drive
from ..physics.spec import Spec
from .registers import Register
from .smbus import BRIGHTNESS, CONTROL, IDENTITY, PWM_MD, PWM_SEL, STATUS, SMBusFrontEnd

SPEC = Spec(
    name="ISL97671",
    datasheet="FN7631",
    channels=6,
    circuit=Circuit(12, 6, 10, 3.2, r_set=20.52e3, r_pwm=333e3, r_upper=1e6, r_lower=30e3),
    current_gain=410.5,  # Eq. 2
    current_limit=0.040,
    headroom=0.5,
    short_threshold=5.85,
    dimming_gain=6.66e7,  # Eq. 12
    dimming_range=(0, 30e3),
    input_range=(200, 30e3),
    ovp_reference=1.21,  # Eq. 1
    ovp_floor=0.64,
    max_duty=0.90,
    switch_limit=2.2,
    switch_resistance=0.235,
    bias_current=0.005,
    shutdown_current=10e-6,  # the table's maximum: it has no typical value
    soft_start_steps=8,
    soft_start_interval=0.001,
    uvlo_rising=2.95,  # the table's middle
    uvlo_hysteresis=0.275,
    wake_time=0.004,
    turn_on_delay=0.004,
    enable_hold=0.0305,
    cooled=100,
    hot=130,
    hot_timeout=800e-6,
    theta_ja=40,
    short_thresholds=(math.inf, 3.6, 4.8, 5.85),
    limits={
        "current_gain": (410.5 * 0.985, 410.5 * 1.015),
        "dimming_gain": (90 * 660e3, 110 * 660e3),
        "short_thresholds": ((math.inf, 3.15, 4.2, 5.2), (math.inf, 4.3, 5.4, 6.6)),
        "ovp_reference": (1.19, 1.25),
        "switch_limit": (1.5, 2.7),
        "switch_resistance": (None, 0.3),
        "uvlo_rising": (2.6, 3.3),
        "wake_time": (0.002, None),
        "least_pulse": (250e-9, 350e-9),
    },
)

DC, CONFIGURATION, CHANNELS, PHASE = 0x07, 0x08, 0x09, 0x0A
DIRECT_PWM, FIXED_BITS, FSW, VSC = 0x40, 0x38, 0x04, 0x03
EQUAL_PHASE = 0x80

DERATING = (1.0, 0.75, 0.5, 0.25)
MAX_DUTY_AT_1200_KHZ = 0.81
DIRECT_PHASE_CLOCK = 12.8e6
PWM_LOW_SHUTDOWN = 0.028
STRAP_DETECTION = 0.060
SHORTED_START_TIMEOUT = 0.031


class ISL97671(SMBusFrontEnd):
    spec = SPEC
    max_clock = 400e3
    table = {  # Table 2A. Its reserved bits keep what is written, and do nothing.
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
    _shut_down_by_pwm = False
    _bus_ready_at = -math.inf

    def reset(self, power_lost: bool) -> None:
        super().reset(power_lost)
        self._thermal_trips = 0
        self._shut_down_by_pwm = False

    def fitted(self, part: Spec, circuit: Circuit) -> Spec:
        return part if circuit.bus else replace(part, wake_time=STRAP_DETECTION)

    # Dimming

    def mode(self) -> str:
        if self.stored[CONFIGURATION] & DIRECT_PWM:
            return "direct"
        if self.stored[CONTROL] & (PWM_MD | PWM_SEL) == PWM_MD | PWM_SEL:
            return self.world.readings["both_mode_bits"]
        return super().mode()

    def enabled(self, channels: tuple[int, ...]) -> tuple[int, ...]:
        mask = self.stored[CHANNELS]
        return channels if mask == 0x3F else tuple(n for n in channels if mask >> n & 1)

    def drive(self) -> Drive:
        mode, pin, phase = self.mode(), self.inputs["PWM"], self.stored[PHASE]
        if mode == "direct":
            duty, frequency = pin.direct(self.part.least_pulse), pin.direct_frequency
            step = phase / DIRECT_PHASE_CLOCK * frequency
        else:
            if mode == "i2c" and self.world.readings["pwm_pin_in_i2c_mode"] == "gates":
                mode = "dpst"
            duty, frequency = self.duty(mode), self.frequency
            step = phase / 255  # Eq. 18
        if phase & EQUAL_PHASE:
            step = 255 // max(1, len(self.stage.running())) / 255  # Eq. 13
        current = self.full_current * self.stored[DC] / 255 * DERATING[self._thermal_trips]
        return Drive((duty,) * 6, current, frequency, step)

    def sleep_after(self, drive: Drive) -> float | None:
        if self.inputs["PWM"].level == 0 and self.mode() in ("pwm", "direct"):
            return PWM_LOW_SHUTDOWN
        return None

    def fall_asleep(self) -> None:
        if self.world.readings["registers_after_pwm_low"] == "lost":
            self.stage.reset(power_lost=True)
        self._shut_down_by_pwm = True

    def receive(self, pin: str, signal: Signal) -> None:
        if pin == "PWM" and signal.level and self._shut_down_by_pwm:
            self._shut_down_by_pwm = False
            if self.world.readings["bus_after_pwm_low"] == "waking":
                self._bus_ready_at = self.world.now + self.part.wake_time
        super().receive(pin, signal)

    def answers(self, address: int) -> bool:
        return super().answers(address) and self.world.now >= self._bus_ready_at

    # Protection

    def short_threshold(self) -> float:
        return self.part.short_thresholds[self.stored[CONFIGURATION] & VSC]

    def max_duty(self) -> float:
        return self.spec.max_duty if self.stored[CONFIGURATION] & FSW else MAX_DUTY_AT_1200_KHZ

    def on_overheating(self) -> None:
        self._thermal_trips = min(self._thermal_trips + 1, len(DERATING) - 1)

    def on_output_short(self) -> bool:
        """Table 1, case 11. It tests LX from power-up and watches OVP, whether lit or not."""
        stage = self.stage
        assert stage.output_shorted_since is not None and stage.awake_since is not None
        since = max(stage.output_shorted_since, stage.awake_since)
        if self.backlight_on() or stage.due(since + SHORTED_START_TIMEOUT):
            stage.latch = "output_short"
        return True

    def on_overload(self, since: float, frequency: float) -> None:
        if self.stage.due(since + TIMEOUT_CYCLES / frequency):
            self.stage.latch = "overcurrent"

    # Registers

    def on_toggle(self) -> None:
        super().on_toggle()
        if self.stage.latch == "overcurrent":
            self.stage.latch = None

    def read(self, register: int) -> int:
        if register != CHANNELS:
            return super().read(register)
        if not self.backlight_on() and self.world.readings["channels_when_off"] == "zero":
            return 0
        return self.stored[CHANNELS] & ~sum(1 << channel for channel in self.stage.monitor.faulted)

    def write(self, register: int, value: int) -> None:
        if register == BRIGHTNESS and self.mode() == "direct" and self.stored[CONTROL] & PWM_SEL:
            return
        super().write(register, value)
        if register == CHANNELS:  # disabling a channel forgets its fault, which allows a retry
            self.stage.monitor.clear({n for n in self.stage.wired if not value >> n & 1})

    def standing_rules(self) -> Iterator[str]:
        yield from super().standing_rules()
        if self.stored[CONFIGURATION] & FIXED_BITS != 0b011 << 3:
            yield "bits 5 to 3 of register 0x08 must be written 011"
        phase = self.stored[PHASE]
        if not 0 < phase < EQUAL_PHASE:
            return
        if self.drive().phase_step * (len(self.enabled(self.stage.wired)) - 1) > 1:
            yield f"a phase step of {phase} puts the last channel over a period after the first"
