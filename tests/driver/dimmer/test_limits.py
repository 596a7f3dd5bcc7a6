"""A ceiling and a floor that move, and the one task that carries fades on."""

import asyncio

import pytest
from pytest import approx

from isl976xx import Dimmer, Supervisor, aio
from isl976xx.dimmer import linear

from helpers.interruptions import at_nth_event
from helpers.rigs import RIGS


@pytest.mark.parametrize("name", RIGS)
def test_the_light_follows_a_limit_and_comes_back(bench, name):
    backlight = RIGS[name](bench).backlight
    dimmer = Dimmer(backlight, curve=linear)
    dimmer.lightness = 0.8
    level = backlight.level
    dimmer.ceiling = 0.25
    assert (backlight.brightness, dimmer.lightness) == (approx(0.2, abs=0.004), 0.8)
    dimmer.floor = 0.2
    assert (backlight.brightness, dimmer.floor) == (approx(0.24, abs=0.004), 0.2)
    dimmer.ceiling, dimmer.floor = 1, 0
    assert backlight.level == level


def test_a_fade_goes_on_within_new_limits_and_ends_on_time(bench):
    backlight = RIGS["94a-12"](bench).backlight
    dimmer = Dimmer(backlight, curve=linear)
    dimmer.lightness, start = 0, bench.now
    dimmer.fade_to(1, 2)
    bench.advance(1)
    dimmer.ceiling = 0.4
    assert backlight.brightness == approx(0.2, abs=0.005)
    dimmer.wait()
    assert (backlight.level, bench.now - start) == (1638, approx(2, abs=0.02))


@pytest.mark.parametrize(
    ("limit", "value"),
    [("ceiling", 0.1), ("ceiling", 2), ("floor", 0.9), ("floor", "0"), ("floor", float("nan"))],
)
def test_a_bad_limit_changes_nothing(bench, limit, value):
    rig = RIGS["71"](bench)
    dimmer = Dimmer(rig.backlight, floor=0.1, ceiling=0.9)
    with rig.untouched(), pytest.raises((TypeError, ValueError), match=limit):
        setattr(dimmer, limit, value)
    assert (dimmer.floor, dimmer.ceiling) == (0.1, 0.9)


def test_a_callback_may_set_a_limit(bench):
    backlight = RIGS["71"](bench).backlight
    dimmer = Dimmer(backlight, curve=linear)
    with at_nth_event(bench, 1, lambda: setattr(dimmer, "ceiling", 0.2)):
        dimmer.lightness = 1
    assert (backlight.level, dimmer.lightness) == (51, 1)


@pytest.mark.parametrize(("ceiling", "level"), [(1, 204), (0.25, 51), (0.5, 102)])
def test_a_limit_whose_write_fails_keeps_the_lightness(bench, ceiling, level):
    backlight = RIGS["71"](bench).backlight
    dimmer = Dimmer(backlight, curve=linear)
    dimmer.lightness, backlight.enabled, bench.i2c.dead = 0.8, True, True
    with pytest.raises(OSError):
        dimmer.ceiling = 0.25
    bench.i2c.heal()
    assert dimmer.lightness == 0.8
    dimmer.ceiling = ceiling
    assert (backlight.level, dimmer.lightness) == (level, 0.8)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_fade_keeps_its_lightness_under_a_ceiling_of_one_level(bench, stopped):
    backlight = RIGS["71"](bench).backlight
    dimmer = Dimmer(backlight, curve=linear, ceiling=1 / 255)
    dimmer.lightness = 0.2
    dimmer.fade_to(0.6, 1)
    bench.advance(0.5)
    dimmer.update()
    if stopped:
        dimmer.stop()
    dimmer.ceiling = 1
    assert backlight.level == approx(0.4 * 255, abs=1)


def beside_run(story, *arguments):
    async def main():
        task = asyncio.create_task(aio.run(*arguments))
        await story()
        assert not task.done()
        task.cancel()

    asyncio.run(main())


def test_run_carries_on_anyones_fade_and_is_otherwise_idle(bench):
    rig = RIGS["71"](bench)
    rig.light(0)

    async def story():
        Dimmer(rig.backlight, curve=linear).fade_to(0.4, 1)
        await asyncio.sleep(0.5)
        assert rig.chip.registers[0] == approx(51, abs=3)
        await asyncio.sleep(0.6)
        assert rig.chip.registers[0] == 102
        with rig.untouched():
            await asyncio.sleep(5)

    beside_run(story, Dimmer(rig.backlight))


def test_a_fade_goes_on_while_a_handler_is_awaited(bench):
    rig = RIGS["71"](bench)
    rig.light(0.2)
    dimmer = Dimmer(rig.backlight)

    async def on_event(event):
        dimmer.fade_to(1, 0.5)
        await asyncio.sleep(60)

    async def story():
        rig.brown_out()
        await asyncio.sleep(1)
        assert rig.chip.registers[0] == 255

    beside_run(story, dimmer, Supervisor(rig.backlight), on_event)


def test_run_outlives_a_failed_bus_and_hands_on_each_event(bench):
    rig, events = RIGS["71"](bench), []
    rig.light(0)
    dimmer = Dimmer(rig.backlight)

    async def story():
        dimmer.fade_to(1, 1)
        bench.i2c.dead = True
        await asyncio.sleep(2)
        bench.i2c.heal()
        await asyncio.sleep(1)

    beside_run(story, dimmer, Supervisor(rig.backlight), events.append)
    assert ([kind for kind, _ in events][:2], rig.backlight.level) == (["offline", "online"], 255)
