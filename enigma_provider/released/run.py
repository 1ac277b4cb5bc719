"""`Run`, `Algorithm` and the layer inputs as release 0.1.0 had them, for algorithms that were written against it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingFeedback

from ...processing import base, current_run, finishing, given_layers, sinks
from ...processing.arguments import Arguments
from ...processing.base import CHECK, EXPORT, IMPORT, Results
from ...processing.given_layers import for_qgis_check
from ..formats import kinds
from ..intake.crs import Reprojection
from ..intake.inputs import Input, Settings
from ..intake.parts import Holds
from ..layers.any_file import Opener
from ..layers.layer_data import LayerData
from ..support.report import Report

__all__ = ["CHECK", "EXPORT", "IMPORT", "Algorithm", "Results", "Run", "for_qgis_check", "resolve"]
_WANTED = {
    "AIRSPACE": Holds.AIRSPACE,
    "AIRPORTS": Holds.AIRPORTS,
    "RUNWAYS": Holds.RUNWAYS,
    "FREQUENCIES": Holds.FREQUENCIES,
    "SECTIONS": Holds.SECTIONS,
}


def _inputs(algorithm: QgsProcessingAlgorithm, layers: given_layers.GivenLayers) -> dict[str, list[Input]]:
    wanted = {
        item.name(): _WANTED.get(item.name(), Holds.WAYPOINTS) for item in given_layers.layer_parameters(algorithm)
    }
    return layers.read(wanted, Opener(Report()), Report())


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
        return finishing.output_file(self._run, kind) if kind else self.arguments.output_path()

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
        return self.arguments.offset(path, self.report)

    def wants(self, name: str) -> bool:
        return self.arguments.has(name)

    def log(self) -> None:
        self._run.log()

    def finish_import(self, written: int, layers: Mapping[str, LayerData]) -> Results:
        return finishing.finish_import(self._run, written, layers)

    def require_something(self, count: int, what: str) -> None:
        finishing.require_something(self._run, count, what)

    def finish_export(
        self, written: int, contents: Mapping[Path, Iterable[bytes]], card: Path | None = None
    ) -> Results:
        new_files = []
        for path, chunks in contents.items():
            kind = kinds.identify(path).kind if path.is_file() else None
            new_files.append(finishing.NewFile(path, kinds.card_kind(path) or kind or kinds.Kind.WAYPOINTS, chunks))
        return finishing.finish_export(self._run, written, new_files, card)

    def write_report(self) -> Results:
        return sinks.write_report(self._run)

    def require_binary_fields(self, name: str, data: LayerData) -> None:
        sinks.require_binary_fields(self._run, name, data)

    def write_layer(self, name: str, data: LayerData) -> Results:
        return sinks.write_layer(self._run, name, data)
