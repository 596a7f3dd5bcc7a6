"""A board's digital pins: what they read, and the PWM that a program makes by toggling one."""

from __future__ import annotations

import math
from typing import Any, Protocol

from ...buses.pins import DigitalInOut, Direction, DriveMode, Pull, PWMOut
from ...core.signals import Signal
from ...core.world import World
from ..cpu.alarms import Timeout
from ..cpu.processor import Processor

_LONGEST_PERIOD = 0.025  # any slower, and the eye sees blinking rather than dimming
_UNTIMED_CYCLES = 8  # in a row, which no program makes by accident


class Wiring(Protocol):
    """What a pin needs of the board that it is on."""

    world: World
    cpu: Processor
    pwm_bits: int

    def is_high(self, host: str, pulled_up: bool, /) -> bool: ...


class HostPin(DigitalInOut):
    """Where it does not drive its line, it reads what an event has put there, or its pull."""

    def __init__(self, wiring: Wiring, host: str) -> None:
        super().__init__(wiring.world)
        self._wiring, self._host = wiring, host
        self._written = self._was_read = False

    @property
    def listens(self) -> bool:
        return self.direction is Direction.INPUT or self.drive_mode is DriveMode.OPEN_DRAIN

    @property
    def has_listened(self) -> bool:
        return self.listens or self._was_read

    def _put(self, signal: Signal) -> None:
        self._written = signal.high
        super()._put(signal)

    def _level(self) -> bool:
        if not self.listens:
            return self._written
        self._was_read = True
        self._wiring.cpu.poll()
        if self.direction is Direction.INPUT:
            return self._wiring.is_high(self._host, self.pull is Pull.UP)
        return self._written and self._wiring.is_high(self._host, True)


class HostPWM(PWMOut):
    """A board's PWM output, which takes its frequency only as an int."""

    def __init__(self, wiring: Wiring, frequency: float, variable_frequency: bool = True) -> None:
        super().__init__(wiring.world, frequency, variable_frequency)
        self._cpu, self.bits = wiring.cpu, wiring.pwm_bits
        self._cpu.expect_int("A PWM frequency", frequency)

    def _tune(self, hertz: float) -> None:
        super()._tune(hertz)
        self._cpu.expect_int("A PWM frequency", hertz)


class DimmingPin(HostPin):
    """A chip's model takes PWM as a duty and a frequency, so this measures them from the edges."""

    def __init__(self, wiring: Wiring, host: str) -> None:
        super().__init__(wiring, host)
        self._rose = self._fell = -math.inf
        self._timed = self._untimed = 0  # cycles in a row
        self._quiet = Timeout(wiring.world, wiring.cpu, self._hold_level)

    def switch_to_input(self, pull: Any = None) -> None:
        self._hold_level()
        super().switch_to_input(pull)

    def deinit(self) -> None:
        self._hold_level()
        super().deinit()

    def _put(self, signal: Signal) -> None:
        now, edge = self._wiring.world.now, signal.high != self._written
        self._written = signal.high
        if edge and signal.high:
            self._end_cycle(now)
        elif edge:
            self._fell = now
        if not self._net.signal.frequency:
            super()._put(signal)

    def _end_cycle(self, now: float) -> None:
        cpu, began, self._rose = self._wiring.cpu, self._rose, now
        period = now - began
        if began <= cpu.skipped_until:  # the program lost time, so the last measure stands
            self._quiet.start()
        elif period > _LONGEST_PERIOD:
            self._timed = self._untimed = 0
        elif period == 0 or began < cpu.computed_until:
            self._timed, self._untimed = 0, self._untimed + 1
            if self._untimed == _UNTIMED_CYCLES:
                cpu.note(
                    f"PWM by toggling {self._host} without sleeps is not simulated, "
                    "so the light shown is not what a board would give."
                )
        else:
            self._timed, self._untimed = self._timed + 1, 0
            cpu.end_idle_spell()
            if self._timed > 1:
                self._pulse((self._fell - began) / period, period)

    def _pulse(self, duty: float, period: float) -> None:
        self._quiet.seconds = 2 * period
        self._quiet.start()
        measured = Signal(round(duty, 6), round(1 / period, 2))
        if measured != self._net.signal:
            self._net.carry(measured)

    def _hold_level(self) -> None:
        self._timed = 0
        self._quiet.cancel()
        if self._net.signal.frequency:
            self._net.carry(Signal(float(self._written)))
