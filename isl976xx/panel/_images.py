"""Reducing a picture to one grey value for each zone of a panel."""

from .._checks import checked_int
from .._types import Any
from ._spans import spans

_KINDS = "rows of 0 to 255, a buffer with its width, a NumPy array or a Pillow image"


def zone_greys(
    image: "Any", width: "int | None", columns: int, rows: int, blend: float
) -> "list[float]":
    """In reading order: each zone's brightest pixel, moved towards its mean by ``blend``."""
    if width is not None:
        width = checked_int("width", width, 1, 1 << 20)
    if hasattr(image, "getbands"):
        from ._arrays import from_pillow

        image, width = from_pillow(image, width)
    if hasattr(image, "__array_interface__"):
        from ._arrays import peaks_and_means

        peaks, means = peaks_and_means(image, width, columns, rows, bool(blend))
    else:
        peaks, means = _peaks_and_means(_lines(image, width), columns, rows, bool(blend))
    if not blend:
        return peaks
    return [peak + (mean - peak) * blend for peak, mean in zip(peaks, means)]


def _peaks_and_means(
    lines: "list[Any]", columns: int, rows: int, with_means: bool
) -> "tuple[list[float], list[float]]":
    across, down = spans(len(lines[0]) if lines else 0, len(lines), columns, rows)
    peaks, means = [], []
    for top, bottom in down:
        band = lines[top:bottom]
        for left, right in across:
            peaks.append(max(max(line[left:right]) for line in band))
            if with_means:
                total = sum(sum(line[left:right]) for line in band)
                means.append(total / ((bottom - top) * (right - left)))
    return peaks, means


def _lines(image: "Any", width: "int | None") -> "list[Any]":
    """The rows of a picture, as checked grey bytes of one length."""
    if isinstance(image, memoryview) and getattr(image, "ndim", 1) > 1:
        image = image.tolist()
    if isinstance(image, (str, dict)) or not _iterable(image):
        raise TypeError("image must be %s, not %s" % (_KINDS, type(image)))
    if not isinstance(image, (bytes, bytearray, memoryview)):
        image = list(image)
    if len(image) and not _iterable(image[0]):
        return _cut(image, width)
    lines = [_greys(line) for line in image]
    for y, line in enumerate(lines):
        expected = width or len(lines[0])
        if len(line) != expected:
            raise ValueError("row %d of the image has %d pixels, not %d" % (y, len(line), expected))
    return lines


def _cut(buffer: "Any", width: "int | None") -> "list[Any]":
    if width is None:
        raise TypeError("a flat buffer needs its width: show_image(buffer, width=...)")
    if len(buffer) % width:
        raise ValueError(
            "a buffer of %d pixels is not whole rows of width %d" % (len(buffer), width)
        )
    pixels = memoryview(_greys(buffer))
    return [pixels[start : start + width] for start in range(0, len(pixels), width)]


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
