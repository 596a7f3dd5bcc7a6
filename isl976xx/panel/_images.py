"""Reducing a picture to a grey value for each zone of a panel."""

from micropython import const

from .._checks import checked_choice, checked_int
from ._pixels import FORMATS, PIXEL_BYTES, as_grey_buffer, row_to_greys
from ._spans import spans

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_BYTES = (bytes, bytearray)
_NARROW = const(8)  # pixels. A wider span is quicker as a slice, though that allocates.


class Reducer:
    """It keeps what it works out for one size of picture, so as to leave little garbage.

    :param with_means: whether the means are wanted too
    """

    def __init__(self, columns: int, rows: int, with_means: bool) -> None:
        self.columns, self.rows = columns, rows
        self.with_means = with_means
        self.width = self.height = -1
        self.scratch = bytearray(columns * rows)
        #: In reading order: each zone's brightest pixel, and the mean of its pixels.
        self.peaks: Sequence[int] = ()
        self.means: Sequence[float] = ()

    def reduce(self, image: "Any", width: "int | None", format: str) -> None:
        format = checked_choice("format", format, FORMATS)
        if width is not None:
            width = checked_int("width", width, 1, 1 << 20)
        if hasattr(image, "getbands") or hasattr(image, "__array_interface__"):
            from ._arrays import reduce_array

            reduce_array(self, image, width, format)
        elif format != "grey" or isinstance(image, _BYTES):
            self.reduce_buffer(image, width, format)
        else:
            image, width = as_grey_buffer(image, width, self.columns, self.rows)
            self.reduce_buffer(image, width, format)

    def reduce_buffer(self, buffer: "Any", width: "int | None", format: str) -> None:
        item_size = 1
        if not isinstance(buffer, _BYTES):
            buffer = _flat_view(buffer, format)
            item_size = len(bytes(buffer[:1])) or 1  # not every board has itemsize
        if width is None:
            raise TypeError("a flat buffer needs its width: show_image(buffer, width=...)")
        self.fit(width, self.checked_height(len(buffer) * item_size, width, format))
        if format == "grey" and len(buffer) == len(self.scratch):  # a grey for each zone already
            self.peaks = self.means = buffer
        else:
            self.scan(buffer, item_size, format)

    def checked_height(self, size: int, width: int, format: str) -> int:
        row_size = width * PIXEL_BYTES[format]
        height = size // row_size
        if size % row_size or height < self.rows:
            raise ValueError(
                "a buffer of %d %s is not %d or more whole rows of width %d: "
                "in %s it needs a multiple of %d bytes, such as %d"
                % (
                    size,
                    "pixels" if format == "grey" else "bytes",
                    self.rows,
                    width,
                    format,
                    row_size,
                    row_size * max(self.rows, (size + row_size // 2) // row_size),
                )
            )
        return height

    def fit(self, width: int, height: int) -> None:
        if width != self.width or height != self.height:
            self.across, self.down = spans(width, height, self.columns, self.rows)
            self.line = bytearray(width)
            self.width, self.height = width, height

    def scan(self, buffer: "Any", item_size: int, format: str) -> None:
        peaks = self.peaks = self.scratch
        for zone in range(len(peaks)):
            peaks[zone] = 0
        means = [0.0] * len(peaks) if self.with_means else None
        self.means = means or ()
        row_size, first_zone = self.width * PIXEL_BYTES[format], 0
        for top, bottom in self.down:
            for y in range(top, bottom):
                line, start = buffer, y * row_size
                if item_size > 1:  # MicroPython cannot view wider items as bytes
                    line = bytes(buffer[start // item_size : (start + row_size) // item_size + 1])
                    start %= item_size
                if format != "grey":
                    row_to_greys(format, line, start, self.line)
                    line, start = self.line, 0
                self.raise_peaks(line, start, first_zone)
                if means:
                    self.add_to_means(means, line, start, first_zone, bottom - top)
            first_zone += self.columns

    def raise_peaks(self, line: "Any", start: int, zone: int) -> None:
        peaks = self.scratch
        for left, right in self.across:
            peak = peaks[zone]
            if right - left > _NARROW:
                peak = max(peak, max(line[start + left : start + right]))
            else:
                for place in range(start + left, start + right):
                    if line[place] > peak:
                        peak = line[place]
            peaks[zone] = peak
            zone += 1

    def add_to_means(
        self, means: "list[float]", line: "Any", start: int, zone: int, height: int
    ) -> None:
        for left, right in self.across:
            means[zone] += sum(line[start + left : start + right]) / ((right - left) * height)
            zone += 1


def _flat_view(buffer: "Any", format: str) -> memoryview:
    try:
        view = buffer if isinstance(buffer, memoryview) else memoryview(buffer)
    except TypeError:
        raise TypeError("a picture in %s must be a buffer, not %s" % (format, type(buffer)))
    return memoryview(bytes(view)) if getattr(view, "ndim", 1) > 1 else view
