"""What the ISL97671 and ISL97677 report."""

from collections import namedtuple

Status = namedtuple(
    "Status", ("on", "fault", "thermal", "overcurrent", "channels_down", "failed_channels")
)
"""A named tuple of the faults at one moment.

- ``on``: the chip is switched on, and has at least one channel left.
- ``fault``: there is a fault, or there has been one since ``clear_faults()``.
- ``thermal``: the chip has shut down from heat.
- ``overcurrent``: the input current is too high.
- ``channels_down``: how many channels have failed: 0, 1, or 2 for two or more.
- ``failed_channels``: a tuple of their numbers, which is empty while the chip is switched off or
  shut down. On the ISL97677 it is None.
"""
