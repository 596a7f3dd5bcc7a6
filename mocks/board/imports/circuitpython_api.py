"""CircuitPython's modules, other than ``time`` and ``asyncio``."""

from __future__ import annotations

import enum
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial
from types import ModuleType, SimpleNamespace
from typing import Any

from ...buses.i2c import I2C
from ...buses.pins import AnalogOut, DigitalInOut, Direction, DriveMode, Pull, PWMOut
from ...buses.ports import I2CPort, SPIPort
from ...buses.spi import SPI
from ..hardware.host_pins import HostPWM
from ..hardware.wiring import Wiring, host_pin
from .circuitpython_inputs import AnalogIn, Event, EventQueue, IncrementalEncoder, Keys
from .modules import class_for, module, unsimulated, unsimulated_module

ResetReason = enum.Enum(
    "ResetReason",
    "POWER_ON BROWNOUT SOFTWARE DEEP_SLEEP_ALARM RESET_PIN WATCHDOG UNKNOWN RESCUE_DEBUG",
)
RunReason = enum.Enum("RunReason", "STARTUP AUTO_RELOAD SUPERVISOR_RELOAD REPL_RELOAD")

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
_NVM_BYTES = 4096


def board_pin(name: str) -> str:
    if not name[0].isupper():
        raise AttributeError(f"module 'board' has no attribute {name!r}")
    return name


def _let_pass(*arguments: object, **keywords: object) -> None:
    pass


def modules(
    wiring: Wiring, ticks_ms: Callable[[], int], settings: Mapping[str, Any]
) -> dict[str, ModuleType]:
    made = [
        *_pins_and_buses(wiring),
        _microcontroller(wiring),
        _supervisor(wiring, ticks_ms, settings),
        *(unsimulated_module(wiring.cpu, name) for name in _UNSIMULATED.split()),
        *(
            unsimulated_module(wiring.cpu, name, **dict.fromkeys(calls.split(), _let_pass))
            for name, calls in _USB_SETTINGS.items()
        ),
    ]
    return {one.__name__: one for one in made}


def _pins_and_buses(wiring: Wiring) -> list[ModuleType]:
    bench, world, cpu = wiring.bench, wiring.world, wiring.cpu

    def bound(kind: type) -> type:
        return type(kind.__name__, (kind,), {"wiring": wiring})

    # A bus is known by its clock pin.
    i2c_ports: dict[str, I2CPort] = defaultdict(lambda: I2CPort(bench.i2c))
    spi_ports: dict[str, SPIPort] = defaultdict(lambda: SPIPort(bench.spi))

    def i2c(
        scl: Any = "SCL", sda: Any = None, *, frequency: int = 100_000, timeout: int = 255
    ) -> I2C:
        port = i2c_ports[host_pin(scl)]
        port.set_clock(frequency)
        cpu.expect_int("An I2C frequency", frequency)
        return port

    def spi(
        clock: Any = "SCK", MOSI: Any = None, MISO: Any = None, half_duplex: bool = False
    ) -> SPI:
        return spi_ports[host_pin(clock)]

    def software_spi(clock: Any = "SCK", MOSI: Any = None, MISO: Any = None) -> SPI:
        port = spi_ports[host_pin(clock)] = SPIPort(bench.spi, software=True)
        return port

    def board_member(name: str) -> Any:
        """A name such as ``STEMMA_I2C`` or ``LCD_SPI`` is a further bus."""
        if name.endswith("_I2C"):
            return partial(i2c, name)
        return partial(spi, name) if name.endswith("_SPI") else board_pin(name)

    def digital(pin: Any) -> DigitalInOut:
        output = wiring.digital(pin)
        output.switch_to_input()
        return output

    def pwm(
        pin: Any, *, duty_cycle: int = 0, frequency: int = 500, variable_frequency: bool = False
    ) -> PWMOut:
        output = wiring.connect(pin, HostPWM(wiring, frequency, variable_frequency))
        output.duty_cycle = duty_cycle
        return output

    def analog(pin: Any) -> AnalogOut:
        return wiring.connect(pin, AnalogOut(world))

    board = {"I2C": i2c, "STEMMA_I2C": board_member("STEMMA_I2C"), "SPI": spi}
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


def _microcontroller(wiring: Wiring) -> ModuleType:
    cpu = wiring.cpu
    core = SimpleNamespace(
        frequency=125_000_000,
        reset_reason=ResetReason.POWER_ON,
        temperature=27.0,
        uid=bytearray(b"isl976xx"),
        voltage=3.3,
    )
    return module(
        "microcontroller",
        cpu=core,
        cpus=[core],
        pin=module("microcontroller.pin", __getattr__=board_pin),
        Pin=str,
        Processor=SimpleNamespace,
        ResetReason=ResetReason,
        nvm=bytearray(b"\xff" * _NVM_BYTES),
        delay_us=lambda delay: cpu.sleep(delay / 1e6),
        disable_interrupts=lambda: cpu.enable_interrupts(False),
        enable_interrupts=lambda: cpu.enable_interrupts(True),
        reset=lambda: cpu.restart("microcontroller.reset()"),
        **unsimulated(cpu, "microcontroller", "RunMode on_next_reset watchdog"),
    )


def _supervisor(
    wiring: Wiring, ticks_ms: Callable[[], int], settings: Mapping[str, Any]
) -> ModuleType:
    runtime = SimpleNamespace(
        usb_connected=True,
        serial_connected=True,
        serial_bytes_available=0,
        run_reason=RunReason.STARTUP,
        autoreload=True,
        ble_workflow=False,
        rgb_status_brightness=0,
        display=None,
    )
    return unsimulated_module(
        wiring.cpu,
        "supervisor",
        ticks_ms=ticks_ms,
        runtime=runtime,
        RunReason=RunReason,
        status_bar=SimpleNamespace(console=True, display=True),
        reload=lambda: wiring.cpu.restart("supervisor.reload()"),
        get_previous_traceback=lambda: None,
        get_setting=lambda key, default=None: settings.get(key, default),
    )
