"""API calls, LED faults, brown-outs, heat and bus errors in any order, under any readings.

``make soak`` sets ISL976XX_STEPS for a long run.
"""

import os
from contextlib import suppress

from hypothesis import seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from pytest import approx

from isl976xx.supervisor import Supervisor
from isl976xx_mocks import READINGS, Bench

from helpers.rigs import I2C_RIGS, faulted

STEPS = int(os.environ.get("ISL976XX_STEPS", 4000))

readings = st.fixed_dictionaries({key: st.sampled_from(pair) for key, pair in READINGS.items()})
shares = st.sampled_from([0, 1e-9, 0.0039, 0.004, 0.01, 0.2, 0.5, 0.9, 1])


def having(member):
    return precondition(lambda machine: hasattr(type(machine.backlight), member))


class Panel(RuleBasedStateMachine):
    """Keeps its own account of what was asked for, and holds each channel's light to it."""

    steps = 0
    bench = None

    @initialize(name=st.sampled_from(list(I2C_RIGS)), readings=readings)
    def wire(self, name, readings):
        self.bench = Bench(readings=readings).__enter__()
        rig = self.rig = I2C_RIGS[name](self.bench)
        self.chip, self.backlight = rig.chip, rig.backlight
        self.supervisor = Supervisor(self.backlight)
        rig.light(1)
        self.full = self.chip.channels[0].average_current
        self.has_pin = "pwm" in rig.connect.keywords
        self.mode = getattr(self.backlight, "mode", None)
        self.sixteen_bits = name.endswith("16")
        self.enabled, self.brightness, self.scale, self.dc = True, 1, 1, 1
        self.level, self.overheated = 1, False
        self.channels = set(range(len(self.chip.channels)))
        self.allowed, self.seen = 1, len(self.chip.history)

    def asked(self):
        """A channel's light, as a share of full."""
        return self.enabled * self.brightness * self.dc * (self.scale if self.mode == "dpst" else 1)

    def ask(self, member, value):
        with suppress(OSError):
            setattr(self.backlight, member, value)

    def expect(self, brightness):
        """The light that the datasheet gives for the nearest level."""
        top = self.backlight.max_level
        level = max(int(brightness * top + 0.5), brightness > 0)
        self.level = level / top
        if level and self.mode == "direct":
            level = max(level, 5)  # 350 ns at 200 Hz
        elif level and top == 65025:
            duty = -(-level // 255)
            level = duty * -(-level // duty)
        self.brightness = level / top

    # The host

    @rule(brightness=shares)
    def dim(self, brightness):
        self.ask("brightness", brightness)
        self.expect(brightness)

    @rule(enabled=st.sampled_from([True, True, False]))
    def switch(self, enabled):
        self.ask("enabled", enabled)
        self.enabled = enabled

    @precondition(lambda self: self.has_pin)
    @rule(mode=st.sampled_from(["i2c", "pwm", "dpst", "direct"]))
    def change_mode(self, mode):
        if mode != "direct" or self.chip.name == "ISL97671":
            self.ask("mode", mode)
            self.mode = mode
            self.expect(self.level)

    @precondition(lambda self: self.has_pin)
    @rule(code=st.sampled_from([0, 51, 255]))
    def scale_dpst(self, code):
        self.ask("dpst_scale", code / 255)
        self.scale = code / 255

    @having("resolution")
    @rule(choice=st.integers(0, 5))
    def change_resolution(self, choice):
        bits = (8, 16)[choice % 2] if self.chip.name == "ISL97671" else (8, 10, 12)[choice % 3]
        self.ask("resolution", bits)
        self.sixteen_bits = bits == 16
        if self.sixteen_bits:
            self.level, self.dc = self.level * self.dc, 1
        self.expect(self.level)

    @having("dc_level")
    @rule(code=st.sampled_from([0, 51, 255]))
    def set_dc(self, code):
        if not self.sixteen_bits:
            self.ask("dc_level", code)
            self.dc = code / 255

    @having("channels")
    @rule(channels=st.sets(st.integers(0, 5), min_size=1))
    def choose_channels(self, channels):
        self.ask("channels", channels)
        self.channels = channels

    @rule(
        setting=st.sampled_from(
            [
                ("phase_shift", True),
                ("phase_shift", False),
                ("phase_step", 51),
                ("short_threshold", 4.8),
            ]
        )
    )
    def configure(self, setting):
        if hasattr(type(self.backlight), setting[0]):
            self.ask(*setting)

    @rule(method=st.sampled_from(["restore", "reset", "clear_faults"]))
    def call(self, method):
        with suppress(OSError):
            getattr(self.backlight, method, lambda: None)()

    @rule()
    def poll(self):
        self.supervisor.poll()

    # The world

    @rule(seconds=st.sampled_from([0.001, 0.027, 0.05, 1.1]))
    def wait(self, seconds):
        self.bench.advance(seconds)

    @rule(index=st.integers(0, 5), event=st.sampled_from(["open", "zener", "short", "repair"]))
    def harm_a_string(self, index, event):
        string = self.chip.strings[index]
        string.repair()
        if event == "short":
            string.short(3)
        elif event != "repair":
            string.open(zener=event == "zener")

    @rule(recovery=st.sampled_from([0, 0.01]))
    def brown_out(self, recovery):
        vin, self.chip.vin = self.chip.vin, 0
        self.chip.vin = vin
        self.overheated = self.chip.temperature > 150
        self.bench.advance(recovery)

    @rule(seconds=st.sampled_from([0.001, 0.04]))
    def glitch_en(self, seconds):
        self.chip.digital("EN").value = False
        self.bench.advance(seconds)
        self.chip.digital("EN").value = True

    @rule(celsius=st.sampled_from([25, 25, 135, 155]))
    def heat(self, celsius):
        self.chip.temperature = celsius
        self.overheated |= celsius > 150

    @rule(nth=st.integers(1, 14), times=st.sampled_from([1, 3, 9]), landed=st.booleans())
    def break_the_bus(self, nth, times, landed):
        self.bench.i2c.fail(nth, times=times, landed=landed)

    @rule(byte=st.sampled_from([0x00, 0xFF]), brightness=shares.filter(bool), enabled=st.booleans())
    def stick_the_bus(self, byte, brightness, enabled):
        """Only a read can show that writes are vanishing, so a poll comes before it ends."""
        self.bench.i2c.heal()
        self.bench.i2c.stuck = byte
        self.dim(brightness)
        self.allowed = max(self.allowed, self.asked())
        if self.sixteen_bits and self.mode == "pwm":  # the pin moves, while the DC factor vanishes
            duty = -(-round(self.brightness * 65025) // 255) / 255
            self.allowed = max(self.allowed, duty)
        self.switch(enabled)
        events = self.supervisor.poll() + self.supervisor.poll()
        assert {event.kind for event in events} <= {"offline"}
        assert ("offline", None) in self.supervisor.conditions
        self.bench.i2c.heal()

    # The promises

    @invariant()
    def nothing_flashed(self):
        """No channel outshone all that has been asked since the chip last caught up."""
        Panel.steps += 1
        assert not self.bench.i2c.locked
        self.allowed = max(self.allowed, self.asked())
        for sample in self.chip.history[self.seen :]:
            light = max(duty * current for duty, current in zip(sample.duties, sample.currents))
            assert light <= self.allowed * self.full * (1 + 1e-9)
        self.seen = len(self.chip.history)
        if not self.backlight._registers.dirty:
            self.allowed = self.asked()

    @precondition(lambda self: not self.overheated)
    @rule()
    def one_poll_on_a_good_bus_gives_the_light_asked_for(self):
        self.bench.i2c.heal()
        self.bench.advance(0.005)
        self.supervisor.poll()
        self.rig.settle()
        for n, channel in enumerate(self.chip.channels):
            expected = self.asked() * self.full * (n in self.channels)
            assert channel.faulted or channel.average_current == approx(expected)

    def teardown(self):
        if self.bench is None:
            return
        try:
            self.heat(25)
            for string in self.chip.strings:
                string.repair()
            self.brown_out(0)  # the one cure for every latch
            self.one_poll_on_a_good_bus_gives_the_light_asked_for()
            assert self.bench.violations == faulted(self.chip) == []
        finally:
            self.bench.__exit__()


def test_no_violation_no_flash_and_the_light_ends_as_asked():
    batch = 0
    while Panel.steps < STEPS:
        machine = seed(batch)(lambda: Panel())
        run_state_machine_as_test(
            machine, settings=settings(max_examples=40, stateful_step_count=50)
        )
        batch += 1
    print(f"{Panel.steps} steps")
    assert Panel.steps >= STEPS
