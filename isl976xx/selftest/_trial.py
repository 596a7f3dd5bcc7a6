"""What every self-test does: borrowing the chip, trying its registers, and giving it back."""

from micropython import const

from .. import clock
from .._i2c.chip import I2CBacklight
from .._i2c.registers import StuckBus

#: The most that is ever lit, in 255ths.
LOW = const(8)
#: Long enough to switch on (4 ms), and for a low PWM pin to shut the ISL97671 down (28 ms).
MOMENT = 0.05
#: Soft-start and a string's time-out take 15 dimming periods, so this serves from 30 Hz up.
WATCH = 0.5
#: Together they show each bit high and low. Neither is a forbidden code in any register.
_PATTERNS = (0xD5, 0x2A)

DISAGREES = "Check the part's marking; if it is right, the chip differs from its datasheet"
HAS_RESET = "the chip has reset. Check that VIN and EN hold up under load"
#: By Linux's EBUSY and EOPNOTSUPP.
_NOT_THE_WIRING = {
    16: "Something else has the bus or the chip: stop it, or unbind the kernel's driver",
    95: "This adapter speaks only SMBus: use the isl976xx command",
}


class Failed(Exception):
    """A check's name and text, for a failure after which it is not safe to go on."""


class Trial:
    """It writes past the driver, whose targets stay as they were."""

    #: The control register when the light is off, and its level would come from the bus.
    OFF = 0

    def __init__(self, chip: I2CBacklight) -> None:
        self.chip = chip
        self.registers = chip._registers
        self.read, self.write = self.registers.read, self.registers.transfer
        layout = self.registers.layout
        self.level, self.control = layout.level.address, layout.switch.address
        self.bl_ctl, self.settings = layout.switch.bit_mask, layout.settings
        self.checks: list[tuple[str, str, str]] = []
        self.readings: dict[str, str] = {}
        self.found: dict[int, int] = {}
        self.borrowed = False  # the chip has the test's settings, and not its own
        self.kept = False  # and they could not be put back
        self.broken: list[int] = []  # the registers that do not hold what is written

    def run(self) -> None:
        try:
            self.registers.try_out(self.examine_and_give_back)
        finally:
            if self.kept:  # so that the driver's next change writes them all
                self.registers.mark_dirty()
                for register, value in self.found.items():
                    self.registers.set_target(register, self.registers.target.get(register, value))

    def examine_and_give_back(self) -> None:
        try:
            self.examine()
            self.give_back()
        finally:
            while self.borrowed:
                try:
                    self.give_back()
                except KeyboardInterrupt:  # a second one: the first is still on its way up
                    pass

    def examine(self) -> None:
        try:
            self.identify()
            self.borrow()
            self.try_registers()
            if self.level in self.broken or self.control in self.broken:
                self.note("strings", "skipped", "the level cannot be trusted to stay low")
                return
            self.try_modes()
            self.try_strings()
        except Failed as failure:
            self.note(failure.args[0], "failed", failure.args[1] + ". The test stops here")
        except StuckBus as error:
            self.note("bus", "failed", error.args[-1])
        except OSError as error:
            fix = _NOT_THE_WIRING.get(
                error.args[0], "Check the wiring, the pull-ups and the bus clock"
            )
            self.note("bus", "failed", "%s. %s" % (error.args[-1], fix))

    def note(self, name: str, outcome: str, text: str) -> None:
        self.checks.append((name, outcome, text))

    def check_bus(self) -> None:
        self.registers.check_bus(lambda: None)

    def borrow(self) -> None:
        """Switches off, and records the settings. In PWM mode, 0x00 may not read as it was set."""
        self.found[self.control] = control = self.read(self.control)
        self.borrowed = True
        self.write(self.control, control & ~self.bl_ctl)
        if self.read(self.control) & self.bl_ctl:
            raise Failed("switch", "BL_CTL stays set. Stop any other program that drives the chip")
        self.write(self.control, self.OFF)
        for register in self.settings:
            if register != self.control:
                self.found[register] = self.read(register)

    def give_back(self) -> None:
        try:
            if self.borrowed:
                if self.level not in self.found:  # so far it has only been switched off
                    self.write(self.control, self.found[self.control])
                else:
                    self.load(self.found)
                self.check_bus()
        except OSError as error:
            self.kept = True
            advice = "They were not put back: call restore(), or cycle the chip's power"
            self.note("settings", "failed", "%s. %s" % (error.args[-1], advice))
        self.borrowed = False

    def load(self, settings: "dict[int, int]") -> None:
        """Writes them in the dark: the level after the rest, as it latches the ISL97694A's LSB."""
        self.write(self.control, self.OFF)
        for register in sorted(settings):
            if register not in (self.level, self.control):
                self.write(register, settings[register])
        self.write(self.level, settings[self.level])
        self.write(self.control, settings[self.control])

    def dim_settings(self, level: int = LOW) -> "dict[int, int]":
        """Those for a dim light, set by the bus. The rest stay as the board needs them."""
        registers, settings = self.registers, dict(self.found)
        for register, value in self.found.items():
            if value == registers.default(register):  # a reset may have taken what was asked for
                settings[register] = registers.target.get(register, value)
        settings[self.level], settings[self.control] = level, self.OFF | self.bl_ctl
        return settings

    def glow(self, settings: "dict[int, int]", seconds: float) -> bool:
        """Returns whether the control register has kept its value for that long."""
        self.load(settings)
        clock.sleep(seconds)
        return self.read(self.control) == settings[self.control]

    def try_registers(self) -> None:
        for register in sorted(self.settings):
            self.try_bits(register)
            self.write(self.control, self.OFF)

    def try_bits(self, register: int, may_read_0: bool = False) -> None:
        """:param may_read_0: whether a healthy chip may have bits there that never read 1"""
        default, defined = self.registers.default(register), self.registers.layout.defined[register]
        bits = defined & ~self.bl_ctl if register == self.control else defined
        wrong = unseen = 0
        for pattern in _PATTERNS:
            value = pattern & bits | default & ~defined
            self.write(register, value)
            found = self.read(register)
            wrong |= found & ~value
            unseen |= value & ~found
        if not may_read_0:
            wrong |= unseen
        name = "register 0x%02x" % register
        if wrong:
            self.broken.append(register)
            self.note(name, "failed", "bits 0x%02x do not keep a write. %s" % (wrong, DISAGREES))
        elif unseen:
            text = "bits 0x%02x read 0 at level 0, as those of unused or dark channels may"
            self.note(name, "skipped", text % unseen)
        else:
            self.note(name, "ok", "bits 0x%02x keep a write" % bits)

    # Each chip's trial supplies these.

    def identify(self) -> None:
        """Notes who answers, and in what state. It changes no setting."""

    def try_modes(self) -> None:
        """Notes whether each way of dimming can be selected."""

    def try_strings(self) -> None:
        """Lights them dimly, and notes what the chip says of them."""
