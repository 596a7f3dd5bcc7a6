"""Making modules for a board program to import."""

from __future__ import annotations

import ast
import inspect
import linecache
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import FrameType, ModuleType
from typing import Any

from ..cpu.processor import Processor
from ..cpu.program import TURN

#: What CircuitPython, and then MicroPython, may have built in, beyond the modules that we supply.
_BUILT_IN = """
    _bleio _eve _pew _pixelmap _stage aesio analogbufio audiodelays audiofilewriter audiofilters
    audiofreeverb audioi2sin audiomixer audiomp3 audiospeed aurora_epaper bitmapfilter bitops camera
    canio cyw43 dotclockframebuffer dualbank emmcio espcamera espidf espnow espulp floppyio
    framebufferio frequencyio gamepad gamepadshift gifio gnss hostnetwork i2cioexpander
    i2cperipheral i2ctarget imagecapture is31fl3741 jpegio keypad_demux lvfontio max3421e mcp4822
    mdns memorymap memorymonitor mipidsi msgpack nvm paralleldisplay picodvi picogame ps2io qrio
    qspibus rainbowio rclcpy rgbmatrix samd sdcardio sdioio sharpdisplay spitarget synthio
    tilepalettemapper uheap ulab usb usb_audio usb_host usb_video ustack videocore

    _boot _boot_fat _espnow _onewire _rp2 _webrepl aioble aioespnow alif apa102 apa106 ble btree
    cryptolib deflate dht ds18x20 flashbdev inisetup lcd160cr lwip mimxrt mip nrf ntptime onewire
    openamp port_diag requests stm tls ubluepy ucryptolib umqtt uplatform upysh ussl utimeq
    uwebsocket vfs webrepl webrepl_setup websocket wipy zephyr zsensor
"""


def module(name: str, /, **members: Any) -> ModuleType:
    made = ModuleType(name)
    vars(made).update(members)
    return made


def extended(real: ModuleType, /, **members: Any) -> ModuleType:
    """One of CPython's modules, with a board's members beside its own."""
    return module(real.__name__, __getattr__=lambda name: getattr(real, name), **members)


class Unsimulated:
    """A part of a board that a program may import, but not use."""

    def __init__(self, cpu: Processor, name: str) -> None:
        vars(self).update(_cpu=cpu, _name=name)

    def _refuse(self, *arguments: object, **keywords: object) -> Any:
        self._cpu.refuse(self._name)

    __call__ = __getitem__ = __setitem__ = __setattr__ = __bool__ = __len__ = _refuse
    __enter__ = __exit__ = __index__ = __float__ = __neg__ = __abs__ = __round__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __and__ = __rand__ = __lshift__ = __rshift__ = _refuse
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __mod__ = _refuse
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = _refuse

    def __or__(self, other: object) -> Unsimulated:
        """A library may name it in an annotation, or join flags that it never uses."""
        return self

    __ror__ = __or__

    def __mro_entries__(self, bases: object) -> tuple[type]:
        """A library may derive a class from it, so long as the program makes none."""
        return (type(self._name, (), {"__new__": staticmethod(self._refuse)}),)

    def __getattr__(self, member: str) -> Any:
        if member.startswith("_"):
            raise AttributeError(member)
        return Unsimulated(self._cpu, f"{self._name}.{member}")


def class_for(cpu: Processor, name: str, kind: type, make: Callable[..., object]) -> type:
    """A class whose instances are the bench's own objects of that kind, as ``make`` gives them."""

    class Maker(type):
        __wrapped__ = staticmethod(make)

        def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
            if cls is not made:
                cpu.refuse(f"a subclass of {name}")
            return make(*arguments, **keywords)

        def __instancecheck__(cls, instance: object) -> bool:
            return cls is made and isinstance(instance, kind)

    owner, _, short = name.rpartition(".")
    made = Maker(short, (), {"__module__": owner})
    return made


def unsimulated(cpu: Processor, owner: str, names: str) -> dict[str, Any]:
    return {name: Unsimulated(cpu, f"{owner}.{name}") for name in names.split()}


def unsimulated_module(cpu: Processor, name: str, /, **members: Any) -> ModuleType:
    return module(name, __getattr__=Unsimulated(cpu, name).__getattr__, **members)


class _BuiltIn(MetaPathFinder, Loader):
    """The last place where a program looks. A copy on its drive, or from pip, comes first."""

    def __init__(self, cpu: Processor) -> None:
        self._cpu = cpu
        self.names: list[str] = []

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package = name.rpartition(".")[0]
        if name not in _BUILT_IN.split() and package not in self.names:
            return None
        callers = [frame for frame, _ in traceback.walk_stack(inspect.currentframe())][1:]
        if not any(TURN in frame.f_globals for frame in callers):
            return None
        ours = (__name__.partition(".")[0], "importlib")
        importer = next(f for f in callers if not f.f_globals.get("__name__", "").startswith(ours))
        return None if _has_a_fallback(importer) else ModuleSpec(name, self, is_package=True)

    def exec_module(self, module: ModuleType) -> None:
        self.names.append(module.__name__)
        vars(module)["__getattr__"] = Unsimulated(self._cpu, module.__name__).__getattr__


def _has_a_fallback(importer: FrameType) -> bool:
    """Whether it catches ImportError. It can then do without the module, but could not use ours."""
    with suppress(SyntaxError, ValueError):
        tree = ast.parse("".join(linecache.getlines(importer.f_code.co_filename)))
        for node in ast.walk(tree):
            if isinstance(node, ast.Try) and node.handlers:
                # Around the main loop, a bare except is for a crash.
                loops = any(isinstance(one, ast.While) for one in node.body)
                bare = "" if loops else "ImportError"
                caught = [ast.unparse(one.type) if one.type else bare for one in node.handlers]
                within = node.lineno <= importer.f_lineno < node.handlers[0].lineno
                if within and any("ImportError" in one or "NotFound" in one for one in caught):
                    return True
    return False


@contextmanager
def built_in_modules(cpu: Processor) -> Iterator[None]:
    """Lets a program import any module that a board has, so long as it does not use it."""
    sys.meta_path.append(finder := _BuiltIn(cpu))
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        for name in finder.names:
            sys.modules.pop(name, None)


@contextmanager
def supplied(modules: Mapping[str, ModuleType]) -> Iterator[None]:
    """Lets ``import`` find these modules in place of any others of their names."""
    hidden = {name: sys.modules.get(name) for name in modules}
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name, original in hidden.items():
            if original is None:
                sys.modules.pop(name, None)
            else:
                sys.modules[name] = original
