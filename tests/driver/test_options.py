"""Assigning to the name of a constructor's option takes effect, or raises."""

import inspect

import pytest
from pytest import approx

import isl976xx
from isl976xx import (
    ISL97671,
    ISL97686,
    ISL97692,
    PWM,
    DCDimmer,
    Dimmer,
    FrameFormat,
    Panel,
    Supervisor,
)

from helpers.rigs import RIGS, brightest, chain, picture


def options_of(thing):
    """``auto_write`` is a plain attribute, as on a NeoPixel, and ``others`` is no option."""
    return inspect.signature(type(thing)).parameters.keys() - {"auto_write", "others"}


def dc_dimmer(bench):
    rig = chain(bench, 1, r_set=30_000, r_dim=60_000)
    return DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), r_set=30_000, r_dim=60_000)


MAKERS = {
    **{name: lambda bench, name=name: RIGS[name](bench).backlight for name in RIGS},
    "dimmer": lambda bench: Dimmer(RIGS["71"](bench).backlight),
    "supervisor": lambda bench: Supervisor(RIGS["71"](bench).backlight),
    "panel": lambda bench: Panel(chain(bench).backlight, 4, 2),
    "dc": dc_dimmer,
    "pwm": lambda bench: PWM(bench.add("ISL97692").pwm("PWMI")),
    "basic": lambda bench: bench.add("ISL97671") and isl976xx.basic.ISL97671(bench.i2c),
}


@pytest.mark.parametrize("name", MAKERS)
def test_no_option_is_stored_and_ignored(bench, name):
    thing = MAKERS[name](bench)
    for option in options_of(thing):
        with pytest.raises((AttributeError, TypeError, ValueError)):
            setattr(thing, option, object())


def test_a_subclass_keeps_attributes_of_its_own_by_those_names(bench):
    class Mine(ISL97671):
        def __init__(self, i2c):
            super().__init__(i2c)
            self.i2c = i2c

    bench.add("ISL97671")
    assert Mine(bench.i2c).i2c is bench.i2c


def test_a_chain_follows_a_change_to_its_frame_format(bench):
    bench.add("ISL97686", frame=FrameFormat(word_bits=16, phase=1))
    frame = FrameFormat()
    backlight = ISL97686(bench.spi, bench.chip_select, frame=frame)
    frame.word_bits, frame.phase = 16, 1
    backlight.level, backlight.enabled = 100, True
    bench.advance(0.2)
    assert picture(bench) == [100] * 4


@pytest.mark.parametrize("by_zone", [False, True])
def test_a_budget_applies_to_the_picture_that_is_showing(bench, by_zone):
    rig = chain(bench)
    panel = Panel(rig.backlight, 4, 2)
    if by_zone:
        rig.backlight.fill(1023)
    else:
        panel.show_image([[255] * 4] * 2)
    rig.light(1)
    for budget, level in ((0.25, 255), (1, 1023)):
        panel.budget = budget
        rig.settle()
        assert (picture(bench), panel.budget) == ([level] * 8, budget)
    with rig.untouched(), pytest.raises(ValueError, match="budget"):
        panel.budget = 2
    assert panel.budget == 1


def test_a_new_budget_reaches_the_zones_that_wait_for_show(bench):
    rig = chain(bench)
    zones = rig.connect(auto_write=False)
    zones.enabled, panel = True, Panel(zones, 4, 2)
    panel.show_image(b"\xff" * 8, 4)
    panel[0, 0] = 0
    panel.budget = 0.25
    zones.show()
    assert zones[:] == [0] + [255] * 7


class Transistor:
    def __init__(self, pwm):
        self.pwm, self.frequency, self.duty_cycle = pwm, pwm.frequency, 0

    duty_cycle = property(
        lambda self: 65535 - self.pwm.duty_cycle,
        lambda self, duty: setattr(self.pwm, "duty_cycle", 65535 - duty),
    )


def test_an_inverted_pin_is_dark_at_first_and_at_the_end(bench):
    chip = bench.add("ISL97692")
    output = Transistor(chip.pwm("PWMI"))
    with ISL97692(PWM(output, invert=True)) as backlight:
        bench.advance(0.2)
        assert (brightest(chip, 0.001), backlight.enabled) == (0, False)
        backlight.level, backlight.enabled = 51, True
        bench.advance(0.2)
        assert chip.channels[0].duty == approx(0.2)
    bench.advance(0.2)
    assert (output.duty_cycle, chip.light) == (65535, 0)
