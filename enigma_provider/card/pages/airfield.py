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
from .markup import Html, alert, escaped, quiet, tag

NOTES_ANCHOR, PICTURE_SCHEME = "notes", "section"


def title(text: str) -> Html:
    return tag("p", text, style="title")


def of_airfield(airfield: Airfield, atlas: Atlas, now: datetime) -> Iterator[Html]:
    """Its parts, for a narrow window."""
    elevation = f"Elevation {_feet(airfield.elevation)}" if airfield.elevation else "Elevation 0 ft, or not known"
    kind = name_of(airfield.type, WAYPOINT_TYPES).capitalize() if airfield.type else "Airfield"
    yield title(f"{airfield.ident} {airfield.name}")
    yield quiet(f"{kind}, {wording.place_words(airfield.position)}")
    yield tag("p", elevation)
    if atlas.fault:
        yield alert(atlas.fault)
    yield from _listed("Runways", list(map(_runway_cells, airfield.runways)))
    radios = in_order_of_calling(airfield.frequencies)
    yield from _listed("Frequencies", [(it.type, it.figure, it.remark) for it in radios])
    yield from _airspace(airfield, atlas, now)
    yield tag("h2", Html(f'<a name="{NOTES_ANCHOR}">Notes and pictures</a>'))
    if not airfield.sections:
        yield quiet("None on the card.")
    own = atlas.notes.on(airfield)
    for at, section in enumerate(airfield.sections):
        noun = wording.note_kind(section)
        yield tag("p", f"Your {noun}:" if section in own else f"A {noun} that came with the data:")
        yield from shown(section, at)


def shown(section: Section, index: int) -> Iterator[Html]:
    """A picture's address is its index, which the viewer looks up."""
    if doubt := airports.section_doubt(section):
        yield alert(f"It {doubt}. An instrument may not show it.")
    if section.type != TEXT_SECTION:
        kind = SECTION_TYPES.get(section.type, f"Type {section.type}")
        yield Html(f'<p><img src="{PICTURE_SCHEME}:{index}"></p>')
        yield quiet(f"{kind}, {wording.note_words(section)}")
        return
    pages = airports.pages_of(section)
    for number, lines in enumerate(pages, 1):
        text = "\n".join(escaped(line.ljust(airports.LINE_LENGTH)) for line in lines)
        if len(pages) > 1:
            yield quiet(f"Page {number} of {len(pages)}")
        yield Html(f'<table class="screen" cellspacing="0" cellpadding="4"><tr><td><pre>{text}</pre></td></tr></table>')


def _feet(feet: int) -> str:
    return f"{feet} ft ({feet * METRES_PER_FOOT:.0f} m)"


def _runway_cells(runway: Runway) -> tuple[str, str]:
    length, width = (_feet(feet) if feet else "" for feet in (runway.length, runway.width))
    bearing = "" if runway.bearing == NO_BEARING else f"{runway.degrees:03}° true"
    words = length or "length not known", width and f"{width} wide", runway.surface, bearing
    return designation_text(runway.designation), ", ".join(filter(None, words))


def _listed(heading: str, rows: Sequence[Sequence[object]]) -> Iterator[Html]:
    """Only a row's last cell may wrap."""
    lines = (
        tag("tr", *(tag("td", it, Html("&nbsp;"), style="unbroken") for it in row[:-1]), tag("td", row[-1]))
        for row in rows
    )
    yield tag("h2", heading)
    yield (
        Html(f'<table cellspacing="0" cellpadding="1">{"".join(lines)}</table>') if rows else quiet("None on the card.")
    )


def _airspace(airfield: Airfield, atlas: Atlas, now: datetime) -> Iterator[Html]:
    heading, rows = "Airspace above it, from the ground up", []
    for record in atlas.above(airfield):
        name, kind, _, _, radio = airspace_cells(record, now)
        words = tag("span", name, Html("<br>"), ", ".join(map(str, filter(None, (kind, radio)))))
        rows.append((record.limits_in_words.replace(" ft AMSL", " ft"), words))
    if atlas.airspaces:
        yield from _listed(heading, rows)
    else:
        cause = "its file cannot be read" if Kind.AIRSPACE in atlas.unreadable else "the card has no airspace at all"
        yield from (tag("h2", heading), alert(f"Not known: {cause}."))
    if atlas.ceiling:
        yield quiet(f"The card was made up to {atlas.ceiling}. Airspace that starts above that is missing.")
