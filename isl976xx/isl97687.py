"""The ISL97687: four 160 mA channels, dimmed by PWM, a voltage, or both (FN7714)."""

from micropython import const

from . import _checks, _pins, _pwm
from ._analog import ACTL
from ._options import Option, TwoCurrents
from ._pwm import PinLight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from analogio import AnalogOut
    from digitalio import DigitalInOut
    from pwmio import PWMOut

    from ._light import Light

_HALF = const(0x8000)


class ISL97687(TwoCurrents):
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
        direct = _checks.flag("direct", direct)
        if pwm is None and analog is None:
            raise ValueError("the ISL97687 needs pwm=, analog=, or both")
        if direct and analog is not None:
            raise ValueError("direct mode ignores ACTL: leave out analog= or direct=")
        en_adim = _pins.digital("analog_enable", analog_enable)
        self._actl = None if analog is None else ACTL(analog, analog_reference, en_adim)
        self._en_ps = Option("phase_shift_pin", phase_shift_pin, clocked="phase_shift")
        self._en_vsync = Option("vsync_enable", vsync_enable, clocked="vsync")
        self._csel = Option("current_select", current_select)
        self._stv = None if frame_sync is None else _pwm.accept("frame_sync", frame_sync)
        self._last_rate = (0, 0)  # as it was asked for, and as the timer rounded it

        if pwm is None:
            path = _pins.require(self._actl, "analog")
        elif direct:
            path = _pwm.Output(pwm, 100, 30_000, 0xFFFF)
        else:
            path = _pwm.Output(pwm, 60, 20_000, 1023)
        self._light = _Light(path, enable, self._actl)
        self._light.at_close += (self._release,)
        if en_adim is not None:
            self._light.adopt_en_adim(en_adim)
        for option in (self._en_ps, self._en_vsync, self._csel):
            option.hold()

    @property
    def analog_level(self) -> int:
        """0 to 255 on ACTL, which multiplies PWMI. On ACTL alone, it is ``level``."""
        return self._light.call(_Light.get_analog_level)

    @analog_level.setter
    def analog_level(self, level: int) -> None:
        self._light.call(_Light.set_analog_level, _checks.whole("analog_level", level, 0, 255))

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are 90 degrees apart. Never in direct mode."""
        return self._light.call(self._en_ps.read)

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        self._light.call(self._en_ps.write, _checks.flag("phase_shift", even))

    @property
    def vsync(self) -> bool:
        """Whether dimming locks to the frames on STV. PWM_SET needs the PLL's filter for it."""
        return self._light.call(self._en_vsync.read)

    @vsync.setter
    def vsync(self, locked: bool) -> None:
        self._light.call(self._set_vsync, _checks.flag("vsync", locked))

    @property
    def frame_rate(self) -> int:
        """The frames on STV: 30 to 240 Hz."""
        return self._light.call(self._get_frame_rate)

    @frame_rate.setter
    def frame_rate(self, hertz: int) -> None:
        hertz = int(_checks.number("frame_rate", hertz, 30, 240) + 0.5)  # boards take ints
        self._light.call(self._set_frame_rate, hertz)

    def _set_vsync(self, light: "Light", locked: bool) -> None:
        stv = self._stv if locked else None
        if stv is not None and not _pwm.runs_at(stv, 30, 240):
            raise RuntimeError("frame_sync is at %s Hz: set frame_rate first" % stv.frequency)
        self._en_vsync.write(light, locked)
        if stv is not None:
            stv.duty_cycle = _HALF

    def _get_frame_rate(self, light: "Light") -> int:
        found = _pins.require(self._stv, "frame_sync").frequency
        asked, read_back = self._last_rate
        return asked if found == read_back else int(found + 0.5)

    def _set_frame_rate(self, light: "Light", hertz: int) -> None:
        stv = _pins.require(self._stv, "frame_sync")
        if stv.frequency != hertz:
            try:
                stv.frequency = hertz
            except AttributeError:
                if not _pwm.runs_at(stv, hertz, hertz):
                    raise RuntimeError("frame_sync must be made with variable_frequency=True")
        self._last_rate = (hertz, stv.frequency)
        stv.duty_cycle = _HALF

    def _release(self) -> None:
        if self._stv is not None:
            self._stv.duty_cycle = 0
        if self._actl is not None:
            self._actl.release()


class _Light(PinLight):
    """Where both PWMI and ACTL are driven, ACTL is a second factor beside the level."""

    def __init__(
        self, path: "_pwm.Output | ACTL", enable: "DigitalInOut | None", actl: "ACTL | None"
    ) -> None:
        super().__init__(path, enable)
        self.actl = actl
        self.analog_level = 255
        self.actl_is_set = actl is None or actl is path  # a DAC cannot be read, so not adopted

    def adopt_en_adim(self, pin: "DigitalInOut") -> None:
        if self.actl is None:  # left high, it would let an undriven ACTL darken the LEDs
            _pins.drive(pin, False)
        elif self.actl is self.path:  # left low, it would let PWMI light them fully
            if not pin.value:
                self.actl.write(0)
            _pins.drive(pin, True)
        else:
            Option("analog_enable", pin).hold()

    def get_analog_level(self) -> int:
        _pins.require(self.actl, "analog")
        return self.level if self.path is self.actl else self.analog_level

    def set_analog_level(self, level: int) -> None:
        if self.path is self.actl:
            self.set_level(level)
        else:
            _pins.require(self.actl, "analog").write(level)
            self.analog_level, self.actl_is_set = level, True

    def set_level(self, level: int) -> None:
        super().set_level(level)
        if self.enabled and not self.actl_is_set:
            self.set_analog_level(self.analog_level)

    def start_up(self) -> None:
        if self.enabled and self.actl is not None and self.actl is not self.path:
            self.set_analog_level(self.analog_level)
        super().start_up()
