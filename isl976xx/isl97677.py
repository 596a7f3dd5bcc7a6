"""The ISL97677: eight channels, on I2C (FN6996)."""

from micropython import const

from ._checks import checked_choice, checked_number
from ._i2c.chip import I2CBacklight, RegisterPath, UnwiredPath
from ._i2c.fields import Field, with_settings
from ._pins import require
from ._types import I2C, DigitalInOut, Path, PWMOut
from .smbus import Status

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
class ISL97677(I2CBacklight):
    """The driver of an ISL97677: eight channels of 50 mA, on I2C.

    :param i2c: the bus, at 100 kHz
    :param address: the 7-bit address
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 20 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"`` or ``"dpst"``; None keeps the chip's
    """

    _CHIP = "ISL97677"
    _TABLE = {
        _BRIGHTNESS: (0xFF, (BRT,)),
        _CONTROL: (0x00, (MODE, BL_CTL)),
        _STATUS: (0x00, (TWO_CH_SD, ONE_CH_SD, BL_STAT, OV_CURR, THRM_SHDN, FAULT)),
        _IDENTITY: (0xC8, (LED_PANEL, MFG, REV)),
    }
    _SETTINGS = (_BRIGHTNESS, _CONTROL)
    _WRITE_ONLY = (_CHANNELS, _CONFIGURATION)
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
        super().__init__(i2c, address, enable, (BRT, BL_CTL, MODE))
        if mode is not None:
            checked_choice("mode", mode, _MODES)
        self._pin = None
        if pwm is not None:
            from ._i2c.pwm_pin import PWMPin

            self._pin = PWMPin(pwm, 20_000)
        self._mode = "i2c"  # not the power-on DPST, which is dark while the pin is low
        self._run(ISL97677._connect_in_mode, mode)

    @property
    def dpst_scale(self) -> float:
        """The duty of the ``pwm=`` pin in DPST mode, from 0.0 to 1.0. It multiplies the level."""
        duty: int = self._run(lambda _: require(self._pin, "pwm").scale)
        return duty / 0xFFFF

    @dpst_scale.setter
    def dpst_scale(self, scale: float) -> None:
        self._run(ISL97677._set_dpst_scale, scale)

    @property
    def status(self) -> Status:
        """The faults at this moment, as a ``Status``."""
        return self._run(ISL97677._get_status)

    def clear_faults(self) -> None:
        """Clears ``status.fault``. If that takes switching off and on, the light blinks."""
        self._run(ISL97677._clear_faults)

    # Modes

    @MODE.setter
    def _set_mode(self, mode: str) -> None:
        mode = checked_choice("mode", mode, _MODES)

        def switch(brightness: float) -> float:
            self._route(mode)
            return brightness

        if mode == "i2c" and not self._path.wired:  # the chip takes the pin's duty with it
            self._route(mode)
            self._change(MODE, mode)
            self._adopt()
        else:
            self._reroute(255, switch)

    def _set_dpst_scale(self, scale: float) -> None:
        scale = checked_number("dpst_scale", scale)
        pin = require(self._pin, "pwm")
        pin.want_scale(scale)
        if self._mode == "dpst":
            pin.follow("dpst")
            if self._registers.behind:
                self._restore()
            else:
                pin.drive()

    def _route(self, mode: str) -> None:
        self._mode = mode
        if self._pin:
            self._pin.follow(mode)
        path: Path = RegisterPath(self._registers, _BRIGHTNESS)
        if mode == "pwm":
            path = self._pin or UnwiredPath(255, path.wanted())
        self._take_path(path)

    def _bring_to_wanted(self) -> None:
        registers = self._registers
        mode, by_pin = MODE.encode(self._mode), self._mode == "pwm"
        control = registers.wanted[_CONTROL] = BL_CTL.encode(registers.wants(BL_CTL), mode)
        now = registers.read(_CONTROL)
        lit = now & control & BL_CTL.bit_mask
        if self._pin:
            self._pin.dim()
        # Configure. Register 0x00 can be written in DPST mode, which is never the brighter.
        passing_mode = mode if by_pin or now & MODE.bit_mask == mode else MODE.encode("dpst")
        if now != passing_mode | lit:
            registers.transfer(_CONTROL, passing_mode | lit)
        registers.resend(_CHANNELS)
        registers.resend(_CONFIGURATION)
        if passing_mode != mode:
            registers.resend(_BRIGHTNESS)
            registers.transfer(_CONTROL, mode | lit)
        # Brighten
        if not by_pin:  # after the mode too, as a change of mode loads this register
            registers.resend(_BRIGHTNESS)
        if self._pin:
            self._pin.drive()
        registers.transfer(_CONTROL, control)

    # Adopting the chip

    def _connect_in_mode(self, mode: "str | None") -> None:
        self._connect()
        if self._pin:
            self._pin.adopt(self._mode, hold_high=mode is None)
        if mode is not None:
            self._set_mode(mode)

    def _identify(self) -> None:
        self._registers.check_identity(REV)

    def _follow_registers(self) -> None:
        registers = self._registers
        if registers.wanted[_CONTROL] and registers.wants(MODE) != self._mode:
            self._route(registers.wants(MODE))

    # Faults

    def _get_status(self) -> Status:
        self._registers.doubt_bus()
        status = self._read_faults()[0]
        self._registers.confirm_bus()
        return status

    def _read_faults(self) -> "tuple[Status, bool, bool]":
        """From two reads at most: the status, BL_STAT, and whether the channels are as wanted."""
        status = self._registers.read(_STATUS, usual=0)
        running = BL_STAT.decode(status)
        down = 2 if TWO_CH_SD.decode(status) else int(ONE_CH_SD.decode(status))
        # It is on while it has a channel left. That register is only named, so it is seldom asked.
        on = running and (not down or self._registers.transfer(_CHANNELS) != 0)
        thermal, overcurrent = THRM_SHDN.decode(status), OV_CURR.decode(status)
        return Status(on, FAULT.decode(status), thermal, overcurrent, down, None), running, True

    def _clear_faults(self) -> None:
        registers = self._registers
        registers.transfer(_STATUS, 0)
        status = registers.read(_STATUS)
        # After overheating it stays dark, which FAULT need not show.
        if (FAULT.decode(status) or not BL_STAT.decode(status)) and registers.read_field(BL_CTL):
            self._restart()

    def _is_lit(self) -> bool:
        """Whether the wanted level sends any current through the strings."""
        return bool(self._path.wanted() and (not self._pin or self._pin.duty))

    def _restart(self) -> None:
        """Toggles BL_CTL, which clears the faults and tries every channel again."""
        self._catch_up()
        self._registers.transfer(_CONTROL, MODE.encode(self._mode))
        self._restore()
