name: Bug report
description: Something does not work, or a real chip differs from its model.
body:
  - type: textarea
    id: what
    attributes:
      label: What happened?
      description: Say what you did, what you expected, and what you saw. Include the smallest program that shows it, and the whole error.
    validations:
      required: true
  - type: input
    id: chip
    attributes:
      label: Chip
      description: Give its part number, and say whether it is real or simulated.
      placeholder: A real ISL97671, with six strings of ten LEDs
    validations:
      required: true
  - type: input
    id: host
    attributes:
      label: Board and versions
      description: Name the board or computer, its Python, and the version of isl976xx.
      placeholder: Pico, MicroPython 1.29, isl976xx 0.1.0
    validations:
      required: true
  - type: textarea
    id: selftest
    attributes:
      label: Self-test
      description: >-
        If your chip is on I2C, run `isl976xx --chip isl97671 selftest --json` with its part number, and paste
        the output, even if every check passed. On a microcontroller, paste what
        `examples/isl976xx_selftest.py` prints. The panel goes dark and then glows for about a second.
      render: text
