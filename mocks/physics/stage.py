"""The state machine of every chip: supply, protection latches, soft-start and time-outs."""

from __future__ import annotations

import math
from operator import mul

from ..core.world import EPSILON, Record, World
from . import equations, load, power
from .circuit import Circuit, String
from .controller import Controller
from .faults import TIMEOUT_CYCLES, ChannelMonitor
from .heat import Junction
from .power import Drive, SoftStart
from .samples import Sample
from .spec import Spec

#: An assumption: the share of its current under which the switch limit has starved a hot channel.
_WELL_BELOW = 0.9


class Stage:
    """Works the whole state out afresh from the inputs and the time, whenever either matters."""

    def __init__(self, world: World, spec: Spec, circuit: Circuit, controller: Controller) -> None:
        self._world, self._spec, self._circuit, self._controller = world, spec, circuit, controller
        self._dark = dark = (0.0,) * spec.channels
        # What surrounds it. Call update() after a change.
        self.vin = circuit.vin
        self.separate_vin = circuit.boost_vin
        self.disabled_since: float | None = None
        self.output_shorted_since: float | None = None
        theta_ja = circuit.theta_ja or spec.theta_ja
        self.junction = Junction(world.now, circuit.ambient, theta_ja, circuit.thermal_time)
        self.strings = [
            String(circuit.leds, circuit.vf, self.measure) for _ in range(circuit.strings)
        ]
        self.wired = tuple(range(circuit.strings * circuit.ganged))
        self.ovp = equations.ovp_level(spec.ovp_reference, circuit.r_upper, circuit.r_lower)
        # What it makes of that
        self.history: Record[Sample] = Record(world.keep)
        self.sample = Sample(0, "", 0, 0, 0, dark, dark, dark, frozenset())
        self.point = power.idle(self.boost_vin, spec.channels)
        self.monitor = ChannelMonitor(spec, self.due)
        self.latch: str | None = None  # the state that an electrical fault holds it in
        self.overheated = False
        self.awake_since: float | None = -math.inf
        self.soft_start: SoftStart | None = None
        self.idle_since: float | None = -math.inf
        self.overloaded_since: float | None = None
        self._drops: tuple[float, ...] = ()
        self._powered = False
        self._most = 0.0  # the mA that the boost can put out
        self._pulses: list[tuple[float, float]] = []
        self._pulses_since = 0.0
        self._deadline = self._alarm = math.inf

    @property
    def boost_vin(self) -> float:
        return self.vin if self.separate_vin is None else self.separate_vin

    @property
    def temperature(self) -> float:
        return self.junction.at(self._world.now)

    def running(self) -> tuple[int, ...]:
        faulted = self.monitor.faulted
        well = tuple(n for n in self.wired if n not in faulted) if faulted else self.wired
        return self._controller.enabled(well)

    def measure(self) -> None:
        """A string has changed."""
        drops = [string.voltage for string in self.strings for _ in range(self._circuit.ganged)]
        self._drops = tuple(drops) + self._dark[len(drops) :]
        self.update()

    def reset(self, power_lost: bool) -> None:
        self.latch = None
        if power_lost or not self._spec.heat_outlasts_enable:
            self.overheated = False
        self.monitor.clear()
        self._controller.reset(power_lost)

    # Currents and heat

    def delivery(self) -> load.Delivery:
        sample = self.sample
        return self._deliver(sample.duties, sample.phases, sample.frequency)

    def _deliver(
        self, duties: tuple[float, ...], phases: tuple[float, ...], frequency: float
    ) -> load.Delivery:
        # The capacitor can carry the LEDs until it has drooped by the sinks' headroom.
        reserve = 1000 * self._circuit.c_out * self._spec.headroom * frequency
        return load.deliver(duties, phases, self.point.currents, self._most, reserve)

    def input_current(self, output: float) -> float:
        """What the boost draws to put out that current."""
        return equations.input_current(self.boost_vin, self.point.vout, output) if output else 0.0

    def supply_current(self) -> float:
        """The amps that the chip itself draws at VIN."""
        if self.awake_since is None:
            return self._spec.shutdown_current if self._powered else 0.0
        return self._spec.bias_at(max(self.sample.duties))

    def dissipation(self) -> float:
        if self.awake_since is None:
            return 0.0
        spec, sample = self._spec, self.sample
        watts = self.vin * self.supply_current()
        if sample.light:
            averages = map(mul, sample.duties, sample.currents)
            watts += sum(map(mul, self.point.voltages, averages)) / 1000
            for share, current in self.delivery().supplied:
                watts += share * equations.switch_loss(
                    self.boost_vin, sample.vout, current / 1000, spec.switch_resistance
                )
        return watts

    def _warm(self) -> None:
        spec = self._spec
        self.junction.dissipate(self._world.now, self.dissipation())
        for threshold in (spec.cooled, spec.hot, spec.overheated):
            self.due(self.junction.crosses(threshold))

    # The machine

    def due(self, time: float) -> bool:
        """Whether ``time`` has come. If not, the chip is looked at again when it does."""
        if time <= self._world.now + EPSILON:
            return True
        self._deadline = min(self._deadline, time)
        return False

    def _on_alarm(self) -> None:
        if self._alarm <= self._world.now + EPSILON:
            self._alarm = math.inf
            self.update()

    def update(self) -> None:
        with self._world.mutex:
            self._deadline = math.inf
            sample = None
            while sample is None:
                state = self._supply_state() or self._protection_state()
                sample = self._stop(state) if state else self._run()
            if sample[1:] != self.sample[1:]:
                self.sample = sample
                self.history.add(sample)
            if self.junction.ambient is not None:
                self._warm()
            if self._deadline < self._alarm:
                self._alarm = self._deadline
                self._world.call_at(self._alarm, self._on_alarm)
            self._controller.on_change()

    def _supply_state(self) -> str | None:
        spec = self._spec
        least = spec.uvlo_rising - spec.uvlo_hysteresis if self._powered else spec.uvlo_rising
        self._powered = self.vin >= least - EPSILON
        disabled = self.disabled_since
        if not self._powered or (disabled is not None and self.due(disabled + spec.enable_hold)):
            self.awake_since = None
            self.reset(power_lost=not self._powered)
            return "shutdown" if self._powered else "unpowered"
        if self.awake_since is None:
            self.awake_since = self._world.now
        return None if self.due(self.awake_since + spec.wake_time) else "waking"

    def _protection_state(self) -> str | None:
        spec, temperature = self._spec, self.temperature
        if self.vin > spec.vin_trip:
            self.reset(power_lost=False)
            self.latch = "overvoltage"
        if temperature >= spec.overheated and not self.overheated:
            self.overheated = True
            self._controller.on_overheating()
        elif temperature <= spec.cooled:
            self.overheated = False
        shorted = self.output_shorted_since is not None and self._controller.on_output_short()
        if self.latch:
            return self.latch
        if self.overheated:
            return "overheated"
        if shorted:
            return "output_short"
        if not self._controller.switched_on():
            self.idle_since = None
            return "standby"
        return None

    def _stop(self, state: str) -> Sample:
        self.soft_start = self.overloaded_since = None
        return self._unlit(state)

    def _unlit(self, state: str) -> Sample:
        # A boost that does not switch passes its supply through its diode.
        vout = self.boost_vin if self.output_shorted_since is None else 0.0
        self.point = power.idle(vout, self._spec.channels)
        self.monitor.pause()
        dark, faulted = self._dark, self.monitor.faulted
        return Sample(self._world.now, state, 0.0, vout, 0.0, dark, dark, dark, faulted)

    def _run(self) -> Sample | None:
        """The light of a chip that is switched on, or None if its state has just changed."""
        now, spec = self._world.now, self._spec
        drive = self._controller.drive()
        if self._asleep(drive):
            self._controller.fall_asleep()
            return self._stop("sleep") if self._controller.switched_on() else None
        if self.soft_start is None:
            self.soft_start = SoftStart(spec, now + spec.turn_on_delay)
            self._pulses = []
        soft_start = self.soft_start
        if not soft_start.done and not self.due(soft_start.began):
            return self._unlit("starting")

        running = self.running()
        phases = power.stagger(spec.channels, running, drive.phase_step)
        duties = drive.duties
        sinking = running if all(duties) else tuple(n for n in running if duties[n])
        if not drive.current:
            sinking = ()
        if not soft_start.done:
            self._climb(soft_start, [(phases[n], duties[n]) for n in sinking], drive.frequency)

        point = self.point = self._regulate(drive.current, sinking, running)
        currents = point.currents
        if not all(currents):
            duties = tuple(duty if peak else 0.0 for duty, peak in zip(duties, currents))
        light, overloaded = sum(map(mul, duties, currents)), False
        if light:
            self._most = 1000 * spec.switch_limit * soft_start.share / self.input_current(1)
            if sum(currents) > self._most:  # the limit acts cycle by cycle, so overlap matters
                overloaded = light > self._most
                currents = self._deliver(duties, phases, drive.frequency).currents
                light = sum(map(mul, duties, currents))
        if not soft_start.done:
            self.monitor.pause()
        elif self._overload_trips(overloaded, drive) or self._trips(drive, sinking, currents):
            return None
        state, faulted = "on" if soft_start.done else "starting", self.monitor.faulted
        return Sample(
            now, state, light, point.vout, drive.frequency, duties, currents, phases, faulted
        )

    def _asleep(self, drive: Drive) -> bool:
        patience = self._controller.sleep_after(drive)
        if patience is None:
            self.idle_since = None
            return False
        if self.idle_since is None:
            self.idle_since = self._world.now
        return self.due(self.idle_since + patience)

    def _climb(self, start: SoftStart, pulses: list[tuple[float, float]], frequency: float) -> None:
        if pulses and not self._pulses:
            self._pulses_since = self._world.now
        self._pulses = pulses
        while not start.done:
            time = start.next_step(pulses, frequency, self._pulses_since)
            if not self.due(time):
                return
            start.step(self._world.now)

    def _regulate(
        self, current: float, sinking: tuple[int, ...], running: tuple[int, ...]
    ) -> power.OperatingPoint:
        spec, vin = self._spec, self.boost_vin
        if not sinking:  # the output capacitor holds V_OUT until the LEDs are back
            return power.idle(max(vin, self.point.vout) if running else vin, spec.channels)
        ceiling = equations.boost_ceiling(vin, self._controller.max_duty())
        # That limit needs a load. With none that could conduct, V_OUT is pumped up to OVP.
        if ceiling > self.ovp or (vin and all(self._drops[n] >= self.ovp for n in sinking)):
            ceiling = self.ovp
        floor = max(vin, min(ceiling, spec.ovp_floor * self.ovp))
        headroom = spec.headroom_at(current)
        return power.regulate(self._drops, sinking, current, headroom, floor, ceiling)

    def _overload_trips(self, overloaded: bool, drive: Drive) -> bool:
        if not overloaded:
            self.overloaded_since = None
            return False
        if self.overloaded_since is None:
            self.overloaded_since = self._world.now
        self._controller.on_overload(self.overloaded_since, drive.frequency)
        return self.latch is not None

    def _trips(self, drive: Drive, sinking: tuple[int, ...], currents: tuple[float, ...]) -> bool:
        """Whether a channel's time-out has just run out."""
        spec, point, monitor = self._spec, self.point, self.monitor
        now, timeout = self._world.now, TIMEOUT_CYCLES / drive.frequency
        opened = point.starved
        if self.temperature >= spec.hot:
            opened += tuple(n for n in sinking if currents[n] < _WELL_BELOW * point.currents[n])
            timeout = min(timeout, spec.hot_timeout) if opened else timeout
        elif opened and point.vout < self.ovp:
            opened = monitor.opened(point, sinking, self._drops)
        if opened:  # they drive V_OUT up, so good channels look shorted until they are gone
            return bool(monitor.watch(now, timeout, opened))
        threshold = self._controller.short_threshold()
        shorted = monitor.shorted(point, sinking, threshold)
        if not shorted:
            monitor.pause()
            return False
        expired = monitor.watch(now, timeout, shorted)
        if expired and spec.fourth_short_stops_all and len(monitor.faulted) > 3:
            # Channels that only look shorted beside a raised string leave that string on.
            raised = max(self._drops[n] for n in sinking) - self._circuit.leds * self._circuit.vf
            if monitor.shorted(point, sinking, threshold + max(0.0, raised)):
                monitor.faulted |= set(self.running())
        return bool(expired)
