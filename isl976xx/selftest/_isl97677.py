"""The ISL97677's self-test (FN6996)."""

from .._i2c.smbus import channels_down
from ..isl97677 import BL_CTL, BL_STAT, FAULT, ISL97677, MODE
from ._smbus import ALL_FAILED, BRIGHTNESS, CONTROL, COOL_IT, SMBusTrial
from ._trial import LOW, WATCH, Failed


class ISL97677Trial(SMBusTrial):
    """FN6996 does not say what becomes of a channel with no string. It may well count as open.

    :param strings: how many channels have one, or None if the user has not said
    """

    def __init__(self, chip: ISL97677, strings: "int | None") -> None:
        super().__init__(chip)
        self.unused = None if strings is None else 8 - strings

    def may_be_unused(self, down: int) -> bool:
        """The chip counts up to two. Unless told, we take one for a failure, and two for unused."""
        return down == 2 if self.unused is None else down <= self.unused

    def status(self) -> int:
        status = super().status()
        if (
            FAULT.decode(status)
            and not BL_STAT.decode(status)
            and self.registers.read_field(BL_CTL)
        ):
            if not channels_down(status):  # nothing but heat can have stopped it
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
        down = channels_down(self.glow_steadily("strings", self.dim_settings(), WATCH))
        if not down:
            self.note("strings", "ok", "none is open or shorted")
            return
        how_many = "one has" if down == 1 else "two or more have"
        if not self.any_channel_shows():
            self.note("strings", "failed", "they have all failed. " + ALL_FAILED)
        elif self.may_be_unused(down):
            advice = "Did every string glow? If all 8 have one, give strings=8 or --strings 8"
            self.note(
                "strings", "skipped", "%s shut down, as unused ones may. %s" % (how_many, advice)
            )
        else:
            advice = (
                "Where it stays dark, look for a bad connector, or open or shorted LEDs. "
                "If not all 8 have a string, give strings= or --strings"
            )
            text = "%s failed, and this chip does not say which. %s" % (how_many, advice)
            self.note("strings", "failed", text)
