"""Callbacks in the middle of a call: at each transfer, pin write and sleep, or line."""

import signal
import sys
from contextlib import suppress
from functools import partial
from itertools import count

import pytest
from adafruit_tca9548a import TCA9548A
from pytest import approx

from isl976xx.dimmer import Dimmer, linear
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97694a import ISL97694A
from isl976xx.supervisor import Supervisor
from isl976xx_mocks import Bench

from helpers.interruptions import at_nth_call, at_nth_event, at_nth_line, interrupt
from helpers.operations import OPERATIONS, perform
from helpers.rigs import BOTH_READINGS, RIGS, brightest

START = 0.1
REQUESTS = {
    "dim": [("brightness", 0.02)],
    "off, then full": [("enabled", False), ("brightness", 1)],
    "on, among levels": [("brightness", 1), ("enabled", True), ("brightness", 0.02)],
}
EXTRA = {"show": [(None,)], "fill": [(1023,)], "measure_chain": [(2,)], "analog_level": [255]}


def operations(name):
    """Those that this chip and wiring have, and that leave the level in the host's hands."""
    for member, values in {**OPERATIONS, **EXTRA}.items():
        for value in values:
            with Bench() as bench, suppress(AttributeError, ValueError, RuntimeError):
                rig = RIGS[name](bench)
                perform(rig.backlight, member, value)
                rig.connect().level = 0
                yield member, value


def interrupted(name, member, value, requests, nth, interrupt=at_nth_event, reading="second"):
    """Where it ends, and the brightest light on the way. With nth None, the requests follow it."""
    with Bench(readings=BOTH_READINGS[reading]) as bench:
        rig = RIGS[name](bench)
        before, began = rig.light(START), bench.now

        def ask():
            for request in requests:
                setattr(rig.backlight, *request)

        with interrupt(bench, nth, ask) as happened:
            perform(rig.backlight, member, value)
        allowed = max(before, rig.settle())
        if nth is None and member != "deinit":
            ask()
        assert not bench.i2c.locked and not bench.spi.locked
        return happened, rig.settle(), brightest(rig.chip, began), allowed


@pytest.mark.parametrize("requests", REQUESTS)
@pytest.mark.parametrize("name", RIGS)
def test_a_callback_gets_its_way_in_every_operation_at_every_transfer(name, requests):
    tried = 0
    for member, value in list(operations(name)):
        # A callback's requests are merged, so the full level between two others never shows.
        kept = REQUESTS[requests][1:] if requests == "on, among levels" else REQUESTS[requests]
        _, expected, _, allowed = interrupted(name, member, value, kept[::-1], None)
        for nth in count(1):
            happened, light, peak, _ = interrupted(name, member, value, REQUESTS[requests], nth)
            if not happened:
                break
            assert light == approx(expected), (member, value, nth)
            assert peak <= max(allowed, expected) * (1 + 1e-9), (member, value, nth)
            tried += 1
    assert tried > 10


@pytest.mark.parametrize("name", ["71", "71-pwm-16", "94a-12", "86", "93"])
@pytest.mark.parametrize(("member", "value"), [("level", 9), ("enabled", True), ("reset", ())])
def test_a_callback_is_never_lost_or_torn_at_any_line(name, member, value):
    def level_after(nth):
        with Bench() as bench:
            rig = RIGS[name](bench)
            rig.light(START)
            with at_nth_line(bench, nth, lambda: setattr(rig.backlight, "level", 3)) as happened:
                perform(rig.backlight, member, value)
            return happened and (rig.backlight.level, rig.settle())

    ends = []
    while found := level_after(len(ends) + 1):
        ends.append(found)
    # Before the call has the bus lock the callback comes first; from then on it comes last.
    locked = next(nth for nth, end in enumerate(ends) if end[0] == 3)
    assert locked < 20 < len(ends)
    assert set(ends[locked:]) == {ends[-1]}


@pytest.mark.parametrize("member", ["level", "status", "dc_level", "restore", "reset"])
def test_any_other_call_from_a_callback_raises_at_once(bench, member):
    backlight = RIGS["71"](bench).backlight

    def callback():
        began, transfers = bench.now, len(bench.log)
        with pytest.raises(RuntimeError, match="callback.*level, brightness or enabled"):
            getattr(backlight, member)()
        assert (bench.now, len(bench.log)) == (began, transfers)

    with at_nth_event(bench, 1, callback) as happened:
        backlight.level = 9
    assert happened and backlight.level == 9


def test_a_bad_value_is_refused_in_the_callback_itself(bench):
    backlight = RIGS["71"](bench).backlight

    def callback():
        with pytest.raises(ValueError, match="0 to 255"):
            backlight.level = 256

    with at_nth_event(bench, 1, callback) as happened:
        backlight.level = 9
    assert happened and backlight.level == 9


def test_a_deferred_request_outlives_a_bus_that_fails(bench):
    rig = RIGS["77"](bench)
    rig.light()
    bench.i2c.dead = True

    def callback():
        rig.backlight.enabled = False
        rig.backlight.level = 7

    with at_nth_event(bench, 1, callback), pytest.raises(OSError, match="cannot"):
        rig.backlight.level = 9
    bench.i2c.heal()
    assert Supervisor(rig.backlight).poll() == [("restored", None)]
    assert (rig.backlight.level, rig.backlight.enabled) == (7, False)


@pytest.mark.parametrize("multiplexed", [False, True])
def test_a_callback_for_another_chip_on_the_bus_waits_for_the_transfer(bench, multiplexed):
    ports, buses = [None, None], [bench.i2c, bench.i2c]
    if multiplexed:
        ports, tca = bench.i2c.add_multiplexer().ports, TCA9548A(bench.i2c)
        buses = [tca[0], tca[1]]
    chips = [bench.add("ISL97671", port=ports[0]), bench.add("ISL97694A", port=ports[1])]
    one, other = ISL97671(buses[0]), ISL97694A(buses[1])
    for nth in range(1, 4 if multiplexed else 2):
        with at_nth_event(bench, nth, lambda level=nth: setattr(other, "level", level)):
            one.level = 100 + nth
        assert [chip.registers[0] for chip in chips] == [100 + nth, nth]


def test_a_chip_on_another_bus_is_served_at_once(bench):
    elsewhere = Bench()
    chip = elsewhere.add("ISL97671")
    one, other = RIGS["71"](bench).backlight, ISL97671(elsewhere.i2c)

    def callback():
        other.level = 7
        assert chip.registers[0] == other.level == 7

    with at_nth_event(bench, 1, callback) as happened:
        one.level = 9
    assert happened


@pytest.mark.parametrize("name", ["77", "93", "86"])
def test_a_dimmer_takes_a_button_and_a_timer_in_the_middle_of_an_update(bench, name):
    rig = RIGS[name](bench)
    rig.light(1)
    dimmer = Dimmer(rig.backlight, curve=linear)
    for callback, lightness in (
        (dimmer.update, 0.5),
        (lambda: dimmer.step(-0.1), 0.4),
        (lambda: setattr(dimmer, "lightness", 0.2), 0.2),
        (lambda: dimmer.fade_to(0.6, 0), 0.6),
    ):
        dimmer.lightness = 1
        dimmer.fade_to(0, 1)
        bench.advance(0.5)
        with at_nth_event(bench, 1, callback) as happened:
            dimmer.update()
        assert happened and rig.backlight.brightness == approx(lightness, abs=0.015)
        assert dimmer.fading == (callback == dimmer.update)


def test_a_locked_bus_behind_a_multiplexer_times_out(bench):
    bench.add("ISL97671", port=bench.i2c.add_multiplexer().ports[0])
    backlight = ISL97671(TCA9548A(bench.i2c)[0])
    bench.i2c.hold_lock()
    with pytest.raises(OSError, match="holds the bus lock"):
        backlight.level = 9


@pytest.mark.skipif(not hasattr(signal, "SIGUSR1"), reason="needs POSIX signals")
def test_a_real_signal_handler_sets_the_level_and_exits(bench):
    rig = RIGS["71"](bench)
    rig.light()

    def handler(number, frame):
        rig.backlight.level = 3
        sys.exit()

    before = signal.signal(signal.SIGUSR1, handler)
    try:
        with at_nth_event(bench, 1, lambda: signal.raise_signal(signal.SIGUSR1)):  # noqa: SIM117
            with pytest.raises(SystemExit):
                rig.backlight.level = 200
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert rig.chip.registers[0] == 3


SEQUENCES = {
    "level, dimmer, level": (
        lambda b, d: (put(b, level=10), put(d, lightness=1), put(b, level=0)),
        0,
    ),
    "level, dimmer, on": (
        lambda b, d: (put(b, level=9), put(d, lightness=0.2), put(b, enabled=1)),
        0.2,
    ),
    "level, step": (lambda b, d: (put(b, brightness=0.4), d.step(-0.2)), 0.2),
    "fade, stop": (lambda b, d: (put(b, brightness=0.2), d.fade_to(1, 1), d.stop()), 0.2),
}


def put(target, **values):
    for name, value in values.items():
        setattr(target, name, value)


@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("name", ["71", "86", "93"])
def test_a_callbacks_levels_and_dimmer_changes_keep_their_order(bench, name, sequence):
    rig, (callback, end) = RIGS[name](bench), SEQUENCES[sequence]
    rig.light(START)
    dimmer = Dimmer(rig.backlight, curve=linear)
    with at_nth_event(bench, 1, lambda: callback(rig.backlight, dimmer)):
        rig.backlight.level = 5
    bench.advance(2)
    assert not dimmer.update()
    assert rig.backlight.brightness == approx(end, abs=0.002)


@pytest.mark.parametrize("name", ["71", "86", "93"])
def test_a_callback_switches_on_only_after_its_dimmer_has_dimmed(bench, name):
    rig = RIGS[name](bench)
    dimmer = Dimmer(rig.backlight)

    def callback():
        rig.backlight.enabled = True
        dimmer.lightness = 0.1

    with rig.no_flash(), at_nth_event(bench, 1, callback):
        rig.backlight.enabled = False
    assert rig.chip.light > 0


FULL_THEN_DARK = {
    "one dimmer": lambda b, d, e: (put(d, lightness=1), put(d, lightness=0)),
    "two dimmers": lambda b, d, e: (put(d, lightness=1), put(e, lightness=0)),
    "driver, dimmer": lambda b, d, e: (put(b, brightness=1), put(d, lightness=0)),
    "dimmer, driver": lambda b, d, e: (put(d, lightness=1), put(b, level=0)),
    "steps": lambda b, d, e: (d.step(1), e.step(-0.5), d.step(-0.6)),
    "fade, step": lambda b, d, e: (d.fade_to(1, 0), e.step(-1)),
}


@pytest.mark.parametrize("requests", FULL_THEN_DARK)
@pytest.mark.parametrize("name", ["71", "71-pwm-16", "94a-12", "86", "93"])
def test_only_a_callbacks_last_request_is_shown(bench, name, requests):
    rig = RIGS[name](bench)
    rig.light(START)
    objects = rig.backlight, Dimmer(rig.backlight), Dimmer(rig.backlight)
    with rig.no_flash(), at_nth_event(bench, 1, lambda: FULL_THEN_DARK[requests](*objects)):
        rig.backlight.level = 5
    assert rig.backlight.level == 0


def test_brightness_is_read_whole_while_a_callback_changes_the_resolution(bench):
    backlight = RIGS["94a-12"](bench).backlight
    backlight.brightness = 1

    def callback():
        with suppress(RuntimeError):
            backlight.resolution = 8

    for nth in count(1):
        backlight.resolution = 12
        with at_nth_line(bench, nth, callback) as happened:
            assert backlight.brightness == 1
        if not happened:
            break
    assert nth > 10


def test_a_timer_that_keeps_asking_cannot_keep_a_call_on_a_locked_bus_for_ever(bench):
    backlight, ticking = RIGS["71"](bench).backlight, [True]

    def tick():
        if ticking:
            bench.after(0.02, tick)
            backlight.level = 7

    bench.i2c.hold_lock()
    began = bench.now
    bench.after(0.02, tick)
    with pytest.raises(OSError, match="bus lock"):
        backlight.level = 9
    assert bench.now - began < 6
    ticking.clear()
    bench.i2c.release_lock()
    assert backlight.level == 7


@pytest.mark.parametrize("second", ["off, then full", "Ctrl-C"])
def test_a_second_interruption_at_any_line_while_a_request_is_applied(second):
    for nth in count(1):
        with Bench() as bench:
            rig = RIGS["71"](bench)
            before, began, dimmer = rig.light(START), bench.now, Dimmer(rig.backlight)
            first = partial(put, rig.backlight, level=12)
            off_then_full = partial(put, rig.backlight, enabled=False, level=255)
            action = interrupt if second == "Ctrl-C" else off_then_full
            interruption = at_nth_call if second == "Ctrl-C" else at_nth_line
            with suppress(KeyboardInterrupt), at_nth_event(bench, 1, first):  # noqa: SIM117
                with interruption(bench, nth, action) as happened:
                    rig.backlight.level = 11
            assert brightest(rig.chip, began) <= before
            dimmer.lightness = 0
            assert rig.backlight.level == 0
        if not happened:
            break
    assert nth > 20


def test_a_level_set_in_a_write_that_then_fails_is_shown_and_the_error_is_raised(bench):
    rig = RIGS["71"](bench)
    rig.light()
    bench.i2c.fail(times=3)
    callback = partial(put, rig.backlight, level=7)
    with at_nth_event(bench, 1, callback), pytest.raises(OSError, match="write register 0x00"):
        rig.backlight.level = 9
    assert rig.chip.registers[0] == 7
    assert Supervisor(rig.backlight).poll() == []
