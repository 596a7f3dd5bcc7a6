"""The modules that a program imports."""
