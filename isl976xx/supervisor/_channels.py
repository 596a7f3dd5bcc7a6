"""The ISL97671's channels, which read the same whether they have failed or are disabled."""

from ..isl97671 import CH, ISL97671


class Channels:
    def __init__(self, chip: ISL97671) -> None:
        self.chip = chip
        self.registers = chip._registers

    def is_enabled(self, channel: int) -> bool:
        return bool(self.registers.target_of(CH) >> channel & 1)

    def follow(self) -> None:
        """Learns of those that another program disables, or they would pass for failed."""
        self.registers.set_target_of(CH, self.chip._read_mask())

    def count_as_disabled(self, channel: int) -> None:
        self.registers.set_target_of(CH, self.registers.target_of(CH) & ~(1 << channel))

    def retry(self, channel: int) -> None:
        self.chip._retry_channel(channel)
