"""The ISL97671A: an ISL97671 with 50 mA a channel (FN7709)."""

from .isl97671 import ISL97671, REV


class ISL97671A(ISL97671):
    """The ISL97671A. It takes the ISL97671's arguments, and is assumed to have its registers."""

    _CHIP = "ISL97671A"

    def _identify(self) -> None:
        """We do not know its ID, so any will do."""
        self._registers.read(REV.address)
