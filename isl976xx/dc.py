"""DC dimming of an ISL97686 or ISL97687, by a voltage V_DIM on ISET1 (FN7714 Figure 21)."""

from micropython import const

from . import _checks, _options, _pins, clock

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from analogio import AnalogOut
    from digitalio import DigitalInOut

    from .backlight import Backlight

_V_ISET = 1.21
_GAIN = const(2919)  # Eq. 2
_STEP = 0.05  # of full current, to keep each step of V_OUT under 2.3% of OVP
_SETTLE = 0.02


class DCDimmer:
    """Scales the peak current. Create it before enabling the backlight, with the DAC at 0 V.

    :param backlight: an ``ISL97686`` or ``ISL97687``
    :param vdim: the DAC, wired to ISET1 through ``r_dim``
    :param r_set: from ISET1 to ground, in ohms
    :param r_dim: from ISET1 to the DAC, in ohms
    :param reference: the DAC's full scale, in volts
    :param floor: the least ``scale``. The datasheets ask for at least 0.1 to 0.2.
    """

    def __init__(
        self,
        backlight: "Backlight",
        vdim: "AnalogOut",
        *,
        r_set: float,
        r_dim: float,
        reference: float = 3.3,
        floor: float = 0.2,
    ) -> None:
        if not isinstance(backlight, _options.TwoCurrents):
            raise TypeError("only the ISL97686 and ISL97687 take V_DIM on ISET")
        r_set = _checks.number("r_set", r_set, 1000, 10_000_000)
        r_dim = _checks.number("r_dim", r_dim, 1000, 10_000_000)
        reference = _checks.number("reference", reference, 0.1, 5.75)
        self._floor = _checks.number("floor", floor, 0.1, 1)
        self._vdim = _options.analog("vdim", vdim)
        # The LED current follows what leaves ISET: 1.21 / r_set + (1.21 - V_DIM) / r_dim.
        self._max_current = 1000 * _GAIN * (1 / r_set + 1 / r_dim)
        dark_volts = _V_ISET * (1 + r_dim / r_set)
        needed = (1 - floor) * dark_volts
        if needed > reference:
            raise ValueError(
                "a floor of %g needs %.2f V, over the DAC's %g V: raise floor, or lower r_dim"
                % (floor, needed, reference)
            )
        self._dark_value = dark_volts / reference * 0xFFFF
        self._scale = 1.0
        self._backlight = backlight
        if backlight._enable is not None:
            backlight._enable = _CalibratingEnable(backlight._enable, self)

    @property
    def scale(self) -> float:
        """The share of ``max_current``, from the floor to 1.0. A change takes 20 ms for each 5%."""
        return self._scale

    @scale.setter
    def scale(self, scale: float) -> None:
        with self._backlight._guard:
            scale = _checks.number("scale", scale, self._floor, 1)
            while self._scale != scale:
                step = max(self._scale - _STEP, min(self._scale + _STEP, scale))
                self._output(step)
                self._scale = step
                clock.sleep(_SETTLE)

    @property
    def max_current(self) -> float:
        """A channel's peak current with V_DIM at 0 V, in mA."""
        return self._max_current

    @property
    def current(self) -> float:
        """A channel's peak current, in mA."""
        return self._scale * self._max_current

    def _output(self, scale: float) -> None:
        self._vdim.value = int((1 - scale) * self._dark_value)


class _CalibratingEnable:
    """EN, which rises only at full current: the chip calibrates itself to what it finds then."""

    def __init__(self, pin: "DigitalInOut", dimmer: DCDimmer) -> None:
        self._pin = pin
        self._dimmer = dimmer

    @property
    def value(self) -> bool:
        return bool(self._pin.value)

    @value.setter
    def value(self, high: bool) -> None:
        if not high or self.value:
            _pins.drive(self._pin, high)
            return
        self._dimmer._output(1)
        _pins.drive(self._pin, True)
        clock.sleep(_SETTLE)
        self._dimmer._output(self._dimmer._scale)  # in one step, as the LEDs are still dark

    def switch_to_output(self, value: bool) -> None:
        self._pin.switch_to_output(value=value)
