"""CircuitPython's ``alarm``. A light sleep lets time pass, and powers nothing down."""

from __future__ import annotations

import math
from types import ModuleType
from typing import Any, NoReturn

from ....core.world import EPSILON
from ...cpu.processor import Reset
from ...hardware.wiring import Wiring, input_name
from ..board_time import BoardBench
from ..modules import module, unsimulated_module
from .part import InertBoard


class TimeAlarm:
    def __init__(
        self, *, monotonic_time: float | None = None, epoch_time: float | None = None
    ) -> None:
        times = [time for time in (monotonic_time, epoch_time) if time is not None]
        if len(times) != 1:
            raise ValueError("Supply one of monotonic_time or epoch_time")
        self.monotonic_time, self._is_epoch = times[0], epoch_time is not None

    def due(self, bench: BoardBench) -> float:
        """In the bench's time, which is also the board's epoch."""
        return self.monotonic_time + (0 if self._is_epoch else bench.booted_at)


class PinAlarm:
    """As on an RP2040, its pin must be free as it is made. It does not take the pin."""

    #: Each boot has a subclass that sets this.
    wiring: Wiring

    def __init__(self, pin: Any, value: bool, edge: bool = False, pull: bool = False) -> None:
        self.wiring.claim(lambda: False, pin)
        self.pin, self.value, self.edge = pin, bool(value), edge


def _check(alarms: tuple[Any, ...]) -> None:
    if not all(isinstance(one, (TimeAlarm, PinAlarm)) for one in alarms):
        raise TypeError("Expected an alarm")


def modules(board: InertBoard) -> list[ModuleType]:
    bench, cpu, wiring = board.bench, board.cpu, board.wiring

    def light_sleep_until_alarms(*alarms: Any) -> Any:
        _check(alarms)
        board.use("alarm's light sleep")
        times = [one for one in alarms if isinstance(one, TimeAlarm)]
        pins = {one: wiring.take(one.pin) for one in alarms if isinstance(one, PinAlarm)}
        due = min((one.due(bench) for one in times), default=math.inf)
        needs_edge = {one for one in pins if one.edge}  # until its pin has left the level
        woken: list[Any] = []
        while alarms:
            at_level = [p for p in pins if wiring.is_high(pins[p], not p.value) == p.value]
            needs_edge.intersection_update(at_level)
            woken = [one for one in at_level if one not in needs_edge]
            woken += [one for one in times if one.due(bench) <= bench.now + EPSILON]
            if woken:
                break
            cpu.wait(due - bench.now)
        cpu.poll()
        vars(alarm)["wake_alarm"] = woken[0] if woken else None
        return alarm.wake_alarm

    def exit_and_deep_sleep_until_alarms(*alarms: Any, preserve_dios: Any = ()) -> NoReturn:
        _check(alarms)
        due: dict[Any, float] = {
            one: one.due(bench) for one in alarms if isinstance(one, TimeAlarm)
        }
        pins = [one for one in alarms if isinstance(one, PinAlarm)]
        for one in pins:
            at_level = wiring.is_high(wiring.take(one.pin), not one.value) == one.value
            due[one] = bench.now if at_level and not one.edge else math.inf
        wiring.levels_set.clear()
        wiring.preserved = list(preserve_dios)

        def first_alarm() -> object:
            """The first that has rung, or else the first that would."""
            for one in pins:
                set_at = wiring.levels_set.get((input_name(one.pin), one.value), math.inf)
                due[one] = min(due[one], set_at)
            return min(due, key=due.__getitem__, default=None)

        bench.wake_alarm = first_alarm
        cpu.restart("alarm.exit_and_deep_sleep_until_alarms()", Reset.DEEP_SLEEP, cleans_up=True)

    pin_alarm = type("PinAlarm", (PinAlarm,), {"wiring": wiring})
    if isinstance(woke := bench.wake_alarm(), PinAlarm):
        woke.__class__ = pin_alarm  # the last boot made it
    inner = {
        "time": module("alarm.time", TimeAlarm=TimeAlarm),
        "pin": module("alarm.pin", PinAlarm=pin_alarm),
        "touch": unsimulated_module(cpu, "alarm.touch"),
    }
    alarm: ModuleType = module(
        "alarm",
        **inner,
        wake_alarm=woke,
        sleep_memory=bench.sleep_memory,
        SleepMemory=bytearray,
        light_sleep_until_alarms=light_sleep_until_alarms,
        exit_and_deep_sleep_until_alarms=exit_and_deep_sleep_until_alarms,
    )
    return [alarm, *inner.values()]
