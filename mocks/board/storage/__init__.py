"""The board's drive."""
