"""The state machine of every chip: supply, EN, protection latches, soft-start and time-outs."""

from __future__ import annotations

import math
from operator import mul

from . import equations, power
from .circuit import Circuit
from .faults import TIMEOUT_CYCLES, ChannelMonitor
from .light import Sample
from .power import Drive, SoftStart
from .specs import Spec
from .world import EPSILON, Record, World

OVERHEATED = 150  # degrees C, on every chip


class Sequencer:
    """Works the whole state out afresh from the inputs and the time, whenever either matters.

    A front end supplies ``_drive`` and overrides the rules in which its chip differs.
    """

    spec: Spec

    def __init__(self, world: World, circuit: Circuit) -> None:
        self._world = world
        self.circuit = circuit
        #: The output's overvoltage limit, in volts.
        self.ovp = equations.ovp_level(self.spec.ovp_reference, circuit.r_upper, circuit.r_lower)
        #: A ``Sample`` for each change of light or state.
        self.history: Record[Sample] = Record(world.keep)
        self._vin = circuit.vin
        self._temperature = 25.0
        self._output_shorted = False
        self._drops: tuple[float, ...] = ()
        self._wired = tuple(range(circuit.strings * circuit.ganged))
        self._dark = (0.0,) * self.spec.channels
        self._monitor = ChannelMonitor(self.spec, self._due)
        self._point = power.idle(self._vin, self.spec.channels)
        self._sample = Sample(0, "", 0, 0, 0, self._dark, self._dark, self._dark, frozenset())
        self._powered = True
        self._enable_low_since: float | None = None
        self._ready_at: float | None = -math.inf
        self._latch: str | None = None
        self._soft_start: SoftStart | None = None
        self._idle_since: float | None = -math.inf
        self._overloaded_since: float | None = None
        self._pulses: list[tuple[float, float]] = []
        self._pulses_since = 0.0
        self._deadline = self._alarm = math.inf

    # The front end, and the rules in which chips differ

    def _drive(self) -> Drive:
        raise NotImplementedError

    def _switched_on(self) -> bool:
        return True

    def _running(self) -> tuple[int, ...]:
        faulted = self._monitor.faulted
        return tuple(n for n in self._wired if n not in faulted) if faulted else self._wired

    def _reset(self, power_lost: bool) -> None:
        """UVLO, or EN low for long enough."""
        self._latch = None
        self._monitor.clear()

    def _wake_time(self) -> float:
        return self.spec.wake_time

    def _short_threshold(self) -> float:
        return self.spec.short_threshold

    def _max_duty(self) -> float:
        return self.spec.max_duty

    def _switch_limit(self) -> float:
        return self.spec.switch_limit

    def _sleep_after(self, drive: Drive) -> float | None:
        """How long the chip stays up as it is now, or None if it would stay up for ever."""
        return None

    def _fall_asleep(self) -> None:
        """``_sleep_after`` has run out."""

    def _check_temperature(self) -> None:
        if self._temperature >= OVERHEATED:
            self._latch = self._latch or "overheated"

    def _on_output_short(self) -> None:
        """The chip is switched on, and finds its output shorted."""

    def _on_overload(self, since: float, frequency: float) -> None:
        """The switch has been at its full current limit ``since`` then."""

    # The shared machine

    def _due(self, time: float) -> bool:
        """Whether ``time`` has come. If not, the chip is looked at again when it does."""
        if time <= self._world.now + EPSILON:
            return True
        self._deadline = min(self._deadline, time)
        return False

    def _on_alarm(self) -> None:
        if self._alarm <= self._world.now + EPSILON:
            self._alarm = math.inf
            self._update()

    def _update(self) -> None:
        with self._world.mutex:
            self._deadline = math.inf
            sample = None
            while sample is None:
                state = self._supply_state() or self._protection_state()
                sample = self._stop(state) if state else self._run()
            if sample[1:] != self._sample[1:]:
                self._sample = sample
                self.history.add(sample)
            if self._deadline < self._alarm:
                self._alarm = self._deadline
                self._world.call_at(self._alarm, self._on_alarm)

    def _supply_state(self) -> str | None:
        spec = self.spec
        if self._vin < (spec.uvlo_falling if self._powered else spec.uvlo_rising):
            self._powered = False
            self._ready_at = None
            self._reset(power_lost=True)
            return "unpowered"
        self._powered = True
        low_since = self._enable_low_since
        if low_since is not None and self._due(low_since + spec.enable_hold):
            self._ready_at = None
            self._reset(power_lost=False)
            return "shutdown"
        if self._ready_at is None:
            self._ready_at = self._world.now + self._wake_time()
        return None if self._due(self._ready_at) else "waking"

    def _protection_state(self) -> str | None:
        if self._vin > self.spec.vin_trip:
            self._reset(power_lost=False)
            self._latch = "overvoltage"
        self._check_temperature()
        if self._latch:
            return self._latch
        if not self._switched_on():
            self._idle_since = None
            return "standby"
        if self._output_shorted:
            self._on_output_short()
            return self._latch or "output_short"
        return None

    def _stop(self, state: str) -> Sample:
        self._soft_start = self._overloaded_since = None
        return self._unlit(state)

    def _unlit(self, state: str) -> Sample:
        # A boost that does not switch passes V_IN through its diode.
        self._point = power.idle(0.0 if self._output_shorted else self._vin, self.spec.channels)
        self._monitor.pause()
        dark, faulted = self._dark, self._monitor.faulted
        return Sample(self._world.now, state, 0.0, self._point.vout, 0.0, dark, dark, dark, faulted)

    def _run(self) -> Sample | None:
        """The light of a chip that is switched on, or None if its state has just changed."""
        now = self._world.now
        drive = self._drive()
        if self._asleep(drive):
            self._fall_asleep()
            return self._stop("sleep") if self._switched_on() else None
        if self._soft_start is None:
            self._soft_start = SoftStart(self.spec, now + self.spec.turn_on_delay)
            self._pulses = []
        soft_start = self._soft_start
        if not soft_start.done and not self._due(soft_start.began):
            return self._unlit("starting")

        running = self._running()
        phases = power.stagger(self.spec.channels, running, drive.phase_step)
        duties = drive.duties
        sinking = running if all(duties) else tuple(n for n in running if duties[n])
        if not drive.current:
            sinking = ()
        if not soft_start.done:
            self._climb(soft_start, [(phases[n], duties[n]) for n in sinking], drive.frequency)

        point = self._point = self._regulate(drive.current, sinking, running)
        currents = point.currents
        if not all(currents):
            duties = tuple(duty if peak else 0.0 for duty, peak in zip(duties, currents))
        light = sum(map(mul, duties, currents))
        demand = equations.input_current(self._vin, point.vout, light / 1000)
        limit = self._switch_limit() * soft_start.share
        if demand > limit:
            currents = tuple(peak * limit / demand for peak in currents)
            light *= limit / demand
        if not soft_start.done:
            self._monitor.pause()
        elif self._trips(drive.frequency, sinking, running, overloaded=demand > limit):
            return None
        state, faulted = "on" if soft_start.done else "starting", self._monitor.faulted
        return Sample(
            now, state, light, point.vout, drive.frequency, duties, currents, phases, faulted
        )

    def _asleep(self, drive: Drive) -> bool:
        patience = self._sleep_after(drive)
        if patience is None:
            self._idle_since = None
            return False
        if self._idle_since is None:
            self._idle_since = self._world.now
        return self._due(self._idle_since + patience)

    def _climb(self, start: SoftStart, pulses: list[tuple[float, float]], frequency: float) -> None:
        if pulses and not self._pulses:
            self._pulses_since = self._world.now
        self._pulses = pulses
        while not start.done:
            time = start.next_step(pulses, frequency, self._pulses_since)
            if not self._due(time):
                return
            start.step(self._world.now)

    def _regulate(
        self, current: float, sinking: tuple[int, ...], running: tuple[int, ...]
    ) -> power.OperatingPoint:
        if not sinking:  # the output capacitor holds V_OUT until the LEDs are back
            return power.idle(self._point.vout if running else self._vin, self.spec.channels)
        ceiling = min(self.ovp, equations.boost_ceiling(self._vin, self._max_duty()))
        floor = max(self._vin, min(ceiling, self.spec.ovp_floor * self.ovp))
        headroom = self.spec.headroom_at(current)
        return power.regulate(self._drops, sinking, current, headroom, floor, ceiling)

    def _trips(
        self, frequency: float, sinking: tuple[int, ...], running: tuple[int, ...], overloaded: bool
    ) -> bool:
        """Whether a time-out has just run out."""
        now, point, monitor = self._world.now, self._point, self._monitor
        if not overloaded:
            self._overloaded_since = None
        else:
            if self._overloaded_since is None:
                self._overloaded_since = now
            self._on_overload(self._overloaded_since, frequency)
            if self._latch:
                return True
        hot = self._temperature >= self.spec.hot
        opened = point.starved if hot or point.vout >= self.ovp else monitor.dark(point, sinking)
        shorted = monitor.shorted(point, sinking, self._short_threshold())
        if not opened and not shorted:
            monitor.pause()
            return False
        timeout = TIMEOUT_CYCLES / frequency
        if hot and opened:  # never with shorts, which no starved channel lets through
            timeout = min(timeout, self.spec.hot_timeout)
        return monitor.watch(now, timeout, opened, shorted, running)
