"""Records in a pilot's words, and what differs between two versions of one. A rounding is no difference."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

from ..formats.enigma import airports, bitmap
from ..geometry import areas
from ..geometry.areas import metres_between
from ..model import TEXT_FIELDS, Airfield, Airspace, Facility, Frequency, Runway, Section, Site, facilities_of
from ..model.facilities import FACILITIES, NO_BEARING, THRESHOLDS
from ..support import quoted
from ..support.text import shortened
from ..values import codes
from ..values.codes import AIRSPACE_TYPES, FREQUENCY_TYPES, WAYPOINT_TYPES, name_of
from ..values.designation import designation_text
from ..values.frequency import frequency_text
from ..values.positions import position_words
from ..values.units import METRES_PER_NM, PER_DEGREE
from .pairing import limit_key

P = TypeVar("P", bound=Facility)
NOTE, PICTURE = "note", "picture"
# Positions in whole seconds, and arcs drawn with another tolerance, stay within these.
_POINT_ROUNDING_METRES, _OUTLINE_ROUNDING_METRES = 25, 50
_TEXTS = {"airspace_class": "class", "icao": "ICAO designation", "comm_name": "call sign", "exception": "remark"}
_FACILITY_KEYS: dict[str, Sequence[Callable[..., Hashable]]] = {
    "runways": (
        lambda part: part.designation,
        lambda part: facility_key(part),
        lambda part: (part.length, part.width, part.surface) if part.length else None,
    ),
    "frequencies": (
        lambda part: (part.hertz, part.type),
        lambda part: (part.type, part.remark),
        lambda part: part.hertz,
        lambda part: part.type,
    ),
    "sections": (lambda part: part.type,),
}


def airspace_name(record: Airspace) -> str:
    return record.name or "(no name)"


def airspace_words(record: Airspace) -> str:
    return f"{airspace_kind(record)}, {record.limits_in_words}"


def place_words(position: tuple[int, int]) -> str:
    return position_words(position[0] / PER_DEGREE, position[1] / PER_DEGREE)


def site_words(site: Site) -> str:
    words = [site.name, name_of(site.type, WAYPOINT_TYPES), place_words(site.position)]
    return ", ".join(filter(None, words))


def full_words(site: Site, kinds: Sequence[str] = ("runways", "frequencies"), most: int | None = None) -> str:
    """With its elevation or frequency, and an airfield's facilities of those kinds."""
    facilities = [facility_words(it) for kind in kinds for it in facilities_of(site, kind)]
    return ", ".join(filter(None, (site_words(site), data_words(site), *facilities[:most])))


def facility_key(part: Facility) -> Hashable:
    """What makes two facilities the same one. A runway may be named from either end."""
    if isinstance(part, Runway):
        return frozenset(designation_text(part.designation).split("/"))
    return part.hertz if isinstance(part, Frequency) else part


def facility_words(part: Facility) -> str:
    if isinstance(part, Runway):
        size = f"{part.length} x {part.width} ft" if part.width else f"{part.length} ft" if part.length else ""
        return " ".join(filter(None, (f"runway {designation_text(part.designation)}", size, part.surface)))
    if isinstance(part, Frequency):
        return f"frequency {part.type} {frequency_text(part.hertz)}" + (f" ({part.remark})" if part.remark else "")
    return f"{note_kind(part)} ({note_words(part)})"


def note_kind(section: Section) -> str:
    return NOTE if section.type == codes.TEXT_SECTION else PICTURE


def note_words(section: Section) -> str:
    if section.type == codes.TEXT_SECTION:
        return f'"{shortened(" ".join(airports.decode_section_text(section.data).split()), 80)}"'
    size = bitmap.size_of(section)
    return f"{size[0]} x {size[1]} pixels" if size else f"{len(section.data):,} bytes"


def _now(what: str, old: object, new: object) -> str:
    return f"{what}: {old or 'none'}, now {new or 'none'}"


def distance_words(metres: float) -> str:
    return f"{round(metres, -1):.0f} m" if metres < METRES_PER_NM / 2 else f"{metres / METRES_PER_NM:,.1f} NM"


def _by_how_much(old: Airspace, new: Airspace) -> str:
    if (found := areas.redrawing(old, new)) is None:
        return ""
    metres, growth = found
    size = f", {abs(growth):.0%} {'larger' if growth > 0 else 'smaller'}" if abs(growth) >= 0.01 else ""
    return f", by up to {distance_words(metres)}{size}"


def airspace_differences(old: Airspace, new: Airspace) -> dict[str, str]:
    """The words for each, by its field or by "outline"."""
    found: dict[str, str] = {}
    if old == new:
        return found
    for what, before, after in (("lower", old.lower, new.lower), ("upper", old.upper, new.upper)):
        is_upper = what == "upper"
        if limit_key(before, is_upper) != limit_key(after, is_upper) or 1 < abs(before.value - after.value) < 10:
            found[what] = _now(what, before.words(is_upper), after.words(is_upper))
    if old.type != new.type:
        found["type"] = _now("type", name_of(old.type, AIRSPACE_TYPES), name_of(new.type, AIRSPACE_TYPES))
    if not areas.are_within(old, new, _OUTLINE_ROUNDING_METRES):
        found["outline"] = f"outline: redrawn{_by_how_much(old, new)}"
    if old.kilohertz != new.kilohertz:
        radios = (" / ".join(frequency_text(value * 1000) for value in side.kilohertz if value) for side in (old, new))
        found["kilohertz"] = _now("frequency", *radios)
    for what in TEXT_FIELDS:
        text, other = getattr(old, what), getattr(new, what)
        # No level and both levels are shown alike.
        if text != other and not (what == "level" and {text, other} == {"", codes.BOTH_LEVELS}):
            found[what] = _now(_TEXTS.get(what, what), text and quoted(text), other and quoted(other))
    return found


def data_words(site: Site) -> str:
    """Its frequency or its elevation, whichever its type has."""
    if site.type in FREQUENCY_TYPES:
        return frequency_text(site.kilohertz * 1000) if site.kilohertz else ""
    return f"{site.elevation} ft" if site.elevation is not None and site.type in codes.ALTITUDE_TYPES else ""


def site_differences(old: Site, new: Site) -> list[str]:
    if old == new:
        return []
    found = point_differences(old, new) if old.has_waypoint and new.has_waypoint else []
    if isinstance(old, Airfield) and isinstance(new, Airfield):
        found += point_differences(old.as_its_airport_says(), new.as_its_airport_says())
    for kind in FACILITIES:
        found += _facility_differences(kind, facilities_of(old, kind), facilities_of(new, kind))
    if old.has_waypoint != new.has_waypoint:
        found.append("its waypoint is new" if new.has_waypoint else "its waypoint is gone")
    return list(dict.fromkeys(found))


def point_differences(old: Site, new: Site) -> list[str]:
    found = []
    if old.ident != new.ident:
        found.append(_now("identifier", old.ident, new.ident))
    if old.type != new.type:
        found.append(_now("type", name_of(old.type, WAYPOINT_TYPES), name_of(new.type, WAYPOINT_TYPES)))
    if (metres := metres_between(old.position, new.position)) > _POINT_ROUNDING_METRES:
        found.append(f"{_now('position', place_words(old.position), place_words(new.position))} ({metres:,.0f} m away)")
    if old.name != new.name:
        found.append(_now("name", old.name and quoted(old.name), new.name and quoted(new.name)))
    is_rounding = old.elevation is not None and new.elevation is not None and abs(old.elevation - new.elevation) <= 1
    if (before := data_words(old)) != (after := data_words(new)) and not is_rounding:
        found.append(_now("frequency" if new.type in FREQUENCY_TYPES else "elevation", before, after))
    return found


def pair_facilities(kind: str, old: Sequence[P], new: Sequence[P]) -> dict[int, int]:
    """An airport's runways, frequencies or sections, from their old place to their new one."""
    pairs: dict[int, int] = {}
    keys: list[Callable[..., Hashable]] = [lambda part: part, *_FACILITY_KEYS[kind]]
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


def are_alike(old: Facility, new: Facility) -> bool:
    if old == new or not (isinstance(old, Runway) and isinstance(new, Runway)) or old.has_ils_data or new.has_ils_data:
        return old == new
    slack = (1, 1, 40, 40, 40, 40, 1, 1)  # Sizes and elevations in feet, and thresholds in units.
    before, after = ((part.length, part.width, *THRESHOLDS.unpack(part.approach)) for part in (old, new))
    is_near = all(abs(one - other) <= most for one, other, most in zip(before, after, slack))
    return is_near and (old.designation, old.surface, old.bearing) == (new.designation, new.surface, new.bearing)


def _facility_differences(kind: str, old: Sequence[Facility], new: Sequence[Facility]) -> list[str]:
    if old == new:
        return []
    pairs = pair_facilities(kind, old, new)
    found = []
    for index, part in enumerate(old):
        if index not in pairs:
            found.append(f"{facility_words(part)} is gone")
        elif not are_alike(part, other := new[pairs[index]]):
            found.append(f"{facility_words(part)}, now {_what_else(part, other)}")
    return found + [f"new {facility_words(part)}" for index, part in enumerate(new) if index not in pairs.values()]


def _what_else(old: Facility, new: Facility) -> str:
    if facility_words(old) != facility_words(new):
        return facility_words(new)
    if not isinstance(new, Runway):
        return "with other content"
    return "with no approach guidance" if new.bearing == NO_BEARING else "with other thresholds or approach guidance"


def airspace_kind(record: Airspace) -> str:
    return " class ".join(filter(None, (name_of(record.type, AIRSPACE_TYPES), record.airspace_class)))
