"""Saves the edits of an airports file: of its airports, or of their runways, frequencies or sections."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..card.build import attaching
from ..card.on_disk import read_card
from ..card.own import ties
from ..formats.enigma import Airport, Airports, Kind, airports, card_kind, path_on
from ..formats.enigma.airports import MOST_PARTS
from ..formats.enigma.contents import Contents
from ..formats.enigma.records import airfields_of, airports_of
from ..layers import schemas
from ..layers.crs import Reprojection
from ..layers.imports import airport_layers
from ..layers.layer_data import LayerData
from ..model import Airfield, Facility, Runway, airfields_in
from ..support import EnigmaError, FieldError, Report, as_text, field_label, quoted
from ..tables.facilities import read_facility_table
from ..tables.parts import Part, Settings
from .editing import GEOMETRY, Editor, Edits, Saved, built_sites

_Owned = tuple[str, Facility]  # With its airport's identifier.
_APPROACH_FIELDS = {GEOMETRY, "bearing", "elev1_ft", "elev2_ft", "ils_data"}


def _as_file(records: list[Airport]) -> Airports:
    return Airports(records, [0] * len(records), [])


class AirportEditor(Editor[Airfield]):
    schema = schemas.AIRPORTS

    def __init__(self, records: list[Airport], names: Sequence[str | None]) -> None:
        super().__init__(len(records))
        self._airports, self._names = records, names

    def _as_read(self) -> Iterable[Airfield]:
        """Without their facilities, which other layers edit."""
        airfields = airfields_of(self._airports, [name or "" for name in self._names])
        return (airfield._replace(runways=(), frequencies=(), sections=()) for airfield in airfields)

    def _encode(self, part: Part, settings: Settings) -> list[Airfield]:
        return airfields_in(built_sites(part, settings))

    def _decode(self, records: list[Airfield]) -> LayerData:
        names = [airfield.name or None for airfield in records]
        return airport_layers.airport_layer(_as_file(airports_of(records)), names, Reprojection(), Report())

    def _refuse_clash(self, path: Path, fid: int, record: Airfield) -> None:
        old = self._records.get(fid)
        if not old or (old.ident, old.name) != (record.ident, record.name):
            self._edited_card(path, [(old, record)], Report())

    def _edited_card(self, path: Path, edits: ties.AirfieldEdits, report: Report) -> Contents:
        card = Contents()
        if card_kind(path) is Kind.AIRPORTS:
            card = read_card(path.parent, report.progress, [Kind.WAYPOINTS]).contents
        elif any(new and new.name != (old.name if old else "") for old, new in edits):
            message = "Names are kept in the WAYPOINT.EWD beside an AIRPORTS.EWD. In a file of another name, leave"
            raise FieldError(f"{message} {field_label('name')} as it is.", "name")
        return ties.with_airports_edited(replace(card, airports=self._airports), edits, report)

    def _files(self, path: Path, after: dict[int, Airfield], report: Report) -> dict[Path, bytes]:
        before = self._records
        edits = [(before.get(fid), after.get(fid)) for fid in {**before, **after} if before.get(fid) != after.get(fid)]
        self._saved = card = self._edited_card(path, edits, report)
        new = {path: card.file(Kind.AIRPORTS, report.progress)}
        beside = path_on(path.parent, Kind.WAYPOINTS)
        if card_kind(path) is Kind.AIRPORTS and (beside.exists() or any(point.name for point in card.waypoints)):
            new[beside] = card.file(Kind.WAYPOINTS, report.progress)
        return new

    def save(self, path: Path, edits: Edits) -> Saved:
        saved = super().save(path, edits)
        self._airports = self._saved.airports
        return saved


class FacilityEditor(Editor[_Owned]):
    def __init__(self, records: list[Airport], schema: schemas.Schema) -> None:
        super().__init__(sum(len(getattr(airport, schema.name)) for airport in records))
        self.schema, self._airports = schema, {airport.ident: airport for airport in records}

    def _as_read(self) -> Iterable[_Owned]:
        kind = self.schema.name
        return ((ident, part) for ident, airport in self._airports.items() for part in getattr(airport, kind))

    def _encode(self, part: Part, settings: Settings) -> list[_Owned]:
        table = read_facility_table(part, settings)
        idents = [as_text(value) for value in table.values("airport")]
        for ident in (ident for ident in idents if ident not in self._airports):
            remedy = f"Correct {field_label('airport')}, or save the new airport first."
            raise FieldError(f"The file has no airport {quoted(ident)}. {remedy}", "airport")
        owners = [self._airports[ident] for ident in idents]
        positions = np.array([(owner.longitude, owner.latitude) for owner in owners], np.int64)
        made = attaching.from_table(self.schema.name, table, positions, [owner.elevation for owner in owners])
        return [(idents[row], facility) for row, facility in made]

    def _with_unedited(self, old: _Owned, new: _Owned, fields: set[str]) -> _Owned:
        (_, before), (ident, part) = old, new
        if fields <= {"airport"}:
            return ident, before
        if isinstance(part, Runway) and isinstance(before, Runway) and not fields & _APPROACH_FIELDS:
            return ident, part._replace(bearing=before.bearing, approach=before.approach)
        return new

    def _holding(self, airport: Airport, parts: list[Facility]) -> Airport:
        changes: dict[str, Any] = {self.schema.name: parts}
        return airport._replace(**changes)

    def _decode(self, records: list[_Owned]) -> LayerData:
        found = _as_file([self._holding(Airport(ident, 0, 0, 0, 0, [], [], []), [part]) for ident, part in records])
        if self.schema is schemas.RUNWAYS:
            return airport_layers.runway_layer(found, Reprojection(), Report())
        if self.schema is schemas.FREQUENCIES:
            return airport_layers.frequency_layer(found)
        return airport_layers.section_layer(found)

    def _files(self, path: Path, after: dict[int, _Owned], report: Report) -> dict[Path, bytes]:
        parts: dict[str, list[Facility]] = {ident: [] for ident in self._airports}
        for ident, part in after.values():
            parts[ident].append(part)
            if len(parts[ident]) > MOST_PARTS:
                raise EnigmaError(f"{ident} would have more than {MOST_PARTS} {self.schema.name}. Delete some.")
        records = [self._holding(self._airports[ident], own) for ident, own in parts.items()]
        return {path: b"".join(airports.write(records))}
