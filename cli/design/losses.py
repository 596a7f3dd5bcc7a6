"""The resistances in the boost's path, which the parts that are bought must not exceed."""

from __future__ import annotations

import eseries

from isl976xx_mocks.chips import isl9768x
from isl976xx_mocks.physics import equations

from .corners import heaviest, solved
from .ratings import SENSE_RANGE
from .sheet import Sheet

SENSE_MARGIN = 1.35  # FN7953 advises 30 to 40%
LOSS_SHARE = 0.01  # of the power, for an external FET and for its inductor: our choice
#: FN7953 gives GD's 10 V only at a VIN of 12 V. Under that, the FET is a logic-level one.
FULL_GATE_VIN, FULL_GATE, LOGIC_GATE = 12, 10.0, 4.5


def size_resistances(sheet: Sheet) -> None:
    needs, figures, ohms = sheet.needs, sheet.figures, sheet.ratings.inductor_resistance
    if sheet.ratings.switch_limit is not None:
        figures.update(inductor_resistance=ohms, switch_resistance=sheet.spec.switch_resistance)
        return
    as_a_load = needs.boost_range[0] ** 2 / (figures["vout"] * sheet.load)
    ohms = min(ohms, eseries.find_less_than_or_equal(eseries.E6, LOSS_SHARE * as_a_load))
    gate = FULL_GATE if needs.vin >= FULL_GATE_VIN else LOGIC_GATE
    figures.update(inductor_resistance=ohms, switch_resistance=ohms, gate_voltage=gate)
    for _ in range(2):  # as the sense resistor's own loss raises the peak that it is sized for
        limit = SENSE_MARGIN * solved(heaviest(sheet)).peak
        ideal = equations.reciprocal(isl9768x.SENSE_VOLTS, limit)
        allowed = min(max(ideal, SENSE_RANGE[0]), SENSE_RANGE[1])
        figures["r_sense"] = float(eseries.find_nearest(eseries.E96, allowed))
    if ideal < SENSE_RANGE[0]:
        sheet.warn("the least sense resistor, 20 mohm, leaves under 35% of margin")
