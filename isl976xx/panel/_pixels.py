"""Turning pixels into greys. A pixel's grey is the greatest of its R, G and B."""

from micropython import const

from .._checks import checked_int
from ._spans import spans

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

#: The order of the colours makes no difference. In each of 32 bits, the fourth byte is not one.
PIXEL_BYTES = {
    "grey": 1,
    "rgb565": 2,
    "rgb565_swapped": 2,
    "rgb888": 3,
    "bgr888": 3,
    "rgba8888": 4,
    "bgra8888": 4,
    "xrgb8888": 4,
    "argb8888": 4,
}
FORMATS = tuple(sorted(PIXEL_BYTES))
_KINDS = "rows of 0 to 255, a buffer with its width, a NumPy array or a Pillow image"


def row_to_greys(format: str, colours: "Any", at: int, greys: bytearray) -> None:
    """Fills ``greys`` from the bytes that start at ``colours[at]``."""
    step = PIXEL_BYTES[format]
    if step > 2:
        for x in range(len(greys)):
            greys[x] = max(colours[at], colours[at + 1], colours[at + 2])
            at += step
        return
    high = 1 if format == "rgb565" else 0
    for x in range(len(greys)):
        word = colours[at + high] << 8 | colours[at + 1 - high]
        red_or_blue, green = max(word >> 11, word & 0x1F), word >> 5 & 0x3F
        greys[x] = max(red_or_blue << 3 | red_or_blue >> 2, green << 2 | green >> 4)
        at += 2


def as_grey_buffer(
    image: "Any", width: "int | None", columns: int, rows: int
) -> "tuple[Any, int | None]":
    """Rows of pixels, or a flat run of them, as checked bytes; and the width."""
    view = _view_of(image)
    if view is not None and getattr(view, "ndim", 1) > 1:
        image = view.tolist()
    elif view is not None and len(bytes(view[:1])) == 1 and getattr(view, "format", "B") == "B":
        return view, width
    if isinstance(image, (str, dict)) or not _iterable(image):
        raise TypeError("image must be %s, not %s" % (_KINDS, type(image)))
    entries = list(image)
    if entries and _are_pixels(entries, width, rows):
        return _greys(entries), width
    buffer = bytearray()
    for y, entry in enumerate(entries):
        line = _greys(entry)
        width = len(line) if width is None else width
        if len(line) != width:
            raise ValueError("row %d of the image has %d pixels, not %d" % (y, len(line), width))
        buffer.extend(line)
    spans(width or 0, len(entries), columns, rows)  # so that too few is told in rows, not bytes
    return buffer, width


def _view_of(image: "Any") -> "Any":
    try:
        return None if isinstance(image, str) else memoryview(image)  # a board's str has a buffer
    except TypeError:
        return None


def _are_pixels(entries: "list[Any]", width: "int | None", rows: int) -> bool:
    first = entries[0]
    if not _iterable(first):
        return True
    if width is None or iter(first) is first:  # an iterator has no length, and is a row
        return False
    if len(first) not in (3, 4) or any(_iterable(part) for part in first):
        return False
    if len(first) != width:
        return True
    # It is as long as a row. Then only (r, g, b) is a colour, if there are enough for a picture.
    enough = not len(entries) % width and len(entries) >= rows * width
    return width == 3 and isinstance(first, tuple) and enough


def _greys(pixels: "Any") -> "Any":
    if isinstance(pixels, (bytes, bytearray)):
        return pixels
    if not _iterable(pixels):
        raise TypeError("each row of the image must be a row of pixels, not %r" % (pixels,))
    greys = bytearray()
    for pixel in pixels:
        if type(pixel) is not int or not 0 <= pixel <= 255:
            pixel = max(checked_int("a pixel", colour, 0, 255) for colour in _colours(pixel))
        greys.append(pixel)
    return greys


def _colours(pixel: "Any") -> "list[Any]":
    """R, G and B, with any alpha left out; or else the pixel itself."""
    parts = list(pixel) if _iterable(pixel) else []
    if len(parts) in (3, 4):
        return parts[:3]
    if len(parts) > 1:
        raise TypeError("a pixel must be a grey, RGB or RGBA, not %d values" % len(parts))
    return [pixel]


def _iterable(thing: "Any") -> bool:
    try:
        iter(thing)
    except TypeError:
        return False
    return True
