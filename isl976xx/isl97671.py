"""The ISL97671: six channels with phase shift and DC dimming, on I2C (FN7631)."""

from micropython import const

from . import _checks, _pins
from ._i2c import Field
from .smbus import _SMBusBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from busio import I2C
    from digitalio import DigitalInOut
    from pwmio import PWMOut

_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_BL_CTL = const(0x01)
_STATUS = const(0x02)
_CH_SD = const(0x30)
_DC = const(0x07)
_CONFIGURATION = const(0x08)
_DIRECT_PWM = const(0x40)
_CHANNELS = const(0x09)
_ALL_CHANNELS = const(0x3F)
_PHASE = const(0x0A)

_PWM_TIMES_DC = const(255 * 255)
_SHORT_THRESHOLDS = const((None, 3.6, 4.8, 5.85))
_SWITCHING_FREQUENCIES = const((1_200_000, 600_000))


class ISL97671(_SMBusBacklight):
    """The ISL97671.

    :param i2c: the bus, at 400 kHz or less
    :param address: 7 bits
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 30 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"``, ``"dpst"`` or ``"direct"``; None keeps the chip's
    :param resolution: 8, or 16 for PWM and DC dimming together
    """

    _NAME = "ISL97671"
    _TABLE = {  # Table 2A
        _BRIGHTNESS: (0xFF, 0xFF),
        _CONTROL: (0x00, 0x07),
        _DC: (0xFF, 0xFF),
        _CONFIGURATION: (0x1F, 0x47),
        _PHASE: (0x00, 0xFF),
    }
    _WRITE_ONLY = (_CHANNELS,)  # a channel that has failed reads as disabled
    _MODES = ("i2c", "pwm", "dpst", "direct")
    _MAX_INPUT = 30_000

    _fsw = Field(1, _CONFIGURATION, 2)
    _vsc = Field(2, _CONFIGURATION, 0)
    _equal_phase = Field(1, _PHASE, 7)
    _phase_step = Field(7, _PHASE, 0)

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2C,
        *,
        enable: "DigitalInOut | None" = None,
        pwm: "PWMOut | None" = None,
        mode: "str | None" = None,
        resolution: int = 8,
    ) -> None:
        self._sixteen_bits = _checks.choice("resolution", resolution, (8, 16))
        self._level = 0
        super().__init__(i2c, address, enable=enable, pwm=pwm, mode=mode)

    @property
    def resolution(self) -> int:
        """8 bits, or 16 (``max_level`` 65025, within 0.4%). A change keeps the light."""
        with self._guard:
            return 16 if self._sixteen_bits else 8

    @resolution.setter
    def resolution(self, bits: int) -> None:
        with self._guard:
            self._reconfigure("_sixteen_bits", _checks.choice("resolution", bits, (8, 16)))

    @property
    def dc_level(self) -> int:
        """The peak current, in 255ths of what R_SET gives. At 16 bits, ``level`` sets it."""
        with self._guard:
            return self.register_accessor.read(_DC)

    @dc_level.setter
    def dc_level(self, level: int) -> None:
        with self._guard:
            level = _checks.whole("dc_level", level, 0, 255)
            if self._sixteen_bits:
                raise RuntimeError("at 16 bits, level sets the DC current: set resolution = 8")
            self._write(_DC, level)

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are spread evenly over the period. Overrides ``phase_step``."""
        with self._guard:
            return bool(self._equal_phase)

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        with self._guard:
            self._equal_phase = _checks.flag("phase_shift", even)

    @property
    def phase_step(self) -> int:
        """The delay between channels: 0 to 127, in 255ths of a period (78 ns in direct mode)."""
        with self._guard:
            return int(self._phase_step)

    @phase_step.setter
    def phase_step(self, step: int) -> None:
        with self._guard:
            step = _checks.whole("phase_step", step, 0, 127)
            _check_span(step, self._asked_mask())
            self._phase_step = step

    @property
    def channels(self) -> "tuple[int, ...]":
        """The enabled channels, from 0 to 5. One that has failed is still among them."""
        with self._guard:
            return _channels_of(self._read_mask() or self._asked_mask())

    @channels.setter
    def channels(self, channels: "Iterable[int]") -> None:
        with self._guard:
            try:
                channels = tuple(channels)
            except TypeError:
                raise TypeError(f"channels must be a tuple of ints from 0 to 5, not {channels}")
            mask = 0
            for channel in channels:
                mask |= 1 << _checks.whole("a channel", channel, 0, 5)
            _check_span(self.register_accessor.asked[_PHASE] & 0x7F, mask)
            self._write(_CHANNELS, mask)

    def retry_channel(self, channel: int) -> None:
        """Gives a failed channel another try, without disturbing the rest."""
        with self._guard:
            channel = _checks.whole("channel", channel, 0, 5)
            if not self._asked_mask() >> channel & 1:
                raise RuntimeError(f"channel {channel} is disabled: add it to channels")
            self._retry(channel)

    @property
    def short_threshold(self) -> "float | None":
        """The volts at a CH pin that count as a short: 3.6, 4.8, 5.85, or None for never."""
        with self._guard:
            return _SHORT_THRESHOLDS[int(self._vsc)]

    @short_threshold.setter
    def short_threshold(self, volts: "float | None") -> None:
        with self._guard:
            self._vsc = _checks.choice("short_threshold", volts, _SHORT_THRESHOLDS)

    @property
    def switching_frequency(self) -> int:
        """The boost's frequency in Hz: 600_000 or 1_200_000."""
        with self._guard:
            return _SWITCHING_FREQUENCIES[int(self._fsw)]

    @switching_frequency.setter
    def switching_frequency(self, hertz: int) -> None:
        with self._guard:
            self._fsw = _checks.choice("switching_frequency", hertz, _SWITCHING_FREQUENCIES)

    # Channels

    def _asked_mask(self) -> int:
        return self.register_accessor.asked.get(_CHANNELS, _ALL_CHANNELS)

    def _read_mask(self) -> int:
        """0 if it cannot be told: a dark chip may read 0, and a failed channel always does."""
        mask = self.register_accessor.read(_CHANNELS) & _ALL_CHANNELS
        return 0 if self.register_accessor.read(_STATUS) & _CH_SD else mask

    def _adopt(self) -> None:
        super()._adopt()
        mask = self._read_mask()
        if mask and mask != self._asked_mask():
            self.register_accessor.asked[_CHANNELS] = mask

    def _failed_channels(self, any_down: bool) -> "tuple[int, ...]":
        if not any_down:
            return ()
        return _channels_of(self._asked_mask() & ~self.register_accessor.read(_CHANNELS))

    def _retry(self, channel: int) -> None:
        registers = self.register_accessor
        if registers.behind:
            self._restore()
        mask = registers.asked[_CHANNELS] = self._read_mask() or self._asked_mask()
        registers.send(_CHANNELS, mask & ~(1 << channel))
        registers.send(_CHANNELS, mask)

    # Modes

    def _resting(self) -> bool:
        """Whether we hold the PWM pin low, which shuts the chip down and may reset it."""
        return self._by_pin and self._pwm is not None and not self._duty

    def _get_enabled(self) -> bool:
        if self._resting() and not self.register_accessor.read(_CONTROL):
            return bool(self._control() & _BL_CTL)
        return bool(self._bl_ctl)

    def _get_mode(self) -> str:
        read = self.register_accessor.read
        if self._resting() and not read(_CONTROL):
            return self._mode
        return "direct" if read(_CONFIGURATION) & _DIRECT_PWM else super()._get_mode()

    def _decode(self) -> None:
        if self.register_accessor.asked[_CONFIGURATION] & _DIRECT_PWM:
            self._mode = "direct"
            self._derive()
        else:
            super()._decode()

    def _derive(self) -> None:
        super()._derive()
        asked = self.register_accessor.asked
        asked[_CONFIGURATION] &= ~_DIRECT_PWM
        self._max_level = _PWM_TIMES_DC if self._sixteen_bits else 255
        if self._mode == "direct":
            asked[_CONFIGURATION] |= _DIRECT_PWM
            self._max_level = 0xFFFF
        if self._sixteen_bits:
            self._one_write = False

    # Level. Where several levels give one light, _level remembers which was asked for.

    def _produced(self, level: int) -> int:
        if self._max_level == _PWM_TIMES_DC and level:
            code = (level + 254) // 255
            return code * ((level + code - 1) // code)
        if self._mode == "direct" and self._pwm is not None:
            return _pins.direct_duty(self._pwm, level)
        return level

    def _level_of(self, code: int) -> int:
        return self._level if self._produced(self._level) == code else code

    def _asked_level(self) -> int:
        if self._mode == "direct":
            return self._level_of(self._duty)
        dc = self.register_accessor.asked[_DC] if self._sixteen_bits else 1
        return self._level_of(super()._asked_level() * dc)

    def _get_level(self) -> int:
        code = super()._get_level()
        if self._max_level == _PWM_TIMES_DC:
            return self._level_of(code * self.register_accessor.read(_DC))
        return self._level_of(self._duty) if self._mode == "direct" else code

    def _ask_level(self, level: int) -> None:
        self._level = level
        if self._mode == "direct":
            self._duty = self._produced(level)
        elif self._sixteen_bits:
            code = (level + 254) // 255
            super()._ask_level(code)
            self.register_accessor.asked[_DC] = self._produced(level) // code if code else 0xFF
        else:
            super()._ask_level(level)

    def _rescale(self, level: int, old_max: int) -> int:
        asked = self.register_accessor.asked
        brightness = level / old_max
        if self._sixteen_bits and old_max != _PWM_TIMES_DC:  # level takes over the DC current
            brightness *= asked[_DC] / 255
        if self._sixteen_bits or old_max == _PWM_TIMES_DC:
            asked[_DC] = 0xFF
        return self._nearest(brightness)

    def _send_level(self, before: int) -> None:
        with_dc = self._max_level == _PWM_TIMES_DC
        falling = self._share() < before
        if with_dc and not falling:
            self.register_accessor.resend(_DC)
        super()._send_level(before)
        if with_dc and falling:
            self.register_accessor.resend(_DC)
        if self._by_pin and self._duty and not before and not self.register_accessor.read(_CONTROL):
            self._restore()

    # Restoring

    def _lower(self) -> bool:
        registers = self.register_accessor
        if registers.asked[_DC] < registers.read(_DC):
            registers.resend(_DC)
        if _CHANNELS in registers.asked:
            now = registers.read(_CHANNELS) & _ALL_CHANNELS
            if not now or now & ~self._asked_mask():  # a wide phase step needs the few first
                registers.send(_CHANNELS, now & self._asked_mask())
        return bool(registers.read(_CONFIGURATION) & _DIRECT_PWM) != (self._mode == "direct")

    def _configure(self) -> None:
        self.register_accessor.resend(_CONFIGURATION)
        self.register_accessor.resend(_PHASE)

    def _raise(self) -> None:
        self.register_accessor.resend(_DC)
        self.register_accessor.resend(_CHANNELS)


def _channels_of(mask: int) -> "tuple[int, ...]":
    return tuple(channel for channel in range(6) if mask >> channel & 1)


def _check_span(step: int, mask: int) -> None:
    gaps = len(_channels_of(mask)) - 1
    if step * gaps > 255:
        raise ValueError(
            "phase_step must be 0 to %d with %d channels, not %d, to fit in one period"
            % (255 // gaps, gaps + 1, step)
        )
