"""UARTs that send into the void, and on which nothing arrives."""

from __future__ import annotations

import enum
from typing import Any

from ....core import checks
from ..machine_pins import Interrupt
from .part import Part, ignore


class _UART(Part):
    _inert_name = "a UART"

    def deinit(self, *exception: object) -> None:
        self._inert_released = True

    def _send(self, data: Any, baudrate: float) -> int:
        count = len(data.encode()) if isinstance(data, str) else memoryview(data).nbytes
        self._inert_board.cpu.sleep(10 * count / baudrate)
        return count

    def _waiting(self) -> int:
        self._inert_board.cpu.poll()
        return 0


class BusioUART(_UART):
    Parity = enum.Enum("Parity", "ODD EVEN")
    reset_input_buffer = ignore

    def __init__(
        self,
        tx: Any = None,
        rx: Any = None,
        *,
        baudrate: int = 9600,
        timeout: float = 1,
        **settings: Any,
    ) -> None:
        self.baudrate, self.timeout = checks.positive("baudrate", baudrate), timeout
        self._inert_claim(tx, rx)
        self._inert_use()

    @property
    def in_waiting(self) -> int:
        return self._waiting()

    def write(self, buf: Any) -> int:
        return self._send(buf, self.baudrate)

    def read(self, nbytes: Any = None) -> None:
        self._inert_board.cpu.sleep(self.timeout)

    readinto = readline = read

    def __enter__(self) -> BusioUART:
        return self

    __exit__ = _UART.deinit


class MachineUART(_UART):
    INV_TX, INV_RX, INV_RTS, INV_CTS, CTS, RTS = 1, 2, 64, 8, 1, 2
    IRQ_RX, IRQ_TXIDLE, IRQ_RXIDLE, IRQ_BREAK = 1, 32, 64, 512
    IDLE = 0
    flush = sendbreak = ignore
    __baudrate, __timeout = 115_200.0, 0.0

    def __init__(self, id: Any = 0, *arguments: Any, **settings: Any) -> None:
        MachineUART.init(self, *arguments, **settings)
        self._inert_use()

    def __repr__(self) -> str:
        return f"UART(baudrate={self.__baudrate:.0f}, timeout={self.__timeout:.0f})"

    def init(
        self, baudrate: int = 0, *format: Any, timeout: int | None = None, **settings: Any
    ) -> None:
        self.__baudrate = checks.positive("baudrate", baudrate or self.__baudrate)
        self.__timeout = self.__timeout if timeout is None else timeout

    def write(self, buf: Any, *part: int) -> int:
        return self._send(buf, self.__baudrate)

    def read(self, *where: Any) -> None:
        self._inert_board.cpu.sleep(self.__timeout / 1000)

    readinto = readline = read

    def txdone(self) -> bool:
        return True

    def irq(self, handler: Any = None, trigger: int = 0, hard: bool = False) -> Interrupt:
        return Interrupt(lambda: 0)

    def any(self) -> int:
        return self._waiting()
