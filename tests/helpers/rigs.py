"""Chips wired to drivers, and ways to watch them."""

from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from isl976xx.isl97671 import ISL97671
from isl976xx.isl97677 import ISL97677
from isl976xx.isl97686 import ISL97686
from isl976xx.isl97687 import ISL97687
from isl976xx.isl97692 import ISL97692
from isl976xx.isl97693 import ISL97693
from isl976xx.isl97694a import ISL97694A
from isl976xx.strapped import ISL97671PWM, ISL97677PWM, ISL97694APWM
from isl976xx_mocks import READINGS

ROOT = Path(__file__).parents[2]
SETTLE = 0.2

BOTH_READINGS = {
    "first": {},
    "second": {question: answers[1] for question, answers in READINGS.items()},
}


@dataclass
class Rig:
    bench: object
    chip: object
    connect: object  # makes a driver on the same wires
    max_level: int
    tolerance: float = 1e-9  # of the light, relative
    readable: bool = True  # whether a second driver can find the level
    on_actl: bool = False  # whether the level is a voltage

    def __post_init__(self):
        self.backlight = self.connect()

    def settle(self):
        self.bench.advance(SETTLE)
        return self.chip.light

    def light(self, brightness=0.5):
        self.backlight.brightness = brightness
        self.backlight.enabled = True
        return self.settle()

    def brown_out(self):
        vin, self.chip.vin = self.chip.vin, 0
        self.bench.advance(0.01)
        self.chip.vin = vin
        self.bench.advance(0.01)

    @contextmanager
    def no_flash(self, allowed=0.0):
        before = self.settle()
        start = self.bench.now
        yield
        limit = max(before, self.settle(), allowed)
        assert brightest(self.chip, start) <= limit * (1 + 1e-9)

    @contextmanager
    def untouched(self):
        transfers, edges = list(self.bench.log), list(self.bench.edges)
        yield
        assert (self.bench.log, self.bench.edges) == (transfers, edges)


def samples(chip, start):
    """The history from ``start`` on, led by the sample then in force."""
    first = max(n for n, sample in enumerate(chip.history) if n == 0 or sample.time < start)
    return chip.history[first:]


def brightest(chip, start):
    return max(sample.light for sample in samples(chip, start))


def writes(bench, since=0):
    return [tuple(t.written) for t in bench.log[since:] if t.bus == "i2c" and not t.read]


def duties(chip):
    return [channel.duty for channel in chip.channels]


def phases(chip):
    return [channel.phase for channel in chip.channels]


def faulted(chip):
    return [n for n, channel in enumerate(chip.channels) if channel.faulted]


def lit(chip):
    return [n for n, channel in enumerate(chip.channels) if channel.duty]


class Coarse:
    """Truncates a duty to ``bits``, and reads it back so. With a bench, only after a period."""

    def __init__(self, pwm, bits, bench=None):
        self.pwm, self.step, self.bench = pwm, 1 << 16 - bits, bench
        self.frequency, self.reading = pwm.frequency, 0

    @property
    def duty_cycle(self):
        return self.reading

    @duty_cycle.setter
    def duty_cycle(self, duty):
        self.pwm.duty_cycle = made = duty // self.step * self.step
        if self.bench:
            self.bench.after(1 / self.frequency, lambda: setattr(self, "reading", made))
        else:
            self.reading = made


class Host:
    """Speaks to a model without the driver."""

    def __init__(self, bench, name, **circuit):
        self.bench = bench
        self.chip = bench.add(name, **circuit)
        self.address = 0x2D if name == "ISL97694A" else 0x2C

    def transfer(self, written, count=0):
        reply = bytearray(count)
        assert self.bench.i2c.try_lock()
        try:
            self.bench.i2c.writeto_then_readfrom(self.address, bytes(written), reply)
        finally:
            self.bench.i2c.unlock()
        return reply

    def __getitem__(self, register):
        return self.transfer([register], 1)[0]

    def __setitem__(self, register, value):
        self.transfer([register, value])

    def on(self, control=None):
        self[0x01] = control or (0x01 if self.address == 0x2D else 0x05)
        self.bench.advance(SETTLE)
        return self


def smbus(driver, bench, max_level=255, tolerance=1e-9, pin=True, **settings):
    chip = bench.add(driver.__name__)
    wires = {"enable": chip.digital("EN")}
    if pin:
        wires["pwm"] = chip.pwm("PWM", frequency=200)
    else:
        chip.digital("PWM").value = True
    mode = settings.pop("mode", None)
    connect = partial(driver, bench.i2c, **wires, **settings)
    if mode:
        connect(mode=mode).enabled = True
    rig = Rig(bench, chip, connect, max_level, tolerance)
    if mode:
        rig.backlight.enabled = False
    return rig


def isl97694a(bench, resolution):
    chip = bench.add("ISL97694A")
    connect = partial(ISL97694A, bench.i2c, enable=chip.digital("EN"))
    connect(resolution=resolution)
    return Rig(bench, chip, connect, 2**resolution - 1)


def pin_driven(driver, bench, max_level=255, frequency=200, direct=False, **circuit):
    options = {"direct": True} if direct else {}
    chip = bench.add(driver.__name__, **options, **circuit)
    connect = partial(driver, chip.pwm("PWMI", frequency), enable=chip.digital("EN"), **options)
    # Direct pulses come in steps of 80 ns.
    return Rig(bench, chip, connect, max_level, 1e-3 if max_level == 65535 else 1e-9)


def analog(bench, alone):
    chip = bench.add("ISL97687")
    wires = {"analog": chip.analog("ACTL"), "analog_enable": chip.digital("EN_ADIM")}
    if alone:
        chip.digital("PWMI").value = True
    else:
        wires["pwm"] = chip.pwm("PWMI")
    connect = partial(ISL97687, enable=chip.digital("EN"), **wires)
    return Rig(bench, chip, connect, 255 if alone else 1023, readable=not alone, on_actl=alone)


def chain(bench, chips=2, frame=None, **circuit):
    first, *rest = [bench.add("ISL97686", frame=frame, **circuit) for _ in range(chips)]
    enable = first.digital("EN")
    for chip in rest:
        enable.connect(chip, "EN")
    connect = partial(
        ISL97686, bench.spi, bench.chip_select, chips=chips, enable=enable, frame=frame
    )
    return Rig(bench, bench.chips[-1], connect, 1023, readable=False)


def picture(bench):
    return [round(1023 * duty) for chip in bench.chips for duty in duties(chip)]


I2C_RIGS = {
    "71": partial(smbus, ISL97671, pin=False),
    "71-16": partial(smbus, ISL97671, max_level=65025, tolerance=0.004, resolution=16),
    "71-dpst": partial(smbus, ISL97671, mode="dpst"),
    "71-pwm": partial(smbus, ISL97671, mode="pwm"),
    "71-pwm-16": partial(
        smbus, ISL97671, max_level=65025, tolerance=0.004, mode="pwm", resolution=16
    ),
    "71-direct": partial(smbus, ISL97671, max_level=65535, mode="direct"),
    "77": partial(smbus, ISL97677, pin=False),
    "77-dpst": partial(smbus, ISL97677, mode="dpst"),
    "77-pwm": partial(smbus, ISL97677, mode="pwm"),
    "94a-8": partial(isl97694a, resolution=8),
    "94a-10": partial(isl97694a, resolution=10),
    "94a-12": partial(isl97694a, resolution=12),
}
RIGS = {
    **I2C_RIGS,
    "86": chain,
    "87": partial(pin_driven, ISL97687, max_level=1023),
    "87-direct": partial(pin_driven, ISL97687, max_level=65535, direct=True),
    "87-analog": partial(analog, alone=True),
    "87-both": partial(analog, alone=False),
    "92": partial(pin_driven, ISL97692),
    "92-direct": partial(pin_driven, ISL97692, max_level=65535, direct=True),
    "93": partial(pin_driven, ISL97693, max_level=65535),
    "71-strapped": partial(pin_driven, ISL97671PWM),
    "77-strapped": partial(pin_driven, ISL97677PWM),
    "94a-strapped": partial(pin_driven, ISL97694APWM),
    "94a-strapped-direct": partial(pin_driven, ISL97694APWM, max_level=65535, direct=True),
}
