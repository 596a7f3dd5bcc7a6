"""Prints each round's microseconds a call as JSON. It runs after null.py, on either Python."""

# ruff: noqa: F821, E402
import gc
import json
import time

from adafruit_pca9685 import PCA9685
from adafruit_tlc5947 import TLC5947

from isl976xx import basic, clock
from isl976xx.isl97671 import ISL97671
from isl976xx.isl97686 import ISL97686
from isl976xx.panel import Panel

ROUNDS = 61
microseconds = getattr(time, "ticks_us", lambda: time.perf_counter() * 1e6)
ticks = [0]


def hurried_ticks():
    """Always long after the last frame, so that pacing is checked but never waits."""
    ticks[0] += 10
    return ticks[0]


clock.ticks_ms = hurried_ticks
channel = PCA9685(Bus()).channels[0]
tlc = TLC5947(Bus(), Output(), auto_write=False, num_drivers=4)


def level(backlight):
    def writes(count):
        for _ in range(count):
            backlight.level = 100

    return writes


def pca9685(count):
    for _ in range(count):
        channel.duty_cycle = 25_700


def tlc5947(count):
    pairs = [(zone, zone * 10) for zone in range(96)]
    for _ in range(count):
        for zone, value in pairs:
            tlc[zone] = value
        tlc.write()


def show(size):
    chain = ISL97686(Bus(), Output(), chips=size // 4)
    chain.enabled = True
    zones = [zone % 96 * 10 for zone in range(size)]

    def frames(count):
        for _ in range(count):
            chain.show(zones)

    return frames


def show_image(**options):
    chain = ISL97686(Bus(), Output(), chips=24)
    chain.enabled = True
    panel = Panel(chain, 12, 8, **options)
    pictures = [bytes((37 * zone + shift) % 256 for zone in range(96)) for shift in (0, 128)]

    def frames(count):
        for n in range(count):
            panel.show_image(pictures[n & 1], 12)

    return frames


def garbage(run):
    """Bytes a call. Only MicroPython can tell."""
    gc.collect()
    gc.disable()
    before = gc.mem_alloc()
    run(100)
    used = gc.mem_alloc() - before
    gc.enable()
    return used / 100


cases = (
    ("level", level(ISL97671(Bus())), 1000),
    ("pca9685", pca9685, 1000),
    ("basic", level(basic.ISL97671(Bus())), 1000),
    ("tlc5947", tlc5947, 25),
    ("show96", show(96), 25),
    ("image", show_image(), 25),
    ("image_with_options", show_image(spread=0.3, decay=0.2, budget=0.2), 12),
    ("show512", show(512), 5),
    ("show2048", show(2048), 2),
)
rounds = {name: [] for name, _, _ in cases}
for _ in range(ROUNDS):  # interleaved, so that a busy spell falls on all alike
    for name, run, count in cases:
        start = microseconds()
        run(count)
        rounds[name].append((microseconds() - start) / count)
if hasattr(gc, "mem_alloc"):
    rounds["image_garbage"] = max(
        garbage(run) for name, run, _ in cases if name.startswith("image")
    )
print(json.dumps(rounds))
