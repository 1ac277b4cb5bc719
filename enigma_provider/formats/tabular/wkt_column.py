"""A table's column of well-known text, as its geometry."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from ...support import NeedsQgis, Progress, as_text, key_of
from ..sheet import AREA, LINE, POINT, Sheet, geometry_of

_NAMES = ("wkt", "wktgeom", "geometry", "geom", "thegeom", "shape")
_SHAPES = {"POINT": POINT, "LINESTRING": LINE, "POLYGON": AREA}
_START = re.compile(rf"(?i)(?:MULTI)?({'|'.join(_SHAPES)}) ?Z?M? ?\(")
_CURVED = re.compile(r"(?i)(CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE|GEOMETRYCOLLECTION)")
_PATH, _END_OF_POLYGON = re.compile(r"\(([^()]*)\)"), re.compile(r"(?<=\))\s*\)")


def index_in(sheet: Sheet) -> int | None:
    for index, name in enumerate(sheet.header):
        texts = map(as_text, sheet.columns[index][:100] if key_of(name) in _NAMES or not any(sheet.header) else ())
        if any(_START.match(text) or _CURVED.match(text) for text in texts):
            return index
    return None


def with_geometry(sheet: Sheet, read_curve: Callable[[str], bytes | None] | None, progress: Progress) -> Sheet:
    index = index_in(sheet)
    if index is None:
        return sheet
    geometries = [_geometry(as_text(value), read_curve) for value in progress.each(sheet.columns[index])]
    return replace(sheet, geometries=geometries, lacks_crs=any(geometries))


def _geometry(text: str, read_curve: Callable[[str], bytes | None] | None) -> bytes | None:
    if text.count("(") != text.count(")"):  # A spreadsheet has cut it short.
        return None
    if _CURVED.match(text):
        if read_curve is None:
            raise NeedsQgis("has curves in its well-known text")
        return read_curve(text)
    start = _START.match(text)
    if not start:
        return None
    shape = _SHAPES[start[1].upper()]
    try:
        if shape == AREA:
            parts = [[_path(path) for path in _PATH.findall(part)] for part in _END_OF_POLYGON.split(text)]
        else:
            paths = [_path(path) for path in _PATH.findall(text)]
            parts = [[path] for path in paths] if shape == LINE else [[[point]] for path in paths for point in path]
    except ValueError:
        return None
    return geometry_of(shape, list(filter(None, parts))) if any(parts) else None


def _path(text: str) -> list[tuple[float, float]]:
    return [(float(x), float(y)) for x, y, *_ in map(str.split, text.split(","))]
