"""What the ISL97671 and ISL97677 both have: modes, a PWM pin, an ID and a status."""

from micropython import const

from .._arguments import fixed, require
from .._checks import checked_number
from ..smbus import Status
from .chip import I2CBacklight, RegisterLevel
from .fields import Field

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from .._types import LevelControl, PWMOut
    from .pwm_pin import PWMPin

_CONTROL = const(0x01)
_STATUS = const(0x02)
_BL_STAT = const(0x08)


class UnwiredLevel:
    """The level control of a chip that follows a PWM pin which the host does not drive.

    :param code: the level's register, which is the best guess at that pin's duty
    """

    wired = False

    def __init__(self, max_level: int, code: int) -> None:
        self.max_level = max_level
        self.level = code * max_level // 255

    def read(self) -> int:
        return require(None, "pwm")

    def target(self) -> int:
        return self.level

    def set_target(self, level: int) -> None:
        self.level = level

    write = set_target

    def actual(self, level: int) -> int:
        return level


@fixed("pwm")
class SMBusBacklight(I2CBacklight):
    #: Whether it stays dark after overheating, until BL_CTL is toggled.
    _LATCHES_HEAT = False

    _mode = "i2c"  # not the power-on DPST, which is dark while the pin is low
    _pin: "PWMPin | None" = None
    _was_on = False  # as of the last read of the status

    @property
    def dpst_scale(self) -> float:
        """The duty of the ``pwm=`` pin in DPST mode, from 0.0 to 1.0. It multiplies the level."""
        return self._run(lambda _: require(self._pin, "pwm").scale / 0xFFFF)

    @dpst_scale.setter
    def dpst_scale(self, scale: float) -> None:
        self._run_awake(SMBusBacklight._set_dpst_scale, scale)

    @property
    def status(self) -> Status:
        """The faults at this moment, as a ``Status``."""
        return self._run_awake(lambda _: self._registers.check_bus(self._read_faults)[0])

    def clear_faults(self) -> None:
        """Clears ``status.fault``. If that takes switching off and on, the light blinks."""
        self._run_awake(type(self)._clear_faults)

    # Modes

    def _take_pin(
        self, pwm: "PWMOut | None", max_hertz: int, on_waking: "Callable[[], None] | None" = None
    ) -> None:
        if pwm is not None:
            from .pwm_pin import PWMPin

            self._pin = PWMPin(pwm, max_hertz, on_waking)

    def _connect_in_mode(self, mode: "str | None") -> None:
        self._connect()
        if self._pin:
            self._pin.adopt(self._mode, hold_high=mode is None)
        if mode is not None:
            self._set_mode(mode)

    def _enter_mode(self, mode: str) -> "LevelControl":
        """Returns what then sets the duty: the register, or the pin (Table 3)."""
        self._mode, register = mode, RegisterLevel(self._registers)
        if self._pin:
            self._pin.follow(mode)
        if mode in ("i2c", "dpst"):
            return register
        return self._pin or UnwiredLevel(0xFFFF if mode == "direct" else 255, register.target())

    def _mode_bits(self) -> int:
        return self._LAYOUT.selector.encode("pwm" if self._mode == "direct" else self._mode)

    def _set_dpst_scale(self, scale: float) -> None:
        scale = checked_number("dpst_scale", scale)
        pin = require(self._pin, "pwm")
        pin.set_scale(scale)
        if self._mode == "dpst":
            pin.follow("dpst")
            if self._registers.dirty:
                self._registers.restore()
            else:
                pin.drive()

    def _go_dark(self) -> None:
        try:
            super()._go_dark()
        finally:
            if self._pin:
                self._pin.rest()

    # Identity and faults

    def _check_identity(self, revision: "Field[int]") -> None:
        """Raises unless the register that holds ``revision`` has its default in the other bits."""
        registers = self._registers
        identity, first = registers.read(revision.address), registers.default(revision.address)
        if identity & ~revision.bit_mask != first:
            raise RuntimeError(
                "not an %s: its ID is 0x%x, not 0x%x to 0x%x"
                % (registers.name, identity, first, first | revision.bit_mask)
            )

    def _read_status(self) -> int:
        """As BL_STAT follows the switch, a change of that bit alone needs no second read."""
        registers = self._registers
        expected = registers.last_seen[_STATUS]
        on = self._LAYOUT.switch.decode(registers.last_seen[_CONTROL]) and not self._is_resting()
        if on != self._was_on or not expected:
            expected = expected & ~_BL_STAT | _BL_STAT * on
        self._was_on = on
        return registers.read(_STATUS, expected)

    def _is_lit(self) -> bool:
        """Whether the target level sends any current through the strings."""
        return bool(self._control.target() and (not self._pin or self._pin.duty))

    def _restart(self) -> None:
        """Toggles BL_CTL, which clears the faults and tries every channel again."""
        self._prepare_restore()
        self._registers.transfer(_CONTROL, self._mode_bits())
        self._registers.restore()

    if TYPE_CHECKING:  # each chip supplies these

        def _set_mode(self, mode: str) -> None:
            """Checks the mode, and enters it at the same light."""

        def _read_faults(self) -> "tuple[Status, bool, bool]":
            """From two reads at most: the status, BL_STAT, and whether the channels are as set."""

        def _clear_faults(self) -> None:
            """Writes FAULT low, and restarts the chip if that is not enough."""


def channels_down(status: int) -> int:
    """What 2_CH_SD and 1_CH_SD say: 0, 1, or 2 for two or more."""
    return 2 if status & 0x20 else status >> 4 & 1
