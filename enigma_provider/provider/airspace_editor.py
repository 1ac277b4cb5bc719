"""Saves the edits of an airspace file."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..card.contents import airspace_chunks
from ..formats.airspace import HEAD, Record
from ..intake import schemas
from ..intake.crs import Reprojection
from ..intake.inputs import Input, Settings
from ..layers import export_airspace, import_airspace
from ..layers.layer_data import LayerData
from ..support.report import Place, Report
from .editing import GEOMETRY, Editor


class AirspaceEditor(Editor[Record]):
    schema = schemas.AIRSPACES

    def __init__(self, records: list[Record], tiled: bool) -> None:
        super().__init__(len(records))
        self._original, self._tiled = records, tiled

    def _as_read(self) -> Iterable[Record]:
        return self._original

    def _encode(self, source: Input, settings: Settings) -> list[Record]:
        return export_airspace.airspace_records(source, settings)

    def _decode(self, records: list[Record]) -> LayerData:
        return import_airspace.airspace_layer(records, lambda _: Place("", ""), Reprojection(), Report())

    def _with_unedited(self, old: Record, new: Record, fields: set[str]) -> Record:
        """The layer shows rings joined and repaired."""
        return new if GEOMETRY in fields else Record(HEAD.pack(new.type, *old.box), new.details, old.points)

    def _files(
        self, path: Path, before: dict[int, Record], after: dict[int, Record], report: Report
    ) -> dict[Path, bytes]:
        return {path: b"".join(airspace_chunks(list(after.values()), self._tiled, report.progress))}
