"""The wires in the manual's drawings join what tools/wiring.py says. If not, run that script."""

import math
import re
import runpy
from xml.etree import ElementTree

import pytest

from helpers.rigs import ROOT

SCRIPT = runpy.run_path(str(ROOT / "tools/wiring.py"))
DRAWINGS = SCRIPT["DRAWINGS"]


def touches(point, wire):
    start, end = wire
    return math.dist(start, point) + math.dist(point, end) - math.dist(start, end) < 1e-3


def trace(svg):
    """The labels on each net, those on either side of each resistor, and all the text."""
    root = ElementTree.fromstring(svg)
    texts = [
        ((float(text.get("x")), float(text.get("y")) + float(text[0].get("dy"))), text[0].text)
        for text in root.findall(".//{*}text")
    ]
    edges, zigzags, nets = [], [], []
    for path in root.findall(".//{*}path"):
        numbers = [float(n) for n in re.findall(r"-?[\d.]+(?:e-?\d+)?", path.get("d"))]
        points = list(zip(numbers[::2], numbers[1::2]))
        ends = points[0], points[-1]
        straight = all(touches(point, ends) for point in points)
        if "stroke:black" in path.get("style"):
            (edges if straight else zigzags).append(ends)
        elif straight:
            joined = [
                net
                for net in nets
                if any(
                    touches(a, wire) or touches(b, ends) for wire in net for a, b in zip(ends, wire)
                )
            ]
            nets = [net for net in nets if net not in joined] + [sum(joined, [ends])]

    def labels(net):
        pins = [end for wire in net for end in wire if any(touches(end, edge) for edge in edges)]
        return sorted(min(texts, key=lambda text: math.dist(text[0], pin))[1] for pin in pins)

    resistors = [
        sorted(labels(net) for net in nets if any(touches(e, wire) for wire in net for e in ends))
        for ends in zigzags
    ]
    return sorted(map(labels, nets)), sorted(resistors), sorted(words for _, words in texts)


@pytest.mark.parametrize("name", DRAWINGS)
def test_a_drawing_has_the_connections_of_the_script(name):
    wiring = DRAWINGS[name]
    nets = [net.pins.split() for net in wiring.nets]
    net_of = {pin: sorted(map(wiring.label, net)) for net in nets for pin in net}
    traced, resistors, text = trace((ROOT / "docs/images" / name).read_bytes())
    assert traced == sorted(net_of[net[0]] for net in nets)
    assert resistors == sorted(sorted(map(net_of.get, r.pins.split())) for r in wiring.resistors)
    fresh = ElementTree.fromstring(SCRIPT["draw"](wiring)).itertext()
    assert text == sorted(filter(None, map(str.strip, fresh)))
    assert f"(images/{name})" in (ROOT / "docs/wiring.md").read_text()


@pytest.mark.parametrize("name", DRAWINGS)
def test_nothing_above_3v3_reaches_the_host(name):
    for net in DRAWINGS[name].nets:
        assert not ("host." in net.pins and re.search(r"\.(FAULT|SDO|VIN|\+)", net.pins))


@pytest.mark.parametrize(
    ("file", "code"),
    [
        ("docs/recipes.md", "busio.I2C(board.GP{SCL}, board.GP{SDA})"),
        ("docs/recipes.md", "enable = digitalio.DigitalInOut(board.GP{EN})"),
        ("docs/recipes.md", "sda=Pin({SDA}), scl=Pin({SCL})"),
        ("docs/recipes.md", "busio.SPI(board.GP{SCK}, MOSI=board.GP{MOSI})"),
        ("docs/recipes.md", "ISL97686(spi, digitalio.DigitalInOut(board.GP{CS})"),
        ("examples/isl976xx_chain_bringup.py", "board.GP{SCK}, board.GP{MOSI}, board.GP{MISO}"),
        ("examples/isl976xx_pwm_pin.py", "PWMI on D{PWM}, EN on D{EN} and ENPS on D{ENPS}"),
    ],
)
def test_the_programs_use_the_pins_that_are_drawn(file, code):
    gpios = {job: label.split()[0][2:] for job, label in SCRIPT["HOSTS"]["pico"].items()}
    assert code.format(**gpios) in (ROOT / file).read_text()
