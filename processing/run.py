"""One run of an algorithm: its parameters, its report and its outputs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingException, QgsProcessingLayerPostProcessorInterface
from qgis.PyQt import sip

from ..enigma_provider.chart import styles
from ..enigma_provider.formats import kinds
from ..enigma_provider.formats.waypoints import AltitudeOffset
from ..enigma_provider.intake import schemas
from ..enigma_provider.intake.crs import DEFAULT_TOLERANCE, Reprojection
from ..enigma_provider.intake.reading import Input, Settings
from ..enigma_provider.layers.layer_data import LayerData
from ..enigma_provider.support import files
from ..enigma_provider.support.errors import Cancelled, EnigmaError
from ..enigma_provider.support.progress import Progress
from ..enigma_provider.support.report import ERROR, INFO, WARNING, Place, Report, Topic

Results = dict[str, Any]

_SPREADSHEETS = (".csv", ".tsv", ".ods")
_WITHOUT_GEOMETRY = (".xlsx", ".ods")
_FORMULA_STARTS = ("=", "+", "-", "@", "of:=")
_WITHOUT_BINARY_FIELDS = (".shp", ".dbf", ".csv", ".xlsx", ".ods", ".geojson", ".json", ".kml", ".gml", ".tab")


class _Styler(QgsProcessingLayerPostProcessorInterface):
    # QGIS keeps only the C++ half of a post-processor, so the Python half waits here.
    waiting: list[_Styler] = []  # noqa: RUF012

    def __init__(self, schema: schemas.Schema) -> None:
        super().__init__()
        self._schema = schema
        _Styler.waiting[:] = [*(styler for styler in _Styler.waiting if not sip.isdeleted(styler)), self]

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        styles.apply(layer, self._schema)


class Run:
    def __init__(
        self, algorithm: Any, parameters: dict[str, Any], context: Any, feedback: Any, inputs: dict[str, list[Input]]
    ) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.inputs = inputs
        self.progress = Progress(self._notify)
        self.report = Report(self.progress)
        self._is_logged = False

    def _notify(self, fraction: float) -> None:
        self.feedback.setProgress(100 * fraction)
        if self.feedback.isCanceled():
            raise Cancelled

    def value(self, kind: str, name: str) -> Any:
        """`kind` completes the name of one of QGIS's parameterAs... methods."""
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def path(self, name: str = "INPUT") -> Path:
        return Path(self.value("File", name))

    def output_path(self, kind: kinds.Kind | None = None) -> Path:
        path = Path(self.value("FileOutput", "OUTPUT"))
        if kind and (doubt := kinds.misleading_name(path, kind)):
            self.report.add(Topic.DOUBTFUL, Place(path.name, "file name"), doubt)
        return path

    def layer(self, name: str = "INPUT") -> Input:
        return self.inputs[name][0]

    def optional_layer(self, name: str) -> Input | None:
        return next(iter(self.inputs[name]), None)

    def target(self) -> Reprojection:
        return Reprojection(self.value("Crs", "CRS"), self.context.transformContext())

    def tolerance(self) -> float:
        return float(
            (self.algorithm.parameterDefinition("TOLERANCE") and self.value("Double", "TOLERANCE")) or DEFAULT_TOLERANCE
        )

    def settings(self) -> Settings:
        return Settings(self.report, self.context.transformContext(), self.tolerance())

    def altitude_offset(self, path: Path) -> int:
        return AltitudeOffset(self.value("Enum", "ALTITUDE_OFFSET")).feet(path, self.report)

    def wants(self, name: str) -> bool:
        return self.parameters.get(name) not in (None, "")

    def log(self) -> None:
        if self._is_logged:
            return
        self._is_logged = True
        for note in self.report.notes:
            self.feedback.pushInfo(note)
        for severity, line in self.report.summary():
            (self.feedback.pushInfo if severity == INFO else self.feedback.pushWarning)(line)
        if self.report.rows and not self.wants("REPORT"):
            self.feedback.pushInfo("The optional report table (REPORT) lists every one of these.")

    def finish_import(self, written: int, layers: Mapping[str, LayerData]) -> Results:
        for name, data in layers.items():
            if data.geometries and self._destination(name).endswith(_WITHOUT_GEOMETRY):
                message = "This format holds no geometry, so the positions were left out. Choose CSV or GeoPackage."
                self.report.add(Topic.DROPPED, Place(name, "whole layer"), message)
        self._enforce_strict()
        results = {}
        total, done = sum(data.size for data in layers.values()) or 1, 0
        with self.progress.stage(0.5, 0.98):
            for name, data in layers.items():
                with self.progress.stage(done / total, (done + data.size) / total):
                    results.update(self.write_layer(name, data))
                done += data.size
        return {**results, **self.write_report(), **self._counts(written)}

    def require_something(self, count: int, what: str) -> None:
        if not count:
            reason = f" Left out: {self.report.skipped:,}." if self.report.skipped else " The input is empty."
            first = self.report.with_severity(ERROR) or self.report.with_severity(INFO)
            example = f" The first is {first[0]}" if first else ""
            raise EnigmaError(f"There are no {what} to write, so no file was changed.{reason}{example}")

    def finish_export(
        self, written: int, contents: Mapping[Path, Iterable[bytes]], card: Path | None = None
    ) -> Results:
        self._enforce_strict()
        with self.progress.stage(0.9, 0.95):
            results = self.write_report()
        if card is not None:
            files.make_folder(card)
        files.replace_all(contents, self.progress, keep_old=card is not None)
        self.feedback.setProgress(100)
        return {"OUTPUT": str(card or next(iter(contents))), **results, **self._counts(written)}

    def _enforce_strict(self) -> None:
        errors = self.report.with_severity(ERROR)
        if errors and self.value("Boolean", "STRICT"):
            raise EnigmaError(
                f"STRICT is set and there are {len(errors):,} error(s), so nothing was written. The first is "
                f"{errors[0]} Run it without STRICT to get the rest, and a report of them all."
            )

    def _counts(self, written: int) -> Results:
        warnings = len(self.report.with_severity(WARNING))
        self.log()
        self.feedback.pushInfo(f"Written: {written:,}. Skipped: {self.report.skipped:,}. Warnings: {warnings:,}.")
        return {"WRITTEN": written, "SKIPPED": self.report.skipped, "WARNINGS": warnings}

    def _destination(self, name: str) -> str:
        """The output's path, or whatever else stands for it, in lower case."""
        value: Any = self.parameters.get(name)
        return str(value.sink.staticValue() if hasattr(value, "sink") else value).lower()

    def write_report(self) -> Results:
        if not self.wants("REPORT"):
            return {}
        rows = [(row.topic.severity, row.item, row.location, row.message) for row in self.report.rows]
        if self._destination("REPORT").endswith(_SPREADSHEETS):
            rows = [tuple("'" * cell.startswith(_FORMULA_STARTS) + cell for cell in row) for row in rows]  # type: ignore[misc]
        return self.write_layer("REPORT", LayerData.of_rows(schemas.REPORT, rows))

    def require_binary_fields(self, name: str, data: LayerData) -> None:
        if self._destination(name).endswith(_WITHOUT_BINARY_FIELDS) and any(data.columns[-1]):
            raise EnigmaError(f"The format of {name} cannot hold the sections' images. Save them as a GeoPackage.")

    def write_layer(self, name: str, data: LayerData) -> Results:
        schema = data.schema
        crs = self.target().crs if self.algorithm.parameterDefinition("CRS") else Reprojection().crs
        options = []
        if data.geometries is not None and self._destination(name).endswith(".csv"):
            options = ["GEOMETRY=AS_XY" if schema.geometry == "Point" else "GEOMETRY=AS_WKT"]
        try:
            sink, destination = self.algorithm.parameterAsSink(
                self.parameters, name, self.context, schema.qgis_fields(), schema.wkb_type, crs, layerOptions=options
            )
        except QgsProcessingException as error:
            raise EnigmaError(f"{name} cannot be written. {error} Choose another place for it.") from error
        if sink is None:
            return {}
        data.fill(sink, self.progress)
        if hasattr(sink, "finalize"):
            sink.finalize()
        del sink  # Closes the file.
        if self.context.willLoadLayerOnCompletion(destination):
            self.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(_Styler(schema))
        return {name: destination}
