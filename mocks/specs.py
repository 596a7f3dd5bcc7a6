"""Each chip's constants, from its datasheet. Typical values, in SI units."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from .circuit import Circuit


@dataclass(frozen=True, eq=False)
class Spec:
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
    soft_start_steps: int
    soft_start_interval: float
    # Supply and EN
    uvlo_falling: float
    uvlo_rising: float
    wake_time: float
    turn_on_delay: float = 0.0
    enable_hold: float = 0.0  # how long EN must be low to shut the chip down
    vin_trip: float = math.inf
    # Faults
    hot: float = math.inf  # the lower thermal threshold
    hot_timeout: float = math.inf
    fourth_short_stops_all: bool = False
    short_is_relative: bool = False  # measured from the lowest CH pin, not from ground
    sink_resistance: float = 0.0  # raises the headroom at high currents
    ganged_current_limit: float | None = None  # where ganging lets each channel carry more

    def channel_limit(self, ganged: int) -> float:
        return (self.ganged_current_limit if ganged > 1 else None) or self.current_limit

    def headroom_at(self, current: float) -> float:
        return max(self.headroom, self.sink_resistance * current)


ISL97671 = Spec(
    name="ISL97671",
    datasheet="FN7631",
    channels=6,
    circuit=Circuit(12, 6, 10, 3.2, r_set=20.52e3, r_pwm=333e3, r_upper=1e6, r_lower=30e3),
    current_gain=410.5,  # Eq. 2
    current_limit=0.040,
    headroom=0.5,
    short_threshold=5.85,
    dimming_gain=6.66e7,  # Eq. 12
    dimming_range=(0, 30e3),
    input_range=(200, 30e3),
    ovp_reference=1.21,  # Eq. 1
    ovp_floor=0.64,
    max_duty=0.90,
    switch_limit=2.2,
    switch_resistance=0.235,
    bias_current=0.005,
    soft_start_steps=8,
    soft_start_interval=0.001,
    uvlo_falling=2.95 - 0.275,  # the table's middle, less its hysteresis
    uvlo_rising=2.95,
    wake_time=0.004,
    turn_on_delay=0.004,
    enable_hold=0.0305,
    hot=130,
    hot_timeout=800e-6,
)

ISL97677 = Spec(
    name="ISL97677",
    datasheet="FN6996",
    channels=8,
    circuit=Circuit(12, 8, 10, 3.2, r_set=36e3, r_pwm=333e3, r_upper=1e6, r_lower=30e3),
    current_gain=707.9,  # Eq. 2
    current_limit=0.050,
    headroom=0.5,
    sink_resistance=20,  # the table has 1.0 V at 50 mA, the prose 0.5 V
    short_threshold=4.0,
    dimming_gain=6.66e7,  # Eq. 3
    dimming_range=(0, 30e3),
    input_range=(200, 20e3),
    ovp_reference=1.21,  # Eq. 1
    ovp_floor=0.64,
    max_duty=0.90,
    switch_limit=3.0,  # the table's minimum: it has no typical value
    switch_resistance=0.130,
    bias_current=0.010,
    soft_start_steps=9,
    soft_start_interval=0.002,
    uvlo_falling=2.8,
    uvlo_rising=3.1,
    wake_time=0.004,  # not given: the ISL97671's
    turn_on_delay=0.004,
    hot=130,
    fourth_short_stops_all=True,
)

ISL97694A = Spec(
    name="ISL97694A",
    datasheet="FN7839",
    channels=6,
    circuit=Circuit(3.7, 6, 7, 3.0, r_set=53e3, r_pwm=29.1e3, r_upper=470e3, r_lower=23.7e3),
    current_gain=1066,  # Eq. 1
    current_limit=0.030,
    headroom=0.3,
    short_threshold=8.0,
    dimming_gain=58.1e6,  # Eq. 7, at 8 bits
    dimming_range=(100, 30e3),
    input_range=(100, 30e3),
    ovp_reference=1.22,  # Eq. 9
    ovp_floor=0.40,
    max_duty=0.93,
    switch_limit=2.8,
    switch_resistance=0.212,
    bias_current=0.0025,
    soft_start_steps=8,
    soft_start_interval=0.001,
    uvlo_falling=2.0,
    uvlo_rising=2.15,
    wake_time=0.002,
)

ISL97692 = replace(
    ISL97694A,
    name="ISL97692",
    channels=4,
    circuit=replace(ISL97694A.circuit, strings=4, r_pwm=291e3),
    current_limit=0.040,
)

ISL97693 = replace(ISL97694A, name="ISL97693", circuit=replace(ISL97694A.circuit, direct=True))

ISL97687 = Spec(
    name="ISL97687",
    datasheet="FN7714",
    channels=4,
    circuit=Circuit(24, 4, 18, 3.0, r_set=28.7e3, r_pwm=16.5e3, r_upper=1e6, r_lower=19e3),
    current_gain=2919,  # Eq. 2
    current_limit=0.160,
    ganged_current_limit=0.175,  # 2 x 350 mA, or 1 x 700 mA
    headroom=0.75,
    short_threshold=8.0,
    dimming_gain=1.665e7,  # Eq. 3
    dimming_range=(0, 20e3),
    input_range=(60, 20e3),
    ovp_reference=1.21,  # Eq. 1
    ovp_floor=0.30,
    max_duty=0.92,
    switch_limit=3.4,  # with 50 mohm: Eq. 5
    switch_resistance=0.0,  # the switch is not on the chip
    bias_current=0.010,
    soft_start_steps=9,
    soft_start_interval=0.002,
    uvlo_falling=2.8,
    uvlo_rising=3.1,
    wake_time=0.0,  # not given
    vin_trip=35,
    fourth_short_stops_all=True,
    short_is_relative=True,
)

ISL97686 = replace(ISL97687, name="ISL97686", datasheet="FN7953")
