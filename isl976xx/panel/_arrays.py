"""Pictures from NumPy and Pillow. This module is loaded only for those."""

from .._types import Any
from ._spans import spans


def from_pillow(image: "Any", width: "int | None") -> "tuple[Any, int]":
    """An array if NumPy is installed, or else a grey buffer; and its width."""
    if image.mode[0] in "IF":
        raise TypeError("a Pillow image must have 8 bits a band, not mode %s" % image.mode)
    if width not in (None, image.width):
        raise ValueError("the image has a width of %d, not %s" % (image.width, width))
    if image.mode not in ("L", "RGB"):
        image = image.convert("RGB")
    try:
        import numpy
    except ImportError:
        from PIL.ImageChops import lighter

        grey, *others = image.split()
        for band in others:
            grey = lighter(grey, band)
        return grey.tobytes(), image.width
    return numpy.asarray(image), image.width


def peaks_and_means(
    image: "Any", width: "int | None", columns: int, rows: int, with_means: bool
) -> "tuple[list[float], list[float]]":
    import numpy

    pixels = _checked(numpy.asarray(image), width)
    across, down = spans(pixels.shape[1], pixels.shape[0], columns, rows)
    # Down first: that runs over whole rows as they lie in memory, and leaves little to do.
    bands = numpy.array([pixels[top:bottom].max(axis=0)[:, :3] for top, bottom in down])
    # reduceat() takes each span up to the next one's start, which leaves out a shared last pixel.
    starts, lasts = [left for left, _ in across], [right - 1 for _, right in across]
    peaks = numpy.maximum(numpy.maximum.reduceat(bands, starts, axis=1), bands[:, lasts]).max(
        axis=2
    )
    means = []
    if with_means:
        greys = pixels[:, :, 0]
        for colour in range(1, min(3, pixels.shape[2])):
            greys = numpy.maximum(greys, pixels[:, :, colour])
        for top, bottom in down:
            band = greys[top:bottom].mean(axis=0)
            means += [float(band[left:right].mean()) for left, right in across]
    return peaks.ravel().tolist(), means


def _checked(pixels: "Any", width: "int | None") -> "Any":
    """The array as (height, width, colours). A fourth colour is alpha."""
    if pixels.dtype.kind not in "iu":
        raise TypeError("an array must hold ints from 0 to 255, not %s" % pixels.dtype)
    if pixels.ndim == 1 and width and not pixels.size % width:
        pixels = pixels.reshape(-1, width)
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
