"""The board's side: its buses and pins under either firmware, and the two ways of measuring."""

import gc
import sys

# Each rising edge on GP15 is a press of the host's stopwatch.
if sys.implementation.name == "circuitpython":
    import board
    import busio
    import digitalio
    import pwmio

    i2c = busio.I2C(board.GP1, board.GP0, frequency=100_000)
    spi = busio.SPI(board.GP2, board.GP3)
    cs = digitalio.DigitalInOut(board.GP5)
    pwm = pwmio.PWMOut(board.GP6, frequency=1000)
    _stopwatch = digitalio.DigitalInOut(board.GP15)
    _stopwatch.switch_to_output()

    def _press():
        _stopwatch.value = True
        _stopwatch.value = False

else:
    from machine import I2C, PWM, SPI, Pin

    i2c = I2C(0, scl=Pin(1), sda=Pin(0), freq=100_000)
    spi = SPI(0, sck=Pin(2), mosi=Pin(3), miso=Pin(4))
    cs = Pin(5, Pin.OUT, value=1)
    pwm = PWM(Pin(6), freq=1000, duty_u16=0)
    _stopwatch = Pin(15, Pin.OUT, value=0)

    def _press():
        _stopwatch.on()
        _stopwatch.off()


def heap():
    """The bytes in use, without garbage."""
    gc.collect()
    return gc.mem_alloc()


def measure(step, calls):
    """Calls ``step(n)`` between two presses of the stopwatch. Returns the bytes allocated."""
    before = heap()
    gc.disable()
    _press()
    for n in range(calls):
        step(n)
    _press()
    gc.enable()
    return gc.mem_alloc() - before
