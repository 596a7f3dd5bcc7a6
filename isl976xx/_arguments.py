"""Errors for a constructor's argument that was left out, or that is assigned afterwards."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._types import T


def require(output: "T | None", argument: str) -> "T":
    if output is None:
        raise RuntimeError("the driver lacks a pin for this: pass %s=" % argument)
    return output


def fixed(names: str) -> "Callable[[T], T]":
    """Decorates a class. Assigning to one of these names would otherwise do nothing, in silence."""

    def decorate(kind: "T") -> "T":
        for name in names.split():

            def access(owner: object, *value: object, name: str = name) -> object:
                if type(owner).__module__.startswith("isl976xx."):
                    raise AttributeError("%s can only be given to the constructor" % name)
                if value:  # a user's subclass may have an attribute of its own by that name
                    setattr(owner, "_own_" + name, value[0])
                return getattr(owner, "_own_" + name)

            setattr(kind, name, property(access, access))  # type: ignore[arg-type]
        return kind

    return decorate
