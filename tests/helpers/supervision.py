"""A Supervisor on a lit chip, and polling it."""

from isl976xx.supervisor import Supervisor

from helpers.rigs import RIGS


def supervised(bench, name, **options):
    rig = RIGS[name](bench)
    rig.light(0.2)
    rig.supervisor = Supervisor(rig.backlight, **options)
    return rig


def watch(rig, seconds):
    events = []
    for _ in range(round(seconds / 0.1)):
        rig.bench.advance(0.1)
        events += rig.supervisor.poll()
    return events
