"""Getting and setting a field as a member of a driver. It is loaded with the first such use."""

from micropython import const

from . import _checks
from ._access import light_of
from ._fields import Field

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from .backlight import Backlight


def get(field: Field, driver: "Backlight") -> "Any":
    light = light_of(driver)
    return light.call(_special("get_", field, driver) or field.read)


def put(field: Field, driver: "Backlight", value: "Any") -> None:
    light, special = light_of(driver), _special("set_", field, driver)
    if special:
        light.call(special, value)
    elif field.address in light.SETTINGS:
        value = checked(field, value)
        light.call(lambda light: light.change(field, value))
    else:
        raise AttributeError("%s can only be read" % field.name)


def _special(prefix: str, field: Field, driver: "Backlight") -> "Any":
    """The function that serves this field in place of a plain read or write, if there is one."""
    if not field.name:  # boards have no __set_name__
        for name, member in fields_of(type(driver)):
            member.name = name
    if not field.via:
        return None
    module = __import__("isl976xx." + field.via, None, None, ("",))
    return getattr(module, prefix + field.name, None)


def checked(field: Field, value: "Any") -> "Any":
    if field.values:
        return choice(field.name, value, field.values)
    top = field.bit_mask >> field.lowest_bit
    if top == 1:
        return _checks.flag(field.name, value)
    return _checks.whole(field.name, value, 0, top)


def choice(name: str, value: "Any", allowed: "tuple[Any, ...]") -> "Any":
    if value not in allowed:
        raise ValueError("%s must be one of %s, not %r" % (name, allowed, value))
    return allowed[allowed.index(value)]


def fields_of(kind: type) -> "Iterator[tuple[str, Field]]":
    for name in dir(kind):
        member = getattr(kind, name)
        if isinstance(member, Field):
            yield name, member


def as_properties(kind: type) -> None:
    """For an interpreter without descriptors, on which assigning to a field would do nothing."""
    for name, field in fields_of(kind):
        field.name = name
        setattr(kind, name, property(field.__get__, field.__set__))
