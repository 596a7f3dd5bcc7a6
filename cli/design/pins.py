"""Each package's pin numbers, from the datasheets' pin tables."""

from __future__ import annotations

_ISL97671 = "FAULT VIN EN VDC PWM SDA SCL FPWM AGND CH0 CH1 CH2 CH3 CH4 CH5 OVP RSET COMP PGND LX"
_ISL9768X = (
    "{} VLOGIC EN_VSYNC VDC VIN EN AGND GD SLEW CS PGND PWM_SET/PLL OVP COMP ISET1 ISET2 OSC {} "
    "PGND CH4 CH3 CH2 CH1 PGND CSEL"
)
#: The QFN's pins, from pin 1 on. The ISL97686 has two pins named CS.
_QFN = {
    "ISL97671": _ISL97671,
    "ISL97671A": _ISL97671,  # assumed
    "ISL97677": (
        "PGND SCL SDA PWM AGND AGND AGND AGND AGND VLOGIC FSW FPWM RSET COMP AGND VIN EN VDC "
        "PGND LX LX PGND OVP NC CH1 CH2 CH3 CH4 CH5 CH6 CH7 CH8"
    ),
    "ISL97686": _ISL9768X.format("SDO CS(SPI) CLK SDI", "NC"),
    "ISL97687": _ISL9768X.format("PWMI STV EN_ADIM EN_PS", "ACTL"),
    "ISL97692": "AGND COMP ISET ENPS PWMI EN VIN FPWM LX PGND FSW OVP CH1 CH2 CH3 CH4",
    "ISL97693": "CH5 CH6 AGND COMP ISET PWMI EN VIN LX PGND FSW OVP CH1 CH2 CH3 CH4",
    "ISL97694A": (
        "CH6 AGND COMP ISET SCL NC SDA/PWMI EN VIN FPWM LX PGND NC FSW OVP CH1 CH2 CH3 CH4 CH5"
    ),
}
#: The ISL97692's bumps, from A1 to D4.
_WLCSP = "LX EN FPWM ENPS PGND VIN PWMI COMP OVP FSW ISET AGND CH1 CH2 CH3 CH4"


def pins_of(chip: str, package: str) -> dict[str, list[str]]:
    """The numbers of the pins that have each name, in the QFN's order."""
    names = _QFN[chip].split()
    numbers = [str(index + 1) for index in range(len(names))]
    if package == "SOIC":  # the same ring of pins, four places on
        numbers = numbers[4:] + numbers[:4]
    elif package == "WLCSP":
        names, numbers = _WLCSP.split(), [row + column for row in "ABCD" for column in "1234"]
    found: dict[str, list[str]] = {}
    for name, number in zip(names, numbers):
        found.setdefault(name, []).append(number)
    return found


def channels_of(pins: dict[str, list[str]]) -> list[str]:
    return sorted(name for name in pins if name.startswith("CH"))
