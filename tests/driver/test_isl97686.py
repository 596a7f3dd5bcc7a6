import errno
from array import array

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from isl976xx.isl97686 import ISL97686, FrameFormat
from isl976xx_mocks import Bench

from helpers.rigs import chain, picture

formats = st.builds(
    FrameFormat,
    st.sampled_from([10, 16]),
    st.booleans(),
    st.permutations(range(4)),
    st.integers(0, 1),
    st.integers(0, 1),
)
pictures = st.integers(1, 5).flatmap(
    lambda chips: st.lists(st.integers(0, 1023), min_size=4 * chips, max_size=4 * chips)
)


@pytest.fixture
def rig(bench):
    rig = chain(bench)
    rig.light(1)
    return rig


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ({}, "00 00 00 00 05  80 00 1a ab ff"),
        ({"channel_order": (0, 1, 2, 3)}, "01 40 00 00 00  ff ea a0 06 00"),
        ({"msb_first": False}, "00 00 00 02 80  00 60 05 57 ff"),
        ({"word_bits": 16}, "0000 0000 0000 0005  0200 0001 02aa 03ff"),
        ({"word_bits": 16, "msb_first": False}, "0000 0000 0000 a000  0040 8000 5540 ffc0"),
    ],
)
def test_bytes_worked_out_bit_by_bit(bench, layout, expected):
    rig = chain(bench, frame=FrameFormat(**layout))
    rig.backlight.enabled = True
    mark = len(bench.log)
    rig.backlight.show([1023, 682, 1, 512, 5, 0, 0, 0])
    assert [transfer.written for transfer in bench.log[mark:]] == [bytes.fromhex(expected)]


@settings(max_examples=60)
@given(formats, pictures, st.integers(0, 1023))
def test_any_format_shows_any_picture_at_any_level(frame, zones, level):
    with Bench() as bench:
        rig = chain(bench, len(zones) // 4, frame)
        rig.backlight.show(zones)
        rig.light(level / 1023)
        assert picture(bench) == [max(round(z * level / 1023), z * level > 0) for z in zones]


def test_zones_start_full_and_act_like_a_list(rig):
    zones = rig.backlight
    assert (len(zones), list(zones)) == (8, [1023] * 8)
    zones.fill(4)
    zones[0] = 1
    zones[-1] = 2
    zones[1:6:2] = (5, 6, 7)
    assert zones[:] == picture(rig.bench) == [1, 5, 4, 6, 4, 7, 4, 2]
    assert (zones[-8], zones[::-4]) == (1, [2, 6])


@pytest.mark.parametrize("kind", [tuple, bytes, iter, lambda values: array("H", values)])
def test_show_takes_any_iterable(rig, kind):
    rig.backlight.show(kind(range(8)))
    assert picture(rig.bench) == rig.backlight[:] == list(range(8))


def test_without_auto_write_zones_wait_for_show_but_the_level_does_not(rig):
    zones = rig.connect(auto_write=False)
    zones.enabled = True
    with rig.untouched():
        zones.fill(100)
        zones[0] = 0
    zones.level = 512
    assert picture(rig.bench) == [512] * 8
    zones.show()
    assert picture(rig.bench) == [0] + [50] * 7


def test_disabled_sends_zeros(rig):
    rig.backlight.enabled = False
    rig.backlight[3] = 7
    assert rig.bench.log[-1].written == bytes(10)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        (lambda c: c.show([0] * 7 + [1024]), ValueError, "0 to 1023"),
        (lambda c: c.show([0] * 7 + [-1]), ValueError, "0 to 1023"),
        (lambda c: c.show([0] * 7 + [1.0]), TypeError, "an int"),
        (lambda c: c.show([0] * 7), ValueError, "8 values, not 7"),
        (lambda c: c.show(5), TypeError, "8 values, not 5"),
        (lambda c: c.fill(1024), ValueError, "0 to 1023"),
        (lambda c: c.__setitem__(slice(0, 2), [0, None]), TypeError, "an int"),
        (lambda c: c.__setitem__(slice(0, 2), [0]), ValueError, "2 values"),
        (lambda c: c.__setitem__(0, -1), ValueError, "0 to 1023"),
        (lambda c: c.__setitem__(8, 0), IndexError, "0 to 7"),
        (lambda c: c.__setitem__(-9, 0), IndexError, "0 to 7"),
        (lambda c: c.__setitem__(1.0, 0), TypeError, "index"),
        (lambda c: setattr(c, "current_level", 1), RuntimeError, "current_select="),
        (lambda c: setattr(c, "current_level", 2), ValueError, "0 to 1"),
    ],
)
def test_a_bad_value_anywhere_changes_no_zone(rig, change, error, words):
    with rig.untouched(), pytest.raises(error, match=words):
        change(rig.backlight)
    rig.backlight.show()
    assert picture(rig.bench) == [1023] * 8


@pytest.mark.parametrize(
    "bad", [{"chips": 0}, {"chips": 513}, {"baudrate": 9_999}, {"baudrate": 580_001}, {"frame": 10}]
)
def test_a_bad_argument_touches_nothing(rig, bad):
    with rig.untouched(), pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        rig.connect(**bad)


@pytest.mark.parametrize(
    "bad",
    [
        {"word_bits": 12},
        {"msb_first": "no"},
        {"channel_order": (0, 1, 1, 2)},
        {"polarity": 2},
        {"phase": -1},
    ],
)
def test_a_bad_format_is_refused(bad):
    with pytest.raises((ValueError, TypeError), match=next(iter(bad))):
        FrameFormat(**bad)


def test_a_format_prints_as_code():
    frame = FrameFormat(16, False, [1, 0, 3, 2], 1, 0)
    assert eval(repr(frame)) == frame != FrameFormat()


@pytest.mark.parametrize("chips", [1, 2, 9, 11, 12, 17, 20, 21, 22, 40])
def test_frames_come_at_240_a_second_or_more_and_never_over_480(chips):
    with Bench(first_tick=2**29 - 100) as bench:
        zones = chain(bench, chips).backlight
        zones.show()
        start = bench.now
        for _ in range(60):
            zones.show()
        assert 240 <= 60 / (bench.now - start) <= 480
        for step in range(40):  # whatever the ticks' phase, the strict bench sees no fast latch
            bench.advance(step * 0.00007)
            zones.show()


def test_a_host_that_paces_itself_at_240_hz_never_waits(rig):
    start = rig.bench.now
    for frame in range(1, 100):
        rig.bench.advance(start + frame / 240 - rig.bench.now)
        rig.backlight.show()
        assert rig.bench.log[-1].time == approx(start + frame / 240)


def test_512_chips(bench):
    rig = chain(bench, 512)
    zones = [zone % 1024 for zone in range(2048)]
    rig.backlight.show(zones)
    rig.light(1)
    assert picture(bench) == zones
    assert rig.backlight.measure_chain() == 512 * 40


def test_current_level_drives_csel(rig):
    csel = rig.chip.digital("CSEL")
    csel.switch_to_input()
    zones = rig.connect(current_select=csel)
    assert (csel.direction.name, zones.current_level) == ("OUTPUT", 0)
    zones.current_level = 1
    rig.settle()
    assert (zones.current_level, rig.chip.channels[0].current) == (1, approx(2919 / 26.1))


def test_a_held_lock_raises_after_a_second(rig):
    rig.bench.spi.hold_lock(1.1)
    with pytest.raises(OSError, match="bus lock") as caught:
        rig.backlight.fill(1)
    assert caught.value.errno == errno.ETIMEDOUT
    rig.backlight.show()
    assert picture(rig.bench) == [1] * 8


@settings(max_examples=30)
@given(formats, pictures)
def test_measuring_a_chain_of_unknown_format_leaves_its_picture(frame, zones):
    with Bench() as bench:
        rig = chain(bench, len(zones) // 4, frame)
        rig.backlight.show(zones)
        rig.light(1)
        histories = [list(chip.history) for chip in bench.chips]
        slip = frame.polarity != frame.phase
        stranger = ISL97686(bench.spi, bench.chip_select)
        assert stranger.measure_chain(5) == len(zones) * frame.word_bits + slip
        assert [chip.history for chip in bench.chips] == histories


def test_with_the_kernels_chip_select_measuring_blinks_but_does_not_flash(bench):
    chip = bench.add("ISL97686")
    zones = ISL97686(bench.spi, None)
    zones.show([1, 2, 3, 4])
    zones.enabled = True
    assert zones.measure_chain() == 40
    zones.show()
    assert picture(bench) == [1, 2, 3, 4]
    assert max(sample.light for sample in chip.history) == chip.light


def test_measuring_without_a_loopback_says_so_and_keeps_the_picture(rig):
    rig.bench.spi.loopback = False
    with pytest.raises(RuntimeError, match="SDO to MISO"):
        rig.backlight.measure_chain()
    assert picture(rig.bench) == [1023] * 8


def test_measuring_wakes_the_chain_and_paces_its_latches(bench):
    chip = bench.add("ISL97686")
    zones = ISL97686(bench.spi, None, enable=chip.digital("EN"), baudrate=580_000)
    assert [zones.measure_chain(1), zones.measure_chain(1)] == [40, 40]
    assert bench.now < 0.05


def test_a_chain_longer_than_max_chips_is_not_mismeasured(bench):
    rig = chain(bench, 8)
    rig.light(1)
    with pytest.raises(RuntimeError, match="nothing came back"):
        rig.connect(chips=1).measure_chain(2)
    assert rig.backlight.measure_chain(2) == 320


@pytest.mark.parametrize("kernel", [False, True])
@pytest.mark.parametrize("loopback", [False, True])
@pytest.mark.parametrize("chips", [5, 8, 40, 100])
def test_a_measurement_that_fails_leaves_no_light_and_names_both_causes(
    bench, chips, loopback, kernel
):
    for _ in range(chips):
        bench.add("ISL97686")
    bench.spi.loopback = loopback
    zones = ISL97686(bench.spi, None if kernel else bench.chip_select)
    with pytest.raises(RuntimeError, match="may be longer than max_chips=2.*SDO to MISO"):
        zones.measure_chain(max_chips=2)
    bench.advance(0.1)
    assert not any(picture(bench))
    if chips <= 64 or not kernel:
        assert not any(sample.light for chip in bench.chips for sample in chip.history)
