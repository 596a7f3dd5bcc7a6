"""Each register with its fields, named as in the datasheets."""

from __future__ import annotations

from argparse import Namespace
from typing import Any, NamedTuple


class Field(NamedTuple):
    name: str
    lowest_bit: int
    bits: int = 1
    meanings: tuple[str, ...] = ()

    def describe(self, register: int) -> str:
        value = register >> self.lowest_bit & (1 << self.bits) - 1
        return f"{self.name}={value}" + (f" ({self.meanings[value]})" if self.meanings else "")


BL_CTL = Field("BL_CTL", 0, 1, ("off", "on"))
STATUS_BITS = ("FAULT", "THRM_SHDN", "OV_CURR", "BL_STAT", "1_CH_SD", "2_CH_SD")
SMBUS = {
    0x00: ("Brightness", [Field("BRT", 0, 8)]),
    0x01: ("Control", [Field("PWM_MD,PWM_SEL", 1, 2, ("dpst", "pwm", "i2c", "undefined")), BL_CTL]),
    0x02: ("Status", [Field(name, bit) for bit, name in enumerate(STATUS_BITS)][::-1]),
    0x03: ("Identification", [Field("LED_PANEL", 7), Field("MFG", 3, 4), Field("REV", 0, 3)]),
}
REGISTERS = {
    "ISL97677": SMBUS,
    "ISL97671": {
        **SMBUS,
        0x07: ("DC brightness", [Field("BRTDC", 0, 8)]),
        0x08: (
            "Configuration",
            [
                Field("DirectPWM", 6),
                Field("FSW", 2, 1, ("1.2 MHz", "600 kHz")),
                Field("VSC", 0, 2, ("disabled", "3.6 V", "4.8 V", "5.85 V")),
            ],
        ),
        0x09: ("Channels", [Field(f"CH{n}", n) for n in range(5, -1, -1)]),
        0x0A: ("Phase shift", [Field("EqualPhase", 7), Field("PhaseShift", 0, 7)]),
    },
    "ISL97694A": {
        0x00: ("Brightness MSB", [Field("BRT[11:4]", 0, 8)]),
        0x01: (
            "Control",
            [
                Field("En12Bit,En10Bit", 2, 2, ("8 bits", "10 bits", "12 bits", "undefined")),
                Field("PS_EN", 1),
                BL_CTL,
            ],
        ),
        0x02: ("Brightness LSB", [Field("BRT[3:0]", 4, 4)]),
    },
}


def dump(backlight: Any, options: Namespace) -> None:
    for address, (name, fields) in REGISTERS[options.chip].items():
        value = backlight.read_register(address)
        decoded = " ".join(field.describe(value) for field in fields)
        print(f"{address:#04x} {name:<14} {value:#04x}  {decoded}")
