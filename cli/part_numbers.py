"""Which chip a name means, as it is ordered, marked on the package, or written in short."""

from __future__ import annotations

import re
from typing import NamedTuple

from .errors import BadInput

CHIPS = (
    *("ISL97671", "ISL97671A", "ISL97677", "ISL97686", "ISL97687"),
    *("ISL97692", "ISL97693", "ISL97694A"),
)
#: The chips that are on I2C.
ADDRESSES = {"ISL97671": 0x2C, "ISL97671A": 0x2C, "ISL97677": 0x2C, "ISL97694A": 0x2D}

ISL97671A_CAVEAT = (
    "the ISL97671A is known from the first page of FN7709. We have not seen the rest of its "
    "datasheet, and assume it to be as the ISL97671's"
)

#: What follows "ISL" in a part number, and the short marks of the ordering tables.
_NUMBERS = {
    **{chip[3:]: chip for chip in CHIPS},
    "976787": "ISL97687",  # as FN7714's ordering table prints the SOIC
    "7671": "ISL97671",
    "7692": "ISL97692",
    "7693": "ISL97693",
    "694A": "ISL97694A",
}
#: The packages whose ratings differ from the QFN's, by chip and by the part number's letters.
_PACKAGES = {("ISL97686", "IB"): "SOIC", ("ISL97687", "IB"): "SOIC", ("ISL97692", "II"): "WLCSP"}
_STRAPPABLE = ("ISL97671", "ISL97671A", "ISL97677", "ISL97694A")
_NAME = re.compile(
    r"(?:ISL)?(?P<number>\d+A?)"
    r"(?:(?P<strapped>PWM)|(?:(?P<package>IRT?|IB|II)Z?)?(?:T|TK|T7A?|T13|TR|[LH]?EV(?:AL)?1?Z?)?)"
)


class Part(NamedTuple):
    chip: str  # whose driver and model serve it
    package: str = "QFN"
    strapped: bool = False  # with its bus grounded, as in ISL97671PWM
    caveat: str = ""


def read(text: str) -> Part:
    """ISL97671IRZ-T, isl97671, 97671, 7671 and "ISL9767 7IRZ" all name a chip."""
    found = _NAME.fullmatch(re.sub(r"[\s_\-\u2010-\u2015]", "", text.upper()))
    chip = _NUMBERS.get(found["number"], "") if found else ""
    caveat = ISL97671A_CAVEAT if chip == "ISL97671A" else ""
    if not found or not chip or (found["strapped"] and chip not in _STRAPPABLE):
        raise BadInput(f"no chip {text!r}: choose from {', '.join(CHIPS)}")
    package = _PACKAGES.get((chip, found["package"]), "QFN")
    return Part(chip, package, bool(found["strapped"]), caveat)
