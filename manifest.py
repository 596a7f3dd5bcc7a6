"""For freezing into MicroPython firmware. Run "make mpy" first, which gathers the dependencies."""

# ruff: noqa: F821 - the firmware's build supplies these functions
metadata(description="Driver for the Renesas ISL976xx LED backlight chips", version="0.1.0")

package("isl976xx")

DEPENDENCIES = "build/freeze"
package("adafruit_bus_device", ["__init__.py", "i2c_device.py", "spi_device.py"], DEPENDENCIES)
package("adafruit_register", ["__init__.py", "i2c_bits.py", "register_bits.py"], DEPENDENCIES)
module("adafruit_ticks.py", DEPENDENCIES)
