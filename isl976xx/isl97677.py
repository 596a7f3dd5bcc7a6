"""The ISL97677: eight channels, on I2C (FN6996)."""

from micropython import const

from ._checks import checked_choice
from ._i2c.fields import Field, Layout, with_settings
from ._i2c.smbus import SMBusBacklight, channels_down
from .smbus import Status

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import I2C, DigitalInOut, PWMOut

# FN6996 Table 2A
_BRIGHTNESS = const(0x00)
BRT = Field(_BRIGHTNESS, "BRT", bit=0, width=8)

_CONTROL = const(0x01)
MODE = Field(_CONTROL, "PWM_MD,PWM_SEL", bit=1, width=2, values=("dpst", "pwm", "i2c", "pwm"))
BL_CTL = Field(_CONTROL, "BL_CTL", bit=0)

_STATUS = const(0x02)  # read-only
TWO_CH_SD = Field(_STATUS, "2_CH_SD", bit=5)
ONE_CH_SD = Field(_STATUS, "1_CH_SD", bit=4)
BL_STAT = Field(_STATUS, "BL_STAT", bit=3)
OV_CURR = Field(_STATUS, "OV_CURR", bit=2)
THRM_SHDN = Field(_STATUS, "THRM_SHDN", bit=1)
FAULT = Field(_STATUS, "FAULT", bit=0)

_IDENTITY = const(0x03)  # read-only
LED_PANEL = Field(_IDENTITY, "LED_PANEL", bit=7)
MFG = Field(_IDENTITY, "MFG", bit=3, width=4)
REV = Field(_IDENTITY, "REV", bit=0, width=3)

# The prose names two more, but gives no default and places no bit. Only write_register() sets them.
_CHANNELS = const(0x09)
_CONFIGURATION = const(0x0F)

_MODES = ("i2c", "pwm", "dpst")


@with_settings
class ISL97677(SMBusBacklight):
    """The driver of an ISL97677: eight channels of 50 mA, on I2C.

    :param i2c: the bus, at 100 kHz
    :param address: the 7-bit address
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 20 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"`` or ``"dpst"``; None keeps the chip's
    """

    _CHIP = "ISL97677"
    _LAYOUT = Layout(
        {
            _BRIGHTNESS: (0xFF, (BRT,)),
            _CONTROL: (0x00, (MODE, BL_CTL)),
            _STATUS: (0x00, (TWO_CH_SD, ONE_CH_SD, BL_STAT, OV_CURR, THRM_SHDN, FAULT)),
            _IDENTITY: (0xC8, (LED_PANEL, MFG, REV)),
        },
        settings=(_BRIGHTNESS, _CONTROL),
        write_only=(_CHANNELS, _CONFIGURATION),
        level=BRT,
        switch=BL_CTL,
        selector=MODE,
    )
    _LATCHES_HEAT = True

    @MODE.setting
    def mode(self) -> str:
        """What sets the duty.

        It is the level's register (``"i2c"``), the ``"pwm"`` pin, or their product (``"dpst"``). A
        change keeps the level.
        """

    @REV.setting
    def revision(self) -> int:
        """The silicon's revision, from 0 to 7. It can only be read."""

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2C,
        *,
        enable: "DigitalInOut | None" = None,
        pwm: "PWMOut | None" = None,
        mode: "str | None" = None,
    ) -> None:
        super().__init__(i2c, address, enable)
        if mode is not None:
            checked_choice("mode", mode, _MODES)
        self._take_pin(pwm, 20_000)
        self._run(ISL97677._connect_in_mode, mode)

    # Modes

    @MODE.setter
    def _set_mode(self, mode: str) -> None:
        mode = checked_choice("mode", mode, _MODES)

        def switch(brightness: float) -> float:
            self._select_control(mode)
            return brightness

        if mode == "i2c" and not self._control.wired:  # the chip takes the pin's duty with it
            self._select_control(mode)
            self._registers.change(MODE, mode)
            self._adopt()
        else:
            self._change_control(255, switch)

    def _select_control(self, mode: str) -> None:
        self._use_control(self._enter_mode(mode))

    def _write_targets(self) -> None:
        registers = self._registers
        mode, by_pin = MODE.encode(self._mode), self._mode == "pwm"
        control = BL_CTL.encode(registers.target_of(BL_CTL), mode)
        registers.set_target(_CONTROL, control)
        now = registers.read(_CONTROL)
        lit = now & control & BL_CTL.bit_mask
        if self._pin:
            self._pin.dim()
        # Configure. Register 0x00 can be written in DPST mode, which is never the brighter.
        passing_mode = mode if by_pin or now & MODE.bit_mask == mode else MODE.encode("dpst")
        if now != passing_mode | lit:
            registers.transfer(_CONTROL, passing_mode | lit)
        registers.write_target(_CHANNELS)
        registers.write_target(_CONFIGURATION)
        if passing_mode != mode:
            registers.write_target(_BRIGHTNESS)
            registers.transfer(_CONTROL, mode | lit)
        # Brighten
        if not by_pin:  # after the mode too, as a change of mode loads this register
            registers.write_target(_BRIGHTNESS)
        if self._pin:
            self._pin.drive()
        registers.transfer(_CONTROL, control)

    # Adopting the chip

    def _identify(self) -> None:
        self._check_identity(REV)

    def _follow_targets(self) -> None:
        registers = self._registers
        if registers.target[_CONTROL] and registers.target_of(MODE) != self._mode:
            self._select_control(registers.target_of(MODE))

    # Faults

    def _read_faults(self) -> "tuple[Status, bool, bool]":
        status = self._read_status()
        running, down = BL_STAT.decode(status), channels_down(status)
        # It is on while it has a channel left. That register is only named, so it is seldom asked.
        on = running and (not down or self._registers.read(_CHANNELS) != 0)
        thermal, overcurrent = THRM_SHDN.decode(status), OV_CURR.decode(status)
        return Status(on, FAULT.decode(status), thermal, overcurrent, down, None), running, True

    def _clear_faults(self) -> None:
        registers = self._registers
        registers.transfer(_STATUS, 0)
        status = self._read_status()
        # After overheating it stays dark, which FAULT need not show.
        if (FAULT.decode(status) or not BL_STAT.decode(status)) and registers.read_field(BL_CTL):
            self._restart()
