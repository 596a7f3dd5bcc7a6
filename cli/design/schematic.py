"""Draws a design: the boost above the chip, its settings to the left, its LEDs to the right."""

from __future__ import annotations

from schemdraw import elements

from ..units import engineering as shown
from .corners import has_protection_fet
from .inputs import ANALOG_DIMMING, UP, driven, grounded
from .parts import SETTINGS, parts_of
from .pen import ALARM, INK, Pen, Point, caption
from .pins import channels_of, pins_of
from .working import Design

WIDTH, LEAD, ROW = 9.0, 1.1, 1.5  # of the chip, whose top left corner is the origin
LEFT, SWITCH = -8.0, 8.0  # where the supply enters, and the boost's switch
OVP_ROW, FIRST_CHANNEL, FIRST_STRING = -1.4, -5.4, 21.0
#: The resistors whose other end no text names.
UNNAMED_RETURNS = {"FN7631": ("FPWM",), "FN6996": ("RSET", "FPWM", "FSW")}


def as_svg(result: Design) -> bytes:
    return _Schematic(result).draw()


class _Schematic:
    def __init__(self, result: Design) -> None:
        self.result, self.needs, self.pen = result, result.needs, Pen()
        self.parts = parts_of(result)
        self.pins = pins_of(self.needs.chip, self.needs.package)
        self.rail = 7.5 if "GD" in self.pins else 5.0
        self.row = 0.0  # of the last pin on the left
        self.notes: list[tuple[str, bool]] = []  # and whether the text gives each

    def draw(self) -> bytes:
        self._supply()
        self._switch()
        self._output()
        lowest_channel = self._strings()
        self._host()
        self._settings()
        self._compensation()
        bottom = min(self.row, lowest_channel) - 1.3
        self._body(bottom)
        self._legend(bottom - 3)
        return self.pen.svg()

    def _pin(self, name: str, edge: Point, outward: Point, numbers: slice = slice(None)) -> Point:
        """Draws its lead, name and numbers, and returns the lead's end."""
        (x, y), (dx, dy), pen = edge, outward, self.pen
        end, number = (x + LEAD * dx, y + LEAD * dy), ", ".join(self.pins[name][numbers])
        pen.wire(edge, end)
        if dx:
            pen.text((x - 0.2 * dx, y), name.replace("(", " ("), "left" if dx < 0 else "right")
            pen.text((x + 0.5 * dx, y + 0.28), number, "center", size=12)
        else:
            pen.text((x, y - 0.4 * dy), name, "center")
            pen.text((x + 0.15, y + 0.4 * dy), number, size=12)
        return end

    def _left(self, name: str, pitch: float = ROW) -> Point:
        self.row -= pitch
        return self._pin(name, (0, self.row), (-1, 0))

    def _top(self, name: str, x: float, numbers: slice = slice(None)) -> Point:
        return self._pin(name, (x, 0), (0, 1), numbers)

    def _terminal(self, at: Point, words: str) -> None:
        self.pen.dot(at, hollow=True)
        self.pen.text((at[0] - 0.3, at[1]), words, "right")

    def _supply(self) -> None:
        pen, needs, rail = self.pen, self.needs, self.rail
        pen.wire((LEFT, rail), (1, rail))
        pen.dot((LEFT, rail), hollow=True)
        pen.text((LEFT, rail + 0.6), f"Supply, {_volts(*needs.boost_range)}")
        self._shunt("Input capacitor", LEFT + 1.5)
        vin = self._top("VIN", 1)
        if "VIN capacitor" in self.parts:
            self._own_supply(vin)
        else:
            pen.wire(vin, (1, rail))
            pen.dot((1, rail))
        if has_protection_fet(self.result):
            self._protection_fet()
        else:
            pen.wire((1, rail), (5, rail))
            if "FAULT" in self.pins:
                pen.text((self._top("FAULT", 3.5)[0], 1.5), "open", "center", sure=False)
        if "FAULT" in self.pins:
            self.notes.append(("FAULT sits near VIN: never connect it to a GPIO.", True))
        pen.symbol("L", (5, rail), (SWITCH, rail))
        pen.above(self.parts["Inductor"], (6.5, rail))

    def _own_supply(self, vin: Point) -> None:
        pen, sure, x, y = self.pen, not self.result.bootstrapped, -2.8, 2.6
        pen.wire(vin, (vin[0], y), (x, y))
        pen.dot((x, y))
        pen.upright(self.parts["VIN capacitor"], x, y, y - 2)
        pen.ground((x, y - 2))
        pen.wire((x, y), (x, y + 1), (x + 0.6, y + 1), sure=sure)
        if sure:
            pen.dot((x + 0.6, y + 1), hollow=True)
            pen.text((x + 0.9, y + 1), f"Chip's supply, {_volts(*self.needs.vin_range)}")
        else:
            pen.text((x + 0.8, y + 1), "from V_OUT", sure=False)
            self.notes.append(("The bootstrap is our reading of FN7709's first page.", False))

    def _protection_fet(self) -> None:
        pen, rail = self.pen, self.rail
        fet, capacitor = self.parts["Protection FET"], self.parts["In-rush capacitor"]
        symbol = pen.add(
            elements.PFet().theta(90).reverse().anchor("source").at((2.75, rail)), False
        )
        pen.wire((1, rail), symbol.source, sure=False)
        pen.wire(symbol.drain, (5, rail), sure=False)
        pen.above(fet, (3, rail), sure=False)
        x, y = symbol.gate.x, rail - 2.6
        pen.wire(symbol.gate, self._top("FAULT", x))
        pen.symbol("C", (2, rail), (2, y))
        pen.wire((2, y), (x, y))
        pen.dot((2, rail))
        pen.dot((x, y))
        pen.lines((1.6, y - 0.65), caption(capacitor)[:2])
        optional = f"{fet.reference} and {capacitor.reference} are optional"
        self.notes.append(
            (f"{optional}. Without them, feed L1 directly and leave FAULT open.", False)
        )

    def _shunt(self, role: str, x: float) -> None:
        self.pen.dot((x, self.rail))
        self.pen.upright(self.parts[role], x, self.rail, self.rail - 2.4)
        self.pen.ground((x, self.rail - 2.4), power=True)

    def _switch(self) -> None:
        pen, rail = self.pen, self.rail
        pen.dot((SWITCH, rail))
        if "LX" in self.pins:
            pen.wire(self._top("LX", SWITCH), (SWITCH, rail))
            return
        symbol = pen.add(
            elements.NFet().theta(0).reverse().anchor("drain").at((SWITCH, rail - 0.5))
        )
        pen.wire((SWITCH, rail), symbol.drain)
        pen.lines((SWITCH + 0.3, rail - 1.5), caption(self.parts["Boost FET"]))
        pen.wire(self._top("GD", 3), (3, symbol.gate.y), symbol.gate)
        source, base = (SWITCH, rail - 3), (SWITCH, 1.9)
        pen.wire(symbol.source, source)
        pen.upright(self.parts["Sense resistor"], SWITCH, source[1], base[1])
        # FN7714: this PGND pin reaches ground only by way of the sense resistor's base.
        pen.wire(base, self._top("PGND", SWITCH, slice(1)))
        pen.wire(base, (SWITCH + 2, base[1]))
        pen.ground((SWITCH + 2, base[1]), power=True)
        pen.wire(source, (5, source[1]))
        pen.symbol("Z", (5, source[1]), self._top("CS", 5), sure=False)
        pen.lines((5.4, 2.8), [self.parts["CS filter"].reference, "RC filter"], sure=False)
        pen.dot(source)
        pen.dot(base)
        pin, resistor = self.pins["PGND"][0], self.parts["Sense resistor"].reference
        path = f"PGND pin {pin} goes straight to the base of {resistor}"
        self.notes.append((f"{path}, and to ground by no other path.", True))

    def _output(self) -> None:
        pen, rail, parts = self.pen, self.rail, self.parts
        pen.symbol("D", (SWITCH, rail), (11.8, rail))
        pen.above(parts["Diode"], (10, rail))
        self._shunt("Output capacitor", 11.8)
        figures = self.result.figures
        vout = _volts(round(figures["vout_min"], 1), round(figures["vout"], 1))
        pen.text((13, rail + 0.6), f"V_OUT, {vout}; OVP at {figures['ovp']:.1f} V")
        for kind, x in (("resistor", 15.0), ("capacitor", 18.2)):
            pen.wire((x, rail), (x, OVP_ROW + 2.4))
            pen.upright(parts[f"Upper OVP {kind}"], x, OVP_ROW + 2.4, OVP_ROW)
            pen.upright(parts[f"Lower OVP {kind}"], x, OVP_ROW, OVP_ROW - 2.4)
            pen.ground((x, OVP_ROW - 2.4))
            pen.dot((x, rail))
            pen.dot((x, OVP_ROW))
        pen.wire(self._pin("OVP", (WIDTH, OVP_ROW), (1, 0)), (18.2, OVP_ROW))

    def _strings(self) -> float:
        """Returns the height of the last channel."""
        pen, rail, ganged = self.pen, self.rail, self.needs.ganged
        strings, pitch = self.result.figures["strings"], 3.9 if "GD" in self.pins else 1.6
        y = last = 0.0
        for index, name in enumerate(channels_of(self.pins)):
            y = FIRST_CHANNEL - 1.2 * index
            end, (string, place) = self._pin(name, (WIDTH, y), (1, 0)), divmod(index, ganged)
            if string >= strings:
                self._unused(end)
                continue
            x = FIRST_STRING + 0.5 + pitch * string
            pen.wire(end, (x, y), (x, y + 1.2 if place else rail - 5))
            if place < ganged - 1:
                pen.dot((x, y))
            if not place:
                last = self._string(string + 1, x)
                if string < strings - 1 and last != x:
                    pen.dot((last, rail))
                if string < strings - 1 or last != x:
                    pen.dot((x, rail))
        pen.wire((11.8, rail), (last, rail))
        each = f"{self.needs.leds} LEDs at {shown(self.result.figures['current'], 'A')}"
        pen.text((FIRST_STRING, rail + 0.6), f"Each string: {each}")
        self.notes.append(("The LEDs are the panel's own, and are not parts to buy.", True))
        return y

    def _string(self, number: int, x: float) -> float:
        """Returns where it last leaves V_OUT."""
        pen, rail = self.pen, self.rail
        pen.symbol("DS", (x, rail), (x, rail - 2))
        pen.wire((x, rail - 2), (x, rail - 3), style=":")
        pen.symbol("DS", (x, rail - 3), (x, rail - 5))
        pen.text((x + 0.15, rail - 2.5), f"DS{number}")
        capacitor = self.parts.get(f"String {number} capacitor")
        if not capacitor:
            return x
        pen.upright(capacitor, x + 1.7, rail, rail - 5)
        pen.wire((x + 1.7, rail - 5), (x, rail - 5))
        pen.dot((x, rail - 5))
        return x + 1.7

    def _unused(self, end: Point) -> None:
        if self.result.source in ("FN7631", "FN6996"):
            self.pen.text((end[0] + 0.2, end[1]), "unused; its connection is not given", sure=False)
        else:
            self.pen.ground(end, power=True)

    def _host(self) -> None:
        self.row = -0.5
        for name, one in driven(self.result).items():
            x, y = self._left(name, 0.9)
            self.pen.wire((x, y), (x - 0.5, y))
            self._terminal((x - 0.5, y), one.use)
            if one.pull:
                self._pull((x, y), f"{name} {one.pull}", one.pull == UP)
        for name in grounded(self.result):
            x, y = self._left(name, 1.1)
            self.pen.wire((x, y), (x - 3.9, y))
            self.pen.ground((x - 3.9, y))
            if name == "EN_ADIM":
                least = shown(ANALOG_DIMMING, "Hz")
                self.notes.append((f"EN_ADIM is grounded: it needs dimming at {least}.", True))
        if "SLEW" in self.pins:
            x, y = self._left("SLEW", 1.2)
            words = ": ".join(caption(self.parts["SLEW network"]))
            self.pen.text((x - 0.2, y), words, "right", sure=False)

    def _pull(self, pin: Point, role: str, up: bool) -> None:
        start = self._branch(pin)
        if up:
            end = (start[0] - 3.9, start[1])
            self.pen.level(self.parts[role], start, end)
            self._terminal(end, "host's logic supply")
        else:
            self._to_ground(start, role)
        self.row -= 0.4

    def _branch(self, pin: Point) -> Point:
        """A second row for the last pin on the left."""
        self.row -= ROW
        self.pen.dot(pin)
        self.pen.wire(pin, (pin[0], self.row))
        return pin[0], self.row

    def _settings(self) -> None:
        unnamed = UNNAMED_RETURNS.get(self.result.source, ())
        for name in (*SETTINGS, *self.result.ratings.bypassed):
            if name in self.pins:
                role = f"{name} {'resistor' if name in SETTINGS else 'capacitor'}"
                self._to_ground(self._left(name), role, sure=name not in unnamed)

    def _to_ground(self, start: Point, role: str, sure: bool = True) -> None:
        part, end = self.parts[role], (start[0] - 3.9, start[1])
        self.pen.level(part, start, end, sure=role != "COMP network")
        self.pen.ground(end, sure=sure)

    def _compensation(self) -> None:
        x, y = start = self._left("COMP")
        if "COMP network" in self.parts:
            self._to_ground(start, "COMP network", sure=False)
            return
        self.pen.level(self.parts["COMP resistor"], start, (x - 4.4, y))
        self._to_ground((x - 4.4, y), "COMP capacitor")
        if "COMP shunt capacitor" in self.parts:
            self._to_ground(self._branch(start), "COMP shunt capacitor")

    def _body(self, bottom: float) -> None:
        pen, chip = self.pen, self.parts["Driver"]
        pen.wire((0, 0), (WIDTH, 0), (WIDTH, bottom), (0, bottom), (0, 0))
        pen.lines((WIDTH / 2 + 0.5, bottom / 2), [chip.reference, chip.value, chip.note], "center")
        pen.ground(self._pin("AGND", (1, bottom), (0, -1)))
        others = slice(1 if "GD" in self.pins else 0, None)
        pen.ground(self._pin("PGND", (5, bottom), (0, -1), others), power=True)
        if "NC" in self.pins:
            pen.no_connection(self._pin("NC", (8, bottom), (0, -1)))
        if self.needs.package == "QFN":
            stated = self.result.source not in ("FN7631", "FN6996")
            pad = "goes to PGND" if stated else "has no connection in the text"
            self.notes.append((f"The exposed pad {pad}.", stated))

    def _legend(self, y: float) -> None:
        pen, source = self.pen, self.result.source
        for x, name in ((LEFT, "AGND"), (LEFT + 2.5, "PGND. Join the two close to the chip.")):
            pen.ground((x + 0.3, y + 0.5), power=name != "AGND")
            pen.text((x + 0.8, y), name)
        words = f"Orange marks what {source}'s text does not give. Check it against the figures."
        pen.text((LEFT, y - 0.9), words, sure=False)
        if self.result.ratings.assumed_from:
            self.notes.append((f"The pin numbers are assumed from {source}.", False))
        for index, (note, sure) in enumerate(self.notes):
            pen.text((LEFT, y - 1.5 - 0.6 * index), note, sure=sure)
        y -= 1.9 + 0.6 * len(self.notes)
        for reference, kind, text in self.result.remarks:
            words, color = (f"{kind}: {text}", ALARM) if kind == "Warning" else (text, INK)
            y = pen.paragraph((LEFT, y), f"{reference}: {words}", color)


def _volts(low: float, high: float) -> str:
    return f"{low:g} V" if low == high else f"{low:g} to {high:g} V"
