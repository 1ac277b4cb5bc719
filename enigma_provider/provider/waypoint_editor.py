"""Saves the edits of a waypoint file or a route."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import cast

from qgis.core import QgsFeature

from ..card.on_disk import read_card
from ..card.own import ties
from ..formats.enigma import Kind, Waypoint, card_kind, path_on, waypoints
from ..formats.enigma.contents import Contents
from ..formats.enigma.records import airports_of, points_of, waypoints_of
from ..formats.enigma.waypoints import Records
from ..layers import schemas
from ..layers.crs import Reprojection
from ..layers.imports import waypoint_layers
from ..layers.inputs import plain
from ..layers.layer_data import LayerData
from ..model import Point, airfields_in
from ..support import Report
from ..tables.parts import Part, Settings
from ..values.quantities import parse_whole
from .editing import Editor, built_sites


class WaypointEditor(Editor[bytes]):
    def __init__(self, records: Records, offset: int, is_route: bool) -> None:
        super().__init__(len(records))
        self.schema = schemas.ROUTE if is_route else schemas.WAYPOINTS
        self._original, self._offset = records, offset

    def _as_read(self) -> Iterable[bytes]:
        return cast("list[bytes]", self._original.view(f"V{waypoints.RECORD.itemsize}").tolist())

    def _encode(self, part: Part, settings: Settings) -> list[bytes]:
        return [point.pack() for point in waypoints_of(built_sites(part, settings, self._offset), self._offset)]

    def _decode(self, records: list[bytes]) -> LayerData:
        found = waypoints.read(b"".join(records), Report())
        is_route = self.schema is schemas.ROUTE
        return waypoint_layers.waypoint_layer(found, self._offset, Reprojection(), Report(), as_route=is_route)

    def _arrange(self, after: dict[int, bytes], edited: dict[int, QgsFeature]) -> dict[int, bytes]:
        """A route's point that is given a seq takes that place, and the others close up. One with no seq goes last."""
        if self.schema is not schemas.ROUTE:
            return after
        was = {fid: seq for seq, fid in enumerate(self._records, 1)}
        given = {fid: parse_whole(plain(feature["seq"])) for fid, feature in edited.items()}
        moved = {fid: seq for fid, seq in given.items() if seq is None or seq != was.get(fid)}
        # Deleted points still count, since the user chose the numbers with them in view.
        order = [fid for fid in self._records if fid not in moved]
        place = -1
        for seq, fid in sorted((seq, fid) for fid, seq in moved.items() if seq is not None):
            place = max(seq - 1, place + 1)
            order.insert(place, fid)
        order += [fid for fid, seq in moved.items() if seq is None]
        return {fid: after[fid] for fid in order if fid in after}

    def _refuse_clash(self, path: Path, fid: int, record: bytes) -> None:
        if self.schema is not schemas.ROUTE:
            ident = self._points([record])[0].ident.encode()
            alike = {other: held for other, held in self._records.items() if ident in held}
            self._refuse_doubles(alike, {**alike, fid: record})

    def _refuse_doubles(self, before: dict[int, bytes], after: dict[int, bytes]) -> None:
        ties.refuse_new_doubles(*(ties.unique_idents(self._points(side.values())) for side in (before, after)))

    def _points(self, records: Iterable[bytes]) -> list[Point]:
        return points_of(_waypoints(records), self._offset)

    def _files(self, path: Path, after: dict[int, bytes], report: Report) -> dict[Path, bytes]:
        before, new = self._records, {path: b"".join(after.values())}
        if self.schema is schemas.ROUTE:
            return new
        self._refuse_doubles(before, after)
        edited = {row: after.get(fid) for row, (fid, record) in enumerate(before.items()) if after.get(fid) != record}
        if edited and card_kind(path) is Kind.WAYPOINTS and path_on(path.parent, Kind.AIRPORTS).exists():
            card = read_card(path.parent, report.progress, [Kind.AIRPORTS])
            sites = replace(card.contents, waypoints=_waypoints(before.values()), offset=self._offset).sites()
            edits = {row: self._points([record])[0] if record else None for row, record in edited.items()}
            airports = airports_of(ties.airfields_after(sites, edits, report))
            if airports != airports_of(airfields_in(sites)):
                new.update(card.files_for(Contents(airports=airports), [Kind.AIRPORTS], report.progress))
        return new


def _waypoints(records: Iterable[bytes]) -> list[Waypoint]:
    return waypoints.as_list(waypoints.read(b"".join(records), Report()))
