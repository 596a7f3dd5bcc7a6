"""Pins that are made twice, toggled by hand, read while they drive, or never read."""

import pytest
from pytest import approx

from isl976xx_mocks import Violation

IMPORTS = "import analogio, board, busio, digitalio, pwmio, time\nfrom machine import *\n"
TOGGLING = "out = Pin(9, Pin.OUT)\nfor _ in range({}):\n out.on(); {}; out.off(); {}\n"


@pytest.fixture
def run(board, capsys):
    def go(program, *arguments, chip="ISL97693"):
        result = board(IMPORTS + program, chip, *arguments)
        result.printed = capsys.readouterr().out.split()
        return result

    return go


@pytest.mark.parametrize(
    ("again", "duty", "hertz"),
    [
        ("PWM(Pin(9))", 0.25, 500),
        ("PWM(Pin(9, Pin.OUT), freq=2000)", 0.25, 2000),
        ("PWM(9); first.duty_u16(32768)", 0.5, 500),
        ("first.deinit(); PWM(9)", 0, 500),
    ],
)
def test_a_second_pwm_on_a_pin_is_the_first(run, again, duty, hertz):
    edge = run(f"first = PWM(Pin(9), freq=500, duty_u16=16384)\n{again}").bench.edges[-1]
    assert (edge.level, edge.frequency) == approx((duty, hertz), abs=1e-4)


@pytest.mark.parametrize(("chip", "hertz"), [("ISL97693", 1000), ("ISL97671PWM", 200)])
def test_toggling_with_sleeps_is_pwm(run, chip, hertz):
    program = TOGGLING.format(9999, "time.sleep_us(200)", "time.sleep_us(800)")
    result = run(program, "--seconds=0.9995", chip=chip)
    assert (result.final[0].duties[0], result.final[0].frequency) == approx((0.2, hertz), rel=0.01)
    assert (result.final[0].time < 0.1, result.notes) == (True, [])


def test_when_the_toggling_ends_the_pin_holds_its_level(run):
    program = TOGGLING.format(100, "time.sleep_ms(1)", "time.sleep_ms(1)") + "out.on()"
    assert run(program).final[0].duties[0] == 1


def test_slow_toggling_is_blinking_or_else_out_of_range(run):
    blinking = run(TOGGLING.format(9, "time.sleep(0.5)", "time.sleep(0.5)"))
    assert {sample.duties[0] for sample in blinking.chip.history} == {0, 1}
    with pytest.raises(Violation, match="50 Hz, outside 100"):
        run(TOGGLING.format(9, "time.sleep_ms(5)", "time.sleep_ms(15)"))


@pytest.mark.parametrize("wait", ["pass", "[0 for _ in range(70)]"])
def test_toggling_without_sleeps_is_said_not_to_be_simulated(run, wait):
    [note] = run(TOGGLING.format(200, wait, wait)).notes
    assert "toggling D9 without sleeps is not simulated" in note


def test_an_irq_with_no_trigger_is_off(run):
    program = """
Pin(2, Pin.IN).irq(print)
Pin(2).irq(trigger=0)
Pin(3, Pin.IN).irq(print, trigger=0)
time.sleep(2)
"""
    result = run(program, "--event=1:D2=1", "--event=1:D3=1")
    assert result.printed == []
    assert result.notes == ["The irq of D3 has trigger=0, so its handler is never called."]


def test_an_outputs_own_edges_call_its_handler(run):
    program = "out = Pin(2, Pin.OUT)\nout.irq(lambda pin: print(pin()), Pin.IRQ_RISING)\n"
    assert run(program + "out.on(); out.on(); out.off(); out.toggle()").printed == ["1", "1"]


@pytest.mark.parametrize(
    ("make", "read"),
    [
        ("line = Pin(2, Pin.OPEN_DRAIN)", "line()"),
        (
            "line = digitalio.DigitalInOut(board.D2)\n"
            "line.switch_to_output(True, digitalio.DriveMode.OPEN_DRAIN)",
            "int(line.value)",
        ),
    ],
)
def test_an_open_drain_that_has_let_go_reads_the_line(run, make, read):
    result = run(f"{make}\nprint({read})\ntime.sleep(2)\nprint({read})", "--event=1:D2=0")
    assert (result.printed, result.notes) == (["1", "0"], [])


def test_a_wired_pin_reads_as_an_input_too(run):
    program = "key = Pin(5, Pin.IN, Pin.PULL_UP)\nwhile key(): pass\nprint(time.ticks_ms())"
    assert int(*run(program, "--event=1:D5=0").printed) == approx(1000, abs=1)


@pytest.mark.parametrize("name", ["A0", "GP26"])
def test_a_picos_analog_input_has_two_names(run, name):
    reads = "ADC(26).read_u16(), ADC(0).read_u16(), analogio.AnalogIn(board.A0).value"
    result = run(f"print({reads})", f"--event=0:{name}=3.3")
    assert (result.printed, result.notes) == (["65535"] * 3, [])


@pytest.mark.parametrize("other", ["", "PWM(Pin(9))", "Pin(9, Pin.OUT)"])
def test_an_event_on_a_pin_that_is_not_read_is_pointed_out(run, other):
    assert run(f"Pin(2, Pin.IN)\n{other}\ntime.sleep(2)", "--event=1:D9=0").notes == [
        "The event D9=0 at 1 s did nothing. The program does not read D9. Its inputs are D2."
    ]


def test_circuitpythons_classes_are_classes(run):
    program = """
kinds = digitalio.DigitalInOut, pwmio.PWMOut, analogio.AnalogOut, busio.I2C, busio.SPI
things = [kind(pin) for kind, pin in zip(kinds, (2, 3, 4))] + [board.I2C(), board.SPI()]
for thing in things: print(*(kind.__name__ for kind in kinds if isinstance(thing, kind)))
"""
    assert run(program).printed == ["DigitalInOut", "PWMOut", "AnalogOut", "I2C", "SPI"]


TAKERS = [
    "digitalio.DigitalInOut({})",
    "pwmio.PWMOut({})",
    "analogio.AnalogIn({})",
    "analogio.AnalogOut({})",
    "keypad.Keys([{}], value_when_pressed=False)",
    "rotaryio.IncrementalEncoder({}, board.D40)",
    "busio.I2C(board.D41, {})",
    "busio.SPI({})",
    "busio.UART({}, None)",
    "neopixel.NeoPixel({}, 1)",
]


@pytest.mark.parametrize("taker", TAKERS)
def test_circuitpython_gives_a_pin_to_one_object_at_a_time(board, capsys, taker):
    program = f"""
import analogio, board, busio, digitalio, keypad, neopixel, pwmio, rotaryio
for make in (lambda: digitalio.DigitalInOut(board.GP2), lambda: {taker.format("board.D2")}):
    with {taker.format("board.D2")}:
        try: make()
        except ValueError as error: print(error)
    make().deinit()
"""
    board(program, "ISL97693")
    assert [line[-7:] for line in capsys.readouterr().out.splitlines()] == [" in use"] * 2


def test_a_pin_is_no_string_and_serves_as_its_name(isl976xx_board, tmp_path):
    (tmp_path / "code.py").write_text("""
import adafruit_rgbled, board, digitalio, microcontroller
assert isinstance(board.D9, microcontroller.Pin) and not isinstance(board.D9, str)
adafruit_rgbled.RGBLED(board.D9, board.D3, board.D4).color = (255, 0, 0)
BUTTON = board.D2
key = digitalio.DigitalInOut(BUTTON)
""")
    chip = isl976xx_board.add("ISL97693", wires={"D9": "PWMI"})
    main = isl976xx_board.run(tmp_path, 0.05)
    isl976xx_board.set(main.BUTTON, True)
    assert (main.key.value, chip.channels[0].duty > 0.99) == (True, True)


def test_microcontroller_pin_is_a_module(board):
    program = "import microcontroller.pin\nfrom microcontroller.pin import GPIO2\n"
    board(program + "assert GPIO2 is microcontroller.pin.GPIO2", "ISL97671")


def test_a_pin_alarm_needs_a_free_pin_and_does_not_take_it(board):
    program = """
    import alarm, board, digitalio
    key = alarm.pin.PinAlarm(board.D2, False)
    held = digitalio.DigitalInOut(board.D2)
    alarm.light_sleep_until_alarms(key)
    alarm.pin.PinAlarm(board.GP2, False)
    """
    with pytest.raises(ValueError, match="GP2 in use"):
        board(program, "ISL97671", "--event=1:D2=0")
