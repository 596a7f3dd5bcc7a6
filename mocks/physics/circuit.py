"""The parts around a chip: resistors, straps and LED strings."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..core import checks
from .heat import TIME_CONSTANT

#: What the Zener across an open LED drops. The datasheets say only that it is more than V_F.
ZENER_VOLTAGE = 6.0


@dataclass(frozen=True)
class Circuit:
    """The keywords of ``Bench.add``."""

    vin: float
    strings: int
    leds: int
    vf: float
    r_set: float
    r_pwm: float
    r_upper: float
    r_lower: float
    ganged: int = 1
    direct: bool = False
    bus: bool = True
    c_out: float = 2 * 4.7e-6  # as FN7631 and FN7839 advise
    boost_vin: float | None = None
    corner: str = "typical"
    ambient: float | None = None
    theta_ja: float | None = None
    thermal_time: float = TIME_CONSTANT
    # ISL97686 and ISL97687 only
    r_set2: float = 26.1e3
    r_sense: float = 0.05
    r_dim: float | None = None
    vsync_frequency: float = 180

    def __post_init__(self) -> None:
        checks.number("vin", self.vin)
        for name in ("strings", "leds", "ganged"):
            checks.whole(name, getattr(self, name), 1)
        for name in ("vf", "r_set", "r_pwm", "r_upper", "r_lower", "r_set2", "r_sense"):
            checks.positive(name, getattr(self, name))
        checks.number("c_out", self.c_out, 0, 1)
        checks.positive("thermal_time", self.thermal_time)
        for name in ("r_dim", "theta_ja"):
            if getattr(self, name) is not None:
                checks.positive(name, getattr(self, name))
        if self.boost_vin is not None:
            checks.number("boost_vin", self.boost_vin)
        if self.ambient is not None:
            checks.number("ambient", self.ambient, -273.15)
        elif self.theta_ja is not None or self.thermal_time != TIME_CONSTANT:
            raise ValueError("theta_ja and thermal_time need ambient=, which makes the chip heat")
        for name in ("direct", "bus"):
            if not isinstance(getattr(self, name), bool):
                raise TypeError(f"{name} must be True or False, not {getattr(self, name)!r}")


class String:
    """LEDs in series, which a test can break and mend."""

    def __init__(self, leds: int, vf: float, changed: Callable[[], None]) -> None:
        self._leds = leds
        self._vf = vf
        self._changed = changed
        self._broken = False
        self._shorted = 0
        self._zeners = 0

    @property
    def vf(self) -> float:
        """The forward voltage of each LED, in volts."""
        return self._vf

    @vf.setter
    def vf(self, volts: float) -> None:
        self._vf = checks.positive("vf", volts)
        self._changed()

    @property
    def voltage(self) -> float:
        """What the whole string drops, in volts: infinite when it is open."""
        if self._broken:
            return math.inf
        return self._working * self._vf + self._zeners * ZENER_VOLTAGE

    @property
    def _working(self) -> int:
        return self._leds - self._shorted - self._zeners

    def open(self, zener: bool = False) -> None:
        """One more LED fails open. With a Zener across it, the string still conducts."""
        if not zener:
            self._broken = True
        elif self._working:
            self._zeners += 1
        else:
            raise ValueError("the string has no working LED left to open")
        self._changed()

    def short(self, leds: int = 1) -> None:
        """That many more LEDs fail short."""
        self._shorted += checks.whole("leds", leds, 1, self._working)
        self._changed()

    def repair(self) -> None:
        """Undoes every open and short. A channel that has faulted out stays out."""
        self._broken = False
        self._shorted = self._zeners = 0
        self._changed()
