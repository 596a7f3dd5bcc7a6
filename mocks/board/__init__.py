"""The stand-ins for a board's modules, and the runner of its programs."""
