"""The board's pins, and how they are wired to the chip."""
