"""Records in a pilot's words, and what differs between two versions of one. A rounding is no difference."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar, Union

from ..formats.airports import NO_BEARING, THRESHOLDS, Frequency, Runway, Section
from ..formats.airspace import Record
from ..formats.waypoints import Waypoint
from ..geometry import areas
from ..support.report import quoted
from ..values.altitude import Limit
from ..values.codes import AIRSPACE_TYPES, FREQUENCY_TYPES, SECTION_TYPES, WAYPOINT_TYPES, name_of
from ..values.designation import designation_text
from ..values.frequency import frequency_text
from ..values.positions import position_words
from ..values.units import PER_DEGREE
from .contents import Site, metres_between
from .pairing import limit_key

Part = Union[Runway, Frequency, Section]
P = TypeVar("P", bound=Part)
PARTS = ("runways", "frequencies", "sections")
# Positions in whole seconds, and arcs drawn with another tolerance, stay within these.
_POINT_ROUNDING_METRES, _OUTLINE_ROUNDING_METRES = 25, 50
_TEXTS = {"icao": "ICAO designation", "comm_name": "call sign", "exception": "remark"}
_PART_KEYS: dict[str, Sequence[Callable[..., Hashable]]] = {
    "runways": (
        lambda part: part.designation,
        lambda part: part_name(part),
        lambda part: (part.length, part.width, part.surface) if part.length else None,
    ),
    "frequencies": (
        lambda part: (part.hertz, part.type),
        lambda part: part[1:],
        lambda part: part.hertz,
        lambda part: part.type,
    ),
    "sections": (lambda part: part.type,),
}


def limit_words(limit: Limit, upper: bool) -> str:
    return limit.text(upper) or "undefined"


def airspace_name(record: Record) -> str:
    return record.name or "(no name)"


def airspace_words(record: Record) -> str:
    lower, upper = record.limits
    kind = " class ".join(filter(None, (name_of(record.type, AIRSPACE_TYPES), record.texts.get("class"))))
    return f"{kind}, {limit_words(lower, False)} to {limit_words(upper, True)}"


def place_words(position: tuple[int, int]) -> str:
    return position_words(position[0] / PER_DEGREE, position[1] / PER_DEGREE)


def site_words(site: Site) -> str:
    words = [site.name, name_of(site.main.type, WAYPOINT_TYPES), place_words(site.position)]
    return ", ".join(filter(None, words))


def full_words(site: Site, offset: int) -> str:
    """With its elevation or frequency, and an airport's parts."""
    point, airport = site
    figure = f"{airport.elevation} ft" if airport else data_words(point, offset) if point else ""
    parts: list[Part] = [*airport.runways, *airport.frequencies] if airport else []
    return ", ".join(filter(None, (site_words(site), figure, *map(part_words, parts))))


def part_name(part: Part) -> Hashable:
    """What makes two parts the same one. A runway may be named from either end."""
    if isinstance(part, Runway):
        return frozenset(designation_text(part.designation).split("/"))
    return part.hertz if isinstance(part, Frequency) else part


def part_words(part: Part) -> str:
    if isinstance(part, Runway):
        size = f"{part.length} x {part.width} ft" if part.width else f"{part.length} ft" if part.length else ""
        return " ".join(filter(None, (f"runway {designation_text(part.designation)}", size, part.surface)))
    if isinstance(part, Frequency):
        return f"frequency {part.type} {frequency_text(part.hertz)}" + (f" ({part.remark})" if part.remark else "")
    return f"section ({name_of(part.type, SECTION_TYPES)}, {len(part.data):,} bytes)"


def _now(what: str, old: object, new: object) -> str:
    return f"{what}: {old or 'none'}, now {new or 'none'}"


def airspace_differences(old: Record, new: Record) -> list[str]:
    if old == new:
        return []
    found = []
    for what, before, after in zip(("lower", "upper"), old.limits, new.limits):
        is_upper = what == "upper"
        if limit_key(before, is_upper) != limit_key(after, is_upper) or 1 < abs(before.value - after.value) < 10:
            found.append(_now(what, limit_words(before, is_upper), limit_words(after, is_upper)))
    if old.type != new.type:
        found.append(_now("type", name_of(old.type, AIRSPACE_TYPES), name_of(new.type, AIRSPACE_TYPES)))
    if not areas.are_within(old, new, _OUTLINE_ROUNDING_METRES):
        found.append("outline: redrawn")
    if old.kilohertz != new.kilohertz:
        radios = (" / ".join(frequency_text(value * 1000) for value in side.kilohertz if value) for side in (old, new))
        found.append(_now("frequency", *radios))
    for (what, text), other in zip(old.texts.items(), new.texts.values()):
        # No level and both levels are shown alike.
        if text != other and not (what == "level" and {text, other} == {"", "B"}):
            found.append(_now(_TEXTS.get(what, what), text and quoted(text), other and quoted(other)))
    return found


def data_words(point: Waypoint, offset: int) -> str:
    if point.type in FREQUENCY_TYPES:
        return frequency_text((point.data & 0xFFFFFFFF) * 1000) if point.data else ""
    return "" if (feet := point.feet(offset)) is None else f"{feet} ft"


def site_differences(old: Site, new: Site, offset: int = 0) -> list[str]:
    if old == new:
        return []
    found = []
    if old.point and new.point:
        found += _common_differences(Site(old.point), Site(new.point))
        if old.name != new.name:
            found.append(_now("name", old.name and quoted(old.name), new.name and quoted(new.name)))
        before, after = data_words(old.point, offset), data_words(new.point, offset)
        is_radio = new.point.type in FREQUENCY_TYPES
        if before != after and (is_radio or abs(old.point.data - new.point.data) > 1):
            found.append(_now("frequency" if is_radio else "elevation", before, after))
    if old.airport and new.airport:
        found += _common_differences(Site(None, old.airport), Site(None, new.airport))
        if abs(old.airport.elevation - new.airport.elevation) > 1:
            found.append(_now("elevation", f"{old.airport.elevation} ft", f"{new.airport.elevation} ft"))
    for kind in PARTS:
        found += _part_differences(kind, getattr(old.airport, kind, []), getattr(new.airport, kind, []))
    if bool(old.point) != bool(new.point):
        found.append("its waypoint is new" if new.point else "its waypoint is gone")
    return list(dict.fromkeys(found))


def _common_differences(old: Site, new: Site) -> list[str]:
    found = []
    if old.ident != new.ident:
        found.append(_now("identifier", old.ident, new.ident))
    if old.main.type != new.main.type:
        found.append(_now("type", name_of(old.main.type, WAYPOINT_TYPES), name_of(new.main.type, WAYPOINT_TYPES)))
    if (metres := metres_between(old.position, new.position)) > _POINT_ROUNDING_METRES:
        found.append(f"{_now('position', place_words(old.position), place_words(new.position))} ({metres:,.0f} m away)")
    return found


def pair_parts(kind: str, old: Sequence[P], new: Sequence[P]) -> dict[int, int]:
    """An airport's runways, frequencies or sections, from their old place to their new one."""
    pairs: dict[int, int] = {}
    keys: list[Callable[..., Hashable]] = [lambda part: part, *_PART_KEYS[kind]]
    for key in keys:
        taken = set(pairs.values())
        free: dict[Hashable, list[int]] = {}
        for index in (index for index in range(len(new)) if index not in taken):
            free.setdefault(key(new[index]), []).append(index)
        free.pop(None, None)
        for index, part in enumerate(old):
            if index not in pairs and (others := free.get(key(part))):
                pairs[index] = others.pop(0)
    return pairs


def are_alike(old: Part, new: Part) -> bool:
    if old == new or not (isinstance(old, Runway) and isinstance(new, Runway)) or old.has_ils_data or new.has_ils_data:
        return old == new
    slack = (1, 1, 40, 40, 40, 40, 1, 1)  # Sizes and elevations in feet, and thresholds in units.
    before, after = ((part.length, part.width, *THRESHOLDS.unpack(part.approach)) for part in (old, new))
    is_near = all(abs(one - other) <= most for one, other, most in zip(before, after, slack))
    return is_near and (old.designation, old.surface, old.bearing) == (new.designation, new.surface, new.bearing)


def _part_differences(kind: str, old: Sequence[Part], new: Sequence[Part]) -> list[str]:
    if old == new:
        return []
    pairs = pair_parts(kind, old, new)
    found = []
    for index, part in enumerate(old):
        if index not in pairs:
            found.append(f"{part_words(part)} is gone")
        elif not are_alike(part, other := new[pairs[index]]):
            found.append(f"{part_words(part)}, now {_what_else(part, other)}")
    return found + [f"new {part_words(part)}" for index, part in enumerate(new) if index not in pairs.values()]


def _what_else(old: Part, new: Part) -> str:
    if part_words(old) != part_words(new):
        return part_words(new)
    if isinstance(new, Runway):
        return (
            "with no approach guidance" if new.bearing == NO_BEARING else "with other thresholds or approach guidance"
        )
    return "with other content"
