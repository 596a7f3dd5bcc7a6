"""The ISL97671: six channels with phase shift and DC dimming, on I2C (FN7631)."""

from micropython import const

from ._arguments import fixed
from ._checks import checked_choice, checked_int
from ._i2c.fields import Field, Layout, with_settings
from ._i2c.registers import Registers
from ._i2c.smbus import SMBusBacklight, channels_down
from .smbus import Status

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ._types import I2C, DigitalInOut, LevelControl, PWMOut

# FN7631 Table 2A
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
THRM_SHDN = Field(_STATUS, "THRM_SHDN", bit=1)  # thermal shutdown
FAULT = Field(_STATUS, "FAULT", bit=0)

_IDENTITY = const(0x03)  # read-only
LED_PANEL = Field(_IDENTITY, "LED_PANEL", bit=7)
MFG = Field(_IDENTITY, "MFG", bit=3, width=4)
REV = Field(_IDENTITY, "REV", bit=0, width=3)

_DC = const(0x07)
BRTDC = Field(_DC, "BRTDC", bit=0, width=8)

_CONFIGURATION = const(0x08)
DIRECT_PWM = Field(_CONFIGURATION, "DirectPWM", bit=6)
FSW = Field(_CONFIGURATION, "FSW", bit=2, values=(1_200_000, 600_000))
VSC = Field(_CONFIGURATION, "VSC", bit=0, width=2, values=(None, 3.6, 4.8, 5.85))  # short-circuit

_CHANNELS = const(0x09)  # a channel reads 0 if it is disabled, and also if it has failed
CH = Field(_CHANNELS, "CH", bit=0, width=6)

_PHASE = const(0x0A)
EQUAL_PHASE = Field(_PHASE, "EqualPhase", bit=7)  # the setting phase_shift
PHASE_STEP = Field(_PHASE, "PhaseShift", bit=0, width=7)  # the setting phase_step

_MODES = ("i2c", "pwm", "dpst", "direct")
_PIN_MODES = ("pwm", "direct")
_PWM_TIMES_DC = const(255 * 255)


@fixed("chips")
@with_settings
class ISL97671(SMBusBacklight):
    """The driver of an ISL97671: six channels of 40 mA, on I2C.

    :param i2c: the bus, at 400 kHz or less
    :param address: the 7-bit address
    :param enable: the output on EN, if the host has one
    :param pwm: the PWM output on the PWM pin, 200 Hz to 30 kHz, if the host has one
    :param mode: ``"i2c"``, ``"pwm"``, ``"dpst"`` or ``"direct"``; None keeps the chip's
    :param resolution: 8, or 16 for PWM and DC dimming together
    :param chips: how many share this bus and address, and so act as one (FN7631 Figure 39)
    """

    _CHIP = "ISL97671"
    _LAYOUT = Layout(
        {
            _BRIGHTNESS: (0xFF, (BRT,)),
            _CONTROL: (0x00, (MODE, BL_CTL)),
            _STATUS: (0x00, (TWO_CH_SD, ONE_CH_SD, BL_STAT, OV_CURR, THRM_SHDN, FAULT)),
            _IDENTITY: (0xC8, (LED_PANEL, MFG, REV)),
            _DC: (0xFF, (BRTDC,)),
            _CONFIGURATION: (0x1F, (DIRECT_PWM, FSW, VSC)),
            _CHANNELS: (0x3F, (CH,)),
            _PHASE: (0x00, (EQUAL_PHASE, PHASE_STEP)),
        },
        settings=(_BRIGHTNESS, _CONTROL, _DC, _CONFIGURATION, _PHASE),
        write_only=(_CHANNELS,),
        level=BRT,
        switch=BL_CTL,
        selector=MODE,
    )

    @MODE.setting
    def mode(self) -> str:
        """What sets the duty.

        It is the level's register (``"i2c"``), the ``"pwm"`` pin, their product (``"dpst"``), or
        the pin's own pulses (``"direct"``). A change keeps the level.
        """

    @BRTDC.setting
    def dc_level(self) -> int:
        """The peak current, in 255ths of what R_SET gives. At 16 bits, ``level`` sets it."""

    @FSW.setting
    def switching_frequency(self) -> int:
        """The boost's frequency: 600_000 or 1_200_000."""

    @VSC.setting
    def short_threshold(self) -> "float | None":
        """The volts on a channel's pin that count as a short: 3.6, 4.8, 5.85, or None for never."""

    @CH.setting
    def channels(self) -> "tuple[int, ...]":
        """The enabled channels, from 0 to 5. One that has failed is still among them."""

    @EQUAL_PHASE.setting
    def phase_shift(self) -> bool:
        """Whether the channels are spread evenly over the period. It overrides ``phase_step``."""

    @PHASE_STEP.setting
    def phase_step(self) -> int:
        """The delay from one channel to the next, from 0 to 127 in 255ths of a period.

        In direct mode a step is 78 ns. All the delays must fit in one period, so six channels allow
        51 at most.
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
        resolution: int = 8,
        chips: int = 1,
    ) -> None:
        super().__init__(i2c, address, enable, chips)
        if mode is not None:
            checked_choice("mode", mode, _MODES)
        bits = checked_choice("resolution", resolution, (8, 16))
        self._take_pin(pwm, 30_000, on_waking=self._restore_if_forgotten)
        self._select_control(self._mode, bits)
        self._run(ISL97671._connect_in_mode, mode)

    @property
    def resolution(self) -> int:
        """8 bits, or 16, for a ``max_level`` of 65025. A change keeps the light."""
        return self._run(lambda _: self._bits)

    @resolution.setter
    def resolution(self, bits: int) -> None:
        bits = checked_choice("resolution", bits, (8, 16))
        self._run_awake(lambda _: self._change_mode_and_bits(None, bits))

    def retry_channel(self, channel: int) -> None:
        """Gives a failed channel another try, without disturbing the rest."""
        self._run_awake(ISL97671._retry_channel, checked_int("channel", channel, 0, 5))

    # Settings with a rule of their own

    @BRTDC.setter
    def _set_dc_level(self, level: int) -> None:
        level = BRTDC.checked(level)
        if self._bits == 16:
            raise RuntimeError("at 16 bits, level sets the DC current: set resolution = 8")
        self._registers.change(BRTDC, level)

    @PHASE_STEP.setter
    def _set_phase_step(self, step: int) -> None:
        step = PHASE_STEP.checked(step)
        _check_span(step, self._registers.target_of(CH))
        self._registers.change(PHASE_STEP, step)

    @CH.getter
    def _get_channels(self) -> "tuple[int, ...]":
        return _channels_of(self._read_mask())

    @CH.setter
    def _set_channels(self, channels: "Iterable[int]") -> None:
        try:
            channels = tuple(channels)
        except TypeError:
            raise TypeError("channels must be a tuple of ints from 0 to 5, not %r" % (channels,))
        mask = 0
        for channel in channels:
            mask |= 1 << checked_int("a channel", channel, 0, 5)
        _check_span(self._registers.target_of(PHASE_STEP), mask)
        self._registers.change(CH, mask)

    @MODE.getter
    def _get_mode(self) -> str:
        if self._has_forgotten():
            return self._mode
        read_field = self._registers.read_field
        return "direct" if read_field(DIRECT_PWM) else read_field(MODE)

    @MODE.setter
    def _set_mode(self, mode: str) -> None:
        self._change_mode_and_bits(checked_choice("mode", mode, _MODES), self._bits)

    # The level control: the duty's own, times the DC current at 16 bits

    def _select_control(self, mode: str, bits: int) -> None:
        self._bits = bits
        duty = self._enter_mode(mode)
        self._use_control(
            _TimesDC(self._registers, duty) if bits == 16 and mode != "direct" else duty
        )

    def _change_mode_and_bits(self, mode: "str | None", bits: int) -> None:
        """:param mode: None for the one that the chip is in"""
        registers = self._registers

        def switch(brightness: float) -> float:
            had_dc = self._control.max_level == _PWM_TIMES_DC
            self._select_control(mode or self._mode, bits)
            registers.set_target_of(DIRECT_PWM, self._mode == "direct")
            if bits == 16 and not had_dc:  # dc_level becomes a part of the level
                brightness *= registers.target_of(BRTDC) / 255
            if bits == 16 or had_dc:
                registers.set_target_of(BRTDC, 255)
            return brightness

        direct = (mode or self._mode) == "direct"
        self._change_control(0xFFFF if direct else _PWM_TIMES_DC if bits == 16 else 255, switch)

    def _write_targets(self) -> None:
        registers, target = self._registers, self._registers.target
        mode, by_pin = self._mode_bits(), self._mode in _PIN_MODES
        control = BL_CTL.encode(registers.target_of(BL_CTL), mode)
        registers.set_target(_CONTROL, control)
        now = registers.read(_CONTROL)
        may_have_rested = self._pin and self._pin.low and self._mode != "dpst"
        lit = now & control & BL_CTL.bit_mask
        # Dim
        if target[_DC] < registers.read(_DC):
            registers.write_target(_DC)
        if _CHANNELS in target:
            mask = self._read_channels()
            if not mask or mask & ~target[_CHANNELS]:  # a wide phase step needs the few first
                registers.transfer(_CHANNELS, mask & target[_CHANNELS])
        direct_changes = registers.read_field(DIRECT_PWM) != registers.target_of(DIRECT_PWM)
        if self._pin and direct_changes:
            self._pin.dim_for_direct(BL_CTL.decode(now))
        elif self._pin:
            self._pin.dim()
        # Configure. Register 0x00 can be written in DPST mode, which is never the brighter.
        stays = now & MODE.bit_mask == mode and not direct_changes
        passing_mode = mode if by_pin or stays else MODE.encode("dpst")
        if now != passing_mode | lit:
            registers.transfer(_CONTROL, passing_mode | lit)
        registers.write_target(_CONFIGURATION)
        registers.write_target(_PHASE)
        if passing_mode != mode:
            registers.write_target(_BRIGHTNESS)
            registers.transfer(_CONTROL, mode | lit)
        # Brighten
        if not by_pin:
            registers.write_target(_BRIGHTNESS)
        if self._pin:
            self._pin.drive()
        registers.write_target(_DC)
        registers.write_target(_CHANNELS)
        registers.transfer(_CONTROL, control)
        if may_have_rested:
            registers.rule_out_reset()

    # Adopting the chip

    def _identify(self) -> None:
        self._check_identity(REV)

    def _adopt(self) -> None:
        super()._adopt()
        mask = self._read_mask()
        if mask != self._registers.target_of(CH):
            self._registers.set_target_of(CH, mask)

    def _follow_targets(self) -> None:
        registers = self._registers
        mode = registers.target_of(MODE) if registers.target[_CONTROL] else self._mode
        if registers.target_of(DIRECT_PWM):
            mode = "direct"
        if mode != self._mode:
            self._select_control(mode, self._bits)

    # A PWM pin that stays low shuts the chip down, and it may then forget its registers.

    def _is_resting(self) -> bool:
        return self._pin is not None and self._mode in _PIN_MODES and not self._pin.duty

    def _has_forgotten(self) -> bool:
        return self._is_resting() and not self._registers.read(_CONTROL)

    def _restore_if_forgotten(self) -> None:
        if not self._registers.read(_CONTROL):
            self._registers.count_restart()
            self._registers.restore()

    def _get_enabled(self) -> bool:
        if self._has_forgotten():
            return self._registers.target_of(BL_CTL)
        return super()._get_enabled()

    # Faults

    def _read_channels(self) -> int:
        """A dark chip may have read 0 there, so once it is lit the target is no surprise."""
        registers = self._registers
        relit = BL_CTL.decode(registers.last_seen[_CONTROL]) and not registers.last_seen[_CHANNELS]
        return registers.read(_CHANNELS, registers.target_of(CH) if relit else None)

    def _read_mask(self) -> int:
        return self._enabled_mask(self._read_channels(), self._read_status())

    def _enabled_mask(self, mask: int, status: int) -> int:
        """The mask that was read, if it can only mean what is enabled. Otherwise the target.

        A dark chip may read 0. Among several chips, one's failure leaves no trace in the status.
        """
        trusted = mask and not channels_down(status) and self._registers.chips == 1
        return mask if trusted else self._registers.target_of(CH)

    def _read_faults(self) -> "tuple[Status, bool, bool]":
        registers = self._registers
        status, enabled = self._read_status(), registers.target_of(CH)
        running, fault = BL_STAT.decode(status), FAULT.decode(status)
        mask = self._read_channels() if running else enabled
        missing, down = _channels_of(enabled & ~mask), channels_down(status)
        if missing and registers.chips > 1:  # a healthy chip's zeros hide the fault bits
            fault, down = True, min(2, len(missing))
        found = Status(
            running and mask != 0,
            fault,
            THRM_SHDN.decode(status),
            OV_CURR.decode(status),
            down,
            missing if down else (),
        )
        return found, running, mask == enabled

    def _clear_faults(self) -> None:
        registers = self._registers
        registers.transfer(_STATUS, 0)
        status = self._read_status()
        faulty = FAULT.decode(status)
        if not faulty and registers.chips > 1:  # FAULT does not show the trouble of only one
            faulty = self._read_faults()[0].fault or not BL_STAT.decode(status)
        if faulty and registers.read_field(BL_CTL):  # toggling it clears them
            self._restart()

    def _retry_channel(self, channel: int) -> None:
        """Disables the channel and enables it again, which makes the chip forget its fault."""
        registers = self._registers
        if not registers.target_of(CH) >> channel & 1:
            raise RuntimeError("channel %d is disabled: add it to channels" % channel)
        if registers.dirty:
            registers.restore()
        mask = self._read_mask()
        registers.set_target_of(CH, mask)

        def toggle() -> None:
            registers.transfer(_CHANNELS, mask & ~(1 << channel))
            registers.transfer(_CHANNELS, mask)

        registers.change_by(toggle)

    def _is_lit(self) -> bool:
        target_of = self._registers.target_of
        return super()._is_lit() and bool(target_of(BRTDC) and target_of(CH))


class _TimesDC:
    """16 bits: the duty is the least that can give the level, and the current makes up the rest.

    :param duty: the level control that takes the duty
    """

    max_level = _PWM_TIMES_DC

    def __init__(self, registers: Registers, duty: "LevelControl") -> None:
        self.registers = registers
        self.duty = duty
        self.wired = duty.wired
        self.asked = 0

    def read(self) -> int:
        return self.level_of(self.duty.read() * self.registers.read(_DC))

    def target(self) -> int:
        return self.level_of(self.duty.target() * self.registers.target[_DC])

    def set_target(self, level: int) -> None:
        code = (level + 254) // 255
        self.asked = level
        self.duty.set_target(code)
        self.registers.set_target(_DC, self.actual(level) // code if code else 255)

    def write(self, level: int) -> None:
        """Whichever factor falls goes first."""
        code = (level + 254) // 255
        duty_falls = code < self.duty.target()
        self.set_target(level)
        if not duty_falls:
            self.registers.write_target(_DC)
        self.duty.write(code)
        if duty_falls:
            self.registers.write_target(_DC)

    def actual(self, level: int) -> int:
        """The level, rounded up to a whole multiple of its duty's code."""
        code = (level + 254) // 255
        return (level + code - 1) // code * code if code else 0

    def level_of(self, product: int) -> int:
        """Several levels give one light. The last that was asked for is the one to report."""
        return self.asked if self.actual(self.asked) == product else product


def _channels_of(mask: int) -> "tuple[int, ...]":
    return tuple(channel for channel in range(6) if mask >> channel & 1)


def _check_span(step: int, mask: int) -> None:
    """The last channel may not start over a period after the first (Eq. 18)."""
    gaps = len(_channels_of(mask)) - 1
    if step * gaps > 255:
        raise ValueError(
            "phase_step must be 0 to %d with %d channels, not %d, to fit in one period"
            % (255 // gaps, gaps + 1, step)
        )
