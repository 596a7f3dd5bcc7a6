"""The ISL97671's self-test. Its DC level keeps the pin's modes dim, and it names each string."""

from .._i2c.smbus import channels_down
from ..isl97671 import (
    BL_STAT,
    BRTDC,
    CH,
    DIRECT_PWM,
    ISL97671,
    MODE,
    PHASE_STEP,
    VSC,
)
from ._smbus import ALL_FAILED, CONTROL, SAYS_DARK, STATUS, SMBusTrial
from ._trial import DISAGREES, LOW, MOMENT, WATCH, Failed

_DC = BRTDC.address
_CHANNELS = CH.address
_PHASE = PHASE_STEP.address
_CONFIGURATION = DIRECT_PWM.address
_FAILS_ALONE = (
    "look for an open LED, a bad connector, or many shorted LEDs. "
    "If it has no string, leave it out of channels"
)
_WORKS_ALONE = "it works alone. Look for shorted LEDs in it, or open ones in another"
_UNLIT = "No light may have been shown, as the PWM pin is low: take it high, and test again"


class ISL97671Trial(SMBusTrial):
    chip: ISL97671
    pin_is_low = False

    def borrow(self) -> None:
        """A channel reads 0 if it has failed, and perhaps while dark: the mask may have to wait."""
        mask, status = self.read(_CHANNELS), self.read(STATUS)
        if _CHANNELS in self.registers.target or (mask and not channels_down(status)):
            self.found[_CHANNELS] = self.chip._enabled_mask(mask, status)
        super().borrow()

    def dim_settings(self, level: int = LOW) -> "dict[int, int]":
        settings = super().dim_settings(level)
        settings[_DC] = max(LOW, settings[_DC])  # no more than was found: it may guard the LEDs
        settings[_CONFIGURATION] = DIRECT_PWM.encode(False, settings[_CONFIGURATION])
        settings[_PHASE] = PHASE_STEP.encode(0, settings[_PHASE])
        return settings

    def try_registers(self) -> None:
        self.write(_PHASE, 0)  # the step that was found may suit only direct mode, or few channels
        super().try_registers()
        self.write(_PHASE, 0)
        self.write(_CONFIGURATION, self.dim_settings()[_CONFIGURATION])
        if self.registers.read_field(DIRECT_PWM):
            raise Failed("direct mode", "it cannot be left, so no level is safe. " + DISAGREES)

    def try_modes(self) -> None:
        self.try_mask()
        super().try_modes()

    def try_mask(self) -> None:
        if _CHANNELS not in self.found:
            self.found[_CHANNELS] = self.hidden_mask()
        self.switch_on("i2c mode", self.dim_settings(0), MOMENT)  # which may read as dark
        self.forget_failures()
        self.try_bits(_CHANNELS, may_read_0=True)

    def hidden_mask(self) -> int:
        """Switched on afresh at level 0, it should show the mask, as no channel can fail there."""
        mask = 0
        for level in (LOW, 0):
            status = self.switch_on("i2c mode", self.dim_settings(level), MOMENT)
            shown = self.read(_CHANNELS)
            mask |= shown
            if level:
                failures_hide_some = channels_down(status)
        if channels_down(status) or (failures_hide_some and not shown):
            return self.registers.target_of(CH)
        return mask

    def forget_failures(self) -> None:
        """Disabling a channel is the one way that FN7631 gives to have it tried again."""
        self.write(_CHANNELS, 0)

    def try_pin_modes(self) -> None:
        if not self.keeps_levels_in_pwm_mode:
            self.readings["both_mode_bits"] = "i2c" if self.takes_a_level(MODE.bit_mask) else "pwm"
        if _DC in self.broken or _CONFIGURATION in self.broken:
            self.note("pwm pin", "skipped", "the DC level cannot be trusted to stay low")
            return
        settings = self.dim_settings()
        settings[_DC], settings[CONTROL] = LOW, MODE.encode("pwm", settings[CONTROL])
        kept = self.glow(settings, MOMENT)
        if not BL_STAT.decode(self.status()):
            self.pin_is_low = True
            self.readings["registers_after_pwm_low"] = "kept" if kept else "lost"
            self.note("pwm pin", "ok", "it is low, so PWM mode shuts the chip down")
            self.note("direct mode", "skipped", "the PWM pin is low")
            return
        self.note("pwm pin", "ok", "it is high or pulsing, and PWM mode switches on")
        settings[_CONFIGURATION] = DIRECT_PWM.encode(True, settings[_CONFIGURATION])
        self.glow_steadily("direct mode", settings, MOMENT)
        self.note("direct mode", "ok", "it switches on")

    def try_strings(self) -> None:
        enabled = self.dim_settings()[_CHANNELS]
        missing, faulty = self.light_channels(enabled)
        if not BL_STAT.decode(self.status()):
            raise Failed("strings", SAYS_DARK)
        failed = missing if faulty else 0
        if failed:
            self.write(_CHANNELS, enabled & ~failed)
            self.ask_how_faults_clear()
        for channel in range(6):
            verdict = self.verdict(1 << channel, enabled, missing, failed)
            self.note("string %d" % channel, *verdict)
        if self.pin_is_low and not failed:
            self.note("light", "skipped", _UNLIT)

    def light_channels(self, mask: int) -> "tuple[int, bool]":
        """Those that then read 0; and whether that is for a fault, or they may just be unused."""
        settings = self.dim_settings()
        settings[_CHANNELS] = mask
        self.forget_failures()
        status = self.switch_on("strings", settings, WATCH)
        # Among several chips, a healthy one hides the status bits.
        return mask & ~self.read(_CHANNELS), channels_down(status) > 0 or self.registers.chips > 1

    def verdict(self, channel: int, enabled: int, missing: int, failed: int) -> "tuple[str, str]":
        """A string that fails only beside the others needs a lower voltage than they do."""
        if not channel & enabled:
            return "skipped", "it is not among the enabled channels"
        if failed == enabled != channel:
            return "failed", "so have all the others. " + ALL_FAILED
        if channel & missing:
            missing_alone, faulty = self.light_channels(channel) if failed else (channel, False)
            if not missing_alone:
                return "failed", _WORKS_ALONE
            if faulty:
                return "failed", _FAILS_ALONE
            return "skipped", "it reads as disabled, with no fault: the chip takes it for unused"
        if self.pin_is_low and not failed:  # FN7631's Method 1 wants the pin high
            return "skipped", "it may not have been lit. Take the PWM pin high, and test again"
        if VSC.decode(self.dim_settings()[_CONFIGURATION]) is None:
            return "ok", "it is not open. Shorts are not looked for, as short_threshold is None"
        return "ok", "it shows no open or short"
