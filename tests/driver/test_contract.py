"""What Backlight promises, on every chip and in every mode."""

import pytest
from pytest import approx

from helpers.rigs import BOTH_READINGS, RIGS

ACTL_RANGES = {"min": (0.28, 2.95), "typical": (0.3, 3.0), "max": (0.31, 3.1)}  # FN7714


@pytest.fixture(params=["min", "typical", "max"])
def isl976xx_corner(request):
    return request.param


#: The open questions are all about the chips that have I2C.
CASES = [(name, "first") for name in RIGS] + [
    (name, "second") for name in RIGS if name.startswith(("71", "77", "94a"))
]


@pytest.fixture(params=CASES, ids="-".join)
def case(request):
    return request.param


@pytest.fixture
def isl976xx_readings(case):
    return BOTH_READINGS[case[1]]


@pytest.fixture
def rig(case, bench):
    return RIGS[case[0]](bench)


def levels(max_level):
    """Every level up to 12 bits; of 16 bits, both ends and a spread between."""
    if max_level < 4096:
        return range(max_level + 1)
    return [*range(1100), *range(1100, max_level - 300, 97), *range(max_level - 300, max_level + 1)]


def test_starts_dark_and_disabled_at_full_level(rig):
    assert rig.settle() == 0
    assert rig.backlight.enabled is False
    assert rig.backlight.level == rig.backlight.max_level == rig.max_level


def test_each_level_round_trips_and_the_light_is_monotonic(rig):
    rig.light(1)
    lights = []
    for level in reversed(levels(rig.max_level)):
        rig.backlight.level = level
        assert rig.backlight.level == level
        lights.append(rig.chip.light)
    assert lights == sorted(lights, reverse=True)
    assert lights[-1] == 0 < lights[-2]


@pytest.mark.parametrize("share", [0.03, 0.25, 0.5, 0.9])
def test_the_light_is_linear_in_the_level(rig, share, isl976xx_corner):
    full = rig.light(1)
    level = rig.backlight.level = round(share * rig.max_level)
    if rig.on_actl:  # the line's ends are the chip's own, and no driver can know them
        dark, bright = ACTL_RANGES[isl976xx_corner]
        level = round(255 * (0.3 + 2.7 * level / 255 - dark) / (bright - dark))
    assert rig.settle() == approx(full * level / rig.max_level, rel=rig.tolerance)


def test_brightness_takes_the_nearest_code(rig):
    for offset, level in ((0.49, 100), (0.51, 101)):
        rig.backlight.brightness = (100 + offset) / rig.max_level
        assert rig.backlight.level == level
        assert rig.backlight.brightness == level / rig.max_level


def test_any_brightness_above_zero_gives_light(rig):
    assert rig.light(1e-9) > 0
    assert rig.backlight.level == 1


def test_turning_off_keeps_the_level(rig):
    before = rig.light(0.3)
    level = rig.backlight.level
    rig.backlight.enabled = False
    assert (rig.settle(), rig.backlight.level, rig.backlight.enabled) == (0, level, False)
    rig.backlight.enabled = True
    assert rig.settle() == before


def test_a_level_set_while_off_stays_dark(rig):
    with rig.no_flash():
        rig.backlight.brightness = 0.7
    assert rig.chip.light == 0


def test_level_zero_is_not_off_and_the_light_comes_back(rig):
    before = rig.light(0.3)
    rig.backlight.level = 0
    rig.bench.advance(5)
    assert (rig.chip.light, rig.backlight.level, rig.backlight.enabled) == (0, 0, True)
    with rig.no_flash():
        rig.backlight.brightness = 0.3
    assert rig.chip.light == before


def test_a_second_driver_adopts_a_lit_chip_without_a_write(rig):
    rig.light(0.4)
    transfers, history = len(rig.bench.log), list(rig.chip.history)
    second = rig.connect()
    rig.settle()
    assert all(t.bus == "i2c" and t.read for t in rig.bench.log[transfers:])
    assert rig.chip.history == history
    assert second.enabled is rig.readable
    found = rig.backlight.level if rig.readable else rig.max_level
    assert second.level == approx(found, rel=rig.tolerance)


def test_no_operation_flashes(rig):
    backlight = rig.backlight
    for name, value in [
        ("brightness", 0.01),
        ("enabled", True),
        ("enabled", True),
        ("brightness", 0.9),
        ("level", 255),
        ("level", 1),
        ("enabled", False),
        ("brightness", 0.2),
        ("enabled", True),
    ]:
        with rig.no_flash():
            setattr(backlight, name, value)
    for operation in (backlight.reset, backlight.deinit):
        with rig.no_flash():
            operation()


def test_enabling_a_chip_that_silently_reset_does_not_flash(rig):
    before = rig.light(0.1)
    rig.backlight.enabled = False
    rig.brown_out()
    with rig.no_flash():
        rig.backlight.enabled = True
    assert rig.chip.light == before


def test_reset_shuts_the_chip_down_and_brings_the_light_back(rig):
    before = rig.light(0.3)
    mark = len(rig.chip.history)
    rig.backlight.reset()
    assert rig.settle() == before
    assert "shutdown" in [sample.state for sample in rig.chip.history[mark:]]


def test_deinit_leaves_it_dark_with_en_low_and_the_wires_alive(rig):
    before = rig.light()
    with rig.backlight as same:
        assert same is rig.backlight
    assert rig.chip.light == 0
    rig.settle()
    assert rig.chip.state == "shutdown"
    rig.backlight.deinit()
    for name in ("level", "brightness", "enabled"):
        with pytest.raises(RuntimeError, match="deinitialized"):
            getattr(rig.backlight, name)
        with rig.untouched(), pytest.raises(RuntimeError, match="deinitialized"):
            setattr(rig.backlight, name, 1)
    rig.backlight = rig.connect()
    assert rig.light() == approx(before, rel=0.01)
