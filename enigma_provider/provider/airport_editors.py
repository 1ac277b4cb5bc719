"""Saves the edits of an airports file: of its airports, or of their runways, frequencies or sections."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..card import altitude_offset, contents, ties
from ..card.contents import Contents
from ..card.ties import AirportRow
from ..card.wording import Part
from ..formats import airports
from ..formats.airports import MOST_PARTS, Airport, Runway
from ..formats.airports_reader import Airports
from ..formats.kinds import Kind, card_kind
from ..formats.waypoints import NAME_LENGTH
from ..intake import schemas
from ..intake.crs import Reprojection
from ..intake.inputs import Input, Settings
from ..layers import export_airports, export_points, export_waypoints, import_airports
from ..layers.layer_data import LayerData
from ..support.errors import EnigmaError
from ..support.report import Report, quoted
from ..support.text import as_text
from .editing import GEOMETRY, Editor, Edits, Saved

_Owned = tuple[str, Part]  # With its airport's identifier.
_APPROACH_FIELDS = {GEOMETRY, "bearing", "elev1_ft", "elev2_ft", "ils_data"}


def _as_read(records: list[Airport]) -> Airports:
    return Airports(records, [0] * len(records), [])


class AirportEditor(Editor[AirportRow]):
    schema = schemas.AIRPORTS

    def __init__(self, records: list[Airport], names: Sequence[str | None]) -> None:
        super().__init__(len(records))
        self._airports, self._names = records, names

    def _as_read(self) -> Iterable[AirportRow]:
        return (AirportRow(*airport[:5], name or "") for airport, name in zip(self._airports, self._names))

    def _encode(self, source: Input, settings: Settings) -> list[AirportRow]:
        points = export_waypoints.read_points(source, settings, are_airports=True)
        export_points.assign_idents([points], first_are_airports=1)
        records = export_airports.airport_records(points, export_airports.Parts(), settings)[0]
        return [AirportRow(*record[:5], name) for record, name in zip(records, points.table.texts("name", NAME_LENGTH))]

    def _decode(self, records: list[AirportRow]) -> LayerData:
        found = _as_read([Airport(*row[:5], [], [], []) for row in records])
        return import_airports.airport_layer(found, [row.name or None for row in records], Reprojection(), Report())

    def _clash(self, path: Path, fid: int, record: AirportRow) -> str | None:
        old = self._records.get(fid)
        if old and (old.ident, old.name) == (record.ident, record.name):
            return None
        try:
            self._edited_card(path, [(old, record)], Report())
        except EnigmaError as error:
            return str(error)
        return None

    def _edited_card(
        self, path: Path, edits: list[tuple[AirportRow | None, AirportRow | None]], report: Report
    ) -> Contents:
        card = Contents(airports=self._airports)
        if card_kind(path) is Kind.AIRPORTS:
            card = card.with_file_of(
                contents.read_card(path.parent, report.progress, [Kind.WAYPOINTS]).contents, Kind.WAYPOINTS
            )
        elif any(new and new.name != (old.name if old else "") for old, new in edits):
            raise EnigmaError(
                "Names are kept in the WAYPOINT.EWD beside an AIRPORTS.EWD. In a file of another name, leave "
                'the field "name" as it is.'
            )
        return ties.with_airports_edited(card, edits, altitude_offset.of_card(path.parent) or 0, report)

    def _files(
        self, path: Path, before: dict[int, AirportRow], after: dict[int, AirportRow], report: Report
    ) -> dict[Path, bytes]:
        edits = [(before.get(fid), after.get(fid)) for fid in {**before, **after} if before.get(fid) != after.get(fid)]
        self._saved = card = self._edited_card(path, edits, report)
        new = {path: card.file(Kind.AIRPORTS, report.progress)}
        beside = contents.path_on(path.parent, Kind.WAYPOINTS)
        if card_kind(path) is Kind.AIRPORTS and (beside.exists() or any(point.name for point in card.waypoints)):
            new[beside] = card.file(Kind.WAYPOINTS, report.progress)
        return new

    def save(self, path: Path, edits: Edits) -> Saved:
        saved = super().save(path, edits)
        self._airports = self._saved.airports
        return saved


class PartEditor(Editor[_Owned]):
    def __init__(self, records: list[Airport], schema: schemas.Schema) -> None:
        super().__init__(sum(len(getattr(airport, schema.name)) for airport in records))
        self.schema, self._airports = schema, {airport.ident: airport for airport in records}

    def _as_read(self) -> Iterable[_Owned]:
        return (
            (ident, part) for ident, airport in self._airports.items() for part in getattr(airport, self.schema.name)
        )

    def _encode(self, source: Input, settings: Settings) -> list[_Owned]:
        kind = self.schema.name
        (table,) = export_airports.read_parts({kind: [source]}, settings)[kind]
        idents = [as_text(value) for value in table.values("airport")]
        for ident in (ident for ident in idents if ident not in self._airports):
            raise EnigmaError(
                f'The file has no airport {quoted(ident)}. Correct the field "airport", or save the new airport first.'
            )
        owners = [self._airports[ident] for ident in idents]
        positions = np.array([(owner.longitude, owner.latitude) for owner in owners], np.int64)
        made = export_airports.parts_of(kind, table, positions, [owner.elevation for owner in owners])
        return [(idents[row], part) for row, part in made]

    def _with_unedited(self, old: _Owned, new: _Owned, fields: set[str]) -> _Owned:
        (_, before), (ident, part) = old, new
        if fields <= {"airport"}:
            return ident, before
        if isinstance(part, Runway) and isinstance(before, Runway) and not fields & _APPROACH_FIELDS:
            return ident, part._replace(bearing=before.bearing, approach=before.approach)
        return new

    def _holding(self, airport: Airport, parts: list[Part]) -> Airport:
        changes: dict[str, Any] = {self.schema.name: parts}
        return airport._replace(**changes)

    def _decode(self, records: list[_Owned]) -> LayerData:
        found = _as_read([self._holding(Airport(ident, 0, 0, 0, 0, [], [], []), [part]) for ident, part in records])
        if self.schema is schemas.RUNWAYS:
            return import_airports.runway_layer(found, Reprojection(), Report())
        return (
            import_airports.frequency_layer(found)
            if self.schema is schemas.FREQUENCIES
            else import_airports.section_layer(found)
        )

    def _files(
        self, path: Path, before: dict[int, _Owned], after: dict[int, _Owned], report: Report
    ) -> dict[Path, bytes]:
        parts: dict[str, list[Part]] = {ident: [] for ident in self._airports}
        for ident, part in after.values():
            parts[ident].append(part)
            if len(parts[ident]) > MOST_PARTS:
                raise EnigmaError(f"{ident} would have more than {MOST_PARTS} {self.schema.name}. Delete some.")
        return {
            path: b"".join(airports.write([self._holding(self._airports[ident], own) for ident, own in parts.items()]))
        }
