"""Ways to act in the middle of a call."""

import sys
from contextlib import contextmanager
from itertools import count

import pytest

from isl976xx import clock
from isl976xx_mocks.buses.pins import Output

from helpers.rigs import ROOT


@contextmanager
def at_nth_event(bench, nth, action):
    """Yields a list, which is empty afterwards if there were fewer events than that."""
    events, happened = count(1), []

    def watched(function):
        def call(*arguments):
            if next(events) == nth:
                happened.append(True)
                action()
            return function(*arguments)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for owner, name in ((bench.i2c, "_transfer"), (bench.spi, "_transfer"), (Output, "_put")):
            patch.setattr(owner, name, watched(getattr(owner, name)))
        patch.setattr(clock, "sleep", watched(clock.sleep))
        yield happened


@contextmanager
def at_nth_line(bench, nth, action, events=("call", "line")):
    lines, happened = count(1), []

    def trace(frame, event, argument):
        path = frame.f_code.co_filename
        if not (path.startswith(str(ROOT / "isl976xx")) or "adafruit" in path):
            return None
        if event in events and next(lines) == nth:
            happened.append(True)
            action()
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        yield happened
    finally:
        sys.settrace(before)


def interrupt():
    raise KeyboardInterrupt


def at_nth_call(bench, nth, action):
    """CPython runs a signal's handler as a function starts, or as one in C returns."""
    return at_nth_line(bench, nth, action, ("call",))
