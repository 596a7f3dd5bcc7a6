import mmap
import sys
from array import array

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from pytest import approx

from isl976xx.panel import Panel
from isl976xx_mocks import Bench

from helpers.rigs import chain, picture

MOON = [
    [0, 0, 0, 0, 90, 255, 40, 0],
    [0, 0, 0, 30, 128, 240, 64, 0],
    [0, 10, 10, 20, 60, 128, 20, 10],
    [0, 1, 10, 10, 40, 64, 10, 0],
]
# 1023 x (grey / 255) ** 2.2 for the brightest pixels 0, 30, 255, 64, 10, 20, 128, 20
MOONLIGHT = [0, 9, 1023, 49, 1, 4, 225, 4]


def in_colour(rows):
    """The same greatest of R, G and B, in a different colour from pixel to pixel."""
    return [
        [
            tuple(grey if (x + n) % 3 == 0 else grey // 2 for n in range(3))
            for x, grey in enumerate(row)
        ]
        for row in rows
    ]


def flat(rows):
    return [pixel for row in rows for pixel in row]


FORMS = {
    "lists": lambda rows: (rows,),
    "bytes rows": lambda rows: (map(bytes, rows),),
    "RGB tuples": lambda rows: (in_colour(rows),),
    "bytes": lambda rows: (bytes(flat(rows)), len(rows[0])),
    "memoryview": lambda rows: (memoryview(bytearray(flat(rows))), len(rows[0])),
    "array": lambda rows: (array("H", flat(rows)), len(rows[0])),
    "NumPy": lambda rows: (numpy.array(rows, "uint8"),),
    "NumPy ints": lambda rows: (numpy.array(rows).T.copy().T,),
    "NumPy flat": lambda rows: (numpy.array(flat(rows), "uint8"), len(rows[0])),
    "NumPy rows": lambda rows: (list(numpy.array(rows, "uint8")),),
    "NumPy RGB rows": lambda rows: (list(numpy.array(in_colour(rows), "uint8")),),
    "2D memoryview": lambda rows: (memoryview(numpy.array(rows, "uint8")),),
    "NumPy RGB": lambda rows: (numpy.array(in_colour(rows), "uint8"),),
    "NumPy RGBA": lambda rows: (numpy.array(pillow(in_colour(rows)).convert("RGBA")),),
    "Pillow": lambda rows: (pillow(rows),),
    "Pillow RGB": lambda rows: (pillow(in_colour(rows)),),
    "Pillow RGBA": lambda rows: (pillow(in_colour(rows)).convert("RGBA"),),
    "Pillow palette": lambda rows: (pillow(rows).convert("P"),),
}


def pillow(rows):
    return Image.fromarray(numpy.array(rows, "uint8"))


@pytest.fixture
def rig(bench):
    rig = chain(bench)
    rig.backlight.fill(0)
    rig.light(1)
    return rig


@pytest.mark.parametrize(
    ("wiring", "expected"),
    [
        ("rows", [1, 2, 3, 4, 5, 6, 0, 0]),
        ("columns", [1, 4, 2, 5, 3, 6, 0, 0]),
        ("serpentine", [1, 2, 3, 6, 5, 4, 0, 0]),
        ([7, 6, 5, 0, 1, 2], [4, 5, 6, 0, 0, 3, 2, 1]),
        ([[7, 6, 5], [0, 1, 2]], [4, 5, 6, 0, 0, 3, 2, 1]),
        (numpy.array([[7, 6, 5], [0, 1, 2]]), [4, 5, 6, 0, 0, 3, 2, 1]),
        ([(0, 1), 2, 3, 4, 5, (7, 6)], [1, 1, 2, 3, 4, 5, 6, 6]),
    ],
)
def test_zones_run_from_the_top_left_through_the_wiring(rig, wiring, expected):
    panel, mark = Panel(rig.backlight, 3, 2, wiring=wiring), len(rig.bench.log)
    for zone in range(6):
        panel[zone % 3, zone // 3] = zone + 1
    assert (picture(rig.bench), len(rig.bench.log) - mark) == (expected, 6)
    assert (panel[2, 0], panel[0, 1], panel[-1, -1], panel.columns, panel.rows) == (3, 4, 6, 3, 2)


@pytest.mark.parametrize("form", FORMS)
def test_each_zone_gets_the_light_of_its_brightest_pixel_in_one_frame(rig, form):
    mark = len(rig.bench.log)
    Panel(rig.backlight, 4, 2).show_image(*FORMS[form](MOON))
    assert (picture(rig.bench), len(rig.bench.log) - mark) == (MOONLIGHT, 1)


@pytest.mark.parametrize("form", ["lists", "bytes", "Pillow", "Pillow RGB"])
def test_numpy_is_never_required(rig, monkeypatch, form):
    arguments = FORMS[form](MOON)
    monkeypatch.setitem(sys.modules, "numpy", None)
    Panel(rig.backlight, 4, 2).show_image(*arguments)
    assert picture(rig.bench) == MOONLIGHT


@settings(max_examples=60)
@given(st.integers(4, 23), st.integers(2, 11), st.sampled_from(list(FORMS)), st.data())
def test_a_lit_pixel_of_any_picture_lights_just_the_zones_behind_it(width, height, form, data):
    x, y = data.draw(st.integers(0, width - 1)), data.draw(st.integers(0, height - 1))
    rows = [[int((column, row) == (x, y)) for column in range(width)] for row in range(height)]
    with Bench() as bench:
        panel = Panel(chain(bench).backlight, 4, 2)
        panel.show_image(*FORMS[form](rows))
        for column, row in numpy.ndindex(4, 2):
            across = x / width < (column + 1) / 4 and column / 4 < (x + 1) / width
            down = y / height < (row + 1) / 2 and row / 2 < (y + 1) / height
            assert panel[column, row] == (across and down)


@pytest.mark.parametrize("form", ["lists", "NumPy", "NumPy RGB"])
@pytest.mark.parametrize(("blend", "grey"), [(0.5, 125), (1, 50)])
def test_blend_moves_from_the_peak_to_the_mean(rig, form, blend, grey):
    panel = Panel(rig.backlight, 2, 1, blend=blend, gamma=1)
    panel.show_image(*FORMS[form]([[200, 0, 0, 0], [0, 0, 0, 1]]))
    assert picture(rig.bench)[:2] == [round(1023 * grey / 255), {0.5: 3, 1: 1}[blend]]


def test_with_decay_zones_rise_at_once_and_fall_by_the_clock(rig):
    panel = Panel(rig.backlight, 1, 1, decay=0.1)
    panel.show_image([[255]])
    began, seen = rig.bench.now, [panel[0, 0]]
    for frame in range(1, 150):
        rig.bench.advance(began + frame / 100 - rig.bench.now)
        panel.show_image([[0]])
        seen.append(panel[0, 0])
    assert (seen[0], seen[10], seen[20]) == approx((1023, 512, 256), rel=0.02)
    assert (seen, seen[-1]) == (sorted(seen, reverse=True), 0)
    panel.show_image([[255]])
    assert panel[0, 0] == 1023


def test_spread_lights_the_neighbours_only(rig):
    Panel(rig.backlight, 4, 2, spread=0.25).show_image([[255, 0, 0, 0], [0, 0, 0, 0]])
    assert picture(rig.bench) == [1023, 256, 0, 0, 256, 256, 0, 0]


def test_the_budget_counts_ganged_channels_and_darkens_no_lit_zone(rig):
    panel = Panel(rig.backlight, 4, 1, wiring=[(0, 1, 2, 3, 4), 5, 6, 7], budget=0.25)
    panel.show_image([[255, 186, 1, 0]])
    shown = picture(rig.bench)
    assert 2046 - 8 < sum(shown) <= 2046
    assert (shown[5] / shown[0], shown[6:]) == (approx(0.5, abs=0.005), [1, 0])
    panel.show_image([[0, 255, 0, 0]])
    assert panel[1, 0] == 1023


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((None,), TypeError, "image must be rows"),
        (("moon.png",), TypeError, "not .*str"),
        (([],), ValueError, "0 x 0"),
        (([[1] * 3] * 2,), ValueError, "3 x 2, but 4 x 2 zones"),
        (([[1] * 4, [1] * 5],), ValueError, "row 1 .* 5 pixels, not 4"),
        (([[1] * 4, 1],), TypeError, "each row"),
        (([[1] * 4, [1, 1, 1, 256]],), ValueError, "0 to 255, not 256"),
        (([[1] * 4, [255, 255, 255, -1]],), ValueError, "0 to 255, not -1"),
        (([[0.5] * 4] * 2,), TypeError, "an int"),
        ((bytes(8),), TypeError, "width"),
        ((bytes(9), 4), ValueError, "9 pixels .* width 4"),
        ((bytes(8), 0), ValueError, "width must be"),
        ((MOON, 4), ValueError, "8 pixels, not 4"),
        ((numpy.ones((2, 4)),), TypeError, "float64"),
        ((numpy.ones((2, 4), bool),), TypeError, "bool"),
        ((numpy.full((2, 4), 256),), ValueError, "0 to 255, not 256"),
        ((numpy.ones((3, 4, 8), "uint8"),), ValueError, r"shape.*\(3, 4, 8\)"),
        ((numpy.ones(8, "uint8"),), ValueError, "shape"),
        ((numpy.ones((1, 8), "uint8"),), ValueError, "8 x 1"),
        ((Image.new("I;16", (4, 2)),), TypeError, "8 bits"),
    ],
)
def test_a_wrong_image_names_the_cause_and_changes_no_zone(rig, arguments, error, words):
    panel = Panel(rig.backlight, 4, 2)
    with rig.untouched(), pytest.raises(error, match=words):
        panel.show_image(*arguments)
    assert rig.backlight[:] == [0] * 8


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"chain": None}, TypeError, "chain must be"),
        ({"columns": 5}, ValueError, "10 channels, but the chain has 8"),
        ({"rows": 0}, ValueError, "rows must be"),
        ({"wiring": "zigzag"}, ValueError, "'serpentine'"),
        ({"wiring": 3}, TypeError, "wiring must be"),
        ({"wiring": [0, 1, 2]}, ValueError, "4 zones, not 3"),
        ({"wiring": [0, 1, 2, 8]}, ValueError, "0 to 7, not 8"),
        ({"wiring": [0, 1, 2, (3, 0)]}, ValueError, "channel 0 twice"),
        ({"wiring": [0, 1, 2, ()]}, TypeError, "a channel in wiring"),
        *(
            ({name: -1}, ValueError, name)
            for name in ("gamma", "blend", "decay", "spread", "budget")
        ),
    ],
)
def test_a_wrong_panel_names_the_cause(rig, arguments, error, words):
    with rig.untouched(), pytest.raises(error, match=words):
        Panel(**{"chain": rig.backlight, "columns": 2, "rows": 2, **arguments})


@pytest.mark.parametrize(
    ("place", "level", "error"),
    [
        ((4, 0), 1, IndexError),
        ((0, -3), 1, IndexError),
        (3, 1, TypeError),
        ((0, 0), 1024, ValueError),
    ],
)
def test_a_wrong_zone_changes_nothing(rig, place, level, error):
    with rig.untouched(), pytest.raises(error, match="zone"):
        Panel(rig.backlight, 4, 2)[place] = level


def test_one_column_of_ganged_zones_may_be_a_list_of_rows(rig):
    panel = Panel(rig.backlight, 1, 2, wiring=[[(0, 1)], [(2, 3)]])
    panel.show_image([[0], [255]])
    assert picture(rig.bench)[:4] == [0, 0, 1023, 1023]


def rgb565(red, green, blue):
    return red >> 3 << 11 | green >> 2 << 5 | blue >> 3


LAYOUTS = {
    "rgb565": lambda pixel: rgb565(*pixel).to_bytes(2, "little"),
    "rgb565_swapped": lambda pixel: rgb565(*pixel).to_bytes(2, "big"),
    "rgb888": bytes,
    "bgr888": lambda pixel: bytes(pixel[::-1]),
    "rgba8888": lambda pixel: bytes([*pixel, 0]),
    "xrgb8888": lambda pixel: bytes([*pixel[::-1], 255]),
}
HOLDERS = {
    "bytes": bytes,
    "memoryview": lambda data: memoryview(bytearray(data)),
    "words": lambda data: array("H", data),
    "NumPy": lambda data: numpy.frombuffer(data, "uint8"),
}
# Colours that 5 or 6 bits hold exactly: 132 is 16 of 31, and 130 is 32 of 63.
COLOURS = [(255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)]
COLOURS += [(132, 0, 8), (8, 130, 0), (0, 4, 132), (0, 4, 0)]
THEIR_LIGHT = [round(1023 * max(colour) / 255) for colour in COLOURS]


@pytest.mark.parametrize("zoom", [1, 3, 10])
@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_displays_buffer_in_each_layout(rig, layout, holder, zoom):
    places = [y // zoom * 4 + x // zoom for y in range(2 * zoom) for x in range(4 * zoom)]
    buffer = HOLDERS[holder](b"".join(LAYOUTS[layout](COLOURS[place]) for place in places))
    for blend in (0, 1):
        Panel(rig.backlight, 4, 2, gamma=1, blend=blend).show_image(buffer, 4 * zoom, layout)
        assert picture(rig.bench) == THEIR_LIGHT


@pytest.mark.parametrize("form", [list, iter, numpy.array, lambda c: [list(p) for p in c]])
def test_a_flat_run_of_colours(rig, form):
    Panel(rig.backlight, 4, 2, gamma=1).show_image(form(COLOURS), width=4)
    assert picture(rig.bench) == THEIR_LIGHT


def test_at_a_width_of_three_tuples_are_colours_and_lists_are_rows(rig):
    panel = Panel(rig.backlight, 3, 2, gamma=1)
    panel.show_image(COLOURS[:6], width=3)
    assert picture(rig.bench)[:6] == THEIR_LIGHT[:6]
    for rows in ([[255, 0, 0]] * 6, COLOURS[:1] * 2):
        panel.show_image(rows, width=3)
        assert picture(rig.bench)[:6] == [1023, 0, 0] * 2


@pytest.mark.parametrize("with_numpy", [True, False])
@pytest.mark.parametrize("mode", ["RGBA", "RGBa", "LA", "La", "PA", "P", "L"])
def test_a_transparent_pixel_gives_no_light(rig, monkeypatch, mode, with_numpy):
    image = Image.new("LA", (3, 1))
    image.putdata([(255, 255), (254, 0), (255, 51)])
    if mode in "PL":
        image = image.getchannel("L").convert(mode)
        image.info["transparency"] = image.getpixel((1, 0))
    elif mode == "PA":
        image, alpha = image.getchannel("L").convert("P"), image.getchannel("A")
        image.putalpha(alpha)
    else:
        image = image.convert("RGBA" if mode == "RGBa" else "LA").convert(mode)
    if not with_numpy:
        monkeypatch.setitem(sys.modules, "numpy", None)
    Panel(rig.backlight, 3, 1, gamma=1).show_image(image)
    assert picture(rig.bench)[:3] == [1023, 0, 1023 if mode in "PL" else 205]


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((bytes(15), 4, "rgb565"), ValueError, "15 bytes.*multiple of 8 bytes, such as 16"),
        ((bytes(8), 4, "rgb565"), ValueError, "2 or more whole rows.*such as 16"),
        ((numpy.zeros(25, "uint8"), 4, "rgb888"), ValueError, "such as 24"),
        ((numpy.zeros((3, 4, 4), "uint8"), 4, "rgb888"), ValueError, "3 bytes, but .* have 4"),
        ((bytes(16), None, "rgb565"), TypeError, "width"),
        ((bytes(16), 4, "rgb"), ValueError, "format must be one of .*rgb565"),
        (([0] * 16, 4, "rgb565"), TypeError, "must be a buffer"),
        ((numpy.zeros((2, 4)), 4, "rgb565"), TypeError, "float64"),
        ((Image.new("RGB", (4, 2)), 4, "rgb888"), ValueError, "leave out format"),
    ],
)
def test_a_wrong_buffer_is_refused_with_the_size_expected(rig, arguments, error, words):
    with rig.untouched(), pytest.raises(error, match=words):
        Panel(rig.backlight, 4, 2).show_image(*arguments)


@pytest.mark.parametrize("pause", [0.7, 5])
@pytest.mark.parametrize("frames_before", [1, 30])
def test_after_a_pause_the_decay_starts_with_the_new_picture(rig, frames_before, pause):
    panel = Panel(rig.backlight, 1, 1, decay=0.2)
    for _ in range(frames_before):
        rig.bench.advance(0.02)
        panel.show_image([[255]])
    rig.bench.advance(pause)
    began, seen = rig.bench.now, []
    for frame in range(11):
        rig.bench.advance(began + frame / 50 - rig.bench.now)
        panel.show_image([[0]])
        seen.append(panel[0, 0])
    assert (seen[0], seen[10]) == approx((1023, 512), abs=3)
    rig.bench.advance(5)
    panel.show_image([[0]])
    assert panel[0, 0] == 0


@settings(max_examples=25)
@given(
    st.sampled_from([0.02, 0.2, 5, 3600]),
    st.sampled_from([5, 17, 200, 500]),
    st.sampled_from([0, 0.3, 1]),
    st.sampled_from([0.1, 0.5, 1]),
    st.lists(st.binary(min_size=8, max_size=8), min_size=1, max_size=4),
)
def test_a_stream_is_within_a_code_of_the_arithmetic_in_floats(decay, gap, spread, budget, images):
    with Bench() as bench:
        zones, glow = chain(bench).connect(frame_rate=60), numpy.zeros((2, 4))
        panel = Panel(zones, 4, 2, decay=decay, spread=spread, budget=budget)
        for image in [image for image in images for _ in range(20)] + [bytes(8)] * 100:
            bench.advance(gap / 1000)
            panel.show_image(image, 4)
            greys = numpy.frombuffer(image, "uint8").reshape(2, 4)
            light = numpy.maximum(1023 * (greys / 255) ** 2.2, greys > 0)
            near = [light[:, max(0, x - 1) : x + 2].max() for x in range(4)]
            light = numpy.maximum(light, spread * numpy.array(near))
            glow = light + numpy.maximum(0, glow - light) * 0.5 ** (gap / 1000 / decay)
            codes = (glow + 0.5).astype(int).ravel()
            lit, allowed = sum(codes > 0), int(budget * 1023 * 8)
            if codes.sum() > allowed:
                share = (allowed - lit) / (codes.sum() - lit)
                codes = numpy.where(codes, 1 + ((codes - 1) * share).astype(int), 0)
            assert zones[:] == approx(list(codes), abs=1)


def test_a_palette_with_alpha_gives_no_light_where_it_is_clear(rig):
    image = Image.new("RGBA", (2, 1), (255, 255, 255, 0))
    image.putpixel((0, 0), (255, 255, 255, 255))
    Panel(rig.backlight, 2, 1).show_image(image.quantize())
    assert picture(rig.bench)[:2] == [1023, 0]


def test_any_buffer_of_greys_is_taken_and_let_go(rig):
    panel = Panel(rig.backlight, 4, 2, gamma=1)
    with mmap.mmap(-1, 8) as buffer:  # which cannot close while a view of it is kept
        buffer[0] = 255
        panel.show_image(buffer, 4)
    assert picture(rig.bench) == [1023] + [0] * 7


def test_rows_of_four_may_be_tuples(rig):
    Panel(rig.backlight, 4, 2).show_image([(255, 0, 0, 0)] * 8, width=4)
    assert picture(rig.bench) == [1023, 0, 0, 0] * 2
