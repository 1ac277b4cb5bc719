"""Saves edits through the exporters' path. A record that was not edited keeps its bytes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsFeature

from ..formats import enigma_files, waypoints
from ..formats.airspace import Record
from ..formats.kinds import CARD_NAMES, Kind, card_kind
from ..formats.waypoints import Records
from ..intake import schemas
from ..intake.crs import Reprojection, wgs84
from ..intake.reading import Input, Settings, plain
from ..layers import export_airspace, export_waypoints, import_airspace, import_waypoints
from ..layers.layer_data import LayerData
from ..support import files
from ..support.errors import EnigmaError
from ..support.progress import Progress
from ..support.report import WARNING, Place, Report, Topic, quoted
from ..values.codes import AIRPORT_TYPES, SHARED_IDENT_TYPES
from ..values.quantities import parse_whole

# Warnings that mean the file would not hold what the user entered.
_LOSSES = (Topic.CUT, Topic.UNREADABLE, Topic.DROPPED, Topic.IDENTIFIER)
_MOST_REASONS = 5


@dataclass
class Edits:
    attributes: dict[int, dict[int, Any]] = field(default_factory=dict)
    geometries: dict[int, Any] = field(default_factory=dict)
    deleted: set[int] = field(default_factory=set)
    added: list[Any] = field(default_factory=list)


class Saved(NamedTuple):
    changed: dict[int, Any]  # Features as the file now holds them, by id.
    added: list[Any]
    renumbered: dict[int, int]  # A route's seq, by id.
    report: Report


class Editor(ABC):
    """Holds a file's records by feature id. Ids count from 1 and are never reused, as in a memory layer."""

    schema: schemas.Schema

    def __init__(self, count: int) -> None:
        self._next_id = count + 1
        self._records: dict[int, Any] | None = None

    @abstractmethod
    def _as_read(self) -> Iterable[Any]: ...

    @abstractmethod
    def _encode(self, source: Input, settings: Settings) -> list[Any]: ...

    @abstractmethod
    def _decode(self, records: list[Any]) -> LayerData: ...

    @abstractmethod
    def _chunks(self, records: list[Any]) -> Iterable[bytes]: ...

    def _arrange(self, before: dict[int, Any], after: dict[int, Any], edited: dict[int, Any]) -> dict[int, Any]:
        """The records in the file's order. May refuse them."""
        return after

    def _report_effects(self, path: Path, before: dict[int, Any], after: dict[int, Any], report: Report) -> None:
        """On other files."""
        return

    def save(self, path: Path, edits: Edits) -> Saved:
        if self._records is None:
            self._records = dict(enumerate(self._as_read(), 1))
        before = self._records
        changed = sorted((edits.attributes.keys() | edits.geometries.keys()) - edits.deleted)
        if unknown := [fid for fid in (*changed, *edits.deleted) if fid not in before]:
            raise EnigmaError(f"The file has no feature {unknown[0]}. Reload the layer.")
        edited = {fid: self._changed(fid, feature, edits) for fid, feature in self._features(before, changed).items()}
        added = list(range(self._next_id, self._next_id + len(edits.added)))
        edited.update((fid, self._new(fid, feature)) for fid, feature in zip(added, edits.added))

        report = Report()
        fields = self.schema.qgis_fields()
        rewritten = {fid: feature for fid, feature in edited.items() if not self._only_reordered(fid, edits)}
        source = Input(path.name, fields, lambda _: rewritten.values(), len(rewritten), wgs84(), has_geometry=True)
        encoded = self._encode(source, Settings(report)) if rewritten else []
        _refuse_losses(report)
        if len(encoded) != len(rewritten):
            raise EnigmaError("A feature has several points. Make each a feature of its own.")
        after = {fid: record for fid, record in before.items() if fid not in edits.deleted}
        after.update(zip(rewritten, encoded))
        after = self._arrange(before, after, edited)

        self._report_effects(path, before, after, report)
        files.write(path, self._chunks(list(after.values())), Progress())
        self._records, self._next_id = after, self._next_id + len(added)
        renumbered = {fid: seq for seq, fid in enumerate(after, 1)} if self.schema is schemas.ROUTE else {}
        return Saved(self._features(after, changed), list(self._features(after, added).values()), renumbered, report)

    def _only_reordered(self, fid: int, edits: Edits) -> bool:
        """A route's seq is a record's place in the file, and no part of its bytes."""
        return (
            self.schema is schemas.ROUTE and fid not in edits.geometries and set(edits.attributes.get(fid, ())) == {0}
        )

    def _features(self, records: dict[int, Any], ids: Sequence[int]) -> dict[int, Any]:
        data = self._decode([records[fid] for fid in ids])
        features = {fid: QgsFeature(feature) for fid, feature in zip(ids, data.features(Progress()))}
        if self.schema is schemas.ROUTE:
            for seq, fid in enumerate(records, 1):
                if fid in features:
                    features[fid]["seq"] = seq
        return features

    def _changed(self, fid: int, feature: Any, edits: Edits) -> Any:
        names = self.schema.names
        values = {names[index]: value for index, value in edits.attributes.get(fid, {}).items() if index < len(names)}
        for derived, origin in schemas.DERIVED.items():
            if derived in values and origin not in values and plain(values[derived]) != plain(feature[derived]):
                raise EnigmaError(f'Feature {fid}: "{derived}" is derived from "{origin}". Edit "{origin}" instead.')
        for name, value in values.items():
            feature[name] = value
        for derived in schemas.DERIVED.keys() & names:
            feature[derived] = None
        if fid in edits.geometries:
            feature.setGeometry(edits.geometries[fid])
        feature.setId(fid)
        return feature

    def _new(self, fid: int, given: Any) -> Any:
        count = len(self.schema.fields)
        feature = QgsFeature(self.schema.qgis_fields(), fid)
        feature.setAttributes((given.attributes() + [None] * count)[:count])
        feature.setGeometry(given.geometry())
        for derived, origin in schemas.DERIVED.items():
            if derived in self.schema.names and plain(feature[origin]) is None and plain(feature[derived]) is not None:
                raise EnigmaError(f'A new feature has "{derived}", which is only derived. Fill in "{origin}".')
        return feature


def _refuse_losses(report: Report) -> None:
    reasons = [str(row) for row in report.rows if row.topic.severity != WARNING or row.topic in _LOSSES]
    if reasons:
        more = f" There are {len(reasons) - _MOST_REASONS} more." if len(reasons) > _MOST_REASONS else ""
        raise EnigmaError(
            f"The format cannot hold these edits as they are. An export would report: "
            f"{' '.join(reasons[:_MOST_REASONS])}{more}"
        )


class AirspaceEditor(Editor):
    schema = schemas.AIRSPACES

    def __init__(self, records: list[Record], tiled: bool) -> None:
        super().__init__(len(records))
        self._original, self._tiled = records, tiled

    def _as_read(self) -> Iterable[Any]:
        return self._original

    def _encode(self, source: Input, settings: Settings) -> list[Any]:
        return export_airspace.airspace_records(source, settings)

    def _decode(self, records: list[Any]) -> LayerData:
        return import_airspace.airspace_layer(records, lambda _: Place("", ""), Reprojection(), Report())

    def _chunks(self, records: list[Any]) -> Iterable[bytes]:
        return export_airspace.file_chunks(records, self._tiled, Progress())


class WaypointEditor(Editor):
    def __init__(self, records: Records, offset: int, is_route: bool) -> None:
        super().__init__(len(records))
        self.schema = schemas.ROUTE if is_route else schemas.WAYPOINTS
        self._original, self._offset = records, offset

    def _as_read(self) -> Iterable[Any]:
        return _each_as_bytes(self._original)

    def _encode(self, source: Input, settings: Settings) -> list[Any]:
        return _each_as_bytes(export_waypoints.waypoint_records(source, settings, self._offset, distinct=False))

    def _decode(self, records: list[Any]) -> LayerData:
        found = waypoints.read(b"".join(records), Report())
        is_route = self.schema is schemas.ROUTE
        return import_waypoints.waypoint_layer(found, self._offset, Reprojection(), Report(), as_route=is_route)

    def _chunks(self, records: list[Any]) -> Iterable[bytes]:
        return [b"".join(records)]

    def _arrange(self, before: dict[int, Any], after: dict[int, Any], edited: dict[int, Any]) -> dict[int, Any]:
        if self.schema is schemas.ROUTE:
            return _in_route_order(before, after, edited)
        if edited:
            old, new = _unique_idents(before), _unique_idents(after)
            # Doubles that the file had already are not this edit's doing.
            if doubled := [ident for ident, count in new.items() if count > max(old[ident], 1)]:
                raise EnigmaError(f"The identifier {quoted(doubled[0])} belongs to another point. Choose a new one.")
        return after

    def _report_effects(self, path: Path, before: dict[int, Any], after: dict[int, Any], report: Report) -> None:
        if card_kind(path) is not Kind.WAYPOINTS:
            return
        gone = _airport_idents(before) - _airport_idents(after)
        with suppress(EnigmaError):
            beside = files.find(path.parent, CARD_NAMES[Kind.AIRPORTS]) if gone else None
            for airport in enigma_files.read_airports(beside, Report()).airports if beside else ():
                if airport.ident in gone:
                    message = "It has no waypoint now, so an instrument cannot find its runways and frequencies."
                    report.add(Topic.DOUBTFUL, Place(airport.ident, CARD_NAMES[Kind.AIRPORTS]), message)


def _airport_idents(records: dict[int, bytes]) -> set[str]:
    return {ident for ident, code in _idents_and_types(records) if code in AIRPORT_TYPES}


def _each_as_bytes(records: Records) -> list[bytes]:
    each: list[bytes] = records.view(f"V{waypoints.RECORD.itemsize}").tolist()
    return each


def _idents_and_types(records: dict[int, bytes]) -> Iterable[tuple[str, int]]:
    found = waypoints.read(b"".join(records.values()), Report())
    return zip(found.idents, found.records["type"].tolist())


def _unique_idents(records: dict[int, bytes]) -> Counter[str]:
    return Counter(ident for ident, code in _idents_and_types(records) if code not in SHARED_IDENT_TYPES)


def _in_route_order(before: dict[int, Any], after: dict[int, Any], edited: dict[int, Any]) -> dict[int, Any]:
    """A point that is given a seq takes that place, and the others close up. One with no seq goes last."""
    was = {fid: seq for seq, fid in enumerate(before, 1)}
    given = {fid: parse_whole(plain(feature["seq"])) for fid, feature in edited.items()}
    moved = {fid: seq for fid, seq in given.items() if seq is None or seq != was.get(fid)}
    # Deleted points still count, since the user chose the numbers with them in view.
    order = [fid for fid in before if fid not in moved]
    place = -1
    for seq, fid in sorted((seq, fid) for fid, seq in moved.items() if seq is not None):
        place = max(seq - 1, place + 1)
        order.insert(place, fid)
    order += [fid for fid, seq in moved.items() if seq is None]
    return {fid: after[fid] for fid in order if fid in after}
