"""The model to the records of the three Enigma formats, and back. Nothing is lost either way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, repeat
from operator import attrgetter
from typing import Any

import numpy as np

from ...model import FACILITIES, TEXT_FIELDS, Airfield, Airspace, Point, Site, columns_of, records_of
from ...values.codes import ALTITUDE_TYPES, FREQUENCY_TYPES
from .airports import Airport
from .airspace import HEAD, Record, decode_strings, encode_details
from .waypoints import RECORD, Waypoint, packed, stored_altitude

_UNSIGNED, _HIGHEST_SIGNED = 2**32, 2**31 - 1
_TEXTS = attrgetter(*TEXT_FIELDS)


def airspace_of(record: Record) -> Airspace:
    lower, upper = record.limits
    values: dict[str, Any] = dict(zip(TEXT_FIELDS, decode_strings(record.details)))
    values.update(lower=lower, upper=upper, kilohertz=record.kilohertz)
    return Airspace(type=record.type, box=record.box, points=record.points, **values)


def record_of(airspace: Airspace) -> Record:
    numbers = (*airspace.kilohertz, airspace.upper.pack(), airspace.lower.pack())
    return Record(HEAD.pack(airspace.type, *airspace.box), encode_details(numbers, _TEXTS(airspace)), airspace.points)


def points_of(waypoints: Sequence[Waypoint], offset: int) -> list[Point]:
    """`offset` is what the file adds to altitudes."""
    shared = columns_of(waypoints, "ident", "name", "type", "latitude", "longitude", "stored")
    elevations = [_elevation(point, offset) for point in waypoints]
    kilohertz = [point.data % _UNSIGNED if point.type in FREQUENCY_TYPES else 0 for point in waypoints]
    return records_of(Point, len(waypoints), elevation=elevations, kilohertz=kilohertz, **shared)


def _elevation(point: Waypoint, offset: int) -> int | None:
    if point.type in ALTITUDE_TYPES:
        return point.feet(offset)
    return None if point.type in FREQUENCY_TYPES else point.data or None


def waypoints_of(sites: Sequence[Site], offset: int) -> list[Waypoint]:
    return records_of(Waypoint, len(sites), **_waypoint_columns(sites, offset))


def waypoint_file(sites: Sequence[Site], offset: int) -> bytes:
    """Also for a route."""
    return packed(_waypoint_columns(sites, offset))


def _waypoint_columns(sites: Sequence[Site], offset: int) -> dict[str, list[Any]]:
    data = [_data(site, offset) for site in sites]
    shared = columns_of(sites, "ident", "name", "type", "latitude", "longitude", "stored")
    for at in compress(range(len(sites)), shared["stored"]):
        data[at] = int(np.frombuffer(sites[at].stored, RECORD)["data"][0])
    return {**shared, "data": data}


def _data(site: Site, offset: int) -> int:
    if site.type in ALTITUDE_TYPES:
        return stored_altitude(site.elevation, offset)
    if site.type in FREQUENCY_TYPES:
        return site.kilohertz - _UNSIGNED if site.kilohertz > _HIGHEST_SIGNED else site.kilohertz
    return site.elevation or 0


def airfields_of(airports: Sequence[Airport], names: Iterable[str] | None = None) -> list[Airfield]:
    """With their `names`, each has a waypoint that agrees with it. Without, none has a waypoint."""
    count = len(airports)
    columns: dict[str, Iterable[Any]] = {
        **columns_of(airports, "ident", "type", "latitude", "longitude", "elevation"),
        **{kind: map(tuple, lists) for kind, lists in columns_of(airports, *FACILITIES).items()},
    }
    return records_of(Airfield, count, name=names or repeat(""), has_waypoint=repeat(names is not None), **columns)


def airports_of(airfields: Sequence[Airfield]) -> list[Airport]:
    heads = [airfield.lagging or airfield for airfield in airfields]
    columns: dict[str, Iterable[Any]] = {
        **columns_of(heads, "ident", "type", "latitude", "longitude", "elevation"),
        **{kind: map(list, tuples) for kind, tuples in columns_of(airfields, *FACILITIES).items()},
    }
    return records_of(Airport, len(airfields), **columns)


def tied(airfield: Airfield, point: Point, offset: int) -> Airfield:
    """An airport record with its waypoint. Where the two differ, it follows the waypoint and remembers both."""
    whole = airfield.following(point)
    if whole.elevation != point.elevation:
        whole = whole._replace(stored=waypoints_of([point], offset)[0].pack())
    as_it_was = airfield.as_point()._replace(name=point.name, stored=whole.stored)
    return whole if whole.as_point() == as_it_was else whole._replace(lagging=as_it_was._replace(name="", stored=b""))
