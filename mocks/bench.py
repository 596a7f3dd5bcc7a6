"""The bench: buses, chips and a virtual clock."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from time import sleep as real_sleep
from typing import Any

from .buses.i2c import I2C, Segment
from .buses.pins import DigitalInOut
from .buses.spi import SPI
from .chips.chip import ChainChip, Chip, I2CChip, VsyncChip
from .chips.front_end import FrontEnd
from .chips.isl9768x import ISL97686, ISL97687
from .chips.isl9769x import ISL97692, ISL97693, ISL97694A
from .chips.isl97671 import ISL97671
from .chips.isl97671a import ISL97671A
from .chips.isl97677 import ISL97677
from .chips.registers import RegisterFrontEnd
from .core import checks
from .core.attributes import replaced
from .core.loop import VirtualLoop
from .core.readings import resolve
from .core.world import World
from .physics.spec import CORNERS

MODELS: dict[str, type[FrontEnd]] = {
    model.spec.name: model
    for model in (ISL97671, ISL97671A, ISL97677, ISL97686, ISL97687, ISL97692, ISL97693, ISL97694A)
}

TICKS_PERIOD = 1 << 29  # adafruit_ticks


class Bench:
    """Inside ``with``, ``isl976xx.clock`` and new asyncio loops run on this bench's time.

    :param strict: raise ``Violation`` from a call that breaks a rule; else only list it
    :param readings: answers to the open questions, from ``READINGS``
    :param keep: how many entries the log and each history hold at least
    :param first_tick: ``ticks_ms()`` at time 0, to test its wrap at 2**29
    :param corner: for the chips that are added without one
    """

    strict = readings = keep = first_tick = corner = property()  # only the constructor takes them

    def __init__(
        self,
        strict: bool = True,
        readings: Mapping[str, str] | None = None,
        *,
        keep: int = 10_000,
        first_tick: int = 0,
        corner: str = "typical",
    ) -> None:
        if corner not in CORNERS:
            raise ValueError(f"corner must be one of {CORNERS}, not {corner!r}")
        self._corner = corner
        self._world = world = World(strict, resolve(readings), checks.whole("keep", keep, 1))
        self._first_tick = checks.whole("first_tick", first_tick)
        self._replacements = ExitStack()
        self.i2c = I2C(world)
        self.spi = SPI(world)
        self.chips: list[Chip] = []
        self.log = world.log
        self.edges = world.edges
        self.violations = world.violations

    def add(self, name: str, *, port: Segment | None = None, **circuit: Any) -> Chip:
        """A chip that has been powered long enough to answer, in its typical circuit."""
        part = str(name).upper()
        if part in (
            "ISL97671PWM",
            "ISL97671APWM",
            "ISL97677PWM",
            "ISL97694APWM",
        ):  # as the drivers are named
            part, circuit["bus"] = part[:-3], False
        model = MODELS.get(part)
        if model is None:
            raise ValueError(f"no model of {name!r}: choose from {', '.join(MODELS)}")
        if port and not issubclass(model, RegisterFrontEnd):
            raise TypeError(f"the {model.spec.name} has no I2C to put on a port")
        front = model(self._world, **{"corner": self._corner, **circuit})
        front.power_up()
        chip: Chip
        if isinstance(front, RegisterFrontEnd):
            (port or self.i2c).attach(front)
            chip = I2CChip(front)
        elif isinstance(front, ISL97686):
            self.spi.attach(front)
            chip = ChainChip(front)
        else:
            chip = VsyncChip(front) if isinstance(front, ISL97687) else Chip(front)
        self.chips.append(chip)
        return chip

    @property
    def chip_select(self) -> DigitalInOut:
        """The chain's CS. Until this is asked for, the bus frames each transfer, as Linux does."""
        return self.spi.take_chip_select()

    @property
    def now(self) -> float:
        """Virtual time, in seconds."""
        return self._world.now

    def advance(self, seconds: float) -> None:
        """Lets that much virtual time pass."""
        self._world.advance(checks.number("seconds", seconds))

    def after(self, seconds: float, action: Callable[[], object]) -> None:
        """Calls ``action`` that much later, even in the middle of a driver's call."""
        self._world.call_at(self.now + checks.number("seconds", seconds), action)

    def _sleep(self, seconds: float) -> None:
        self.advance(seconds)
        if self.i2c.locked or self.spi.locked:
            real_sleep(1e-4)  # the thread that has the bus needs real time to finish

    def _ticks_ms(self) -> int:
        return self._ticks_after(self.now)

    def _ticks_after(self, seconds: float) -> int:
        return (self._first_tick + int(seconds * 1000 + 1e-6)) % TICKS_PERIOD

    def _new_event_loop(self) -> VirtualLoop:
        return VirtualLoop(lambda: self.now, self._sleep)

    def __enter__(self) -> Bench:
        from isl976xx import clock  # here, so that the models load without the driver

        enter = self._replacements.enter_context
        enter(replaced(clock, "sleep", self._sleep))
        enter(replaced(clock, "ticks_ms", self._ticks_ms))
        for module in (asyncio, asyncio.events):
            enter(replaced(module, "new_event_loop", self._new_event_loop))
        return self

    def __exit__(self, *exception: object) -> None:
        self._replacements.close()
