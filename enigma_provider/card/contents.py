"""What a card's three files hold, as records. An airport is one item, though it is in two of them."""

from __future__ import annotations

import math
import os
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ..formats import airports, airports_reader, airspace, airspace_reader, kinds, waypoints
from ..formats.airports import Airport
from ..formats.airspace import Record
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.waypoints import Waypoint
from ..geometry import areas, tiles
from ..support import backups, files
from ..support.errors import Cancelled, EnigmaError
from ..support.progress import Progress
from ..support.report import ERROR, Place, Report, Topic
from ..values.codes import AIRPORT_TYPES, ALTITUDE_TYPES, SHARED_IDENT_TYPES
from ..values.units import FULL_CIRCLE, METRES_PER_UNIT

AIRSPACE, AIRPORT, WAYPOINT = "airspace", "airport", "waypoint"


class Site(NamedTuple):
    """A waypoint, with its airport if it is one. A damaged or half-written card has airports with no waypoint."""

    point: Waypoint | None
    airport: Airport | None = None

    @property
    def main(self) -> Waypoint | Airport:
        return self.point or self.airport  # type: ignore[return-value]

    @property
    def ident(self) -> str:
        return (self.point or self.airport).ident  # type: ignore[union-attr]

    @property
    def name(self) -> str:
        return self.point.name if self.point else ""

    @property
    def position(self) -> tuple[int, int]:
        main = self.main
        return main.longitude, main.latitude

    @property
    def kind(self) -> str:
        return AIRPORT if self.airport else WAYPOINT

    @property
    def needs_own_ident(self) -> bool:
        """Only navaids and fixes may share an identifier."""
        return self.airport is not None or self.main.type not in SHARED_IDENT_TYPES

    def content(self) -> tuple[object, ...]:
        """All that it says, in a form that can be hashed."""
        point, airport = self
        parts = airport and (*airport[:5], *airport.frequencies, *airport.runways, *airport.sections)
        return point and point[:6], parts

    def renamed(self, ident: str) -> Site:
        if ident == self.ident:
            return self
        point, airport = self
        return Site(point and point._replace(ident=ident, stored=b""), airport and airport._replace(ident=ident))


def metres_between(one: tuple[int, int], other: tuple[int, int]) -> float:
    """For nearby positions in units."""
    east = (one[0] - other[0] + FULL_CIRCLE // 2) % FULL_CIRCLE - FULL_CIRCLE // 2
    return math.hypot(east * areas.shrinking(one[1]), one[1] - other[1]) * METRES_PER_UNIT


@dataclass
class Contents:
    airspaces: list[Record] = field(default_factory=list)
    airports: list[Airport] = field(default_factory=list)
    waypoints: list[Waypoint] = field(default_factory=list)
    tiled: bool = True

    @staticmethod
    def of(airspaces: Iterable[Record], sites: Sequence[Site], tiled: bool = True) -> Contents:
        fields, points = [site.airport for site in sites if site.airport], [site.point for site in sites if site.point]
        return Contents(list(airspaces), fields, points, tiled)

    def records(self, kind: Kind) -> Sequence[Record | Airport | Waypoint]:
        return self.airspaces if kind is Kind.AIRSPACE else self.airports if kind is Kind.AIRPORTS else self.waypoints

    def keys(self, kind: Kind) -> set[Hashable]:
        """One file's records, in a form that can be compared as a set."""
        if kind is Kind.AIRSPACE:
            return set(self.airspaces)
        if kind is Kind.AIRPORTS:
            return {Site(None, airport).content() for airport in self.airports}
        return {point[:6] for point in self.waypoints}

    def has_the_records_of(self, other: Contents, kind: Kind) -> bool:
        """In any order."""
        ours, theirs = self.records(kind), other.records(kind)
        if ours == theirs:
            return True
        # The first field is far quicker to compare than the whole, and mostly tells.
        return {record[0] for record in ours} == {record[0] for record in theirs} and self.keys(kind) == other.keys(
            kind
        )

    def with_file_of(self, other: Contents, kind: Kind) -> Contents:
        if kind is Kind.AIRSPACE:
            return replace(self, airspaces=other.airspaces, tiled=other.tiled)
        return (
            replace(self, airports=other.airports)
            if kind is Kind.AIRPORTS
            else replace(self, waypoints=other.waypoints)
        )

    def sites(self) -> list[Site]:
        """In the order of the waypoints. Of those that share an airport's identifier, the nearest is its own."""
        wanted = {airport.ident: airport for airport in self.airports}
        namesakes = [wanted.get(point.ident) if point.type in AIRPORT_TYPES else None for point in self.waypoints]
        claimed = [airport.ident for airport in namesakes if airport]
        if len(claimed) == len(set(claimed)) == len(self.airports):  # One waypoint for each, as is usual.
            return list(map(Site._make, zip(self.waypoints, namesakes)))
        rows: dict[str, list[int]] = {}
        for row, point in enumerate(self.waypoints):
            if point.ident in wanted and point.type in AIRPORT_TYPES:
                rows.setdefault(point.ident, []).append(row)
        owned: list[Airport | None] = [None] * len(self.waypoints)
        alone = []
        for airport in self.airports:
            found = rows.get(airport.ident)
            if not found:
                alone.append(Site(None, airport))
                continue
            if len(found) > 1:
                found[-100:] = sorted(found[-100:], key=lambda row: -self._apart(row, airport))
            owned[found.pop()] = airport
        return [*map(Site._make, zip(self.waypoints, owned)), *alone]

    def sites_in(self, kind: Kind) -> list[Site]:
        """The records of one point file, without their halves in the other."""
        return Contents().with_file_of(self, kind).sites()

    def _apart(self, row: int, airport: Airport) -> float:
        return metres_between(Site(self.waypoints[row]).position, (airport.longitude, airport.latitude))

    def shifted(self, old_offset: int, new_offset: int) -> Contents:
        """The same altitudes, stored with another offset."""
        if old_offset == new_offset:
            return self
        points = [
            point._replace(data=point.data - old_offset + new_offset, stored=b"")
            if point.type in ALTITUDE_TYPES and (point.data or not old_offset) and abs(point.data) < 2**30
            else point
            for point in self.waypoints
        ]
        return replace(self, waypoints=points)

    def file(self, kind: Kind, progress: Progress) -> bytes:
        if kind is Kind.AIRSPACE:
            return b"".join(airspace_chunks(self.airspaces, self.tiled, progress))
        return b"".join(airports.write(self.airports) if kind is Kind.AIRPORTS else waypoints.write(self.waypoints))


def airspace_chunks(records: Sequence[Record], tiled: bool, progress: Progress) -> Iterable[bytes]:
    return airspace.write_tiled(records, tiles.members(records, progress)) if tiled else airspace.write_linear(records)


def of_file(data: bytes, kind: Kind, report: Report) -> Contents:
    if kind is Kind.AIRSPACE:
        found = airspace_reader.read(data, report)
        return Contents(found.records, tiled=found.tiled)
    if kind is Kind.AIRPORTS:
        return Contents(airports=airports_reader.read(data, report).airports)
    return Contents(waypoints=waypoints.as_list(waypoints.read(data, report)))


class Card(NamedTuple):
    """A card's folder as it is on disk."""

    folder: Path
    contents: Contents
    data: dict[Kind, bytes]  # The files that are there.

    def path(self, kind: Kind) -> Path:
        return path_on(self.folder, kind)


def path_on(folder: Path, kind: Kind) -> Path:
    """A file that is there already keeps its spelling, or a second would appear beside it."""
    return backups.in_any_case(folder, CARD_NAMES[kind])


def is_card(folder: Path) -> bool:
    return any(os.path.isfile(path_on(folder, kind)) for kind in CARD_NAMES)


def read_card(folder: Path, progress: Progress, wanted: Collection[Kind] = tuple(CARD_NAMES)) -> Card:
    """Refuses a damaged file, since writing it again would lose what could not be read."""
    contents, data = Contents(), {}
    for kind in wanted:
        path = path_on(folder, kind)
        if path.exists():
            data[kind] = files.read_bytes(path)
            contents = contents.with_file_of(_whole(path, data[kind], kind, progress), kind)
    return Card(folder, contents, data)


def _whole(path: Path, data: bytes, kind: Kind, progress: Progress) -> Contents:
    damage = Report(progress)
    try:
        kinds.require(path, kind)
        found = of_file(data, kind, damage)
        errors = [str(row) for row in damage.with_severity(ERROR)]
        errors += [note for note in damage.notes if note == airspace_reader.ENDS_WITH_FILE]
    except Cancelled:
        raise
    except EnigmaError as error:
        errors = [str(error)]
    if not errors:
        return found
    backup = backups.last(path)
    remedy = f"Copy its backup, {backup.name}, over it" if backup.exists() else f"It has no backup ({backup.name})"
    raise EnigmaError(
        f"{path} is damaged, so nothing was changed. {errors[0]} {remedy}. If you move it off the card, the "
        "next update builds it again, without what was your own in it."
    )


def warn_of_navidata(folder: Path, report: Report) -> None:
    path = backups.in_any_case(folder, "Navidata.ewd")
    if path.is_file():
        report.add(
            Topic.DOUBTFUL,
            Place(path.name, "the card"),
            "The card has this database, so its instrument may ignore AIRSPACE.EVD and AIRPORTS.EWD. MGL Central, "
            "MGL's Windows tool, can import AIRSPACE.EVD and export Navidata.",
        )
