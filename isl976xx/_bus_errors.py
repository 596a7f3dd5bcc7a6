"""What to tell the user when an I2C chip does not answer as it should."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._registers import Registers

_ETIMEDOUT = const(110)


def _name(registers: "Registers") -> str:
    return "%s at 0x%02x" % (registers.chip, registers.address)


def failed(
    registers: "Registers", register: int, value: "int | None", error: "OSError | None"
) -> OSError:
    """:param error: the bus's own, or None if its lock never came"""
    if error is None:
        code, cause = _ETIMEDOUT, "another user holds the bus lock"
    else:
        code, cause = error.args[0] if error.args else 0, str(error)
    verb = "read" if value is None else "write"
    return OSError(
        code, "%s: cannot %s register 0x%02x: %s" % (_name(registers), verb, register, cause)
    )


def no_answer(registers: "Registers", error: OSError) -> Exception:
    if error.args[0] == _ETIMEDOUT:
        return error
    return ValueError(
        "no answer from an %s: check that EN is high, that SDA and SCL have pull-ups, and that "
        "the address has 7 bits (the datasheet's 0x58 is 0x2c, 0x5A is 0x2d)" % _name(registers)
    )


def wrong_chip(registers: "Registers", identity: int) -> RuntimeError:
    return RuntimeError(
        "not an %s: its ID is 0x%x, not 0xc8 to 0xcf" % (_name(registers), identity)
    )
