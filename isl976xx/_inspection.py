"""All that the command knows of the drivers, beyond their public members.

No driver imports this, and it is no promise to other programs.
"""

from micropython import const

from ._i2c.chip import I2CBacklight
from ._i2c.fields import Field
from ._i2c.registers import StuckBus
from .backlight import Backlight
from .dimmer._scale import Scale
from .panel import Panel
from .selftest._trial import LOW
from .supervisor._health import Health

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

SELF_TEST_BRIGHTNESS = LOW / 255


def fields(backlight: I2CBacklight) -> "dict[int, tuple[Field[Any], ...]]":
    """Each register's fields, the highest bits first. A field with a ``name`` is a setting."""
    return {address: row[1] for address, row in sorted(backlight._registers.layout.table.items())}


def is_stuck_bus(error: "BaseException | None") -> bool:
    return isinstance(error, StuckBus)


def is_writable(backlight: I2CBacklight, field: "Field[Any]") -> bool:
    return field.address in backlight._registers.layout.writable


def follow_other_programs(backlight: I2CBacklight) -> None:
    """Adopts what other programs have set, so that a reset restores their settings."""

    def follow() -> None:
        if not backlight._registers.dirty:
            backlight._adopt_unless_reset()

    try:
        Health(backlight).visit(follow)
    except OSError:
        pass  # it has gone quiet: the next poll will tell


def targets(backlight: I2CBacklight) -> "dict[int, int]":
    """The registers as this driver would restore them."""
    return dict(backlight._registers.target)


def adopt_targets(backlight: I2CBacklight, registers: "dict[int, int]") -> None:
    """Takes on what another driver of the chip has asked for. It writes nothing."""

    def take_on(_: object) -> None:
        for address in backlight._registers.layout.writable:
            if address in registers:
                value = registers[address] & 0xFF
                backlight._registers.adopt(address, value, last_written=value)  # it hides no reset
        backlight._follow_targets()

    backlight._run(take_on)


def looks_reset(backlight: I2CBacklight) -> bool:
    """Whether a new driver has found every setting at its default."""
    return not backlight._registers.changed_settings()


def last_level(backlight: I2CBacklight) -> int:
    """The level that this driver last gave the chip."""
    return backlight._actual_level(backlight._control.target())


def scale(backlight: Backlight, curve: "Callable[[float], float]") -> Scale:
    """What a Dimmer with that curve would use to turn levels into lightness, and to step."""
    return Scale(backlight, curve, 0, 1)


def present_level(backlight: Backlight) -> int:
    """Where a Dimmer's step or fade would start."""
    return backlight._run(Backlight._present_level)


def zones(panel: Panel) -> "list[tuple[int, ...]]":
    """Each zone's channels in the chain, in reading order."""
    return panel._zones
