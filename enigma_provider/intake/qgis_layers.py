"""Makes an input of a QGIS layer. The input owns what it needs, whatever happens to the layer afterwards."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ..formats import spreadsheet
from ..formats.cell_labels import Labelled
from ..formats.xml_features import AREA, LINE, POINT
from ..support import files
from ..support.errors import EnigmaError
from ..support.progress import Progress
from ..support.report import Place, Report, Topic, quoted
from ..support.text import decode_file
from . import features, file_tables, flattening
from .crs import Reprojection
from .inputs import Input, Sheet
from .parts import Part, closed_lines, shape_of, what_it_holds

_GEOMETRY = QgsWkbTypes.GeometryType
_SHAPES = {_GEOMETRY.PointGeometry: POINT, _GEOMETRY.LineGeometry: LINE, _GEOMETRY.PolygonGeometry: AREA}
_OWN_READERS = {"XLSX": file_tables.workbook_parts, "ODS": file_tables.workbook_parts, "GPX": file_tables.gpx_parts}
_GPX_POINTS = ("waypoints", "route_points", "track_points")
_QGIS_TABLES = ("layer_styles", "qgis_projects")
_PLAIN = r"\s*[-+]?\d+\.?\d*\s*"
_ODD_IN_GPX = re.compile(
    rf"""\b(?:lat|lon)=["'](?!{_PLAIN}["'])[^>]*|<ele>(?!{_PLAIN}<)[^<]+|<(?:wpt|rtept)(?![^>]*lat=[^>]*)[^>]*"""
)
_BY_PATH = "Give the file by its path, with no filter or selection: the plugin then reads it itself."


def input_of(
    layer: QgsVectorLayer, restriction: QgsFeatureRequest | None = None, has_expressions: bool = False
) -> Input:
    """Call it on the layer's thread. `restriction` is a selection, a filter or a limit."""
    snapshot = QgsVectorLayerFeatureSource(layer)

    def features_for(request: QgsFeatureRequest) -> Iterable[QgsFeature]:
        return snapshot.getFeatures(
            QgsFeatureRequest(restriction).setFlags(request.flags()) if restriction else request
        )

    is_counted = restriction is None and "estimatedmetadata=true" not in layer.source()
    found = Input(layer.name() or "The layer", layer.fields(), features_for, layer.featureCount() if is_counted else -1)
    found.crs, found.has_geometry = layer.crs(), layer.wkbType() != QgsWkbTypes.Type.NoGeometry
    found.is_part = restriction is not None or bool(layer.subsetString())
    found.is_text = layer.providerType() == "delimitedtext" or layer.storageType() == "CSV"
    found.complaints = Report()
    for error in layer.dataProvider().errors() if layer.providerType() != "enigma" else ():
        found.complaints.add(Topic.DOUBTFUL, Place(found.name, "whole layer"), f"QGIS said of this layer: {error}")
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if parts.get("path"):
        found.path = Path(parts["path"])
        _look_behind(found, layer, parts, has_expressions)
    return found


def _look_behind(found: Input, layer: QgsVectorLayer, parts: dict[str, Any], has_expressions: bool) -> None:
    """Where QGIS misreads a kind of file, takes the file in the layer's place, or else compares the two."""
    path, name, provider = Path(parts["path"]), parts.get("layerName") or None, layer.providerType()
    if provider == "ogr":
        found.ogr_layer = parts.get("vsiPrefix", "") + parts["path"] + parts.get("vsiSuffix", ""), name
    if parts.get("vsiPrefix") or not path.is_file():
        return
    has_only_its_fields = layer.fields().count() == layer.dataProvider().fields().count()
    is_whole = not (found.is_part or layer.isModified())
    is_as_on_disk = is_whole and has_only_its_fields and not parts.get("openOptions")
    storage = "GPX" if provider == "gpx" else layer.storageType()
    if provider == "delimitedtext" and is_whole:
        found.second_look = partial(
            _count_lines, path, QUrlQuery(QUrl(layer.source())).queryItems(QUrl.ComponentFormattingOption.FullyDecoded)
        )
    elif provider == "ogr" and storage == "CSV" and is_as_on_disk and not found.has_geometry:
        found.text_file, found.encoding = path, _chosen_encoding(layer.dataProvider().encoding())
    elif (
        provider == "ogr"
        and storage in _OWN_READERS
        and is_as_on_disk
        and not has_expressions
        and (storage != "GPX" or name in (None, *_GPX_POINTS))
    ):
        found.sheet = partial(
            _own_sheet, _OWN_READERS[storage], path, name or ("waypoints" if storage == "GPX" else None)
        )
    elif storage in _OWN_READERS:
        found.second_look = partial(_warn_of_mangled, path, storage)


def _own_sheet(read: Callable[[Path, Progress], list[Part]], path: Path, name: str | None, report: Report) -> Sheet:
    part = next((part for part in read(path, report.progress) if name in (None, part.name)), None)
    if part is None or part.source.sheet is None:
        return Sheet([], [], [], geometries=[])
    for complaints in (part.source.file_complaints, part.source.complaints):
        report.take_in(complaints or Report())
    return part.source.sheet(report)


def _warn_of_mangled(path: Path, storage: str, _: int, report: Report) -> None:
    if storage == "GPX":
        odd = _ODD_IN_GPX.findall(decode_file(files.read_text_bytes(path), path.name, Report()))
    else:
        rows = (row for rows in spreadsheet.read(path, Report(report.progress)).values() for _, row in rows)
        cells = (cell for row in rows for cell in row)
        odd = [cell for cell in cells if type(cell) is Labelled or (type(cell) is spreadsheet.Timed and ":" in cell)]
    if odd:
        message = (
            f"QGIS misreads or drops values such as {quoted(odd[0])}, of which the file has {len(odd):,}. {_BY_PATH}"
        )
        report.add(Topic.DOUBTFUL, Place(path.name, "whole file"), message)


def _count_lines(path: Path, options: list[tuple[str, str]], given: int, report: Report) -> None:
    """The provider for delimited text drops the lines whose position it cannot read."""
    settings = dict(options)
    text = decode_file(files.read_text_bytes(path), path.name, Report())
    lines = islice(io.StringIO(text), int(settings.get("skipLines") or 0), None)
    separator = (settings.get("delimiter") or ",").replace("\\t", "\t")[0]
    with suppress(csv.Error):
        records = sum(bool("".join(row).strip()) for row in csv.reader(lines, delimiter=separator))
        records -= settings.get("useHeader", "yes").lower() not in ("no", "false")
        features.report_missing(path.name, records, given, _BY_PATH, report)


def _chosen_encoding(name: str) -> str | None:
    """The encoding that the user gave the layer, if it is another than QGIS's default."""
    try:
        known = codecs.lookup(name).name
    except LookupError:
        return None
    return None if known.startswith("utf") else known


def opened(source: str, name: str) -> QgsVectorLayer | None:
    options = QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = QgsVectorLayer(source, name, "ogr", options)
    return layer if layer.isValid() else None


def file_parts(path: Path, has_layers: bool = True) -> list[Part]:
    """Of a file that QGIS opens."""
    members = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(path)) if has_layers else []
    sources = {item.name(): item.uri() for item in members if item.name() not in _QGIS_TABLES}
    parts = []
    for name, source in (sources or {path.stem: str(path)}).items():
        layer = opened(source, f"{path.name} ({name})" if len(sources) > 1 else path.name)
        if layer is None:
            raise EnigmaError(f"{path.name} cannot be opened by QGIS. It may be damaged or cut short: get it again.")
        holds = what_it_holds(name, layer.fields().names(), _SHAPES.get(layer.geometryType()))
        parts.append(Part(name, holds, input_of(layer)))
    return parts


def by_shape(part: Part, tolerance: float, report: Report) -> list[Part]:
    """A GeoJSON file can mix airspace and points, which are then parts of their own."""
    source = part.source
    if source.features is None or source.sheet or not source.has_geometry:
        return [part]
    flatten = flattening.flattener(flattening.Wanted.ANY, tolerance, Reprojection(source.crs).metres_per_unit)
    sheet = features.read_features(source, flatten, report)
    source.complaints = source.complaints or Report()
    features.report_missing(source.name, source.count, len(sheet.ids), "Check the file.", source.complaints)
    shapes = [shape_of(item) for item in sheet.geometries or ()]
    counts = Counter(shape for shape in shapes if shape)
    if len(counts) < 2:
        return [part._replace(source=replace(source, sheet=lambda _: sheet), closed_lines=closed_lines(sheet))]
    usual = counts.most_common(1)[0][0]
    parts = []
    for shape in counts:
        own = sheet.take([row for row, other in enumerate(shapes) if (other or usual) == shape])
        piece = replace(
            source, name=f"{source.name} ({shape})", sheet=partial(lambda own, _: own, own), count=len(own.ids)
        )
        parts.append(
            Part(part.name, what_it_holds(part.name, own.header, shape), piece, closed_lines=closed_lines(own))
        )
    return parts


def file_of(layer: QgsMapLayer) -> str:
    """For a card's source, which is read again at every update."""
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    name = quoted(layer.name())
    is_scratch = path and os.path.abspath(path).startswith(os.path.abspath(QgsProcessingUtils.tempFolder()))
    if not isinstance(layer, QgsVectorLayer) or not path or is_scratch or not os.path.exists(path):
        raise EnigmaError(
            f"The layer {name} is temporary, or is no vector file. Save it with Export > Save Features As, and "
            f"use that file."
        )
    if layer.subsetString():
        raise EnigmaError(
            f"The layer {name} is filtered, and a source is always its whole file. Remove the filter, or save the "
            f"filtered layer as a file of its own."
        )
    if layer.isModified():
        raise EnigmaError(f"The layer {name} has unsaved edits, which its file lacks. Save them first.")
    return str(path)
