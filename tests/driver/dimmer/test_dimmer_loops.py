"""The Dimmer in the loops that programs really have: steps to and fro, and fades asked again."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from isl976xx.dimmer import Dimmer, cie1931, gamma, linear
from isl976xx_mocks import Bench

from helpers.rigs import RIGS

DEPTHS = ["77", "94a-10", "94a-12", "71-16", "86", "71-direct", "93"]
CURVES = [cie1931, linear, gamma(2.2), gamma(10), gamma(0.5), lambda x: x * x * (3 - 2 * x)]

limits = st.sampled_from([{}, {}, {"floor": 0.1, "ceiling": 0.8}])
starts = st.one_of(st.sampled_from([0, 1e-9, 0.04, 1]), st.floats(0, 1))
changes = st.one_of(st.sampled_from([1e-9, 0.001, 0.1, 0.5]), st.floats(1e-6, 1))
signs = st.sampled_from([1, -1])


@settings(max_examples=600)
@given(
    st.sampled_from(DEPTHS), st.sampled_from(CURVES), limits, starts, changes, signs, st.booleans()
)
def test_a_step_and_its_opposite_return_to_the_level(
    name, curve, limits, start, change, sign, anew
):
    with Bench() as bench:
        backlight = RIGS[name](bench).backlight
        dimmer = Dimmer(backlight, curve=curve, **limits)
        dimmer.lightness = start
        level, found = backlight.level, Dimmer(backlight, curve=curve, **limits).lightness
        if not all(0 <= lightness + sign * change <= 1 for lightness in (start, found)):
            return  # the step stops at an end
        for _ in range(3):
            levels = []
            for step in (sign * change, -sign * change):
                (Dimmer(backlight, curve=curve, **limits) if anew else dimmer).step(step)
                levels.append(backlight.level)
            if levels[0] == level:
                return  # it is on the last code already
            assert levels[1] == level


@settings(max_examples=300)
@given(st.sampled_from(DEPTHS[:4]), st.sampled_from(CURVES), limits, starts, changes, signs)
def test_pairs_of_steps_by_separate_programs_do_not_creep(name, curve, limits, start, change, sign):
    with Bench() as bench:
        rig = RIGS[name](bench)
        Dimmer(rig.backlight, curve=curve, **limits).lightness = start
        ends = []
        for _ in range(4):
            for step in (sign * change, -sign * change):
                Dimmer(rig.connect(), curve=curve, **limits).step(step)
            ends.append(rig.backlight.level)
        assert len(set(ends[1:])) == 1


@pytest.mark.parametrize(
    ("name", "curve", "level"),
    [("77", cie1931, 0), ("77", linear, 1), ("71-16", cie1931, 11 * 238)],
)
def test_up_then_down_by_separate_programs_is_exact_on_the_usual_curves(bench, name, curve, level):
    rig = RIGS[name](bench)
    rig.backlight.level = level
    for change in [0.1, -0.1] * 20:
        Dimmer(rig.connect(), curve=curve).step(change)
    assert rig.backlight.level == level


@pytest.fixture(params=DEPTHS)
def rig(request, bench):
    rig = RIGS[request.param](bench)
    rig.light(0)
    rig.dimmer = Dimmer(rig.backlight)
    return rig


def ask_again_and_again(rig, target, seconds, pause=0.02, fade=2):
    began, seen = rig.bench.now, []
    while rig.bench.now < began + seconds:
        rig.dimmer.fade_to(target(rig.bench.now - began), fade)
        rig.dimmer.update()
        seen.append(rig.backlight.level)
        rig.bench.advance(pause)
    return seen


@pytest.mark.parametrize("pause", [0.02, 0.5])
@pytest.mark.parametrize(("start", "target"), [(0, 0.8), (1, 0.1), (0.3, 0)])
def test_the_same_target_is_reached_on_time(rig, start, target, pause):
    rig.dimmer.lightness = target
    end = rig.backlight.level
    rig.dimmer.lightness = start
    seen = ask_again_and_again(rig, lambda time: target, 2.05 + pause, pause)
    assert (seen[-1], seen) == (end, sorted(seen, reverse=target < start))
    assert seen[len(seen) // 2] not in (seen[0], end)


@pytest.mark.parametrize("pause", [0.005, 0.02, 0.5])
@pytest.mark.parametrize("start", [0, 1])
def test_a_noisy_target_is_reached_as_soon(rig, start, pause):
    rig.dimmer.lightness = start
    noise = random.Random(3)
    ask_again_and_again(rig, lambda time: 0.6 + noise.uniform(-0.01, 0.01), 2.2 + pause, pause)
    assert rig.dimmer.lightness == approx(0.6, abs=0.012)


def test_a_moving_target_is_followed_and_reached(rig):
    seen = ask_again_and_again(rig, lambda time: min(0.8, time / 5), 6.1)
    assert (seen, rig.dimmer.lightness) == (sorted(seen), 0.8)
    assert Dimmer(rig.backlight).lightness == approx(0.8, abs=0.003)
    assert seen[len(seen) // 2] > 0.02 * rig.max_level


def test_a_target_that_jumps_about_is_approached(rig):
    choose = random.Random(4).choice
    ask_again_and_again(rig, lambda time: choose([0.7, 0.8, 0.9]), 6)
    assert 0.69 < rig.dimmer.lightness < 0.91


def test_a_slow_fade_asked_again_moves_between_the_codes(rig):
    rig.dimmer.lightness = 0.1
    noise = random.Random(5)
    ask_again_and_again(rig, lambda time: noise.uniform(0.2, 0.2001), 31, pause=0.05, fade=60)
    assert rig.dimmer.lightness == approx(0.15, abs=0.015)


def test_a_moving_target_draws_in_a_light_from_above_the_ceiling(rig):
    rig.light(1)
    rig.dimmer = Dimmer(rig.backlight, curve=linear, ceiling=0.5)
    seen = ask_again_and_again(rig, lambda time: 0.9 - time / 1000, 2.1)
    assert (seen, rig.backlight.brightness) == (sorted(seen, reverse=True), approx(0.45, abs=0.01))


def test_a_quite_different_target_or_length_takes_its_own_time(rig):
    for target, seconds in ((0.7, 1), (0.99, 3)):
        rig.dimmer.lightness = 0
        rig.dimmer.fade_to(1, 1)
        rig.bench.advance(0.5)
        began = rig.bench.now
        rig.dimmer.fade_to(target, seconds)
        rig.dimmer.wait()
        assert rig.bench.now - began == approx(seconds, abs=0.01)


def test_a_level_set_meanwhile_is_where_a_fade_asked_again_starts(rig):
    rig.dimmer.fade_to(0.5, 1)
    rig.backlight.brightness = 1
    rig.dimmer.fade_to(0.5, 1)
    assert rig.backlight.brightness == 1
    rig.dimmer.wait()
    assert rig.dimmer.lightness == 0.5


@pytest.mark.parametrize("spread", [0.01, 1])
def test_dark_is_reached_though_the_seconds_vary(rig, spread):
    rig.dimmer.lightness = 1
    noise, began = random.Random(6), rig.bench.now
    while rig.bench.now < began + 2.2 + spread:
        rig.dimmer.fade_to(0, 2 + noise.uniform(0, spread))
        rig.bench.advance(0.02)
    assert rig.backlight.level == 0


def test_a_much_slower_fade_to_the_same_target_takes_its_time(rig):
    rig.dimmer.lightness = 1
    rig.dimmer.fade_to(0, 2)
    rig.bench.advance(1)
    rig.dimmer.update()
    rig.dimmer.fade_to(0, 10)
    rig.bench.advance(5)
    assert rig.dimmer.update()
    assert rig.dimmer.lightness == approx(0.25, abs=0.015)
