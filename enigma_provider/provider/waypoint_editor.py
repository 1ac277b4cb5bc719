"""Saves the edits of a waypoint file or a route."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsFeature

from ..card import contents, ties
from ..card.contents import Contents
from ..formats import waypoints
from ..formats.kinds import Kind, card_kind
from ..formats.waypoints import Records, Waypoint
from ..intake import schemas
from ..intake.crs import Reprojection
from ..intake.features import plain
from ..intake.inputs import Input, Settings
from ..layers import export_waypoints, import_waypoints
from ..layers.layer_data import LayerData
from ..support.errors import EnigmaError
from ..support.report import Report
from ..values.codes import SHARED_IDENT_TYPES
from ..values.quantities import parse_whole
from .editing import Editor


class WaypointEditor(Editor[bytes]):
    def __init__(self, records: Records, offset: int, is_route: bool) -> None:
        super().__init__(len(records))
        self.schema = schemas.ROUTE if is_route else schemas.WAYPOINTS
        self._original, self._offset = records, offset

    def _as_read(self) -> Iterable[bytes]:
        return _each_as_bytes(self._original)

    def _encode(self, source: Input, settings: Settings) -> list[bytes]:
        return _each_as_bytes(export_waypoints.waypoint_records(source, settings, self._offset, distinct=False))

    def _decode(self, records: list[bytes]) -> LayerData:
        found = waypoints.read(b"".join(records), Report())
        is_route = self.schema is schemas.ROUTE
        return import_waypoints.waypoint_layer(found, self._offset, Reprojection(), Report(), as_route=is_route)

    def _arrange(
        self, before: dict[int, bytes], after: dict[int, bytes], edited: dict[int, QgsFeature]
    ) -> dict[int, bytes]:
        return _in_route_order(before, after, edited) if self.schema is schemas.ROUTE else after

    def _clash(self, path: Path, fid: int, record: bytes) -> str | None:
        (point,) = _points([record])
        if self.schema is schemas.ROUTE or point.type in SHARED_IDENT_TYPES:
            return None
        ident = point.ident.encode()
        alike = _unique_idents(other for other in self._records.values() if ident in other)
        is_own = point.ident in _unique_idents([self._records.get(fid, b"")])
        return ties.taken_message(point.ident) if alike[point.ident] and not is_own else None

    def _files(
        self, path: Path, before: dict[int, bytes], after: dict[int, bytes], report: Report
    ) -> dict[Path, bytes]:
        new = {path: b"".join(after.values())}
        if self.schema is schemas.ROUTE:
            return new
        old_idents = _unique_idents(before.values())
        # Doubles that the file had already are not this edit's doing.
        for ident, count in _unique_idents(after.values()).items():
            if count > max(old_idents[ident], 1):
                raise EnigmaError(ties.taken_message(ident))
        edited = {row: after.get(fid) for row, (fid, record) in enumerate(before.items()) if after.get(fid) != record}
        if edited and card_kind(path) is Kind.WAYPOINTS and contents.path_on(path.parent, Kind.AIRPORTS).exists():
            card = contents.read_card(path.parent, report.progress, [Kind.AIRPORTS])
            old = replace(card.contents, waypoints=_points(before.values()))
            edits = {row: _points([record])[0] if record else None for row, record in edited.items()}
            airports = ties.airports_after(old, edits, self._offset, report)
            if airports != [site.airport for site in old.sites() if site.airport]:
                new[card.path(Kind.AIRPORTS)] = Contents(airports=airports).file(Kind.AIRPORTS, report.progress)
        return new


def _each_as_bytes(records: Records) -> list[bytes]:
    each: list[bytes] = records.view(f"V{waypoints.RECORD.itemsize}").tolist()
    return each


def _points(records: Iterable[bytes]) -> list[Waypoint]:
    return waypoints.as_list(waypoints.read(b"".join(records), Report()))


def _unique_idents(records: Iterable[bytes]) -> Counter[str]:
    return Counter(point.ident for point in _points(records) if point.type not in SHARED_IDENT_TYPES)


def _in_route_order(
    before: dict[int, bytes], after: dict[int, bytes], edited: dict[int, QgsFeature]
) -> dict[int, bytes]:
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
