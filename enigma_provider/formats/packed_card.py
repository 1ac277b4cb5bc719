"""What a GeoPackage of a card has in its metadata, so that its layers make the same files again.

A layer shows an outline joined, repaired and perhaps in another CRS. So each stored outline is kept too, under a digest
of the geometry that stands for it. An outline that is edited has another digest, and is stored anew.
"""

from __future__ import annotations

import base64
import hashlib
import json
import struct
import zlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..model import Box, Outlined
from ..support import NewerFormat
from ..support.stored_json import table, typed
from .enigma import OFFSET_FEET

ITEM, DOMAIN = "CARD", "ENIGMA_EFIS"  # In GDAL's metadata of the file.
FORMAT = 1
_HEAD = struct.Struct("<I4i")  # a checksum of the rest; the box. The points follow.


class PackedCard(NamedTuple):
    tiled: bool
    offset: int  # Feet that its waypoint file adds to altitudes.
    outlines: Mapping[str, str]

    def outline_for(self, crs_name: str, geometry: bytes | None) -> tuple[Box, bytes] | None:
        """The box and the points, if the geometry is as it was written."""
        try:
            stored = base64.b64decode(self.outlines[_key(crs_name, geometry or b"")])
            checksum, *box = _HEAD.unpack_from(stored)
        except (KeyError, ValueError, struct.error):
            return None
        return (Box(*box), stored[_HEAD.size :]) if checksum == zlib.crc32(stored[4:]) else None

    def encoded(self) -> str:
        return json.dumps({"format": FORMAT, **self._asdict()})


def outlines_of(crs_name: str, shown: Iterable[tuple[bytes, Outlined]]) -> dict[str, str]:
    """Takes each geometry of the layer, with the record that it stands for."""
    outlines = {}
    for geometry, record in shown:
        rest = _HEAD.pack(0, *record.box)[4:] + record.points
        outlines[_key(crs_name, geometry)] = base64.b64encode(struct.pack("<I", zlib.crc32(rest)) + rest).decode()
    return outlines


def decoded(text: str, file_name: str) -> PackedCard | None:
    """None where it is missing or damaged. The layers are then read as anybody's are."""
    try:
        content = json.loads(text)
        if typed(content, "format", int) > FORMAT:
            raise NewerFormat(file_name)
        card = PackedCard(typed(content, "tiled", bool), typed(content, "offset", int), table(content, "outlines", str))
    except (ValueError, RecursionError):
        return None
    return card if card.offset in (0, OFFSET_FEET) else None


def _key(crs_name: str, geometry: bytes) -> str:
    return hashlib.sha256(crs_name.encode() + geometry).hexdigest()[:32]
