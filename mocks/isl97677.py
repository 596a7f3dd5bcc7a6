"""The ISL97677, from FN6996."""

from __future__ import annotations

from . import specs
from .registers import Register
from .sequencer import OVERHEATED
from .smbus import BRIGHTNESS, CONTROL, IDENTITY, STATUS, THRM_SHDN, SMBusChip

CHANNELS = 0x09


class ISL97677(SMBusChip):
    spec = specs.ISL97677
    _max_clock = 250e3
    _map = {  # Table 2A. Its reserved bits read 0.
        BRIGHTNESS: Register(0xFF, 0xFF),
        CONTROL: Register(0x00, 0x07),
        STATUS: Register(0x00, 0x00),
        IDENTITY: Register(0xC8, 0x00),
        # The prose names these two but places no bit, so they hold a byte and do nothing.
        CHANNELS: Register(0xFF, 0xFF),
        0x0F: Register(0x00, 0xFF),
    }

    def _on_toggle(self) -> None:
        super()._on_toggle()
        self._latch = None

    def _causes(self) -> int:
        cleared = self._world.readings["thermal_bit_after_cooling"] == "cleared"
        if cleared and self._temperature < OVERHEATED:
            return super()._causes() & ~THRM_SHDN
        return super()._causes()

    def _read(self, register: int) -> int:
        live = self._world.readings["brightness_in_pwm_mode"] == "live"
        if register == BRIGHTNESS and live and self._mode() == "pwm":
            return round(255 * self._duty("pwm"))
        if register == CHANNELS and not self._running():  # "on" needs this register not to be 0
            return 0
        return super()._read(register)

    def _write(self, register: int, value: int) -> None:
        mode, lit = self._mode(), self._switched_on()
        super()._write(register, value)
        if lit and mode != self._mode() == "i2c":  # "the brightness of the BL does not change"
            self._stored[BRIGHTNESS] = round(255 * self._duty(mode))
