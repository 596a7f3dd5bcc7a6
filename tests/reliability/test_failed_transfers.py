"""Every public operation of every I2C driver, with each of its transfers failing in turn."""

from itertools import product

import pytest

from isl976xx.isl97671 import ISL97671
from isl976xx.isl97677 import ISL97677
from isl976xx.isl97694a import ISL97694A
from isl976xx_mocks import Bench

from helpers.operations import FIXED, OPERATIONS, perform
from helpers.rigs import BOTH_READINGS, I2C_RIGS, brightest


def start_lit(rig):
    rig.light(0.004)


def start_reset(rig):
    rig.light(0.004)
    rig.backlight.enabled = False
    rig.brown_out()


def start_faulted(rig):
    rig.light(0.004)
    rig.chip.strings[2].open()
    rig.settle()


def outcome(rig, member):
    """The chip after the bus has healed and the driver has had its chance to mend it."""
    rig.bench.i2c.heal()
    if member == "deinit":  # EN does the job when the bus cannot
        return rig.chip.history[-1][1:]
    rig.backlight.restore()
    rig.settle()
    registers = rig.chip.registers
    if registers.get(0x01, 0) & 0x02 and 0x03 in registers:
        del registers[0x00]  # unused in the pin modes
    return rig.chip.history[-1][1:], registers


def test_no_public_member_is_left_out():
    members = {name for driver in (ISL97671, ISL97677, ISL97694A) for name in dir(driver)}
    assert {name for name in members if not name.startswith("_")} == {*OPERATIONS, *FIXED}


@pytest.mark.parametrize("reading", BOTH_READINGS)
@pytest.mark.parametrize(
    ("start", "members"),
    [
        (start_lit, OPERATIONS),
        (start_reset, ["enabled", "restore", "phase_shift"]),
        (start_faulted, ["status", "clear_faults", "retry_channel"]),
    ],
)
@pytest.mark.parametrize("name", I2C_RIGS)
def test_each_transfer_fails_in_turn(name, start, members, reading):
    def attempt(member, value, failure=None):
        with Bench(readings=BOTH_READINGS[reading]) as bench:
            rig = I2C_RIGS[name](bench)
            start(rig)
            before, began, mark, failed = rig.settle(), bench.now, len(bench.log), False
            if failure:
                bench.i2c.fail(failure[0], times=failure[1], landed=failure[2])
            try:
                perform(rig.backlight, member, value)
            except OSError:
                failed = True
            transfers = len(bench.log) - mark
            assert not bench.i2c.locked
            rig.settle()
            result = outcome(rig, member)
            assert brightest(rig.chip, began) <= max(before, rig.chip.light) * (1 + 1e-9)
            return transfers, failed, result

    tried = 0
    for member, value in [(key, each) for key in members for each in OPERATIONS[key]]:
        try:
            transfers, _, expected = attempt(member, value)
        except (AttributeError, ValueError, RuntimeError):
            continue  # this chip, or this wiring, does not have it
        for failure in product(range(1, transfers + 1), (1, None), (False, True)):
            _, failed, result = attempt(member, value, failure)
            assert failed == (failure[1] is None and member != "deinit"), (member, value, failure)
            assert result == expected, (member, value, failure)
            tried += 1
    assert tried or (start is start_faulted and name.startswith("94a"))


@pytest.mark.parametrize("name", I2C_RIGS)
def test_a_constructor_that_fails_leaves_the_light_alone(bench, name):
    rig = I2C_RIGS[name](bench)
    rig.light()
    history, mark = list(rig.chip.history), len(bench.log)
    rig.connect()
    for nth in range(1, len(bench.log) - mark + 1):
        bench.i2c.fail(nth, times=None)
        with pytest.raises(ValueError if nth == 1 else OSError, match="ISL976"):
            rig.connect()
        assert not bench.i2c.locked
    assert rig.chip.history == history


@pytest.mark.parametrize("name", ["71-pwm", "71-direct", "71-pwm-16"])
@pytest.mark.parametrize(("member", "value"), [("mode", "i2c"), ("resolution", 16)])
def test_a_chip_that_resets_while_it_is_being_read_loses_no_setting(name, member, value):
    """28 ms at level 0 shuts it down (FN7631), here at each moment of a change of mode."""
    for microseconds in range(24_000, 28_000, 200):
        with Bench(readings={"registers_after_pwm_low": "lost"}) as bench:
            rig = I2C_RIGS[name](bench)
            rig.backlight.channels = (0, 1, 2)
            light = rig.light(0.2)
            rig.backlight.level = 0
            bench.advance(microseconds / 1e6)
            setattr(rig.backlight, member, value)
            rig.backlight.brightness = 0.2
            assert rig.settle() == pytest.approx(light, rel=0.005), microseconds
