"""Adds to the opener of files what only QGIS can do: GDAL's formats, other CRSs, and downloads."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsCoordinateTransformContext, QgsProviderRegistry, QgsVectorLayer

from ..formats import packed_card, registry
from ..formats.probe import Probe, Reading
from ..formats.registry import Format
from ..model import Holds
from ..sources.opener import Opener
from ..support import EnigmaError, Provenance
from ..tables.parts import Part, what_it_holds
from . import downloads, qgis_layers
from .features import gdal_dataset, part_of
from .flattening import read_curve
from .imports import file_layers
from .layer_sources import QGIS_TABLES, SHAPES
from .schemas import CHARTED

# GDAL refuses a whole GeoJSON file for one feature that takes more megabytes than this. Its usual 200 are too few for
# an outline at the plugin's own limit, which costs only that airspace.
_LARGEST_FEATURE_OPTION, _LARGEST_FEATURE_MB = "OGR_GEOJSON_MAX_OBJ_SIZE", 4096


class QgisOpener(Opener):
    transform_context: QgsCoordinateTransformContext | None = None
    tries_unknown = False  # Whether GDAL may try a file that the registry does not know.
    as_layers = False  # Whether a known format gives its layers, for an export that picks among them or their fields.
    _allows_large_features = False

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
            part.source.is_as_stored = entry is registry.ENIGMA
            part.complaints = of_route if of_route and part.holds is Holds.ROUTE else reading.report
            part.is_repeat = part.holds is Holds.LEGS or (part.holds is Holds.AIRPORTS and "waypoints" in layers)
            parts.append(part)
        return parts

    def parts_by_qgis(self, probe: Probe, entry: Format, cause: str) -> list[Part]:
        path, gdal = probe.path, QgsProviderRegistry.instance().providerMetadata("ogr")
        if entry is registry.GEOJSON:
            self._allow_large_features(str(_LARGEST_FEATURE_MB))
        members = [] if entry is registry.GEOJSON else gdal.querySublayers(str(path))
        sources = {item.name(): item.uri() for item in members if item.name() not in QGIS_TABLES}
        parts = []
        for name, source in (sources or {path.stem: str(path)}).items():
            layer = qgis_layers.opened(source, f"{path.name} ({name})" if len(sources) > 1 else path.name)
            if layer is None:
                advice = "It may be damaged or cut short: get it again."
                if entry is registry.GEOJSON:
                    advice = f"It {cause}. {advice} Or one feature is past the limit of {_LARGEST_FEATURE_MB:,} MB."
                raise EnigmaError(f"{path.name} cannot be opened by QGIS. {advice}")
            holds = what_it_holds(name, layer.fields().names(), SHAPES.get(layer.geometryType()))
            parts.append(self._part(layer, name, holds))
        packed = _packed_card(path) if sources.keys() & CHARTED.keys() else None
        for part in (part for part in parts if packed and part.name in CHARTED):
            part.holds, part.is_as_told, part.packed = Holds(part.name), True, packed
        return parts

    def _allow_large_features(self, megabytes: str | None) -> None:
        """On this thread alone."""
        from osgeo import gdal  # Here, because loading GDAL's bindings is slow and seldom needed.

        gdal.SetThreadLocalConfigOption(_LARGEST_FEATURE_OPTION, megabytes)
        self._allows_large_features = megabytes is not None

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        if self._allows_large_features:
            self._allow_large_features(None)

    def part_by_name(self, path: Path, name: str) -> list[Part]:
        layer = qgis_layers.opened(f"{path}|layername={name}", f"{path.name} ({name})")
        return [self._part(layer, name, Holds.UNKNOWN)] if layer else []

    def _part(self, layer: QgsVectorLayer, name: str, holds: Holds) -> Part:
        source = replace(qgis_layers.input_of(layer), name_in_report=True, transform_context=self.transform_context)
        return part_of(source, holds, name)


def _packed_card(path: Path) -> packed_card.PackedCard | None:
    dataset = gdal_dataset(str(path), allowed_drivers=["GPKG"])
    text = dataset and dataset.GetMetadataItem(packed_card.ITEM, packed_card.DOMAIN)
    return packed_card.decoded(text or "", path.name)
