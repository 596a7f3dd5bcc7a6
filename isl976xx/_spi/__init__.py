"""The wire and the frames of a chain of ISL97686."""
