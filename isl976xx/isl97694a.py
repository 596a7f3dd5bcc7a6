"""The ISL97694A: six channels with up to 12-bit dimming, on I2C (FN7839)."""

from micropython import const

from . import _checks
from ._i2c import Field, I2CBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import I2C
    from digitalio import DigitalInOut

_MSB = const(0x00)
_CONTROL = const(0x01)
_BL_CTL = const(0x01)
_EN_10_BIT = const(0x04)
_EN_12_BIT = const(0x08)
_LSB = const(0x02)

_RESOLUTIONS = (8, 10, 12)


class ISL97694A(I2CBacklight):
    """The ISL97694A. It has no ID and reports no faults.

    :param i2c: the bus, at 400 kHz or less
    :param address: 7 bits
    :param enable: the output on EN, if the host has one
    :param resolution: 8, 10 or 12 bits; None keeps the chip's
    """

    _NAME = "ISL97694A"
    _TABLE = {_MSB: (0xFF, 0xFF), _CONTROL: (0x00, 0x0F), _LSB: (0xF0, 0xF0)}  # Table 2
    _UNDEFINED = _EN_12_BIT | _EN_10_BIT

    _ps_en = Field(1, _CONTROL, 1)
    _engine = Field(2, _CONTROL, 2)

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2D,
        *,
        enable: "DigitalInOut | None" = None,
        resolution: "int | None" = None,
    ) -> None:
        if resolution is not None:
            _checks.choice("resolution", resolution, _RESOLUTIONS)
        super().__init__(i2c, address, enable)
        if resolution is not None:
            self.resolution = resolution

    @property
    def resolution(self) -> int:
        """8, 10 or 12 bits. A change keeps the brightness.

        The dimming frequency falls by 4 at 10 bits and by 16 at 12, and must stay over 100 Hz:
        R_FPWM may be at most 145k for 10 bits, and 36k for 12 (Eq. 7).
        """
        with self._guard:
            return _bits_of(self._engine << 2)

    @resolution.setter
    def resolution(self, bits: int) -> None:
        with self._guard:
            bits = _RESOLUTIONS[_checks.choice("resolution", bits, _RESOLUTIONS)]
            self._reconfigure("_bits", bits)

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are spread evenly over the period. Not for ganged channels."""
        with self._guard:
            return bool(self._ps_en)

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        with self._guard:
            self._ps_en = _checks.flag("phase_shift", even)

    def _identify(self) -> None:
        self.register_accessor.read(_CONTROL)

    def _rescale(self, level: int, old_max: int) -> int:
        return self._nearest(level / old_max)

    def _decode(self) -> None:
        self._bits = _bits_of(self.register_accessor.asked[_CONTROL])
        self._derive()

    def _derive(self) -> None:
        asked = self.register_accessor.asked
        engine = _RESOLUTIONS.index(self._bits) << 2
        asked[_CONTROL] = asked[_CONTROL] & ~self._UNDEFINED | engine
        self._max_level = (1 << self._bits) - 1

    # Table 3: the level is the top bits of BRT[11..0]

    def _join(self, msb: int, lsb: int) -> int:
        return (msb << 8 | lsb) >> 16 - self._bits

    def _asked_level(self) -> int:
        asked = self.register_accessor.asked
        return self._join(asked[_MSB], asked[_LSB])

    def _get_level(self) -> int:
        registers = self.register_accessor
        return self._join(registers.read(_MSB), registers.read(_LSB) if self._bits > 8 else 0)

    def _ask_level(self, level: int) -> None:
        word = level << 16 - self._bits
        self.register_accessor.asked[_MSB] = word >> 8
        self.register_accessor.asked[_LSB] = word & 0xFF

    def _set_level(self, level: int) -> None:
        if self._bits == 8:
            self._write(_MSB, level)
            return
        self._ask_level(level)
        if self._begin():
            self._latch(level, self._bits)
            self.register_accessor.behind = False
        else:
            self._restore()

    def _latch(self, level: int, bits: int) -> None:
        word = level << 16 - bits
        self.register_accessor.send(_LSB, word & 0xFF)
        self.register_accessor.send(_MSB, word >> 8)  # the engine takes both now

    def _restore(self) -> None:
        registers = self.register_accessor
        registers.behind = True
        control, level = registers.asked[_CONTROL], self._asked_level()
        now = registers.setting(_CONTROL)
        lit = now & control & _BL_CTL
        if lit and (now ^ control) & self._UNDEFINED:
            # Rounded down to the coarser resolution, the level is no brighter in either.
            bits = min(_bits_of(now), self._bits)
            self._latch(level * ((1 << bits) - 1) // self._max_level, bits)
        if now != control & ~_BL_CTL | lit:
            registers.send(_CONTROL, control & ~_BL_CTL | lit)
        self._latch(level, self._bits)
        registers.send(_CONTROL, control)
        registers.behind = False


def _bits_of(control: int) -> int:
    return 12 if control & _EN_12_BIT else 10 if control & _EN_10_BIT else 8
