"""Adds to the opener of files what only QGIS can do: GDAL's formats, other CRSs, and downloads."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsCoordinateTransformContext, QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes

from ..formats import registry
from ..formats.probe import Probe, Reading
from ..formats.registry import Format
from ..formats.sheet import AREA, LINE, POINT
from ..model import Holds
from ..sources.opener import Opener
from ..support import EnigmaError, Provenance
from ..tables.parts import Part, what_it_holds
from . import downloads, qgis_layers
from .features import part_of
from .flattening import read_curve
from .imports import file_layers

_GEOMETRY = QgsWkbTypes.GeometryType
_SHAPES = {_GEOMETRY.PointGeometry: POINT, _GEOMETRY.LineGeometry: LINE, _GEOMETRY.PolygonGeometry: AREA}
_QGIS_TABLES = ("layer_styles", "qgis_projects")


class QgisOpener(Opener):
    transform_context: QgsCoordinateTransformContext | None = None
    tries_unknown = False  # Whether GDAL may try a file that the registry does not know.
    as_layers = False  # Whether a known format gives its layers, for an export that picks among them or their fields.

    def allow(self, locations: Sequence[str]) -> None:
        downloads.allow(locations)

    def allowed(self) -> Collection[str]:
        return downloads.allowed()

    def fetch(self, address: str) -> Path:
        return downloads.fetch(address, self.new_folder(), self.report.progress)

    def reading(self, probe: Probe) -> Reading:
        return replace(super().reading(probe), read_curve=read_curve)

    def parts_in(self, probe: Probe, entry: Format | None, wanted: str | None) -> list[Part]:
        if entry is None and self.tries_unknown and probe.head and qgis_layers.opened(str(probe.path), ""):
            return self.parts_by_qgis(probe, registry.GIS, "")
        if not (entry and entry.gives_records and self.as_layers):
            return super().parts_in(probe, entry, wanted)
        reading = self.reading(probe)
        layers, of_route = file_layers.of_file(entry, reading, wanted)
        parts = []
        for name, data in layers.items():
            title = probe.path.name if data.lines or len(layers) == 1 else f"{probe.path.name} ({name})"
            part = Part(name, Holds(name), Provenance(title, probe.path), data.size, data.as_sheet, is_own=True)
            part.complaints = of_route if of_route and part.holds is Holds.ROUTE else reading.report
            part.is_repeat = part.holds is Holds.LEGS or (part.holds is Holds.AIRPORTS and "waypoints" in layers)
            parts.append(part)
        return parts

    def parts_by_qgis(self, probe: Probe, entry: Format, cause: str) -> list[Part]:
        path, gdal = probe.path, QgsProviderRegistry.instance().providerMetadata("ogr")
        members = [] if entry is registry.GEOJSON else gdal.querySublayers(str(path))
        sources = {item.name(): item.uri() for item in members if item.name() not in _QGIS_TABLES}
        parts = []
        for name, source in (sources or {path.stem: str(path)}).items():
            layer = qgis_layers.opened(source, f"{path.name} ({name})" if len(sources) > 1 else path.name)
            if layer is None:
                advice = "It may be damaged or cut short: get it again."
                raise EnigmaError(f"{path.name} cannot be opened by QGIS. {advice}")
            holds = what_it_holds(name, layer.fields().names(), _SHAPES.get(layer.geometryType()))
            parts.append(self._part(layer, name, holds))
        return parts

    def part_by_name(self, path: Path, name: str) -> list[Part]:
        layer = qgis_layers.opened(f"{path}|layername={name}", f"{path.name} ({name})")
        return [self._part(layer, name, Holds.UNKNOWN)] if layer else []

    def _part(self, layer: QgsVectorLayer, name: str, holds: Holds) -> Part:
        source = replace(qgis_layers.input_of(layer), name_in_report=True, transform_context=self.transform_context)
        return part_of(source, holds, name)
