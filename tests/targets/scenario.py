"""A tour of each driver, the Dimmer, the Supervisor and the self-test, that MicroPython runs too.

All that passes between it and the world goes through ``call``.
"""

from isl976xx import clock, selftest
from isl976xx.dimmer import Dimmer
from isl976xx.panel import Panel
from isl976xx.supervisor import Supervisor


class Remote:
    """A ``machine`` object with only the methods that MicroPython documents."""

    def __init__(self, call, *arguments):
        self.call, self.name = (
            call,
            call("new", str(type(self)).split("'")[1].split(".")[-1], *arguments),
        )


class I2C(Remote):
    def writeto(self, address, buffer, stop=True):
        return self.call(self.name, "writeto", address, bytes(buffer), stop)

    def readfrom_mem_into(self, address, register, buffer):
        buffer[:] = self.call(self.name, "read over", address, register, bytes(buffer))


class SPI(Remote):
    def init(self, *, baudrate, polarity, phase):
        self.call(self.name, "init", baudrate, polarity, phase)

    def write(self, buffer):
        self.call(self.name, "write", bytes(buffer))

    def write_readinto(self, buffer, reply):
        reply[:] = self.call(self.name, "exchange", bytes(buffer))


class Pin(Remote):
    OUT = 1

    def init(self, mode, *, value):
        self.call(self.name, "init", mode, int(value))

    def value(self, *level):
        return self.call(self.name, "value", *map(int, level))

    def on(self):
        self.value(1)


class PWM(Remote):
    def freq(self, *hertz):
        return self.call(self.name, "freq", *hertz)

    def duty_u16(self, *duty):
        return self.call(self.name, "duty_u16", *duty)


class DAC(Remote):
    def write(self, value):
        self.call(self.name, "write", value)


def connect(name, call):
    driver = getattr(__import__("isl976xx." + name.lower(), None, None, [name]), name)
    wires = {"enable": Pin(call, 5)}
    if name == "ISL97686":
        wires["current_select"] = Pin(call, 12)
        return driver(SPI(call), Pin(call, 10), chips=2, **wires)
    if name in ("ISL97671", "ISL97671A", "ISL97677"):
        wires["pwm"] = PWM(call, 9)
    if name == "ISL97687":
        wires.update(
            analog=DAC(call, "A0"), analog_enable=Pin(call, 6), current_select=Pin(call, 12)
        )
    if name in ("ISL97687", "ISL97692"):
        wires["phase_shift_pin"] = Pin(call, 11)
    return driver(PWM(call, 9) if name[-2:] in ("87", "92", "93") else I2C(call), **wires)


SETTINGS = (
    ("phase_shift", True),
    ("mode", "dpst"),
    ("dpst_scale", 0.6),
    ("mode", "direct"),
    ("level", 3),
    ("mode", "pwm"),
    ("mode", "i2c"),
    ("resolution", 16),
    ("resolution", 12),
    ("channels", (0, 1, 2, 4)),
    ("phase_step", 70),
    ("short_threshold", 4.8),
    ("switching_frequency", 1_200_000),
    ("analog_level", 189),
    ("current_level", 1),
    ("level", 70_000),
    ("level", True),
    ("brightness", float("nan")),
    ("brightness", 0.3),
)


def play(name, call):
    clock.sleep = lambda seconds: call("clock", "sleep", round(seconds * 1e6))
    clock.ticks_ms = lambda: call("clock", "ticks_ms")
    backlight = connect(name, call)
    backlight.brightness = 0.5
    backlight.enabled = True
    for member, value in SETTINGS:
        if hasattr(type(backlight), member):
            try:
                setattr(backlight, member, value)
                call("note", member, backlight.level, backlight.max_level)
            except (ValueError, TypeError) as error:
                call("note", isinstance(error, TypeError), str(error))
    if name == "ISL97686":
        backlight.show(range(100, 900, 100))
        backlight[1:7:2] = b"\1\2\3"
        call("note", "zones", backlight[::-1], list(backlight), backlight.measure_chain(4))
        panel = Panel(backlight, 4, 2, wiring="serpentine", blend=0.5, spread=0.1, budget=0.3)
        panel.show_image(bytes(range(0, 240, 8)), 10)
        panel.show_image([[(0, 9, 255)] * 4, [0, 1, 2, 3]])
        call("note", "panel", panel[3, 1])

    dimmer = Dimmer(backlight, floor=0.001)
    for lightness, seconds in ((0, 0.1), (1, 0.3)):
        dimmer.fade_to(lightness, seconds)
        dimmer.wait()
    dimmer.fade_to(0.2, 3600)
    for _ in range(6):
        clock.sleep(601)
        dimmer.update()
    for change in (0.05, -0.0001, 0.25):
        dimmer.step(change)

    if hasattr(backlight, "restore"):
        supervisor = Supervisor(backlight, retry_interval=0.2)
        for trouble in ("brown out", "open", "repair", "nack", "heal", "short count", "heal"):
            call("bench", trouble)
            for _ in range(5):
                clock.sleep(0.1)
                call("note", "events", [tuple(event) for event in supervisor.poll()])
        for trouble in ("open", "repair"):
            call("bench", trouble)
            call("note", "selftest", str(selftest.run(backlight)))
    backlight.reset()
    call("bench", "look")
    backlight.deinit()


def replay(name, answers):
    """Prints each call, and answers it as the bench answered CPython."""
    answers = iter(answers)

    def call(*message):
        print(repr(message))
        failure, answer = next(answers)
        if failure:
            raise OSError(failure)
        return answer

    play(name, call)
