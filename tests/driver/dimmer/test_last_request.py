"""A fade gives way to any later request, and no wait stops the frames or the other tasks."""

import asyncio

import pytest
from pytest import approx

from isl976xx import DCDimmer, Dimmer, aio, isl97686
from isl976xx.dimmer import linear

from helpers.interruptions import at_nth_event
from helpers.rigs import RIGS, chain, picture

REQUESTS = {
    "level": lambda b: setattr(b, "level", 3),
    "brightness": lambda b: setattr(b, "brightness", 3 / b.max_level),
    "another's lightness": lambda b: setattr(Dimmer(b), "lightness", 0),
    "another's step": lambda b: Dimmer(b).step(-1),
    "another's fade": lambda b: Dimmer(b).fade_to(0, 0),
}


def fading(bench, name):
    rig = RIGS[name](bench)
    rig.light(0.1)
    dimmer = Dimmer(rig.backlight)
    dimmer.fade_to(1, 1)
    bench.advance(0.3)
    return rig.backlight, dimmer


@pytest.mark.parametrize("from_a_callback", [False, True])
@pytest.mark.parametrize("request_", REQUESTS)
@pytest.mark.parametrize("name", ["71", "94a-12", "86", "92"])
def test_a_later_request_ends_a_fade(bench, name, request_, from_a_callback):
    backlight, dimmer = fading(bench, name)
    if from_a_callback:
        with at_nth_event(bench, 1, lambda: REQUESTS[request_](backlight)):
            dimmer.update()
    else:
        REQUESTS[request_](backlight)
    bench.advance(1)
    assert not dimmer.fading and not dimmer.update()
    assert backlight.level == (0 if "another" in request_ else 3)


def test_so_do_the_other_ways_to_set_the_level(bench):
    backlight, dimmer = fading(bench, "87-analog")
    backlight.analog_level = 3
    assert not dimmer.update()
    backlight, dimmer = fading(bench, "71")
    backlight.write_register(0x00, 3)
    assert not dimmer.update()


def test_a_bad_level_and_other_settings_leave_the_fade_running(bench):
    backlight, dimmer = fading(bench, "71")
    with pytest.raises(ValueError):
        backlight.level = 256
    backlight.phase_shift = backlight.enabled = True
    Dimmer(backlight).stop()
    dimmer.wait()
    assert backlight.level == 255


@pytest.fixture
def paced(bench):
    rig = chain(bench)
    rig.backlight = rig.connect(frame_rate=60)
    rig.backlight.enabled = True
    rig.backlight.update()
    return rig


def gaps(bench):
    times = [transfer.time for transfer in bench.log]
    return [later - earlier for earlier, later in zip(times, times[1:])]


@pytest.mark.parametrize("how", ["wait", "aio"])
def test_a_fade_keeps_the_frames_coming_and_ends_on_the_panel(bench, paced, how):
    dimmer = Dimmer(paced.backlight, curve=linear)
    if how == "aio":
        asyncio.run(aio.fade(dimmer, 1 / 3, 1))
    else:
        dimmer.fade_to(1 / 3, 1)
        dimmer.wait()
    assert picture(bench) == [341] * 8
    assert gaps(bench) == approx([1 / 60] * len(gaps(bench)), abs=0.0015)
    assert len(bench.log) == approx(62, abs=1)


def test_a_ramp_of_the_current_keeps_them_coming(bench):
    rig = chain(bench, 1, r_set=30_000, r_dim=30_000 * 2)
    rig.backlight = rig.connect(frame_rate=60)
    current = DCDimmer(rig.backlight, rig.chip.analog("V_DIM"), r_set=30_000, r_dim=60_000)
    rig.backlight.enabled = True
    current.scale = 0.5
    assert len(bench.log) >= 10 * 0.02 * 60
    assert max(gaps(bench)) < 1 / 60 + 0.0015


def test_off_is_dark_when_the_assignment_returns(bench, paced):
    bench.advance(0.005)
    paced.backlight.enabled = False
    assert picture(bench) == [0] * 8


def test_an_unchanged_frame_is_not_packed_again(bench, paced, monkeypatch):
    monkeypatch.setattr(isl97686, "pack", None)
    bench.advance(0.02)
    assert paced.backlight.update()
    assert bench.log[-1].written == bench.log[0].written == b"\xff" * 10


async def hold(bus, seconds):
    assert bus.try_lock()
    await asyncio.sleep(seconds)
    bus.unlock()


@pytest.mark.parametrize("start", [0, 0.2])
@pytest.mark.parametrize("name", ["71", "86"])
def test_an_aio_fade_yields_while_a_task_holds_the_bus(bench, name, start):
    rig, beats = RIGS[name](bench), []
    rig.light(1)

    async def display():
        if start:
            await asyncio.sleep(start)
        await hold(bench.spi if name == "86" else bench.i2c, 2)

    async def heart():
        for _ in range(300):
            beats.append(bench.now)
            await asyncio.sleep(0.01)

    async def main():
        await asyncio.gather(display(), heart(), aio.fade(Dimmer(rig.backlight), 0, 0.5))

    asyncio.run(main())
    assert rig.backlight.level == 0
    assert max(later - earlier for earlier, later in zip(beats, beats[1:])) < 0.02


def test_a_fade_that_waits_for_the_bus_loses_to_a_later_one(bench):
    rig = RIGS["71"](bench)
    dimmer = Dimmer(rig.backlight, curve=linear)

    async def later():
        await asyncio.sleep(0.0005)
        await aio.fade(dimmer, 0.2, 0.1)

    async def main():
        await asyncio.gather(hold(bench.i2c, 0.0103), aio.fade(dimmer, 0.8, 0.1), later())

    asyncio.run(main())
    assert rig.backlight.level == 51


def test_a_refresh_yields_too(bench, paced):
    async def main():
        refreshing = asyncio.create_task(aio.refresh(paced.backlight))
        await hold(bench.spi, 2)
        await asyncio.sleep(0.5)
        paced.backlight.deinit()
        await refreshing

    asyncio.run(main())
    assert len(bench.log) == approx(32, abs=2)


def test_switching_off_again_and_again_keeps_the_pace(bench, paced):
    for _ in range(1000):
        paced.backlight.enabled = False
        paced.backlight.update()
        bench.advance(0.001)
    assert len(bench.log) == approx(60 * bench.now, abs=3)


def test_stop_ends_a_fade_that_is_waiting_for_the_bus(bench):
    backlight = RIGS["71"](bench).backlight
    dimmer = Dimmer(backlight)
    bench.after(0.05, dimmer.stop)

    async def main():
        await asyncio.gather(hold(bench.i2c, 0.1), aio.fade(dimmer, 0, 0))

    asyncio.run(main())
    assert backlight.level == 255
