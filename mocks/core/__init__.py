"""Virtual time, records, signals and readings, and what the command shares with the bench."""
