"""How each pin that a host may drive is held, so that none floats."""

from __future__ import annotations

from typing import NamedTuple

from .pins import pins_of
from .sheet import Sheet

ANALOG_DIMMING = 1e3  # FN7714: the least dimming frequency while EN_ADIM is high
UP, DOWN = "pull-up", "pull-down"


class Input(NamedTuple):
    use: str
    pull: str = ""
    ohms: float = 4.7e3  # as in the wiring drawings: it overcomes a host's own pull-up


_PWM, _SDA = Input("host's PWM"), Input("host's SDA", UP)
_PHASE_SHIFT = Input("high for phase shift", DOWN)
_INPUTS = {
    "EN": Input("enable, at a logic level", DOWN),
    "SCL": Input("host's SCL", UP),
    "SDA": _SDA,
    "SDA/PWMI": _SDA,
    "PWM": Input("host's PWM, or a logic high"),
    "PWMI": _PWM,
    "ENPS": _PHASE_SHIFT,
    "CLK": Input("host's SCK"),
    "SDI": Input("host's MOSI, or the last SDO"),
    "SDO": Input("to the next chip's SDI"),
    "CS(SPI)": Input("host's chip select"),
    "ACTL": Input("0.3 to 3 V, for analog dimming", DOWN, 100e3),  # a light load for a DAC
    "EN_ADIM": Input("high for analog dimming", DOWN),
    "EN_PS": _PHASE_SHIFT,
    "CSEL": Input("low for ISET1, high for ISET2", DOWN),
}


def grounded(sheet: Sheet) -> list[str]:
    """The pins of the modes that this board cannot use."""
    needs = sheet.needs
    names = ["EN_VSYNC", "STV"]  # as a resistor sets the dimming frequency
    if needs.strapped:
        names += ["SCL", "SDA"]
    if needs.ganged > 1:
        names += ["ENPS"]
    if sheet.figures["dimming"] < ANALOG_DIMMING:
        names += ["EN_ADIM", "ACTL"]
    return [name for name in names if name in pins_of(needs.chip, needs.package)]


def driven(sheet: Sheet) -> dict[str, Input]:
    inputs = {**_INPUTS, "PWM": _PWM, "SDA/PWMI": _PWM} if sheet.needs.strapped else _INPUTS
    pins, low = pins_of(sheet.needs.chip, sheet.needs.package), grounded(sheet)
    return {name: one for name, one in inputs.items() if name in pins and name not in low}
