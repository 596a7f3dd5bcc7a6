"""The ISL97694A: six channels with up to 12-bit dimming, on I2C (FN7839)."""

from micropython import const

from ._checks import checked_choice
from ._i2c.chip import I2CBacklight, RegisterLevel
from ._i2c.fields import Field, Layout, with_settings
from ._i2c.registers import Registers

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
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
    _LAYOUT = Layout(
        {
            _MSB: (0xFF, (BRT_HIGH,)),
            _CONTROL: (0x00, (BITS, PS_EN, BL_CTL)),
            _LSB: (0xF0, (BRT_LOW,)),
        },
        settings=(_MSB, _CONTROL, _LSB),
        level=BRT_HIGH,
        switch=BL_CTL,
        selector=BITS,
        spare=_LSB,  # at 8 bits the chip ignores it (Table 3)
    )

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
        super().__init__(i2c, address, enable)
        self._bits = 8
        self._run(I2CBacklight._connect)
        if resolution is not None:
            self.resolution = resolution

    @BITS.setter
    def _set_resolution(self, bits: int) -> None:
        bits = checked_choice("resolution", bits, _RESOLUTIONS)

        def switch(brightness: float) -> float:
            self._select_control(bits)
            if bits == 8:
                self._registers.set_target_of(BRT_LOW, 0)  # as the restore will leave it
            return brightness

        self._change_control((1 << bits) - 1, switch)

    def _select_control(self, bits: int) -> None:
        registers = self._registers
        self._bits = bits
        self._use_control(_WideLevel(registers, bits) if bits > 8 else RegisterLevel(registers))
        registers.set_target_of(BITS, bits)

    def _identify(self) -> None:
        self._registers.transfer(_CONTROL)  # it has no ID, so any answer will do

    def _follow_targets(self) -> None:
        bits = self._registers.target_of(BITS)
        self._registers.set_target_of(BITS, bits)  # never the undefined code
        if bits != self._bits:
            self._select_control(bits)

    def _write_targets(self) -> None:
        registers, level = self._registers, self._control.target()
        control, now = registers.target[_CONTROL], registers.read(_CONTROL)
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


class _WideLevel:
    """The level control at 10 or 12 bits, in both registers."""

    wired = True

    def __init__(self, registers: Registers, bits: int) -> None:
        self.registers = registers
        self.spare_bits = 16 - bits  # of the two registers, taken as a word
        self.max_level = (1 << bits) - 1

    def read(self) -> int:
        return (self.registers.read(_MSB) << 8 | self.registers.read(_LSB)) >> self.spare_bits

    def target(self) -> int:
        target = self.registers.target
        return (target[_MSB] << 8 | target[_LSB]) >> self.spare_bits

    def set_target(self, level: int) -> None:
        word = level << self.spare_bits
        self.registers.set_target(_LSB, word & 0xFF)
        self.registers.set_target(_MSB, word >> 8)

    def write(self, level: int) -> None:
        self.set_target(level)
        self.registers.write_target(_LSB)
        self.registers.write_target(_MSB)  # the engine takes both now

    def actual(self, level: int) -> int:
        return level
