"""Buses and pins that behave as some real port's do."""

import errno
from types import SimpleNamespace

import gpiozero
import pytest
from adafruit_pca9685 import PWMChannel
from gpiozero.pins.mock import MockFactory, MockPWMPin
from pytest import approx

from isl976xx import ISL97671, ISL97686, ISL97687, ISL97692, ISL97693, PWM, DCDimmer
from isl976xx_mocks.board.hardware.wiring import Wiring
from isl976xx_mocks.board.imports.machine_api import machine as machine_on
from isl976xx_mocks.buses.pins import DriveMode

from helpers.rigs import picture

pytestmark = pytest.mark.both_readings

ZONES = [1, 2, 3, 1000]


def show(chain):
    chain.show(ZONES)
    chain.enabled = True
    return chain


@pytest.fixture(params=["busio", "machine"])
def wires(request, bench):
    bench.add("ISL97686")
    if request.param == "busio":
        return bench.spi, bench.chip_select
    machine = machine_on(Wiring(bench))
    return machine.SPI(0), machine.Pin(10)


# The SPI clock


@pytest.mark.parametrize(
    ("clocks", "asked", "real"),
    [
        ((156_250, 312_500, 625_000, 10**6), 390_000, 312_500),
        ((250_000, 500_000, 10**6), 390_000, 500_000),
        ((250_000, 500_000, 10**6), 580_000, 500_000),
        ((10_000, 10**6), 390_000, 10_000),
        ((580_000, 10**6), 390_000, 580_000),
    ],
)
def test_a_clock_that_comes_out_too_fast_is_lowered(bench, wires, clocks, asked, real):
    bench.spi.clocks = clocks
    chain = show(ISL97686(*wires, baudrate=asked))
    assert (picture(bench), chain.measure_chain()) == (ZONES, 40)
    assert {transfer.frequency for transfer in bench.log} == {real}


def test_a_clock_that_comes_out_too_slow_is_raised(bench, wires):
    bench.spi.clock_for = lambda baudrate: baudrate // 7812 * 7812
    show(ISL97686(*wires, baudrate=10_000))
    assert (picture(bench), bench.log[-1].frequency) == (ZONES, 15_624)


@pytest.mark.parametrize("clocks", [(625_000, 10**6), (580_001, 10**6), (9_999, 10**6)])
def test_with_no_clock_in_range_it_refuses_and_changes_nothing(bench, wires, clocks):
    csel = bench.chips[0].digital("CSEL")
    csel.switch_to_input()
    bench.spi.clocks = clocks
    if wires[0] is bench.spi:
        bench.spi._frequency = 10**6
    else:
        wires[0].init(polarity=1, firstbit=wires[0].LSB)
    before = repr(wires), bench.spi.frequency, list(bench.edges), list(bench.log)
    with pytest.raises(ValueError, match="10 to 580 kHz.*software SPI"):
        ISL97686(*wires, current_select=csel)
    assert (repr(wires), bench.spi.frequency, bench.edges, bench.log) == before
    assert not bench.spi.locked


def test_a_port_that_raises_at_its_slowest_clock_is_refused_in_the_same_words(bench, wires):
    def clock_for(baudrate):
        if baudrate < 50_000:
            raise ValueError("impossible baudrate")
        return 10**6

    bench.spi.clock_for = clock_for
    with pytest.raises(ValueError, match="gives 1000000 Hz"):
        ISL97686(*wires)


def test_the_frame_rate_is_limited_by_the_real_clock(bench, wires):
    bench.spi.clocks = (312_500, 625_000)
    with pytest.raises(ValueError, match="at most 195 "):
        ISL97686(*wires, chips=40, frame_rate=240)
    bench.spi.clocks = (500_000,)
    ISL97686(*wires, chips=50, frame_rate=240)


def test_frames_are_spaced_by_the_real_clock(bench, wires):
    bench.spi.clocks = (500_000,)
    chain = show(ISL97686(*wires, baudrate=10_000))  # whose frames would need no wait
    for level in range(20):
        chain.level = level
    assert not bench.violations


@pytest.mark.parametrize("reading", [0, None, "390000", NotImplementedError, AttributeError])
def test_a_bus_that_does_not_tell_its_clock_is_trusted(bench, monkeypatch, reading):
    def frequency(bus):
        if isinstance(reading, type):
            raise reading
        return reading

    bench.add("ISL97686")
    monkeypatch.setattr(type(bench.spi), "frequency", property(frequency))
    show(ISL97686(bench.spi, bench.chip_select))
    assert (picture(bench), bench.log[-1].frequency) == (ZONES, 390_000)


def test_a_bus_that_is_locked_at_first_has_its_clock_checked_at_the_first_frame(bench):
    bench.add("ISL97686")
    bench.spi.clocks = (312_500, 625_000)
    assert bench.spi.try_lock()
    chain = ISL97686(bench.spi, bench.chip_select)
    with pytest.raises(OSError, match="bus lock") as caught:
        chain.show()
    assert (caught.value.errno, bench.spi.locked, bench.now < 2.1) == (errno.ETIMEDOUT, True, True)
    bench.spi.unlock()
    show(chain)
    assert (picture(bench), bench.log[-1].frequency) == (ZONES, 312_500)


# A shared machine.SPI


@pytest.mark.parametrize("msb", [0, 1])
@pytest.mark.parametrize("refused", [(), ("bits",), ("firstbit",), ("bits", "firstbit")])
def test_each_frame_sets_all_that_the_port_lets_others_change(bench, refused, msb):
    bench.add("ISL97686")
    machine = machine_on(Wiring(bench))
    spi = machine.SPI(0)
    spi.MSB, spi.LSB, real_init = msb, 1 - msb, spi.init
    real_init(firstbit=msb)

    def init(**settings):
        if settings.keys() & refused:
            raise TypeError("extra keyword arguments given")
        real_init(**settings)

    spi.init = init
    chain = ISL97686(spi, machine.Pin(10))
    theirs = {"baudrate": 10**7, "polarity": 1, "bits": 16, "firstbit": spi.LSB}
    for use in (show, ISL97686.measure_chain, show):
        init(**{name: value for name, value in theirs.items() if name not in refused})
        use(chain)
        assert picture(bench) == ZONES


def test_software_spi_works_where_the_hardware_is_too_fast(bench):
    bench.add("ISL97686")
    bench.spi.clocks = (10**6,)
    machine = machine_on(wiring := Wiring(bench))
    show(ISL97686(machine.SoftSPI(firstbit=machine.SoftSPI.LSB), machine.Pin(10)))
    assert (picture(bench), wiring.cpu.notes) == (ZONES, [])


# PWM that hides its truncation


@pytest.mark.parametrize("style", ["pwmio", "machine"])
@pytest.mark.parametrize("bits", [4, 8, 9, 10, 16])
@pytest.mark.parametrize("driver", [ISL97693, ISL97692, ISL97687])
def test_level_1_is_the_least_step_that_gives_light(bench, driver, bits, style):
    chip = bench.add(driver.__name__)
    if style == "pwmio":
        output = chip.pwm("PWMI", 10_000)
        output.bits = bits
    else:
        output = machine_on(Wiring(bench, pwm_bits=bits)).PWM(9, freq=10_000)
    backlight = driver(PWM(output, bits=bits))  # with no EN, so a trial pulse would be seen
    backlight.level = 1
    backlight.enabled = True
    bench.advance(0.2)
    least = 0.0035 if driver is ISL97693 else 1 / backlight.max_level
    assert 0.99 * least <= chip.channels[0].duty < 1.01 * (least + 2**-bits)
    backlight.brightness = 1
    bench.advance(0.2)
    assert chip.channels[0].duty == 1


def test_without_the_adapter_the_lowest_level_is_dark(bench):
    chip = bench.add("ISL97693")
    chip.pwm("PWMI").bits = 8
    backlight = ISL97693(chip.pwm("PWMI"))
    backlight.level = 1
    backlight.enabled = True
    bench.advance(0.2)
    assert (chip.light, chip.pwm("PWMI").duty_cycle) == (0, 12)


@pytest.mark.parametrize("mode", ["pwm", "direct"])
def test_an_i2c_chip_takes_the_adapter_and_a_new_driver_finds_the_level(bench, mode):
    chip = bench.add("ISL97671")
    output = chip.pwm("PWM")
    output.bits = 7
    backlight = ISL97671(bench.i2c, pwm=PWM(output, 7), mode=mode)
    backlight.level = 1
    backlight.enabled = True
    bench.advance(0.2)
    assert chip.channels[0].duty == approx(1 / 128, rel=0.01)
    backlight.level = level = backlight.max_level - 2
    assert ISL97671(bench.i2c, pwm=PWM(output, 7)).level == level


@pytest.mark.parametrize("bits", [3, 17, 8.0, None, True])
def test_the_adapter_checks_its_arguments(bench, bits):
    with pytest.raises((TypeError, ValueError), match="bits must be an int from 4 to 16"):
        PWM(bench.add("ISL97693").pwm("PWMI"), bits)
    with pytest.raises(TypeError, match="pwm must be a PWMOut"):
        PWM(9, 8)


# Open drains


class Line:
    """A ``machine.Pin`` with a pull-up. Only some ports' pins show their mode."""

    IN, OUT, OPEN_DRAIN = "IN", "OUT", "OPEN_DRAIN"

    def __init__(self, text, mode, level, bench):
        self.text, self.modes, self.level, self.bench = text, [mode], level, bench
        self.low_until = 0

    def __repr__(self):
        return self.text.format(self.modes[-1])

    def init(self, mode, value):
        self.modes.append(mode)
        self.level = value

    def value(self, *level):
        if level and self.modes[-1] == "OPEN_DRAIN" and level[0] > self.level:
            self.low_until = max(self.low_until, self.bench.now + 0.001)
        if level and self.modes[-1] != "IN":
            [self.level] = level
        return int(self.level and self.bench.now >= self.low_until)

    on = None


REPRS = ["Pin(GPIO5, mode={})", "Pin(Pin.cpu.A5, mode=Pin.{}, pull=Pin.PULL_UP)", "Pin(5)"]
PINS = ["enable", "analog_enable", "phase_shift_pin", "vsync_enable", "current_select"]


def exercise(bench, argument, pin):
    """Yields each level that the pin should have."""
    if argument == "cs":
        bench.add("ISL97686")
        show(ISL97686(SimpleNamespace(init=lambda **_: 0, write=len, write_readinto=0), pin))
        yield True
        return
    chip = bench.add("ISL97687")
    analog = chip.analog("ACTL") if argument == "analog_enable" else None
    backlight = ISL97687(chip.pwm("PWMI"), analog=analog, **{argument: pin})
    if argument == "analog_enable":
        backlight.analog_level = 0
        yield True
        return
    members = {"enable": "enabled", "phase_shift_pin": "phase_shift", "vsync_enable": "vsync"}
    for level in (1, 0, 1):
        setattr(backlight, members.get(argument, "current_level"), level)
        yield bool(level)


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("mode", ["IN", "OUT", "OPEN_DRAIN"])
@pytest.mark.parametrize("text", REPRS)
@pytest.mark.parametrize("argument", ["cs", "enable", "current_select"])
def test_an_output_keeps_its_mode_and_an_input_becomes_one(bench, argument, text, mode, level):
    pin = Line(text, mode, level, bench)
    for wanted in exercise(bench, argument, pin):
        assert pin.level == wanted
    assert pin.modes == (["IN", "OUT"] if mode == "IN" else [mode])


@pytest.mark.parametrize("argument", ["cs", *PINS])
def test_an_open_drain_does_not_fight_a_board_that_holds_it_low(bench, argument):
    pin = Line(REPRS[0], "OPEN_DRAIN", 1, bench)
    pin.low_until = 1e9
    for wanted in exercise(bench, argument, pin):
        assert (pin.level, pin.modes) == (wanted, ["OPEN_DRAIN"])


class HeldLow:
    """An open-drain ``DigitalInOut`` that has let go of a line which stays low."""

    drive_mode, written = DriveMode.OPEN_DRAIN, True
    value = property(lambda self: False, lambda self, value: setattr(self, "written", value))

    def switch_to_output(self, value):
        raise AssertionError("that makes it push-pull")


@pytest.mark.parametrize("argument", ["cs", *PINS])
def test_nor_does_an_open_drain_digital_in_out(bench, argument):
    pin = HeldLow()
    for wanted in exercise(bench, argument, pin):
        assert pin.written == wanted


def test_a_constructor_leaves_an_open_drain_released(bench):
    ISL97692(bench.add("ISL97692").pwm("PWMI"), phase_shift_pin=(pin := HeldLow()))
    assert pin.written


def test_an_open_drain_chip_select_frames_the_transfers(bench, wires):
    spi, cs = wires
    if spi is bench.spi:
        cs.switch_to_output(True, DriveMode.OPEN_DRAIN)
    else:
        cs.init(cs.OPEN_DRAIN)
    assert (show(ISL97686(spi, cs)).measure_chain(), picture(bench)) == (40, ZONES)
    assert (bench.chip_select.drive_mode, bench.chip_select.value) == (DriveMode.OPEN_DRAIN, True)


# gpiozero


@pytest.fixture
def zero(monkeypatch):
    factory = MockFactory(pin_class=MockPWMPin)
    monkeypatch.setattr(gpiozero.Device, "pin_factory", factory)
    yield gpiozero
    factory.close()


@pytest.mark.parametrize("active_high", [True, False])
@pytest.mark.parametrize("kind", ["OutputDevice", "DigitalOutputDevice", "LED", "PWMLED"])
@pytest.mark.parametrize("argument", ["cs", *PINS])
def test_a_gpiozero_output_is_a_digital_pin(bench, zero, argument, kind, active_high):
    with getattr(zero, kind)(5, active_high=active_high) as output:
        for wanted in exercise(bench, argument, output):
            assert output.pin.state == (wanted == active_high)


def test_a_gpiozero_enable_serves_an_i2c_chip_and_a_dc_dimmer(bench, zero):
    bench.add("ISL97671")
    with zero.LED(5) as enable, ISL97671(bench.i2c, enable=enable) as backlight:
        backlight.reset()
        assert [state for _, state in enable.pin.states][-3:] == [True, False, True]
    chip = bench.add("ISL97687")
    with zero.LED(5) as enable:
        backlight = ISL97687(chip.pwm("PWMI"), enable=enable)
        DCDimmer(backlight, SimpleNamespace(value=0), r_set=53e3, r_dim=100e3)
        backlight.enabled = True
        assert enable.value


def closed(device):
    device.close()
    return device


@pytest.mark.parametrize(
    "make",
    [
        lambda: gpiozero.Button(5),
        lambda: gpiozero.RGBLED(5, 6, 7),
        lambda: gpiozero.LEDBoard(5, 6),
        lambda: gpiozero.Device.pin_factory.pin(5),
        lambda: closed(gpiozero.LED(5)),
        lambda: gpiozero.LED,
        lambda: SimpleNamespace(on=print),
    ],
)
def test_what_cannot_be_a_pin_is_told_what_to_pass(bench, zero, make):
    with pytest.raises(TypeError, match="enable must be a DigitalInOut.*DigitalOutputDevice"):
        ISL97693(bench.add("ISL97693").pwm("PWMI"), enable=make())


@pytest.mark.parametrize("argument", ["pwm", "frame_sync", "analog"])
def test_a_gpiozero_output_is_neither_a_pwm_nor_a_dac(bench, zero, argument):
    wires = {"pwm": bench.add("ISL97687").pwm("PWMI"), argument: zero.PWMLED(5)}
    with pytest.raises(TypeError, match=f"{argument} must be an? (PWMOut|AnalogOut)"):
        ISL97687(**wires)


# A PCA9685


@pytest.mark.parametrize("wrap", [lambda output: output, lambda output: PWM(output, 12)])
def test_a_pca9685_channel_takes_only_its_chips_frequency(bench, wrap):
    pca = SimpleNamespace(frequency=59.84, pwm_regs=[(0, 0x1000)])
    backlight = ISL97687(bench.add("ISL97687").pwm("PWMI"), frame_sync=wrap(PWMChannel(pca, 0)))
    with pytest.raises(RuntimeError, match="frame_sync.*59.8 Hz.*PCA9685"):
        backlight.frame_rate = 50
    assert pca.pwm_regs == [(0, 0x1000)]
    backlight.frame_rate = 60
    assert (backlight.frame_rate, pca.pwm_regs) == (60, [(0, 0x800)])
