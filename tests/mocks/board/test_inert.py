"""The parts of a board that are there, and do nothing."""

import subprocess
import sys
import threading

import pytest
from pytest import approx

from isl976xx_mocks import Violation
from isl976xx_mocks.board.imports.inert import INERT_MODULES
from isl976xx_mocks.board.running import runner

ST7789 = """
import board, displayio, fourwire, terminalio, time
from adafruit_display_text import bitmap_label, label
from adafruit_st7789 import ST7789
displayio.release_displays()
bus = fourwire.FourWire(board.SPI(), command=board.D2, chip_select=board.D3)
display = ST7789(bus, width=240, height=135, rotation=90, {})
"""
TEXT = """
display.root_group = group = displayio.Group()
for kind in (label, bitmap_label):
    group.append(kind.Label(terminalio.FONT, text="Hello", background_color=0xFF))
    group[-1].text += "!"
    assert group[-1].bounding_box[2] == 36
display.rotation = 0
assert (display.width, len(display.root_group), display.refresh()) == (135, 2, True)
"""


def test_adafruits_display_and_text_run_with_no_thread_and_one_note(board):
    threads = threading.active_count()
    [note] = board(ST7789.format("") + TEXT, "ISL97671").notes
    assert "inert" in note and "a display" in note
    assert threading.active_count() == threads
    assert not [name for name in sys.modules if name.partition(".")[0] in INERT_MODULES]


def test_they_run_when_this_process_has_imported_blinkas_own(tmp_path):
    (tmp_path / "code.py").write_text(ST7789.format("") + TEXT)
    host = f"""
import displayio, sys, terminalio
from {runner.__name__} import main
before = sys.modules["displayio._group"]
assert [main([{str(tmp_path)!r}, "--chip=ISL97671"]) for _ in range(2)] == [0, 0]
assert sys.modules["displayio"] is displayio and sys.modules["displayio._group"] is before
"""
    subprocess.run([sys.executable, "-c", host], check=True)


@pytest.mark.parametrize(("on_high", "duty"), [(True, 0.25), (False, 0.75)])
def test_a_displays_backlight_pin_dims_the_chip(board, on_high, duty):
    pin = f"backlight_pin=board.D9, backlight_pwm_frequency=1000, backlight_on_high={on_high}"
    run = board(ST7789.format(pin) + "display.brightness = 0.25", "ISL97693")
    assert run.chip.channels[0].duty == approx(duty, abs=1e-3)


def test_its_default_frequency_is_a_boards(board):
    with pytest.raises(Violation, match="50000 Hz"):
        board(ST7789.format("backlight_pin=board.D9, brightness=0.5"), "ISL97693")


def test_the_boards_own_display_has_a_backlight_to_wire(board):
    program = "import board\nboard.DISPLAY.brightness = 0.5"
    assert "--wire TFT_BACKLIGHT=" in board(program, "ISL97693").notes[0]
    run = board(program, "ISL97693", "--wire=TFT_BACKLIGHT=PWMI")
    assert run.chip.channels[0].duty == approx(0.5, abs=1e-3)


@pytest.mark.parametrize(
    "program",
    [
        """
        import board, adafruit_ssd1306
        oled = adafruit_ssd1306.SSD1306_I2C(128, 32, board.I2C())
        oled.text("Hi", 0, 0, 1); oled.pixel(5, 5, 1); oled.show()
        assert oled.pixel(5, 5) == 1
        """,
        """
        import board, displayio, adafruit_displayio_ssd1306
        bus = displayio.I2CDisplay(board.I2C(), device_address=0x3C)
        oled = adafruit_displayio_ssd1306.SSD1306(bus, width=128, height=32)
        oled.show(displayio.Group()); oled.sleep(); oled.brightness = 0.1
        """,
        """
        from displayio import *
        import bitmaptools, terminalio, vectorio
        Group().append(vectorio.Circle(pixel_shader=Palette(1), radius=3))
        bitmap = Bitmap(8, 8, 4)
        bitmaptools.fill_region(bitmap, 0, 0, 2, 2, 3)
        assert (bitmap[1, 1], bitmap.bits_per_value) == (3, 2)
        grid = TileGrid(terminalio.FONT.bitmap, pixel_shader=Palette(2), tile_width=6)
        terminalio.Terminal(grid, terminalio.FONT).write("Hi")
        """,
        """
        import board, neopixel
        with neopixel.NeoPixel(board.NEOPIXEL, 3, brightness=0.2, pixel_order=neopixel.RGB) as p:
            p.fill(0x102030); p[1] = (1, 2, 3); p.show()
            assert list(map(tuple, p)) == [(16, 32, 48), (1, 2, 3), (16, 32, 48)]
        """,
        """
        from neopixel import NeoPixel
        from machine import Pin
        class Strip(NeoPixel):
            def __init__(self): super().__init__(Pin(16), 2)
        p = Strip(); p[1] = (1, 2, 3); p.write()
        assert (p[1], len(p), p.buf[3]) == ((1, 2, 3), 2, 2)
        """,
        "import neopixel_write\nneopixel_write.neopixel_write(None, bytes(3))",
        """
        import board, busio, time
        with busio.UART(board.TX, board.RX, timeout=0.5, parity=busio.UART.Parity.ODD) as uart:
            assert (uart.write(bytes(960)), uart.readline(), uart.in_waiting) == (960, None, 0)
        assert 1.5 <= time.monotonic() < 1.51 and board.UART() is board.UART()
        """,
        """
        import machine, time
        uart = machine.UART(0, 9600, tx=machine.Pin(0), timeout=100)
        assert (uart.write("é"), uart.read(), uart.any()) == (2, None, 0)
        assert time.ticks_ms() == 102
        """,
    ],
)
def test_a_part_keeps_what_can_be_read_back(board, program):
    [note] = board(program, "ISL97671", "--device=0x3c").notes
    assert note.count(",") == 2 and note.endswith("the I2C device at 0x3c.")


@pytest.mark.parametrize("loop", ["uart.any()", "uart.read()", "uart.write(b'')"])
def test_a_loop_on_a_uart_lets_time_pass(board, loop):
    program = f"import machine\nuart = machine.UART(0)\nwhile True: {loop}"
    assert board(program, "ISL97671", "--seconds=1").timed_out


@pytest.mark.parametrize(
    ("edge", "events", "woken"),
    [
        (False, [], "TimeAlarm 5.0"),
        (False, ["2:D2=0", "2.001:D2=1"], "PinAlarm 2.0"),
        (False, ["0:D2=0"], "PinAlarm 0.0"),
        (True, ["0:D2=0", "1:D2=1", "3:D2=0"], "PinAlarm 3.0"),
    ],
)
def test_a_light_sleep_ends_at_its_first_alarm(board, capsys, edge, events, woken):
    program = f"""
    import alarm.pin, board, time
    from alarm.time import TimeAlarm
    key = alarm.pin.PinAlarm(board.D2, value=False, edge={edge}, pull=True)
    woken = alarm.light_sleep_until_alarms(TimeAlarm(monotonic_time=time.monotonic() + 5), key)
    assert woken is alarm.wake_alarm
    print(type(woken).__name__, round(time.monotonic(), 2))
    """
    run = board(program, "ISL97671", *(f"--event={event}" for event in events))
    assert (capsys.readouterr().out.strip(), len(run.notes)) == (woken, 1)


def test_a_deep_sleep_ends_the_run(board):
    run = board("import alarm\nalarm.exit_and_deep_sleep_until_alarms()\n1 / 0", "ISL97671")
    assert "restart of the board is not simulated" in run.notes[0]


@pytest.mark.parametrize(
    "use",
    ["wifi.radio.rssi > -60", "1 + wifi.radio.rssi", "int(wifi.radio.rssi)", "with wifi.radio: 0"],
)
def test_any_use_of_what_is_not_simulated_is_one_line(tmp_path, capsys, use):
    (tmp_path / "code.py").write_text(f"import wifi\n{use}")
    assert runner.main([str(tmp_path), "--chip=ISL97671"]) == 1
    [line] = capsys.readouterr().err.splitlines()
    assert "wifi.radio" in line and "is not simulated" in line


DRAWING = """
import framebuf
for format in range(7):
    for stride in (13, 16, 19):
        data = bytearray(2 * 24 * 16)
        fb = framebuf.FrameBuffer(data, 13, 11, format, stride)
        dot = framebuf.FrameBuffer(bytearray(64), 8, 3, format)
        for draw in (
            lambda: fb.fill(0x1235),
            lambda: fb.fill_rect(-2, 3, 9, 20, 0),
            lambda: fb.rect(1, 1, 10, 7, 2),
            lambda: fb.line(0, 9, 14, 2, 3),
            lambda: fb.line(5, 10, 2, 0, 0),
            lambda: (fb.hline(3, 9, 40, 1), fb.vline(12, -1, 4, 0), fb.pixel(99, 0, 1)),
            lambda: (fb.scroll(2, -3), fb.scroll(-1, 1)),
            lambda: (dot.fill(1), dot.pixel(1, 1, 0), fb.blit(dot, 9, 2), fb.blit(dot, -1, 7, 0)),
            lambda: fb.blit((b"\\xa5", 8, 1, framebuf.MONO_HLSB), 0, 0, -1, dot),
        ):
            draw()
            print(list(data), list(dot.pixel(x, 1) for x in range(9)))
"""


def test_framebuf_sets_the_bytes_that_micropython_does(board, capsys, tool):
    real = subprocess.check_output([tool("micropython"), "-c", DRAWING], text=True)
    board(DRAWING, "ISL97671")
    assert capsys.readouterr().out.splitlines() == real.splitlines()


def test_a_driver_may_override_framebufs_methods_and_draw_round_shapes(board):
    program = """
    import framebuf
    class Lcd(framebuf.FrameBuffer):
        def __init__(self):
            super().__init__(bytearray(400), 20, 20, framebuf.GS8)
            self.width = self.fill_rect = self.line = None
    lcd = Lcd()
    lcd.ellipse(5, 5, 4, 3, 7)
    lcd.poly(10, 10, [0, 0, 8, 0, 0, 8], 9, True)
    seen = [lcd.pixel(*at) for at in ((9, 5), (5, 2), (5, 5), (12, 12), (17, 17))]
    assert seen == [7, 7, 0, 9, 0]
    """
    board(program, "ISL97671")
