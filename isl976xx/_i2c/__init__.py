"""What the chips on I2C share."""
