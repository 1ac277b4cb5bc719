"""Points and airfields. Positions are in units, and elevations in true feet, whatever a file adds to them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Union

from ..support import Origin, Place
from ..support.origins import NO_ORIGIN
from ..values import identifiers
from ..values.codes import SHARED_IDENT_TYPES
from ..values.positions import Position
from ..values.units import in_units
from .facilities import ELEVATIONS, Facility, Frequency, Runway, Section, SourceRunway


class Point(NamedTuple):
    """A waypoint, a navaid or a fix."""

    ident: str
    name: str
    type: int  # A code of WAYPOINT_TYPES.
    latitude: int
    longitude: int
    elevation: int | None = None  # For a type that no document lists, whatever its data field holds.
    kilohertz: int = 0
    stored: bytes = b""  # On a card: its record, where the values alone would not give the same bytes.
    # In a source. The builder clears these, so that equal points are equal wherever they came from.
    codes: tuple[str, ...] = ()  # Its other identifiers, best first.
    country: str = ""
    degrees: Position | None = None  # Before rounding, for layers.
    origin: Origin = NO_ORIGIN

    @property
    def position(self) -> tuple[int, int]:
        return self.longitude, self.latitude

    @property
    def kind(self) -> str:
        return WAYPOINT

    @property
    def has_waypoint(self) -> bool:
        return True

    @property
    def needs_own_ident(self) -> bool:
        """Only navaids and fixes may share an identifier."""
        return self.type not in SHARED_IDENT_TYPES

    @staticmethod
    def in_degrees(ident: str, name: str, kind: int, degrees: Position, **values: Any) -> Point:
        """For a reader. `degrees` are longitude and latitude."""
        return Point(ident, name, kind, in_units(degrees[1]), in_units(degrees[0]), degrees=degrees, **values)

    def as_point(self) -> Point:
        return self

    def changed(self, **values: Any) -> Point:
        """With other values, and so without the bytes that it was read from."""
        new = self._replace(**values)
        return self if new == self else new._replace(stored=b"")


class Airfield(NamedTuple):
    """One thing, though a card holds it as two records: a waypoint with its name, and an airport with the rest."""

    ident: str
    name: str
    type: int  # A code of AIRPORT_TYPES.
    latitude: int
    longitude: int
    elevation: int | None = None  # Never None on a card.
    runways: tuple[Runway, ...] = ()
    frequencies: tuple[Frequency, ...] = ()
    sections: tuple[Section, ...] = ()
    # On a card.
    stored: bytes = b""  # Its waypoint's record, as for a point.
    has_waypoint: bool = True  # A damaged or half-written card may lack it.
    lagging: Point | None = None  # What its airport record says, where that differs from its waypoint.
    # In a source, as for a point.
    is_closed: bool = False
    source_runways: tuple[SourceRunway, ...] = ()
    remarks: str = ""  # They become a section, if that is asked for.
    codes: tuple[str, ...] = ()
    country: str = ""
    degrees: Position | None = None
    origin: Origin = NO_ORIGIN

    @property
    def position(self) -> tuple[int, int]:
        return self.longitude, self.latitude

    @property
    def kind(self) -> str:
        return AIRPORT

    @property
    def kilohertz(self) -> int:
        """Its waypoint has no place for one."""
        return 0

    @property
    def needs_own_ident(self) -> bool:
        return True

    @staticmethod
    def at(point: Point, **values: Any) -> Airfield:
        """The point as an airfield, with any further values."""
        return Airfield(**{name: getattr(point, name) for name in _SHARED_FIELDS}, **values)

    def as_point(self) -> Point:
        return Point(**{name: getattr(self, name) for name in _SHARED_FIELDS})

    def as_its_airport_says(self) -> Point:
        return self.lagging or self.as_point()._replace(name="", stored=b"")

    def changed(self, **values: Any) -> Airfield:
        """With other values in both its records, and so without the bytes that it was read from."""
        new = self._replace(**values)
        return self if new == self else new._replace(stored=b"", lagging=None)

    def following(self, point: Point) -> Airfield:
        """As its waypoint has it, since an instrument edits only that.

        It keeps its elevation only where the waypoint states none, or one that no airport record can hold.
        """
        has_elevation = point.elevation is not None and point.elevation in ELEVATIONS
        values = {name: getattr(point, name) for name in _SHARED_FIELDS if has_elevation or name != "elevation"}
        return self._replace(**values, has_waypoint=True, lagging=None)


Site = Union[Point, Airfield]
SITE_TYPES = (Point, Airfield)
AIRPORT, WAYPOINT = "airport", "waypoint"
_SHARED_FIELDS = [name for name in Point._fields if name in Airfield._fields]


def content_of(site: Site) -> Site:
    """All that it says, without leftover bytes."""
    return site._replace(stored=b"") if site.stored else site


def renamed(site: Site, ident: str) -> Site:
    return site if site.ident == ident else site.changed(ident=ident)


def place_of(site: Site) -> Place:
    return site.origin.place(site.ident, site.name)


def facilities_of(site: Site | None, kind: str) -> Sequence[Facility]:
    """`kind` is one of FACILITIES."""
    return getattr(site, kind) if isinstance(site, Airfield) else ()


def airfields_in(sites: Iterable[Site]) -> list[Airfield]:
    return [site for site in sites if isinstance(site, Airfield)]


def distinct_idents(sites: Sequence[Site], reserved: Iterable[str] = (), may_repeat: bool = False) -> list[str]:
    """An identifier that fits for each site, which is none of `reserved` unless it is its own."""

    def claim_of(index: int) -> identifiers.Claim:
        site = sites[index]
        return identifiers.Claim(site.codes, site.name, str(list(site.position)))

    unique = [type(site) is Airfield or not (may_repeat or site.type in SHARED_IDENT_TYPES) for site in sites]
    return identifiers.assign([site.ident for site in sites], unique, claim_of, set(reserved))
