"""The boost: its supplies, its output, its frequency, its duty and its ripple."""

from __future__ import annotations

from isl976xx_mocks.physics import equations

from ..units import engineering as shown
from . import remedies
from .corners import at_limits, heaviest, lightest, solved
from .ratings import DutyTable
from .sheet import ROUNDING, Problem, Sheet, resistor

NOTE_9_VIN, NOTE_9_VOUT = 4.5, 35  # FN7631
LEDS_FROM_A_LOW_SUPPLY = 48  # FN7631's first paragraph
FULLY_RATED_VIN = 2.7  # FN7839


def check_supplies(sheet: Sheet) -> None:
    needs, ratings, datasheet = sheet.needs, sheet.ratings, sheet.source
    what = "VIN, when the chip is bootstrapped," if sheet.bootstrapped else "VIN"
    sheet.require(what, ratings.vin, "V", *needs.vin_range, ways=(remedies.separate_supply,))
    if sheet.bootstrapped:
        sheet.figures["bootstrapped"] = True
        sheet.warn(
            "under 4.5 V the chip must be bootstrapped. We take that to mean that V_OUT feeds its "
            f"VIN pin: check the circuit against {sheet.spec.datasheet}"
        )
    if needs.boost_vin is not None:
        sheet.require("--boost-vin", ratings.boost_vin or ratings.vin, "V", *needs.boost_range)
        if not ratings.boost_vin:
            sheet.warn(f"{datasheet} does not describe a boost supply apart from VIN")
    lowest = min(needs.vin, needs.boost_range[0])
    leds = needs.leds * sheet.figures["strings"]
    if datasheet == "FN7631" and lowest < ratings.vin[0] and leds > LEDS_FROM_A_LOW_SUPPLY:
        sheet.warn(
            f"FN7631 promises {LEDS_FROM_A_LOW_SUPPLY} LEDs from a boost supply as low as "
            f"2.7 V, and this board has {leds}"
        )
    if datasheet == "FN7839" and lowest < FULLY_RATED_VIN:
        sheet.warn(
            f"FN7839 gives its 26 V output, its channel current and its switch limit only from "
            f"{FULLY_RATED_VIN} V up, so none of them is guaranteed at {lowest:g} V"
        )


def size_output(sheet: Sheet) -> None:
    needs, ratings = sheet.needs, sheet.ratings
    least, most = (needs.leds * vf + sheet.headroom for vf in needs.vf_range)
    low, high = needs.boost_range
    step_up = (remedies.more_leds, remedies.lower_supply)
    if most > ratings.vout:
        text = f"V_OUT would be {most:.1f} V, over {ratings.vout} V"
        if sheet.bootstrapped:
            text += ", the most when the chip is bootstrapped"
            raise Problem("bootstrap", text, remedies.fewer_leds, remedies.higher_supply)
        raise Problem("V_OUT", text, remedies.fewer_leds)
    if least <= high:
        text = (
            f"a boost needs V_OUT above VIN, but the LEDs take {least:.1f} V and the supply "
            f"reaches {high:g} V"
        )
        raise Problem("step up", text, *step_up)
    if high >= ratings.vin[1] and least < ratings.least_vout_at_top:
        note = "Note 9" if sheet.source == "FN7631" else "the note on VIN"
        text = (
            f"at a VIN of {ratings.vin[1]:g} V, {note} wants a V_OUT of at least "
            f"{ratings.least_vout_at_top} V, not {least:.1f} V"
        )
        raise Problem("highest VIN", text, *step_up)
    if sheet.source == "FN7631" and most > NOTE_9_VOUT * max(1, low / NOTE_9_VIN):
        note = f"Note 9 limits V_OUT to {NOTE_9_VOUT} V at a VIN of {NOTE_9_VIN} V"
        if low <= NOTE_9_VIN:
            text = f"{note}, and the LEDs take {most:.1f} V"
            raise Problem("lowest VIN", text, remedies.higher_supply, remedies.fewer_leds)
        sheet.warn(f"FN7631 {note}, and {most:.1f} V from {low:g} V is a greater step up")
    sheet.figures.update(vout=most, vout_min=least)


def size_switching(sheet: Sheet) -> None:
    needs, ratings = sheet.needs, sheet.ratings
    switching = needs.switching
    if ratings.switching_gain:
        sheet.require("the switching frequency", ratings.switching, "Hz", switching)
        sheet.figures["r_switching"], switching = resistor(
            ratings.switching_gain, switching, ratings.switching
        )
    elif round(switching) not in ratings.switching:
        raise Problem("switching", "the switching frequency must be 600 kHz or 1.2 MHz")
    elif needs.strapped and switching > ratings.switching[0]:
        text = "when strapped it switches at 600 kHz, as a register selects 1.2 MHz"
        raise Problem("switching", text)
    sheet.figures["switching"] = switching


def size_duty(sheet: Sheet) -> None:
    figures, ceiling = sheet.figures, _duty_ceiling(sheet)
    most, least = solved(heaviest(sheet)), solved(lightest(sheet))
    ideal = equations.boost_duty(most.stage.vin, most.stage.vout)
    # The datasheets bound the step up itself, at any load: FN7631's table has V_IN / 0.19.
    for duty, when in ((most.duty, "with its losses"), (ideal, "in continuous conduction")):
        if duty > ceiling + ROUNDING:
            text = f"{when} the boost's duty would be {_over(duty, ceiling)}"
            raise Problem("duty", text, remedies.higher_supply)
    if least.duty < least_duty(sheet):
        sheet.warn(
            f"from {least.stage.vin:g} V the boost's duty is under what it may be held to: it "
            f"needs {least.duty:.1%}, and {sheet.source}'s least is "
            f"{_stated(sheet.ratings.least_duty)}. It then skips pulses, with more ripple and a "
            "higher peak than are worked out here"
        )
    figures.update(duty=most.duty, duty_min=least.duty, datasheet_duty=ideal)
    figures.update(continuous=most.continuous, continuous_at_duty_min=least.continuous)


def check_greatest_duty(sheet: Sheet) -> None:
    """The doubts about a duty that was not refused."""
    figures, table = sheet.figures, sheet.ratings.greatest_duty
    duty, switching = max(figures["duty"], figures["datasheet_duty"]), figures["switching"]
    worst, ceiling = solved(at_limits(sheet, heaviest(sheet))).duty, _duty_ceiling(sheet)
    if worst > ceiling + ROUNDING:
        text = f"with parts at their limits the boost's duty is {_over(worst, ceiling)}"
        sheet.warn(text, remedies.higher_supply, rule="duty at the limits")
    if duty > _greatest_duty(table, switching) + ROUNDING:
        sheet.warn(
            f"the boost's duty is {duty:.0%}, which it may not reach at {shown(switching, 'Hz')}: "
            f"{sheet.source} guarantees only {_stated(table)}"
        )


def size_ripple(sheet: Sheet) -> None:
    figures, stage = sheet.figures, heaviest(sheet)
    figures["ripple"] = solved(stage).ripple
    figures["datasheet_ripple"] = equations.output_ripple(
        sheet.load, figures["datasheet_duty"], stage.hertz, stage.capacitor, stage.esr
    )
    ripple = max(figures["ripple"], figures["datasheet_ripple"])
    if ripple > sheet.headroom:
        text = (
            f"the ripple is more than the sinks' headroom: {shown(ripple, 'V')} against "
            f"{shown(sheet.headroom, 'V')}"
        )
        sheet.warn(text, remedies.larger_capacitor, remedies.lower_esr, rule="ripple")


def least_duty(sheet: Sheet) -> float:
    return _least_share(sheet.ratings.least_duty, sheet.figures["switching"])


def _duty_ceiling(sheet: Sheet) -> float:
    """Above the table's frequencies, only a duty that its last row rules out is refused."""
    table = sheet.ratings.greatest_duty
    hertz = min(sheet.figures["switching"], table[-1][0])
    return min(_greatest_duty(table, hertz), sheet.spec.max_duty)


def _greatest_duty(table: DutyTable, hertz: float) -> float:
    return 1 - _least_share(tuple((at, 1 - duty) for at, duty in table), hertz)


def _least_share(table: DutyTable, hertz: float) -> float:
    """The switch's shortest time on or off, as a share of its period, at any frequency.

    Below the table, its first share is a bound. Above it, the time is taken to stay the same.
    """
    (slow, first), (fast, last) = table[0], table[-1]
    if hertz <= slow:
        return first
    if hertz >= fast:
        return last * hertz / fast
    return first + (last - first) * (hertz - slow) / (fast - slow)


def _over(duty: float, ceiling: float) -> str:
    """Never rounded down to the ceiling itself."""
    return f"{max(duty, ceiling + 0.001):.1%}, over {100 * ceiling:.3g}%"


def _stated(table: DutyTable) -> str:
    return " and ".join(f"{100 * duty:g}% at {shown(hertz, 'Hz')}" for hertz, duty in table)
