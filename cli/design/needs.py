"""What the engineer asks for, in SI units."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..errors import BadInput
from ..units import engineering as shown

_MAY_BE_ZERO = ("chip", "package", "strapped", "caveat", "ambient", "esr", "tolerance")
#: For each option that takes a range, the fields of ``Needs`` that hold its two ends.
ENDS = {
    "vf": ("vf_min", "vf"),
    "vin": ("vin", "vin_max"),
    "boost_vin": ("boost_vin", "boost_vin_max"),
    "ambient": ("ambient_min", "ambient"),
}
_UNITS = {"current": "A", "inductor": "H", "capacitor": "F", "esr": "ohm"}


def as_fields(options: dict[str, Any]) -> dict[str, Any]:
    """The fields of ``Needs`` that those options set."""
    found = {name: value for name, value in options.items() if name not in ENDS}
    for option, ends in ENDS.items():
        found.update(zip(ends, options.get(option) or ()))
    return found


def _typed(option: str, value: Any) -> str:
    if option in ENDS:
        return "-".join(dict.fromkeys(f"{end:.10g}" for end in value))
    if option == "tolerance":
        return f"{100 * value:g}%"
    return shown(value, _UNITS.get(option, ""), 6).replace(" ", "")


class Remedy(NamedTuple):
    words: str
    changes: dict[str, Any]  # by option
    enough: bool = True  # the design is then accepted
    sentence: str = ""  # for when it stands alone; {} is its options

    @property
    def options(self) -> str:
        """As they are typed."""
        pairs = self.changes.items()
        return " ".join(f"--{name.replace('_', '-')} {_typed(name, new)}" for name, new in pairs)


@dataclass(frozen=True)
class Needs:
    chip: str
    leds: int
    vf: float  # the highest
    current: float  # of one string
    vin: float  # the lowest
    strings: int | None = None
    ganged: int = 1
    dimming: float | None = None
    resolution: int | None = None
    switching: float = 600e3
    inductor: float = 10e-6
    capacitor: float = 9.4e-6
    esr: float = 0.005
    ambient: float = 25.0  # the highest
    tolerance: float = 0.01
    r_upper: float | None = None
    r_lower: float | None = None
    # The other ends of the ranges, and a separate supply for the inductor
    vf_min: float | None = None
    vin_max: float | None = None
    ambient_min: float | None = None
    boost_vin: float | None = None
    boost_vin_max: float | None = None
    # What a part number says, beside the chip
    package: str = "QFN"
    strapped: bool = False
    caveat: str = ""

    def changed(self, options: dict[str, Any]) -> Needs:
        return replace(self, **as_fields(options))

    def check_signs(self) -> None:
        for name, value in vars(self).items():
            option = name.removesuffix("_min").removesuffix("_max")
            if option not in _MAY_BE_ZERO and value is not None and value <= 0:
                raise BadInput(f"--{option.replace('_', '-')} must be above 0")

    @property
    def vf_range(self) -> tuple[float, float]:
        return self.vf_min or self.vf, self.vf

    @property
    def vin_range(self) -> tuple[float, float]:
        return self.vin, self.vin_max or self.vin

    @property
    def boost_range(self) -> tuple[float, float]:
        """The inductor's supply."""
        if self.boost_vin is None:
            return self.vin_range
        return self.boost_vin, self.boost_vin_max or self.boost_vin

    @property
    def boost_option(self) -> str:
        return "vin" if self.boost_vin is None else "boost_vin"

    @property
    def boost_supply(self) -> str:
        """Its name, for a remedy."""
        return "VIN" if self.boost_vin is None else "--boost-vin"

    @property
    def ambient_range(self) -> tuple[float, float]:
        return self.ambient if self.ambient_min is None else self.ambient_min, self.ambient
