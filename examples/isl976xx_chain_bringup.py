# SPDX-FileCopyrightText: 2026 The isl976xx contributors
# SPDX-License-Identifier: MIT
"""Finds the FrameFormat of an ISL97686 board, with no zone above 7% duty.

Wire SCK, MOSI to the first SDI, and D10 to CS. Tie EN to 3V3. The last SDO goes to MISO through
a 3.3 V buffer, as it may reach 5 V. Then answer the questions on the serial console.
"""

import time

import board
import digitalio

from isl976xx.isl97686 import ISL97686, FrameFormat

spi = board.SPI()  # on a Pico: busio.SPI(board.GP18, board.GP19, board.GP16)
cs = digitalio.DigitalInOut(board.D10)  # on a Pico: board.GP10


def ask(question, answers):
    while True:
        answer = input(f"{question} ({'/'.join(answers)}) ").strip().lower()
        if answer in answers:
            return answer


def light(chips, zones, **layout):
    chain = ISL97686(spi, cs, chips=chips, frame=FrameFormat(**layout))
    chain.show(zones)
    chain.enabled = True
    time.sleep(1)
    return chain


# On the wrong clock edge the bits slip, and the chain no longer measures whole bytes.
for phase in (0, 1):
    bits = ISL97686(spi, cs, frame=FrameFormat(phase=phase)).measure_chain()
    print("Clock phase", phase, "finds", bits, "bits")
    sizes = {str(bits // (4 * word)): word for word in (10, 16) if bits % (4 * word) == 0}
    if sizes:
        break
else:
    raise SystemExit("That is no whole number of chips with 10- or 16-bit words.")

count = ask("How many chips are in the chain?", sorted(sizes))
chips, layout = int(count), {"word_bits": sizes[count], "phase": phase}

# Read backwards, 8 then 16 becomes 64 then 32, or nothing at all in a 16-bit word.
print("Watch the whole panel.")
for level in (8, 16):
    light(chips, [level] * 4 * chips, **layout)
layout["msb_first"] = ask("Did it light, then get brighter?", ("y", "n")) == "y"

order = []
for slot in range(4):
    zones = [0] * 4 * chips
    zones[slot] = 16
    light(chips, zones, channel_order=(0, 1, 2, 3), **layout)
    left = [str(n + 1) for n in range(4) if n not in order]
    order.append(int(ask("Which CH of the first chip is lit?", left)) - 1)

light(chips, [0] * 4 * chips, **layout).deinit()
print(f"Use ISL97686(spi, cs, chips={chips}, frame={FrameFormat(channel_order=order, **layout)})")
