"""Runs the drivers on a CircuitPython or MicroPython image, on an emulated Raspberry Pi Pico."""
