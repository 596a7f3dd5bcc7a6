import pytest

from isl976xx_cli import units
from isl976xx_cli.errors import BadInput


@pytest.mark.parametrize(
    ("unit", "value", "texts"),
    [
        (
            "A",
            0.02,
            ["20mA", "20 mA", "0.02A", "0,02 A", "20ma", "20m", "0,020A", "2e-2A", " .02a "],
        ),
        ("ohm", 4700, ["4k7", "4K7", "4.7k", "4,7 kΩ", "4700", "4700R", "4.7 kohm", "4k7Ω"]),
        ("ohm", 4.7, ["4R7", "4700 mohm"]),
        ("ohm", 1e6, ["1M", "1e6", "1M0"]),
        ("Hz", 1000, ["1kHz", "1 KHZ", "1k", "1000", "0.001MHz"]),
        ("V", 3.2, ["3.2", "3,2", "3V2", "3.2 v", "3200mV"]),
        ("H", 4.7e-6, ["4.7uH", "4u7", "4,7 µH", "4.7μH"]),
        ("s", 1.5, ["1.5", "1,5s", "1500ms", "1.5 sec"]),
        ("C", -20, ["-20", "-20C", "-20 °C"]),
    ],
)
def test_a_quantity_as_engineers_type_it(unit, value, texts):
    assert [units.quantity(text, unit) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("unit", "texts", "words"),
    [
        ("A", ["20", "0.02"], "ambiguous without a unit"),
        ("A", ["20MA"], "m is milli"),
        ("Hz", ["1mhz", "1m2"], "m is milli"),
        ("ohm", ["1m"], "m is milli"),
        ("s", ["2m", "1m30", "1m30s", "2 m"], "milli or minutes"),
        ("Hz", ["1,000", "12,500Hz"], r"ambiguous: write \d+ or \d+\.\d+"),
        (
            "A",
            ["20V", "", "mA", "nan", "inf", "1.2.3A", "1 2A", "20xA", "1.5m5", "1e999A"],
            "like 20mA",
        ),
    ],
)
def test_what_is_ambiguous_or_unreadable_is_refused(unit, texts, words):
    for text in texts:
        with pytest.raises(BadInput, match=words):
            units.quantity(text, unit)


def test_addresses():
    assert {units.address(text) for text in ("0x2C", "0X2c", "2c", "2Ch", "44")} == {0x2C}
    for text, words in (
        ("0x58", "use 0x2c"),
        ("5A", "use 0x2d"),
        ("30", "ambiguous"),
        ("x", "like"),
    ):
        with pytest.raises(BadInput, match=words):
            units.address(text)


@pytest.mark.parametrize(
    ("text", "level"),
    [
        ("128", (128, False, 0)),
        ("0x80", (128, False, 0)),
        ("50%", (0.5, True, 0)),
        ("50 %", (0.5, True, 0)),
        ("12,5%", (0.125, True, 0)),
        ("+10%", (0.1, True, 1)),
        ("10%+", (0.1, True, 1)),
        ("10%-", (0.1, True, -1)),
        ("8-", (8, False, -1)),
    ],
)
def test_levels_follow_brightnessctl(text, level):
    assert units.level(text) == level


@pytest.mark.parametrize("text", ["0.5", "101%", "+10%-", "half", "%", "0x10%", "0xg"])
def test_a_bad_level_is_refused(text):
    with pytest.raises(BadInput, match=text.replace("+", r"\+")):
        units.level(text)


def test_engineering_notation():
    values = (20_500, 999.9, 0.0576, 100e-12, 0)
    assert [units.engineering(value, "X") for value in values] == [
        "20.5 kX",
        "1 kX",
        "57.6 mX",
        "100 pX",
        "0 X",
    ]
