"""What the Supervisor may ask of an I2C chip, in terms of faults and channels, not registers."""

from micropython import const

from ._access import light_of
from ._judge import ResetWatch, adopt_unless_reset

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

    from ._status import Snapshot
    from .backlight import Backlight


class Health:
    """Use ``visit()`` to call the rest."""

    def __init__(self, backlight: "Backlight") -> None:
        if not hasattr(backlight, "restore"):
            kind = type(backlight)
            raise TypeError("%s cannot be read, so not supervised: only the I2C drivers can" % kind)
        self.light = light_of(backlight)
        self.reports_faults = hasattr(backlight, "clear_faults")
        self.watch = ResetWatch(self.light)
        self.overloaded = False  # overcurrent is why it last stopped

    def visit(self, action: "Callable[[], None]") -> None:
        """Runs ``action`` in the light's turn, with no waiting for the bus."""

        def hurry(light: "Any") -> None:
            registers = light.registers
            patience = registers.patience
            try:
                registers.patience = 0
                action()
            finally:
                registers.patience = patience

        self.light.call(hurry)

    def faults(self) -> "Snapshot | None":
        if not self.reports_faults:
            return None
        from ._status import Snapshot

        seen = Snapshot(self.light)
        self.overloaded = seen.overcurrent or (self.overloaded and not seen.running)
        # THRM_SHDN may clear as an ISL97677 cools. Nothing else leaves it stopped with a fault.
        if self.light.LATCHES_HEAT and seen.fault and not (seen.running or self.overloaded):
            seen.thermal = seen.thermal or self.wants_light()
        return seen

    def wants_light(self) -> bool:
        return bool(self.light.registers.wants(self.light.bl_ctl))

    def one_is_down(self) -> bool:
        """Given that BL_STAT reads 0: whether one of several chips is down, its cause hidden."""
        light = self.light
        several = light.registers.chips > 1
        return several and self.wants_light() and self.is_lit() and bool(light.bl_ctl.read(light))

    def is_lit(self) -> bool:
        """Whether the wanted level sends any current through the strings."""
        light = self.light
        factors = [light.registers.wanted.get(register, 1) for register in light.DIMMING]
        return bool(light.path.wanted() and all(factors) and (not light.pin or light.duty))

    # Settings

    def mend(self, running: bool) -> bool:
        """Restores a chip that has reset, or missed a write. True if it had."""
        light = self.light
        # At rest it may only forget again. The driver restores it when the level rises.
        pin = getattr(light, "pin", None)
        resting = pin and pin.is_resting() and self.wants_light()
        lost = bool(light.behind or (not running and not resting and self.watch.has_reset()))
        if lost:
            light.restore()
        if lost or running:
            self.watch.overruled = False
        light.registers.rule_out_reset()
        return lost

    def follow_other_programs(self) -> None:
        """Wants what other programs have set, so that a reset restores their settings."""
        try:
            if not self.light.behind:
                adopt_unless_reset(self.light)
        except OSError:
            pass  # it has gone quiet: the next poll will tell

    def retry_all(self) -> None:
        from ._status import restart

        restart(self.light)

    # Single channels, which only the ISL97671 has

    def enabled_channels(self) -> "tuple[int, ...]":
        from ._channels import channels_of, wanted_mask

        return channels_of(wanted_mask(self.light))

    def follow_channels(self) -> None:
        """Learns of channels that another program disables, or they would pass for failed."""
        from ._channels import read_mask, want_mask

        want_mask(self.light, read_mask(self.light))

    def count_as_disabled(self, channels: "Iterable[int]") -> None:
        from ._channels import want_mask, wanted_mask

        want_mask(self.light, wanted_mask(self.light) & ~sum(1 << n for n in channels))

    def retry_channel(self, channel: int) -> None:
        from ._channels import retry

        retry(self.light, channel)
