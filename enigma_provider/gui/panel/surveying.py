"""Reads one source in the background, for the form that shows how it is read."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qgis.core import QgsApplication, QgsProject, QgsTask
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...card.altitude_offset import offset_for
from ...card.build import first_rows
from ...card.build.stored_layers import GivenLayer, StoredLayers
from ...card.history.memory import Memory
from ...formats import mapping
from ...formats.mapping import Mapping, Mappings
from ...layers import downloads, layer_sources, world_map
from ...layers.qgis_opener import QgisOpener
from ...model import Choice
from ...sources.locations import is_address, layer_named, require_allowed
from ...support import Cancelled, EnigmaError, Progress, Report, in_bulk
from ...support.labels import shown_as
from ...tables.parts import Settings
from ...values.countries import parse_countries
from .listed_source import Listed
from .where import LABELS


@dataclass
class Surroundings:
    card: Path
    scratch: Path
    countries: str
    mappings: dict[str, Mapping]  # What has been said so far.
    locations: list[str]  # Of all the sources.


class _Task(QgsTask):
    # A task must outlive the form that started it.
    running: set[_Task] = set()  # noqa: RUF012

    def __init__(self, work: Callable[[Progress], first_rows.Survey]) -> None:
        super().__init__("Reading a source", QgsTask.Flag.CanCancel | QgsTask.Flag.CancelWithoutPrompt)
        self._work = work
        self.outcome: first_rows.Survey | str = "It could not be read."
        self.then: Callable[[_Task], None] | None = None

    def run(self) -> bool:
        try:
            with in_bulk(), shown_as(LABELS):
                self.outcome = self._work(Progress(self._notify))
        except EnigmaError as error:
            self.outcome = str(error)
        return True

    def _notify(self, _: float) -> None:
        if self.then is None or self.isCanceled():
            raise Cancelled("Cancelled.")

    def finished(self, _: bool) -> None:
        _Task.running.discard(self)
        if self.then:
            self.then(self)


class Surveyor(QObject):
    surveyed = pyqtSignal(object)
    failed = pyqtSignal(str)

    def __init__(self, source: Listed, around: Surroundings) -> None:
        super().__init__()
        self.name, self._source, self._around = source.name, source, around
        self._path: Path | None = None  # An address is fetched only once.
        self._task: _Task | None = None

    def start(self, key: str, answers: dict[str, Mapping | None]) -> None:
        """Only the latest one's outcome is announced."""
        self.stop()
        context = QgsProject.instance().transformContext()
        try:
            require_allowed([self._source.location], downloads.allowed())
            layer = self._source.layer()
        except EnigmaError as error:
            self.failed.emit(str(error))
            return
        layers = {} if layer is None else {self.name: layer_sources.given_layer(layer, context)}
        opener = QgisOpener(Report(), offset_for, mappings=Mappings(mapping.updated(self._around.mappings, answers)))
        opener.transform_context = context
        opener.mappings.add_files(map(Path, self._around.locations))
        self._task = _Task(partial(self._survey, key, opener, layers))
        self._task.then = self._end
        _Task.running.add(self._task)
        QgsApplication.taskManager().addTask(self._task)

    def stop(self) -> None:
        if self._task:
            self._task.then, self._task = None, None

    def _end(self, task: _Task) -> None:
        self._task = None
        (self.failed if isinstance(task.outcome, str) else self.surveyed).emit(task.outcome)

    def _survey(
        self, key: str, opener: QgisOpener, layers: dict[str, GivenLayer], progress: Progress
    ) -> first_rows.Survey:
        location, opener.report = self._source.location, Report(progress)
        settings = Settings(opener.report, mappings=opener.mappings, countries_at=world_map.countries_at)
        with suppress(EnigmaError):  # The preview says so.
            settings.choice = Choice(parse_countries(self._around.countries))
        with opener:
            if name := layer_named(location):
                stored = StoredLayers(layers, lambda: Memory(self._around.card, opener.report).layer_copies())
                return first_rows.survey([stored.open(name, opener, settings)], key, settings)
            if is_address(location) and not self._path:
                self._path = downloads.fetch(location, Path(tempfile.mkdtemp(dir=self._around.scratch)), progress)
            return first_rows.survey(opener.open(self._path or opener.located(location)), key, settings)
