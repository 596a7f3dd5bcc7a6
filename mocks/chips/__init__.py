"""A file for each chip or family: its figures, its front end, and the rules that differ."""
