"""A place as a pilot names it: by a position, an identifier or a name."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import numpy as np

from ...geometry import geodesy
from ...model import Site
from ...support import EnigmaError, Report, quoted
from ...support.text import to_ascii
from ...values import positions
from ...values.codes import AIRPORT_TYPES, WAYPOINT_CODES
from ...values.positions import Position
from ...values.units import METRES_PER_NM
from .. import wording
from .typed_routes import Gazetteer, degrees_of

_LARGEST_FIRST = [WAYPOINT_CODES[name] for name in ("MAJOR AIRPORT", "AIRPORT", "AIRFIELD")]
_MOST_OFFERS = 5
_SHORTEST_DEGREE_NM = 59.7


def find(text: str, what: str, sites: Callable[[], Sequence[Site]], slack_nm: float, report: Report) -> Position:
    """Points of one name that lie within `slack_nm` of the largest of them are one place."""
    if not re.search(r"[^\W\d_]{2}", text) and not re.fullmatch(r"(?=.*[A-Za-z])\w{1,6}", text):
        return positions.parse_position(text, what)
    known = sites()
    found = sorted(_called(text, known), key=size_rank)
    if not known:
        cause = "there are no airports or waypoints to look it up in"
        raise EnigmaError(f"{what} is {quoted(text)}, and {cause}. Give a position, such as 4936N00848E.")
    if not found:
        offer = Gazetteer(known).offer(text.upper())
        raise EnigmaError(f"{what} is {quoted(text)}, which is no known identifier or name. {offer}")
    degrees = degrees_of(found)
    if geodesy.course_and_distance(degrees[:1], degrees)[1].max() > slack_nm * METRES_PER_NM:
        offers = list(dict.fromkeys(map(_words, found)))
        more = f"; and {len(offers) - _MOST_OFFERS:,} more" if len(offers) > _MOST_OFFERS else ""
        raise EnigmaError(
            f"{what} is {quoted(text)}, which may be any of: {'; '.join(offers[:_MOST_OFFERS])}{more}. Give the "
            "identifier or the position of the one that you mean."
        )
    report.echo(f"Understood {what} as {_words(found[0])}.")
    return float(degrees[0, 0]), float(degrees[0, 1])


def _called(text: str, sites: Sequence[Site]) -> list[Site]:
    """An identifier goes before a name."""
    ident = text.upper()
    if by_ident := [site for site in sites if site.ident.upper() == ident]:
        return by_ident
    wanted = _name_words(text)
    return [site for site in sites if wanted <= _name_words(site.name)] if wanted else []


def _name_words(text: str) -> set[str]:
    return set(re.findall(r"\w+", (text if text.isascii() else to_ascii(text)).upper()))


def size_rank(site: Site) -> int:
    code = site.type
    is_field = bool(code) and code in AIRPORT_TYPES
    return _LARGEST_FIRST.index(code) if code in _LARGEST_FIRST else len(_LARGEST_FIRST) + (not is_field)


def _words(site: Site) -> str:
    return f"{site.ident} ({wording.site_words(site)})".strip()


def extent_around(centre: Position, miles: float) -> tuple[float, float, float, float]:
    """West, south, east and north of a circle, in degrees. West and east may be beyond 180."""
    east, north = centre
    ring = geodesy.travel(centre, np.arange(360), miles * METRES_PER_NM)
    lowest, highest = float(ring[:, 1].min()), float(ring[:, 1].max())
    if miles / _SHORTEST_DEGREE_NM >= 90 - abs(north):
        return -180, -90 if north < 0 else lowest, 180, 90 if north > 0 else highest
    half = float(np.abs((ring[:, 0] - east + 180) % 360 - 180).max())
    return east - half, lowest, east + half, highest
