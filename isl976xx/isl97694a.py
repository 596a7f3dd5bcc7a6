"""The ISL97694A: six channels with up to 12-bit dimming, on I2C (FN7839)."""

from micropython import const

from ._fields import Field
from ._i2c import I2CBacklight, I2CLight
from ._registers import Registers

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import I2C
    from digitalio import DigitalInOut

    from ._fields import Setting

# Table 2
_MSB = const(0x00)
_CONTROL = const(0x01)
_LSB = const(0x02)
_TABLE = {  # the default, and the bits that are not reserved
    _MSB: (0xFF, 0xFF),
    _CONTROL: (0x00, 0x0F),
    _LSB: (0xF0, 0xF0),
}

_BRT_HIGH = Field(_MSB, "BRT[11:4]", bit=0, width=8)
_BL_CTL = Field(_CONTROL, "BL_CTL", bit=0)
_BRT_LOW = Field(_LSB, "BRT[3:0]", bit=4, width=4)


class ISL97694A(I2CBacklight):
    """The ISL97694A. It has no ID and reports no faults.

    :param i2c: the bus, at 400 kHz or less
    :param address: 7 bits
    :param enable: the output on EN, if the host has one
    :param resolution: 8, 10 or 12 bits; None keeps the chip's
    """

    #: 8, 10 or 12 bits. A change keeps the brightness. The dimming frequency falls by 4 at 10 bits
    #: and by 16 at 12, and must stay over 100 Hz: R_FPWM may be at most 145k, or 36k (Eq. 7).
    resolution: "Setting[int]" = Field(
        _CONTROL, "En12Bit,En10Bit", bit=2, width=2, values=(8, 10, 12, 12), via="_wide_path"
    )
    #: Whether the channels are spread evenly over the period. Not for ganged channels.
    phase_shift: "Setting[bool]" = Field(_CONTROL, "PS_EN", bit=1)

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2D,
        *,
        enable: "DigitalInOut | None" = None,
        resolution: "int | None" = None,
    ) -> None:
        if resolution is not None:
            from ._settings import choice

            choice("resolution", resolution, (8, 10, 12))
        registers = Registers(i2c, address, "ISL97694A", _TABLE)
        super().__init__(_Light(registers, enable, (_BRT_HIGH, _BL_CTL, _BITS)))
        self._light.call(I2CLight.connect)
        if resolution is not None:
            self.resolution = resolution


_BITS = ISL97694A.resolution


class _Light(I2CLight):
    SETTINGS = (_MSB, _CONTROL, _LSB)

    bits = 8

    def identify(self) -> None:
        self.registers.read(_CONTROL)

    def follow_registers(self) -> None:
        bits = self.registers.wants(_BITS)
        self.registers.want(_BITS, bits)  # never the undefined code
        if bits != self.bits:
            from ._wide_path import route

            route(self, bits)

    def bring_to_wanted(self) -> None:
        registers, level = self.registers, self.path.wanted()
        control, now = registers.wanted[_CONTROL], registers.read(_CONTROL)
        lit = _BL_CTL.decode(now & control)
        if lit and (now ^ control) & _BITS.bit_mask:
            # Rounded down to the coarser resolution, the level is no brighter in either.
            bits = min(_BITS.decode(now), self.bits)
            self.latch(level * ((1 << bits) - 1) // self.max_level, bits)
        if now != _BL_CTL.encode(lit, control):
            registers.transfer(_CONTROL, _BL_CTL.encode(lit, control))
        self.latch(level, self.bits)
        registers.transfer(_CONTROL, control)

    def latch(self, level: int, bits: int) -> None:
        """The level is the top bits of BRT[11..0], and takes effect with its MSB (Table 3)."""
        word = level << 16 - bits
        self.registers.transfer(_LSB, word & 0xFF)
        self.registers.transfer(_MSB, word >> 8)
