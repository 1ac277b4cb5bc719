"""The pictures that the plugin makes for an airfield: uncompressed Windows BMP, of 8 bits a pixel."""

from __future__ import annotations

import struct
from typing import Any

import numpy as np

from ...model import Section
from ...values.codes import BMP_SECTION

# mark; the file's size; where the pixels start
_FILE_HEADER = struct.Struct("<2sI4xI")
# its own size; width; height; planes; bits a pixel; compression; the pixels' size; pixels a metre, twice; colours
_INFO_HEADER = struct.Struct("<IiiHHIIiiI4x")
_COLOURS = 256
_PIXELS_A_METRE = 3780  # 96 an inch.
Pixels = Any  # An array of bytes: rows from the top, columns, and red, green and blue.


def section_of(pixels: Pixels) -> Section:
    height, width, _ = pixels.shape
    palette, indexes = _in_few_colours(pixels.reshape(-1, 3))
    table = np.zeros((_COLOURS, 4), np.uint8)
    table[: len(palette), :3] = palette[:, ::-1]  # Blue comes first.
    # Rows go from the bottom up, and each is padded to four bytes.
    rows = np.pad(indexes.reshape(height, width)[::-1], ((0, 0), (0, -width % 4)))
    start = _FILE_HEADER.size + _INFO_HEADER.size + table.size
    head = _FILE_HEADER.pack(b"BM", start + rows.size, start)
    info = _INFO_HEADER.pack(_INFO_HEADER.size, width, height, 1, 8, 0, rows.size, *[_PIXELS_A_METRE] * 2, _COLOURS)
    return Section(BMP_SECTION, b"".join([head, info, table.tobytes(), rows.tobytes()]))


def size_of(section: Section) -> tuple[int, int] | None:
    """Width and height, if it is a BMP."""
    if not section.data.startswith(b"BM") or len(section.data) < _FILE_HEADER.size + _INFO_HEADER.size:
        return None
    _, width, height, *_ = _INFO_HEADER.unpack_from(section.data, _FILE_HEADER.size)
    return width, abs(height)


def _in_few_colours(pixels: Pixels) -> tuple[Pixels, Pixels]:
    """A palette, and each pixel's place in it. Qt's own has fixed colours and dithers, which blurs a plate's print.

    The group of colours that strays furthest from its mean is halved, until the palette is full.
    """
    codes, colour_of, counts = np.unique(pixels @ np.array([65536, 256, 1]), return_inverse=True, return_counts=True)
    colours = np.column_stack([codes >> 16, codes >> 8 & 255, codes & 255])

    def measured(members: Pixels) -> tuple[float, Pixels, int, Pixels]:
        mean = np.average(colours[members], axis=0, weights=counts[members])
        spread = counts[members] @ (colours[members] - mean) ** 2
        return float(spread.sum()) if len(members) > 1 else 0, mean, int(spread.argmax()), members

    groups = [measured(np.arange(len(codes)))]
    while len(groups) < min(_COLOURS, len(codes)):
        _, mean, channel, members = groups.pop(max(range(len(groups)), key=lambda at: groups[at][0]))
        is_low = colours[members, channel] <= mean[channel]
        groups += measured(members[is_low]), measured(members[~is_low])
    places = np.zeros(len(codes), np.uint8)
    for place, (*_, members) in enumerate(groups):
        places[members] = place
    return np.rint([mean for _, mean, _, _ in groups]).astype(np.uint8), places[colour_of]
