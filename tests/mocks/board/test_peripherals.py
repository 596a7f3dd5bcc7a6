"""The boards' own modules, as their documentation describes them."""

import pytest
from pytest import approx

MACHINE = "from machine import *\nimport machine, micropython, time\n"


@pytest.fixture
def printed(board, capsys):
    def run(program, *arguments, chip="ISL97693"):
        lines = program.strip("\n").splitlines()
        indent = len(lines[0]) - len(lines[0].lstrip())
        run.result = board(MACHINE + "\n".join(line[indent:] for line in lines), chip, *arguments)
        return capsys.readouterr().out.split()

    return run


@pytest.mark.parametrize(
    ("program", "duty", "hertz"),
    [
        ("PWM(Pin(9), 2000).duty(300)", 300 / 1023, 2000),
        ("PWM(Pin(9), 500, 512)", 512 / 1023, 500),
        ("PWM(Pin(9, Pin.OUT), freq=500, duty=1023)", 1, 500),
        ("PWM(9, freq=2000, duty_ns=125_000)", 0.25, 2000),
        ("PWM(Pin('GP9'), freq=200, duty_u16=16384, invert=True)", 0.75, 200),
        ("p = PWM(Pin(9)); p.init(freq=300, duty_u16=32768)", 0.5, 300),
        ("p = PWM(Pin(9), duty_u16=32768); p.deinit(); p.init()", 0.5, 1000),
        ("p = PWM(Pin(9), duty_u16=9999); p.deinit(); Pin(9, Pin.OUT).high()", 1, 100),
        ("Pin(9, Pin.OUT); Pin(9).on()", 1, 100),
        ("Pin.board.GP9.init(Pin.OUT, value=1)", 1, 100),
        ("Signal(Pin(9, Pin.OUT), True).off()", 1, 100),
        ("import board, pulseio; pulseio.PWMOut(board.D9, duty_cycle=32768)", 0.5, 500),
    ],
)
def test_each_way_to_set_a_duty(printed, program, duty, hertz):
    printed(program)
    channel = printed.result.chip.channels[0]
    assert (channel.duty, channel.frequency) == approx((duty, hertz), abs=2e-4)


def test_a_falling_edge_handler_sees_ten_ticks_of_a_100_ms_timer(printed):
    program = """
    ticks = []
    Timer(0).init(period=100, mode=Timer.PERIODIC, callback=ticks.append)
    key = Pin(2, Pin.IN, Pin.PULL_UP)
    key.irq(lambda pin: print(len(ticks), pin is key), Pin.IRQ_FALLING)
    time.sleep(2)
    """
    assert printed(program, "--event=1.05:D2=0", "--event=1.5:D2=3.3") == ["10", "True"]


def test_a_one_shot_rings_once_and_a_timer_that_is_set_again_starts_afresh(printed):
    program = """
    def ring(timer): print(time.ticks_ms())
    timer = Timer(-1, mode=Timer.ONE_SHOT, period=300, callback=ring)
    time.sleep_ms(200)
    timer.init(mode=Timer.ONE_SHOT, freq=2, callback=ring)
    Timer(period=50, callback=ring).deinit()
    time.sleep(3)
    """
    assert printed(program) == ["700"]


def test_a_handler_interrupts_a_drivers_call(printed):
    program = """
    from isl976xx.isl97671 import ISL97671
    light = ISL97671(I2C(0), enable=Pin(5, Pin.OUT))
    light.enabled = True
    def dim(timer):
        light.level = 7
        try: light.level
        except RuntimeError: print("mid-call")
    Timer(mode=Timer.ONE_SHOT, period=10, callback=dim)
    light.reset()
    print(light.level)
    """
    assert printed(program, chip="ISL97671") == ["mid-call", "7"]


def test_handlers_wait_for_each_other_and_for_enable_irq(printed):
    program = """
    def outer(_):
        micropython.schedule(print, "inner")
        print("outer")
    state = disable_irq()
    micropython.schedule(outer, None)
    print("critical")
    enable_irq(state)
    """
    assert printed(program) == ["critical", "outer", "inner"]


def test_a_handler_wakes_a_task(printed):
    program = """
    import uasyncio
    flag = uasyncio.ThreadSafeFlag()
    Pin(2, Pin.IN, Pin.PULL_DOWN).irq(lambda pin: flag.set())
    async def main():
        for _ in range(2):
            await flag.wait()
            print(time.ticks_ms())
    uasyncio.run(main())
    """
    assert printed(program, "--event=1:D2=high", "--event=2500ms:D2=low") == ["1000", "2500"]


def test_a_fed_watchdog_is_quiet(printed):
    printed("dog = WDT(timeout=500)\nwhile True: dog.feed(); lightsleep(400)", "--seconds=5")
    assert printed.result.timed_out


def test_an_adc_by_channel_or_pin_and_at_each_width(printed):
    program = """
    knob = ADC(Pin(26), atten=ADC.ATTN_11DB)
    print(ADC(0).read_u16(), knob.read(), knob.read_uv() // 1000, ADC(4).read_u16() * 3300 // 65535)
    knob.width(ADC.WIDTH_10BIT)
    print(knob.read())
    """
    assert printed(program, "--event=0:GP26=3.3V") == ["65535", "4095", "3300", "706", "1023"]


def test_keys_and_an_encoder(printed):
    program = """
    import board, keypad, rotaryio
    keys = keypad.Keys((board.D2, board.BUTTON), value_when_pressed=False)
    knob = rotaryio.IncrementalEncoder(board.D3, board.D4)
    time.sleep(3)
    while event := keys.events.get():
        print(event.key_number, event.released, event.timestamp, event == keypad.Event(1))
    print(knob.position)
    """
    events = ("1:BUTTON=0", "1.25:BUTTON=1", "2:turn=5", "2.5:turn=-2")
    seen = printed(program, *(f"--event={event}" for event in events))
    assert " ".join(seen) == "1 False 1000 True 1 True 1250 False 3"


def test_the_small_modules(printed):
    program = """
    import gc, microcontroller, supervisor, ujson, umachine, ustruct
    @micropython.native
    def double(n): return n * const(2)
    gc.collect()
    microcontroller.nvm[0] = double(2)
    microcontroller.delay_us(5000)
    print(gc.mem_free() > 0, ujson.dumps(microcontroller.nvm[0]), supervisor.ticks_ms())
    print(umachine is machine, ustruct.calcsize("<H"), supervisor.runtime.serial_bytes_available)
    """
    assert " ".join(printed(program)) == "True 4 5 True 2 0"


def test_micropythons_date_has_eight_fields_and_mktime_undoes_it(printed):
    program = """
    time.sleep(90_061)
    print(time.localtime(), time.mktime(time.localtime()))
    print(time.mktime((1970, 13, 2, 0, 0, 0, 0, 0)))
    """
    assert "".join(printed(program)) == f"(1970,1,2,1,1,1,4,2)90061{366 * 86400}"


def test_circuitpythons_date_has_nine(board, capsys):
    board("import board, time\nprint(len(time.localtime()), time.localtime().tm_year)", "ISL97693")
    assert capsys.readouterr().out == "9 1970\n"


def test_viper_pointers_keep_the_bits_that_fit(printed):
    program = """
    @micropython.viper
    def fill(data: ptr8, value: int) -> uint:
        data[0] = value
        ptr16(data)[1] = -2
        return uint(ptr32(data)[0])
    print(hex(fill(bytearray(4), 0x123)))
    """
    assert printed(program) == ["0xfffe0023"]
