"""Writes a run's layers and tables, and confirms that they were written."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import repeat
from pathlib import Path
from typing import Any

from qgis import core

from ..enigma_provider.card import changes
from ..enigma_provider.card.changes import Change
from ..enigma_provider.card.history.versions import Version
from ..enigma_provider.card.own.own_items import Item
from ..enigma_provider.card.own.own_notams import Offer
from ..enigma_provider.card.pages import kneeboard
from ..enigma_provider.card.routes.route_plan import RoutePlan
from ..enigma_provider.formats.enigma import kinds
from ..enigma_provider.layers import card_layers, finding_layers, qgis_layers
from ..enigma_provider.layers.layer_data import LayerData
from ..enigma_provider.support import EnigmaError, Finding, Progress, Report, Topic, files, whole
from ..enigma_provider.support.text import as_cell
from .arguments import Arguments
from .loading import Loading

_SPREADSHEETS = (".csv", ".tsv", ".ods")
_WITHOUT_GEOMETRY = (".xlsx", ".ods")
_WITHOUT_BINARY_FIELDS = (".shp", ".dbf", ".csv", ".xlsx", ".ods", ".geojson", ".json", ".kml", ".gml", ".tab")
# The formats that give back as many rows as they were given.
_COUNTABLE = (".gpkg", ".sqlite", ".geojson", ".json", ".shp", ".csv", ".xlsx", ".ods", ".gml", ".fgb", ".tab", ".dbf")
# The formats that have no place for a row with no geometry. FlatGeobuf drops it in silence.
_ONLY_SHAPES = (".fgb", ".gpx")


class Sinks:
    arguments: Arguments
    report: Report
    progress: Progress
    loading: Loading

    def refuse_overwriting(self, inputs: Sequence[Path], own_outputs: Sequence[Path] = ()) -> None:
        """No layer or page may replace a file that the run reads or writes, or that an instrument needs."""
        taken = {**dict.fromkeys(own_outputs, "is written by this run too"), **dict.fromkeys(inputs, "this run reads")}
        for definition in self.arguments.algorithm.destinationParameterDefinitions():
            text = self.arguments.destination(definition.name())
            is_enigma_file = definition.name() == "OUTPUT" and definition.type() != "sink"
            if is_enigma_file or not Path(text).suffix or text.startswith(("ogr:", "memory:")):
                continue
            for path, why in taken.items():
                if files.is_same(Path(text), path):
                    raise EnigmaError(f"{definition.name()} is {path.name}, which {why}. Choose another file for it.")
            if Path(text).suffix.lower() in (*kinds.EXTENSIONS, ".bak"):
                remedy = "Choose another."
                raise EnigmaError(f"{definition.name()} is {Path(text).name}, the name of an Enigma file. {remedy}")
            taken[Path(text)] = f"is {definition.name()} too"

    def warn_of_lost_geometry(self, name: str, data: LayerData) -> None:
        if data.geometries and self.arguments.destination(name).lower().endswith(_WITHOUT_GEOMETRY):
            message = "This format holds no geometry, so the positions were left out. Choose CSV or GeoPackage."
            self.report.add(Topic.DROPPED, whole(name, "layer"), message)

    def require_binary_fields(self, name: str, data: LayerData) -> None:
        has_images = any(data.columns[data.schema.names.index("data")])
        if has_images and self.arguments.destination(name).lower().endswith(_WITHOUT_BINARY_FIELDS):
            raise EnigmaError(f"The format of {name} cannot hold the sections' images. Save them as a GeoPackage.")

    def write_report(self) -> dict[str, str]:
        on_the_map = self.write_layers(FINDINGS=lambda: finding_layers.points(self.report, self.arguments.target()))
        return {**self.write_findings("REPORT", self.report.by_urgency), **on_the_map}

    def write_findings(self, name: str, findings: Callable[[], Sequence[Finding]]) -> dict[str, str]:
        return self.write_layers(**{name: lambda: finding_layers.table(findings())})

    def write_page(self, name: str, page: Callable[[], str]) -> dict[str, str]:
        if not self.arguments.has(name):
            return {}
        path = self.arguments.output_path(name)
        files.make_folder(path.parent)
        files.write(path, [page().encode("utf-8", "replace")], self.progress)
        return {name: str(path)}

    def write_layer(self, name: str, data: LayerData) -> dict[str, str]:
        arguments, schema = self.arguments, data.schema
        given, context = arguments.destination(name).lower(), arguments.context
        options = []
        if data.geometries is not None and given.endswith(".csv"):
            options = ["GEOMETRY=AS_XY" if schema.geometry == "Point" else "GEOMETRY=AS_WKT"]
        if given.endswith(_ONLY_SHAPES) and (bare := data.size - sum(map(bool, data.geometries or ()))):
            raise EnigmaError(
                f"{name} cannot be written as {Path(given).suffix}: that format holds only rows with a geometry, and "
                f"{bare:,} of its {data.size:,} have none. Choose a GeoPackage."
            )
        if given.endswith(_SPREADSHEETS):
            columns = [[as_cell(cell) if isinstance(cell, str) else cell for cell in column] for column in data.columns]
            data = data._replace(columns=columns)
        fields, crs = schema.qgis_fields(), arguments.target().crs
        # GPX has only a few fields of its own.
        of_file = ["GPX_USE_EXTENSIONS=YES"] if given.endswith(".gpx") else []
        try:
            sink, destination = arguments.algorithm.parameterAsSink(
                arguments.parameters,
                name,
                context,
                fields,
                schema.wkb_type,
                crs,
                datasourceOptions=of_file,
                layerOptions=options,
            )
        except core.QgsProcessingException as error:
            raise EnigmaError(f"{name} cannot be written. {error} Choose another place for it.") from error
        if sink is None:
            return {}
        failure = _fill(sink, data, self.progress)
        del sink  # Closes the file.
        if data.geometries is None:
            destination = _as_a_table(destination)
        if failure := failure or _shortfall(name, destination, data):
            _discard(destination, is_one_of_several=given.startswith("ogr:"))
            raise failure
        self.loading.prepare(destination, data, arguments)
        return {name: destination}

    def write_layers(self, **makers: Callable[[], LayerData]) -> dict[str, str]:
        """Makes and writes those that were asked for."""
        results = {}
        for name, make in makers.items():
            if self.arguments.has(name):
                results.update(self.write_layer(name, make()))
        return results

    def write_changes(self, found: Sequence[Change]) -> dict[str, Any]:
        counts = changes.counts(found)
        self.report.note(" ".join(f"{change.capitalize()}: {count:,}." for change, count in counts.items()))
        layers = self.write_layers(
            CHANGES=lambda: card_layers.change_table(found),
            OUTLINES=lambda: card_layers.outline_layer(found, self.progress),
            PLACES=lambda: card_layers.place_layer(found),
        )
        return {**{change.upper(): count for change, count in counts.items()}, **layers}

    def write_items(self, items: Sequence[Item], edits: Sequence[Item]) -> dict[str, str]:
        return self.write_layers(
            ITEMS=lambda: card_layers.item_table(items), EDITS=lambda: card_layers.edit_table(edits)
        )

    def write_notam_areas(self, offers: Sequence[Offer]) -> dict[str, str]:
        return self.write_layers(AREAS=lambda: card_layers.notam_layer(offers, self.report))

    def write_versions(self, versions: Sequence[Version]) -> dict[str, str]:
        return self.write_layers(VERSIONS=lambda: card_layers.version_table(versions))

    def write_route_plan(self, plan: RoutePlan) -> dict[str, str]:
        layers = self.write_layers(
            LEGS=lambda: card_layers.planned_legs(plan.points, self.progress),
            CROSSINGS=lambda: card_layers.crossing_table(plan.level),
            NEAR=lambda: card_layers.near_table(plan.near),
        )
        return {**layers, **self.write_page("SUMMARY", lambda: kneeboard.of_route(plan))}

    def write_tiles(self, tiles: Mapping[int, tuple[int, int]] | None, name: str = "TILES") -> dict[str, str]:
        return self.write_layers(**{name: lambda: card_layers.tile_layer(tiles)})


def _fill(sink: core.QgsFeatureSink, data: LayerData, progress: Progress) -> EnigmaError | None:
    """Gives a new error, since one that was raised would hold on to the sink and keep its file open."""
    try:
        data.fill(sink, progress)
        if hasattr(sink, "finalize"):
            sink.finalize()
    except EnigmaError as error:
        return type(error)(str(error))
    except core.QgsProcessingException as error:
        return EnigmaError(f"The {data.schema.name} layer cannot be written. {error} Choose another place for it.")
    return None


def _as_a_table(destination: str) -> str:
    """What opens a table with no geometry: a Shapefile then has only its .dbf, and SQLite must be told its name."""
    path = Path(destination)
    if path.suffix.lower() == ".shp" and not path.exists():
        return str(path.with_suffix(".dbf"))
    return f"{destination}|layername={path.stem.lower()}" if path.suffix.lower() == ".sqlite" else destination


def _shortfall(name: str, destination: str, data: LayerData) -> EnigmaError | None:
    """GDAL says nothing when the disk fills up as it closes a file."""
    path = Path(destination.partition("|")[0])
    if not data.size or path.suffix.lower() not in _COUNTABLE or destination.startswith(("memory:", "/vsi")):
        return None
    layer = qgis_layers.opened(destination, name) if path.is_file() else None
    count = layer.featureCount() if layer else 0
    if layer and path.suffix.lower() == ".shp":
        pairs = zip(layer.getFeatures(), data.geometries or repeat(None))
        count = sum(feature.hasGeometry() or not shape for feature, shape in pairs)
    if count and path.suffix.lower() == ".csv":
        with files.mapped(path) as content:
            count -= content[-1:] != b"\n"
    if count < data.size:
        return EnigmaError(
            f"{name} was not written whole: {path.name} has {max(count, 0):,} of its {data.size:,} rows. The "
            "disk may be full. Make room, or choose another place."
        )
    return None


def _discard(destination: str, is_one_of_several: bool) -> None:
    path = Path(destination.partition("|")[0])
    endings = (".shp", ".shx", ".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else (path.suffix,)
    for ending in endings if path.suffix and not is_one_of_several else ():
        with suppress(OSError, ValueError):
            if path.with_suffix(ending).is_file():
                path.with_suffix(ending).unlink()
