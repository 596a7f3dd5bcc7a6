"""What the Supervisor makes of an I2C chip: its faults, and whether it has reset."""

from .._i2c.chip import I2CBacklight
from .._types import Any, Callable
from ..backlight import Backlight
from ..smbus import Status


class Health:
    """Use ``visit()`` to call the rest."""

    def __init__(self, backlight: Backlight) -> None:
        if not isinstance(backlight, I2CBacklight):
            kind = type(backlight)
            raise TypeError("%s cannot be read, so not supervised: only the I2C drivers can" % kind)
        self.chip: Any = backlight
        self.registers = backlight._registers
        #: BL_STAT: the chip is switched on and not shut down, even if it has no string left.
        self.running = False
        self.overheated = False
        self.overloaded = False  # overcurrent is why it last stopped
        self.channels_as_wanted = True
        self.overruled = False  # another program has written the control register to 0
        self.unsure = False  # the last poll could not tell the chip from a stuck bus

    def visit(self, action: "Callable[[], None]") -> None:
        """Runs ``action`` in the driver's turn, with no waiting for the bus."""

        def hurry(chip: I2CBacklight) -> None:
            patience = self.registers.patience
            try:
                self.registers.patience = 0
                action()
            finally:
                self.registers.patience = patience

        self.chip._run(hurry)

    def read_status(self) -> "Status | None":
        """None for a chip that reports no faults."""
        self.registers.doubt_bus()
        if not hasattr(self.chip, "clear_faults"):
            return None
        found: tuple[Status, bool, bool] = self.chip._read_faults()
        status, self.running, self.channels_as_wanted = found
        if self.overheated or self.overloaded:  # zeros from a stuck bus are no end to a fault
            self.registers.confirm_bus()
        self.overloaded = status.overcurrent or (self.overloaded and not self.running)
        # THRM_SHDN may clear as an ISL97677 cools. Nothing else leaves it stopped with a fault.
        stopped = self.chip._LATCHES_HEAT and status.fault and not (self.running or self.overloaded)
        self.overheated = status.thermal or (stopped and self.wants_light())
        return status

    def wants_light(self) -> bool:
        return bool(self.registers.wants(self.chip._bl_ctl))

    def one_is_down(self) -> bool:
        """Given that BL_STAT reads 0: whether one of several chips is down, its cause hidden."""
        wanted_lit = self.registers.chips > 1 and self.wants_light() and self.chip._is_lit()
        return bool(wanted_lit and self.registers.read_field(self.chip._bl_ctl))

    def mend(self) -> bool:
        """Restores a chip that has reset, or missed a write. True if it had."""
        registers = self.registers
        # At rest it may only forget again. The driver restores it when the level rises.
        resting = self.chip._is_resting() and self.wants_light()
        changed = self.chip._changed_settings()
        look = bool(changed) and not (registers.behind or self.running or resting or self.unsure)
        lost = self.has_reset(changed) if look else registers.behind
        # Off at level 0, a healthy chip gives only zeros. So that no poll takes a third read, the
        # next one tests the bus instead; unless every register is 0, and only a write could tell.
        blind = look and not lost and not registers.heard_a_one
        self.unsure = blind and any(registers.known.values())
        if not blind:
            registers.confirm_bus()
        if lost:
            self.chip._restore()
        if lost or self.running:
            self.overruled = False
        self.registers.rule_out_reset()
        return lost

    def has_reset(self, changed: "list[int]") -> bool:
        registers = self.registers
        # One read clears a healthy chip: of a register that a reset would have changed.
        control = self.chip._bl_ctl.address
        witness = max(changed, key=lambda r: (r == control, registers.written[r] is None, r))
        if registers.read(witness) != registers.default(witness):
            self.overruled = False
            return False
        if self.overruled:  # so that our writes since do not pass for writes to a reset chip
            registers.rule_out_reset()
        settings = self.chip._SETTINGS
        self.overruled = any(registers.is_foreign(r, registers.read(r)) for r in settings)
        return not self.overruled
