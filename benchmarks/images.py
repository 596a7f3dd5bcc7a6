"""Times ``Panel.show_image`` on 96 zones, sending included, beside NumPy's own reduction."""

import itertools
import timeit
from unittest.mock import patch

import numpy
from null import Bus, Output

from isl976xx import clock
from isl976xx.isl97686 import ISL97686
from isl976xx.panel import Panel


def milliseconds():
    noise = numpy.random.default_rng(1)
    hd, uhd = (noise.integers(0, 256, (1080 * n, 1920 * n), "uint8") for n in (1, 2))
    hurried = itertools.count(step=10)  # so that pacing is checked but never waits
    with patch.object(clock, "ticks_ms", lambda: next(hurried)):
        chain = ISL97686(Bus(), Output(), chips=24)
        chain.enabled = True
        panel = Panel(chain, 12, 8)
        cases = {
            "HD": lambda: panel.show_image(hd),
            "4K": lambda: panel.show_image(uhd),
            "numpy": lambda: hd.reshape(8, 135, 12, 160).max(axis=(1, 3)),
        }
        # They take turns, so that a busy spell falls on all alike.
        rounds = [[timeit.timeit(case, number=5) for case in cases.values()] for _ in range(40)]
    return {name: [1000 * t / 5 for t in times] for name, times in zip(cases, zip(*rounds))}
