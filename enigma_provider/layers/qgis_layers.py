"""Makes an input of a QGIS layer. The input owns what it needs, whatever happens to the layer afterwards."""

from __future__ import annotations

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ..card.altitude_offset import offset_for
from ..formats import registry
from ..formats.probe import Reading
from ..formats.sheet import Z_COLUMN, NamedSheet, Sheet
from ..formats.tabular import spreadsheet
from ..formats.tabular.cell_labels import Labelled
from ..formats.xml.xml_features import KML_HEIGHT
from ..sources.describing import probe_of
from ..support import Ending, Report, Topic, decode_file, files, naming, quoted, whole
from . import features
from .flattening import read_curve
from .inputs import Input

_READ_BY_THE_PLUGIN = ("XLSX", "ODS", "GPX")
_GPX_POINTS = ("waypoints", "route_points", "track_points")
_PLAIN = r"\s*[-+]?\d+\.?\d*\s*"
_ODD_IN_GPX = re.compile(
    rf"""\b(?:lat|lon)=["'](?!{_PLAIN}["'])[^>]*|<ele>(?!{_PLAIN}<)[^<]+|<(?:wpt|rtept)(?![^>]*lat=[^>]*)[^>]*"""
)
_BY_PATH = "Give the file by its path, with no filter or selection: the plugin then reads it itself."


def input_of(
    layer: core.QgsVectorLayer, restriction: core.QgsFeatureRequest | None = None, has_expressions: bool = False
) -> Input:
    """Call it on the layer's thread. `restriction` is a selection, a filter or a limit."""
    snapshot = core.QgsVectorLayerFeatureSource(layer)

    def features_for(request: core.QgsFeatureRequest) -> Iterable[core.QgsFeature]:
        restricted = core.QgsFeatureRequest(restriction).setFlags(request.flags()) if restriction else request
        return snapshot.getFeatures(restricted)

    is_counted = restriction is None and "estimatedmetadata=true" not in layer.source()
    found = Input(layer.name() or "The layer", layer.fields(), features_for, layer.featureCount() if is_counted else -1)
    found.crs, found.has_geometry = layer.crs(), layer.wkbType() != core.QgsWkbTypes.Type.NoGeometry
    found.is_part = restriction is not None or bool(layer.subsetString())
    found.is_text = layer.providerType() == "delimitedtext" or layer.storageType() == "CSV"
    if core.QgsWkbTypes.hasZ(layer.wkbType()) or layer.wkbType() == core.QgsWkbTypes.Type.Unknown:
        found.z_column = KML_HEIGHT if "KML" in layer.storageType() else Z_COLUMN
    found.complaints = Report()
    for error in layer.dataProvider().errors() if layer.providerType() != "enigma" else ():
        found.complaints.add(Topic.DOUBTFUL, whole(found.name, "layer"), f"QGIS said of this layer: {error}")
    parts = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if parts.get("path"):
        found.path = Path(parts["path"])
        _look_behind(found, layer, parts, has_expressions)
    return found


def _look_behind(found: Input, layer: core.QgsVectorLayer, parts: dict[str, Any], has_expressions: bool) -> None:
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
    if storage == "GeoJSONSeq" and found.complaints and _ends_inside_a_record(path):
        found.complaints.ending = Ending.CUT
        message = "Its last line breaks off, and QGIS reads what it can of it. Get the file again."
        found.complaints.add(Topic.DOUBTFUL, whole(path.name), message)
    has_own_reader = storage in _READ_BY_THE_PLUGIN and (storage != "GPX" or name in (None, *_GPX_POINTS))
    if provider == "delimitedtext" and is_whole:
        options = QUrlQuery(QUrl(layer.source())).queryItems(QUrl.ComponentFormattingOption.FullyDecoded)
        found.second_look = partial(_count_lines, path, dict(options))
    elif provider == "ogr" and is_as_on_disk and storage == "CSV" and not found.has_geometry:
        found.text_file, found.encoding = path, _chosen_encoding(layer.dataProvider().encoding())
    elif provider == "ogr" and is_as_on_disk and has_own_reader and not has_expressions:
        found.sheet = partial(_own_sheet, path, name or ("waypoints" if storage == "GPX" else None))
    elif storage in _READ_BY_THE_PLUGIN:
        found.second_look = partial(_warn_of_mangled, path, storage)


def _ends_inside_a_record(path: Path) -> bool:
    """Of a file with one feature in each line, or with a separator before each."""
    with files.mapped(path) as data:
        end = len(data)
        while end and data[end - 1 : end].isspace():
            end -= 1
        last = data[data.rfind(b"\x1e" if data[:1] == b"\x1e" else b"\n", 0, end) + 1 : end]
    try:
        json.loads(last)
    except (ValueError, RecursionError):
        return True
    return False


def _own_sheet(path: Path, name: str | None, report: Report) -> Sheet:
    reading = Reading(probe_of(path), report, offset_for, read_curve=read_curve)
    entry = registry.format_of(reading.probe)
    with naming(path):
        sheets: list[NamedSheet] = entry.code.sheets(reading) if entry else []
    for found in sheets:
        if name in (None, found.name):
            report.take_in(found.complaints or Report())
            return found.sheet
    return Sheet([], [], [], geometries=[])


def _warn_of_mangled(path: Path, storage: str, _: int, report: Report) -> None:
    if storage == "GPX":
        odd = _ODD_IN_GPX.findall(decode_file(files.read_text_bytes(path), path.name, Report()))
    else:
        rows = (row for rows in spreadsheet.read(path, Report(report.progress)).values() for _, row in rows)
        cells = (cell for row in rows for cell in row)
        odd = [cell for cell in cells if type(cell) is Labelled or (type(cell) is spreadsheet.Timed and ":" in cell)]
    if odd:
        message = f"QGIS misreads or drops values such as {quoted(odd[0])}, of which the file has {len(odd):,}."
        report.add(Topic.DOUBTFUL, whole(path.name), f"{message} {_BY_PATH}")


def _count_lines(path: Path, settings: dict[str, str], given: int, report: Report) -> None:
    """The provider for delimited text drops the lines whose position it cannot read."""
    text = decode_file(files.read_text_bytes(path), path.name, Report())
    lines = islice(io.StringIO(text), int(settings.get("skipLines") or 0), None)
    separator = (settings.get("delimiter") or ",").replace("\\t", "\t")[0]
    with suppress(csv.Error):
        records = sum(bool("".join(row).strip()) for row in csv.reader(lines, delimiter=separator))
        if settings.get("useHeader", "yes").lower() not in ("no", "false"):
            records -= 1
        features.report_missing(path.name, records, given, _BY_PATH, report)


def _chosen_encoding(name: str) -> str | None:
    """The encoding that the user gave the layer, if it is another than QGIS's default."""
    try:
        known = codecs.lookup(name).name
    except LookupError:
        return None
    return None if known.startswith("utf") else known


def opened(source: str, name: str) -> core.QgsVectorLayer | None:
    options = core.QgsVectorLayer.LayerOptions(False)
    options.skipCrsValidation = True
    layer = core.QgsVectorLayer(source, name, "ogr", options)
    return layer if layer.isValid() else None
