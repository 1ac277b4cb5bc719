"""A layer as a card's source. It is taken as QGIS shows it: as its file where that is all it is, and else as a copy."""

from __future__ import annotations

import os
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from qgis import core
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ..card.build.stored_layers import GivenLayer
from ..formats import registry
from ..formats.layer_copy import LayerCopy
from ..formats.sheet import AREA, LINE, POINT, Degrees, Wanted, in_degrees
from ..model import Holds
from ..sources import describing
from ..support import EnigmaError, Topic, files, quoted, whole
from ..tables.columns import field_names, recognition
from ..tables.parts import Settings
from ..tables.reading import require_readable
from . import qgis_layers
from .features import part_of
from .inputs import Input
from .schemas import AIRPORTS

_GEOMETRY = core.QgsWkbTypes.GeometryType
SHAPES = {_GEOMETRY.PointGeometry: POINT, _GEOMETRY.LineGeometry: LINE, _GEOMETRY.PolygonGeometry: AREA}
QGIS_TABLES = ("layer_styles", "qgis_projects")
# The options of a layer of delimited text that leave its rows and columns as the plugin finds them itself.
_HARMLESS_OPTIONS = {
    *"type delimiter maxFields detectTypes crs spatialIndex subsetIndex watchFile geomType quote escape".split(),
    *"xField yField wktField decimalPoint trimFields xyDms".split(),
}


def vector_layer(layer: core.QgsMapLayer) -> core.QgsVectorLayer:
    if not isinstance(layer, core.QgsVectorLayer) or not layer.isValid():
        is_vector = isinstance(layer, core.QgsVectorLayer)
        fault = "cannot be read: repair its data source" if is_vector else "is no vector layer"
        raise EnigmaError(f"The layer {quoted(layer.name())} {fault}. A source needs points, outlines or a table.")
    return layer


def title_of(layer: core.QgsVectorLayer) -> str:
    """The name that a card keeps its copy under."""
    return " ".join(layer.name().split()) or "Layer"


def path_of(layer: core.QgsVectorLayer) -> Path | None:
    path = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path) if path and os.path.isfile(path) else None


def open_layers(path: Path, project: core.QgsProject) -> dict[str | None, core.QgsVectorLayer]:
    """The project's layers of a file, by their names in it."""
    found = {}
    for layer in project.mapLayers().values():
        parts = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        if isinstance(layer, core.QgsVectorLayer) and parts.get("path") and files.is_same(Path(parts["path"]), path):
            found[parts.get("layerName") or None] = layer
    return found


def has_corrected_crs(layer: core.QgsVectorLayer) -> bool:
    return layer.isSpatial() and layer.crs() != layer.dataProvider().crs()


def own_file(layer: core.QgsVectorLayer) -> str | None:
    """Its path, if reading that again at every update gives what the layer shows."""
    path, provider = path_of(layer), layer.dataProvider()
    temporary = Path(os.path.abspath(core.QgsProcessingUtils.tempFolder()))
    if path is None or temporary in Path(os.path.abspath(path)).parents:
        return None
    has_other_fields = layer.fields().names() != provider.fields().names()
    if layer.subsetString() or layer.isModified() or has_corrected_crs(layer) or has_other_fields:
        return None
    key = layer.providerType()
    is_all = _is_all_of_its_file(layer, path) if key == "ogr" else key == "delimitedtext" and _is_plain_text(layer)
    return str(path) if is_all or key == "enigma" else None


def is_alone_in_its_file(layer: core.QgsVectorLayer) -> bool:
    if layer.providerType() != "ogr":
        return layer.providerType() == "delimitedtext"
    providers = core.QgsProviderRegistry.instance()
    parts, counted = providers.decodeUri("ogr", layer.source()), core.Qgis.SublayerQueryFlag.CountFeatures
    members = providers.providerMetadata("ogr").querySublayers(parts["path"], counted)
    others = [it for it in members if it.name() not in (*QGIS_TABLES, parts.get("layerName") or members[0].name())]
    is_first = parts.get("layerId") in (None, 0) and not parts.get("vsiPrefix") and not parts.get("geometryType")
    return is_first and not any(it.featureCount() for it in others)


def _is_all_of_its_file(layer: core.QgsVectorLayer, path: Path) -> bool:
    plain = qgis_layers.opened(str(path), "")
    if plain is None or core.QgsProviderRegistry.instance().decodeUri("ogr", layer.source()).get("openOptions"):
        return False
    is_alike = plain.dataProvider().encoding() == layer.dataProvider().encoding()
    return is_alike and registry.format_of(describing.probe_of(path)) is not None and is_alone_in_its_file(layer)


def _is_plain_text(layer: core.QgsVectorLayer) -> bool:
    options = dict(QUrlQuery(QUrl(layer.source())).queryItems(QUrl.ComponentFormattingOption.FullyDecoded))
    if options.pop("encoding", "UTF-8") != "UTF-8" or options.keys() - _HARMLESS_OPTIONS:
        return False
    names = layer.fields().names()
    found = {role: names[it.main] for role, it in recognition.identify(field_names.POINTS, names)[1].items()}
    has_its_position = (options.get("xField"), options.get("yField")) == (found.get("longitude"), found.get("latitude"))
    return not layer.isSpatial() or (layer.crs().authid() == "EPSG:4326" and has_its_position)


def given_layer(layer: core.QgsVectorLayer, context: core.QgsCoordinateTransformContext) -> GivenLayer:
    """Call it on the layer's thread. What it gives can be called on any."""
    source = replace(qgis_layers.input_of(layer), transform_context=context)
    path = None if layer.isModified() else path_of(layer)
    if source.complaints is not None and (lacking := _what_its_file_adds(layer)):
        source.complaints.add(Topic.UNUSED, whole(source.name, "layer"), lacking)
    return partial(_copy_of, source, SHAPES.get(layer.geometryType()), path)


def _what_its_file_adds(layer: core.QgsVectorLayer) -> str:
    if (path := path_of(layer)) is None:
        return ""
    if layer.providerType() == "enigma":
        is_airports = layer.fields().names() == AIRPORTS.names
        words = "A layer of airports has no runways, frequencies or sections. Give those layers too."
        return words if is_airports else ""
    entry, remedy = registry.format_of(describing.probe_of(path)), "To get them, give the file itself."
    if entry and entry.gives_records:
        return f"QGIS shows this {entry.title} file as a plain table, without its types, runways and units. {remedy}"
    if "KML" in layer.storageType() and SHAPES.get(layer.geometryType()) != POINT:
        return f"A layer of KML has no limits from the heights that its outlines are drawn at. {remedy}"
    return ""


def _copy_of(source: Input, shape: str | None, path: Path | None, settings: Settings) -> tuple[LayerCopy, date | None]:
    part = part_of(source, Holds.UNKNOWN)
    settings.take_in_once(source.complaints, part.source)
    sheet = part.loaded(field_names.POINTS, Wanted.ANY, settings)
    if source.is_text:
        require_readable(source.name, sheet)
    shapes = sheet.geometries and in_degrees(sheet.geometries, sheet.crs, settings.tolerance, settings.report.progress)
    dated = (describing.stated_date(path, None) or describing.file_date(path)) if path else None
    return LayerCopy(replace(sheet, geometries=shapes, crs=Degrees()), shape, source.is_part), dated
