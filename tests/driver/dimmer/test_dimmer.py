import asyncio
import math
import random

import pytest
from pytest import approx

from isl976xx import aio
from isl976xx.dimmer import Dimmer, cie1931, gamma, linear
from isl976xx_mocks import Bench

from helpers.rigs import RIGS, samples, writes

CURVES = {"cie1931": cie1931, "linear": linear, "gamma": gamma(2.2)}


@pytest.fixture(params=["77", "94a-10", "94a-12", "71-16", "86", "87", "71-direct"])
def rig(request, bench):
    rig = RIGS[request.param](bench)
    rig.full = rig.light(1)
    rig.dimmer = Dimmer(rig.backlight)
    return rig


def share(rig):
    return rig.chip.light / rig.full


def one_code(rig, of):
    return max(1 / rig.max_level, 0.004 * of if rig.max_level > 4095 else 0) * 1.0001


def lights(rig, start):
    """The light that each change left, without the dip between the two writes of 16 bits."""
    found = samples(rig.chip, start)
    ends = [sample.time for sample in found[1:]] + [math.inf]
    return [sample.light for sample, end in zip(found, ends) if end - sample.time > 0.0003]


def poll(rig, seed=1):
    generator = random.Random(seed)
    while rig.dimmer.update():
        rig.bench.advance(generator.choice([0.0004, 0.003, 0.011, 0.08]))


def test_the_curves():
    assert [cie1931(x) for x in (0, 0.08, 0.5, 1)] == approx([0, 0.008856, 0.18419, 1], rel=1e-4)
    assert (linear(0.3), gamma(2)(0.5)) == (0.3, 0.25)


def test_half_lightness_is_18_4_percent_of_the_current(rig):
    rig.dimmer.lightness = 0.5
    assert share(rig) == approx(0.18419, abs=one_code(rig, 0.18419) / 2)
    assert rig.dimmer.lightness == 0.5
    assert Dimmer(rig.backlight).lightness == approx(0.5, abs=0.002)


@pytest.mark.parametrize("curve", CURVES)
def test_any_lightness_above_zero_gives_light(rig, curve):
    for lightness in (1e-300, 1e-6, 0.01):
        Dimmer(rig.backlight, curve=CURVES[curve]).lightness = lightness
        assert rig.chip.light > 0
        assert Dimmer(rig.backlight, curve=CURVES[curve]).lightness > 0


def test_floor_and_ceiling_bound_the_light_and_zero_is_still_dark(rig):
    dimmer = Dimmer(rig.backlight, curve=linear, floor=0.2, ceiling=0.6)
    for lightness, expected in ((1e-6, 0.2), (0.5, 0.4), (1, 0.6)):
        dimmer.lightness = lightness
        assert share(rig) == approx(expected, abs=one_code(rig, expected))
        fresh = Dimmer(rig.backlight, curve=linear, floor=0.2, ceiling=0.6)
        assert fresh.lightness == approx(lightness, abs=0.006)
    dimmer.lightness = 0
    assert (rig.chip.light, dimmer.lightness) == (0, 0)


@pytest.mark.parametrize("start", [0, 0.3, 0.9])
def test_the_smallest_step_moves_the_light_in_its_own_direction(rig, start):
    rig.dimmer.lightness = start
    before = rig.chip.light
    for change in [1e-9] * 20 + [-1e-9] * 20:
        light = rig.chip.light
        rig.dimmer.step(change)
        assert (rig.chip.light - light) * change > 0
    assert rig.chip.light == before


@pytest.mark.parametrize("limits", [{}, {"floor": 0.1, "ceiling": 0.8}])
def test_steps_move_until_the_end_then_clamp(rig, limits):
    dimmer = Dimmer(rig.backlight, **limits)
    dimmer.lightness = 1
    top = rig.chip.light
    for change, end in ((-0.05, 0), (0.05, top)):
        for _ in range(25):
            light = rig.chip.light
            dimmer.step(change)
            assert (rig.chip.light - light) * change > 0 or rig.chip.light == light == end
        assert rig.chip.light == end


def test_ten_tenths_down_are_dark(rig):
    for _ in range(10):
        assert rig.chip.light > 0
        rig.dimmer.step(-0.1)
    assert rig.chip.light == 0


def test_a_step_from_outside_the_limits_never_goes_the_wrong_way(rig):
    dimmer = Dimmer(rig.backlight, floor=0.2, ceiling=0.5)
    dimmer.step(0.1)
    dimmer.step(0)
    assert share(rig) == 1
    rig.backlight.brightness = 0.1
    dimmer.step(-1e-9)
    assert share(rig) == 0


@pytest.mark.parametrize("anew", [False, True])
@pytest.mark.parametrize(("start", "change"), [(0.1, 0.05), (0.37, 0.001), (0.5, 0.1), (0.2, 0.6)])
def test_a_hundred_pairs_of_steps_do_not_drift(rig, start, change, anew):
    rig.dimmer.lightness = start
    before = share(rig)
    for step in [change, -change] * 100:
        (Dimmer(rig.backlight) if anew else rig.dimmer).step(step)
    assert share(rig) == approx(before, abs=one_code(rig, before))


@pytest.mark.parametrize(("start", "target"), [(0.1, 0.9), (1, 0.2), (0.5, 0.51), (0.4, 0), (0, 1)])
def test_a_fade_is_monotonic_and_ends_on_target_and_on_time(rig, start, target):
    rig.dimmer.lightness = target
    end_level, end_light = rig.backlight.level, rig.chip.light
    rig.dimmer.lightness = start
    before, began = rig.settle(), rig.bench.now
    rig.dimmer.fade_to(target, seconds=1)
    generator = random.Random(7)
    while rig.bench.now < began + 0.9:
        assert rig.dimmer.update() is rig.dimmer.fading is True
        assert rig.chip.light > 0 or rig.chip.state == "starting"
        rig.bench.advance(generator.choice([0.0004, 0.003, 0.011, 0.08]))
    rig.bench.advance(began + 1.004 - rig.bench.now)
    assert rig.dimmer.update() is rig.dimmer.fading is False
    assert (rig.backlight.level, rig.chip.light) == (end_level, end_light)
    seen = lights(rig, began)
    assert seen[0] == before
    assert seen == sorted(seen, reverse=target < start)


@pytest.mark.parametrize("seconds", [0.2, 60, 86_400])
def test_a_fade_is_even_in_lightness(rig, seconds):
    rig.dimmer.lightness = 0.2
    rig.settle()
    rig.dimmer.fade_to(1, seconds)
    began = rig.bench.now
    for progress in (0.11, 0.5, 0.83, 0.99):
        rig.bench.advance(began + progress * seconds - rig.bench.now)
        rig.dimmer.update()
        assert rig.dimmer.lightness == approx(0.2 + 0.8 * progress, abs=0.006)


def test_wait_blocks_for_the_length_of_the_fade(rig):
    began = rig.bench.now
    rig.dimmer.fade_to(0.5, seconds=0.255)
    rig.dimmer.wait()
    assert rig.bench.now - began == approx(0.255, abs=0.005)
    assert rig.dimmer.lightness == 0.5
    assert len(lights(rig, began)) > 20


def test_a_fade_of_no_time_ends_at_once(rig):
    rig.dimmer.fade_to(0, seconds=0)
    assert (rig.dimmer.fading, rig.chip.light) == (False, 0)


@pytest.mark.parametrize("brightness", [0.02, 0.4, 1])
@pytest.mark.parametrize("target", [0, 0.5, 1])
def test_a_fade_starts_from_the_present_light_even_outside_its_limits(rig, brightness, target):
    rig.dimmer = Dimmer(rig.backlight, floor=0.1, ceiling=0.8)
    before, began = rig.light(brightness), rig.bench.now
    rig.dimmer.fade_to(target, seconds=2)
    assert rig.chip.light == before
    rig.dimmer.wait()
    seen = [light for light in lights(rig, began) if light]
    assert max((abs(b - a) for a, b in zip(seen, seen[1:])), default=0) < 0.02 * rig.full


def test_a_new_fade_takes_over_without_a_jump(rig):
    rig.dimmer.fade_to(0, seconds=1)
    rig.bench.advance(0.5)
    rig.dimmer.update()
    light, began = rig.settle(), rig.bench.now
    rig.dimmer.fade_to(1, seconds=1)
    assert rig.chip.light == light
    poll(rig)
    seen = lights(rig, began)
    assert (seen, seen[-1]) == (sorted(seen), rig.full)


@pytest.mark.parametrize("end", [lambda d: d.step(-0.1), lambda d: setattr(d, "lightness", 0.9)])
def test_a_step_or_a_setting_ends_a_fade(rig, end):
    rig.dimmer.fade_to(0, seconds=1)
    end(rig.dimmer)
    rig.settle()
    assert (rig.dimmer.update(), rig.dimmer.lightness) == (False, approx(0.9))


def test_a_fade_up_from_dark_lights_at_once(rig):
    rig.dimmer.lightness = 0
    rig.settle()
    rig.dimmer.fade_to(0.05, seconds=60)
    rig.bench.advance(0.005)  # the turn-on delay
    assert 0 < share(rig) <= 1 / 255


def test_a_fade_from_dark_to_dark_stays_dark(rig):
    rig.dimmer.lightness = 0
    with rig.no_flash():
        rig.dimmer.fade_to(0, seconds=0.1)
        rig.dimmer.wait()


@pytest.mark.parametrize("name", ["77", "94a-10", "94a-12", "71-16"])
def test_a_fade_survives_the_ticks_wrapping(name):
    with Bench(first_tick=2**29 - 700) as bench:
        rig = RIGS[name](bench)
        rig.light(0.01)
        rig.dimmer, began = Dimmer(rig.backlight), bench.now
        rig.dimmer.fade_to(1, seconds=1)
        rig.dimmer.wait()
        assert bench.now - began == approx(1, abs=0.003)
        assert lights(rig, began) == sorted(lights(rig, began))


def test_a_fade_left_for_days_ends_at_the_next_update(rig):
    rig.dimmer.fade_to(0, seconds=1)
    rig.bench.advance(4 * 86_400)
    assert (rig.dimmer.update(), rig.chip.light) == (False, 0)


def test_it_writes_only_when_the_code_changes(rig):
    rig.dimmer.lightness = 0.5
    rig.dimmer.fade_to(0.505, seconds=2)
    idle = 0
    while rig.dimmer.fading:
        light, traffic = rig.chip.light, len(rig.bench.log) + len(rig.bench.edges)
        rig.dimmer.update()
        wrote = len(rig.bench.log) + len(rig.bench.edges) > traffic
        assert wrote == (rig.chip.light != light)
        idle += not wrote
        rig.bench.advance(0.001)
    assert idle > 1000


@pytest.mark.parametrize("name", ["77", "94a-10", "94a-12", "71-16"])
@pytest.mark.parametrize("when", [0.5, 2])
@pytest.mark.parametrize("landed", [False, True])
def test_a_bus_error_reaches_the_caller_and_the_next_update_carries_on(bench, name, when, landed):
    rig = RIGS[name](bench)
    full = rig.light(1)
    rig.dimmer = Dimmer(rig.backlight, curve=linear)
    rig.dimmer.fade_to(0.2, seconds=1)
    bench.advance(when)
    bench.i2c.fail(times=3, landed=landed)
    with pytest.raises(OSError, match="cannot write"):
        rig.dimmer.update()
    assert rig.dimmer.fading
    poll(rig)
    assert rig.chip.light == approx(0.2 * full, rel=0.004)


@pytest.mark.parametrize("name", ["77", "94a-8", "94a-12", "71-16"])
@pytest.mark.parametrize("move", [lambda d: d.step(-0.05), lambda d: d.fade_to(0.1, 1)])
def test_a_chip_that_silently_reset_is_not_taken_to_be_at_full(bench, name, move):
    rig = RIGS[name](bench)
    before, dimmer = rig.light(0.1), Dimmer(rig.backlight)
    with rig.no_flash():
        rig.brown_out()
        move(dimmer)
        dimmer.update()
        rig.backlight.restore()
        dimmer.wait()
    assert 0 < rig.chip.light < before


def test_a_fade_to_the_present_light_overrides_a_write_that_failed(bench):
    rig = RIGS["77"](bench)
    before, dimmer = rig.light(0.8), Dimmer(rig.backlight)
    bench.i2c.fail(times=3)
    with pytest.raises(OSError, match="cannot write"):
        dimmer.lightness = 0.1
    dimmer.fade_to(dimmer.lightness, 0)
    rig.backlight.restore()
    assert rig.chip.light == before


def test_a_fade_outlives_a_change_of_resolution(bench):
    rig = RIGS["94a-12"](bench)
    rig.light(1)
    rig.dimmer, began = Dimmer(rig.backlight, curve=linear), bench.now
    rig.dimmer.fade_to(0.2, seconds=1)
    bench.advance(0.5)
    rig.backlight.resolution = 8
    rig.dimmer.wait()
    assert (writes(bench)[-1], bench.now - began) == ((0, 51), approx(1, abs=0.003))


def test_an_asyncio_fade_leaves_time_for_other_work(rig):
    beats = []

    async def beat():
        for _ in range(9):
            await asyncio.sleep(0.1)
            beats.append(rig.chip.light)

    async def both():
        await asyncio.gather(aio.fade(rig.dimmer, 0.2, seconds=1), beat())

    began = rig.bench.now
    asyncio.run(both())
    assert (rig.dimmer.lightness, rig.bench.now - began) == (0.2, approx(1, abs=0.005))
    assert beats == sorted(set(beats), reverse=True)


def test_a_cancelled_asyncio_fade_stops_where_it_is(rig):
    with pytest.raises(asyncio.TimeoutError):
        asyncio.run(asyncio.wait_for(aio.fade(rig.dimmer, 0, seconds=1), 0.5))
    rig.bench.advance(1)
    assert (rig.dimmer.update(), rig.dimmer.lightness) == (False, approx(0.5, abs=0.02))


@pytest.mark.parametrize("cancel", [False, True])
def test_a_replaced_asyncio_fade_leaves_the_new_one_alone(rig, cancel):
    async def replace():
        old = asyncio.create_task(aio.fade(rig.dimmer, 0, seconds=1))
        await asyncio.sleep(0.3)
        if cancel:
            old.cancel()
        rig.dimmer.fade_to(1, seconds=1)
        await asyncio.sleep(0.05)
        return old.done()

    assert asyncio.run(replace())
    assert rig.dimmer.fading


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda d, b: setattr(d, "lightness", 1.1), ValueError, "lightness must be"),
        (lambda d, b: d.step(math.nan), ValueError, "change must be"),
        (lambda d, b: d.step(5), ValueError, "from -1 to 1"),
        (lambda d, b: d.fade_to("1", 1), TypeError, "lightness must be"),
        (lambda d, b: d.fade_to(1, -1), ValueError, "seconds must be"),
        (lambda d, b: Dimmer(b, floor=0.5, ceiling=0.5), ValueError, "below ceiling"),
        (lambda d, b: Dimmer(b, ceiling=2), ValueError, "ceiling must be"),
        (lambda d, b: Dimmer(b, curve=2.2), TypeError, "a function"),
        (lambda d, b: Dimmer(None), TypeError, "backlight must be"),
        (lambda d, b: gamma(0), ValueError, "exponent must be"),
    ],
)
def test_bad_input_leaves_a_fade_running(rig, call, error, words):
    rig.dimmer.fade_to(0, seconds=1)
    with rig.untouched(), pytest.raises(error, match=words):
        call(rig.dimmer, rig.backlight)
    assert rig.dimmer.fading


def test_a_new_dimmer_finds_dark_and_full(rig):
    assert Dimmer(rig.backlight).lightness == 1
    rig.backlight.level = 0
    assert rig.dimmer.lightness == Dimmer(rig.backlight).lightness == 0


def test_the_step_down_from_the_floor_is_dark(rig):
    dimmer = Dimmer(rig.backlight, curve=linear, floor=0.2)
    dimmer.lightness = 0.3 / rig.max_level
    dimmer.step(-1e-9)
    assert rig.chip.light == 0


def test_a_step_past_the_top_is_not_remembered(rig):
    rig.dimmer.step(0.5)
    rig.dimmer.step(-0.5)
    assert rig.dimmer.lightness == 0.5


def test_a_curve_that_overshoots_stays_under_the_ceiling(rig):
    Dimmer(rig.backlight, curve=lambda lightness: 2 * lightness, ceiling=0.5).lightness = 1
    assert share(rig) == approx(0.5, abs=one_code(rig, 0.5))
