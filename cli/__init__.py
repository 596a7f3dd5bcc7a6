"""The isl976xx command. It needs CPython."""
