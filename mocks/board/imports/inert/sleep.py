"""CircuitPython's ``alarm``. A light sleep lets time pass, and powers nothing down."""

from __future__ import annotations

import math
from types import ModuleType
from typing import Any

from ....core.world import EPSILON
from ..modules import module, unsimulated_module
from .part import InertBoard

_SLEEP_MEMORY_BYTES = 4096


class TimeAlarm:
    def __init__(
        self, *, monotonic_time: float | None = None, epoch_time: float | None = None
    ) -> None:
        times = [time for time in (monotonic_time, epoch_time) if time is not None]
        if len(times) != 1:
            raise ValueError("Supply one of monotonic_time or epoch_time")
        self.monotonic_time = times[0]  # the bench's two clocks start together


class PinAlarm:
    def __init__(self, pin: Any, value: bool, edge: bool = False, pull: bool = False) -> None:
        self.pin, self.value, self.edge = pin, bool(value), edge


def modules(board: InertBoard) -> list[ModuleType]:
    cpu, wiring = board.cpu, board.wiring

    def light_sleep_until_alarms(*alarms: Any) -> Any:
        if not all(isinstance(one, (TimeAlarm, PinAlarm)) for one in alarms):
            raise TypeError("Expected an alarm")
        board.use("alarm's light sleep")
        times = [one for one in alarms if isinstance(one, TimeAlarm)]
        pins = {one: wiring.take(one.pin) for one in alarms if isinstance(one, PinAlarm)}
        due = min((one.monotonic_time for one in times), default=math.inf)
        needs_edge = {one for one in pins if one.edge}  # until its pin has left the level
        woken: list[Any] = []
        while alarms:
            at_level = [p for p in pins if wiring.is_high(pins[p], not p.value) == p.value]
            needs_edge.intersection_update(at_level)
            woken = [one for one in at_level if one not in needs_edge]
            woken += [one for one in times if one.monotonic_time <= board.bench.now + EPSILON]
            if woken:
                break
            cpu.wait(due - board.bench.now)
        cpu.poll()
        vars(alarm)["wake_alarm"] = woken[0] if woken else None
        return alarm.wake_alarm

    inner = {
        "time": module("alarm.time", TimeAlarm=TimeAlarm),
        "pin": module("alarm.pin", PinAlarm=PinAlarm),
        "touch": unsimulated_module(cpu, "alarm.touch"),
    }
    alarm: ModuleType = module(
        "alarm",
        **inner,
        wake_alarm=None,
        sleep_memory=bytearray(_SLEEP_MEMORY_BYTES),
        SleepMemory=bytearray,
        light_sleep_until_alarms=light_sleep_until_alarms,
        exit_and_deep_sleep_until_alarms=lambda *alarms, preserve_dios=(): cpu.restart(
            "alarm.exit_and_deep_sleep_until_alarms()"
        ),
    )
    return [alarm, *inner.values()]
