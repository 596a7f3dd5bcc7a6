"""Every public operation of the I2C drivers, for the tests that disturb each in turn."""

GET = object()
# Each member's arguments if it is a method, or the values to set it to.
OPERATIONS = {
    "level": [GET, 0, 1, 255],
    "brightness": [GET, 0.9],
    "enabled": [GET, True, False],
    "max_level": [GET],
    "mode": [GET, "i2c", "pwm", "dpst", "direct"],
    "dpst_scale": [GET, 0.5],
    "status": [GET],
    "revision": [GET],
    "resolution": [GET, 8, 10, 12, 16],
    "phase_shift": [GET, True],
    "phase_step": [GET, 20],
    "dc_level": [GET, 100],
    "channels": [GET, (0, 1, 5)],
    "short_threshold": [GET, 3.6],
    "switching_frequency": [GET, 1_200_000],
    "reset": [()],
    "sleep": [()],
    "wake": [()],
    "asleep": [GET],
    "restore": [()],
    "deinit": [()],
    "clear_faults": [()],
    "retry_channel": [(2,)],
    "read_register": [(0,)],
    "write_register": [(0, 10)],
}


# The constructors' arguments, which refuse to be set.
FIXED = {"i2c", "address", "bus", "enable", "pwm", "chips"}


def perform(backlight, member, value):
    if callable(getattr(type(backlight), member)):
        getattr(backlight, member)(*value)
    elif value is GET:
        getattr(backlight, member)
    else:
        setattr(backlight, member, value)
