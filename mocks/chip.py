"""The face that every chip's model shows to tests: pins, strings, supply, heat and light."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, TypeVar

from . import checks, equations
from .circuit import String
from .light import Channel
from .pins import AnalogOut, DigitalInOut, Output, PWMOut, Signal
from .sequencer import Sequencer
from .world import World

Kind = TypeVar("Kind", bound=Output)

LEAST_PULSE = 350e-9
_COMMON_KEYWORDS = ("vin", "strings", "leds", "vf", "r_set", "r_upper", "r_lower", "ganged")
# A 1% resistor nearest to a limit may land this far past it.
_TOLERANCE = 1.015


class Chip(Sequencer):
    #: The inputs that a host may drive, by their datasheet names.
    pins: tuple[str, ...] = ("EN",)
    _keywords: ClassVar[tuple[str, ...]] = ("r_pwm",)
    _aliases: ClassVar[dict[str, str]] = {}

    def __init__(self, world: World, **circuit: Any) -> None:
        spec = self.spec
        allowed = _COMMON_KEYWORDS + self._keywords
        for keyword in circuit:
            if keyword not in allowed:
                raise TypeError(f"the {spec.name} has no {keyword!r}: it has {', '.join(allowed)}")
        ganged = checks.whole("ganged", circuit.get("ganged", 1), 1, spec.channels)
        circuit.setdefault("strings", spec.channels // ganged)
        checks.whole("strings", circuit["strings"], 1, spec.channels // ganged)
        super().__init__(world, replace(spec.circuit, **circuit))
        self.name = spec.name
        self.channels = [Channel(self, index) for index in range(spec.channels)]
        self.strings = [
            String(self.circuit.leds, self.circuit.vf, self._measure_strings)
            for _ in range(self.circuit.strings)
        ]
        self._outputs: dict[str, Output] = {}
        self._inputs = {pin: Signal(float(pin == "EN")) for pin in self.pins}
        self._broken: list[str] = []
        self._full_current = equations.reciprocal(spec.current_gain, self.circuit.r_set)

    def _power_up(self) -> None:
        self._reset(power_lost=True)
        self._measure_strings()
        for rule in self._circuit_rules():
            self._violate(rule)

    # Wiring

    def digital(self, pin: str) -> DigitalInOut:
        """The host's digital output on that pin. It starts low."""
        return self._output(pin, DigitalInOut(self._world))

    def pwm(self, pin: str, frequency: float | None = None) -> PWMOut:
        """The host's PWM output on that pin. It starts low, at 500 Hz unless told."""
        output = self._output(pin, PWMOut(self._world, 500 if frequency is None else frequency))
        if frequency not in (None, output.frequency):
            output.frequency = frequency
        return output

    def analog(self, pin: str) -> AnalogOut:
        """The host's 3.3 V DAC on that pin. It starts at 0 V."""
        return self._output(pin, AnalogOut(self._world))

    def _output(self, pin: str, new: Kind) -> Kind:
        wired = self._outputs.get(self._pin_name(pin))
        if isinstance(wired, type(new)) and wired._alive:
            return wired
        new.connect(self, pin)
        return new

    def _pin_name(self, pin: str) -> str:
        name = self._aliases.get(pin, pin)
        if name not in self.pins:
            raise ValueError(f"this {self.name} has no input {pin!r}: use {', '.join(self.pins)}")
        return name

    def _wire(self, pin: str, output: Output) -> str:
        name = self._pin_name(pin)
        if name in self._outputs:
            self._outputs[name]._loads.remove((self, name))
        elif name == "EN" and not output._signal.high:
            self._enable_low_since = -math.inf
        self._outputs[name] = output
        return name

    def _receive(self, pin: str, signal: Signal) -> None:
        self._inputs[pin] = signal
        if pin == "EN" and signal.high:
            self._enable_low_since = None
        elif pin == "EN" and self._enable_low_since is None:
            self._enable_low_since = self._world.now
        self._update()

    # Physical events

    @property
    def vin(self) -> float:
        """The supply, in volts."""
        return self._vin

    @vin.setter
    def vin(self, volts: float) -> None:
        self._vin = checks.number("vin", volts)
        self._update()

    @property
    def temperature(self) -> float:
        """The junction, in degrees C. The model does not heat itself."""
        return self._temperature

    @temperature.setter
    def temperature(self, celsius: float) -> None:
        self._temperature = checks.number("temperature", celsius, -273.15)
        self._update()

    def short_output(self) -> None:
        """Shorts V_OUT to ground."""
        self._output_shorted = True
        self._update()

    def repair_output(self) -> None:
        """Takes that short away."""
        self._output_shorted = False
        self._update()

    def _measure_strings(self) -> None:
        drops = [string.voltage for string in self.strings for _ in range(self.circuit.ganged)]
        self._drops = tuple(drops) + self._dark[len(drops) :]
        self._update()

    # Measurements

    @property
    def state(self) -> str:
        """One of the states that docs/bench.md lists."""
        return self._sample.state

    @property
    def vout(self) -> float:
        """The boost's output, in volts."""
        return self._sample.vout

    @property
    def light(self) -> float:
        """The channels' average currents, summed, in mA."""
        return self._sample.light

    @property
    def dissipation(self) -> float:
        """Watts in the sinks, the on-chip switch and the bias supply."""
        if self._ready_at is None:
            return 0.0
        spec, load = self.spec, self.light / 1000
        sinks = sum(sink.voltage * sink.average_current for sink in self.channels) / 1000
        return equations.dissipation(
            self._vin, self.vout, load, sinks, spec.switch_resistance, spec.bias_current
        )

    # Rules for the host

    def _violate(self, rule: str) -> None:
        self._world.violate(f"{self.name}: {rule} ({self.spec.datasheet})")

    def _judge(self) -> None:
        """Reports each standing rule that the host has just begun to break."""
        before, self._broken = self._broken, list(self._standing_rules())
        for rule in self._broken:
            if rule not in before:
                self._violate(rule)

    def _standing_rules(self) -> Iterator[str]:
        return iter(())

    def _circuit_rules(self) -> Iterator[str]:
        return self._current_rule(self._full_current)

    def _current_rule(self, current: float) -> Iterator[str]:
        limit = self.spec.channel_limit(self.circuit.ganged)
        if current > limit * _TOLERANCE:
            yield f"{1000 * current:.1f} mA a channel is over the limit of {1000 * limit:g} mA"

    def _frequency_rule(
        self, what: str, hertz: float, limits: tuple[float, float], slack: float = 1.0
    ) -> Iterator[str]:
        low, high = limits
        if not low / slack <= hertz <= high * slack:
            yield f"{what} is {hertz:.6g} Hz, outside {low:g} to {high:g} Hz"

    def _dimming_rule(self, hertz: float, limits: tuple[float, float]) -> Iterator[str]:
        return self._frequency_rule("the dimming frequency", hertz, limits, _TOLERANCE)

    def _input_rules(self, pin: str, limits: tuple[float, float], direct: bool) -> Iterator[str]:
        signal = self._inputs[pin]
        if signal.pulsing:
            if not within_a_timers_rounding(signal.frequency, *limits):
                yield from self._frequency_rule(pin, signal.frequency, limits)
            if direct and self.state != "shutdown" and not direct_duty(signal):
                width = 1e9 * signal.level / signal.frequency
                yield f"a {width:.0f} ns pulse on {pin} is shorter than 350 ns"


def within_a_timers_rounding(hertz: float, low: float, high: float) -> bool:
    """A host's timer may miss a limit that it was set to by 0.5%, or by 1 Hz if that is more."""
    return low - max(1, low / 200) <= hertz <= high + max(1, high / 200)


def decoded_duty(signal: Signal, full_scale: int) -> float:
    """A duty measured to the nearest code."""
    return int(signal.level * full_scale + 0.5) / full_scale


def direct_duty(signal: Signal, step: float = 0.0) -> float:
    """A pulse passed straight to the sinks, which need 350 ns and may move in steps."""
    if not signal.pulsing:
        return float(signal.high)
    width = signal.level / signal.frequency
    if width < LEAST_PULSE * (1 - 1e-9):
        return 0.0
    if not step:
        return signal.level
    return min(1.0, max(LEAST_PULSE, round(width / step) * step) * signal.frequency)


def direct_frequency(signal: Signal) -> float:
    # A steady level has no cycles to count, so time-outs run as at the slowest input.
    return signal.frequency or 100.0
