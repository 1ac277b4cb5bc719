"""Refuses the values of a script that a record cannot hold. The plugin's own records fit by construction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral

from ...geometry.stored import POINT
from ...model import ELEVATIONS
from ...model.facilities import THRESHOLDS
from ...support import EnigmaError, Report, quoted
from ...support.text import WINDOWS_1252
from ...values import lengths
from ...values.units import DATE_LINE, POLE
from . import airspace, waypoints
from .airports import MOST_PARTS, Airport
from .airports import write as _write_airports
from .airspace import Record
from .waypoints import Waypoint

_BYTE, _SHORT, _UNSIGNED, _SIGNED = range(2**8), range(2**16), range(2**32), range(-(2**31), 2**31)


def write_waypoints(points: Iterable[Waypoint]) -> list[bytes]:
    """Raises an `EnigmaError` for a value that does not fit."""
    checked = []
    for point in points:
        _require_head(f"The waypoint {quoted(point.ident)}", point)
        _require_text(f"The waypoint {quoted(point.ident)}", "name", point.name, lengths.NAME_LENGTH)
        _require_numbers(f"The waypoint {quoted(point.ident)}", _SIGNED, data=point.data)
        # The bytes that it was read from would undo a change to its values.
        is_unchanged = point.stored and waypoints.as_list(waypoints.read(point.stored, Report())) == [point]
        checked.append(point if is_unchanged else point._replace(stored=b""))
    return waypoints.write(checked)


def write_airports(airports: Sequence[Airport]) -> Iterator[bytes]:
    """Raises an `EnigmaError` for a value that does not fit, and for an identifier that two have."""
    listed = list(airports)
    for airport in listed:
        _require_airport(f"The airport {quoted(airport.ident)}", airport)
    if repeated := [ident for ident, count in Counter(it.ident for it in listed).items() if count > 1]:
        raise EnigmaError(f"Several airports have the identifier {quoted(repeated[0])}. Give each its own.")
    return _write_airports(listed)


def write_airspace(records: Sequence[Record]) -> Iterator[bytes]:
    """Raises an `EnigmaError` for a record whose parts are not whole."""
    listed = list(records)
    for number, (head, details, points) in enumerate(listed, 1):
        end = airspace.NUMBERS.size
        for _ in airspace.STRINGS:
            end += 1 + (details[end] if end < len(details) else 0)
        if len(head) != airspace.HEAD.size or end != len(details) or len(points) % POINT.size:
            raise EnigmaError(f"Airspace {number} is no whole record. Write only records as they were read.")
    return airspace.write_linear(listed)


def _require_airport(what: str, airport: Airport) -> None:
    _require_head(what, airport)
    _require_numbers(what, ELEVATIONS, elevation=airport.elevation)
    counts = {f"count of {kind}": len(getattr(airport, kind)) for kind in ("frequencies", "runways", "sections")}
    _require_numbers(what, range(MOST_PARTS + 1), **counts)
    for frequency in airport.frequencies:
        _require_numbers(what, _UNSIGNED, frequency=frequency.hertz)
        _require_text(what, "frequency's type", frequency.type, lengths.FREQUENCY_TYPE_LENGTH)
        _require_text(what, "frequency's remark", frequency.remark, lengths.REMARK_LENGTH)
    for runway in airport.runways:
        figures = {name: getattr(runway, name) for name in ("designation", "length", "width", "bearing")}
        _require_numbers(what, _SHORT, **figures)
        _require_text(what, "surface", runway.surface, lengths.SURFACE_LENGTH)
        _require_numbers(what, range(THRESHOLDS.size, THRESHOLDS.size + 1), approach_size=len(runway.approach))
    for section in airport.sections:
        _require_numbers(what, _SHORT, section_type=section.type)


def _require_head(what: str, record: Waypoint | Airport) -> None:
    _require_text(what, "identifier", record.ident, lengths.IDENT_LENGTH, least=1)
    _require_numbers(what, _BYTE, type=record.type)
    _require_numbers(what, range(-POLE, POLE + 1), latitude_in_units=record.latitude)
    _require_numbers(what, range(-DATE_LINE, DATE_LINE + 1), longitude_in_units=record.longitude)


def _require_text(what: str, field: str, text: object, most: int, least: int = 0) -> None:
    is_storable = isinstance(text, str) and (text.isascii() or set(text) <= set(WINDOWS_1252))
    if not (is_storable and least <= len(str(text)) <= most):
        remedy = f"Give it {least} to {most} characters of Windows-1252."
        raise EnigmaError(f"{what} cannot be written with the {field} {quoted(text)}. {remedy}")


def _require_numbers(what: str, allowed: range, **values: object) -> None:
    for field, value in values.items():
        if not (isinstance(value, Integral) and int(value) in allowed):
            remedy = f"Give a whole number from {allowed[0]:,} to {allowed[-1]:,}."
            raise EnigmaError(f"{what} cannot be written with the {field.replace('_', ' ')} {value}. {remedy}")
