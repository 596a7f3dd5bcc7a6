"""A bit that is misread, and a reset that falls at any moment."""

import random

import pytest
from pytest import approx

from isl976xx import Dimmer
from isl976xx_mocks import Bench

from helpers.rigs import I2C_RIGS, brightest
from helpers.supervision import supervised, watch

CALLS = {
    "enable": lambda rig: setattr(rig.backlight, "enabled", True),
    "step": lambda rig: Dimmer(rig.backlight).step(-0.05),
    "poll": lambda rig: rig.events.extend(rig.supervisor.poll()),
    "restore": lambda rig: rig.backlight.restore(),
    "nap": lambda rig: (rig.backlight.sleep(), rig.backlight.wake()),
}


def outcome(name, call, nth=0, bit=0):
    """How many reads the call makes, and what comes of it if one bit of the nth is flipped."""
    with Bench() as bench:
        rig, reads, transfer = supervised(bench, name), [], bench.i2c._transfer
        rig.events, start = watch(rig, 0.1), bench.now

        def noisy(*arguments):
            reply = transfer(*arguments)
            reads.extend(reply)
            return bytes([reply[0] ^ 1 << bit]) if reply and len(reads) == nth else reply

        bench.i2c._transfer = noisy
        CALLS[call](rig)
        count, bench.i2c._transfer = len(reads), transfer
        rig.brown_out()  # so that whatever was kept shows too
        return count, (rig.events + watch(rig, 0.3), rig.settle(), brightest(rig.chip, start))


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("name", ["71", "71-16", "77", "94a-12"])
def test_one_misread_bit_changes_nothing(name, call):
    reads, healthy = outcome(name, call)
    for nth in range(1, reads + 1):
        for bit in range(8):
            assert outcome(name, call, nth, bit)[1] == healthy, (nth, bit)


def test_a_misread_second_reply_does_not_undo_a_true_first(bench):
    rig = supervised(bench, "71")
    rig.backlight.level = 154
    rig.connect().level = 26
    flips, transfer = iter([0, 0x80]), bench.i2c._transfer
    bench.i2c._transfer = lambda *given: bytes(b ^ next(flips, 0) for b in transfer(*given))
    assert rig.backlight.level == 26


@pytest.mark.parametrize("name", I2C_RIGS)
def test_every_brown_out_during_a_fade_is_reported_once(bench, name):
    rig, chance = supervised(bench, name), random.Random(name)
    dimmer = Dimmer(rig.backlight)
    for _ in range(25):
        lightness, moment, events = chance.uniform(0.2, 1), chance.randrange(12), []
        for tick in range(16):
            if tick == moment:
                rig.brown_out()
            if tick % 5 == 0:
                dimmer.fade_to(lightness, 0.05)
            if chance.random() < 0.2:
                rig.backlight.enabled = True
            dimmer.update()
            events += rig.supervisor.poll() if chance.random() < 0.2 else []
            bench.advance(0.01)
        assert events + watch(rig, 0.2) == [("restored", None)]


@pytest.mark.both_readings
@pytest.mark.parametrize("cure", ["reset", "nap", "brown-out"])
def test_derated_holds_until_the_chip_is_reset(bench, cure):
    rig = supervised(bench, "71")
    full = rig.settle()
    for temperature in (155, 25):
        rig.chip.temperature = temperature
        watch(rig, 0.3)
    rig.backlight.clear_faults()
    watch(rig, 1)
    assert (rig.supervisor.conditions, rig.settle()) == ((("derated", None),), approx(0.75 * full))
    {"reset": rig.backlight.reset, "brown-out": rig.brown_out}.get(cure, lambda: CALLS[cure](rig))()
    watch(rig, 0.3)
    assert (rig.supervisor.conditions, rig.settle()) == ((), approx(full))
