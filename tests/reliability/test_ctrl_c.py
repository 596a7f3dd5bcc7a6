"""Ctrl-C in the middle of a call."""

from contextlib import suppress
from itertools import count

import pytest
from adafruit_tca9548a import TCA9548A
from pytest import approx

from isl976xx.dc import DCDimmer
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97686 import ISL97686
from isl976xx.isl97687 import ISL97687
from isl976xx.isl97693 import ISL97693
from isl976xx_mocks import Bench

from helpers.interruptions import at_nth_call, at_nth_event, interrupt
from helpers.rigs import RIGS, Coarse, picture, pin_driven


@pytest.mark.parametrize("where", [at_nth_event, at_nth_call])
@pytest.mark.parametrize("name", ["71-16", "94a-12", "86", "92", "multiplexed"])
def test_ctrl_c_anywhere_frees_the_bus_and_with_puts_the_light_out(name, where):
    for nth in count(1):
        with Bench() as bench:
            if name == "multiplexed":
                chip = bench.add("ISL97671", port=bench.i2c.add_multiplexer().ports[2])
                backlight = ISL97671(TCA9548A(bench.i2c)[2])
            else:
                rig = RIGS[name](bench)
                chip, backlight = rig.chip, rig.backlight
            backlight.enabled = True
            bench.advance(0.1)
            with suppress(KeyboardInterrupt), backlight, where(bench, nth, interrupt) as happened:
                backlight.brightness = 0.3
                backlight.enabled = True
            assert not bench.i2c.locked and not bench.spi.locked
            assert (chip.light, bench.now < 0.5) == (0, True), nth
        if not happened:
            break
    assert nth > 2


def test_ctrl_c_while_waiting_leaves_the_other_users_lock_alone(bench):
    backlight = RIGS["71"](bench).backlight
    assert bench.i2c.try_lock()
    with at_nth_event(bench, 3, interrupt), pytest.raises(KeyboardInterrupt):
        backlight.level = 9
    assert bench.i2c.locked
    bench.i2c.unlock()


def interruptions():
    """Yields a fresh bench, and a block that is interrupted one event later each time."""
    for nth in count(1):
        with Bench() as bench:
            happened = []

            def stop(happened=happened):
                happened.append(True)
                interrupt()

            yield bench, at_nth_event(bench, nth, stop)
        if not happened:
            assert nth > 3
            return


def test_the_dc_scale_holds_after_switching_on_was_interrupted():
    resistors = {"r_set": 57.4e3, "r_dim": 57.4e3}
    for bench, interrupted in interruptions():
        rig = pin_driven(ISL97687, bench, **resistors)
        DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), **resistors).scale = 0.2
        with suppress(KeyboardInterrupt), interrupted:
            rig.backlight.enabled = True
        rig.backlight.enabled = True
        rig.settle()
        assert rig.chip.channels[0].current == approx(0.2 * 101.7, rel=0.001)


@pytest.mark.parametrize("kernel", [False, True])
def test_an_interrupted_measurement_leaves_no_light(kernel):
    for bench, interrupted in interruptions():
        for _ in range(8):
            bench.add("ISL97686")
        chain = ISL97686(bench.spi, None if kernel else bench.chip_select, chips=2)
        with suppress(KeyboardInterrupt, RuntimeError), interrupted:
            chain.measure_chain(2)
        assert not any(picture(bench))


def test_an_interrupted_search_for_the_least_light_is_made_again():
    for bench, interrupted in interruptions():
        chip = bench.add("ISL97693")
        backlight = ISL97693(Coarse(chip.pwm("PWMI", 200), 12), enable=chip.digital("EN"))
        with suppress(KeyboardInterrupt), interrupted:
            backlight.enabled = True
        backlight.enabled = True
        backlight.level = 1
        bench.advance(0.2)
        assert chip.light > 0
