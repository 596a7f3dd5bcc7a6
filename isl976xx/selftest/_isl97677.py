"""The ISL97677's self-test (FN6996)."""

from ..isl97671 import _channels_down
from ..isl97677 import BL_CTL, BL_STAT, FAULT, MODE
from ._smbus import ALL_FAILED, BRIGHTNESS, CONTROL, COOL_IT, SMBusTrial
from ._trial import LOW, WATCH, Failed


class ISL97677Trial(SMBusTrial):
    def status(self) -> int:
        status = super().status()
        if (
            FAULT.decode(status)
            and not BL_STAT.decode(status)
            and self.registers.read_field(BL_CTL)
        ):
            if not _channels_down(status):  # nothing but heat can have stopped it
                self.readings["thermal_bit_after_cooling"] = "cleared"
            raise Failed("faults", "it has shut itself down, as after overheating. " + COOL_IT)
        return status

    def try_pin_modes(self) -> None:
        """In the dark, as nothing could keep this chip dim while its pin is high."""
        shown = []
        for level in (LOW, LOW // 2):
            self.write(CONTROL, self.OFF)
            self.write(BRIGHTNESS, level)
            self.write(CONTROL, MODE.encode("pwm"))
            shown.append(self.read(BRIGHTNESS) == level)
        self.readings["brightness_in_pwm_mode"] = "programmed" if all(shown) else "live"

    def try_strings(self) -> None:
        down = _channels_down(self.glow_steadily("strings", self.dim_settings(), WATCH))
        if not down:
            self.note("strings", "ok", "none is open or shorted")
            return
        how_many = "one has" if down == 1 else "two or more have"
        advice = "Where it stays dark, look for a bad connector, or open or shorted LEDs"
        text = "%s failed, and this chip does not say which. %s" % (how_many, advice)
        if not self.any_channel_shows():
            text = "they have all failed. " + ALL_FAILED
        self.note("strings", "failed", text)
