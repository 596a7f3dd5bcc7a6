"""The boost's figures against a switching simulation, which shares no equation with them.

ngspice runs one period of a switch, an exponential diode and the listed parts. Newton's method
then moves the duty and the starting state until that period repeats itself at the wanted V_OUT.
"""

import json
import math
import random
import re
import subprocess
from typing import NamedTuple

import pytest
from pytest import approx

from isl976xx_cli.arguments import parse
from isl976xx_cli.design import Design, Needs
from isl976xx_cli.design.report import needs_of
from isl976xx_cli.errors import BadInput

#: Each chip's supply, greatest V_OUT and channel current, and its switch's typical resistance.
CHIPS = {
    "ISL97671": ((4.5, 26), 40, 0.040, 0.235),
    "ISL97671A": ((4.5, 26), 40, 0.050, 0.235),
    "ISL97677": ((4.75, 26), 40, 0.050, 0.130),
    "ISL97686": ((9, 32), 70, 0.160, None),
    "ISL97687": ((9, 32), 70, 0.160, None),
    "ISL97692": ((2.4, 5.5), 25, 0.040, 0.212),
    "ISL97693": ((2.4, 5.5), 25, 0.030, 0.212),
    "ISL97694A": ((2.4, 5.5), 25, 0.030, 0.212),
}
THERMAL_VOLTS = 0.025865  # at ngspice's 27 C
TABLET = "isl97693 --leds 7 --vf 3.3 --current 30mA --vin 2.7-4.2"
MONITOR = "isl97686 --leds 18 --vf 3.2"

BOOST = """
Vin{n} in{n} 0 {b.vin}
L{n} in{n} coil{n} {b.henries} ic={amperes}
Rcoil{n} coil{n} lx{n} {b.coil_ohms}
Vgate{n} gate{n} 0 PWL(0 1 {on} 1 {off} 0)
S{n} lx{n} source{n} gate{n} 0 fet
Vswitch{n} source{n} 0 0
D{n} lx{n} cathode{n} schottky
Vdiode{n} cathode{n} out{n} 0
Resr{n} out{n} plate{n} {b.esr}
C{n} plate{n} 0 {b.farads} ic={volts}
Iload{n} out{n} 0 {b.load}
"""
MEASURES = {
    "end": "find i(L{n}) at={period}",
    "delivered": "avg i(Vdiode{n})",
    "vout": "avg v(out{n})",
    "ripple": "pp v(out{n})",
    "peak": "max i(L{n})",
    "average": "avg i(L{n})",
    "switch": "rms i(Vswitch{n})",
}


class Board(NamedTuple):
    vin: float
    vout: float
    load: float
    hertz: float
    henries: float
    coil_ohms: float
    switch_ohms: float
    farads: float
    esr: float
    diode_amperes: float  # at which it drops 0.5 V


def one_period(ngspice, board, starts):
    """A copy of the boost for each duty, inductor's current and capacitor's voltage."""
    period, saturation = 1 / board.hertz, board.diode_amperes * math.exp(-0.5 / THERMAL_VOLTS)
    lines = [
        "boost",
        f".model fet sw(vt=0.5 ron={board.switch_ohms} roff=1e7)",
        f".model schottky d(is={saturation})",
        ".options method=gear reltol=1e-6",
        f".tran {period / 1e4} {period * 1.000001} 0 {period / 1000} uic",
    ]
    for n, (duty, amperes, volts) in enumerate(starts):
        edge = {"on": (duty - 1e-6) * period, "off": (duty + 1e-6) * period}
        lines.append(BOOST.format(n=n, b=board, amperes=amperes, volts=volts, **edge))
        for name, how in MEASURES.items():
            lines.append(f".meas tran {name}{n} {how.format(n=n, period=period)}")
    netlist = "\n".join([*lines, ".end\n"])
    done = subprocess.run(
        [ngspice, "-b", "-n"], input=netlist, capture_output=True, text=True, timeout=30, check=True
    )
    found = dict(re.findall(r"^(\w+) += +(\S+)", done.stdout, re.MULTILINE))
    return [{name: float(found[f"{name}{n}"]) for name in MEASURES} for n in range(len(starts))]


def simulated(ngspice, board):
    duty, amperes, volts = 1 - board.vin / board.vout, 0.0, board.vout
    for _ in range(30):
        nudges = (duty / 1000, board.load / 10)
        starts = [(duty, amperes), (duty + nudges[0], amperes), (duty, amperes + nudges[1])]
        runs = one_period(ngspice, board, [(*start, volts) for start in starts])
        (drift, surplus), *nudged = (
            (run["end"] - start[1], run["delivered"] - board.load)
            for run, start in zip(runs, starts)
        )
        (a, c), (b, d) = ((x - drift, y - surplus) for x, y in nudged)
        more_duty = nudges[0] * (b * surplus - d * drift) / (a * d - b * c)
        more_amperes = nudges[1] * (c * drift - a * surplus) / (a * d - b * c)
        more_volts = board.vout - runs[0]["vout"]
        errors = (more_duty, more_amperes / runs[0]["peak"], more_volts / volts)
        if max(map(abs, (*errors, surplus / board.load))) < 1e-3:
            return {**runs[0], "duty": duty}
        duty = min(max(duty + more_duty, duty / 2), (1 + duty) / 2)
        amperes, volts = max(amperes + more_amperes, 0), volts + more_volts
    pytest.fail(f"no steady state was found for {board}")


def board_of(result):
    """At the lowest supply and the highest V_F, with the greatest resistances that are listed."""
    needs, figures, on_chip = result.needs, result.figures, CHIPS[result.needs.chip][3]
    return Board(
        vin=needs.boost_range[0],
        vout=figures["vout"],
        load=figures["current"] * figures["strings"] + 0.005 * result.bootstrapped,
        hertz=figures["switching"],
        henries=needs.inductor,
        coil_ohms=figures["inductor_resistance"],
        switch_ohms=on_chip or figures["switch_resistance"] + figures["r_sense"],
        farads=needs.capacitor,
        esr=needs.esr,
        diode_amperes=figures["peak_current"],
    )


def designed(line):
    return Design(needs_of(parse(f"design --chip {line}".split())))


def seeded(chip, seed):
    """The first board that is accepted."""
    dice, (supply, volts, amperes, _) = random.Random(f"{chip} {seed}"), CHIPS[chip]
    while True:
        vin, vf = dice.uniform(*supply), dice.uniform(2.8, 3.4)
        needs = Needs(
            chip,
            leds=dice.randint(2, int(volts / vf)),
            vf=vf,
            vf_min=vf - 0.1,
            current=amperes * dice.uniform(0.1, 1),
            vin=vin,
            vin_max=dice.uniform(vin, supply[1]),
            strings=dice.choice([1, 3, None, None]),
            switching=dice.choice([600e3, 1.2e6]),
            inductor=dice.choice([2.2e-6, 4.7e-6, 10e-6, 22e-6, 100e-6]),
            capacitor=dice.choice([1e-6, 9.4e-6, 47e-6]),
            esr=dice.choice([0.002, 0.005, 0.05, 0.3]),
        )
        try:
            return Design(needs)
        except BadInput:
            continue


def compared(ngspice, result):
    """Our figures as shares of the simulation's, and our duties less its own."""
    figures, board = result.figures, board_of(result)
    heavy = simulated(ngspice, board)
    light_board = board._replace(vin=result.needs.boost_range[1], vout=figures["vout_min"])
    light = simulated(ngspice, light_board)
    watts = heavy["switch"] ** 2 * figures["switch_resistance"]
    shares = {
        "peak": figures["peak_current"] / max(heavy["peak"], light["peak"]),
        "ripple": figures["ripple"] / max(heavy["ripple"], light["ripple"]),
        "average": figures["input_current"] / heavy["average"],
        "switch's loss": figures["switch_loss"] / watts,
    }
    return shares, (figures["duty"] - heavy["duty"], figures["duty_min"] - light["duty"])


def check(ngspice, result):
    shares, duties = compared(ngspice, result)
    assert all(0.95 <= share <= 1.15 for share in shares.values()), shares
    assert duties == approx((0, 0), abs=0.03)


@pytest.fixture
def ngspice(tool):
    return tool("ngspice")


NAMED = [
    TABLET,
    "isl97671 --leds 10 --vf 3.0-3.3 --current 20mA --vin 9-16",
    "isl97671 --leds 10 --vf 3.0-3.2 --current 10mA --vin 24 --strings 2",
    "isl97671 --leds 12 --vf 3.3 --current 20mA --vin 19 --inductor 4.7uH",
    "isl97671a --leds 6 --vf 3.2 --current 50mA --strings 2 --vin 3.3-4.2",
    "isl97692 --leds 7 --vf 3 --current 20mA --vin 3.3 --boost-vin 9-16",
    f"{MONITOR} --current 160mA --vin 9-12 --capacitor 47uF --esr 200mohm",
    f"{MONITOR} --current 100mA --vin 12 --inductor 1mH --capacitor 1uF",
]


@pytest.mark.parametrize("line", NAMED)
def test_a_named_design_agrees(ngspice, line):
    check(ngspice, designed(line))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("chip", CHIPS)
def test_a_seeded_design_agrees(ngspice, chip, seed):
    check(ngspice, seeded(chip, seed))


def test_the_peak_with_parts_at_their_limits_agrees(ngspice):
    result = designed(TABLET)
    board = board_of(result)
    limits = {"henries": 8e-6, "hertz": 0.9 * board.hertz, "load": board.load * 1.03 / 0.99}
    peak = simulated(ngspice, board._replace(**limits))["peak"]
    assert peak > 2.45 and result.figures["peak_current_worst"] == approx(peak, rel=0.02)


def test_a_refused_junction_agrees(ngspice, cli):
    found = json.loads(cli(f"design --chip {TABLET} --json").out)
    switch = simulated(ngspice, board_of(designed(TABLET)))["switch"] ** 2 * 0.212
    junction = 85 + 51 * (switch + 0.3 * 6 * found["current"] + 2.7 * 0.0025)
    error = cli(f"design --chip {TABLET} --ambient 85", 2).err
    assert float(re.search(r"junction would reach (\d+) C", error)[1]) == approx(junction, abs=2)


def test_a_refused_duty_agrees(ngspice, cli):
    line = "design --chip isl97671 --leds 8 --vf 3.2 --current 15mA --vin 5 --boost-vin 2.7-4.2"
    percent = float(re.search(r"duty would be ([\d.]+)%, over 90%", cli(line, 2).err)[1])
    duty = simulated(ngspice, Board(2.7, 26.1, 0.09, 600e3, 10e-6, 0.1, 0.235, 9.4e-6, 0.005, 1.2))
    assert duty["duty"] > 0.9 and percent / 100 == approx(duty["duty"], abs=0.003)
