"""Checks that a chip on I2C, and its strings, behave as its datasheet says."""

from collections import namedtuple

from .._checks import checked_int
from ..backlight import NOT_A_DRIVER, Backlight
from ..isl97671 import ISL97671
from ..isl97677 import ISL97677
from ..isl97694a import ISL97694A
from ._isl97671 import ISL97671Trial
from ._isl97677 import ISL97677Trial
from ._isl97694a import ISL97694ATrial
from ._trial import Trial

Check = namedtuple("Check", ("name", "outcome", "text"))
"""A named tuple of ``name``, ``outcome`` and ``text``, which for a failure says what to check.

The outcome is ``"ok"``, ``"failed"`` or ``"skipped"``.
"""


class Report:
    """What a self-test found. Printing it gives a line for each check."""

    def __init__(
        self, checks: "list[Check]", readings: "dict[str, str]", registers: "dict[int, int]"
    ) -> None:
        #: A list of ``Check``.
        self.checks = checks
        #: The open questions that the chip has answered, as ``Bench(readings=...)`` takes them.
        self.readings = readings
        #: What the registers held before the test, by address.
        self.registers = registers

    @property
    def passed(self) -> bool:
        """Whether no check has failed."""
        return all(check.outcome != "failed" for check in self.checks)

    def __str__(self) -> str:
        lines = [
            "%-8s%s: %s" % ("FAILED" if outcome == "failed" else outcome, name, text)
            for name, outcome, text in self.checks
        ]
        answers = ", ".join('"%s": "%s"' % answer for answer in sorted(self.readings.items()))
        lines.append("readings={%s}" % answers)
        if not self.passed:
            lines.append("The self-test has failed.")
        elif any(check.outcome == "skipped" for check in self.checks):
            warning = "".join(check.text + ". " for check in self.checks if check.name == "light")
            lines.append(warning + "The self-test has passed, but it had to skip some checks.")
        else:
            lines.append("The self-test has passed.")
        return "\n".join(lines)


def run(backlight: Backlight, strings: "int | None" = None) -> Report:
    """Tests an ISL97671, ISL97677 or ISL97694A, and puts back its settings, even after Ctrl-C.

    For about a second the panel is dark, or at 3% of its full light.

    :param strings: how many of an ISL97677's channels have a string
    """
    if not isinstance(backlight, Backlight):
        raise TypeError(NOT_A_DRIVER % (backlight,))
    if strings is not None:
        if not isinstance(backlight, ISL97677):
            raise ValueError("strings is for the ISL97677. On an ISL97671, set its channels")
        strings = checked_int("strings", strings, 1, 8)
    if isinstance(backlight, ISL97671):
        trial: Trial = ISL97671Trial(backlight)
    elif isinstance(backlight, ISL97677):
        trial = ISL97677Trial(backlight, strings)
    elif isinstance(backlight, ISL97694A):
        trial = ISL97694ATrial(backlight)
    else:
        raise TypeError("the self-test needs a chip on I2C: an ISL97671, ISL97677 or ISL97694A")
    backlight._run_awake(lambda _: trial.run())
    return Report([Check(*check) for check in trial.checks], trial.readings, trial.found)
