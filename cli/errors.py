"""The command's exit statuses, and the failures that carry them."""

import sys

HARDWARE, USAGE, FAULT = 1, 2, 3


class Failure(Exception):
    """One line for the user: the cause, and the usual fix."""

    status = HARDWARE

    def report(self) -> int:
        """Prints it, and returns the exit status."""
        print(f"isl976xx: {self}", file=sys.stderr)
        return self.status


class Served(Failure):
    """A service has the chip, so nothing else may touch it."""


class BadInput(Failure):
    status = USAGE
