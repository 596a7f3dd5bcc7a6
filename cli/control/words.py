"""Faults and registers in words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from isl976xx._inspection import Field
from isl976xx.smbus import Status

#: By the label of the register's lowest field.
REGISTER_TITLES = {
    "BRT": "Brightness",
    "BRT[11:4]": "Brightness MSB",
    "BRT[3:0]": "Brightness LSB",
    "BL_CTL": "Control",
    "FAULT": "Status",
    "REV": "Identification",
    "BRTDC": "DC brightness",
    "VSC": "Configuration",
    "CH": "Channels",
    "PhaseShift": "Phase shift",
}
_MEANINGS: dict[str, Callable[[Any], str]] = {
    "BL_CTL": lambda on: "on" if on else "off",
    "PWM_MD,PWM_SEL": str,
    "En12Bit,En10Bit": "{} bits".format,
    "FSW": lambda hertz: f"{hertz / 1e6:g} MHz" if hertz >= 1e6 else f"{hertz / 1e3:g} kHz",
    "VSC": lambda volts: f"{volts} V" if volts else "disabled",
}


def field(field: Field[Any], register: int) -> str:
    """As ``VSC=2 (4.8 V)``."""
    code = (register & field.bit_mask) >> field.lowest_bit
    if field.label == "CH":
        return " ".join(f"CH{n}={code >> n & 1}" for n in range(field.bit_mask.bit_length())[::-1])
    if field.label not in _MEANINGS:
        return f"{field.label}={code}"
    value = field.decode(register)
    defined = field.encode(value) == register & field.bit_mask
    return f"{field.label}={code} ({_MEANINGS[field.label](value) if defined else 'undefined'})"


def faults(status: Status) -> list[str]:
    found = []
    if status.thermal:
        found.append("overheated")
    if status.overcurrent:
        found.append("input overcurrent, or a shorted output")
    if status.channels_down == 1 < len(status.failed_channels or ()):
        suspects = ", ".join(map(str, status.failed_channels))
        found.append(f"one of channels {suspects} has failed (the rest of them are disabled)")
    elif status.failed_channels:
        found += [f"channel {channel} has failed" for channel in status.failed_channels]
    elif status.channels_down:
        how_many = "one channel has" if status.channels_down == 1 else "two or more channels have"
        found.append(f"{how_many} failed (the chip does not say which)")
    if status.fault and not found:
        found.append("an earlier fault, which has passed")
    return found


def describe_status(status: Status) -> str:
    return "; ".join(["on" if status.on else "off", *(faults(status) or ["no faults"])])
