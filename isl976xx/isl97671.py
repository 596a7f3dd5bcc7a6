"""The ISL97671: six channels with phase shift and DC dimming, on I2C (FN7631)."""

from micropython import const

from . import _checks, _smbus
from ._fields import Field
from ._registers import Registers

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Protocol, overload

    from busio import I2C
    from digitalio import DigitalInOut
    from pwmio import PWMOut

    from ._fields import Setting
    from .backlight import Backlight

    class _Channels(Protocol):
        @overload
        def __get__(self, driver: None, owner: object = None) -> Field: ...
        @overload
        def __get__(self, driver: Backlight, owner: object = None) -> tuple[int, ...]: ...
        def __set__(self, driver: Backlight, value: Iterable[int]) -> None: ...


# Table 2A. Registers 0x00 to 0x03 are the same as the ISL97677's, and are in _smbus.py.
_DC = const(0x07)
_CONFIGURATION = const(0x08)
_CHANNELS = const(0x09)
_PHASE = const(0x0A)
_TABLE = {  # the default, and the bits that are not reserved or fixed
    _DC: (0xFF, 0xFF),
    _CONFIGURATION: (0x1F, 0x47),
    _CHANNELS: (0x3F, 0x3F),
    _PHASE: (0x00, 0xFF),
}
_TABLE.update(_smbus.TABLE)

_DIRECT = Field(_CONFIGURATION, "DirectPWM", bit=6)  # set by mode = "direct"


class ISL97671(_smbus.SMBusBacklight):
    """The ISL97671.

    :param i2c: the bus, at 400 kHz or less
    :param address: 7 bits
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 30 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"``, ``"dpst"`` or ``"direct"``; None keeps the chip's
    :param resolution: 8, or 16 for PWM and DC dimming together
    :param chips: how many share this bus and address, and so act as one (Figure 39)
    """

    #: The peak current, in 255ths of what R_SET gives. At 16 bits, ``level`` sets it.
    dc_level: "Setting[int]" = Field(_DC, "BRTDC", bit=0, width=8, via="_times_dc")
    #: The boost's frequency, in Hz.
    switching_frequency: "Setting[int]" = Field(
        _CONFIGURATION, "FSW", bit=2, values=(1_200_000, 600_000)
    )
    #: The volts at a CH pin that count as a short, or None for never.
    short_threshold: "Setting[float | None]" = Field(
        _CONFIGURATION, "VSC", bit=0, width=2, values=(None, 3.6, 4.8, 5.85)
    )
    #: The enabled channels, from 0 to 5, as a tuple. One that has failed is still among them.
    channels: "_Channels" = Field(_CHANNELS, "CH", bit=0, width=6, via="_channels")
    #: Whether the channels are spread evenly over the period. It overrides ``phase_step``.
    phase_shift: "Setting[bool]" = Field(_PHASE, "EqualPhase", bit=7)
    #: The delay between channels, in 255ths of a period (78 ns in direct mode).
    phase_step: "Setting[int]" = Field(_PHASE, "PhaseShift", bit=0, width=7, via="_channels")

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2C,
        *,
        enable: "DigitalInOut | None" = None,
        pwm: "PWMOut | None" = None,
        mode: "str | None" = None,
        resolution: int = 8,
        chips: int = 1,
    ) -> None:
        registers = Registers(i2c, address, "ISL97671", _TABLE)
        registers.chips = _checks.whole("chips", chips, 1, 64)
        super().__init__(_Light(registers, enable, pwm, mode, resolution))

    @property
    def resolution(self) -> int:
        """8 bits, or 16 (``max_level`` 65025, within 0.4%). A change keeps the light."""
        from ._modes import get_resolution

        return self._light.call(get_resolution)

    @resolution.setter
    def resolution(self, bits: int) -> None:
        from ._modes import set_resolution

        self._light.call(set_resolution, bits)

    def retry_channel(self, channel: int) -> None:
        """Gives a failed channel another try, without disturbing the rest."""
        from ._channels import retry

        self._light.call(retry, channel)


_BRTDC, _CH, _PHASE_STEP = ISL97671.dc_level, ISL97671.channels, ISL97671.phase_step


class _Light(_smbus.SMBusLight):
    """What this chip has beyond the ISL97677: DC dimming, direct mode, and a channel mask."""

    SETTINGS = (_smbus.BRIGHTNESS, _smbus.CONTROL, _DC, _CONFIGURATION, _PHASE)
    WRITE_ONLY = (_CHANNELS,)  # a channel that has failed reads as disabled
    CONFIGURING = (_CONFIGURATION, _PHASE)
    DIMMING = (_DC, _CHANNELS)
    CHANNELS = _CHANNELS
    MAX_INPUT = 30_000
    SLEEPS = HAS_DIRECT = True

    def adopt(self) -> None:
        super().adopt()
        mask, status = self.registers.read(_CHANNELS), self.registers.read(_smbus.STATUS)
        if mask and mask != self.registers.wanted.get(_CHANNELS, _CH.bit_mask):
            from ._channels import adopt

            adopt(self, mask, status)

    def selected_mode(self) -> str:
        return "direct" if self.registers.wants(_DIRECT) else super().selected_mode()

    def get_enabled(self) -> bool:
        if self.pin and self.pin.has_forgotten():
            return bool(self.registers.wants(self.bl_ctl))
        return super().get_enabled()

    def dim(self) -> bool:
        registers, wanted = self.registers, self.registers.wanted
        if wanted[_DC] < registers.read(_DC):
            registers.resend(_DC)
        if _CHANNELS in wanted:
            now = registers.read(_CHANNELS)
            if not now or now & ~wanted[_CHANNELS]:  # a wide phase step needs the few first
                registers.transfer(_CHANNELS, now & wanted[_CHANNELS])
        return bool(_DIRECT.read(self) != registers.wants(_DIRECT))
