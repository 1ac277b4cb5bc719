"""Saves the edits of an airspace file."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..card.build.airspaces import airspaces_from
from ..formats.enigma import Record
from ..formats.enigma.airspace import HEAD
from ..formats.enigma.contents import airspace_chunks
from ..formats.enigma.records import record_of
from ..layers import schemas
from ..layers.crs import Reprojection
from ..layers.imports import airspace_layer
from ..layers.layer_data import LayerData
from ..support import Place, Report
from ..tables.parts import Part, Settings
from .editing import GEOMETRY, Editor


class AirspaceEditor(Editor[Record]):
    schema = schemas.AIRSPACES

    def __init__(self, records: list[Record], tiled: bool) -> None:
        super().__init__(len(records))
        self._original, self._tiled = records, tiled

    def _as_read(self) -> Iterable[Record]:
        return self._original

    def _encode(self, part: Part, settings: Settings) -> list[Record]:
        return list(map(record_of, airspaces_from(part, settings)))

    def _decode(self, records: list[Record]) -> LayerData:
        return airspace_layer.airspace_layer(records, lambda _: Place("", ""), Reprojection(), Report())

    def _with_unedited(self, old: Record, new: Record, fields: set[str]) -> Record:
        """The layer shows rings joined and repaired."""
        return new if GEOMETRY in fields else Record(HEAD.pack(new.type, *old.box), new.details, old.points)

    def _files(self, path: Path, after: dict[int, Record], report: Report) -> dict[Path, bytes]:
        return {path: b"".join(airspace_chunks(list(after.values()), self._tiled, report.progress))}
