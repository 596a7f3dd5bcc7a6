"""The LEDs: their current, their dimming frequency, and how well their strings must match."""

from __future__ import annotations

import math

from isl976xx_mocks.chips import isl9769x
from isl976xx_mocks.physics import equations

from ..units import engineering as shown
from . import remedies
from .ratings import RESISTOR_TOLERANCE
from .sheet import ROUNDING, Problem, Sheet, resistor

FLICKER = 100


def size_current(sheet: Sheet) -> None:
    needs, spec, ratings = sheet.needs, sheet.spec, sheet.ratings
    if needs.ganged > 1 and needs.chip == "ISL97694A" and needs.strapped:
        raise Problem(
            "ganging", "when strapped it always shifts phase, so channels cannot be ganged"
        )
    limit = min(spec.channel_limit(needs.ganged), ratings.greatest_current)
    each = needs.current / needs.ganged
    if each > limit * (1 + ROUNDING):
        raise _too_much(sheet, limit)
    sheet.require("a channel's current", (max(ratings.least_current, 1e-4), limit), "A", each)
    room = spec.channels // needs.ganged
    strings = needs.strings or room
    if not 1 <= strings <= room:
        wanted = (strings or 1) * needs.ganged
        raise Problem("channels", f"it has {spec.channels} channels, but that takes {wanted}")
    if each > ratings.advised_current * (1 + ROUNDING):
        text = (
            f"{sheet.source} also gives {shown(ratings.advised_current, 'A')} as a channel's limit"
        )
        sheet.warn(text, remedies.lower_load, remedies.ganging)
    if needs.ganged > 1 and needs.chip in ("ISL97692", "ISL97694A"):
        sheet.warn("phase shift must stay off with ganged channels")
    r_set, each = resistor(spec.current_gain, each, (ratings.least_current, limit))
    sheet.figures.update(strings=strings, r_set=r_set, current=each * needs.ganged)
    least, most = (needs.ganged * gain / r_set for gain in spec.limits["current_gain"])
    sheet.figures.update(
        current_min=least / (1 + RESISTOR_TOLERANCE), current_max=most / (1 - RESISTOR_TOLERANCE)
    )


def _too_much(sheet: Sheet, limit: float) -> Problem:
    channels, text = sheet.spec.channels, f"a channel carries at most {shown(limit, 'A')}"
    each = min(sheet.spec.channel_limit(2), sheet.ratings.greatest_current)
    if sheet.needs.chip == "ISL97694A" and sheet.needs.strapped:
        text += ", and ganging channels needs the bus, which can switch phase shift off"
    elif sheet.needs.current > channels * each * (1 + ROUNDING):
        text += f", and even all {channels} channels ganged are too few"
    else:
        return Problem("current", text, remedies.ganging)
    return Problem("current", text, remedies.lower_load)


def size_dimming(sheet: Sheet) -> None:
    needs, spec = sheet.needs, sheet.spec
    gain, limits = spec.dimming_gain, spec.dimming_range
    if needs.resolution:
        if needs.chip != "ISL97694A" or needs.resolution not in isl9769x.ENGINES:
            raise Problem("bits", "--resolution is for the ISL97694A, and is 8, 10 or 12")
        if needs.strapped and needs.resolution != 8:
            raise Problem("bits", "when strapped it has 8 bits, as a register selects the others")
        gain, highest = isl9769x.ENGINES[needs.resolution]
        limits = (limits[0], highest)
    dimming = needs.dimming or 200
    sheet.require("the dimming frequency", (max(limits[0], 10), limits[1]), "Hz", dimming)
    if needs.chip != "ISL97693":  # which follows its pin
        sheet.figures["r_pwm"], dimming = resistor(gain, dimming, limits)
    sheet.figures["dimming"] = dimming
    if dimming < FLICKER:
        sheet.warn(f"dimming under {FLICKER} Hz flickers")
    if gain != spec.dimming_gain:
        at_8_bits = equations.reciprocal(spec.dimming_gain, sheet.figures["r_pwm"])
        sheet.warn(
            f"the chip starts at 8 bits and {shown(at_8_bits, 'Hz')}: "
            f"pass resolution={needs.resolution} to the driver"
        )


def check_matching(sheet: Sheet) -> None:
    """A string of low V_F beside one of high V_F leaves the difference on its CH pin."""
    spread = sheet.figures["vout"] - sheet.figures["vout_min"]
    least = sheet.spec.at("min")
    threshold = least.short_thresholds[-1] if least.short_thresholds else least.short_threshold
    allowed = threshold if least.short_is_relative else threshold - sheet.headroom
    if sheet.figures["strings"] > 1 and spread > allowed:
        sheet.warn(
            f"strings at the two ends of --vf differ by {spread:.1f} V, so the lower one may be "
            f"switched off as shorted: {matching(allowed)}"
        )


def matching(volts: float) -> str:
    """Rounded down, so that following it is enough."""
    return f"match the strings to within {math.floor(10 * volts + ROUNDING) / 10:.1f} V"
