"""Host outputs that drop the low bits of a duty, or round a frequency."""

import pytest
from pytest import approx

from isl976xx.dimmer import Dimmer
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97687 import ISL97687
from isl976xx.isl97692 import ISL97692
from isl976xx.isl97693 import ISL97693
from isl976xx_mocks import Bench

from helpers.rigs import Coarse, brightest

pytestmark = pytest.mark.both_readings


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("hertz", [200, 1000, 30_000])
@pytest.mark.parametrize("bits", [4, 5, 8, 10, 12, 13])
@pytest.mark.parametrize("name", ["ISL97693", "ISL97671"])
def test_the_lowest_direct_level_is_the_first_step_of_350_ns(bench, name, bits, hertz, late):
    chip = bench.add(name)
    pwm = Coarse(chip.pwm("PWMI", hertz), bits, bench if late else None)
    if name == "ISL97693":
        backlight = ISL97693(pwm, enable=chip.digital("EN"))
    else:
        backlight = ISL97671(bench.i2c, pwm=pwm, mode="direct")
    backlight.level = 0
    backlight.enabled = True
    for level in (1, *range(2, 1200, 7), 1):
        backlight.level = level
        bench.advance(0.05)
        assert chip.light > 0
    pulse, step = (duty / 65535 / hertz for duty in (chip.pwm("PWMI").duty_cycle, pwm.step))
    assert 350e-9 <= pulse < 350e-9 + step


@pytest.mark.parametrize("bits", [4, 5, 7, 8, 10])
@pytest.mark.parametrize("driver", [ISL97692, ISL97687])
def test_the_lowest_decoded_level_gives_light(bench, driver, bits):
    chip = bench.add(driver.__name__)
    backlight = driver(Coarse(chip.pwm("PWMI"), bits))
    backlight.level = 1
    backlight.enabled = True
    bench.advance(0.2)
    assert chip.channels[0].duty == approx(max(1 / backlight.max_level, 2**-bits), rel=0.01)
    assert brightest(chip, 0) == chip.light


def test_a_dpst_scale_above_zero_gives_light(bench):
    chip = bench.add("ISL97671")
    backlight = ISL97671(bench.i2c, pwm=Coarse(chip.pwm("PWM"), 7), mode="dpst")
    backlight.dpst_scale = 0.001
    backlight.enabled = True
    bench.advance(0.2)
    assert chip.channels[0].duty == 2 / 255


def test_without_en_the_search_is_never_brighter_than_its_result():
    with Bench(strict=False) as bench:  # some of its trials are too short to give light
        chip = bench.add("ISL97693")
        backlight = ISL97693(Coarse(chip.pwm("PWMI", 30_000), 12))
        backlight.level = 0
        backlight.enabled = True
        Dimmer(backlight).lightness = 0.002
        bench.advance(0.2)
        assert brightest(chip, 0) == chip.light > 0


def test_an_output_that_does_not_read_back_gets_the_plain_duty(bench):
    chip = bench.add("ISL97693")
    pwm = Coarse(chip.pwm("PWMI", 200), 16, Bench())  # whose time never moves
    backlight = ISL97693(pwm, enable=chip.digital("EN"))
    backlight.level = 1
    backlight.enabled = True
    assert chip.pwm("PWMI").duty_cycle == 5


class Rounding:
    """A timer that makes a little less than it is asked for, and reads that back truncated."""

    def __init__(self, pwm, hertz, variable=True):
        self.__dict__.update(pwm=pwm, variable=True)
        self.frequency = hertz
        self.__dict__["variable"] = variable

    def __getattr__(self, name):
        return int(getattr(self.pwm, name))

    def __setattr__(self, name, value):
        if name == "frequency" and not self.variable:
            raise AttributeError("Invalid variable_frequency")
        setattr(self.pwm, name, value - 0.0001 if name == "frequency" else value)


@pytest.mark.parametrize("variable", [True, False])
@pytest.mark.parametrize("rate", [30, 60])
def test_vsync_takes_a_frame_rate_that_reads_back_low(bench, rate, variable):
    chip = bench.add("ISL97687")
    stv = Rounding(chip.pwm("STV"), rate, variable)
    backlight = ISL97687(chip.pwm("PWMI"), vsync_enable=chip.digital("EN_VSYNC"), frame_sync=stv)
    backlight.frame_rate = rate
    backlight.enabled = backlight.vsync = True
    assert (backlight.frame_rate, chip.locked) == (rate, True)
