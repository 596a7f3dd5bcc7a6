"""The command's exit statuses, and the failures that carry them."""

HARDWARE, USAGE, FAULT = 1, 2, 3


class Failure(Exception):
    """One line for the user: the cause, and the usual fix."""

    status = HARDWARE


class BadInput(Failure):
    status = USAGE
