"""What all inert parts share."""

from __future__ import annotations

from typing import Any, TypeVar

from ...hardware.wiring import Wiring
from ..board_time import BoardBench

Kind = TypeVar("Kind", bound="Part")


class Part:
    """Programs derive classes from these, so their members have names that a program will not."""

    #: What the note at the end calls it.
    _inert_name = ""
    _inert_board: InertBoard
    _inert_released = False

    def _inert_claim(self, *pins: Any) -> None:
        self._inert_board.wiring.claim(lambda: not self._inert_released, *pins)

    def _inert_use(self) -> None:
        self._inert_board.use(self._inert_name)


class InertBoard:
    """One run's inert parts."""

    def __init__(self, bench: BoardBench, wiring: Wiring) -> None:
        self.bench, self.wiring, self.cpu = bench, wiring, bench.cpu

    def use(self, name: str) -> None:
        self.bench.inert_parts[name] = None

    def fit(self, kind: type[Kind], name: str | None = None) -> type[Kind]:
        """That class of part, for this board."""
        return type(name or kind.__name__, (kind,), {"_inert_board": self})


def ignore(*arguments: Any, **keywords: Any) -> None:
    pass
