"""Works a datasheet's design equations, and holds the result to its limits. SI units."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import eseries

from isl976xx_mocks.bench import MODELS
from isl976xx_mocks.chips import isl9768x, isl9769x, isl97671
from isl976xx_mocks.physics import equations

from .errors import BadInput
from .ratings import INDUCTORS, MAX_JUNCTION, RATINGS, SENSE_RANGE
from .units import engineering as shown

OVP_MARGIN = 1.15  # FN7953 advises 20% at most
SENSE_MARGIN = 1.35  # FN7953 advises 30 to 40%
C_UPPER = 100e-12
FLICKER = 100


@dataclass(frozen=True)
class Needs:
    chip: str
    leds: int
    vf: float
    current: float  # of one string
    vin: float
    strings: int | None = None
    ganged: int = 1
    dimming: float | None = None
    resolution: int | None = None
    switching: float = 600e3
    inductor: float = 10e-6
    capacitor: float = 9.4e-6
    esr: float = 0.005
    ambient: float = 25.0
    tolerance: float = 0.01
    r_upper: float | None = None
    r_lower: float | None = None


@dataclass
class Design:
    """``figures`` holds the parts, and what they give."""

    needs: Needs
    figures: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.needs.chip not in RATINGS:
            raise BadInput(f"no chip {self.needs.chip!r}: choose from {', '.join(RATINGS)}")
        for name, value in vars(self.needs).items():
            if (
                name not in ("chip", "ambient", "esr", "tolerance")
                and value is not None
                and value <= 0
            ):
                raise BadInput(f"--{name.replace('_', '-')} must be above 0")
        self._spec, self._ratings = MODELS[self.needs.chip].spec, RATINGS[self.needs.chip]
        self._within("the ambient", self.needs.ambient, (-40, self._ratings.max_ambient), "C")
        self._within("the resistors' tolerance", 100 * self.needs.tolerance, (0, 5), "%")
        self._within("the ESR", self.needs.esr, (0, 1), "ohm")
        self._within("an LED's V_F", self.needs.vf, (1, 75), "V")
        self._within("the inductor", self.needs.inductor, (1e-6, 1e-3), "H")
        self._within("the output capacitor", self.needs.capacitor, (100e-9, 1e-3), "F")
        self._size_current()
        self._size_dimming()
        self._size_boost()
        self._size_ovp()
        self._size_switch()
        self._size_heat()

    @property
    def bench_line(self) -> str:
        keywords = {key: getattr(self.needs, key) for key in ("vin", "leds", "vf")}
        for key in ("strings", "r_set", "r_pwm", "r_upper", "r_lower", "r_sense"):
            if key in self.figures:
                keywords[key] = self.figures[key]
        if "r_sense" in keywords:
            keywords["r_set2"] = keywords["r_set"]
        if self.needs.ganged > 1:
            keywords["ganged"] = self.needs.ganged
        arguments = ", ".join(f"{key}={value:.10g}" for key, value in keywords.items())
        return f'bench.add("{self.needs.chip}", {arguments})'

    def _refusal(self, limit: str) -> BadInput:
        return BadInput(f"{self.needs.chip} ({self._spec.datasheet}): {limit}")

    def _within(self, what: str, value: float, limits: tuple[float, float], unit: str) -> None:
        if not limits[0] * (1 - 1e-9) <= value <= limits[1] * (1 + 1e-9):
            low, high = (shown(limit, unit, 4) for limit in limits)
            raise self._refusal(f"{what} must be {low} to {high}, not {shown(value, unit, 5)}")

    def _size_current(self) -> None:
        needs, spec, ratings = self.needs, self._spec, self._ratings
        limit = spec.channel_limit(needs.ganged)
        each = needs.current / needs.ganged
        if each > limit * (1 + 1e-9):
            gang = max(2, math.ceil(needs.current / spec.channel_limit(2) - 1e-9))
            advice = (
                f"gang channels with --ganged {gang}, for up to {spec.channels // gang} strings"
            )
            if gang > spec.channels:
                advice = f"even all {spec.channels} channels ganged are too few"
            raise self._refusal(f"a channel carries at most {shown(limit, 'A')}: {advice}")
        self._within("a channel's current", each, (max(ratings.least_current, 1e-4), limit), "A")
        room = spec.channels // needs.ganged
        strings = needs.strings or room
        if not 1 <= strings <= room:
            wanted = (strings or 1) * needs.ganged
            raise self._refusal(f"it has {spec.channels} channels, but that takes {wanted}")
        if each > ratings.advised_current * (1 + 1e-9):
            self.warnings.append(
                f"{spec.datasheet} also gives {shown(ratings.advised_current, 'A')} as a channel's "
                f"limit: consider --ganged {needs.ganged + 1}"
            )
        if needs.ganged > 1 and needs.chip in ("ISL97692", "ISL97694A"):
            self.warnings.append("phase shift must stay off with ganged channels")
        r_set, each = _resistor(spec.current_gain, each, (ratings.least_current, limit))
        self.figures.update(strings=strings, r_set=r_set, current=each * needs.ganged)
        self._headroom, self._load = spec.headroom_at(each), each * needs.ganged * strings

    def _size_dimming(self) -> None:
        needs, gain, limits = self.needs, self._spec.dimming_gain, self._spec.dimming_range
        if needs.resolution:
            if needs.chip != "ISL97694A" or needs.resolution not in isl9769x.ENGINES:
                raise self._refusal("--resolution is for the ISL97694A, and is 8, 10 or 12")
            gain, highest = isl9769x.ENGINES[needs.resolution]
            limits = (limits[0], highest)
        dimming = needs.dimming or 200
        self._within("the dimming frequency", dimming, (max(limits[0], 10), limits[1]), "Hz")
        if needs.chip != "ISL97693":  # which follows its pin
            self.figures["r_pwm"], dimming = _resistor(gain, dimming, limits)
        self.figures["dimming"] = dimming
        if dimming < FLICKER:
            self.warnings.append(f"dimming under {FLICKER} Hz flickers")
        if needs.resolution and gain != self._spec.dimming_gain:
            at_8_bits = equations.reciprocal(self._spec.dimming_gain, self.figures["r_pwm"])
            self.warnings.append(
                f"the chip starts at 8 bits and {shown(at_8_bits, 'Hz')}: "
                f"pass resolution={needs.resolution} to the driver"
            )

    def _size_boost(self) -> None:
        needs, ratings, max_duty = self.needs, self._ratings, self._spec.max_duty
        self._within("VIN", needs.vin, ratings.vin, "V")
        vout = needs.leds * needs.vf + self._headroom
        if vout > ratings.vout:
            raise self._refusal(
                f"V_OUT would be {vout:.1f} V, over {ratings.vout} V: use fewer LEDs"
            )
        if vout <= needs.vin:
            raise self._refusal(f"a boost needs V_OUT above VIN, but the LEDs take {vout:.1f} V")
        switching = needs.switching
        if ratings.switching_gain:
            self._within("the switching frequency", switching, ratings.switching, "Hz")
            self.figures["r_switching"], switching = _resistor(
                ratings.switching_gain, switching, ratings.switching
            )
        elif round(switching) not in ratings.switching:
            raise self._refusal("the switching frequency must be 600 kHz or 1.2 MHz")
        elif switching > ratings.switching[0]:
            max_duty = isl97671.MAX_DUTY_AT_1200_KHZ
        duty = equations.boost_duty(needs.vin, vout)
        if duty > max_duty:
            raise self._refusal(
                f"the boost's duty would be {duty:.0%}, over {max_duty:.0%}: raise VIN"
            )
        if duty < ratings.least_duty:
            self.warnings.append(
                f"the boost's duty is under the {ratings.least_duty:.0%} it may be held to"
            )
        if needs.chip == "ISL97671" and needs.vin < 5 and vout > 35:
            self.warnings.append("FN7631 Note 9 limits V_OUT to 35 V at a VIN of 4.5 V")
        ripple = equations.output_ripple(self._load, duty, switching, needs.capacitor, needs.esr)
        if ripple > self._headroom:
            self.warnings.append("the ripple is more than the sinks' headroom: raise --capacitor")
        self.figures.update(vout=vout, switching=switching, duty=duty, ripple=ripple)

    def _size_ovp(self) -> None:
        needs, ratings, vout = self.needs, self._ratings, self.figures["vout"]
        reference, r_upper = self._spec.ovp_reference, needs.r_upper or ratings.r_upper
        self._within("the upper OVP resistor", r_upper, (1e3, 1e7), "ohm")

        def worst(r_lower: float) -> tuple[float, float]:
            return equations.ovp_range(ratings.ovp_reference, r_upper, r_lower, needs.tolerance)

        r_lower = needs.r_lower
        if not r_lower:
            r_lower = eseries.find_nearest(
                eseries.E96, r_upper / (OVP_MARGIN * vout / reference - 1)
            )
            # Under the rating if that can be had, but first of all above the LEDs.
            while worst(r_lower)[1] > ratings.vout:
                r_lower = _next(r_lower, +1)
            while worst(r_lower)[0] <= vout:
                r_lower = _next(r_lower, -1)
        lowest, highest = worst(r_lower)
        if lowest <= vout:
            raise self._refusal(f"OVP may be as low as {lowest:.2f} V, under V_OUT's {vout:.2f} V")
        if vout < self._spec.ovp_floor * highest:
            share = f"{self._spec.ovp_floor:.0%} of OVP"
            raise self._refusal(f"V_OUT must be at least {share}, which may be {highest:.2f} V")
        if highest > ratings.vout:
            self.warnings.append(
                f"an open string may drive V_OUT to {highest:.1f} V, over the chip's "
                f"{ratings.vout} V: use fewer LEDs, or tighter resistors"
            )
        self.figures.update(
            r_upper=r_upper,
            r_lower=r_lower,
            ovp=equations.ovp_level(reference, r_upper, r_lower),
            ovp_min=lowest,
            ovp_max=highest,
            c_upper=C_UPPER,
            c_lower=eseries.find_nearest(eseries.E24, C_UPPER * r_upper / r_lower),
        )

    def _size_switch(self) -> None:
        needs, figures, limit = self.needs, self.figures, self._ratings.switch_limit
        switching = figures["switching"]
        peak = equations.peak_current(
            needs.vin, figures["vout"], self._load, needs.inductor, switching
        )
        if limit is None:
            ideal = equations.reciprocal(isl9768x.SENSE_VOLTS, SENSE_MARGIN * peak)
            figures["r_sense"] = eseries.find_nearest(
                eseries.E96, min(max(ideal, SENSE_RANGE[0]), SENSE_RANGE[1])
            )
            limit = equations.reciprocal(isl9768x.SENSE_VOLTS, figures["r_sense"])
            if ideal < SENSE_RANGE[0]:
                self.warnings.append(
                    "the least sense resistor, 20 mohm, leaves under 35% of margin"
                )
        if peak > limit:
            raise self._refusal(
                f"the inductor would peak at {peak:.2f} A, over the switch's {limit:.3g} A: "
                "raise VIN or --inductor, or lower the load"
            )
        figures.update(inductor=needs.inductor, peak_current=peak, switch_limit=limit)
        if self._spec.datasheet == "FN7839":
            # Its Eq. 17 takes the least OVP, and at light loads falls under the peak.
            rating = equations.saturation_current(needs.vin, figures["ovp_min"], self._load)
            figures["saturation_current"] = max(rating, peak)
            _, least, most = next(row for row in INDUCTORS if needs.switching <= row[0])
            if not least * 0.999 <= needs.inductor <= most * 1.001:
                self.warnings.append(
                    f"FN7839 Table 4 asks for {shown(least, 'H')} to {shown(most, 'H')}"
                )

    def _size_heat(self) -> None:
        spec, sinks = self._spec, self._headroom * self._load
        watts = equations.dissipation(
            self.needs.vin,
            self.figures["vout"],
            self._load,
            sinks,
            spec.switch_resistance,
            spec.bias_current,
        )
        junction = self.needs.ambient + watts * self._ratings.theta_ja
        if junction > MAX_JUNCTION:
            raise self._refusal(f"the junction would reach {junction:.0f} C, over {MAX_JUNCTION} C")
        self.figures.update(dissipation=watts, junction=junction)


def _next(resistor: float, direction: int) -> float:
    find = eseries.find_greater_than if direction > 0 else eseries.find_less_than
    return float(find(eseries.E96, resistor * (1 + 0.001 * direction)))


def _resistor(gain: float, wanted: float, limits: tuple[float, float]) -> tuple[float, float]:
    """The nearest E96 resistor that keeps within the limits, and the value that it sets."""
    resistor = eseries.find_nearest(eseries.E96, equations.reciprocal(gain, wanted))
    result = equations.reciprocal(gain, resistor)
    if not limits[0] <= result <= limits[1]:
        resistor = _next(resistor, +1 if result > limits[1] else -1)
    return resistor, equations.reciprocal(gain, resistor)
