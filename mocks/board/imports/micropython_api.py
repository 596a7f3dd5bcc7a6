"""MicroPython's modules, other than ``time`` and ``asyncio``."""

from __future__ import annotations

import _thread
import gc
from collections.abc import Callable
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

from ..cpu import viper
from ..hardware.wiring import Wiring
from .board_time import BoardBench
from .machine_api import after_a_reset, machine
from .modules import extended, module, unsimulated, unsimulated_module

T = TypeVar("T")

_U_NAMES = "array binascii collections errno hashlib heapq io json random re struct sys zlib"
_UNSIMULATED = "bluetooth esp esp32 network pyb rp2 ubluetooth uctypes urequests usocket"
#: What ``gc`` reports, in bytes: about a Pico's heap. The program's real use is not measured.
_FREE, _USED = 200_000, 20_000
#: Importing one of these shows that a program is for MicroPython.
OWN_MODULES = ("machine", "umachine", "utime", "uasyncio", "uos")


def unchanged(thing: T) -> T:
    return thing


def modules(bench: BoardBench, wiring: Wiring) -> dict[str, ModuleType]:
    cpu, board = wiring.cpu, machine(wiring)
    vars(board).update(after_a_reset(bench))

    def schedule(function: Callable[[Any], object], argument: Any) -> None:
        if not cpu.schedule(lambda: function(argument)):
            raise RuntimeError("schedule queue full")

    micropython = module(
        "micropython",
        const=unchanged,
        native=unchanged,
        viper=partial(viper.compiled, cpu),
        schedule=schedule,
        alloc_emergency_exception_buf=lambda size: None,
        kbd_intr=lambda character: None,
        opt_level=lambda level=None: 0 if level is None else None,
        heap_lock=lambda: None,
        heap_unlock=lambda: 0,
        stack_use=lambda: 0,
        mem_info=lambda verbose=None: print("micropython.mem_info is not simulated"),
        qstr_info=lambda verbose=None: print("micropython.qstr_info is not simulated"),
        **unsimulated(cpu, "micropython", "RingIO asm_thumb asm_xtensa"),
    )
    collector = extended(
        gc,
        collect=lambda *generation: cpu.poll() and None,  # CPython's takes far too long for a loop
        enable=lambda: None,
        disable=lambda: None,
        mem_free=lambda: _FREE,
        mem_alloc=lambda: _USED,
        threshold=lambda amount=None: -1 if amount is None else None,
    )
    return {
        **{f"u{name}": import_module(name) for name in _U_NAMES.split()},
        **{name: unsimulated_module(cpu, name) for name in _UNSIMULATED.split()},
        "machine": board,
        "umachine": board,
        "micropython": micropython,
        "gc": collector,
        "_thread": extended(_thread, **unsimulated(cpu, "_thread", "start_new_thread")),
    }
