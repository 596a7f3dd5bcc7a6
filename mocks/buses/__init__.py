"""I2C, SPI and pins, as a driver sees them."""
