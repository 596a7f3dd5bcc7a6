"""What sizing a board needs from each datasheet, beyond the models' constants."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

#: Pairs of a switching frequency, and the duty that the datasheet gives at it.
DutyTable = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Ratings:
    """For the QFN packages, until ``in_package()`` picks another."""

    vin: tuple[float, float]
    vout: float  # the most in operation
    absolute_vout: float  # the absolute maximum of the CH and LX pins
    least_vout_at_top: float  # the least V_OUT at the highest VIN, from the note on VIN
    ovp_reference: tuple[float, float]  # least and most
    r_upper: float
    switching: tuple[float, float]
    switching_gain: float | None  # frequency x resistor; None if a register sets it
    least_duty: DutyTable
    greatest_duty: DutyTable
    switch_limit: float | None  # the guaranteed least; None if a sense resistor sets it
    theta_ja: float
    #: The series resistor and capacitor on COMP, and the capacitor beside them.
    compensation: tuple[float, float, float | None] | None = None  # None: only in a figure
    boost_vin: tuple[float, float] | None = None  # where a separate supply is described
    input_capacitor: float = 10e-6
    #: That of the inductor in the table's efficiency rows. FN7953 and FN7714 name none.
    inductor_resistance: float = 0.100
    bypassed: tuple[str, ...] = ()  # the regulators' pins, which take 1 uF each
    advised_current: float = math.inf
    least_current: float = 0.0
    greatest_current: float = math.inf  # where the package carries less than the chip
    lx_current: float = math.inf  # the absolute maximum of its average
    max_ambient: float = 85
    slowest: float = 0.9  # the least switching frequency, as a share of the typical
    switch_limit_ambient: tuple[float, float] = (-40, math.inf)  # where that limit is guaranteed
    assumed_from: str = ""  # the datasheet that stands in for the chip's own
    bootstrapped: tuple[float, float, float] | None = None  # least and most in, and most out

    def in_package(self, package: str) -> Ratings:
        return replace(self, **_PACKAGES[package])

    def when_bootstrapped(self) -> Ratings:
        """V_OUT is then on the VIN pin, whose absolute maximum is 28 V in FN7631."""
        assert self.bootstrapped
        low, high, vout = self.bootstrapped
        return replace(self, vin=(low, high), vout=vout, absolute_vout=28, least_vout_at_top=0)


_PACKAGES: dict[str, dict[str, Any]] = {
    "QFN": {},
    "SOIC": {"theta_ja": 54},  # FN7953, FN7714
    "WLCSP": {"theta_ja": 82, "switch_limit": 1.2, "greatest_current": 0.030, "lx_current": 1.0},
}
_ISL9768X = Ratings(
    vin=(9, 32),
    vout=75,
    absolute_vout=75,
    least_vout_at_top=35,
    ovp_reference=(1.18, 1.24),
    r_upper=1e6,
    switching=(200e3, 1.2e6),
    switching_gain=5e10,
    least_duty=((1.2e6, 0.26),),
    greatest_duty=((600e3, 0.92),),
    switch_limit=None,
    theta_ja=32,
    compensation=(25e3, 2.2e-9, 47e-12),
    bypassed=("VDC", "VLOGIC"),
    max_ambient=105,
)
_ISL9769X = Ratings(
    vin=(2.4, 5.5),
    vout=26,
    absolute_vout=28,
    least_vout_at_top=6,
    ovp_reference=(1.18, 1.245),  # the table's; Eq. 12 has only 1.24
    r_upper=475e3,
    switching=(400e3, 1.5e6),
    switching_gain=8.65e10,
    least_duty=((400e3, 0.11), (1.5e6, 0.15)),
    greatest_duty=((400e3, 0.935), (1.5e6, 0.93)),
    switch_limit=2.45,
    theta_ja=51,
    compensation=(12e3, 15e-9, None),
    boost_vin=(2.4, 23),
    input_capacitor=4.7e-6,
    inductor_resistance=0.150,
    least_current=0.002,
    lx_current=2.6,
    switch_limit_ambient=(-40, 55),
)
_ISL97671 = Ratings(
    vin=(4.5, 26.5),
    vout=45,
    absolute_vout=45,
    least_vout_at_top=28,
    ovp_reference=(1.19, 1.25),
    r_upper=1e6,
    switching=(600e3, 1.2e6),
    switching_gain=None,
    least_duty=((600e3, 0.095), (1.2e6, 0.17)),
    greatest_duty=((600e3, 0.90), (1.2e6, 0.81)),
    switch_limit=1.5,
    theta_ja=40,
    boost_vin=(2.7, 26),
    bypassed=("VDC",),
    advised_current=0.030,
    slowest=475 / 600,
)
RATINGS = {
    "ISL97671": _ISL97671,
    "ISL97671A": replace(  # FN7709's first page
        _ISL97671, assumed_from="FN7631", advised_current=math.inf, bootstrapped=(3, 21, 26.5)
    ),
    "ISL97677": Ratings(
        vin=(4.75, 26),
        vout=45,
        absolute_vout=45,
        least_vout_at_top=28,
        ovp_reference=(1.18, 1.24),
        r_upper=1e6,
        switching=(500e3, 1.5e6),
        switching_gain=5e10,
        least_duty=((500e3, 0.10),),
        greatest_duty=((500e3, 0.90),),
        switch_limit=3.0,
        theta_ja=31,
        bypassed=("VDC", "VLOGIC"),
        advised_current=0.045,
        switch_limit_ambient=(25, 85),
    ),
    "ISL97686": _ISL9768X,
    "ISL97687": _ISL9768X,
    "ISL97692": _ISL9769X,
    "ISL97693": _ISL9769X,
    "ISL97694A": replace(_ISL9769X, theta_ja=45),
}

MAX_JUNCTION = 125
PROTECTION_OHMS = 0.05  # of the ISL97671's P-channel FET: our choice, to which it is rated
DIODE_DROP = 0.5  # V_D of FN7631 Eq. 20. No datasheet gives it, so the diode is rated to this.
INDUCTOR_TOLERANCE, RESISTOR_TOLERANCE = 0.2, 0.01  # of the parts that we list
#: What we take to be near the 10 uH and the 2 x 4.7 uF of ceramic that the datasheets use.
USUAL_INDUCTOR, USUAL_CAPACITOR, USUAL_ESR = (3.3e-6, 33e-6), (4.7e-6, 47e-6), (0.0, 0.1)
SENSE_RANGE = (0.020, 0.100)  # FN7953, under Eq. 5
#: FN7839 Table 4: up to each switching frequency, the least and most inductance.
INDUCTORS = (
    (700e3, 10e-6, 15e-6),
    (1e6, 6.8e-6, 10e-6),
    (1.499e6, 4.7e-6, 8.2e-6),
    (math.inf, 3.3e-6, 4.7e-6),
)


def is_within(value: float, least: float, most: float) -> bool:
    """For a part's value, which may have been rounded."""
    return least * 0.999 <= value <= most * 1.001


def inductors_at(hertz: float) -> tuple[float, float]:
    return next((least, most) for top, least, most in INDUCTORS if hertz <= top)
