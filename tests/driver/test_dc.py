"""DC dimming. The strict bench holds it to the datasheet's three rules."""

import pytest
from pytest import approx

from isl976xx.dc import DCDimmer
from isl976xx.isl97687 import ISL97687

from helpers.rigs import RIGS, chain, pin_driven

RESISTORS = {"r_set": 57.4e3, "r_dim": 57.4e3}  # 28.7k together


@pytest.fixture(params=["ISL97686", "ISL97687"])
def rig(request, bench):
    if request.param == "ISL97686":
        rig = chain(bench, 1, **RESISTORS)
    else:
        rig = pin_driven(ISL97687, bench, **RESISTORS)
    rig.dc = DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), **RESISTORS)
    return rig


def test_scale_sets_the_peak_current(rig):
    rig.light()
    assert rig.dc.max_current == approx(101.7, abs=0.05)
    for scale in (0.2, 1, 0.5):
        with rig.no_flash():
            rig.dc.scale = scale
        assert rig.dc.scale == scale
        assert rig.dc.current == approx(rig.chip.channels[0].current, rel=0.001)
        assert rig.dc.current == approx(scale * 101.7, rel=0.001)


def test_en_always_rises_at_full_current_and_without_a_flash(rig):
    rig.dc.scale = 0.3
    for wake in (rig.light, rig.backlight.reset):
        with rig.no_flash():
            wake()
        assert rig.chip.channels[0].current == approx(0.3 * 101.7, rel=0.001)
        rig.dc.scale = 1
        rig.dc.scale = 0.3


@pytest.mark.parametrize("scale", [0.19, 1.01])
def test_a_scale_out_of_range_touches_nothing(rig, scale):
    with rig.untouched(), pytest.raises(ValueError, match="from 0.2 to 1"):
        rig.dc.scale = scale


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"floor": 0.09}, "floor must be"),
        ({"reference": 1.9}, "needs 1.94 V"),
        ({"r_dim": 0}, "r_dim"),
    ],
)
def test_an_impossible_circuit_is_refused(rig, arguments, words):
    with pytest.raises(ValueError, match=words):
        DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), **{**RESISTORS, **arguments})


def test_other_chips_are_refused(bench):
    with pytest.raises(TypeError, match="only the ISL97686 and ISL97687"):
        DCDimmer(RIGS["93"](bench).backlight, None, **RESISTORS)


def test_en_still_works_from_an_input_and_still_goes_low(rig):
    rig.chip.digital("EN").switch_to_input()
    assert rig.light() > 0
    began = rig.bench.now
    rig.dc.scale = 0.5
    assert rig.bench.now - began == approx(10 * 0.02, abs=0.021)
    rig.backlight.deinit()
    assert rig.chip.state == "shutdown"


@pytest.mark.parametrize("wired", [True, False])
def test_v_dim_is_at_0_v_after_deinit_and_the_light_does_not_flash(rig, wired):
    rig.light()
    if not wired:
        rig.backlight = rig.connect(enable=None)
        rig.dc = DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), **RESISTORS)
        rig.light()
    rig.dc.scale = 0.3
    with rig.no_flash():
        rig.backlight.deinit()
    assert rig.chip.analog("V_DIM").volts == 0


def test_v_dim_is_not_driven_into_a_chip_that_is_shut_down(rig):
    rig.dc.scale = 0.3
    assert rig.chip.analog("V_DIM").volts == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"r_set": 28.7e3, "r_dim": 20e3}, "248 mA.*limit of 160 mA"),
        ({"r_set": 34e3, "r_dim": 34e3}, "172 mA.*limit of 160 mA.*ganged=2"),
        ({"r_set": 33e3, "r_dim": 33e3, "ganged": 2}, "177 mA.*limit of 175 mA"),
    ],
)
def test_too_much_current_is_refused_before_any_pin_moves(rig, arguments, words):
    with rig.untouched(), pytest.raises(ValueError, match=words):
        DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), **arguments)


def test_ganged_channels_may_carry_175_ma_each(rig):
    dc = DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), r_set=34e3, r_dim=34e3, ganged=2)
    assert dc.max_current == approx(2919 / 17)
