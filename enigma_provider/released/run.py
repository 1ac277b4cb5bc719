"""`Run`, `Algorithm` and the layer inputs as release 0.1.0 had them, for algorithms that were written against it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ...processing import base, current_run, exporting, given_layers, importing
from ...processing.arguments import Arguments
from ...processing.base import CHECK, EXPORT, IMPORT, Results
from ...processing.given_layers import for_qgis_check
from ..card.altitude_offset import offset_for
from ..card.build import builder
from ..card.build.exports import Export, NewFile
from ..formats.enigma import AltitudeOffset, kinds
from ..formats.sheet import Sheet, Wanted
from ..layers.crs import Reprojection
from ..layers.inputs import Input
from ..layers.layer_data import LayerData
from ..layers.qgis_opener import QgisOpener
from ..model import Holds
from ..sources.choosing_parts import PartChooser
from ..support import Report
from ..tables.columns import field_names
from ..tables.parts import Part
from .exports import Settings

__all__ = ["CHECK", "EXPORT", "IMPORT", "Algorithm", "Results", "Run", "for_qgis_check", "resolve"]
_WANTED = {"AIRSPACE": Holds.AIRSPACE, "AIRPORTS": Holds.AIRPORTS, **given_layers.FACILITY_PARAMETERS}


def _inputs(algorithm: QgsProcessingAlgorithm, layers: given_layers.GivenLayers) -> dict[str, list[Input]]:
    opener, found = QgisOpener(Report(), offset_for), {}
    opener.tries_unknown = opener.as_layers = True
    for name in (item.name() for item in given_layers.layer_parameters(algorithm)):
        holds, expressions = _WANTED.get(name, Holds.WAYPOINTS), layers.expressions if name == "INPUT" else {}
        sources = []
        for item in layers.given[name]:
            taken = [] if isinstance(item, Input) else PartChooser(opener).take(Path(item.path), item.layer, holds)
            sources += [item] if isinstance(item, Input) else [_as_input(it) for file in taken for it in file.parts]
        found[name] = [replace(it, name_in_report=name != "INPUT", expressions=expressions) for it in sources]
    return found


def _as_input(part: Part) -> Input:
    def sheet(report: Report) -> Sheet:
        for complaints in filter(None, (part.file_complaints, part.complaints)):
            report.take_in(complaints)
        return part.load(field_names.POINTS, Wanted.ANY, Settings(report)) if part.load else Sheet([], [], [])

    return Input(part.source.name, count=part.count, path=part.source.path, sheet=sheet)


def resolve(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> dict[str, list[Input]]:
    layers = given_layers.GivenLayers()
    layers.take_over(Arguments(algorithm, parameters, context))
    return _inputs(algorithm, layers)


class Algorithm(base.Algorithm):
    def perform(self, run: current_run.Run) -> Results:
        old = Run(self, run.arguments.parameters, run.arguments.context, run.feedback, _inputs(self, run.layers))
        old.use(run)
        return self.execute(old)  # type: ignore[arg-type]


class Run:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
        inputs: dict[str, list[Input]],
    ) -> None:
        self.algorithm, self.parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.inputs = inputs
        self.use(current_run.Run(Arguments(algorithm, parameters, context), feedback, given_layers.GivenLayers()))

    def use(self, run: current_run.Run) -> None:
        self._run, self.arguments, self.progress, self.report = run, run.arguments, run.progress, run.report

    def value(self, kind: str, name: str) -> Any:
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context)

    def path(self, name: str = "INPUT") -> Path:
        return self.arguments.path(name)

    def output_path(self, kind: kinds.Kind | None = None) -> Path:
        return exporting.output_file(self._run, kind) if kind else self.arguments.output_path()

    def layer(self, name: str = "INPUT") -> Input:
        return self.inputs[name][0]

    def optional_layer(self, name: str) -> Input | None:
        return next(iter(self.inputs[name]), None)

    def target(self) -> Reprojection:
        return self.arguments.target()

    def tolerance(self) -> float:
        return self.arguments.tolerance()

    def settings(self) -> Settings:
        return Settings(self.report, self.context.transformContext(), self.tolerance())

    def altitude_offset(self, path: Path) -> int:
        return offset_for(path, self.report, AltitudeOffset(self.arguments.option("ALTITUDE_OFFSET")))

    def wants(self, name: str) -> bool:
        return self.arguments.has(name)

    def log(self) -> None:
        self._run.log()

    def finish_import(self, written: int, layers: Mapping[str, LayerData]) -> Results:
        return importing.finish(self._run, written, layers)

    def require_something(self, count: int, what: str) -> None:
        builder.require_something(count, what, self.report)

    def finish_export(
        self, written: int, contents: Mapping[Path, Iterable[bytes]], card: Path | None = None
    ) -> Results:
        new_files = []
        for path, chunks in contents.items():
            kind = kinds.identify(path).kind if path.is_file() else None
            new_files.append(NewFile(path, kinds.card_kind(path) or kind or kinds.Kind.WAYPOINTS, chunks))
        return exporting.finish(self._run, Export(written, new_files, card))

    def write_report(self) -> Results:
        return self._run.write_report()

    def require_binary_fields(self, name: str, data: LayerData) -> None:
        self._run.require_binary_fields(name, data)

    def write_layer(self, name: str, data: LayerData) -> Results:
        return self._run.write_layer(name, data)
