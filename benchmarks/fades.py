"""Prints the bytes and microseconds of a ``fade_to`` as JSON. It runs after null.py."""

# ruff: noqa: F821
import gc
import json
import time

from adafruit_aw9523 import AW9523

from isl976xx.dimmer import Dimmer
from isl976xx.isl97671 import ISL97671

COUNT = 200
bus = Bus()
dimmer = Dimmer(ISL97671(bus))
bus.registers.update({0x00: 100})
expander = AW9523(Bus({0x10: 0x23}))


def writes():
    for _ in range(COUNT):
        expander.set_constant_current(0, 100)


def fades():
    for n in range(COUNT):
        dimmer.stop()
        dimmer.fade_to(n / COUNT, 2)


gc.collect()
gc.disable()
before = gc.mem_alloc()
fades()
used = (gc.mem_alloc() - before) / COUNT
gc.enable()
results = {"bytes": used, "fade_to": [], "aw9523": []}
for _ in range(61):
    for name, run in (("fade_to", fades), ("aw9523", writes)):
        gc.collect()
        start = time.ticks_us()
        run()
        results[name].append((time.ticks_us() - start) / COUNT)
print(json.dumps(results))
