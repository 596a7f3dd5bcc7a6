"""What the engineer asks for, in SI units."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import BadInput

_MAY_BE_ZERO = ("chip", "package", "strapped", "caveat", "ambient", "esr", "tolerance")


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
    def boost_supply(self) -> str:
        """Its name, for a remedy."""
        return "VIN" if self.boost_vin is None else "--boost-vin"

    @property
    def ambient_range(self) -> tuple[float, float]:
        return self.ambient if self.ambient_min is None else self.ambient_min, self.ambient
