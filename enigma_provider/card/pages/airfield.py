"""One page with all that a card says of an airfield, and its texts as the instrument divides them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime

from ...formats.enigma import Kind, airports
from ...model import NO_BEARING, Airfield, Runway, Section
from ...model.facilities import in_order_of_calling
from ...values.codes import SECTION_TYPES, TEXT_SECTION, WAYPOINT_TYPES, name_of
from ...values.designation import designation_text
from ...values.units import METRES_PER_FOOT
from .. import wording
from ..lookup import Atlas
from .kneeboard import airspace_cells
from .markup import Html, alert, brief_table, escaped, page, quiet, tag

NOTES_ANCHOR, PICTURE_SCHEME = "notes", "section"


def of_airfield(airfield: Airfield, atlas: Atlas, now: datetime) -> str:
    """A picture's address is its section's index, which the viewer looks up."""
    elevation = f"Elevation {_feet(airfield.elevation)}" if airfield.elevation else "Elevation 0 ft, or not known"
    kind = name_of(airfield.type, WAYPOINT_TYPES).capitalize() if airfield.type else "Airfield"
    runways = list(map(_runway_cells, airfield.runways))
    radios = [(it.type, f"{it.hertz / 1e6:.3f}", it.remark) for it in in_order_of_calling(airfield.frequencies)]
    parts = [
        tag("p", tag("b", elevation), f". {kind}, {wording.place_words(airfield.position)}."),
        *([alert(atlas.fault)] if atlas.fault else []),
        *_listed("Runways", ("Runway", "Length", "Width", "Surface", "True bearing"), runways),
        *_listed("Frequencies", ("Service", "MHz", "Remark"), radios),
        *_airspace(airfield, atlas, now),
        tag("h2", Html(f'<a name="{NOTES_ANCHOR}">Notes and pictures</a>')),
    ]
    own = atlas.notes.on(airfield)
    for at, section in enumerate(airfield.sections):
        noun = wording.note_kind(section)
        parts += [
            tag("p", tag("b", f"Your {noun}" if section in own else f"A {noun} from a source")),
            *shown(section, at),
        ]
    return page(f"{airfield.ident} {airfield.name}".strip(), parts if airfield.sections else [*parts, quiet("None.")])


def shown(section: Section, index: int) -> Iterator[Html]:
    if doubt := airports.section_doubt(section):
        yield alert(f"It {doubt}. An instrument may not show it.")
    if section.type != TEXT_SECTION:
        kind = SECTION_TYPES.get(section.type, f"Type {section.type}")
        yield Html(f'<p><img src="{PICTURE_SCHEME}:{index}"></p>')
        yield quiet(f"{kind}, {wording.note_words(section)}.")
        return
    pages = airports.pages_of(section)
    for number, lines in enumerate(pages, 1):
        text = "\n".join(escaped(line.ljust(airports.LINE_LENGTH)) for line in lines)
        if len(pages) > 1:
            yield quiet(f"Page {number} of {len(pages)}")
        yield Html(f'<table class="screen" cellspacing="0" cellpadding="4"><tr><td><pre>{text}</pre></td></tr></table>')


def _feet(feet: int) -> str:
    return f"{feet} ft ({feet * METRES_PER_FOOT:.0f} m)"


def _runway_cells(runway: Runway) -> list[str]:
    sizes = [_feet(feet) if feet else "" for feet in (runway.length, runway.width)]
    bearing = "" if runway.bearing == NO_BEARING else f"{runway.degrees:03}°"
    return [designation_text(runway.designation), *sizes, runway.surface, bearing]


def _listed(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> list[Html]:
    return [tag("h2", title), brief_table(header, rows) if rows else quiet("None on the card.")]


def _airspace(airfield: Airfield, atlas: Atlas, now: datetime) -> Iterator[Html]:
    title, rows = "Airspace above it", [airspace_cells(record, now) for record in atlas.above(airfield)]
    if not atlas.airspaces:
        cause = "its file cannot be read" if Kind.AIRSPACE in atlas.unreadable else "the card has no airspace at all"
        yield from (tag("h2", title), alert(f"Not known: {cause}."))
        return
    yield from _listed(title, ("Airspace", "Type", "Lower", "Upper", "Radio"), rows)
    if atlas.ceiling:
        yield quiet(f"The card was made up to {atlas.ceiling}. Airspace that starts above that is missing.")
