"""Which pixels each zone lies behind."""


def spans(width: int, height: int, columns: int, rows: int) -> "tuple[list[tuple[int, int]], ...]":
    """The pixels that each column of zones lies behind, and each row, as (start, end).

    A pixel on the border of two zones belongs to both.
    """
    if width < columns or height < rows:
        raise ValueError(
            "the image is %d x %d, but %d x %d zones need a pixel each"
            % (width, height, columns, rows)
        )
    return _split(width, columns), _split(height, rows)


def _split(pixels: int, zones: int) -> "list[tuple[int, int]]":
    return [(n * pixels // zones, ((n + 1) * pixels + zones - 1) // zones) for n in range(zones)]
