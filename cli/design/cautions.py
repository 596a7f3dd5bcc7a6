"""What whoever builds a board must know, even if its design is sound."""

from __future__ import annotations

from collections.abc import Iterator

from ..units import engineering as shown
from .sheet import Sheet

SAFE_TO_TOUCH = 60  # volts of DC


def cautions(sheet: Sheet) -> Iterator[str]:
    figures = sheet.figures
    amperes = figures["input_current_worst"]
    if sheet.has_one_supply:
        amperes += sheet.spec.at("max").bias_current
    yield (
        f"Fuse the supply, at about twice the {shown(amperes, 'A')} that it gives, with a slow "
        "fuse for the in-rush: the boost's switch cannot stop a short on V_OUT."
    )
    yield (
        "Ceramic capacitors can lose half their value or more under DC bias: the output needs "
        f"its {shown(sheet.needs.capacitor, 'F')} at {figures['vout']:.1f} V."
    )
    if figures["ovp_max"] > SAFE_TO_TOUCH:
        yield (
            f"V_OUT can reach {figures['ovp_max']:.1f} V, and over {SAFE_TO_TOUCH} V is a shock "
            "hazard: cover it, and let it discharge before you touch it."
        )
