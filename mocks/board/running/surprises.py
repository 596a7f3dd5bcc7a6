"""Notes on mistakes that raise no error, here or on a board."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from difflib import get_close_matches
from functools import wraps
from importlib import import_module
from types import FrameType
from typing import Any

from ...chips.chip import ChainChip
from ...core.attributes import replaced
from ..hardware.default_wires import SAFE_RAILS
from ..hardware.wiring import Wiring
from ..imports.board_time import BoardBench

_WITH_SETTINGS = ("Backlight", "Dimmer", "Panel", "Supervisor", "DCDimmer")
_LONG_WORK = 3.0  # as Pace counts it
_LONG_TIME, _SOME_WORK = 3600, 0.01  # a single long sleep is no sign of a loop


@contextmanager
def watching_for_surprises(bench: BoardBench, wiring: Wiring) -> Iterator[None]:
    drivers = import_module("isl976xx")  # only now, so that the models load without it
    bench.closing_notes.append(lambda: _default_wires(wiring))
    with ExitStack() as stack:
        with suppress(ImportError):
            basic = import_module("isl976xx.basic")
            for kind in (basic.ISL97671, basic.ISL97677, basic.ISL97694A):
                stack.enter_context(_watching_settings(wiring, kind))
        with suppress(ImportError):  # from the drive's lib/. The program's own import will tell.
            for name in _WITH_SETTINGS:
                stack.enter_context(_watching_settings(wiring, getattr(drivers, name)))
            if isinstance(bench.chips[0], ChainChip):
                stack.enter_context(_watching_length(bench, drivers.ISL97686))
        yield


def _default_wires(wiring: Wiring) -> Iterator[str]:
    for host, pin in wiring.darkening:
        yield (
            f"{host} is wired to {pin} by default, and darkened the chip. "
            f"If it has another job, pass --wire {SAFE_RAILS[pin]}={pin}."
        )
    for host, pin in wiring.strays:
        yield (
            f"{host} is wired to {pin} by default, and the program drove it without the driver. "
            f"If it has another job, pass --wire {'3V3' if pin == 'PWM' else 'GND'}={pin}. "
            f"If not, --wire {host}={pin} says so."
        )


def _watching_settings(wiring: Wiring, kind: Any) -> replaced:
    cpu, real = wiring.cpu, kind.__setattr__

    def assign(self: object, name: str, value: object) -> None:
        wiring.has_driver = True
        unknown = name[0] != "_" and not _takes(self, name, value)
        if unknown and not _is_own_method(inspect.currentframe(), self):
            settings = [one for one in dir(self) if one[0] != "_" and _is_setting(self, one)]
            nearest = get_close_matches(name.lower(), settings, 1, 0)
            hint = f" The nearest is {nearest[0]}." if nearest else ""
            owner = type(self).__name__
            cpu.note(f"{owner} has no setting {name}, so setting it changed no light.{hint}")
        real(self, name, value)

    return replaced(kind, "__setattr__", assign)


def _takes(thing: object, name: str, value: object) -> bool:
    """A value in place of a method, as in ``dimmer.fade_to = 1``, is as lost as a misspelt one."""
    if hasattr(type(thing), name):
        return callable(value) or not inspect.isfunction(getattr(type(thing), name))
    return name in vars(thing)


def _is_setting(thing: object, name: str) -> bool:
    member = getattr(type(thing), name, None)
    if isinstance(member, property):
        setter: object = member.fset
        return setter not in (None, member.fget)  # they are one for a constructor's argument
    return hasattr(member, "__set__") or name == "auto_write"


def _is_own_method(frame: FrameType | None, thing: object) -> bool:
    """Whether the assignment is in a method, which may give its object any attribute."""
    while frame and (frame.f_globals is globals() or frame.f_code.co_name == "__setattr__"):
        frame = frame.f_back
    if frame is None:
        return False
    code = frame.f_code
    if "self" in code.co_freevars:
        return frame.f_locals.get("self") is thing
    is_first = code.co_argcount and frame.f_locals.get(code.co_varnames[0]) is thing
    return bool(is_first) and (code.co_varnames[0] == "self" or hasattr(type(thing), code.co_name))


def _watching_length(bench: BoardBench, kind: Any) -> replaced:
    real = kind.__init__

    @wraps(real)
    def construct(self: Any, *arguments: Any, **keywords: Any) -> None:
        real(self, *arguments, **keywords)
        told, fitted = int(keywords.get("chips", 1)), len(bench.chips)
        if told != fitted:
            bench.cpu.note(
                f"The driver has chips={told}, but the chain has {fitted}. "
                f"Change the driver's, or pass --chips {told}."
            )

    return replaced(kind, "__init__", construct)


def warn_if_endless(bench: BoardBench) -> None:
    """For a run of the command that has no ``--seconds``. There may be no end to tell it at."""
    pace = bench.cpu.pace

    def look(work: float) -> None:  # not an event, for which a waiting program would wait
        if work > _LONG_WORK or (bench.now > _LONG_TIME and work > _SOME_WORK):
            pace.on_look = lambda work: None
            print(
                f"The program is still running at {bench.now:.3f} s of virtual time, and may "
                "never end. Press Ctrl-C, and pass --seconds to set an end.",
                file=sys.stderr,
                flush=True,
            )

    pace.on_look = look
