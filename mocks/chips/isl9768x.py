"""The ISL97686 (FN7953) and ISL97687 (FN7714)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

from ..core.signals import Signal
from ..core.world import EPSILON, World
from ..physics import equations
from ..physics.circuit import Circuit
from ..physics.power import Drive
from ..physics.spec import Spec
from .frame import FrameFormat
from .front_end import FrontEnd, out_of_range

SPEC_97687 = Spec(
    name="ISL97687",
    datasheet="FN7714",
    channels=4,
    circuit=Circuit(24, 4, 18, 3.0, r_set=28.7e3, r_pwm=16.5e3, r_upper=1e6, r_lower=19e3),
    current_gain=2919,  # Eq. 2
    current_limit=0.160,
    ganged_current_limit=0.175,  # 2 x 350 mA, or 1 x 700 mA
    headroom=0.75,
    short_threshold=8.0,
    dimming_gain=1.665e7,  # Eq. 3
    dimming_range=(0, 20e3),
    input_range=(60, 20e3),
    ovp_reference=1.21,  # Eq. 1
    ovp_floor=0.30,
    max_duty=0.92,
    switch_limit=3.4,  # with 50 mohm: Eq. 5
    switch_resistance=0.0,  # the switch is not on the chip
    bias_current=0.010,
    idle_bias_current=0.004,
    shutdown_current=5e-6,  # the table's maximum
    soft_start_steps=9,
    soft_start_interval=0.002,
    uvlo_rising=3.1,
    uvlo_hysteresis=0.3,
    wake_time=0.0,  # not given
    vin_trip=35,
    fourth_short_stops_all=True,
    short_is_relative=True,
    theta_ja=32,
    analog_range=(0.3, 3.0),
    limits={
        "current_gain": (2919 * 0.97, 2919 * 1.03),
        "dimming_gain": (45 * 333e3, 5.5e3 * 3.3e3),
        "short_threshold": (7.2, 8.8),
        "ovp_reference": (1.18, 1.24),
        "switch_limit": (3.1, 3.8),
        "bias_current": (None, 0.013),
        "idle_bias_current": (None, 0.0055),
        "uvlo_rising": (2.9, 3.3),
        "analog_range": ((0.28, 2.95), (0.31, 3.1)),
    },
)

SPEC_97686 = replace(SPEC_97687, name="ISL97686", datasheet="FN7953")

SLEEP_AFTER = 0.120
SENSE_VOLTS = 0.17  # Eq. 5
DIRECT_RANGE = (100, 30e3)
ANALOG_LEAST_FREQUENCY = 1000

FRAME_RATES = (30, 60, 120, 180, 240, 300)
SLOWEST_FRAMES = 29  # 30 Hz, as a host's timer may round it
VSYNC_FREQUENCIES = (  # Table 1
    *range(180, 1020 + 1, 60),
    *range(1140, 2100 + 1, 120),
    *(2340, 2580, 2880, 3360, 3780, 4200),
    *range(4740, 20580 + 1, 480),
)

VDIM_FLOOR = 0.10
VDIM_STEP_OF_OVP = 0.023
#: An assumption, for judging V_DIM's steps: the share of V_F that moves with the current.
VF_SLOPE = 0.2


class ISL9768x(FrontEnd):
    """What the two share: CSEL, V_DIM, VSYNC and sleep."""

    keywords: ClassVar[tuple[str, ...]] = (
        "r_pwm",
        "r_set2",
        "r_sense",
        "r_dim",
        "vsync_frequency",
    )

    def __init__(self, world: World, **circuit: Any) -> None:
        if circuit.get("vsync_frequency", 180) not in VSYNC_FREQUENCIES:
            raise ValueError(f"vsync_frequency must be one of Table 1's {VSYNC_FREQUENCIES}")
        if circuit.get("r_dim") is not None:
            self.pins += ("V_DIM",)
        super().__init__(world, **circuit)
        self._second_current = False
        self._select_at: float | None = None
        self._calibrated = self._first_current()
        self._recent_currents: list[tuple[float, float]] = []

    def locked(self) -> bool:
        stage = self.stage
        running = stage.awake_since is not None and not (stage.latch or stage.overheated)
        return running and self._frames_suit()

    def _frames_suit(self) -> bool:
        return self._synchronised() and SLOWEST_FRAMES <= self.frame_rate() <= FRAME_RATES[-1]

    def frame_rate(self) -> float:
        raise NotImplementedError

    def _synchronised(self) -> bool:
        return self.inputs["EN_VSYNC"].high and not self.circuit.direct

    def _frequency(self, part: Spec) -> float:
        if not self._synchronised():
            return equations.reciprocal(part.dimming_gain, self.circuit.r_pwm)
        if not self._frames_suit():
            return self.circuit.vsync_frequency
        rate = self.frame_rate()
        nominal = min(FRAME_RATES, key=lambda nominal: abs(math.log(rate / nominal)))
        return self.circuit.vsync_frequency * rate / nominal

    def _first_current(self) -> float:
        if self.circuit.r_dim is None:
            return self.full_current
        gain, vdim = self.part.current_gain, self.inputs["V_DIM"].volts
        return equations.dimmed_current(gain, self.circuit.r_set, self.circuit.r_dim, vdim)

    def _current(self, frequency: float) -> float:
        """CSEL acts at once in direct mode, and otherwise when the next period starts."""
        wanted, start = self.inputs["CSEL"].high, self.stage.soft_start
        if wanted != self._second_current and start and not self.circuit.direct:
            if self._select_at is None:
                periods = math.floor((self.world.now - start.began) * frequency) + 1
                self._select_at = start.began + periods / frequency
            if not self.stage.due(self._select_at):
                wanted = self._second_current
        if wanted == self.inputs["CSEL"].high:
            self._select_at = None
        self._second_current = wanted
        return self._current_of_iset2() if wanted else self._first_current()

    def _current_of_iset2(self) -> float:
        return equations.reciprocal(self.part.current_gain, self.circuit.r_set2)

    def reset(self, power_lost: bool) -> None:
        self._calibrated = self._first_current()
        self.stage.idle_since = -math.inf

    def fitted(self, part: Spec, circuit: Circuit) -> Spec:
        limit = equations.reciprocal(SENSE_VOLTS, circuit.r_sense)
        return replace(part, switch_limit=limit * part.switch_limit / self.spec.switch_limit)

    def sleep_after(self, drive: Drive) -> float | None:
        return None if any(drive.duties[n] for n in self.stage.running()) else SLEEP_AFTER

    def receive(self, pin: str, signal: Signal) -> None:
        if pin == "V_DIM" and self.stage.sample.light and not self._second_current:
            self._recent_currents.append((self.world.now, self._first_current()))
        super().receive(pin, signal)

    def circuit_rules(self) -> Iterator[str]:
        yield from self.current_rule(max(self._first_current(), self._current_of_iset2()))
        if not self.circuit.direct:
            yield from self.dimming_rule(self._frequency(self.spec), self.spec.dimming_range)

    def standing_rules(self) -> Iterator[str]:
        if self.circuit.r_dim is None or self.stage.awake_since is None:
            return
        current = self._first_current()
        if current > self._calibrated * 1.001:
            yield "V_DIM asks for more current than it did when the chip was enabled"
        if current < self._calibrated * VDIM_FLOOR * 0.999:
            yield "V_DIM asks for less than 10% of the current"
        settled = self.world.now - 1 / self._frequency(self.spec) + EPSILON
        self._recent_currents = [entry for entry in self._recent_currents if entry[0] > settled]
        step = max((abs(current - earlier) for _, earlier in self._recent_currents), default=0)
        swing = VF_SLOPE * self.circuit.leds * self.circuit.vf
        ovp = self.stage.ovp * self.spec.ovp_reference / self.part.ovp_reference
        if step * swing > VDIM_STEP_OF_OVP * ovp * self._calibrated:
            yield "V_DIM moves V_OUT by over 2.3% of OVP in one step"


class ISL97686(ISL9768x):
    spec = SPEC_97686
    pins: tuple[str, ...] = ("EN", "CSEL", "EN_VSYNC")

    def __init__(self, world: World, frame: Any = None, **circuit: Any) -> None:
        self.frame = FrameFormat() if frame is None else FrameFormat.like(frame)
        super().__init__(world, **circuit)

    def reset(self, power_lost: bool) -> None:
        super().reset(power_lost)
        self._register = 0
        self._codes: tuple[int, ...] = (0, 0, 0, 0)
        self._last_frame = (-math.inf, 0.0)  # when CS last rose, and at what rate

    @property
    def samples_on_falling_edge(self) -> bool:
        return self.frame.polarity != self.frame.phase

    def _listening(self) -> bool:
        return self.stage.sample.state not in ("unpowered", "shutdown", "overvoltage")

    def shift(self, stream: int, count: int) -> int:
        """Clocks ``count`` bits in at SDI, top bit first. Returns those that leave at SDO."""
        if not self._listening():
            return 0
        length = 4 * self.frame.word_bits
        passing = self._register << count | stream
        self._register = passing & (1 << length) - 1
        return passing >> length

    def latch_frame(self, interval: float) -> None:
        if self._listening():
            self._codes = self.frame.decode(self._register)
            self._last_frame = (self.world.now, round(1 / max(interval, EPSILON), 6))
            self.stage.update()

    def frame_rate(self) -> float:
        time, rate = self._last_frame
        return 0.0 if self.stage.due(time + 1 / SLOWEST_FRAMES) else rate

    def drive(self) -> Drive:
        frequency = self._frequency(self.part)
        duties = tuple(code / 1023 for code in self._codes)
        return Drive(duties, self._current(frequency), frequency)


class ISL97687(ISL9768x):
    spec = SPEC_97687
    pins: tuple[str, ...] = ("EN", "PWMI", "ACTL", "EN_ADIM", "EN_PS", "EN_VSYNC", "STV", "CSEL")
    keywords = (*ISL9768x.keywords, "direct")

    def frame_rate(self) -> float:
        stv = self.inputs["STV"]
        return stv.frequency if stv.pulsing else 0.0

    def _analog_duty(self) -> float:
        dark, full = self.part.analog_range
        share = (self.inputs["ACTL"].volts - dark) / (full - dark)
        if share < 1e-4:  # the table's 0% point, give or take a step of the host's DAC
            return 0.0
        return max(1 / 255, Signal(min(1.0, share)).decoded(255))

    def drive(self) -> Drive:
        pwmi = self.inputs["PWMI"]
        if self.circuit.direct:
            frequency = pwmi.direct_frequency
            return Drive(
                (pwmi.direct(self.part.least_pulse),) * 4, self._current(frequency), frequency
            )
        duty, frequency = pwmi.decoded(1023), self._frequency(self.part)
        if self.inputs["EN_ADIM"].high:
            # ACTL alone has its own 8 bits. A product goes out at the generator's 10.
            analog = self._analog_duty()
            duty = analog if duty == 1 else Signal(duty * analog).decoded(1023)
        step = 90 / 360 if self.inputs["EN_PS"].high else 0.0
        return Drive((duty,) * 4, self._current(frequency), frequency, step)

    def standing_rules(self) -> Iterator[str]:
        yield from super().standing_rules()
        direct = self.circuit.direct
        yield from self.input_rules(
            "PWMI", DIRECT_RANGE if direct else self.spec.input_range, direct
        )
        if self._synchronised():
            stv = self.inputs["STV"]
            if stv.pulsing and not self._frames_suit():
                yield out_of_range("STV", stv.frequency, (FRAME_RATES[0], FRAME_RATES[-1]))
        typical = self._frequency(self.spec)
        if self.inputs["EN_ADIM"].high and not direct and typical < ANALOG_LEAST_FREQUENCY:
            yield f"analog dimming needs 1 kHz or more, not {typical:.0f} Hz"
