"""What every driver refuses. No corner of a chip, nor reading of its datasheet, bears on it."""

import math

import pytest


@pytest.mark.parametrize(
    ("name", "value", "error"),
    [
        ("level", -1, ValueError),
        ("level", 65536, ValueError),
        ("level", 1.0, TypeError),
        ("level", "1", TypeError),
        ("level", True, TypeError),
        ("level", None, TypeError),
        ("brightness", -0.01, ValueError),
        ("brightness", 1.01, ValueError),
        ("brightness", math.nan, ValueError),
        ("brightness", "0.5", TypeError),
        ("enabled", "off", TypeError),
    ],
)
def test_a_bad_value_touches_nothing(rig, name, value, error):
    before = rig.light()
    with rig.untouched(), pytest.raises(error, match=f"{name} must be"):
        setattr(rig.backlight, name, value)
    rig.backlight.reset()
    assert rig.settle() == before


def test_one_past_max_level_names_the_range(rig):
    with pytest.raises(ValueError, match=f"from 0 to {rig.max_level},"):
        rig.backlight.level = rig.max_level + 1


def test_reset_needs_the_enable_pin(rig):
    rig.light()
    with pytest.raises(RuntimeError, match="enable="):
        rig.connect(enable=None).reset()


def test_a_pin_number_is_refused(rig):
    with rig.untouched(), pytest.raises(TypeError, match="enable must be a DigitalInOut"):
        rig.connect(enable=5)
