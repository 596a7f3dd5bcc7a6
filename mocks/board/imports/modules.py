"""Making modules for a board program to import."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from ..cpu.processor import Processor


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
