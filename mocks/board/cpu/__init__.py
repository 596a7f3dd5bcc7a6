"""The processor and its time: what takes time, interrupts, and how a program is compiled."""
