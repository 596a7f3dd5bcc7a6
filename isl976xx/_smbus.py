"""Registers 0x00 to 0x03, which the ISL97671 and ISL97677 share, and the order of their writes."""

from micropython import const

from ._fields import Field
from ._i2c import I2CBacklight, I2CLight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from digitalio import DigitalInOut
    from pwmio import PWMOut

    from ._fields import Setting
    from ._pwm_pin import PWMPin
    from ._registers import Registers
    from .smbus import Status

# Table 2A of FN7631 and of FN6996
BRIGHTNESS = const(0x00)
CONTROL = const(0x01)
STATUS = const(0x02)  # its bits are in _status.py
IDENTITY = const(0x03)
TABLE = {  # the default, and the bits that are not reserved
    BRIGHTNESS: (0xFF, 0xFF),
    CONTROL: (0x00, 0x07),
    STATUS: (0x00, 0x3F),
    IDENTITY: (0xC8, 0xFF),
}

BRT = Field(BRIGHTNESS, "BRT", bit=0, width=8)
BL_CTL = Field(CONTROL, "BL_CTL", bit=0)


class SMBusBacklight(I2CBacklight):
    _light: "SMBusLight"

    #: What sets the duty: ``"i2c"``, the ``"pwm"`` pin, or their product, ``"dpst"`` (Table 3).
    #: The ISL97671 also has ``"direct"``. A change keeps the level.
    mode: "Setting[str]" = Field(
        CONTROL,
        "PWM_MD,PWM_SEL",
        bit=1,
        width=2,
        values=("dpst", "pwm", "i2c", "pwm"),
        via="_modes",
    )
    #: The silicon revision, 0 to 7.
    revision: "Setting[int]" = Field(IDENTITY, "REV", bit=0, width=3)

    @property
    def dpst_scale(self) -> float:
        """0.0 to 1.0: what the ``pwm=`` pin multiplies the level by, in DPST mode."""
        from ._pwm_pin import get_scale

        return self._light.call(get_scale)

    @dpst_scale.setter
    def dpst_scale(self, scale: float) -> None:
        from ._pwm_pin import set_scale

        self._light.call(set_scale, scale)

    @property
    def status(self) -> "Status":
        """A snapshot of the faults."""
        from ._status import read_status

        return self._light.call(read_status)

    def clear_faults(self) -> None:
        """Clears ``status.fault``. If that takes switching off and on, the light blinks."""
        from ._status import clear_faults

        self._light.call(clear_faults)


MODE = SMBusBacklight.mode
REV = SMBusBacklight.revision


class SMBusLight(I2CLight):
    """It starts in I2C mode at 8 bits. All that another mode takes is in ``_modes``."""

    #: Settings that do not change the brightness; and those that do, beside register 0x00.
    CONFIGURING: "tuple[int, ...]"
    DIMMING: "tuple[int, ...]" = ()
    CHANNELS: int
    MAX_INPUT: int  # Hz, on the PWM pin
    #: Whether it shuts down when its PWM pin stays low, and so may forget its registers.
    SLEEPS = False
    #: Whether it stays dark after overheating, until BL_CTL is toggled.
    LATCHES_HEAT = False
    #: Whether it takes the pin's duty with it into I2C mode.
    CARRIES_DUTY = False
    HAS_DIRECT = False

    mode = "i2c"  # not the power-on DPST, which is dark while the PWM pin is low
    bits = 8
    duty = 0xFFFF  # what is wanted on the PWM pin
    pin: "PWMPin | None" = None

    def __init__(
        self,
        registers: "Registers",
        enable: "DigitalInOut | None",
        pwm: "PWMOut | None",
        mode: "str | None",
        bits: int = 8,
    ) -> None:
        super().__init__(registers, enable, (BRT, BL_CTL, MODE))
        if pwm is None and mode is None and bits == 8:
            self.call(I2CLight.connect)
        else:
            from ._modes import connect

            self.call(connect, (pwm, mode, bits))

    def identify(self) -> None:
        identity = self.registers.read(IDENTITY)
        if identity & ~REV.bit_mask != TABLE[IDENTITY][0]:
            from ._bus_errors import wrong_chip

            raise wrong_chip(self.registers, identity)

    def selected_mode(self) -> str:
        control = self.registers.wanted[CONTROL]
        return str(MODE.decode(control)) if control else self.mode

    def follow_registers(self) -> None:
        if self.selected_mode() != self.mode:
            from ._modes import follow

            follow(self)

    def mode_bits(self) -> int:
        return MODE.encode("pwm" if self.mode == "direct" else self.mode)

    def bring_to_wanted(self) -> None:
        registers = self.registers
        by_pin = self.mode in ("pwm", "direct")
        mode = self.mode_bits()
        control = registers.wanted[CONTROL] = BL_CTL.encode(registers.wants(BL_CTL), mode)
        now = registers.read(CONTROL)
        lit = now & control & BL_CTL.bit_mask
        # Dim
        direct_changes = bool(self.DIMMING) and self.dim()
        if self.pin:
            self.pin.dim(direct_changes, BL_CTL.decode(now))
        # Configure. Register 0x00 can be written in DPST mode, which is never the brighter.
        stays = now & MODE.bit_mask == mode and not direct_changes
        via = mode if by_pin or stays else MODE.encode("dpst")
        if now != via | lit:
            registers.transfer(CONTROL, via | lit)
        for register in self.CONFIGURING:
            registers.resend(register)
        if via != mode:
            registers.resend(BRIGHTNESS)
            registers.transfer(CONTROL, mode | lit)
        # Brighten
        if not by_pin:  # after the mode too: FN6996 has a change of mode load this register
            registers.resend(BRIGHTNESS)
        if self.pin:
            self.pin.drive()
        for register in self.DIMMING:
            registers.resend(register)
        registers.transfer(CONTROL, control)

    if TYPE_CHECKING:

        def dim(self) -> bool:
            """Lowers the ``DIMMING`` registers that fall. True if direct mode begins or ends."""
