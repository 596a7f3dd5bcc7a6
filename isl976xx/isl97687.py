"""The ISL97687: four 160 mA channels, dimmed by PWM, a voltage, or both (FN7714)."""

from micropython import const

from ._analog import analog_output
from ._arguments import fixed, require
from ._checks import checked_flag, checked_int, checked_number
from ._options import Option, digital
from ._pins import drive
from ._pwm import Output, PinBacklight, pwm_output, runs_at

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import AnalogOut, DigitalInOut, DigitalPin, LevelOutput, PWMOut

_FULL = const(0xFFFF)
_HALF = const(0x8000)


@fixed(
    "analog analog_reference analog_enable phase_shift_pin vsync_enable frame_sync current_select"
)
class ISL97687(PinBacklight):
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

    _CHIP = "ISL97687"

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
        direct = checked_flag("direct", direct)
        if pwm is None and analog is None:
            raise ValueError("the ISL97687 needs pwm=, analog=, or both")
        if direct and analog is not None:
            raise ValueError("direct mode ignores ACTL: leave out analog= or direct=")
        en_adim = digital("analog_enable", analog_enable)
        self._actl = None if analog is None else _ACTL(analog, analog_reference, en_adim)
        self._en_ps = Option("phase_shift_pin", phase_shift_pin, clocked="phase_shift")
        self._en_vsync = Option("vsync_enable", vsync_enable, clocked="vsync")
        self._csel = Option("current_select", current_select)
        self._stv = None if frame_sync is None else pwm_output("frame_sync", frame_sync)
        self._stv_duty = 0  # what a sleep has taken from it
        self._last_rate = (0, 0)  # as it was asked for, and as the timer rounded it

        if pwm is None:
            output: LevelOutput = require(self._actl, "analog")
        elif direct:
            output = Output(pwm, 100, 30_000, 0xFFFF)
        else:
            output = Output(pwm, 60, 20_000, 1023)
        super().__init__(output, enable)
        self._add_output(self._release)
        # Where both PWMI and ACTL are driven, ACTL is a second factor beside the level.
        self._factor = None if pwm is None else self._actl
        self._analog_level = 255
        self._factor_is_set = self._factor is None  # a DAC cannot be read, so not adopted
        if en_adim is not None:
            self._adopt_en_adim(en_adim)
        for option in (self._en_ps, self._en_vsync, self._csel):
            option.hold()

    @property
    def analog_level(self) -> int:
        """The voltage on ACTL, from 0 to 255.

        It needs ``analog=``, and multiplies the duty on PWMI. The product has 10 bits, so two very
        low values can give darkness. On ACTL alone, it is ``level``.
        """
        return self._run(ISL97687._get_analog_level)

    @analog_level.setter
    def analog_level(self, level: int) -> None:
        self._run(ISL97687._set_analog_level, checked_int("analog_level", level, 0, 255))

    @property
    def current_level(self) -> int:
        """Which resistor sets the current: 0 for ISET1, or 1 for ISET2.

        It needs ``current_select=``.
        """
        return int(self._run(self._csel.read))

    @current_level.setter
    def current_level(self, level: int) -> None:
        self._run(self._csel.write, checked_int("current_level", level, 0, 1) == 1)

    @property
    def phase_shift(self) -> bool:
        """Whether the channels are 90 degrees apart.

        It needs ``phase_shift_pin=``, and direct mode does not have it.
        """
        return self._run(self._en_ps.read)

    @phase_shift.setter
    def phase_shift(self, even: bool) -> None:
        self._run(self._en_ps.write, checked_flag("phase_shift", even))

    @property
    def vsync(self) -> bool:
        """Whether the dimming locks to the frames on STV.

        It needs ``vsync_enable=``, and the PLL's filter on PWM_SET. Direct mode does not have it.
        """
        return self._run(self._en_vsync.read)

    @vsync.setter
    def vsync(self, locked: bool) -> None:
        self._run_awake(ISL97687._set_vsync, checked_flag("vsync", locked))

    @property
    def frame_rate(self) -> int:
        """The frequency on STV, from 30 to 240 Hz, rounded to a whole number.

        It needs ``frame_sync=``. An output that cannot change its frequency raises
        ``RuntimeError``, unless it already runs at that rate.
        """
        return self._run(ISL97687._get_frame_rate)

    @frame_rate.setter
    def frame_rate(self, hertz: int) -> None:
        hertz = int(checked_number("frame_rate", hertz, 30, 240) + 0.5)  # boards take ints
        self._run_awake(ISL97687._set_frame_rate, hertz)

    # ACTL

    def _adopt_en_adim(self, pin: "DigitalPin") -> None:
        if self._actl is None:  # left high, it would let an undriven ACTL darken the LEDs
            drive(pin, False)
        elif self._factor is None:  # left low, it would let PWMI light them fully
            if not pin.value:
                self._actl.write(0)
            drive(pin, True)
        else:
            Option("analog_enable", pin).hold()

    def _get_analog_level(self) -> int:
        require(self._actl, "analog")
        return self._level if self._factor is None else self._analog_level

    def _set_analog_level(self, level: int) -> None:
        require(self._actl, "analog")
        if self._factor is None:
            self._end_fade_at(level)
        else:
            if not self._asleep:
                self._factor.write(level)
            self._analog_level, self._factor_is_set = level, True

    def _set_level(self, level: int) -> None:
        super()._set_level(level)
        if self._enabled and not self._factor_is_set:
            self._set_analog_level(self._analog_level)

    def _prepare_light(self) -> None:
        if self._factor is not None:
            self._set_analog_level(self._analog_level)

    # STV

    def _set_vsync(self, locked: bool) -> None:
        stv = self._stv if locked else None
        if stv is not None and not runs_at(stv, 30, 240):
            raise RuntimeError("frame_sync is at %s Hz: set frame_rate first" % stv.frequency)
        self._en_vsync.write(self, locked)
        if stv is not None:
            stv.duty_cycle = _HALF

    def _get_frame_rate(self) -> int:
        found = require(self._stv, "frame_sync").frequency
        asked, read_back = self._last_rate
        return asked if found == read_back else int(found + 0.5)

    def _set_frame_rate(self, hertz: int) -> None:
        stv = require(self._stv, "frame_sync")
        if stv.frequency != hertz:
            try:
                stv.frequency = hertz
            except (AttributeError, NotImplementedError):  # a fixed PWMOut; a PCA9685's channel
                if not runs_at(stv, hertz, hertz):
                    raise RuntimeError(
                        "frame_sync cannot change its frequency from %.1f Hz: make a PWMOut with "
                        "variable_frequency=True, or on a PCA9685, whose channels share one "
                        "frequency, set that and then the same frame_rate" % stv.frequency
                    )
        self._last_rate = (hertz, stv.frequency)
        stv.duty_cycle = _HALF

    def _go_dark(self) -> None:
        self._output.write(0)
        self._stv_duty = self._stv.duty_cycle if self._stv else 0
        self._release()

    def _start_up(self) -> None:
        if self._stv and self._stv_duty:
            self._stv.duty_cycle, self._stv_duty = self._stv_duty, 0
        super()._start_up()

    def _release(self) -> None:
        if self._stv is not None:
            self._stv.duty_cycle = 0
        if self._actl is not None:
            self._actl.release()


class _ACTL:
    """Puts levels on ACTL, and keeps EN_ADIM high so that the chip heeds them."""

    max_level = 255

    def __init__(self, dac: "AnalogOut", reference: float, en_adim: "DigitalPin | None") -> None:
        if checked_number("analog_reference", reference, 0, 45) < 3:
            raise ValueError("full brightness needs 3.0 V on ACTL: %s V is too low" % reference)
        self.dac = analog_output("analog", dac)
        self.en_adim = en_adim
        per_volt = _FULL / float(reference)
        self.start = int(0.3 * per_volt + 0.5)
        self.span = int(3 * per_volt + 0.5) - self.start
        self.full = min(_FULL, int(3.1 * per_volt) + 1)

    def write(self, level: int) -> None:
        # The codes run from 0.3 to 3.0 V, but only 0.28 V is sure to be dark, and 3.1 V full.
        if level == 255:
            self.dac.value = self.full
        else:
            self.dac.value = self.start + self.span * level // 255 if level else 0
        if self.en_adim is not None and not self.en_adim.value:
            drive(self.en_adim, True)

    def actual(self, level: int) -> int:
        return level

    def release(self) -> None:
        self.dac.value = 0

    def find_floor(self) -> None:
        """A DAC of 8 bits already lights level 1."""
