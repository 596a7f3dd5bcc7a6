"""The read-only registers of the ISL97671 and ISL97677: reading faults, and clearing them."""

from micropython import const

from ._fields import Field
from ._smbus import BL_CTL, CONTROL, IDENTITY, STATUS
from .smbus import Status

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from ._smbus import SMBusLight

# Table 2A of FN7631 and of FN6996
TWO_DOWN = Field(STATUS, "2_CH_SD", bit=5)
ONE_DOWN = Field(STATUS, "1_CH_SD", bit=4)
BL_STAT = Field(STATUS, "BL_STAT", bit=3)
OV_CURR = Field(STATUS, "OV_CURR", bit=2)
THRM_SHDN = Field(STATUS, "THRM_SHDN", bit=1)
FAULT = Field(STATUS, "FAULT", bit=0)

LED_PANEL = Field(IDENTITY, "LED_PANEL", bit=7)
MFG = Field(IDENTITY, "MFG", bit=3, width=4)


def channels_down(status: int) -> int:
    return 2 if TWO_DOWN.decode(status) else int(ONE_DOWN.decode(status))


class Snapshot:
    """The faults at one moment, from two reads at most."""

    def __init__(self, light: "SMBusLight") -> None:
        registers = light.registers
        status = registers.read(STATUS)
        #: Whether the chip is switched on and not shut down, even if it has no string left.
        self.running = BL_STAT.decode(status)
        self.fault = FAULT.decode(status)
        self.thermal = THRM_SHDN.decode(status)
        self.overcurrent = OV_CURR.decode(status)
        self.down = channels_down(status)
        #: Both datasheets deem it on when BL_STAT is set and the channel register is not 0.
        self.on = self.running
        self.failed: "tuple[int, ...] | None" = None
        #: Whether the channels read otherwise than they are wanted.
        self.mask_differs = False
        if light.CHANNELS in registers.table:
            self.failed = ()
            if self.running:
                self.read_channels(light)
        elif self.running and self.down:  # FN6996 only names the register, so it is seldom asked
            self.on = registers.transfer(light.CHANNELS) != 0

    def read_channels(self, light: "SMBusLight") -> None:
        from ._channels import channels_of, wanted_mask

        mask, wanted = light.registers.read(light.CHANNELS), wanted_mask(light)
        missing = channels_of(wanted & ~mask)
        self.on, self.mask_differs = mask != 0, mask != wanted
        if missing and light.registers.chips > 1:  # a healthy chip's zeros hide the fault bits
            self.fault, self.down = True, min(2, len(missing))
        if self.down:
            self.failed = missing


def read_status(light: "SMBusLight") -> Status:
    seen = Snapshot(light)
    return Status(seen.on, seen.fault, seen.thermal, seen.overcurrent, seen.down, seen.failed)


def clear_faults(light: "SMBusLight") -> None:
    registers = light.registers
    registers.transfer(STATUS, 0)
    status = registers.read(STATUS)
    # FAULT need not show a cooled chip that stays dark, nor the trouble of one chip among several.
    stopped = not BL_STAT.decode(status) and (light.LATCHES_HEAT or registers.chips > 1)
    faulty = FAULT.decode(status) or (registers.chips > 1 and Snapshot(light).fault)
    if (stopped or faulty) and BL_CTL.read(light):
        restart(light)


def restart(light: "SMBusLight") -> None:
    """Toggles BL_CTL, which clears the faults and tries every channel again."""
    from ._rerouting import catch_up

    catch_up(light)
    light.registers.transfer(CONTROL, light.mode_bits())
    light.restore()
