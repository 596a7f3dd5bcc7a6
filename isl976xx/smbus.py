"""What the ISL97671 and ISL97677 report."""

from collections import namedtuple

#: The Fault/Status register at one moment. ``channels_down`` is 2 for two or more.
Status = namedtuple(
    "Status", ("on", "fault", "thermal", "overcurrent", "channels_down", "failed_channels")
)
