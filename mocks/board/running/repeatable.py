"""What makes two runs of a program the same."""

from __future__ import annotations

import os
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any

from ...core.attributes import replaced
from ...core.world import World
from ..cpu.program import TURN
from ..imports.board_time import BoardBench


class _Generator(random.Random):
    def seed(self, a: Any = None, version: int = 2) -> None:
        """With no seed, a board takes one from its hardware."""
        super().seed(self.getrandbits(64) if a is None else a, version)


def _program_is_calling() -> bool:
    """Even through a library. An action of ``bench.after`` is the test's."""
    frame = sys._getframe(1)  # noqa: SLF001 - the only quick way
    while TURN not in frame.f_globals:
        if frame.f_back is None or frame.f_code is World.advance.__code__:
            return False
        frame = frame.f_back
    return True


def _for_the_program(module: object, name: str, boards: Callable[..., Any]) -> replaced:
    hosts = getattr(module, name)

    @wraps(hosts)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return (boards if _program_is_calling() else hosts)(*arguments, **keywords)

    return replaced(module, name, call)


@contextmanager
def seeded(bench: BoardBench) -> Iterator[None]:
    """The program draws from generators of its own. Everyone else keeps the real ones."""
    seed = f"{bench.seed} at {bench.booted_at}" if bench.booted_at else bench.seed
    numbers, noise = _Generator(f"random {seed}"), _Generator(f"urandom {seed}")
    with ExitStack() as stack:
        stack.enter_context(_for_the_program(os, "urandom", noise.randbytes))
        for name in random.__all__:
            if hasattr(numbers, name):
                stack.enter_context(_for_the_program(random, name, getattr(numbers, name)))
        yield


def restart_with_fixed_hashes() -> None:
    """Starts the command afresh, as only then can a set of strings keep one order."""
    started_as, arguments = getattr(sys, "orig_argv", []), sys.argv[1:]
    is_the_command = arguments and started_as[-len(arguments) :] == arguments  # not a test of it
    if is_the_command and os.name == "posix" and "PYTHONHASHSEED" not in os.environ:
        environment = {**os.environ, "PYTHONHASHSEED": "0"}
        os.execve(sys.executable, [sys.executable, *started_as[1:]], environment)
