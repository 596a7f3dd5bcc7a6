"""The ISL97686 (FN7953) and ISL97687 (FN7714)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, ClassVar

from . import equations, specs
from .chip import Chip, decoded_duty, direct_duty, direct_frequency
from .frame import FrameFormat
from .pins import Signal
from .power import Drive
from .world import EPSILON, World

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


class ISL9768x(Chip):
    """What the two share: CSEL, V_DIM, VSYNC and sleep."""

    _keywords: ClassVar[tuple[str, ...]] = (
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

    @property
    def locked(self) -> bool:
        """Whether the dimming frequency is locked to a frame rate."""
        return self._synchronised() and SLOWEST_FRAMES <= self._frame_rate() <= FRAME_RATES[-1]

    def _frame_rate(self) -> float:
        raise NotImplementedError

    def _synchronised(self) -> bool:
        return self._inputs["EN_VSYNC"].high and not self.circuit.direct

    def _frequency(self) -> float:
        if not self._synchronised():
            return equations.reciprocal(self.spec.dimming_gain, self.circuit.r_pwm)
        if not self.locked:
            return self.circuit.vsync_frequency
        rate = self._frame_rate()
        nominal = min(FRAME_RATES, key=lambda nominal: abs(math.log(rate / nominal)))
        return self.circuit.vsync_frequency * rate / nominal

    def _first_current(self) -> float:
        if self.circuit.r_dim is None:
            return self._full_current
        gain, vdim = self.spec.current_gain, self._inputs["V_DIM"].volts
        return equations.dimmed_current(gain, self.circuit.r_set, self.circuit.r_dim, vdim)

    def _current(self, frequency: float) -> float:
        """CSEL acts at once in direct mode, and otherwise when the next period starts."""
        wanted, start = self._inputs["CSEL"].high, self._soft_start
        if wanted != self._second_current and start and not self.circuit.direct:
            if self._select_at is None:
                periods = math.floor((self._world.now - start.began) * frequency) + 1
                self._select_at = start.began + periods / frequency
            if not self._due(self._select_at):
                wanted = self._second_current
        if wanted == self._inputs["CSEL"].high:
            self._select_at = None
        self._second_current = wanted
        return self._current_of_iset2() if wanted else self._first_current()

    def _current_of_iset2(self) -> float:
        return equations.reciprocal(self.spec.current_gain, self.circuit.r_set2)

    def _reset(self, power_lost: bool) -> None:
        super()._reset(power_lost)
        self._calibrated = self._first_current()
        self._idle_since = -math.inf

    def _switch_limit(self) -> float:
        return equations.reciprocal(SENSE_VOLTS, self.circuit.r_sense)

    def _sleep_after(self, drive: Drive) -> float | None:
        return None if any(drive.duties[n] for n in self._running()) else SLEEP_AFTER

    def _receive(self, pin: str, signal: Signal) -> None:
        if pin == "V_DIM" and self.light and not self._second_current:
            self._recent_currents.append((self._world.now, self._first_current()))
        super()._receive(pin, signal)

    def _circuit_rules(self) -> Iterator[str]:
        yield from self._current_rule(max(self._first_current(), self._current_of_iset2()))
        if not self.circuit.direct:
            yield from self._dimming_rule(self._frequency(), self.spec.dimming_range)

    def _standing_rules(self) -> Iterator[str]:
        if self.circuit.r_dim is None or self._ready_at is None:
            return
        current = self._first_current()
        if current > self._calibrated * 1.001:
            yield "V_DIM asks for more current than it did when the chip was enabled"
        if current < self._calibrated * VDIM_FLOOR * 0.999:
            yield "V_DIM asks for less than 10% of the current"
        settled = self._world.now - 1 / self._frequency() + EPSILON
        self._recent_currents = [entry for entry in self._recent_currents if entry[0] > settled]
        step = max((abs(current - earlier) for _, earlier in self._recent_currents), default=0)
        swing = VF_SLOPE * self.circuit.leds * self.circuit.vf
        if step * swing > VDIM_STEP_OF_OVP * self.ovp * self._calibrated:
            yield "V_DIM moves V_OUT by over 2.3% of OVP in one step"


class ISL97686(ISL9768x):
    spec = specs.ISL97686
    pins: tuple[str, ...] = ("EN", "CSEL", "EN_VSYNC")

    def __init__(self, world: World, frame: Any = None, **circuit: Any) -> None:
        self.frame = FrameFormat() if frame is None else FrameFormat._like(frame)
        super().__init__(world, **circuit)

    def _reset(self, power_lost: bool) -> None:
        super()._reset(power_lost)
        self._register = 0
        self._codes: tuple[int, ...] = (0, 0, 0, 0)
        self._last_frame = (-math.inf, 0.0)  # when CS last rose, and at what rate

    def _listening(self) -> bool:
        return self.state not in ("unpowered", "shutdown", "overvoltage")

    def _shift(self, stream: int, count: int) -> int:
        """Clocks ``count`` bits in at SDI, top bit first. Returns those that leave at SDO."""
        if not self._listening():
            return 0
        length = 4 * self.frame.word_bits
        passing = self._register << count | stream
        self._register = passing & (1 << length) - 1
        return passing >> length

    def _latch_frame(self, interval: float) -> None:
        if self._listening():
            self._codes = self.frame._decode(self._register)
            self._last_frame = (self._world.now, round(1 / max(interval, EPSILON), 6))
            self._update()

    def _frame_rate(self) -> float:
        time, rate = self._last_frame
        return 0.0 if self._due(time + 1 / SLOWEST_FRAMES) else rate

    def _drive(self) -> Drive:
        frequency = self._frequency()
        duties = tuple(code / 1023 for code in self._codes)
        return Drive(duties, self._current(frequency), frequency)


class ISL97687(ISL9768x):
    spec = specs.ISL97687
    pins: tuple[str, ...] = ("EN", "PWMI", "ACTL", "EN_ADIM", "EN_PS", "EN_VSYNC", "STV", "CSEL")
    _keywords = (*ISL9768x._keywords, "direct")

    def _frame_rate(self) -> float:
        stv = self._inputs["STV"]
        return stv.frequency if stv.pulsing else 0.0

    def _drive(self) -> Drive:
        pwmi = self._inputs["PWMI"]
        if self.circuit.direct:
            frequency = direct_frequency(pwmi)
            return Drive((direct_duty(pwmi),) * 4, self._current(frequency), frequency)
        duty, frequency = decoded_duty(pwmi, 1023), self._frequency()
        if self._inputs["EN_ADIM"].high:
            share = (self._inputs["ACTL"].volts - 0.3) / (3.0 - 0.3)
            duty *= decoded_duty(Signal(min(1.0, max(0.0, share))), 255)
        step = 90 / 360 if self._inputs["EN_PS"].high else 0.0
        return Drive((duty,) * 4, self._current(frequency), frequency, step)

    def _standing_rules(self) -> Iterator[str]:
        yield from super()._standing_rules()
        direct = self.circuit.direct
        yield from self._input_rules(
            "PWMI", DIRECT_RANGE if direct else self.spec.input_range, direct
        )
        if self._synchronised():
            stv = self._inputs["STV"]
            if stv.pulsing and not self.locked:
                limits = (FRAME_RATES[0], FRAME_RATES[-1])
                yield from self._frequency_rule("STV", stv.frequency, limits)
        if (
            self._inputs["EN_ADIM"].high
            and not direct
            and self._frequency() < ANALOG_LEAST_FREQUENCY
        ):
            yield f"analog dimming needs 1 kHz or more, not {self._frequency():.0f} Hz"
