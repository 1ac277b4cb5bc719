"""Lengths and positions, where one that cannot be read makes its record a bad one."""

from __future__ import annotations

from ...geometry.elements import Position
from ...support import quoted
from ...values.quantities import parse_number
from ...values.units import METRES_PER_FOOT, METRES_PER_MILE, METRES_PER_NM
from .account import BadRecord

_METRES = {
    "M": 1,
    "KM": 1000,
    "NM": METRES_PER_NM,
    "[NMI_I]": METRES_PER_NM,
    "FT": METRES_PER_FOOT,
    "MI": METRES_PER_MILE,
}
_LONGEST_METRES = 5_000 * METRES_PER_NM


def metres_of(value: str, unit: str, what: str) -> float:
    """For a radius or a width."""
    metres = (parse_number(value) or 0) * _METRES.get(unit.upper(), 0)
    if not 0 < metres <= _LONGEST_METRES:
        raise BadRecord(f"The {what} {quoted(f'{value} {unit}'.strip())} is no length with a unit, of up to 5,000 NM.")
    return metres


def position_of(longitude: float | None, latitude: float | None, *as_given: str) -> Position:
    if longitude is None or latitude is None or not (abs(longitude) <= 180 and abs(latitude) <= 90):
        given = " ".join(as_given).strip()
        raise BadRecord(f"The position {quoted(given)} cannot be read." if given else "A position is missing.")
    return Position(longitude, latitude)


def of_a_site(position: Position) -> Position:
    if position == (0, 0):
        raise BadRecord("Its position is 0 N 0 E, which stands for none.")
    return position


def failure_of(fault: BadRecord, line: int) -> str:
    """It continues "The outline ..."."""
    return f"has a fault in line {line}: {str(fault)[0].lower()}{str(fault)[1:-1]}"
