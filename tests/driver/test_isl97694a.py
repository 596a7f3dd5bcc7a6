from itertools import permutations

import pytest
from pytest import approx

from helpers.rigs import isl97694a, phases, samples, writes

pytestmark = pytest.mark.both_readings


@pytest.mark.parametrize(("bits", "control"), [(8, 0x01), (10, 0x05), (12, 0x09)])
def test_resolution_is_its_bits_in_table_3(bench, bits, control):
    rig = isl97694a(bench, bits)
    rig.light()
    assert (rig.backlight.resolution, rig.chip.registers[1]) == (bits, control)


@pytest.mark.parametrize(("old", "new"), list(permutations([8, 10, 12], 2)))
def test_a_change_of_resolution_keeps_the_brightness_without_a_flash(bench, old, new):
    rig = isl97694a(bench, old)
    rig.light()
    for level in (0, 1, 2, 7, 15, 16, 100, 247, 254, 2**old - 2, 2**old - 1):
        rig.backlight.resolution = old
        rig.backlight.level = level
        with rig.no_flash():
            rig.backlight.resolution = new
        expected = max(round(level / (2**old - 1) * (2**new - 1)), level > 0)
        assert rig.chip.channels[0].duty == expected / (2**new - 1)
    assert not [value for register, value in writes(bench) if register == 1 and value & 12 == 12]


def test_phase_shift_spreads_six_channels_by_60_degrees(bench):
    rig = isl97694a(bench, 10)
    rig.backlight.phase_shift = True
    rig.light()
    assert rig.backlight.phase_shift is True
    assert phases(rig.chip) == approx([n / 6 for n in range(6)])
    rig.backlight.phase_shift = False
    assert phases(rig.chip) == [0] * 6


def test_a_control_change_on_a_chip_that_silently_reset_restores_the_rest(bench):
    rig = isl97694a(bench, 12)
    before = rig.light(0.1)
    rig.brown_out()
    with rig.no_flash():
        rig.backlight.phase_shift = True
    assert (rig.chip.light, rig.chip.registers[1]) == (before, 0x0B)


def test_a_bad_resolution_touches_nothing(bench):
    rig = isl97694a(bench, 8)
    with rig.untouched():
        with pytest.raises(ValueError, match=r"\(8, 10, 12\)"):
            rig.backlight.resolution = 16
        with pytest.raises(ValueError, match=r"\(8, 10, 12\)"):
            rig.connect(resolution=9)


@pytest.mark.parametrize(("old", "new"), [(8, 12), (12, 8)])
def test_a_change_of_resolution_does_not_blink(bench, old, new):
    rig = isl97694a(bench, old)
    before, began = rig.light(), bench.now
    rig.backlight.resolution = new
    assert min(sample.light for sample in samples(rig.chip, began)) > 0.98 * before
