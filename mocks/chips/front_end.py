"""What every chip has in front of its power stage: inputs, and rules for the host."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar

from ..buses.pins import Net
from ..core import checks
from ..core.signals import Signal
from ..core.world import World
from ..physics import equations
from ..physics.circuit import Circuit
from ..physics.controller import Controller
from ..physics.spec import Spec
from ..physics.stage import Stage
from .channel import Channel

_COMMON_KEYWORDS = (
    *("vin", "strings", "leds", "vf", "r_set", "r_upper", "r_lower", "ganged", "c_out"),
    *("boost_vin", "corner", "ambient", "theta_ja", "thermal_time"),
)
# A 1% resistor nearest to a limit may land this far past it.
_TOLERANCE = 1.015


class FrontEnd(Controller):
    #: The typical chip. The host is judged by this, whatever the corner.
    spec: ClassVar[Spec]
    #: The inputs that a host may drive, by their datasheet names.
    pins: tuple[str, ...] = ("EN",)
    keywords: ClassVar[tuple[str, ...]] = ("r_pwm",)
    aliases: ClassVar[dict[str, str]] = {}

    def __init__(self, world: World, **circuit: Any) -> None:
        spec = self.spec
        allowed = _COMMON_KEYWORDS + self.keywords
        for keyword in circuit:
            if keyword not in allowed:
                raise TypeError(f"the {spec.name} has no {keyword!r}: it has {', '.join(allowed)}")
        ganged = checks.whole("ganged", circuit.get("ganged", 1), 1, spec.channels)
        circuit.setdefault("strings", spec.channels // ganged)
        checks.whole("strings", circuit["strings"], 1, spec.channels // ganged)
        self.world = world
        self.circuit = replace(spec.circuit, **circuit)
        #: This very chip: at its corner, and as its circuit sets it up.
        self.part = self.fitted(spec.at(self.circuit.corner), self.circuit)
        self.stage = Stage(world, self.part, self.circuit, self)
        self.history = self.stage.history
        self.channels = [Channel(self.stage, index) for index in range(spec.channels)]
        self.inputs = {pin: Signal(float(pin == "EN")) for pin in self.pins}
        self.full_current = equations.reciprocal(self.part.current_gain, self.circuit.r_set)
        self._nets: dict[str, Net] = {}
        self._broken: list[str] = []

    def fitted(self, part: Spec, circuit: Circuit) -> Spec:
        """The figures that a strap or a resistor changes."""
        return part

    def power_up(self) -> None:
        self.stage.reset(power_lost=True)
        self.stage.measure()
        for rule in self.circuit_rules():
            self.violate(rule)

    def short_threshold(self) -> float:
        return self.part.short_threshold

    def max_duty(self) -> float:
        return self.part.max_duty

    # Inputs

    def pin_name(self, pin: str) -> str:
        name = self.aliases.get(pin, pin)
        if name not in self.pins:
            known = ", ".join(self.pins)
            raise ValueError(f"this {self.spec.name} has no input {pin!r}: use {known}")
        return name

    def wire(self, pin: str, net: Net) -> None:
        if pin in self._nets:
            self._nets[pin].loads.remove((self, pin))
        elif pin == "EN" and not net.signal.high:
            self.stage.disabled_since = -math.inf
        self._nets[pin] = net
        net.loads.append((self, pin))

    def receive(self, pin: str, signal: Signal) -> None:
        self.inputs[pin] = signal
        if pin == "EN" and signal.high:
            self.stage.disabled_since = None
        elif pin == "EN" and self.stage.disabled_since is None:
            self.stage.disabled_since = self.world.now
        self.stage.update()

    # Rules for the host

    def violate(self, rule: str) -> None:
        self.world.violate(f"{self.spec.name}: {rule} ({self.spec.datasheet})")

    def judge(self) -> None:
        """Reports each standing rule that the host has just begun to break."""
        before, self._broken = self._broken, list(self.standing_rules())
        for rule in self._broken:
            if rule not in before:
                self.violate(rule)

    def standing_rules(self) -> Iterator[str]:
        return iter(())

    def circuit_rules(self) -> Iterator[str]:
        return self.current_rule(self.full_current)

    def current_rule(self, current: float) -> Iterator[str]:
        current *= self.spec.current_gain / self.part.current_gain
        limit = self.spec.channel_limit(self.circuit.ganged)
        if current > limit * _TOLERANCE:
            yield f"{1000 * current:.1f} mA a channel is over the limit of {1000 * limit:g} mA"

    def dimming_rule(self, hertz: float, limits: tuple[float, float]) -> Iterator[str]:
        if not limits[0] / _TOLERANCE <= hertz <= limits[1] * _TOLERANCE:
            yield out_of_range("the dimming frequency", hertz, limits)

    def input_rules(self, pin: str, limits: tuple[float, float], direct: bool) -> Iterator[str]:
        signal = self.inputs[pin]
        if not signal.pulsing:
            return
        if not signal.runs_at(*limits):
            yield out_of_range(pin, signal.frequency, limits)
        awake = self.stage.awake_since is not None
        if direct and awake and not signal.direct(self.spec.least_pulse):
            width = 1e9 * signal.level / signal.frequency
            yield f"a {width:.0f} ns pulse on {pin} is shorter than 350 ns"


def out_of_range(what: str, hertz: float, limits: tuple[float, float]) -> str:
    return f"{what} is {hertz:.6g} Hz, outside {limits[0]:g} to {limits[1]:g} Hz"
