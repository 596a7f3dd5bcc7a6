from .adapters import DAC as DAC
from .adapters import PWM as PWM
from .backlight import Backlight as Backlight
from .dc import DCDimmer as DCDimmer
from .dimmer import Dimmer as Dimmer
from .frame import FrameFormat as FrameFormat
from .isl97671 import ISL97671 as ISL97671
from .isl97671a import ISL97671A as ISL97671A
from .isl97677 import ISL97677 as ISL97677
from .isl97686 import ISL97686 as ISL97686
from .isl97687 import ISL97687 as ISL97687
from .isl97692 import ISL97692 as ISL97692
from .isl97693 import ISL97693 as ISL97693
from .isl97694a import ISL97694A as ISL97694A
from .panel import Panel as Panel
from .selftest import Check as Check
from .selftest import Report as Report
from .smbus import Status as Status
from .strapped import ISL97671PWM as ISL97671PWM
from .strapped import ISL97677PWM as ISL97677PWM
from .strapped import ISL97694APWM as ISL97694APWM
from .supervisor import Event as Event
from .supervisor import Supervisor as Supervisor

__version__: str
