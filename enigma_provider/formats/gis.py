"""GeoPackage, Shapefile and GDAL's other formats."""

from __future__ import annotations

import re

from ..support import NeedsQgis
from .probe import Probe, Reading
from .sheet import NamedSheet

_OTHER_GIS_ENDINGS = (".shp", ".dbf", ".gml", ".fgb", ".tab", ".mif", ".dxf", ".xls")


def recognises(probe: Probe) -> bool:
    # GDAL would follow a virtual data source to any file or address, whatever its name.
    if re.search(rb"(?i)<OGR(VRT|WFS)DataSource", probe.head):
        return False
    has_crs_file = probe.ending == ".csv" and probe.path.with_suffix(".prj").exists()
    return probe.head.startswith(b"SQLite format 3") or probe.ending in _OTHER_GIS_ENDINGS or has_crs_file


def sheets(reading: Reading) -> list[NamedSheet]:
    raise NeedsQgis("is a GIS file")
