"""Draws the pictures of docs/wiring.md. Run it with ``python tools/wiring.py``.

A drawing is boxes with a pin on each row, and nets that join pins. Rows count downwards.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import schemdraw
from schemdraw import elements

Point = tuple[float, float]
ROW = 0.8
POWER, SUPPLY, GROUND = "#d02020", "#c06000", "#555555"
BLUE, GREEN, PURPLE, TEAL, PINK = "#1060d0", "#108030", "#9030b0", "#008890", "#d04090"
PULL_DOWN = "The resistor on EN keeps the chip off until the program starts, and in deep sleep."

#: The label of the header's pin for each job.
HOSTS = {
    "pico": {
        "title": "Raspberry Pi Pico",
        "3V3": "3V3 (pin 36)",
        "GND": "GND (pin 3)",
        "SDA": "GP0 (pin 1)",
        "SCL": "GP1 (pin 2)",
        "SCK": "GP18 (pin 24)",
        "MOSI": "GP19 (pin 25)",
        "MISO": "GP16 (pin 21)",
        "CS": "GP10 (pin 14)",
        "PWM": "GP9 (pin 12)",
        "EN": "GP5 (pin 7)",
        "ENPS": "GP11 (pin 15)",
    },
    "pi": {
        "title": "Raspberry Pi",
        "3V3": "3V3 (pin 1)",
        "GND": "GND (pin 6)",
        "SDA": "GPIO 2 (pin 3)",
        "SCL": "GPIO 3 (pin 5)",
        "SCK": "GPIO 11 (pin 23)",
        "MOSI": "GPIO 10 (pin 19)",
        "MISO": "GPIO 9 (pin 21)",
        "CS": "GPIO 8 (pin 24)",
        "PWM": "GPIO 18 (pin 12)",
        "EN": "GPIO 23 (pin 16)",  # GPIO 0 to 8 are pulled up at boot
        "ENPS": "GPIO 24 (pin 18)",
    },
}
#: From the pin tables of FN7631, FN7953 and FN7839, for the QFN packages.
CHIPS = {
    "ISL97671": "FAULT 1; VIN 2; EN 3; PWM 5; SDA 6; SCL 7; AGND 9; PGND 19",
    "ISL97686": "SDO 1; CS 2; CLK 3; SDI 4; EN_VSYNC 6; VIN 8; EN 9; AGND 10; CSEL 28; PGND 22, 27",
    "ISL97692": "AGND 1; ENPS 4; PWMI 5; EN 6; VIN 7; PGND 10",
}


class Box(NamedTuple):
    title: str
    x: float
    width: float
    left: dict[str, int]  # the row of each pin
    right: dict[str, int]
    labels: dict[str, str]


class Net(NamedTuple):
    pins: str  # as in "host.SDA chip.SDA"
    colour: str
    x: float  # where it runs from row to row


class Resistor(NamedTuple):
    pins: str  # it joins the wires of these two
    value: str
    x: float


class Wiring(NamedTuple):
    boxes: dict[str, Box]
    nets: list[Net]
    resistors: list[Resistor]
    note: str

    def label(self, pin: str) -> str:
        box, name = pin.split(".")
        return self.boxes[box].labels.get(name, name)

    def point(self, pin: str) -> Point:
        key, name = pin.split(".")
        box = self.boxes[key]
        if name in box.left:
            return box.x, -ROW * box.left[name]
        return box.x + box.width, -ROW * box.right[name]


def header(host: str, rows: dict[str, int]) -> Box:
    return Box(HOSTS[host]["title"], 0, 3.8, {}, rows, HOSTS[host])


def chip(title: str, x: float, width: float, left: dict[str, int], right: dict[str, int]) -> Box:
    table = (pin.split(maxsplit=1) for pin in CHIPS[title.split()[0]].split(";"))
    labels = {name: f"{name} ({number})" for name, number in table}
    return Box(title, x, width, left, right, labels)


def supply(volts: str, x: float, minus: int) -> Box:
    return Box(f"LED supply\n{volts}", x, 2.8, {"+": 0, "−": minus}, {}, {})


def i2c(host: str) -> Wiring:
    left = {"PWM": 0, "SDA": 3, "SCL": 4, "EN": 5, "AGND": 8}
    boxes = {
        "host": header(host, {"3V3": 0, "SDA": 3, "SCL": 4, "EN": 5, "GND": 8}),
        "chip": chip("ISL97671", 9, 5, left, {"VIN": 0, "FAULT": 2, "PGND": 8}),
        "supply": supply("4.5 to 26.5 V", 16, 8),
    }
    nets = [
        Net("host.3V3 chip.PWM", POWER, 8.2),
        Net("host.EN chip.EN", PURPLE, 8),
        Net("host.SDA chip.SDA", BLUE, 8),
        Net("host.SCL chip.SCL", GREEN, 8),
        Net("host.GND chip.AGND", GROUND, 8),
        Net("supply.+ chip.VIN", SUPPLY, 15),
        Net("supply.− chip.PGND", GROUND, 15),
    ]
    note = f"{PULL_DOWN}\nFAULT is near the LED supply's voltage. Never wire it to a GPIO."
    pull_down = [Resistor("host.EN host.GND", "4.7k", 6)]
    if host == "pi":
        return Wiring(
            boxes, nets, pull_down, f"{note}\nThe Pi has its own pull-ups on SDA and SCL."
        )
    pull_ups = [
        Resistor("host.3V3 host.SDA", "4.7k", 4.5),
        Resistor("host.3V3 host.SCL", "4.7k", 6.5),
    ]
    return Wiring(boxes, nets, pull_ups + pull_down, note)


def spi(host: str) -> Wiring:
    first = {"CLK": 0, "CS": 1, "SDI": 2, "EN": 3, "AGND": 6, "SDO": 7}
    second = {"SDI": 10, "AGND": 11, "CS": 12, "CLK": 13, "EN": 14, "SDO": 16}
    power = {"VIN": 0, "PGND": 2, "CSEL": 3, "EN_VSYNC": 4}
    buffer = {"VCC": 15, "IN": 16, "GND": 17}
    rows = {"SCK": 0, "CS": 1, "MOSI": 2, "EN": 3, "GND": 6, "3V3": 12, "MISO": 16}
    boxes = {
        "host": header(host, rows),
        "a": chip("ISL97686 (zones 0 to 3)", 12, 6, first, power),
        "b": chip("ISL97686 (zones 4 to 7)", 12, 6, second, {p: r + 10 for p, r in power.items()}),
        "buffer": Box("Optional\nbuffer", 4.8, 2.6, {"OUT": 16}, buffer, {}),
        "supply": supply("9 to 32 V", 20.2, 2),
    }
    nets = [
        Net("host.3V3 buffer.VCC", POWER, 7.8),
        Net("host.EN a.EN b.EN", PINK, 8.4),
        Net("host.SCK a.CLK b.CLK", GREEN, 9.1),
        Net("host.CS a.CS b.CS", PURPLE, 9.8),
        Net("host.MOSI a.SDI", BLUE, 9),
        Net("a.SDO b.SDI", BLUE, 11.3),
        Net("b.SDO buffer.IN", TEAL, 9),
        Net("host.MISO buffer.OUT", TEAL, 4.3),
        Net("host.GND a.AGND b.AGND", GROUND, 10.5),
        Net("buffer.GND", GROUND, 8.4),
        Net("supply.+ a.VIN b.VIN", SUPPLY, 19.5),
        Net("supply.− a.PGND a.CSEL a.EN_VSYNC b.PGND b.CSEL b.EN_VSYNC", GROUND, 18.7),
    ]
    notes = (
        PULL_DOWN,
        "SDO may reach 5 V. Never wire it straight to a GPIO.",
        "Pin 14, the third PGND, goes only to the foot of the board's sense resistor. Add no wire.",
    )
    return Wiring(boxes, nets, [Resistor("host.EN host.GND", "4.7k", 6)], "\n".join(notes))


def pins(host: str) -> Wiring:
    left = {"PWMI": 0, "ENPS": 1, "EN": 2, "AGND": 5}
    boxes = {
        "host": header(host, {"PWM": 0, "ENPS": 1, "EN": 2, "GND": 5}),
        "chip": chip("ISL97692", 9, 5, left, {"VIN": 0, "PGND": 5}),
        "supply": supply("2.4 to 5.5 V", 16, 5),
    }
    nets = [
        Net("host.PWM chip.PWMI", BLUE, 8),
        Net("host.ENPS chip.ENPS", GREEN, 8),
        Net("host.EN chip.EN", PURPLE, 8),
        Net("host.GND chip.AGND", GROUND, 8),
        Net("supply.+ chip.VIN", SUPPLY, 15),
        Net("supply.− chip.PGND", GROUND, 15),
    ]
    return Wiring(boxes, nets, [Resistor("host.EN host.GND", "4.7k", 6)], PULL_DOWN)


DRAWINGS = {
    f"wiring-{link.__name__}-{host}.svg": link(host) for link in (i2c, spi, pins) for host in HOSTS
}


def draw(wiring: Wiring) -> bytes:
    schemdraw.svgconfig.text = "text"  # not outlines, so that it can be searched
    sheet: Any = schemdraw.Drawing(canvas="svg", show=False)
    sheet.config(bgcolor="white", font="Arial, sans-serif", fontsize=14, lw=1.8, margin=0.5)

    def text(x: float, y: float, words: str, align: str) -> None:
        label: Any = elements.Label().at((x, y - 0.08)).theta(0)  # its centre sits high
        sheet.add(label.label(words, halign=align, valign="center", ofst=0))

    def line(start: Point, end: Point, colour: str = "black") -> None:
        if start != end:
            sheet.add(elements.Line().endpoints(start, end).color(colour))

    for key, box in wiring.boxes.items():
        rows = [*box.left.values(), *box.right.values()]
        top, bottom = 0.5 - ROW * min(rows), -0.5 - ROW * max(rows)
        left, right = box.x, box.x + box.width
        corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
        for index, corner in enumerate(corners):
            line(corners[index - 1], corner)
        for index, words in enumerate(reversed(box.title.split("\n"))):
            text((left + right) / 2, top + 0.4 + 0.5 * index, words, "center")
        for side, inset, align in ((box.left, 0.2, "left"), (box.right, -0.2, "right")):
            for name in side:
                x, y = wiring.point(f"{key}.{name}")
                text(x + inset, y, wiring.label(f"{key}.{name}"), align)

    for net in wiring.nets:
        points = [wiring.point(pin) for pin in net.pins.split()]
        heights = [y for _, y in points]
        low, high = min(heights), max(heights)
        line((net.x, low), (net.x, high), net.colour)
        for x, y in points:
            line((x, y), (net.x, y), net.colour)
        for y in sorted(set(heights)):
            branches = heights.count(y) + (y < high) + (y > low or net.colour == GROUND)
            if branches > 2:
                sheet.add(elements.Dot().at((net.x, y)).color(net.colour))
        if net.colour == GROUND:
            sheet.add(elements.Ground().at((net.x, low)).theta(0).color(GROUND))

    for resistor in wiring.resistors:
        start, end = ((resistor.x, wiring.point(pin)[1]) for pin in resistor.pins.split())
        sheet.add(elements.Resistor().endpoints(start, end))  # type: ignore[no-untyped-call]
        text(resistor.x + 0.4, (start[1] + end[1]) / 2, resistor.value, "left")
        for point in (start, end):
            sheet.add(elements.Dot().at(point))

    floor = sheet.get_bbox().ymin
    for index, words in enumerate(wiring.note.split("\n")):
        text(0, floor - 0.8 - 0.55 * index, words, "left")
    return bytes(sheet.get_imagedata("svg"))


if __name__ == "__main__":
    for file, drawing in DRAWINGS.items():
        (Path(__file__).parent.parent / "docs/images" / file).write_bytes(draw(drawing))
