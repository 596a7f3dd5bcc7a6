"""A design, as text or JSON."""

from __future__ import annotations

import json
from argparse import Namespace
from dataclasses import fields

from .design import Design, Needs
from .units import engineering as shown


def design(options: Namespace) -> None:
    given = {field.name: getattr(options, field.name) for field in fields(Needs)}
    result = Design(Needs(**{name: value for name, value in given.items() if value is not None}))
    if options.json:
        extras = {"warnings": result.warnings, "bench": result.bench_line}
        print(json.dumps({"chip": options.chip, **result.figures, **extras}, indent=2))
        return
    needs, strings = result.needs, result.figures["strings"]
    print(f"{needs.chip}: {strings} x {needs.leds} LEDs, from {needs.vin:g} V\n")
    for name, text in rows(result):
        print(f"  {name:<20}{text}")
    for warning in result.warnings:
        print(f"\nWarning: {warning}")
    print(f"\n{result.bench_line}")


def rows(result: Design) -> list[tuple[str, str]]:
    needs, figures = result.needs, result.figures

    def value(name: str, unit: str) -> str:
        return shown(figures[name], unit)

    def sets(resistor: str, otherwise: str, outcome: str) -> str:
        return f"{value(resistor, 'ohm') if resistor in figures else otherwise}: {outcome}"

    limit = f"the switch limits at {value('switch_limit', 'A')}"
    inductor = f"{value('inductor', 'H')}: peaks at {value('peak_current', 'A')}"
    if "saturation_current" in figures:
        inductor += f"; rate it for {value('saturation_current', 'A')} or more"
    return [
        ("R_SET", sets("r_set", "", f"{value('current', 'A')} a string")),
        (
            "Dimming resistor",
            sets("r_pwm", "none, as the host's PWM sets it", value("dimming", "Hz")),
        ),
        (
            "Switching resistor",
            sets("r_switching", "none, as a register sets it", value("switching", "Hz")),
        ),
        (
            "OVP divider",
            f"{value('r_upper', 'ohm')} over {value('r_lower', 'ohm')}: {figures['ovp']:.2f} V",
        ),
        (
            "OVP at worst",
            f"{figures['ovp_min']:.2f} to {figures['ovp_max']:.2f} V, "
            f"with {100 * needs.tolerance:g}% resistors",
        ),
        ("OVP capacitors", f"{value('c_upper', 'F')} over {value('c_lower', 'F')}"),
        ("Sense resistor", sets("r_sense", "none", limit)),
        ("Boost", f"V_OUT {figures['vout']:.1f} V, at {figures['duty']:.0%} duty"),
        ("Inductor", inductor),
        ("Output ripple", f"{value('ripple', 'V')} on {shown(needs.capacitor, 'F')}"),
        ("Dissipation", f"{value('dissipation', 'W')}, without switching loss"),
        ("Junction", f"{figures['junction']:.0f} C, at {needs.ambient:g} C ambient"),
    ]
