"""The ISL97677, from FN6996."""

from __future__ import annotations

from ..physics.circuit import Circuit
from ..physics.spec import Spec
from .registers import Register
from .smbus import BRIGHTNESS, CONTROL, IDENTITY, STATUS, THRM_SHDN, SMBusFrontEnd

SPEC = Spec(
    name="ISL97677",
    datasheet="FN6996",
    channels=8,
    circuit=Circuit(12, 8, 10, 3.2, r_set=36e3, r_pwm=333e3, r_upper=1e6, r_lower=30e3),
    current_gain=707.9,  # Eq. 2
    current_limit=0.050,
    headroom=0.5,
    sink_resistance=20,  # the table has 1.0 V at 50 mA, the prose 0.5 V
    short_threshold=4.0,
    dimming_gain=6.66e7,  # Eq. 3
    dimming_range=(0, 30e3),
    input_range=(200, 20e3),
    ovp_reference=1.21,  # Eq. 1
    ovp_floor=0.64,
    max_duty=0.90,
    switch_limit=3.0,  # the table's minimum: it has no typical value
    switch_resistance=0.130,
    bias_current=0.010,
    shutdown_current=5e-6,  # the table's maximum
    soft_start_steps=9,
    soft_start_interval=0.002,
    uvlo_rising=3.1,
    uvlo_hysteresis=0.3,
    wake_time=0.004,  # not given: the ISL97671's
    turn_on_delay=0.004,
    hot=130,
    fourth_short_stops_all=True,
    theta_ja=31,
    limits={
        "current_gain": (707.9 * 0.98, 707.9 * 1.02),
        "dimming_gain": (180 * 330e3, 220 * 330e3),
        "short_threshold": (3.3, 4.6),
        "ovp_reference": (1.18, 1.24),
        "switch_limit": (3.0, 4.7),
        "uvlo_rising": (2.9, 3.3),
    },
)

CHANNELS = 0x09


class ISL97677(SMBusFrontEnd):
    spec = SPEC
    max_clock = 250e3
    table = {  # Table 2A. Its reserved bits read 0.
        BRIGHTNESS: Register(0xFF, 0xFF),
        CONTROL: Register(0x00, 0x07),
        STATUS: Register(0x00, 0x00),
        IDENTITY: Register(0xC8, 0x00),
        # The prose names these two but places no bit, so they hold a byte and do nothing.
        CHANNELS: Register(0xFF, 0xFF),
        0x0F: Register(0x00, 0xFF),
    }

    def on_toggle(self) -> None:
        super().on_toggle()
        self.stage.overheated = False

    def causes(self) -> int:
        cleared = self.world.readings["thermal_bit_after_cooling"] == "cleared"
        if cleared and self.stage.temperature < self.part.overheated:
            return super().causes() & ~THRM_SHDN
        return super().causes()

    def read(self, register: int) -> int:
        live = self.world.readings["brightness_in_pwm_mode"] == "live"
        if register == BRIGHTNESS and live and self.mode() == "pwm":
            return round(255 * self.duty("pwm"))
        if register == CHANNELS and self._shows_no_channel():
            return 0
        return super().read(register)

    def _shows_no_channel(self) -> bool:
        off_reads_zero = self.world.readings["channels_when_off"] == "zero"
        return not self.stage.running() or (off_reads_zero and not self.backlight_on())

    def write(self, register: int, value: int) -> None:
        mode, lit = self.mode(), self.switched_on()
        super().write(register, value)
        if lit and mode != self.mode() == "i2c":  # "the brightness of the BL does not change"
            self.stored[BRIGHTNESS] = round(255 * self.duty(mode))
