"""The ISL97677, from FN6996."""

from __future__ import annotations

from . import specs
from .registers import Register
from .smbus import BRIGHTNESS, CONTROL, IDENTITY, STATUS, SMBusChip


class ISL97677(SMBusChip):
    spec = specs.ISL97677
    _max_clock = 250e3
    _map = {  # Table 2A. Its reserved bits read 0.
        BRIGHTNESS: Register(0xFF, 0xFF),
        CONTROL: Register(0x00, 0x07),
        STATUS: Register(0x00, 0x00),
        IDENTITY: Register(0xC8, 0x00),
        # The prose names these two but gives no bits, so they hold a byte and do nothing.
        0x09: Register(0xFF, 0xFF),
        0x0F: Register(0x00, 0xFF),
    }

    def _on_toggle(self) -> None:
        super()._on_toggle()
        self._latch = None

    def _read(self, register: int) -> int:
        live = self._world.readings["brightness_in_pwm_mode"] == "live"
        if register == BRIGHTNESS and live and self._mode() == "pwm":
            return round(255 * self._duty("pwm"))
        return super()._read(register)

    def _write(self, register: int, value: int) -> None:
        mode, lit = self._mode(), self._switched_on()
        super()._write(register, value)
        if lit and mode != self._mode() == "i2c":  # "the brightness of the BL does not change"
            self._stored[BRIGHTNESS] = round(255 * self._duty(mode))
