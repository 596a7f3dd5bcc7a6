"""The ISL97686's shift register, without the driver."""

import pytest
from pytest import approx

from isl976xx_mocks import FrameFormat, Violation

from helpers.rigs import picture

# 1023, 0, 512, 1 as four 10-bit words
WORDS = bytes.fromhex("ffc0080001")


@pytest.fixture
def send(bench):
    def transfer(data, wait=0.05, baudrate=390_000, phase=0):
        echo = bytearray(len(data))
        assert bench.spi.try_lock()
        try:
            bench.spi.configure(baudrate=baudrate, phase=phase)
            bench.chip_select.value = False
            bench.spi.write_readinto(data, echo)
            bench.chip_select.value = True
        finally:
            bench.spi.unlock()
        bench.advance(wait)
        return echo

    bench.add("ISL97686")
    bench.add("ISL97686")
    return transfer


def test_what_is_sent_first_goes_farthest_and_leaves_at_sdo(bench, send):
    send(WORDS + bytes(5))
    assert picture(bench) == [0, 0, 0, 0, 1, 512, 0, 1023]
    assert send(bytes(10)) == WORDS + bytes(5)


def test_a_short_frame_pushes_the_old_picture_along(bench, send):
    send(WORDS)
    send(b"\0")
    assert picture(bench) == [256, 0, 128, 768, 255, 0, 0, 0]


def test_a_long_frame_loses_its_head(bench, send):
    send(WORDS + bytes(10))
    assert picture(bench) == [0] * 8


def test_the_wrong_clock_edge_slips_a_bit(bench, send):
    send(WORDS, phase=1)
    assert picture(bench)[:4] == [0, 256, 512, 511]


def test_nothing_shows_until_cs_rises_and_nothing_shifts_while_it_is_high(bench, send):
    assert bench.spi.try_lock()
    bench.chip_select.value = False
    bench.spi.write(WORDS)
    bench.advance(0.05)
    assert picture(bench) == [0] * 8
    bench.chip_select.value = True
    bench.spi.write(bytes(10))
    bench.spi.unlock()
    bench.advance(0.05)
    assert send(bytes(10)) == bytes(5) + WORDS


def test_a_chip_with_en_low_forgets_and_breaks_the_chain(bench, send):
    send(WORDS + WORDS)
    enable = bench.chips[0].digital("EN")
    send(WORDS + WORDS)
    enable.value = True
    assert picture(bench) == [0] * 8


@pytest.mark.parametrize("baudrate", [9_999, 580_001])
def test_the_clock_limits(send, baudrate):
    for allowed in (10_000, 580_000):
        send(WORDS, baudrate=allowed)
    with pytest.raises(Violation, match="outside 10 to 580 kHz"):
        send(WORDS, baudrate=baudrate)


def test_the_chip_select_limit(send):
    wire = 40 / 390_000
    send(WORDS, wait=1 / 480 - wire)
    send(WORDS, wait=1 / 481 - wire)
    with pytest.raises(Violation, match="faster than 480 Hz"):
        send(WORDS)


def test_vsync_locks_to_cs_and_lets_go_when_it_stops(bench, send):
    chip = bench.chips[0]
    chip.digital("EN_VSYNC").value = True
    for _ in range(3):
        send(WORDS, wait=1 / 50 - 40 / 390_000)
    assert (chip.locked, chip.channels[0].frequency) == (True, approx(180 * 50 / 60))
    bench.advance(1)
    assert (chip.locked, chip.channels[0].frequency, chip.channels[3].duty) == (False, 180, 1)


@pytest.mark.parametrize("bad", [{"word_bits": 12}, {"channel_order": (0, 1, 2)}, {"phase": 2}])
def test_a_bad_format_is_refused(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        FrameFormat(**bad)
