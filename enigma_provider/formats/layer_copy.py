"""A layer's records as a card stores them: JSON, with a list for each column, and GeoJSON's geometries in WGS 84."""

from __future__ import annotations

import base64
import json
from typing import Any, NamedTuple

from ..geometry import wkb
from ..support import NewerFormat, limits
from ..support.stored_json import texts, typed
from .cells import as_list
from .geojson import geometry_in
from .sheet import AREA, LINE, POINT, Sheet, shape_of

FORMAT = 1
_BYTES = "base64"


class LayerCopy(NamedTuple):
    sheet: Sheet  # In degrees.
    shape: str | None  # Known also where it has no rows.
    is_filtered: bool

    def encoded(self) -> bytes:
        sheet = self.sheet
        content = {
            "format": FORMAT,
            "shape": self.shape,
            "is_filtered": self.is_filtered,
            "lacks_crs": sheet.lacks_crs,
            "fields": sheet.header,
            "ids": sheet.ids,
            "columns": list(map(as_list, sheet.columns)),
            "geometries": None if sheet.geometries is None else list(map(_as_geojson, sheet.geometries)),
        }
        return json.dumps(content, separators=(",", ":"), default=_as_json).encode()


def _as_json(value: object) -> object:
    return {_BYTES: base64.b64encode(value).decode()} if isinstance(value, bytes) else str(value)


def _as_geojson(geometry: bytes | None) -> dict[str, Any] | None:
    if not geometry:
        return None
    if shape_of(geometry) == POINT:
        return {"type": "MultiPoint", "coordinates": wkb.coordinates_of_points(geometry).tolist()}
    parts = [[ring.tolist() for ring in part] for part in wkb.to_rings([geometry]).parts(0)]
    if shape_of(geometry) == LINE:
        return {"type": "MultiLineString", "coordinates": [line for (line,) in parts]}
    return {"type": "MultiPolygon", "coordinates": parts}


def decoded(data: bytes) -> LayerCopy:
    """Raises one of `DAMAGE`."""
    content = json.loads(data, object_hook=_with_bytes)
    if typed(content, "format", int) > FORMAT:
        raise NewerFormat("The card's copy of a layer")
    header, ids, columns = texts(content, "fields"), typed(content, "ids", list), typed(content, "columns", list)
    shapes, shape = content.get("geometries"), typed(content, "shape", str, "")
    limits.check_count(len(ids), "features")
    limits.check_cells(len(ids) * len(header))
    is_even = all(type(it) is list and len(it) == len(ids) for it in [*columns, *([] if shapes is None else [shapes])])
    is_typed = {*map(type, ids)} <= {int} and shape in ("", POINT, LINE, AREA)
    if not (is_even and is_typed and len(columns) == len(header)):
        raise ValueError("its columns are not whole")
    sheet = Sheet(header, columns, ids, "feature", None if shapes is None else list(map(geometry_in, shapes)))
    sheet.lacks_crs = typed(content, "lacks_crs", bool)
    return LayerCopy(sheet, shape or None, typed(content, "is_filtered", bool))


def _with_bytes(item: dict[str, Any]) -> object:
    return base64.b64decode(item[_BYTES]) if list(item) == [_BYTES] and isinstance(item[_BYTES], str) else item
