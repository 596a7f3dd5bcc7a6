"""Drivers for the ISL976xx LED backlight chips. Import the module named after your chip."""

__version__ = "0.1.0"
