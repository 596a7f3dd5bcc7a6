"""The pins of MicroPython's ``machine``, as the rp2 and esp32 ports have them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...buses.pins import AnalogOut, DigitalInOut, DriveMode, Pull, PWMOut
from ...core import checks
from ...core.signals import LOGIC_VOLTS
from ..hardware.host_pins import HostPWM
from ..hardware.wiring import Wiring, host_pin
from .modules import module

_FULL = 0xFFFF
_UNSET: Any = object()


class Peripheral:
    #: ``machine()`` makes a subclass of each peripheral, for one board.
    wiring: Wiring


class _PinNames:
    """``Pin.board.LED`` is ``Pin("LED")``."""

    def __get__(self, pin: object, kind: type) -> Any:
        return module("pins", __getattr__=kind)


class Pin(Peripheral):
    """As on a board, there is one object for each pin."""

    IN, OUT, OPEN_DRAIN, ALT, ALT_OPEN_DRAIN, ANALOG = range(6)
    PULL_UP, PULL_DOWN, PULL_HOLD = 1, 2, 4
    IRQ_LOW_LEVEL, IRQ_HIGH_LEVEL, IRQ_FALLING, IRQ_RISING = 1, 2, 4, 8
    WAKE_LOW, WAKE_HIGH = IRQ_LOW_LEVEL, IRQ_HIGH_LEVEL
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = range(4)
    ALT_SPI, ALT_UART, ALT_I2C, ALT_PWM, ALT_SIO, ALT_PIO0, ALT_PIO1, ALT_GPCK, ALT_USB = range(
        1, 10
    )

    board = cpu = _PinNames()

    host: str
    output: DigitalInOut | None = None  # taken only once it has a mode
    _mode, _drive = IN, DRIVE_0
    _pull: int | None = None
    _level = _was_high = False  # what the program last wrote, and what was last on the line
    _handler: Callable[[Pin], object] | None = None
    _trigger = _flags = 0

    def __new__(cls, id: Any, *arguments: Any, **keywords: Any) -> Pin:
        host, pins = host_pin(id), cls.wiring.machine_pins
        if host not in pins:
            pin = pins[host] = super().__new__(cls)
            pin.host = host
            cls.wiring.watch(host, pin._sense)  # noqa: SLF001 - its own class
        return pins[host]  # type: ignore[no-any-return]

    def __init__(self, id: Any, mode: int = -1, pull: Any = -1, **settings: Any) -> None:
        self.init(mode, pull, **settings)

    def __repr__(self) -> str:
        """As on the rp2, a pin with no mode yet, or with a PWM, is ALT."""
        names = ("IN", "OUT", "OPEN_DRAIN", "ALT", "ALT_OPEN_DRAIN", "ANALOG")
        mode = dict(enumerate(names)).get(self._mode, self._mode) if self.output else "ALT"
        return f"Pin({self.host}, mode={mode})"

    def init(
        self,
        mode: Any = -1,
        pull: Any = -1,
        *,
        value: Any = None,
        drive: int | None = None,
        alt: int | None = None,
        hold: bool = False,
    ) -> None:
        if pull != -1:
            self._pull = pull
        if drive is not None:
            self._drive = drive
        if mode not in (-1, None):
            self._mode = mode
            self.output = self.output or self.wiring.digital(self.host)
        if mode == self.OPEN_DRAIN and value is None:
            value = 1
        if self.output and not self._driving:
            self.output.switch_to_input(Pull.UP if self._pull == self.PULL_UP else None)
        self.value(self._level if value is None else value)

    @property
    def _driving(self) -> bool:
        return self._mode in (self.OUT, self.OPEN_DRAIN)

    def value(self, level: Any = _UNSET) -> int | None:
        if level is _UNSET or level is None:
            if self.output:
                return int(self.output.value)
            self.wiring.cpu.poll()
            return int(self._line())
        self._level = bool(level)
        if self.output and self._driving:
            drive = DriveMode.PUSH_PULL if self._mode == self.OUT else DriveMode.OPEN_DRAIN
            self.output.switch_to_output(self._level, drive)
        self._sense()
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        self.value(not self._level)

    def mode(self, mode: int = -1) -> int:
        self.init(mode)
        return self._mode

    def pull(self, pull: int | None = -1) -> int | None:
        self.init(pull=pull)
        return self._pull

    def drive(self, drive: int | None = None) -> int:
        self.init(drive=drive)
        return self._drive

    def irq(
        self,
        handler: Callable[[Pin], object] | None = _UNSET,
        trigger: int = _UNSET,
        *,
        priority: int = 1,
        wake: int | None = None,
        hard: bool = False,
    ) -> Interrupt:
        if hard and handler not in (_UNSET, None):
            self.wiring.cpu.note_hard_interrupt()
        if handler is not _UNSET or trigger is not _UNSET:  # either one replaces both
            self._arm(None if handler is _UNSET else handler, trigger)
        return Interrupt(lambda: self._flags)

    def _arm(self, handler: Callable[[Pin], object] | None, trigger: int) -> None:
        cpu = self.wiring.cpu
        trigger = self.IRQ_FALLING | self.IRQ_RISING if trigger is _UNSET else trigger
        if handler and trigger & (self.IRQ_LOW_LEVEL | self.IRQ_HIGH_LEVEL):
            cpu.refuse("Pin.irq on a level, rather than an edge,")
        if handler and not trigger:
            cpu.note(f"The irq of {self.host} has trigger=0, so its handler is never called.")
        self._handler, self._trigger = handler, trigger
        (cpu.armed.add if handler and trigger else cpu.armed.discard)(self)

    def _line(self) -> bool:
        if self._mode == self.OUT:
            return self._level
        if self._mode == self.OPEN_DRAIN:
            return self._level and self.wiring.is_high(self.host, True)
        return self.wiring.is_high(self.host, self._pull == self.PULL_UP)

    def _sense(self) -> None:
        """An edge interrupts, whether it comes from outside or from the pin's own output."""
        before, self._was_high = self._was_high, self._line()
        edge, handler = self.IRQ_FALLING if before else self.IRQ_RISING, self._handler
        if handler and before != self._was_high and self._trigger & edge:
            self._flags = edge
            self.wiring.cpu.schedule(lambda: handler(self))


class Interrupt:
    """What ``Pin.irq()`` returns. ``flags()`` is the edge that last called the handler."""

    def __init__(self, flags: Callable[[], int]) -> None:
        self.flags = flags


class Signal(Peripheral):
    """A pin whose "on" may be its low level."""

    def __init__(self, pin: Any, *arguments: Any, invert: bool = False, **keywords: Any) -> None:
        if isinstance(pin, Pin):
            self._invert = bool(arguments[0] if arguments else invert)
        else:
            self._invert = bool(invert)
            if keywords.get("value") is not None:
                keywords["value"] = bool(keywords["value"]) ^ self._invert
            pin = type("Pin", (Pin,), {"wiring": self.wiring})(pin, *arguments, **keywords)
        self._pin = pin

    def value(self, level: Any = None) -> int | None:
        if level is None:
            return int(bool(self._pin.value()) ^ self._invert)
        self._pin.value(bool(level) ^ self._invert)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)


class PWM(Peripheral):
    """It starts low, at 1 kHz. ``duty()`` has the ESP32's ten bits.

    As on the rp2, each pin has one, so making it again keeps its frequency and its duty.
    """

    _output: PWMOut
    _duty, _running = 0, False
    runs_asleep = False  # the ESP32's lightsleep=True

    def __new__(cls, dest: Any, *arguments: Any, **settings: Any) -> PWM:
        host, made = host_pin(dest), cls.wiring.machine_pwms
        if host not in made:
            made[host] = super().__new__(cls)
            made[host]._output = HostPWM(cls.wiring, 1000)  # noqa: SLF001 - its own class
        return made[host]  # type: ignore[no-any-return]

    def __init__(self, dest: Any, *arguments: Any, **settings: Any) -> None:
        self.wiring.connect(dest, self._output)
        if pin := self.wiring.machine_pins.get(host_pin(dest)):
            pin.output = None
        self._duty, self._invert = self._duty if self._running else 0, False
        self.init(*arguments, **settings)

    def init(
        self,
        freq: int | None = None,
        duty: int | None = None,
        *,
        duty_u16: int | None = None,
        duty_ns: int | None = None,
        invert: bool | None = None,
        lightsleep: bool = False,
    ) -> None:
        self._running = True
        self.runs_asleep = self.runs_asleep or lightsleep
        self._invert = self._invert if invert is None else bool(invert)
        if freq is not None:
            self._output.duty_cycle = 0  # so that the old duty never shows at the new frequency
            self.freq(freq)
        for setter, value in (
            (self.duty, duty),
            (self.duty_u16, duty_u16),
            (self.duty_ns, duty_ns),
        ):
            if value is not None:
                setter(value)
        self.duty_u16(self._duty)

    def freq(self, hertz: int | None = None) -> int | None:
        if hertz is None:
            return round(self._output.frequency)
        self._output.frequency = hertz
        return None

    def duty_u16(self, duty: int | None = None) -> int | None:
        if duty is None:
            return self._duty
        self._duty = min(_FULL, checks.whole("duty_u16", duty, 0, _FULL + 1))
        if self._running:
            self._output.duty_cycle = _FULL - self._duty if self._invert else self._duty
        return None

    def duty(self, duty: int | None = None) -> int | None:
        if duty is None:
            return round(self._duty * 1023 / _FULL)
        return self.duty_u16(round(min(1023, checks.whole("duty", duty, 0, 1024)) * _FULL / 1023))

    def duty_ns(self, width: int | None = None) -> int | None:
        period = 1e9 / self._output.frequency
        if width is None:
            return round(self._duty / _FULL * period)
        return self.duty_u16(round(min(1, checks.whole("duty_ns", width) / period) * _FULL))

    def deinit(self) -> None:
        self._running = self.runs_asleep = False
        self._output.duty_cycle = 0


class DAC(Peripheral):
    """Eight bits, as on the ESP32."""

    def __init__(self, id: Any) -> None:
        self._output = self.wiring.connect(id, AnalogOut(self.wiring.world))

    def write(self, value: int) -> None:
        self._output.value = 257 * checks.whole("value", value, 0, 255)


class ADC(Peripheral):
    """Full scale is 3.3 V, whatever the attenuation."""

    CORE_TEMP = 4
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT, WIDTH_13BIT = range(9, 14)
    _AT_27_CELSIUS = 0.706  # volts from the RP2040's sensor

    def __init__(self, id: Any, *, sample_ns: int | None = None, atten: int | None = None) -> None:
        self._bits, self._rest = 12, LOGIC_VOLTS / 2
        self._names = [host_pin(id)]
        if id == self.CORE_TEMP:
            self._rest = self._AT_27_CELSIUS
        elif id in range(4):  # a Pico's channel
            self._names.append(f"A{id}")
        for name in self._names:
            self.wiring.take(name)

    def read_u16(self) -> int:
        return self.wiring.reading(*self._names, rest=self._rest)

    def read(self) -> int:
        return self.read_u16() >> 16 - self._bits

    def read_uv(self) -> int:
        return round(self.read_u16() / _FULL * LOGIC_VOLTS * 1e6)

    def width(self, bits: int) -> None:
        self._bits = checks.whole("bits", bits, 9, 13)

    def atten(self, atten: int) -> None:
        checks.whole("atten", atten, 0, 3)

    def init(self, *, sample_ns: int | None = None, atten: int = ATTN_11DB) -> None:
        self.atten(atten)

    def deinit(self) -> None:
        pass

    def block(self) -> None:
        self.wiring.cpu.refuse("machine.ADC.block")
