"""One switching cycle of a boost in its steady state, with its conduction losses.

Between its edges the inductor sees a fixed voltage through a fixed resistance, so its current is
two exponentials. The diode stops the second at zero, which is all that makes it discontinuous.
"""

from __future__ import annotations

import math
from typing import NamedTuple

_HALVINGS = 36  # of the duty, on which the current of a continuous boost depends steeply
_NUDGE = 1e-6  # of the duty, to see whether more of it still delivers more
_SAMPLES = 32  # of V_OUT, while the diode conducts


class Stage(NamedTuple):
    vin: float
    vout: float
    load: float
    hertz: float
    inductor: float
    inductor_resistance: float
    switch_resistance: float  # with the sense resistor, if there is one
    diode_drop: float
    capacitor: float
    esr: float


class _Ramp(NamedTuple):
    """The inductor's current, on its way from ``start`` to where the resistance would hold it."""

    start: float
    final: float
    time_constant: float

    def at(self, seconds: float) -> float:
        return self.start - (self.final - self.start) * math.expm1(-seconds / self.time_constant)

    def charge(self, seconds: float) -> float:
        return self.final * seconds - self.time_constant * (self.at(seconds) - self.start)


class Cycle:
    """The current that repeats itself at a given duty, while V_OUT is held."""

    def __init__(self, stage: Stage, duty: float) -> None:
        self.stage, self.duty = stage, duty
        self._on, self._off = duty / stage.hertz, (1 - duty) / stage.hertz
        on_ohms = stage.inductor_resistance + stage.switch_resistance
        off_ohms = stage.inductor_resistance + stage.esr
        off_volts = stage.vin - stage.diode_drop - stage.vout + stage.esr * stage.load
        rise = _Ramp(0, stage.vin / on_ohms, stage.inductor / on_ohms)
        fall = _Ramp(rise.at(self._on), off_volts / off_ohms, stage.inductor / off_ohms)
        left_over = fall.at(self._off)
        self.continuous = left_over > 0
        if self.continuous:  # what each cycle leaves builds up, as a geometric series
            decay = self._on / rise.time_constant + self._off / fall.time_constant
            rise = _Ramp(-left_over / math.expm1(-decay), *rise[1:])
            fall = _Ramp(rise.at(self._on), *fall[1:])
        else:
            self._off = fall.time_constant * math.log1p(-fall.start / fall.final)
        self._rise, self._fall = rise, fall
        self.peak = fall.start
        #: The diode's average current.
        self.delivered = fall.charge(self._off) * stage.hertz

    @property
    def average(self) -> float:
        """The inductor's current, which is the supply's."""
        return self._rise.charge(self._on) * self.stage.hertz + self.delivered

    @property
    def switch_mean_square(self) -> float:
        """Of its current, by Simpson's rule."""
        first, middle = self._rise.start, self._rise.at(self._on / 2)
        return self.duty * (first**2 + 4 * middle**2 + self.peak**2) / 6

    @property
    def ripple(self) -> float:
        """V_OUT is lowest just before the diode conducts. The ESR then takes the whole peak."""
        stage, fall = self.stage, self._fall
        times = (self._off * step / _SAMPLES for step in range(_SAMPLES + 1))
        return max(
            (fall.charge(time) - stage.load * time) / stage.capacitor + stage.esr * fall.at(time)
            for time in times
        )


def steady_cycle(stage: Stage) -> Cycle | None:
    """That of the least duty that carries the load, or None if the losses let no duty carry it."""
    low, high = 0.0, 1 - _NUDGE
    for _ in range(_HALVINGS):
        duty = (low + high) / 2
        delivered = Cycle(stage, duty).delivered
        if delivered >= stage.load or Cycle(stage, duty + _NUDGE).delivered < delivered:
            high = duty
        else:
            low = duty
    cycle = Cycle(stage, high)
    return cycle if cycle.delivered >= stage.load else None
