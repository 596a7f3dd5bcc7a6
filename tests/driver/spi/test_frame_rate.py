"""A paced chain. The strict bench holds chip select to 480 Hz."""

import asyncio
import random

import pytest
from pytest import approx

from isl976xx import aio
from isl976xx.dimmer import Dimmer
from isl976xx_mocks import Bench

from helpers.rigs import chain, picture, samples


def paced(bench, rate=60, chips=2, **options):
    rig = chain(bench, chips)
    rig.backlight = rig.connect(frame_rate=rate, **options)
    rig.backlight.enabled = True
    return rig


def run(rig, seconds, pause=0.0005):
    end = rig.bench.now + seconds
    while rig.bench.now < end:
        rig.backlight.update()
        rig.bench.advance(pause)


def frames(bench):
    return [transfer.time for transfer in bench.log]


@pytest.mark.parametrize(("rate", "chips"), [(30, 1), (59.94, 2), (60, 24), (240, 39), (250, 1)])
def test_frames_keep_to_the_rate_without_drift_across_the_ticks_wrap(rate, chips):
    with Bench(first_tick=2**29 - 500) as bench:
        run(paced(bench, rate, chips), 1.5, pause=0.0001)
        times = frames(bench)
    assert len(times) == approx(1.5 * rate, abs=3)
    assert times == approx([times[0] + n / rate for n in range(len(times))], abs=0.0021)


@pytest.mark.parametrize("rate", [30, 60, 240])
def test_a_timer_at_the_frame_rate_loses_at_most_one_frame(bench, rate):
    rig, generator = paced(bench, rate), random.Random(1)
    rig.backlight.reset()
    for tick in range(200):
        bench.after(0.1 + tick / rate + generator.uniform(0, 0.0005), rig.backlight.update)
    mark = len(bench.log)
    bench.advance(0.1 + 200 / rate)
    assert len(bench.log) - mark >= 199


def test_a_stall_is_not_made_up_for_with_a_burst(bench):
    rig = paced(bench)
    run(rig, 0.1)
    bench.advance(1)
    run(rig, 0.1)
    times = frames(bench)
    assert min(later - earlier for earlier, later in zip(times, times[1:])) > 0.015


def test_changes_wait_for_the_next_frame_and_deinit_does_not(bench):
    rig = paced(bench)
    zones = rig.backlight
    assert zones.update() is True
    with rig.untouched():
        zones.show(range(0, 800, 100))
        zones[0] = 1023
        zones.level = 512
        assert zones.update() is False
    run(rig, 0.02)
    assert picture(bench) == [512, 50, 100, 150, 200, 250, 300, 350]
    zones = rig.connect(frame_rate=60, enable=None)
    zones.deinit()
    assert not any(picture(bench))


def test_an_idle_chain_locks_and_odd_writes_do_not_swing_its_dimming(bench):
    rig, generator = paced(bench), random.Random(2)
    rig.chip.digital("EN_VSYNC").value = True
    run(rig, 0.1)
    began = bench.now
    for _ in range(40):
        rig.backlight[generator.randrange(8)] = generator.randrange(1, 1024)
        run(rig, generator.uniform(0.001, 0.05))
        assert rig.chip.locked
    # A frame comes on a whole millisecond, which is 6% of a period.
    assert all(sample.frequency == approx(180, rel=0.07) for sample in samples(rig.chip, began))


def test_the_picture_is_back_a_frame_after_a_brown_out(bench):
    rig = paced(bench)
    run(rig, 0.1)
    rig.brown_out()
    run(rig, 0.02)
    assert picture(bench) == [1023] * 8


def test_an_update_that_interrupts_a_call_is_sent_as_that_call_ends(bench):
    rig = paced(bench)

    def slow_picture():
        yield from range(7)
        assert (rig.backlight.update(), bench.log) == (False, [])
        yield 7

    rig.backlight.show(slow_picture())
    assert picture(bench) == list(range(8))


def test_asyncio_refreshes_beside_a_fade_until_deinit(bench):
    rig = paced(bench)

    async def main():
        refreshing = asyncio.create_task(aio.refresh(rig.backlight))
        await aio.fade(Dimmer(rig.backlight), 0.5, seconds=1)
        await asyncio.sleep(0.02)
        assert (picture(bench), len(bench.log)) == ([188] * 8, approx(61, abs=1))
        rig.backlight.deinit()
        await refreshing

    asyncio.run(main())


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"frame_rate": 29}, "from 30 to 480"),
        ({"frame_rate": 481}, "from 30 to 480"),
        ({"frame_rate": 251}, "at most 250"),
        ({"frame_rate": 240, "chips": 41}, "at most 237 "),  # 390,000 / (41 x 40)
        ({"frame_rate": 480, "chips": 2, "baudrate": 10_000}, "at most 125 "),
        ({"frame_rate": 30, "chips": 512}, "at most 19 .*baudrate"),
    ],
)
def test_a_rate_that_cannot_be_kept_is_refused_with_the_highest_that_can(bench, options, words):
    rig = chain(bench)
    with rig.untouched(), pytest.raises(ValueError, match=words):
        rig.connect(**options)


def test_update_needs_a_frame_rate(bench):
    with pytest.raises(RuntimeError, match="frame_rate="):
        chain(bench).backlight.update()
