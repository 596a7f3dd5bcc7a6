"""Registers 0x00 to 0x03 and the dimming modes, which the ISL97671 and ISL97677 share."""

from collections import namedtuple

from micropython import const

from . import _checks, _pins
from ._i2c import I2CBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from busio import I2C
    from digitalio import DigitalInOut
    from pwmio import PWMOut

_BRIGHTNESS = const(0x00)
_CONTROL = const(0x01)
_BL_CTL = const(0x01)
_PWM_SEL = const(0x02)
_PWM_MD = const(0x04)
_STATUS = const(0x02)
_FAULT = const(0x01)
_THRM_SHDN = const(0x02)
_OV_CURR = const(0x04)
_BL_STAT = const(0x08)
_1_CH_SD = const(0x10)
_2_CH_SD = const(0x20)
_IDENTITY = const(0x03)
_INTERSIL = const(0xC8)
_REV = const(0x07)

_DUTY_PER_CODE = const(257)
_TABLE_3 = const(("dpst", "pwm", "i2c", "pwm"))  # by PWM_MD and PWM_SEL

#: The Fault/Status register at one moment. ``channels_down`` is 2 for two or more.
Status = namedtuple("Status", "on fault thermal overcurrent channels_down failed_channels")


class _SMBusBacklight(I2CBacklight):
    _MODES: "tuple[str, ...]" = ("i2c", "pwm", "dpst")
    _MAX_INPUT: int
    _UNDEFINED = _PWM_MD | _PWM_SEL

    def __init__(
        self,
        i2c: "I2C",
        address: int = 0x2C,
        *,
        enable: "DigitalInOut | None" = None,
        pwm: "PWMOut | None" = None,
        mode: "str | None" = None,
    ) -> None:
        if mode is not None:
            _checks.choice("mode", mode, self._MODES)
        if pwm is not None:
            pwm = _pins.pwm("pwm", pwm)
            _pins.check_frequency(pwm, 200, self._MAX_INPUT)
        self._pwm = pwm
        self._mode = "i2c"  # not the power-on DPST, which is dark while the PWM pin is low
        self._duty = 0 if pwm is None else pwm.duty_cycle  # what the pin is asked for
        self._scale = self._duty
        super().__init__(i2c, address, enable)
        if self._mode != "dpst":
            self._scale = 0xFFFF
        if pwm is None:
            self._duty = self.register_accessor.asked[_BRIGHTNESS] * _DUTY_PER_CODE
        if mode is not None:
            self.mode = mode
        elif pwm is not None and self._mode == "i2c":
            pwm.duty_cycle = 0xFFFF  # FN7631 Method 1

    @property
    def mode(self) -> str:
        """What sets the duty: ``"i2c"``, the ``"pwm"`` pin, or their product, ``"dpst"``.

        The ISL97671 also has ``"direct"``. A change keeps the level.
        """
        with self._guard:
            return self._get_mode()

    @mode.setter
    def mode(self, mode: str) -> None:
        with self._guard:
            _checks.choice("mode", mode, self._MODES)
            self._reconfigure("_mode", mode)

    @property
    def dpst_scale(self) -> float:
        """0.0 to 1.0: what the ``pwm=`` pin multiplies the level by, in DPST mode."""
        with self._guard:
            _pins.require(self._pwm, "pwm")
            return self._scale / 0xFFFF

    @dpst_scale.setter
    def dpst_scale(self, scale: float) -> None:
        with self._guard:
            scale = _checks.number("dpst_scale", scale)
            pwm = _pins.require(self._pwm, "pwm")
            self._scale = max(_DUTY_PER_CODE, int(scale * 0xFFFF + 0.5)) if scale else 0
            if self._mode == "dpst":
                self._duty = self._scale
                if self.register_accessor.behind:
                    self._restore()
                else:
                    pwm.duty_cycle = self._duty

    @property
    def status(self) -> Status:
        """A snapshot of the faults."""
        with self._guard:
            return self._get_status()

    def clear_faults(self) -> None:
        """Clears ``status.fault``. If that takes switching off and on, the light blinks."""
        with self._guard:
            self.register_accessor.send(_STATUS, 0)
            if self.register_accessor.read(_STATUS) & _FAULT and self._bl_ctl:
                self._restart()

    @property
    def revision(self) -> int:
        """The silicon revision, 0 to 7."""
        with self._guard:
            return self.register_accessor.read(_IDENTITY) & _REV

    def _identify(self) -> None:
        identity = self.register_accessor.read(_IDENTITY)
        if identity & ~_REV != _INTERSIL:
            name = self.register_accessor.name
            raise RuntimeError(f"not an {name}: its ID is {hex(identity)}, not 0xc8 to 0xcf")

    def _get_status(self) -> Status:
        bits = self.register_accessor.read(_STATUS)
        on = bool(bits & _BL_STAT)
        down = 2 if bits & _2_CH_SD else 1 if bits & _1_CH_SD else 0
        thermal, overcurrent = bool(bits & _THRM_SHDN), bool(bits & _OV_CURR)
        failed = self._failed_channels(on and down > 0)
        return Status(on, bool(bits & _FAULT), thermal, overcurrent, down, failed)

    def _restart(self) -> None:
        self._catch_up()
        self.register_accessor.send(_CONTROL, self._control() & ~_BL_CTL)
        self._restore()

    # Modes: Table 3

    def _get_mode(self) -> str:
        return _TABLE_3[self.register_accessor.read(_CONTROL) >> 1 & 3]

    def _control(self) -> int:
        mode = _PWM_SEL if self._by_pin else _PWM_MD if self._mode == "i2c" else 0
        return mode | self.register_accessor.asked[_CONTROL] & _BL_CTL

    def _decode(self) -> None:
        control = self.register_accessor.asked[_CONTROL]
        if control:
            self._mode = _TABLE_3[control >> 1 & 3]
        self._derive()

    def _derive(self) -> None:
        self._by_pin = self._mode in ("pwm", "direct")
        self._one_write = not self._by_pin
        if not self._by_pin:
            self._duty = 0xFFFF if self._mode == "i2c" else self._scale

    # Level

    def _share(self) -> int:
        """The level's duty, in 16 bits, wherever the mode takes it from."""
        if self._by_pin:
            return self._duty
        return self.register_accessor.asked[_BRIGHTNESS] * _DUTY_PER_CODE

    def _asked_level(self) -> int:
        return (self._share() + _DUTY_PER_CODE // 2) // _DUTY_PER_CODE

    def _ask_level(self, level: int) -> None:
        if self._by_pin:
            self._duty = level * _DUTY_PER_CODE
        else:
            self.register_accessor.asked[_BRIGHTNESS] = level

    def _get_level(self) -> int:
        if not self._by_pin:
            return self.register_accessor.read(_BRIGHTNESS)
        _pins.require(self._pwm, "pwm")
        return _SMBusBacklight._asked_level(self)

    def _set_level(self, level: int) -> None:
        registers = self.register_accessor
        if self._one_write and not registers.behind:
            registers.asked[_BRIGHTNESS] = level
            registers.send(_BRIGHTNESS, level)
            return
        if self._by_pin:
            _pins.require(self._pwm, "pwm")
        before = self._share()
        self._ask_level(level)
        if self._begin():
            self._send_level(before)
            registers.behind = False
        else:
            self._restore()

    def _send_level(self, before: int) -> None:
        if self._by_pin:
            _pins.require(self._pwm, "pwm").duty_cycle = self._duty
        else:
            self.register_accessor.resend(_BRIGHTNESS)

    # Restoring: whatever dims goes first, and whatever brightens last

    def _restore(self) -> None:
        registers = self.register_accessor
        registers.behind = True
        control = registers.asked[_CONTROL] = self._control()
        mode = control & ~_BL_CTL
        now = registers.setting(_CONTROL)
        lit = now & control & _BL_CTL
        rerouted = self._lower()
        pwm = self._pwm
        if pwm is not None and (rerouted or self._duty < pwm.duty_cycle):
            # A whole code, so that the chip's decoder has nothing to round up.
            pwm.duty_cycle = min(self._duty, pwm.duty_cycle) // _DUTY_PER_CODE * _DUTY_PER_CODE
        # The register can be written in DPST mode, which is never brighter than either other.
        via = mode if self._by_pin or (now & ~_BL_CTL == mode and not rerouted) else 0
        if now != via | lit:
            registers.send(_CONTROL, via | lit)
        self._configure()
        if via != mode:
            registers.resend(_BRIGHTNESS)
            registers.send(_CONTROL, mode | lit)
        if not self._by_pin:  # after the mode too: FN6996 has a change of mode load this register
            registers.resend(_BRIGHTNESS)
        if pwm is not None:
            pwm.duty_cycle = self._duty
        self._raise()
        registers.send(_CONTROL, control)
        registers.behind = False

    if TYPE_CHECKING:

        def _failed_channels(self, any_down: bool) -> "tuple[int, ...] | None": ...

        def _lower(self) -> bool:
            """Dims by the chip's own registers. True if direct mode is to begin or end."""

        def _configure(self) -> None:
            """Writes the settings that do not change the brightness."""

        def _raise(self) -> None:
            """Writes what ``_lower`` held back."""
