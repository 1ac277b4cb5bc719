"""Well-known binary to and from arrays. It is little-endian and two-dimensional, as QGIS writes it."""

from __future__ import annotations

import struct
from collections.abc import Sequence

import numpy as np

from ..values.units import Floats
from .rings import Part, Rings, starts_of

POINT, LINE, POLYGON, MULTI_POINT, MULTI_LINE, MULTI_POLYGON = range(1, 7)
_HEADER = struct.Struct("<BII")  # byte order; type; count of parts, rings or points
_COUNT = struct.Struct("<I")
_ONE_RING = _HEADER.pack(1, MULTI_POLYGON, 1) + _HEADER.pack(1, POLYGON, 1)
_POINT = np.dtype([("order", "u1"), ("type", "<u4"), ("xy", "<f8", 2)])
_TWO_POINTS = np.dtype([("order", "u1"), ("type", "<u4"), ("count", "<u4"), ("xy", "<f8", (2, 2))])
_XY_SIZE = 16


def to_rings(geometries: Sequence[bytes | None]) -> Rings:
    """Takes polygons and multipolygons. Each line of a line or a multiline is taken as a shell."""
    chunks, owners, holes = [], [], []
    for owner, wkb in enumerate(geometries):
        if not wkb:
            continue
        _, kind, parts = _HEADER.unpack_from(wkb)
        at, parts = (_HEADER.size, parts) if kind >= MULTI_POINT else (0, 1)
        for _ in range(parts):
            _, kind, rings = _HEADER.unpack_from(wkb, at)
            at, rings = (at + _HEADER.size, rings) if kind == POLYGON else (at + _HEADER.size - _COUNT.size, 1)
            has_shell = False
            for _ in range(rings):
                start = at + _COUNT.size
                at = start + _COUNT.unpack_from(wkb, at)[0] * _XY_SIZE
                if at > start:
                    chunks.append(wkb[start:at])
                    owners.append(owner)
                    holes.append(has_shell)
                    has_shell = True
    return Rings(
        np.frombuffer(b"".join(chunks), "<f8").reshape(-1, 2),
        starts_of([len(chunk) // _XY_SIZE for chunk in chunks]),
        np.array(owners, np.int64),
        np.array(holes, bool),
    )


def _ring_bytes(rings: Rings, header: bytes) -> list[bytes]:
    data = np.ascontiguousarray(rings.points, "<f8").ravel().view(np.uint8).data
    ends = (rings.starts * _XY_SIZE).tolist()
    lengths = rings.lengths.tolist()
    headers = {length: header + _COUNT.pack(length) for length in set(lengths)}
    return [headers[length] + data[start:end] for length, start, end in zip(lengths, ends, ends[1:])]


def multi_polygons(rings: Rings, count: int) -> list[bytes | None]:
    """One geometry for each of `count` features, or None where a feature has no rings."""
    encoded, holes = _ring_bytes(rings, _ONE_RING), rings.holes.tolist()
    firsts = np.searchsorted(rings.owners, np.arange(count + 1)).tolist()
    geometries: list[bytes | None] = []
    for first, end in zip(firsts, firsts[1:]):
        if end - first <= 1:
            geometries.append(encoded[first] if end > first else None)
            continue
        shells = [index for index in range(first, end) if not holes[index]]
        parts = [
            _HEADER.pack(1, POLYGON, stop - shell) + b"".join(ring[len(_ONE_RING) :] for ring in encoded[shell:stop])
            for shell, stop in zip(shells, [*shells[1:], end])
        ]
        geometries.append(_HEADER.pack(1, MULTI_POLYGON, len(parts)) + b"".join(parts))
    return geometries


def multi_lines(lines: Rings, count: int) -> list[bytes | None]:
    encoded = _ring_bytes(lines, struct.pack("<BI", 1, LINE))
    firsts = np.searchsorted(lines.owners, np.arange(count + 1)).tolist()
    return [
        _HEADER.pack(1, MULTI_LINE, end - first) + b"".join(encoded[first:end]) if end > first else None
        for first, end in zip(firsts, firsts[1:])
    ]


def points(xy: Floats) -> list[bytes | None]:
    """None where a coordinate is not finite."""
    return _fixed_size(xy, _POINT, POINT)


def two_point_lines(xy: Floats) -> list[bytes | None]:
    return _fixed_size(xy, _TWO_POINTS, LINE)


def _fixed_size(xy: Floats, layout: np.dtype[np.void], kind: int) -> list[bytes | None]:
    records = np.empty(len(xy), layout)
    records["order"], records["type"], records["xy"] = 1, kind, xy
    if kind == LINE:
        records["count"] = 2
    geometries: list[bytes | None] = records.view(f"V{layout.itemsize}").tolist()
    for index in np.flatnonzero(~np.isfinite(xy).all(axis=tuple(range(1, xy.ndim)))).tolist():
        geometries[index] = None
    return geometries


def point_coordinates(geometries: Sequence[bytes | None]) -> Floats:
    """Not a number where there is no single point."""
    missing = point(np.nan, np.nan)
    data = b"".join([wkb if wkb and wkb[1] == POINT else missing for wkb in geometries])
    return np.array(np.frombuffer(data, _POINT)["xy"], np.float64)


def split_points(wkb: bytes) -> list[bytes]:
    """The points of a multipoint."""
    return [wkb[at : at + _POINT.itemsize] for at in range(_HEADER.size, len(wkb), _POINT.itemsize)]


def coordinates_of_points(wkb: bytes) -> Floats:
    """Of a point or a multipoint."""
    return point_coordinates(split_points(wkb) if wkb[1] == MULTI_POINT else [wkb])


def line(xy: Floats) -> bytes:
    return _HEADER.pack(1, LINE, len(xy)) + np.ascontiguousarray(xy, "<f8").tobytes()


def polygon(rings: Part) -> bytes:
    encoded = (_COUNT.pack(len(ring)) + np.ascontiguousarray(ring, "<f8").tobytes() for ring in rings)
    return _HEADER.pack(1, POLYGON, len(rings)) + b"".join(encoded)


def multi_polygon(parts: Sequence[Part]) -> bytes:
    return collection(MULTI_POLYGON, [polygon(part) for part in parts])


def segments(xy: Floats) -> bytes:
    """One multiline of two-point lines."""
    return _HEADER.pack(1, MULTI_LINE, len(xy)) + b"".join(filter(None, two_point_lines(xy)))


def line_coordinates(wkb: bytes) -> Floats:
    return np.frombuffer(wkb, "<f8", offset=_HEADER.size).reshape(-1, 2)


def point(x: float, y: float) -> bytes:
    return struct.pack("<BIdd", 1, POINT, x, y)


def collection(kind: int, members: Sequence[bytes]) -> bytes:
    return _HEADER.pack(1, kind, len(members)) + b"".join(members)
