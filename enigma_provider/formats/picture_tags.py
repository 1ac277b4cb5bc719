"""What a PNG or a WebP says of itself, and Qt does not read."""

from __future__ import annotations

import struct
from contextlib import suppress

_ORIENTATION = 0x0112


def orientation(data: bytes) -> int:
    """Exif's code, of which 1 is upright."""
    exif = _chunk(data, b"eXIf", b"EXIF").removeprefix(b"Exif\0\0")
    order = "<" if exif.startswith(b"II") else ">"
    with suppress(struct.error):
        (start,) = struct.unpack_from(f"{order}I", exif, 4)
        for number in range(struct.unpack_from(f"{order}H", exif, start)[0]):
            tag, value = struct.unpack_from(f"{order}H6xH", exif, start + 2 + 12 * number)
            if tag == _ORIENTATION:
                return int(value)
    return 1


def frames(data: bytes) -> int:
    """Of an animated PNG, and otherwise 0."""
    return int.from_bytes(_chunk(data, b"acTL")[:4], "big")


def _chunk(data: bytes, *names: bytes) -> bytes:
    is_png, is_webp = data.startswith(b"\x89PNG"), data[8:12] == b"WEBP"
    at = 8 if is_png else 12
    while (is_png or is_webp) and at + 8 <= len(data):
        size, name = struct.unpack_from(">I4s", data, at) if is_png else struct.unpack_from("<4sI", data, at)[::-1]
        if name in names:
            return data[at + 8 : at + 8 + size]
        at += 8 + size + (4 if is_png else size % 2)  # A checksum, or padding.
    return b""
