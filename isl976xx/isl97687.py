"""The ISL97687: four 160 mA channels, dimmed by PWM, a voltage, or both (FN7714)."""

from micropython import const

from . import _checks, _options, _pins
from .pwm import _PinBacklight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from analogio import AnalogOut
    from digitalio import DigitalInOut
    from pwmio import PWMOut


class ISL97687(_PinBacklight, _options.TwoCurrents):
    """The ISL97687. ``max_level`` is 1023, 65535 in direct mode, or 255 on ACTL alone.

    :param pwm: the PWM output on PWMI: 60 Hz to 20 kHz, or 100 Hz to 30 kHz in direct mode.
        None if PWMI is tied high.
    :param enable: the output on EN
    :param direct: whether PWM_SET is tied to VDC
    :param analog: the DAC on ACTL. The dimming frequency must then be 1 kHz or more.
    :param analog_reference: that DAC's full scale, in volts
    :param analog_enable: the output on EN_ADIM; None if it is tied high
    :param phase_shift_pin: the output on EN_PS
    :param vsync_enable: the output on EN_VSYNC
    :param frame_sync: the PWM output on STV, with a variable frequency
    :param current_select: the output on CSEL
    """

    def __init__(
        self,
        pwm: "PWMOut | None" = None,
        *,
        enable: "DigitalInOut | None" = None,
        direct: bool = False,
        analog: "AnalogOut | None" = None,
        analog_reference: float = 3.3,
        analog_enable: "DigitalInOut | None" = None,
        phase_shift_pin: "DigitalInOut | None" = None,
        vsync_enable: "DigitalInOut | None" = None,
        frame_sync: "PWMOut | None" = None,
        current_select: "DigitalInOut | None" = None,
    ) -> None:
        if pwm is None and analog is None:
            raise ValueError("the ISL97687 needs pwm=, analog=, or both")
        if direct and analog is not None:
            raise ValueError("direct mode ignores ACTL: leave out analog= or direct=")
        reference = _checks.number("analog_reference", analog_reference, 0, 45)
        if reference < 3:
            raise ValueError(f"full brightness needs 3.0 V on ACTL: {reference} V is too low")
        self._actl = None if analog is None else _options.analog("analog", analog)
        self._actl_dark = int(0.3 / reference * 0xFFFF + 0.5)
        self._actl_span = int(3 / reference * 0xFFFF + 0.5) - self._actl_dark
        self._analog_level = 255
        self._analog_alone = pwm is None
        self._en_adim = _pins.digital("analog_enable", analog_enable)
        self._en_ps = _pins.digital("phase_shift_pin", phase_shift_pin)
        self._en_vsync = _pins.digital("vsync_enable", vsync_enable)
        self._stv = None if frame_sync is None else _pins.pwm("frame_sync", frame_sync)
        self._csel = _pins.digital("current_select", current_select)
        if not direct:
            self._INPUT_RANGE = (60, 20_000)
        super().__init__(pwm, enable, direct, 255 if pwm is None else 1023)
        for pin in (self._en_adim, self._en_ps, self._en_vsync, self._csel):
            _options.hold(pin)

    @property
    def analog_level(self) -> int:
        """0 to 255 on ACTL, which multiplies PWMI. On ACTL alone, it is ``level``."""
        with self._guard:
            _pins.require(self._actl, "analog")
            return self._level if self._analog_alone else self._analog_level

    @analog_level.setter
    def analog_level(self, level: int) -> None:
        with self._guard:
            level = _checks.whole("analog_level", level, 0, 255)
            _pins.require(self._actl, "analog")
            if self._analog_alone:
                self._set_level(level)
            else:
                self._analog_level = level
                self._output_analog(level)

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are 90 degrees apart. Never in direct mode."""
        return _options.read(self, self._en_ps, "phase_shift_pin")

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        with self._guard:
            _options.set_unless_direct(self, "phase_shift", even, self._en_ps, "phase_shift_pin")

    @property
    def vsync(self) -> bool:
        """Whether dimming locks to the frames on STV. PWM_SET needs the PLL's filter for it."""
        return _options.read(self, self._en_vsync, "vsync_enable")

    @vsync.setter
    def vsync(self, locked: bool) -> None:
        with self._guard:
            stv = self._stv if _checks.flag("vsync", locked) else None
            if stv is not None and not 30 <= stv.frequency <= 240:
                raise RuntimeError(f"frame_sync is at {stv.frequency} Hz: set frame_rate first")
            _options.set_unless_direct(self, "vsync", locked, self._en_vsync, "vsync_enable")
            if stv is not None:
                stv.duty_cycle = 0x8000

    @property
    def frame_rate(self) -> int:
        """The frames on STV: 30 to 240 Hz."""
        with self._guard:
            return int(_pins.require(self._stv, "frame_sync").frequency + 0.5)

    @frame_rate.setter
    def frame_rate(self, hertz: int) -> None:
        with self._guard:
            hertz = int(_checks.number("frame_rate", hertz, 30, 240) + 0.5)  # boards take ints
            stv = _pins.require(self._stv, "frame_sync")
            if stv.frequency != hertz:
                try:
                    stv.frequency = hertz
                except AttributeError:
                    raise RuntimeError("frame_sync must be made with variable_frequency=True")
            stv.duty_cycle = 0x8000

    def _adopt(self, pwm: "PWMOut") -> None:
        if not self._analog_alone:  # a DAC cannot be read
            super()._adopt(pwm)

    def _output(self, level: int) -> None:
        if self._analog_alone:
            self._output_analog(level)
        else:
            super()._output(level)

    def _output_analog(self, code: int) -> None:
        # Only 0.28 V or less is sure to be dark, so code 0 is 0 V rather than 0.3 V.
        value = self._actl_dark + self._actl_span * code // 255 if code else 0
        _pins.require(self._actl, "analog").value = value
        if self._en_adim is not None and not self._en_adim.value:
            _pins.drive(self._en_adim, True)

    def _start_up(self) -> None:
        if self._enabled and self._actl is not None and not self._analog_alone:
            self._output_analog(self._analog_level)
        super()._start_up()
