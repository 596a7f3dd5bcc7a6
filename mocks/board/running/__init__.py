"""Running a program: from the command, or from a test."""
