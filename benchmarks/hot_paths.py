"""The calls that must not allocate. It runs after null.py, in one namespace with it."""

# ruff: noqa: F821


def hot_paths():
    """Yields a name, and a function of a count from 0 to 255 that makes one such call."""
    from isl976xx import basic, clock
    from isl976xx.dimmer import Dimmer
    from isl976xx.isl97671 import ISL97671
    from isl976xx.isl97686 import ISL97686, FrameFormat
    from isl976xx.isl97687 import ISL97687
    from isl976xx.isl97693 import ISL97693
    from isl976xx.isl97694a import ISL97694A

    ticks = [0]

    def ticks_ms():
        ticks[0] += 1
        return ticks[0]

    clock.sleep, clock.ticks_ms = lambda seconds: None, ticks_ms

    def level(backlight):
        def step(n):
            backlight.level = (255 - n) * backlight.max_level // 255

        return step

    def update(backlight):
        dimmer = Dimmer(backlight)
        dimmer.fade_to(1, 3600)

        def step(n):
            ticks[0] += 14_000
            dimmer.update()

        return step

    def last_update(i2c):
        dimmers = [Dimmer(ISL97671(i2c, resolution=16)) for _ in range(256)]
        for n, dimmer in enumerate(dimmers):
            dimmer.fade_to(n / 255, 60)

        def step(n):
            ticks[0] += 60_000
            dimmers[n].update()

        return step

    class Interrupted(Bus):
        """It calls back in the middle of a write, as an interrupt would."""

        callback = None

        def writeto(self, address, buffer, start=0, end=None):
            callback, self.callback = self.callback, None
            if callback:
                callback(self.count)

    def from_a_callback(path):
        bus = Interrupted()
        backlight = ISL97671(bus)
        callback = path(backlight)

        def step(n):
            bus.callback, bus.count = callback, n
            backlight.enabled = True

        return step

    def frames(chain):
        chain.enabled = True

        def step(n):
            ticks[0] += n % 20
            chain.update()

        return step

    def show(chain):
        zones = [10 * zone for zone in range(len(chain))]
        chain.enabled = True
        return lambda n: chain.show(zones)

    for style, i2c, spi, pin, pwm, dac in (
        ("busio", Bus, Bus, Output, Output, Output),
        ("machine", MachineI2C, MachineSPI, MachinePin, MachinePWM, MachineDAC),
    ):
        for name, backlight in (
            ("ISL97671", ISL97671(i2c())),
            ("ISL97671 at 16 bits", ISL97671(i2c(), resolution=16)),
            ("ISL97671 direct", ISL97671(i2c(), pwm=pwm(), mode="direct")),
            ("ISL97694A", ISL97694A(i2c(), resolution=12)),
            ("ISL97686", ISL97686(spi(), pin())),
            ("ISL97687", ISL97687(pwm())),
            ("ISL97687 analog", ISL97687(analog=dac(), analog_enable=pin())),
            ("ISL97693", ISL97693(pwm())),
        ):
            backlight.enabled = True
            yield f"{style} {name} level", level(backlight)
            yield f"{style} {name} update", update(backlight)
        yield f"{style} basic level", level(basic.ISL97671(i2c()))
        for frame in (FrameFormat(), FrameFormat(16), FrameFormat(10, False)):
            yield f"{style} show {frame}", show(ISL97686(spi(), pin(), chips=24, frame=frame))
        yield f"{style} frames", frames(ISL97686(spi(), pin(), chips=24, frame_rate=60))
        yield f"{style} last update", last_update(i2c())
    yield "level from a callback", from_a_callback(level)
    yield "update from a callback", from_a_callback(update)
