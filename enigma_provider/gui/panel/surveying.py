"""Reads one source in the background, for the form that shows how it is read."""

from __future__ import annotations

import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from qgis.core import QgsProject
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
from ...support import EnigmaError, Progress, Report, in_bulk
from ...support.labels import shown_as
from ...tables.parts import Settings
from ...values.countries import parse_countries
from ..background import Background
from .listed_source import Listed
from .where import LABELS


@dataclass
class Surroundings:
    card: Path
    scratch: Path
    countries: str
    mappings: dict[str, Mapping]  # What has been said so far.
    locations: list[str]  # Of all the sources.


class Surveyor(QObject):
    surveyed = pyqtSignal(object)
    failed = pyqtSignal(str)

    def __init__(self, source: Listed, around: Surroundings) -> None:
        super().__init__()
        self.name, self._source, self._around = source.name, source, around
        self._path: Path | None = None  # An address is fetched only once.
        self._background = Background("Reading a source", can_cancel=True)
        self._background.ended.connect(self._end)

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
        self._background.start(partial(self._outcome, key, opener, layers))

    def stop(self) -> None:
        self._background.stop()

    def _end(self, outcome: first_rows.Survey | str | None) -> None:
        if isinstance(outcome, first_rows.Survey):
            self.surveyed.emit(outcome)
        else:
            self.failed.emit(outcome or "It could not be read.")

    def _outcome(
        self, key: str, opener: QgisOpener, layers: dict[str, GivenLayer], progress: Progress
    ) -> first_rows.Survey | str:
        try:
            with in_bulk(), shown_as(LABELS):
                return self._survey(key, opener, layers, progress)
        except EnigmaError as error:
            return str(error)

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
