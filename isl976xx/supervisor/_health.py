"""What the Supervisor makes of an I2C chip: its faults, and whether it has reset."""

from micropython import const

from .._i2c.chip import I2CBacklight
from .._i2c.smbus import SMBusBacklight
from ..backlight import NOT_A_DRIVER, Backlight
from ..smbus import Status

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable


class Health:
    """Use ``visit()`` to call the rest."""

    def __init__(self, backlight: Backlight) -> None:
        if not isinstance(backlight, Backlight):
            raise TypeError(NOT_A_DRIVER % (backlight,))
        if not isinstance(backlight, I2CBacklight):
            kind = type(backlight)
            raise TypeError("%s cannot be read, so not supervised: only the I2C drivers can" % kind)
        self.chip = backlight
        self.reporter = backlight if isinstance(backlight, SMBusBacklight) else None
        self.registers = backlight._registers
        self.switch = self.registers.layout.switch
        # These are as of the last poll that reached the chip.
        #
        # running          BL_STAT: it is switched on and not shut down, even with no string left.
        # overheated       Heat is why it has stopped.
        # overloaded       Overcurrent is why it last stopped.
        # channels_as_set  The channels that read as working are just those that are enabled.
        # overruled        Another program has written the control register to 0.
        # unsure           The poll could not tell the chip from a stuck bus.
        self.running = self.overheated = self.overloaded = self.overruled = self.unsure = False
        self.channels_as_set = True
        # derated          It has overheated since it was last reset (FN7631).
        # resets, restarts The counts of Registers, as far as they have been taken in.
        # unreported       The resets that other calls have mended, until a poll gets through.
        self.derated, self.unreported = False, 0
        self.resets, self.restarts = self.registers.resets, self.registers.restarts

    def visit(self, action: "Callable[[], None]") -> bool:
        """Runs ``action`` inside the bus lock, with no waiting for another library.

        It returns False, and does nothing, if the chip is asleep.
        """

        def visit_if_awake(chip: I2CBacklight) -> bool:
            if not chip.asleep:
                self.registers.without_waiting(action)
            return not chip.asleep

        return self.chip._run(visit_if_awake)

    def count_resets(self) -> None:
        """Takes in those that other calls have mended."""
        registers = self.registers
        count = registers.resets - self.resets
        if count or registers.restarts != self.restarts:
            self.derated = False
        self.resets, self.restarts = registers.resets, registers.restarts
        self.unreported += count

    def take_resets(self) -> int:
        count, self.unreported = self.unreported, 0
        return count

    def read_status(self) -> "Status | None":
        """None for a chip that reports no faults. It begins a stuck-bus check, for ``mend()``."""
        self.registers.begin_bus_check()
        chip = self.reporter
        if chip is None:
            return None
        found = chip._read_faults()
        status, self.running, self.channels_as_set = found
        if self.overheated or self.overloaded:  # zeros from a stuck bus are no end to a fault
            self.registers.end_bus_check()
        self.overloaded = status.overcurrent or (self.overloaded and not self.running)
        # THRM_SHDN may clear as an ISL97677 cools. Nothing else leaves it stopped with a fault.
        stopped = chip._LATCHES_HEAT and status.fault and not (self.running or self.overloaded)
        self.overheated = status.thermal or (stopped and self.should_be_on())
        self.derated = self.derated or (status.thermal and not chip._LATCHES_HEAT)
        return status

    def should_be_on(self) -> bool:
        return self.registers.target_of(self.switch)

    def one_is_down(self) -> bool:
        """Given that BL_STAT reads 0: whether one of several chips is down, its cause hidden."""
        if self.reporter is None or self.registers.chips == 1:
            return False
        should_be_lit = self.should_be_on() and self.reporter._is_lit()
        return should_be_lit and self.registers.read_field(self.switch)

    def mend(self) -> bool:
        """Restores a chip that has reset, or missed a write. True if it had."""
        registers = self.registers
        # At rest it may only forget again. The driver restores it when the level rises.
        resting = self.chip._is_resting() and self.should_be_on()
        changed = registers.changed_settings()
        look = bool(changed) and not (registers.dirty or self.running or resting or self.unsure)
        lost = self.has_reset(changed) if look else registers.dirty
        # Off at level 0, a healthy chip gives only zeros. So that no poll takes a third read, the
        # next one tests the bus instead; unless every register is 0, and only a write could tell.
        blind = look and not lost and not registers.heard_a_one
        self.unsure = blind and any(registers.last_seen.values())
        if not blind:
            registers.end_bus_check()
        if lost:
            registers.restore()
            if look or registers.resets != self.resets:  # it had reset, not only missed a write
                self.derated = False
            self.resets = registers.resets  # the caller reports this one
        if lost or self.running:
            self.overruled = False
        registers.rule_out_reset()
        return lost

    def has_reset(self, changed: "list[int]") -> bool:
        registers, control = self.registers, self.switch.address
        # One read clears a healthy chip: of a register that a reset would have changed.
        witness = max(changed, key=lambda r: (r == control, registers.last_written[r] is None, r))
        if registers.read(witness) != registers.default(witness):
            self.overruled = False
            return False
        if self.overruled:  # so that our writes since do not pass for writes to a reset chip
            registers.rule_out_reset()
        settings = registers.layout.settings
        self.overruled = any(registers.is_foreign(r, registers.read(r)) for r in settings)
        return not self.overruled
