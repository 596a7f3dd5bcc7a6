"""Strings, the boost, heat and the fault machine. Nothing here knows a bus, pin or register."""
