"""The ways out of a problem. Each yields changes of the options, the smallest first."""

from __future__ import annotations

from collections.abc import Iterator

import eseries

from .needs import Remedy
from .ratings import USUAL_CAPACITOR, USUAL_ESR, USUAL_INDUCTOR, inductors_at, is_within
from .sheet import Sheet

SUPPLIES = (2.7, 3, 3.3, 3.6, 4, 4.5, 5, 6, 7, 8, 9, 10, 12, 15, 18, 20, 24, 28)
BIAS_SUPPLY = 5  # suits the VIN of every chip that takes a separate boost supply
TIGHT = 0.001  # the tolerance of the best common resistors


def _above(value: float, most: float) -> list[float]:
    values = eseries.erange(eseries.E6, value, max(value, most * 1.001))
    return [one for one in values if one > value * 1.001]


def fewer_leds(sheet: Sheet) -> Iterator[Remedy]:
    most = min(sheet.needs.leds - 1, int(sheet.ratings.vout / sheet.needs.vf))
    return (Remedy("use fewer LEDs", {"leds": leds}) for leds in range(most, 0, -1))


def more_leds(sheet: Sheet) -> Iterator[Remedy]:
    counts = range(sheet.needs.leds + 1, int(sheet.ratings.vout / sheet.needs.vf) + 1)
    return (Remedy("use more LEDs", {"leds": leds}) for leds in counts)


def narrower_vf(sheet: Sheet) -> Iterator[Remedy]:
    low, high = sheet.needs.vf_range
    for step in range(1, 11):
        yield Remedy(
            "narrow --vf", {"vf": (min(round(low + (high - low) * step / 10, 2), high), high)}
        )


def higher_supply(sheet: Sheet) -> Iterator[Remedy]:
    needs, (low, high) = sheet.needs, sheet.needs.boost_range
    for volts in SUPPLIES:
        if volts > low:
            yield Remedy(
                f"raise {needs.boost_supply}", {needs.boost_option: (volts, max(volts, high))}
            )


def lower_supply(sheet: Sheet) -> Iterator[Remedy]:
    needs, (low, high) = sheet.needs, sheet.needs.boost_range
    for volts in reversed(SUPPLIES):
        if volts < high:
            yield Remedy(
                f"lower {needs.boost_supply}", {needs.boost_option: (min(volts, low), volts)}
            )


def separate_supply(sheet: Sheet) -> Iterator[Remedy]:
    needs, allowed = sheet.needs, sheet.ratings.boost_vin
    low, high = needs.vin_range
    if allowed and needs.boost_vin is None and allowed[0] <= low and high <= allowed[1]:
        side = "lower" if low < sheet.ratings.vin[0] else "higher"
        yield Remedy(
            f"use two supplies: only the inductor's supply, --boost-vin, may be {side}",
            {"vin": (BIAS_SUPPLY, BIAS_SUPPLY), "boost_vin": (low, high)},
        )


def lower_load(sheet: Sheet) -> Iterator[Remedy]:
    most = min(sheet.needs.current * 0.99, sheet.spec.channel_limit(2) * sheet.needs.ganged)
    for amperes in reversed(list(eseries.erange(eseries.E12, min(1e-3, most), most))):
        yield Remedy("lower the load", {"current": amperes})


def ganging(sheet: Sheet) -> Iterator[Remedy]:
    needs, channels = sheet.needs, sheet.spec.channels
    for gang in range(needs.ganged + 1, channels + 1):
        room = channels // gang
        fewer = {"strings": room} if (needs.strings or 0) > room else {}
        strings = f"up to {room} strings" if room > 1 else "one string"
        sentence = f"gang channels with {{}}, for {strings}"
        yield Remedy(f"gang channels for {strings}", {"ganged": gang, **fewer}, sentence=sentence)


def _inductors(sheet: Sheet) -> tuple[float, float]:
    return inductors_at(sheet.needs.switching) if sheet.source == "FN7839" else USUAL_INDUCTOR


def larger_inductor(sheet: Sheet) -> Iterator[Remedy]:
    least, most = _inductors(sheet)
    for henries in _above(sheet.needs.inductor, most):
        if henries >= least * 0.999:
            yield Remedy("raise --inductor", {"inductor": henries})


def larger_capacitor(sheet: Sheet) -> Iterator[Remedy]:
    for farads in _above(sheet.needs.capacitor, USUAL_CAPACITOR[1]):
        yield Remedy("raise --capacitor", {"capacitor": farads})


def lower_esr(sheet: Sheet) -> Iterator[Remedy]:
    yield Remedy("lower --esr", {"esr": 0.005})


def usual_parts(sheet: Sheet) -> Iterator[Remedy]:
    changes = {}
    ranges = {"inductor": _inductors(sheet), "capacitor": USUAL_CAPACITOR, "esr": USUAL_ESR}
    for option, (least, most) in ranges.items():
        value = getattr(sheet.needs, option)
        if not is_within(value, least, most):
            changes[option] = min(max(value, least), most)
    yield Remedy("choose parts nearer to the datasheet's", changes)


def tighter_resistors(sheet: Sheet) -> Iterator[Remedy]:
    if sheet.needs.tolerance > TIGHT:
        yield Remedy("use 0.1% resistors", {"tolerance": TIGHT})
