"""The casts of MicroPython's viper code, for pointers into buffers."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from .processor import Processor

POINTERS = {"ptr": 1, "ptr8": 1, "ptr16": 2, "ptr32": 4}  # bytes in an item


class Pointer:
    """A store keeps only the bits that fit."""

    def __init__(self, cpu: Processor, size: int, target: Any) -> None:
        if isinstance(target, int):
            cpu.refuse("a viper pointer to an address")
        self._size = size
        self.bytes: memoryview = (
            target.bytes if isinstance(target, Pointer) else memoryview(target).cast("B")
        )

    def _item(self, index: int) -> slice:
        if not 0 <= index < len(self.bytes) // self._size:
            raise IndexError(f"index {index} is outside the pointer's buffer")
        return slice(index * self._size, (index + 1) * self._size)

    def __getitem__(self, index: int) -> int:
        return int.from_bytes(self.bytes[self._item(index)], "little")

    def __setitem__(self, index: int, value: int) -> None:
        self.bytes[self._item(index)] = (value % 256**self._size).to_bytes(self._size, "little")


def casts(cpu: Processor) -> dict[str, Callable[[Any], Any]]:
    pointers = {name: partial(Pointer, cpu, size) for name, size in POINTERS.items()}
    return {**pointers, "uint": lambda value: int(value) & 0xFFFF_FFFF}


def compiled(cpu: Processor, function: Callable[..., Any]) -> Callable[..., Any]:
    """``micropython.viper``: each argument is cast as its annotation says."""
    cpu.note("Overflow in viper code is not simulated: its integers do not wrap at 32 bits.")
    hints = [parameter.annotation for parameter in inspect.signature(function).parameters.values()]
    pointers = {place: hint for place, hint in enumerate(hints) if isinstance(hint, partial)}

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        cast = (pointers[n](one) if n in pointers else one for n, one in enumerate(arguments))
        return function(*cast, **keywords)

    return call
