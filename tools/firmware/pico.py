"""An emulated Pico at its raw REPL, with a bench behind I2C0. Every time is the board's own."""

from __future__ import annotations

import time
from ast import literal_eval
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rp2040py import USBCDC, ConsoleLogger, GPIOPinState, LogLevel, Simulator
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2

from isl976xx_mocks import Bench

FLASH = 0x1000_0000
DRIVE_OFFSET = 0x10_0000  # where CircuitPython looks for CIRCUITPY
CLK_PERI_CTRL, FROM_USB_PLL = 0x4000_8048, 2
PATIENCE = 300  # the host's seconds, for one answer

# MicroPython keeps no FAT drive of its own, so it reads ours straight from the flash.
MOUNT = f"""
import sys
if sys.implementation.name == "micropython":
    import os, uctypes
    class Drive:
        def readblocks(self, block, into):
            into[:] = uctypes.bytearray_at({FLASH + DRIVE_OFFSET} + 512 * block, len(into))
        def ioctl(self, request, argument):
            return 512 if request == 5 else 0
    os.umount("/")
    os.mount(os.VfsFat(Drive()), "/")
"""


class BoardError(Exception):
    """The program on the board raised, or the board stopped answering."""


class Pico:
    def __init__(self, uf2: Path, drive: bytes) -> None:
        self._simulator = Simulator()
        self._clock = self._simulator.clock
        self._mcu = mcu = self._simulator.rp2040
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(uf2, mcu)
        mcu.flash[DRIVE_OFFSET : DRIVE_OFFSET + len(drive)] = drive
        self.bench = Bench()
        self._wire_usb(mcu.usb_ctrl)
        self._wire_i2c(mcu.i2c[0])
        self._start()
        self._wire_spi(mcu.spi[0])

    @property
    def now(self) -> float:
        return float(self._clock.nanos) / 1e9

    def run(self, program: str) -> str:
        """Runs a program, and returns what it printed."""
        reply = self._type(program.encode() + b"\x04", b"\x04>").decode(errors="replace")
        printed, traceback, _ = reply.partition("OK")[2].replace("\r", "").split("\x04")
        if traceback:
            raise BoardError(traceback.strip())
        return printed

    def ask(self, expression: str) -> Any:
        return literal_eval(self.run(f"print(repr({expression}))"))

    def wait(self, seconds: float) -> None:
        """Lets time pass for the idle board and the bench, without emulating it."""
        self._clock.tick(seconds * 1e9)
        self._catch_up()

    def rises(self, pin: int) -> list[float]:
        """A list that gains the time of each rising edge on that GPIO."""
        times: list[float] = []

        def changed(state: object, before: object) -> None:
            if state == GPIOPinState.HIGH:
                times.append(self.now)

        self._mcu.gpio[pin].add_listener(changed)
        return times

    def _start(self) -> None:
        self._mcu.core.pc = FLASH
        # CircuitPython spins for a second before it starts USB, in case safe mode is wanted.
        self._run_until(lambda: self._usb_enabled, skipping=0.005)
        self._run_until(lambda: self._connected)
        self._type(b"\r", b"")
        self._run_until(lambda: b">>> " in self._heard or b"any key" in self._heard)
        self._type(b"\r", b">>> ")
        self._type(b"\x01", b"to exit\r\n>")
        self.run(MOUNT)

    def _type(self, keys: bytes, prompt: bytes) -> bytes:
        self._heard.clear()
        self._keys += keys
        self._run_until(lambda: prompt in self._heard)
        return bytes(self._heard)

    def _run_until(self, done: Callable[[], bool], skipping: float = 0) -> None:
        deadline = time.monotonic() + PATIENCE
        while not done():
            if time.monotonic() > deadline:
                heard = bytes(self._heard[-200:])
                raise BoardError(f"no answer after {heard!r}: is the image for a plain Pico?")
            self._send_keys()
            self._simulator.stopped = False
            self._simulator._execute_batch()  # noqa: SLF001 - the public way needs an event loop
            self._clock.tick(skipping * 1e9)

    def _after(self, seconds: float, action: Callable[..., object], *arguments: object) -> None:
        self._clock.create_alarm(lambda: action(*arguments)).schedule(seconds * 1e9)

    def _catch_up(self) -> None:
        self.bench.advance(max(0, self.now - self.bench.now))

    def _wire_usb(self, usb: Any) -> None:
        self._heard, self._keys = bytearray(), bytearray()
        self._usb_enabled = self._connected = False
        self._listening: dict[int, int] = {}  # the bytes that each waiting endpoint can take
        self._serial = serial = USBCDC(usb)
        serial.on_device_connected = lambda: setattr(self, "_connected", True)
        enable, send_setup = usb.on_usb_enabled, usb.send_setup_packet
        self._send_packet = usb.on_endpoint_read

        def enabled() -> None:
            self._usb_enabled = True
            enable()

        def hear(data: bytes) -> None:
            self._heard += data
            self._simulator.stop()  # or the idle board's clock would run on to the batch's end

        usb.on_usb_enabled, serial.on_serial_data = enabled, hear
        # A real host pauses between requests.
        usb.send_setup_packet = lambda packet: self._after(0.005, send_setup, packet)
        # rp2040py's own host sends empty packets without pause, and serving them slows the board.
        usb.on_endpoint_read = self._listening.__setitem__

    def _send_keys(self) -> None:
        fifo = self._serial.tx_fifo
        while self._keys and not fifo.full:
            fifo.push(self._keys.pop(0))
        for endpoint in list(self._listening):
            if not fifo.empty:
                self._send_packet(endpoint, self._listening.pop(endpoint))

    def _wire_i2c(self, port: Any) -> None:
        """The port works in bytes, and the bench in whole transfers."""
        bus, written = self.bench.i2c, bytearray()
        byte_time = 9 / bus.frequency

        def transfer(count: int) -> bytes:
            data = bytes(written)
            written.clear()
            return bus.transfer(port.target_address, data, count)

        def connect(address: int, mode: object) -> None:
            if not written:
                self._catch_up()
            self._after(byte_time, port.complete_connect, bool(bus.answering(address)))

        def write(byte: int) -> None:
            written.append(byte)
            self._after(byte_time, port.complete_write, True)

        def stop() -> None:
            if written:
                transfer(0)
            port.complete_stop()

        port.on_connect, port.on_write_byte, port.on_stop = connect, write, stop
        port.on_read_byte = lambda ack: self._after(byte_time, port.complete_read, transfer(1)[0])
        for pin in self._mcu.gpio[:2]:
            pin.set_input_value(True)  # the pull-ups

    def _wire_spi(self, port: Any) -> None:
        """Nothing listens, but each byte takes its time."""
        if self._mcu.read_uint32(CLK_PERI_CTRL) >> 5 & 7 == FROM_USB_PLL:
            self._mcu.clk_peri = 48_000_000  # MicroPython's choice, which rp2040py does not follow
        port.on_transmit = lambda byte: self._after(
            8 / port.clock_frequency, port.complete_transmit, 0
        )
