"""Every part of a design, with its reference and the least ratings to buy it with."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace

import eseries

from ..units import engineering as shown
from .corners import has_protection_fet
from .inputs import UP, driven
from .pins import pins_of
from .ratings import INDUCTOR_TOLERANCE, PROTECTION_OHMS, RESISTOR_TOLERANCE
from .sheet import Sheet

# The margins are our choice. FN7631's 50 V capacitors on a 45 V output have the first.
CAPACITOR_MARGIN, SWITCH_MARGIN, POWER_MARGIN = 1.1, 1.2, 2
CAPACITOR_VOLTS = (10, 16, 25, 35, 50, 63, 100)
SWITCH_VOLTS = (20, 30, 40, 60, 80, 100, 150)
RESISTOR_VOLTS = (25, 50, 75, 150)
RESISTOR_WATTS = (0.0625, 0.1, 0.125, 0.25, 0.5, 1, 2, 3, 5)
LOW_VOLTAGE_PIN = 6  # no setting, COMP, OVP or regulator pin has a higher absolute maximum
FAULT_CLAMP = 8.3  # FN7631: the most that FAULT goes below VIN
#: The resistor on each pin that takes one.
SETTINGS = {
    **dict.fromkeys(("RSET", "ISET", "ISET1", "ISET2"), "r_set"),
    **dict.fromkeys(("FPWM", "PWM_SET/PLL"), "r_pwm"),
    **dict.fromkeys(("FSW", "OSC"), "r_switching"),
}


@dataclass(frozen=True)
class Part:
    reference: str  # only its letters, until it is listed
    role: str
    value: str
    quantity: int = 1
    tolerance: float | None = None
    voltage: float | None = None
    current: float | None = None
    power: float | None = None
    note: str = ""

    @property
    def ratings(self) -> tuple[str, ...]:
        """The tolerance, voltage, current and power. Those that do not apply are empty."""
        least = ((self.voltage, "V"), (self.current, "A"), (self.power, "W"))
        return (
            "" if self.tolerance is None else f"{100 * self.tolerance:g}%",
            *(shown(value, unit) if value else "" for value, unit in least),
        )


def parts_of(sheet: Sheet) -> dict[str, Part]:
    """By role."""
    pins = pins_of(sheet.needs.chip, sheet.needs.package)
    package = f"{sum(map(len, pins.values()))}-pin {sheet.needs.package}"
    parts = [
        Part("U", "Driver", sheet.needs.chip, note=package),
        *_boost(sheet),
        *_external_switch(sheet),
        *_protection(sheet),
        *_divider(sheet),
        *(_setting(sheet, pin) for pin in SETTINGS if pin in pins),
        *(_capacitor(f"{pin} capacitor", 1e-6) for pin in sheet.ratings.bypassed),
        *_compensation(sheet),
        *_string_capacitors(sheet),
        *_chip_supply(sheet),
        *_pulls(sheet),
    ]
    counts: Counter[str] = Counter()
    listed = {}
    for part in parts:
        counts[part.reference] += 1
        listed[part.role] = replace(part, reference=f"{part.reference}{counts[part.reference]}")
    return listed


def on_resistance(sheet: Sheet) -> str:
    """What an external FET must meet."""
    ohms, volts = shown(sheet.figures["switch_resistance"], "ohm"), sheet.figures["gate_voltage"]
    return f"R_DS(on) at most {ohms} with a {volts:g} V gate"


def _sold(least: float, series: tuple[float, ...]) -> float:
    return next((value for value in series if value >= least), math.ceil(least))


def _rounded_up(amperes: float) -> float:
    step = 10.0 ** (math.floor(math.log10(amperes)) - 1)
    return round(math.ceil(amperes / step - 1e-9) * step, 9)


def _resistor(
    role: str,
    ohms: float,
    volts: float = LOW_VOLTAGE_PIN,
    tolerance: float = RESISTOR_TOLERANCE,
    note: str = "",
) -> Part:
    power = _sold(POWER_MARGIN * volts**2 / ohms, RESISTOR_WATTS)
    voltage = _sold(volts, RESISTOR_VOLTS)
    return Part("R", role, shown(ohms, "ohm"), 1, tolerance, voltage, power=power, note=note)


def _capacitor(role: str, farads: float, volts: float = LOW_VOLTAGE_PIN, note: str = "") -> Part:
    voltage = _sold(CAPACITOR_MARGIN * volts, CAPACITOR_VOLTS)
    dielectric = "C0G" if farads < 1e-9 else "X7R"
    note = f"{dielectric}; {note}" if note else dielectric
    return Part("C", role, shown(farads, "F"), tolerance=0.1, voltage=voltage, note=note)


def _semiconductor(
    sheet: Sheet, letter: str, role: str, kind: str, volts: float, note: str
) -> Part:
    amperes = _rounded_up(sheet.figures["saturation_current"])
    voltage = _sold(SWITCH_MARGIN * volts, SWITCH_VOLTS)
    return Part(letter, role, kind, voltage=voltage, current=amperes, note=note)


def _from_a_figure(sheet: Sheet, role: str) -> Part:
    return Part("Z", role, "see Figure 1", note=f"not in {sheet.source}'s text")


def _is_sold(farads: float) -> bool:
    return math.isclose(farads, eseries.find_nearest(eseries.E12, farads))


def _boost(sheet: Sheet) -> list[Part]:
    needs, figures = sheet.needs, sheet.figures
    count = next((n for n in (1, 2, 3, 4) if _is_sold(needs.capacitor / n)), 1)
    esr = f"ESR at most {shown(needs.esr, 'ohm')}{' together' if count > 1 else ''}"
    output = _capacitor("Output capacitor", needs.capacitor / count, figures["ovp_max"], esr)
    drop = f"drops at most {figures['diode_drop']:g} V at {shown(figures['peak_current'], 'A')}"
    saturation, henries = _rounded_up(figures["saturation_current"]), shown(needs.inductor, "H")
    ohms = shown(figures["inductor_resistance"], "ohm")
    note = f"shielded; must not saturate at that current; DC resistance at most {ohms}"
    return [
        _capacitor("Input capacitor", figures["input_capacitor"], needs.boost_range[1]),
        Part("L", "Inductor", henries, tolerance=INDUCTOR_TOLERANCE, current=saturation, note=note),
        _semiconductor(sheet, "D", "Diode", "Schottky", figures["diode_voltage"], drop),
        replace(output, quantity=count),
    ]


def _external_switch(sheet: Sheet) -> list[Part]:
    figures = sheet.figures
    if "r_sense" not in figures:
        return []
    ohms, volts = figures["r_sense"], figures["switch_voltage"]
    # It carries the peak, or in a fault the limit, while the FET is on.
    duty = max(figures["duty"], figures["datasheet_duty"])
    amperes = figures["switch_limit_max"] * math.sqrt(duty / POWER_MARGIN)
    sense = _resistor("Sense resistor", ohms, ohms * max(figures["peak_current"], amperes))
    gate = f"{on_resistance(sheet)}; its gate must stand 20 V"
    return [
        _semiconductor(sheet, "Q", "Boost FET", "N-channel", volts, gate),
        replace(sense, current=_rounded_up(figures["switch_limit_max"]), note="low inductance"),
        _from_a_figure(sheet, "CS filter"),
        _from_a_figure(sheet, "SLEW network"),
    ]


def _protection(sheet: Sheet) -> list[Part]:
    if not has_protection_fet(sheet):
        return []
    note = (  # VIN is at least 4.5 V
        f"optional; R_DS(on) at most {shown(PROTECTION_OHMS, 'ohm')} with a 4.5 V gate; "
        f"its gate must stand {FAULT_CLAMP} V"
    )
    supply = sheet.needs.vin_range[1]
    return [
        _semiconductor(sheet, "Q", "Protection FET", "P-channel", supply, note),
        _capacitor("In-rush capacitor", 2.2e-9, FAULT_CLAMP, "optional; 1 to 5 nF"),
    ]


def _divider(sheet: Sheet) -> list[Part]:
    figures, tolerance = sheet.figures, sheet.needs.tolerance
    top, bottom = figures["ovp_max"], sheet.ratings.ovp_reference[1]
    return [
        _resistor("Upper OVP resistor", figures["r_upper"], top, tolerance),
        _resistor("Lower OVP resistor", figures["r_lower"], bottom, tolerance),
        _capacitor("Upper OVP capacitor", figures["c_upper"], top),
        _capacitor("Lower OVP capacitor", figures["c_lower"]),
    ]


def _setting(sheet: Sheet, pin: str) -> Part:
    note = ""
    if SETTINGS[pin] == "r_set":
        note = f"adds {RESISTOR_TOLERANCE:.0%} to the current's error; the datasheets assume 0.1%"
    return _resistor(f"{pin} resistor", sheet.figures[SETTINGS[pin]], note=note)


def _compensation(sheet: Sheet) -> list[Part]:
    if not sheet.ratings.compensation:
        return [_from_a_figure(sheet, "COMP network")]
    ohms, series, beside = sheet.ratings.compensation
    nearest = eseries.find_nearest(eseries.E96, ohms)
    note = "" if _is_sold(ohms) else f"{shown(nearest, 'ohm')} is the nearest E96"
    return [
        _resistor("COMP resistor", ohms, note=note),
        _capacitor("COMP capacitor", series),
        *([_capacitor("COMP shunt capacitor", beside)] if beside else []),
    ]


def _string_capacitors(sheet: Sheet) -> list[Part]:
    """FN7953 and FN7714, "Channel Capacitor". The strings themselves are the panel's."""
    figures = sheet.figures
    if "r_sense" not in figures:
        return []
    return [
        _capacitor(f"String {number} capacitor", 1e-9, figures["ovp_max"], "1 to 4.7 nF")
        for number in range(1, figures["strings"] + 1)
    ]


def _chip_supply(sheet: Sheet) -> list[Part]:
    """The input capacitor serves the VIN pin only where they share a supply."""
    if sheet.has_one_supply:
        return []
    volts = sheet.figures["ovp_max"] if sheet.bootstrapped else sheet.needs.vin_range[1]
    return [_capacitor("VIN capacitor", 1e-6, volts, "close to the pin")]


def _pulls(sheet: Sheet) -> list[Part]:
    bus = "to the host's logic supply; leave it out if the bus has its own"
    return [
        _resistor(f"{pin} {one.pull}", one.ohms, note=bus if one.pull == UP else "")
        for pin, one in driven(sheet).items()
        if one.pull
    ]
