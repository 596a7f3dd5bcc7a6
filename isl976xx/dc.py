"""DC dimming of an ISL97686 or ISL97687, by a voltage V_DIM on ISET1 (FN7714 Figure 21)."""

from micropython import const

from . import clock
from ._analog import analog_output
from ._arguments import fixed
from ._checks import checked_int, checked_number
from ._pins import Enable
from .backlight import Backlight

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._types import AnalogOut, DACOutput, DigitalPin

_V_ISET = 1.21
_GAIN = const(2919)  # Eq. 2
_CHANNEL_MA = const(160)
_GANGED_CHANNEL_MA = const(175)  # 2 x 350 mA, or 1 x 700 mA
_STEP = 0.05  # of full current, to keep each step of V_OUT under 2.3% of OVP
_SETTLE_MS = const(20)


@fixed("backlight vdim r_set r_dim reference floor ganged")
class DCDimmer:
    """Scales the peak current. Create it before enabling the backlight, with the DAC at 0 V.

    It refuses resistors that give more than 160 mA a channel, or 175 mA if they are ganged.

    :param backlight: an ``ISL97686`` or ``ISL97687``
    :param vdim: the DAC, wired to ISET1 through ``r_dim``
    :param r_set: from ISET1 to ground, in ohms
    :param r_dim: from ISET1 to the DAC, in ohms
    :param reference: the DAC's full scale, in volts
    :param floor: the least ``scale``. The datasheets ask for at least 0.1 to 0.2.
    :param ganged: how many channels each string has
    """

    def __init__(
        self,
        backlight: Backlight,
        vdim: "AnalogOut",
        *,
        r_set: float,
        r_dim: float,
        reference: float = 3.3,
        floor: float = 0.2,
        ganged: int = 1,
    ) -> None:
        if not hasattr(type(backlight), "current_level"):
            raise TypeError("only the ISL97686 and ISL97687 take V_DIM on ISET")
        r_set = checked_number("r_set", r_set, 1000, 10_000_000)
        r_dim = checked_number("r_dim", r_dim, 1000, 10_000_000)
        reference = checked_number("reference", reference, 0.1, 5.75)
        self._floor = floor = checked_number("floor", floor, 0.1, 1)
        dac = analog_output("vdim", vdim)
        # The LED current follows what leaves ISET: 1.21 / r_set + (1.21 - V_DIM) / r_dim.
        self._max_current = 1000 * _GAIN * (1 / r_set + 1 / r_dim)
        _check_current(self._max_current, checked_int("ganged", ganged, 1, 4))
        dark_volts = _V_ISET * (1 + r_dim / r_set)
        needed = (1 - floor) * dark_volts
        if needed > reference:
            raise ValueError(
                "a floor of %g needs %.2f V, over the DAC's %g V: raise floor, or lower r_dim"
                % (floor, needed, reference)
            )
        self._backlight = backlight
        self._vdim = _VDim(dac, dark_volts / reference * 0xFFFF)
        self._backlight._run(self._vdim.attach)

    @property
    def scale(self) -> float:
        """The share of ``max_current``, from the floor to 1.0. A change takes 20 ms for each 5%."""
        return self._vdim.scale

    @scale.setter
    def scale(self, scale: float) -> None:
        self._backlight._run(self._vdim.aim, checked_number("scale", scale, self._floor, 1))
        while self._backlight._run(self._vdim.step):  # frames and levels go on between the steps
            left = _SETTLE_MS
            while left:
                pause = self._backlight._run(type(self._backlight)._send_due_frame, left)
                clock.sleep(pause / 1000)
                left -= pause

    @property
    def max_current(self) -> float:
        """A channel's peak current with V_DIM at 0 V, in mA."""
        return self._max_current

    @property
    def current(self) -> float:
        """A channel's peak current, in mA."""
        return self._vdim.scale * self._max_current


def _check_current(milliamps: float, ganged: int) -> None:
    limit = _GANGED_CHANNEL_MA if ganged > 1 else _CHANNEL_MA
    if round(milliamps) > limit:
        raise ValueError(
            "r_set and r_dim give %.0f mA a channel with V_DIM at 0 V, over the limit of %d mA "
            "(160 alone; ganged=2 allows 350 a string, and ganged=4 allows 700): raise them"
            % (milliamps, limit)
        )


class _VDim:
    """The DAC. It is at 0 V whenever EN is low or rises.

    The chip calibrates itself to the current that it finds then, and ISET is rated only up to VDC.
    """

    def __init__(self, dac: "DACOutput", dark_value: float) -> None:
        self.dac = dac
        self.dark_value = dark_value
        self.scale = self.goal = 1.0
        self.en: "DigitalPin | None" = None

    def attach(self, backlight: Backlight) -> None:
        backlight._add_output(self.release, self.wrap_enable)

    def wrap_enable(self, enable: Enable) -> Enable:
        self.en = enable.pin
        return _CalibratingEnable(enable.pin, self)

    def aim(self, backlight: Backlight, goal: float) -> None:
        self.goal = goal

    def step(self, backlight: Backlight) -> bool:
        """Moves towards the goal. False once it is there."""
        if self.scale == self.goal:
            return False
        self.scale = max(self.scale - _STEP, min(self.scale + _STEP, self.goal))
        if self.en is None or self.en.value:
            self.drive()
        return True

    def drive(self) -> None:
        self.dac.value = int((1 - self.scale) * self.dark_value)

    def release(self) -> None:
        self.dac.value = 0


class _CalibratingEnable(Enable):
    def __init__(self, pin: "DigitalPin", vdim: _VDim) -> None:
        super().__init__(pin)
        self.vdim = vdim

    def on(self) -> None:
        rising = not self.pin.value
        try:
            if rising:
                self.vdim.release()
            super().on()
            if rising:
                clock.sleep(_SETTLE_MS / 1000)
        finally:  # even after Ctrl-C, or the LEDs would later light at full current
            if self.pin.value:
                self.vdim.drive()  # in one step, as the LEDs are still dark

    def off(self) -> None:
        super().off()
        self.vdim.release()
