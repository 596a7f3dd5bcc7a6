"""The ISL97694A: six channels with up to 12-bit dimming, on I2C (FN7839)."""

from micropython import const

from ._checks import checked_choice
from ._i2c.chip import I2CBacklight, RegisterPath
from ._i2c.fields import Field, with_settings
from ._i2c.registers import Registers
from ._types import I2C, DigitalInOut

# FN7839 Table 2
_MSB = const(0x00)
BRT_HIGH = Field(_MSB, "BRT[11:4]", bit=0, width=8)

_CONTROL = const(0x01)
BITS = Field(_CONTROL, "En12Bit,En10Bit", bit=2, width=2, values=(8, 10, 12, 12))
PS_EN = Field(_CONTROL, "PS_EN", bit=1)
BL_CTL = Field(_CONTROL, "BL_CTL", bit=0)

_LSB = const(0x02)
BRT_LOW = Field(_LSB, "BRT[3:0]", bit=4, width=4)

_RESOLUTIONS = (8, 10, 12)


@with_settings
class ISL97694A(I2CBacklight):
    """The ISL97694A. It has no ID and reports no faults.

    :param i2c: the bus, at 400 kHz or less
    :param address: the 7-bit address
    :param enable: the output on EN, if the host has one
    :param resolution: 8, 10 or 12 bits; None keeps the chip's
    """

    _CHIP = "ISL97694A"
    _TABLE = {
        _MSB: (0xFF, (BRT_HIGH,)),
        _CONTROL: (0x00, (BITS, PS_EN, BL_CTL)),
        _LSB: (0xF0, (BRT_LOW,)),
    }
    _SETTINGS = (_MSB, _CONTROL, _LSB)

    @BITS.setting
    def resolution(self) -> int:
        """8, 10 or 12 bits.

        A change keeps the brightness. The dimming frequency falls by 4 at 10 bits and by 16 at 12,
        and must stay over 100 Hz: R_FPWM may be at most 145k, or 36k (FN7839 Eq. 7).
        """

    @PS_EN.setting
    def phase_shift(self) -> bool:
        """Whether the channels are spread evenly over the period. It is not for ganged channels."""

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2D,
        *,
        enable: "DigitalInOut | None" = None,
        resolution: "int | None" = None,
    ) -> None:
        if resolution is not None:
            checked_choice("resolution", resolution, _RESOLUTIONS)
        super().__init__(i2c, address, enable, (BRT_HIGH, BL_CTL, BITS))
        self._bits = 8
        self._registers.spare = _LSB  # at 8 bits the chip ignores it (Table 3)
        self._run(I2CBacklight._connect)
        if resolution is not None:
            self.resolution = resolution

    @BITS.setter
    def _set_resolution(self, bits: int) -> None:
        bits = checked_choice("resolution", bits, _RESOLUTIONS)

        def switch(brightness: float) -> float:
            self._route(bits)
            if bits == 8:
                self._registers.want(BRT_LOW, 0)  # as _restore() will leave it
            return brightness

        self._reroute((1 << bits) - 1, switch)

    def _route(self, bits: int) -> None:
        registers = self._registers
        self._bits = bits
        self._take_path(_WidePath(registers, bits) if bits > 8 else RegisterPath(registers, _MSB))
        registers.want(BITS, bits)

    def _identify(self) -> None:
        self._registers.read(_CONTROL)

    def _follow_registers(self) -> None:
        bits = self._registers.wants(BITS)
        self._registers.want(BITS, bits)  # never the undefined code
        if bits != self._bits:
            self._route(bits)

    def _bring_to_wanted(self) -> None:
        registers, level = self._registers, self._path.wanted()
        control, now = registers.wanted[_CONTROL], registers.read(_CONTROL)
        lit = BL_CTL.decode(now & control)
        if lit and (now ^ control) & BITS.bit_mask:
            # Rounded down to the coarser resolution, the level is no brighter in either.
            bits = min(BITS.decode(now), self._bits)
            self._latch(level * ((1 << bits) - 1) // self._max_level, bits)
        if now != BL_CTL.encode(lit, control):
            registers.transfer(_CONTROL, BL_CTL.encode(lit, control))
        self._latch(level, self._bits)
        registers.transfer(_CONTROL, control)

    def _latch(self, level: int, bits: int) -> None:
        """The level is the top bits of BRT[11..0], and takes effect with its MSB (Table 3)."""
        word = level << 16 - bits
        self._registers.transfer(_LSB, word & 0xFF)
        self._registers.transfer(_MSB, word >> 8)


class _WidePath:
    """10 or 12 bits, in both registers."""

    wired = True

    def __init__(self, registers: Registers, bits: int) -> None:
        self.registers = registers
        self.spare_bits = 16 - bits  # of the two registers, taken as a word
        self.max_level = (1 << bits) - 1

    def read(self) -> int:
        return (self.registers.read(_MSB) << 8 | self.registers.read(_LSB)) >> self.spare_bits

    def wanted(self) -> int:
        wanted = self.registers.wanted
        return (wanted[_MSB] << 8 | wanted[_LSB]) >> self.spare_bits

    def want(self, level: int) -> None:
        word, wanted = level << self.spare_bits, self.registers.wanted
        wanted[_MSB], wanted[_LSB] = word >> 8, word & 0xFF

    def send(self, level: int) -> None:
        self.want(level)
        self.registers.resend(_LSB)
        self.registers.resend(_MSB)  # the engine takes both now

    def produced(self, level: int) -> int:
        return level
