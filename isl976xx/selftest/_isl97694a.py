"""The ISL97694A's self-test. The chip has no ID and reports no faults (FN7839)."""

from ..isl97694a import BITS
from ._trial import DISAGREES, HAS_RESET, WATCH, Failed, Trial


class ISL97694ATrial(Trial):
    def identify(self) -> None:
        self.check_bus()
        self.note("identity", "ok", "a chip answers, and this one has no ID to read")

    def try_modes(self) -> None:
        """In the dark, as 10 or 12 bits may take this board's dimming under 100 Hz."""
        for bits in (8, 10, 12):
            self.write(self.control, BITS.encode(bits))
            if self.registers.read_field(BITS) != bits:
                raise Failed("modes", "it does not stay at %d bits. %s" % (bits, DISAGREES))
        self.note("modes", "ok", "it takes 8, 10 and 12 bits")

    def try_strings(self) -> None:
        if not self.glow(self.dim_settings(), WATCH):
            raise Failed("switch", "BL_CTL does not stay set, or " + HAS_RESET)
        self.note("switch", "ok", "BL_CTL keeps a write")
        self.note("strings", "skipped", "this chip reports no faults: did all glow for a moment?")
