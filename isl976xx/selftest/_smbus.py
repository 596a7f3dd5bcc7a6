"""What the self-tests of the ISL97671 and ISL97677 share: ID, faults and modes."""

from .._i2c.smbus import channels_down
from ..isl97671 import BL_STAT, BRT, CH, FAULT, MODE, OV_CURR, REV, THRM_SHDN
from ._trial import DISAGREES, HAS_RESET, LOW, MOMENT, Failed, Trial

# The ISL97677 has these, and their bits, in the same places.
BRIGHTNESS = BRT.address
CONTROL = MODE.address
STATUS = FAULT.address

COOL_IT = "Check the thermal pad, and look for shorted LEDs; then clear the faults"
SAYS_DARK = (
    "BL_STAT says that it is dark. "
    "Check that EN and PWM are high, and any other chip at this address"
)
ALL_FAILED = "Check the panel's connector, and that the OVP divider suits the LEDs"


class SMBusTrial(Trial):
    OFF = MODE.encode("i2c")

    def identify(self) -> None:
        try:
            self.chip._identify()
        except RuntimeError as error:
            raise Failed("identity", "%s. Check the part's marking and the address" % error)
        identity = self.read(REV.address)
        if identity & ~REV.bit_mask == self.registers.default(REV.address):
            part = "an ISL97671 or ISL97677, of revision %d" % REV.decode(identity)
        else:
            part = "we do not know this part's, so please report it"
        self.note("identity", "ok", "ID 0x%02x: %s" % (identity, part))
        status = self.status()
        if not FAULT.decode(status):
            self.note("faults", "ok", "none is on record")
            return
        if channels_down(status) and self.may_be_unused(channels_down(status)):
            self.note("faults", "skipped", "channels are shut down, which may be the unused ones")
            return
        self.ask_how_faults_clear()
        what = "a failed string" if channels_down(status) else "a fault that has passed"
        advice = "The test clears it. If it comes back, check the strings, the supply and the heat"
        self.note("faults", "failed", "%s is on record. %s" % (what, advice))

    def status(self) -> int:
        """Ends the test if the chip has shut itself down, as switching it would light it again."""
        status = self.read(STATUS)
        if THRM_SHDN.decode(status):
            raise Failed("faults", "it has overheated. " + COOL_IT)
        if OV_CURR.decode(status):
            advice = "Check V_OUT for a short, and the inductor and the diode; then cycle the power"
            raise Failed("faults", "input overcurrent. " + advice)
        return status

    def may_be_unused(self, down: int) -> bool:
        """Whether channels with no string can account for that many being shut down."""
        return False

    def switch_on(self, name: str, settings: "dict[int, int]", seconds: float) -> int:
        """Returns the status, or ends the test if the chip has not stayed switched on."""
        kept, status = self.glow(settings, seconds), self.status()
        if not kept:
            raise Failed(name, "BL_CTL does not stay set, or " + HAS_RESET)
        return status

    def glow_steadily(self, name: str, settings: "dict[int, int]", seconds: float) -> int:
        """The same, where the datasheet leaves no doubt that BL_STAT must then be set."""
        status = self.switch_on(name, settings, seconds)
        if not BL_STAT.decode(status):
            raise Failed(name, SAYS_DARK)
        return status

    def ask_how_faults_clear(self) -> None:
        """Only a FAULT bit that has outlived its cause can tell."""
        if self.read(STATUS) & ~BL_STAT.bit_mask == FAULT.bit_mask:
            self.write(STATUS, 0)
            stays = FAULT.decode(self.read(STATUS))
            self.readings["fault_clearing"] = "toggle" if stays else "write"

    def try_modes(self) -> None:
        self.try_i2c_mode()
        self.try_dpst_mode()
        self.keeps_levels_in_pwm_mode = self.takes_a_level(MODE.encode("pwm"))
        if self.keeps_levels_in_pwm_mode:  # the datasheets say only that it does not heed them
            self.note("pwm mode", "ok", "it keeps a level from the bus, for when the mode ends")
        else:
            self.note("pwm mode", "ok", "it ignores a level from the bus")
        self.try_pin_modes()

    def try_i2c_mode(self) -> None:
        self.glow_steadily("i2c mode", self.dim_settings(), MOMENT)
        channels_when_on = self.any_channel_shows()
        self.switch_off("i2c mode")
        if channels_when_on:
            self.readings["channels_when_off"] = "mask" if self.any_channel_shows() else "zero"
        if self.takes_a_level(MODE.encode("i2c")):
            self.note("i2c mode", "ok", "it switches on and off, and takes a level")
        else:
            self.note("i2c mode", "failed", "it ignores the level. " + DISAGREES)

    def try_dpst_mode(self) -> None:
        """What a low PWM pin does in this mode is not given, nor whether it counts as I2C's."""
        settings = self.dim_settings()
        settings[CONTROL] = MODE.encode("dpst", settings[CONTROL])
        self.glow(settings, MOMENT)
        running = BL_STAT.decode(self.status())
        self.switch_off("dpst mode")
        if not running:
            self.note("dpst mode", "skipped", "it reads as dark, as it may with the PWM pin low")
        elif self.takes_a_level(MODE.encode("dpst")):
            self.note("dpst mode", "ok", "it switches on and off, and takes a level")
        else:
            self.note("dpst mode", "skipped", "it takes no level in this mode. Please report that")

    def switch_off(self, name: str) -> None:
        self.write(CONTROL, self.OFF)
        if BL_STAT.decode(self.read(STATUS)):
            raise Failed(name, "BL_STAT stays set when it is switched off. " + DISAGREES)

    def any_channel_shows(self) -> bool:
        return bool(self.registers.transfer(CH.address))

    def takes_a_level(self, mode_bits: int) -> bool:
        """In the dark. It is read back in I2C mode, where it can only mean what was written."""
        self.write(CONTROL, self.OFF)
        self.write(BRIGHTNESS, 0)
        self.write(CONTROL, mode_bits)
        self.write(BRIGHTNESS, LOW)
        self.write(CONTROL, self.OFF)
        return self.read(BRIGHTNESS) == LOW

    def try_pin_modes(self) -> None:
        """Those in which the PWM pin, which may be tied high, sets the duty."""
