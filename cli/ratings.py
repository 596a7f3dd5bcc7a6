"""What sizing a board needs from each datasheet, beyond the models' constants."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Ratings:
    vin: tuple[float, float]
    vout: float
    ovp_reference: tuple[float, float]  # least and most
    r_upper: float
    switching: tuple[float, float]
    switching_gain: float | None  # frequency x resistor; None if a register sets it
    least_duty: float
    switch_limit: float | None  # the guaranteed least; None if a sense resistor sets it
    theta_ja: float  # of the QFN package
    advised_current: float = math.inf
    least_current: float = 0.0
    max_ambient: float = 85


_ISL9768X = Ratings(
    (9, 32), 75, (1.18, 1.24), 1e6, (200e3, 1.2e6), 5e10, 0.26, None, 32, max_ambient=105
)
_ISL9769X = Ratings(
    (2.4, 5.5),
    26,
    (1.18, 1.24),
    475e3,
    (400e3, 1.5e6),
    8.65e10,
    0.15,
    2.45,
    51,
    least_current=0.002,
)
RATINGS = {
    "ISL97671": Ratings(
        (4.5, 26.5), 45, (1.19, 1.25), 1e6, (600e3, 1.2e6), None, 0.17, 1.5, 40, 0.030
    ),
    "ISL97677": Ratings(
        (4.75, 26), 45, (1.18, 1.24), 1e6, (500e3, 1.5e6), 5e10, 0.10, 3.0, 31, 0.045
    ),
    "ISL97686": _ISL9768X,
    "ISL97687": _ISL9768X,
    "ISL97692": _ISL9769X,
    "ISL97693": _ISL9769X,
    "ISL97694A": replace(_ISL9769X, theta_ja=45),
}

MAX_JUNCTION = 125
SENSE_RANGE = (0.020, 0.100)  # FN7953, under Eq. 5
#: FN7839 Table 4: up to each switching frequency, the least and most inductance.
INDUCTORS = (
    (700e3, 10e-6, 15e-6),
    (1e6, 6.8e-6, 10e-6),
    (1.499e6, 4.7e-6, 8.2e-6),
    (math.inf, 3.3e-6, 4.7e-6),
)
