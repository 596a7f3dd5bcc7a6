"""Virtual time, records, signals and readings."""
