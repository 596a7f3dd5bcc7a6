"""The figures that describe a chip, in SI units."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from .circuit import Circuit

CORNERS = ("min", "typical", "max")


@dataclass(frozen=True, eq=False)
class Spec:
    """Typical values, until ``at()`` picks a corner."""

    name: str
    datasheet: str
    channels: int
    circuit: Circuit
    # Current sinks
    current_gain: float  # LED current x R_SET
    current_limit: float
    headroom: float
    short_threshold: float
    # Dimming
    dimming_gain: float  # dimming frequency x R_PWM
    dimming_range: tuple[float, float]
    input_range: tuple[float, float]
    # Boost
    ovp_reference: float
    ovp_floor: float  # the least V_OUT that it regulates, as a share of OVP
    max_duty: float
    switch_limit: float
    switch_resistance: float
    bias_current: float
    shutdown_current: float
    soft_start_steps: int
    soft_start_interval: float
    # Supply and EN
    uvlo_rising: float
    uvlo_hysteresis: float
    wake_time: float
    theta_ja: float
    #: The MIN and MAX columns of the electrical table, by field. None is an empty column.
    limits: Mapping[str, tuple[Any, Any]]
    turn_on_delay: float = 0.0
    enable_hold: float = 0.0  # how long EN must be low to shut the chip down
    vin_trip: float = math.inf
    # Faults
    overheated: float = 150
    cooled: float = -math.inf  # where it restarts by itself
    heat_outlasts_enable: bool = False  # only a loss of power ends overheating
    hot: float = math.inf  # the lower thermal threshold
    hot_timeout: float = math.inf
    fourth_short_stops_all: bool = False
    short_is_relative: bool = False  # measured from the lowest CH pin, not from ground
    sink_resistance: float = 0.0  # raises the headroom at high currents
    ganged_current_limit: float | None = None  # where ganging lets each channel carry more
    idle_bias_current: float | None = None  # with the LEDs dark
    bias_follows_duty: bool = False
    least_pulse: float = 350e-9  # in direct mode
    short_thresholds: tuple[float, ...] = ()  # where a register chooses
    analog_range: tuple[float, float] = (0.0, 0.0)  # the volts for 0% and for 100%

    def at(self, corner: str) -> Spec:
        if corner not in CORNERS:
            raise ValueError(f"corner must be one of {CORNERS}, not {corner!r}")
        if corner == "typical":
            return self
        column = {name: pair[corner == "max"] for name, pair in self.limits.items()}
        return replace(self, **{name: value for name, value in column.items() if value is not None})

    def bias_at(self, duty: float) -> float:
        idle = self.idle_bias_current or self.bias_current
        share = duty if self.bias_follows_duty else duty > 0
        return idle + (self.bias_current - idle) * share

    def channel_limit(self, ganged: int) -> float:
        return (self.ganged_current_limit if ganged > 1 else None) or self.current_limit

    def headroom_at(self, current: float) -> float:
        return max(self.headroom, self.sink_resistance * current)
