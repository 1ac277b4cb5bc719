"""Runs one of the plugin's algorithms in the background."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, cast

from qgis import core
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...provider import loading
from ...support import Progress
from ...support.labels import FormFeedback


def algorithm_named(name: str) -> core.QgsProcessingAlgorithm:
    return core.QgsApplication.processingRegistry().algorithmById(f"enigma:{name}")


class _Log(core.QgsProcessingFeedback, FormFeedback):
    def __init__(self, labels: Mapping[str, str]) -> None:
        super().__init__(False)
        self.labels = labels
        self.errors: list[str] = []
        self.files_to_open: Callable[[], list[Path]] = list
        self.ahead: loading.Ahead = {}

    def read_ahead(self) -> None:
        self.ahead = loading.files_ahead(self.files_to_open, Progress())

    def pushInfo(self, info: str) -> None:
        """The report has it."""

    def pushWarning(self, warning: str) -> None:
        """The report has them."""

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.errors.append(error)


class Job(QObject):
    finished = pyqtSignal()
    progressed = pyqtSignal(float)
    # A task must outlive the panel that started it.
    _running: set[Job] = set()  # noqa: RUF012

    def __init__(self, name: str, parameters: dict[str, Any], labels: Mapping[str, str]) -> None:
        """`labels` are what the screen calls the parameters."""
        super().__init__()
        self.results: dict[str, Any] = {}
        self.log, self._context = _Log(labels), core.QgsProcessingContext()
        self._context.setProject(core.QgsProject.instance())
        self._algorithm = core.QgsApplication.processingRegistry().createAlgorithmById(f"enigma:{name}")
        self.parameters = parameters
        self.log.progressChanged.connect(self.progressed)

    def start(self, on_finish: Callable[[], None]) -> None:
        self.finished.connect(on_finish)
        self._task = core.QgsProcessingAlgRunnerTask(self._algorithm, self.parameters, self._context, self.log)
        self._task.executed.connect(self._end)
        Job._running.add(self)
        core.QgsApplication.taskManager().addTask(self._task)

    def _end(self, _: bool, results: dict[str, Any]) -> None:
        self.results = results
        QTimer.singleShot(0, self._announce)

    def _announce(self) -> None:
        with loading.handing_over(self.log.ahead):
            self.finished.emit()
        Job._running.discard(self)

    @property
    def failure(self) -> str | None:
        if self.results:
            return None
        if self.log.isCanceled():
            return "Cancelled. The card is as it was."
        return " ".join(self.log.errors[:1]) or "It failed."

    def take_layer(self, name: str) -> core.QgsVectorLayer:
        return cast(core.QgsVectorLayer, self._context.takeResultLayer(self.results[name]))
