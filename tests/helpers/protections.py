"""Checks that the protections tables of all the datasheets share."""

from pytest import approx

from helpers.rigs import faulted, lit


def others(chip, *failed):
    return [n for n in range(len(chip.channels)) if n not in failed]


def times_out(bench, chip, channels, seconds=None):
    """Those channels fault out after six cycles, and not before."""
    seconds = seconds or 6 / chip.channels[0].frequency
    before = faulted(chip)
    bench.advance(seconds * 0.99)
    assert faulted(chip) == before
    bench.advance(seconds * 0.02)
    assert faulted(chip) == channels
    assert lit(chip) == others(chip, *channels)


def small_short_burns_power(bench, chip):
    vout, watts = chip.vout, chip.dissipation
    chip.strings[0].short(1)
    bench.advance(1)
    assert (lit(chip), chip.vout) == (others(chip), vout)
    burnt = chip.circuit.vf * chip.channels[0].average_current / 1000
    assert chip.dissipation == approx(watts + burnt)


def large_short_times_out(bench, chip, leds):
    vout = chip.vout
    chip.strings[0].short(leds)
    times_out(bench, chip, [0])
    assert chip.vout == vout


def open_string_times_out_at_ovp(bench, chip):
    vout = chip.vout
    chip.strings[0].open()
    assert (chip.vout, chip.channels[0].average_current) == (chip.ovp, 0)
    times_out(bench, chip, [0])
    assert chip.vout == vout


def zener_raises_vout(bench, chip):
    vout, watts, headroom = chip.vout, chip.dissipation, chip.channels[0].voltage
    chip.strings[0].open(zener=True)
    bench.advance(1)
    assert lit(chip) == others(chip)
    assert (chip.vout > vout, chip.dissipation > watts) == (True, True)
    assert chip.channels[0].voltage == approx(headroom)


def zeners_fault_the_good_channels(bench, chip, zeners):
    for _ in range(zeners):
        chip.strings[0].open(zener=True)
    vout = chip.vout
    times_out(bench, chip, others(chip, 0))
    assert chip.vout == vout


def high_string_times_out(bench, chip):
    vout = chip.vout
    chip.strings[0].vf = chip.ovp / chip.circuit.leds
    assert chip.vout == chip.ovp
    times_out(bench, chip, [0])
    assert chip.vout == vout


def stays_off_after_overheating(bench, chip):
    chip.temperature = 149
    assert chip.light > 0
    chip.temperature = 150
    assert lit(chip) == []
    chip.temperature = 25
    bench.advance(10)
    assert (lit(chip), chip.state, chip.vout) == ([], "overheated", chip.vin)
