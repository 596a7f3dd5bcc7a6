"""CircuitPython's modules, other than ``time`` and ``asyncio``."""

from __future__ import annotations

import enum
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache, partial
from types import ModuleType, SimpleNamespace
from typing import Any, TypeVar

from ...buses.bus import Bus
from ...buses.i2c import I2C
from ...buses.pins import AnalogOut, DigitalInOut, Direction, DriveMode, Output, Pull, PWMOut
from ...buses.ports import I2CPort, SPIPort
from ...buses.spi import SPI
from ...core import checks
from ..cpu.processor import Reset
from ..hardware.host_pins import HostPWM
from ..hardware.wiring import Pin, Wiring, host_pin
from .board_time import BoardBench
from .circuitpython_inputs import AnalogIn, Event, EventQueue, IncrementalEncoder, Keys
from .modules import class_for, module, unsimulated, unsimulated_module

ResetReason = enum.Enum(
    "ResetReason",
    "POWER_ON BROWNOUT SOFTWARE DEEP_SLEEP_ALARM RESET_PIN WATCHDOG UNKNOWN RESCUE_DEBUG",
)
RunReason = enum.Enum("RunReason", "STARTUP AUTO_RELOAD SUPERVISOR_RELOAD REPL_RELOAD")

_RESET_REASONS = {
    Reset.POWER: ResetReason.POWER_ON,
    Reset.BUTTON: ResetReason.RESET_PIN,
    Reset.SOFTWARE: ResetReason.SOFTWARE,
    Reset.SOFT: ResetReason.SOFTWARE,
    Reset.WATCHDOG: ResetReason.WATCHDOG,
    Reset.DEEP_SLEEP: ResetReason.DEEP_SLEEP_ALARM,
}

#: These come before any that pip has installed, as Blinka's would reach for real hardware.
_UNSIMULATED = """
    audiobusio audiocore audioio audiopwmio countio epaperdisplay onewireio rp2pio rtc socketpool
    touchio watchdog wifi
"""
#: What a boot.py calls to set up USB. None of it can change the light, so it is let pass.
_USB_SETTINGS = {
    "storage": "remount disable_usb_drive enable_usb_drive",
    "usb_cdc": "disable enable",
    "usb_hid": "disable",
    "usb_midi": "disable enable",
}

Kind = TypeVar("Kind", bound=Output)
Port = TypeVar("Port", bound=Bus)


@cache
def board_pin(name: str) -> Pin:
    if not name[0].isupper():
        raise AttributeError(f"module 'board' has no attribute {name!r}")
    return Pin(name)


def _let_pass(*arguments: object, **keywords: object) -> None:
    pass


def modules(
    bench: BoardBench, wiring: Wiring, settings: Mapping[str, Any]
) -> dict[str, ModuleType]:
    made = [
        *_pins_and_buses(bench, wiring),
        *_microcontroller(bench),
        _supervisor(bench, settings),
        *(unsimulated_module(wiring.cpu, name) for name in _UNSIMULATED.split()),
        *(
            unsimulated_module(wiring.cpu, name, **dict.fromkeys(calls.split(), _let_pass))
            for name, calls in _USB_SETTINGS.items()
        ),
    ]
    return {one.__name__: one for one in made}


def _pins_and_buses(bench: BoardBench, wiring: Wiring) -> list[ModuleType]:
    world, cpu = wiring.world, wiring.cpu

    def bound(kind: type) -> type:
        return type(kind.__name__, (kind,), {"wiring": wiring, "bench": bench})

    # A bus is known by its clock pin, and the board's own is the bench's.
    i2c_ports: dict[str, I2CPort] = defaultdict(lambda: I2CPort(bench.i2c), SCL=bench.i2c)
    spi_ports: dict[str, SPIPort] = defaultdict(lambda: SPIPort(bench.spi), SCK=bench.spi)
    singletons: dict[str, Bus] = {}  # those of board's functions

    def holding(port: Port, *pins: Any) -> Port:
        held = [True]
        wiring.claim(lambda: bool(held), *pins)

        def on_deinit() -> None:
            held.clear()
            singletons.pop(host_pin(pins[0]), None)

        port.made, port.on_deinit = True, on_deinit
        return port

    def i2c(
        scl: Any = "SCL", sda: Any = None, *, frequency: int = 100_000, timeout: int = 255
    ) -> I2C:
        checks.positive("frequency", frequency)
        port = holding(i2c_ports[host_pin(scl)], scl, sda)
        port.set_clock(frequency)
        cpu.expect_int("An I2C frequency", frequency)
        return port

    def spi(
        clock: Any = "SCK", MOSI: Any = None, MISO: Any = None, half_duplex: bool = False
    ) -> SPI:
        return holding(spi_ports[host_pin(clock)], clock, MOSI, MISO)

    def software_spi(clock: Any = "SCK", MOSI: Any = None, MISO: Any = None) -> SPI:
        return holding(SPIPort(bench.spi, software=True), clock, MOSI, MISO)

    def singleton(make: Callable[..., Bus], clock: str, *others: str) -> Bus:
        if clock not in singletons:
            singletons[clock] = make(clock, *others)
        return singletons[clock]

    def board_member(name: str) -> Any:
        """A name such as ``STEMMA_I2C`` or ``LCD_SPI`` is a further bus."""
        if name.endswith("_I2C"):
            return partial(singleton, i2c, name)
        return partial(singleton, spi, name) if name.endswith("_SPI") else board_pin(name)

    def claimed(pin: Any, make: Callable[[], Kind]) -> Kind:
        made: list[Kind] = []
        wiring.claim(lambda: any(output.alive for output in made), pin)
        made.append(make())
        return made[0]

    def digital(pin: Any) -> DigitalInOut:
        output = claimed(pin, lambda: wiring.digital(pin))
        output.switch_to_input()
        return output

    def pwm(
        pin: Any, *, duty_cycle: int = 0, frequency: int = 500, variable_frequency: bool = False
    ) -> PWMOut:
        made = HostPWM(wiring, frequency, variable_frequency)
        output = claimed(pin, lambda: wiring.connect(pin, made))
        output.duty_cycle = duty_cycle
        return output

    def analog(pin: Any) -> AnalogOut:
        return claimed(pin, lambda: wiring.connect(pin, AnalogOut(world)))

    board = {
        "I2C": partial(singleton, i2c, "SCL", "SDA"),
        "SPI": partial(singleton, spi, "SCK", "MOSI", "MISO"),
        "STEMMA_I2C": board_member("STEMMA_I2C"),
    }
    keypads = unsimulated(cpu, "keypad", "KeyMatrix ShiftRegisterKeys")
    buses = {
        "I2C": class_for(cpu, "busio.I2C", I2C, i2c),
        "SPI": class_for(cpu, "busio.SPI", SPI, spi),
    }
    pwm_out = class_for(cpu, "pwmio.PWMOut", PWMOut, pwm)
    analog_out = class_for(cpu, "analogio.AnalogOut", AnalogOut, analog)
    return [
        module("board", **board, board_id="bench", __getattr__=board_member),
        module("busio", **buses),
        module(
            "bitbangio", I2C=buses["I2C"], SPI=class_for(cpu, "bitbangio.SPI", SPI, software_spi)
        ),
        module(
            "digitalio",
            DigitalInOut=class_for(cpu, "digitalio.DigitalInOut", DigitalInOut, digital),
            Direction=Direction,
            Pull=Pull,
            DriveMode=DriveMode,
        ),
        module("pwmio", PWMOut=pwm_out),
        unsimulated_module(cpu, "pulseio", PWMOut=pwm_out),  # its home before CircuitPython 7
        module("analogio", AnalogOut=analog_out, AnalogIn=bound(AnalogIn)),
        module("keypad", Keys=bound(Keys), Event=Event, EventQueue=EventQueue, **keypads),
        module("rotaryio", IncrementalEncoder=bound(IncrementalEncoder)),
    ]


def _microcontroller(bench: BoardBench) -> list[ModuleType]:
    cpu = bench.cpu
    core = SimpleNamespace(
        frequency=125_000_000,
        reset_reason=_RESET_REASONS[bench.boot_reason],
        temperature=27.0,
        uid=bytearray(b"isl976xx"),
        voltage=3.3,
    )
    pin = module("microcontroller.pin", __getattr__=board_pin)
    made = module(
        "microcontroller",
        cpu=core,
        cpus=[core],
        pin=pin,
        Pin=Pin,
        Processor=SimpleNamespace,
        ResetReason=ResetReason,
        nvm=bench.nvm,
        delay_us=lambda delay: cpu.sleep(delay / 1e6),
        disable_interrupts=lambda: cpu.enable_interrupts(False),
        enable_interrupts=lambda: cpu.enable_interrupts(True),
        reset=lambda: cpu.restart("microcontroller.reset()", Reset.SOFTWARE),
        **unsimulated(cpu, "microcontroller", "RunMode on_next_reset watchdog"),
    )
    return [made, pin]


def _supervisor(bench: BoardBench, settings: Mapping[str, Any]) -> ModuleType:
    reloaded = bench.boot_reason is Reset.SOFT
    runtime = SimpleNamespace(
        usb_connected=True,
        serial_connected=True,
        serial_bytes_available=0,
        run_reason=RunReason.SUPERVISOR_RELOAD if reloaded else RunReason.STARTUP,
        autoreload=True,
        ble_workflow=False,
        rgb_status_brightness=0,
        display=None,
    )
    return unsimulated_module(
        bench.cpu,
        "supervisor",
        ticks_ms=bench.ticks_ms,
        runtime=runtime,
        RunReason=RunReason,
        status_bar=SimpleNamespace(console=True, display=True),
        reload=lambda: bench.cpu.restart("supervisor.reload()", Reset.SOFT, cleans_up=True),
        get_previous_traceback=lambda: None,
        get_setting=lambda key, default=None: settings.get(key, default),
    )
