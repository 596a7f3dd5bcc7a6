"""The design command, and its text or JSON."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import asdict, fields

from ..units import engineering as shown
from . import bom, files
from .corners import has_protection_fet
from .inputs import ANALOG_DIMMING, grounded
from .needs import Needs, as_fields
from .parts import on_resistance, parts_of
from .ratings import RESISTOR_TOLERANCE
from .working import Design


def design(options: Namespace) -> None:
    result = Design(needs_of(options))
    needs, figures = result.needs, result.figures
    files.write(result, options.schematic, options.bom)
    parts = parts_of(result).values()
    if options.json:
        listed = [asdict(part) for part in parts]
        extras = {"parts": listed, "warnings": result.warnings, "notes": result.notes}
        whole = {"chip": needs.chip, **figures, **extras, "bench": result.bench_line}
        print(json.dumps(whole, indent=2))
        return
    supply = f"from {_span(*needs.boost_range, 'g')} V"
    if needs.boost_vin is not None:
        supply += f", with {_span(*needs.vin_range, 'g')} V on VIN"
    print(f"{needs.chip}: {figures['strings']} x {needs.leds} LEDs, {supply}\n")
    for name, text in rows(result):
        print(f"  {name:<20}{text}")
    print("\nParts, with their least ratings:\n")
    for line in bom.as_lines(parts):
        print(f"  {line}")
    print("", *result.notes, sep="\n")
    for warning in result.warnings:
        print(f"\nWarning: {warning}")
    print(f"\n{result.bench_line}")


def needs_of(options: Namespace) -> Needs:
    given = as_fields({field.name: getattr(options, field.name, None) for field in fields(Needs)})
    given.update(options.part._asdict())
    return Needs(**{name: value for name, value in given.items() if value is not None})


def _span(low: float, high: float, style: str) -> str:
    return " to ".join(dict.fromkeys((format(low, style), format(high, style))))


def _beside(result: Design, figure: str, unit: str = "") -> str:
    """The datasheets' own result, where it is less than ours."""
    ours = result.figures[figure]
    theirs = result.figures.get(f"datasheet_{figure}", ours)
    texts = [shown(value, unit) if unit else f"{value:.0%}" for value in (theirs, ours)]
    if theirs >= ours or texts[0] == texts[1]:
        return ""
    return f" (the datasheets' equation gives only {texts[0]})"


def rows(result: Design) -> list[tuple[str, str]]:
    return [*_resistors(result), *_power_parts(result), *_operation(result)]


def _unused(result: Design) -> str:
    if result.source == "FN7631" and not result.needs.strapped:
        return "leave them out of the driver's channels"
    if result.source in ("FN7631", "FN6996"):
        return f"{result.source} gives no advice"
    return "ground their CH pins"


def _resistors(result: Design) -> Iterator[tuple[str, str]]:
    figures = result.figures

    def sets(resistor: str, outcome: str, unit: str, otherwise: str = "") -> str:
        part = shown(figures[resistor], "ohm") if resistor in figures else otherwise
        return f"{part}: {shown(figures[outcome], unit)}"

    second = ", on ISET1 and on ISET2" if "r_sense" in figures else ""
    yield "R_SET", f"{sets('r_set', 'current', 'A')} a string{second}"
    least, most = (shown(figures[end], "A") for end in ("current_min", "current_max"))
    share = f"{RESISTOR_TOLERANCE:.0%} either way is R_SET's, where the datasheets assume 0.1%"
    yield "Current at worst", f"{least} to {most}; {share}"
    unused = result.spec.channels - figures["strings"] * result.needs.ganged
    if unused:
        yield "Unused channels", f"{unused}: {_unused(result)}"
    yield "Dimming resistor", sets("r_pwm", "dimming", "Hz", "none, as the host's PWM sets it")
    if "EN_ADIM" in grounded(result):
        yield "Analog dimming", f"off, as it needs a --dimming of {shown(ANALOG_DIMMING, 'Hz')}"
    by_register = "none, as it is fixed" if result.needs.strapped else "none, as a register sets it"
    yield "Switching resistor", sets("r_switching", "switching", "Hz", by_register)
    upper, lower = shown(figures["r_upper"], "ohm"), shown(figures["r_lower"], "ohm")
    yield "OVP divider", f"{upper} over {lower}: {figures['ovp']:.2f} V"
    worst = _span(figures["ovp_min"], figures["ovp_max"], ".2f")
    yield "OVP at worst", f"{worst} V, with {100 * result.needs.tolerance:g}% resistors"
    upper, lower = shown(figures["c_upper"], "F"), shown(figures["c_lower"], "F")
    yield "OVP capacitors", f"{upper} over {lower}"
    yield "Sense resistor", shown(figures["r_sense"], "ohm") if "r_sense" in figures else "none"


def _power_parts(result: Design) -> Iterator[tuple[str, str]]:
    figures, ratings = result.figures, result.ratings
    amperes, volts = shown(figures["saturation_current"], "A"), f"{figures['ovp_max']:.1f} V"
    switch = f"{figures['switch_voltage']:.1f} V"
    peak = shown(figures["peak_current"], "A") + _beside(result, "peak_current", "A")
    worst = f"{shown(figures['peak_current_worst'], 'A')} with parts at their limits"
    yield "Inductor", f"{shown(figures['inductor'], 'H')}: peaks at {peak}, or {worst}"
    saturation = f"{amperes} or more{_beside(result, 'saturation_current', 'A')}"
    ohms = shown(figures["inductor_resistance"], "ohm")
    yield "Inductor's ratings", f"a saturation current of {saturation}, and at most {ohms}"
    yield "Diode", f"Schottky, rated above {volts} in reverse and {amperes} forward"
    if ratings.switch_limit is None:
        yield "Boost FET", f"rated above {switch} and {amperes}; {on_resistance(result)}"
    else:
        yield "LX at worst", f"{switch}, with {figures['diode_drop']:g} V across the diode"
    if result.source == "FN7631":
        use = "drives the optional protection FET" if has_protection_fet(result) else "unused"
        yield "FAULT pin", f"{use}; it sits near VIN, so never connect it to a GPIO"
    least, supply = shown(ratings.input_capacitor, "F"), figures["input_capacitor_voltage"]
    yield "Input capacitor", f"{least} or more, X5R or X7R, rated above {supply:g} V"
    yield "Output capacitor", f"{shown(result.needs.capacitor, 'F')}, X7R, rated above {volts}"
    if ratings.switch_limit is None:
        yield "Channel capacitors", "1 to 4.7 nF, from each CH pin to V_OUT"
    if ratings.bypassed:
        yield "Bypass capacitors", f"1 uF or more, on {' and on '.join(ratings.bypassed)}"
    yield "Compensation", _compensation(result)


def _compensation(result: Design) -> str:
    if not result.ratings.compensation:
        return f"not in {result.source}'s text: copy the network on COMP from its Figure 1"
    ohms, series, beside = result.ratings.compensation
    text = f"{shown(ohms, 'ohm')} in series with {shown(series, 'F')}, from COMP to ground"
    return f"{text}, with {shown(beside, 'F')} across them" if beside else text


def _operation(result: Design) -> Iterator[tuple[str, str]]:
    needs, figures = result.needs, result.figures
    vout = _span(figures["vout_min"], figures["vout"], ".1f")
    duty = f"{_span(figures['duty_min'], figures['duty'], '.0%')} duty{_beside(result, 'duty')}"
    yield "Boost", f"V_OUT {vout} V, at {duty}"
    ends = (figures["continuous_at_duty_min"], figures["continuous"])
    modes = dict.fromkeys("continuous" if end else "discontinuous" for end in ends)
    yield "Conduction", " at the least duty, and at the greatest ".join(modes)
    least = f"{shown(figures['switch_limit_min'], 'A')} is the guaranteed least"
    typical = figures["switch_limit"] if "r_sense" in figures else result.spec.switch_limit
    bench = f"the typical {shown(typical, 'A')}"
    if typical == figures["switch_limit_min"]:
        bench = f"that too, as {result.source} has no typical value"
    elif needs.package == "WLCSP":
        bench += " of the QFN"
    yield "Switch limit", f"{least}; the bench uses {bench}"
    ripple = f"{shown(figures['ripple'], 'V')} on {shown(needs.capacitor, 'F')}"
    yield "Output ripple", ripple + _beside(result, "ripple", "V")
    yield "Dissipation", f"{shown(figures['dissipation'], 'W')}, without switching loss"
    where = f"at {needs.ambient:g} C ambient, in the {needs.package} package"
    yield "Junction", f"{figures['junction']:.0f} C, {where}"
