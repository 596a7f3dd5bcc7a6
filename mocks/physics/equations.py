"""The datasheets' design equations, in volts, amperes, ohms, hertz, henries and farads."""

from __future__ import annotations

#: The efficiency that FN7631 Eq. 23, FN6996 Eq. 11 and FN7953 Eq. 10 assume.
EFFICIENCY = 0.85


def reciprocal(gain: float, value: float) -> float:
    """What a resistor sets (current or frequency), or the resistor that sets a value."""
    return gain / value


def ovp_level(reference: float, r_upper: float, r_lower: float) -> float:
    """FN7631 Eq. 1, FN7839 Eq. 9."""
    return reference * (r_upper + r_lower) / r_lower


def boost_duty(vin: float, vout: float) -> float:
    """FN7631 Eq. 22."""
    return (vout - vin) / vout


def boost_ceiling(vin: float, max_duty: float) -> float:
    """The highest output that the switch's greatest duty can reach: FN7631 Eq. 21."""
    return vin / (1 - max_duty)


def input_current(vin: float, vout: float, load: float) -> float:
    """The inductor's average current: the first term of FN7631 Eq. 23."""
    return vout * load / (EFFICIENCY * vin)


def switch_loss(vin: float, vout: float, load: float, resistance: float) -> float:
    """Conduction loss in an on-chip boost switch. No datasheet gives the switching loss."""
    return input_current(vin, vout, load) ** 2 * resistance * boost_duty(vin, vout)


def dimmed_current(gain: float, r_set: float, r_dim: float, vdim: float) -> float:
    """LED current with V_DIM on ISET, which holds 1.21 V and mirrors what leaves it."""
    return max(0.0, gain / 1.21 * (1.21 / r_set + (1.21 - vdim) / r_dim))


def dissipation(
    vin: float, vout: float, load: float, sinks: float, resistance: float, bias: float
) -> float:
    """Watts on the chip: ``sinks``, its switch's conduction, and its bias current."""
    return sinks + (switch_loss(vin, vout, load, resistance) if load else 0.0) + vin * bias


def ovp_range(
    references: tuple[float, float], r_upper: float, r_lower: float, tolerance: float
) -> tuple[float, float]:
    """The worst cases: FN7839 Eq. 11 and 12."""
    less, more = 1 - tolerance, 1 + tolerance
    return (
        ovp_level(references[0], r_upper * less, r_lower * more),
        ovp_level(references[1], r_upper * more, r_lower * less),
    )


def peak_current(vin: float, vout: float, load: float, inductor: float, frequency: float) -> float:
    """The inductor's: FN7631 Eq. 23."""
    return input_current(vin, vout, load) + vin * boost_duty(vin, vout) / (2 * inductor * frequency)


def saturation_current(vin: float, ovp: float, load: float) -> float:
    """The rating that the inductor needs: FN7839 Eq. 16."""
    return 1.35 * ovp * load / vin


def output_ripple(
    load: float, duty: float, frequency: float, capacitor: float, esr: float
) -> float:
    """FN7631 Eq. 24."""
    return load / capacitor * duty / frequency + load * esr
