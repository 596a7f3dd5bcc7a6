"""Pictures from NumPy and Pillow. This module is loaded only for those."""

from micropython import const

from ._pixels import PIXEL_BYTES

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, Protocol

    class Reducer(Protocol):
        with_means: bool
        across: list[tuple[int, int]]
        down: list[tuple[int, int]]
        peaks: Sequence[int]
        means: Sequence[float]

        def fit(self, width: int, height: int) -> None: ...
        def checked_height(self, size: int, width: int, format: str) -> int: ...
        def reduce_buffer(self, buffer: bytes, width: "int | None", format: str) -> None: ...


_WITH_ALPHA = ("RGBA", "RGBa", "LA", "La", "PA", "P")  # a palette may have it too


def reduce_array(reducer: "Reducer", image: "Any", width: "int | None", format: str) -> None:
    """Sets a ``Reducer``'s peaks and means."""
    if hasattr(image, "getbands"):
        image, width = _opaque(image, width, format), image.width
    try:
        import numpy
    except ImportError:  # so it is Pillow's
        from PIL.ImageChops import lighter

        grey, *others = image.split()[:3]
        for band in others:
            grey = lighter(grey, band)
        reducer.reduce_buffer(grey.tobytes(), width, "grey")
        return
    pixels = numpy.asarray(image)
    if format != "grey":
        width = width or (pixels.shape[1] if pixels.ndim > 1 else None)
        if width is None:
            raise TypeError("a flat buffer needs its width: show_image(buffer, width=...)")
        height = reducer.checked_height(pixels.nbytes, width, format)
        pixels = _colours(numpy, pixels, format).reshape(height, width, -1)
    _reduce(numpy, reducer, _checked(pixels, width))


def _opaque(image: "Any", width: "int | None", format: str) -> "Any":
    """A Pillow image as it looks over black, in its first band or its first three."""
    if format != "grey":
        raise ValueError("a Pillow image knows its own format: leave out format=")
    if image.mode[0] in "IF":
        raise TypeError("a Pillow image must have 8 bits a band, not mode %s" % image.mode)
    if width not in (None, image.width):
        raise ValueError("the image has a width of %d, not %s" % (image.width, width))
    if image.mode == "La":
        return image.getchannel(0)
    if image.mode in _WITH_ALPHA or "transparency" in image.info:
        return image.convert("RGBA").convert("RGBa")
    return image if image.mode in ("L", "RGB") else image.convert("RGB")


def _colours(numpy: "Any", pixels: "Any", format: str) -> "Any":
    """An array that holds a buffer in that format, as 8 bits a colour."""
    if pixels.dtype.kind not in "iu" or pixels.itemsize > PIXEL_BYTES[format]:
        raise TypeError("an array in %s cannot hold %s" % (format, pixels.dtype))
    if pixels.ndim > 2 and pixels[0, 0].nbytes != PIXEL_BYTES[format]:
        raise ValueError(
            "a pixel in %s has %d bytes, but this array's have %d"
            % (format, PIXEL_BYTES[format], pixels[0, 0].nbytes)
        )
    raw = numpy.ascontiguousarray(pixels).reshape(-1).view("uint8")
    if PIXEL_BYTES[format] > 2:
        return raw
    words = raw.view("<u2" if format == "rgb565" else ">u2")
    red_or_blue, green = numpy.maximum(words >> 11, words & 0x1F), words >> 5 & 0x3F
    return numpy.maximum(red_or_blue << 3 | red_or_blue >> 2, green << 2 | green >> 4)


def _reduce(numpy: "Any", reducer: "Reducer", pixels: "Any") -> None:
    reducer.fit(pixels.shape[1], pixels.shape[0])
    across, down = reducer.across, reducer.down
    # Down first: that runs over whole rows as they lie in memory, and leaves little to do.
    bands = numpy.array([pixels[top:bottom].max(axis=0)[:, :3] for top, bottom in down])
    # reduceat() takes each span up to the next one's start, which leaves out a shared last pixel.
    starts, lasts = [left for left, _ in across], [right - 1 for _, right in across]
    peaks = numpy.maximum(numpy.maximum.reduceat(bands, starts, axis=1), bands[:, lasts])
    reducer.peaks = peaks.max(axis=2).ravel().tolist()
    means: list[float] = []
    reducer.means = means
    if reducer.with_means:
        greys = pixels[:, :, 0]
        for colour in range(1, min(3, pixels.shape[2])):
            greys = numpy.maximum(greys, pixels[:, :, colour])
        for top, bottom in down:
            band = greys[top:bottom].mean(axis=0)
            means += [float(band[left:right].mean()) for left, right in across]


def _checked(pixels: "Any", width: "int | None") -> "Any":
    """The array as (height, width, colours). A fourth colour is alpha."""
    if pixels.dtype.kind not in "iu":
        raise TypeError("an array must hold ints from 0 to 255, not %s" % pixels.dtype)
    if pixels.ndim == 1 and width and not pixels.size % width:
        pixels = pixels.reshape(-1, width)
    run_of_colours = pixels.ndim == 2 and width != pixels.shape[1] in (3, 4)
    if run_of_colours and width and not len(pixels) % width:
        pixels = pixels.reshape(-1, width, pixels.shape[1])
    if pixels.ndim == 2:
        pixels = pixels[:, :, None]
    if pixels.ndim != 3 or pixels.shape[2] not in (1, 3, 4):
        raise ValueError(
            "an array's shape must be (height, width) or (height, width, 3), not %s"
            % (pixels.shape,)
        )
    if width not in (None, pixels.shape[1]):
        raise ValueError("the image has a width of %d, not %s" % (pixels.shape[1], width))
    if pixels.dtype != "uint8" and pixels.size:
        for value in (pixels.min(), pixels.max()):
            if not 0 <= value <= 255:
                raise ValueError("a pixel must be an int from 0 to 255, not %d" % value)
    return pixels
