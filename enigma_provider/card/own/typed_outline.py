"""An outline from the words of a NOTAM. What cannot be read in one way only is refused."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from ...formats.enigma.contents import Contents
from ...formats.notam import leftovers, radii, shapes
from ...formats.notam.shapes import Found
from ...geometry import drawing, elements, geodesy, outlines, stored
from ...geometry.areas import metres_between
from ...geometry.elements import Circle, Element
from ...geometry.rings import Rings
from ...model import Box, Site
from ...support import EnigmaError, FieldError, LimitError, Place, Report, Topic, counted, label, quoted
from ...values import identifiers, notam
from ...values.positions import Position, position_words
from ...values.units import METRES_PER_NM, PER_DEGREE, Floats, to_units
from .. import wording
from ..pairing import SAME_PLACE_METRES
from ..routes import coverage
from ..routes.typed_routes import Gazetteer

_TOLERANCE_METRES = 10
_LONG_EDGE_NM = 30
_LEADS_TO_A_CENTRE = frozenset("OF ON AT AROUND ABOUT FROM FM OR CENTRE CENTER CENTRED CENTERED".split())
# NOTAM words, some of which are also identifiers somewhere.
_FILLERS = _LEADS_TO_A_CENTRE | set(
    "A AN THE IN WI WITHIN WITH RADIUS RAD R CIRCLE AREA PSN POSITION ARP AD VOR DME NDB TO BY AND".split()
)
_JOINS_CORNERS = frozenset("THEN THENCE STRAIGHT LINE LINES JOINING BACK POINT ORIGIN".split())
_SAYS_WHERE = frozenset("NEAR VCY VICINITY OF AT".split())


def _refusal(why: str) -> FieldError:
    return FieldError(f"{label('OUTLINE')} {why}", "OUTLINE")


def read_outline(text: str, card: Contents, place: Place, report: Report) -> tuple[Box, bytes]:
    text, is_q_line = notam.outline_words(text)
    text, centre_name = _with_named_centre(text, card.sites)
    found = shapes.read(text, label("OUTLINE"), is_typed=True)
    gaps = [piece for piece in shapes.pieces_of(text, "", is_typed=True) if isinstance(piece, str)]
    found.doubts += leftovers.doubts_in(gaps, found.shapes, bool(centre_name)) if found.shapes else ()
    _require_clear(found)
    _refuse_named_points(leftovers.own_sentences(gaps), found, card.sites)
    try:
        rings = [ring for shape in found.shapes for ring in drawing.draw(shape, _TOLERANCE_METRES, [])]
    except LimitError as error:
        raise _refusal(f"{error}.") from error
    outline = stored_outline([[ring] for ring in rings], place, report)
    if is_q_line:
        message = "A Q line's circle only encloses the area, and its centre is rounded to about a mile."
        report.add(Topic.DOUBTFUL, place, f"{message} Item E) of the NOTAM may have the exact outline.")
    for shape in found.shapes:
        report.echo(f"Understood {label('OUTLINE')} as {_shape_words(shape, centre_name)}.")
        if len(corners := _corners(shape)) > 2:
            _doubt_long_edges(corners, place, report)
    first = found.shapes[0][0]
    coverage.report_place(first.centre if isinstance(first, Circle) else _corners([first])[0], card, place, report)
    return outline


def _require_clear(found: Found) -> None:
    """No Q line checks what is typed, so what a briefing gets a warning for is refused."""
    examples = 'a radius with its unit and a centre, such as "3 NM radius of 4936N00848E", or three or more positions'
    if found.doubts:
        raise _refusal(f"{found.doubts[0]}. Leave only what covers all of the area: {examples}.")
    if not found.shapes:
        raise _refusal(f"has no radius and no list of corners, so it needs {examples}.")
    if found.exception:
        raise _refusal(f"has {quoted(found.exception, 40)}, and no part can be cut out. Remove those words.")
    if found.places:
        raise _refusal(
            f"has several positions, and {position_words(*found.places[0])} belongs to no outline. Remove it."
        )


def _corners(shape: Sequence[Element]) -> list[Position]:
    return [(item.longitude, item.latitude) for item in shape if isinstance(item, elements.Position)]


def _shape_words(shape: Sequence[Element], centre_name: str) -> str:
    if isinstance(circle := shape[0], Circle):
        radius = f"{circle.radius / METRES_PER_NM:.4g} NM ({circle.radius:,.0f} m)"
        return f"a circle with a radius of {radius} around {centre_name}{position_words(*circle.centre)}"
    corners, arcs = list(dict.fromkeys(_corners(shape))), len(shape) - len(_corners(shape))
    listing = ", ".join(position_words(*corner) for corner in corners)
    curved = f" and {counted(arcs, 'arc')}" if arcs else ""
    return f"{len(corners)} corners{curved}: {listing}"


def _doubt_long_edges(corners: Sequence[Position], place: Place, report: Report) -> None:
    """One corner with the wrong hemisphere makes a spike."""
    lengths = sorted(geodesy.course_and_distance(corners, [*corners[1:], corners[0]])[1] / METRES_PER_NM)
    if lengths[-2] > max(_LONG_EDGE_NM, 4 * sum(lengths[:-2])):
        report.add(Topic.DOUBTFUL, place, f"One corner lies {lengths[-2]:,.0f} NM from the others. Check it.")


def stored_outline(parts: Sequence[Sequence[Floats]], place: Place, report: Report) -> tuple[Box, bytes]:
    shape = outlines.for_file(Rings.of({0: parts}), report.progress)
    if shape.failures:
        raise _refusal(f"{shape.failures[0]}. Check its positions.")
    if any(remark.topic is Topic.REPAIRED for remark in shape.remarks.get(0, ())):
        raise _refusal("crosses itself. Check its positions and their order.")
    outlines.report_outlines(shape, [0], lambda _: place, report)
    return stored.boxes(shape.rings)[0], stored.join(shape.rings, 1)[0]


def _words(text: str) -> list[str]:
    words = re.findall(r"[^\s|,;:()/]+", radii.DISTANCE.sub(" ", text))
    return [word.strip(".=-") for word in words if re.search(r"\w", word)]


def _refuse_named_points(gaps: Sequence[str], found: Found, sites: Callable[[], Sequence[Site]]) -> None:
    """An identifier beside the positions may be a corner, or a second centre."""
    words = _words(" ".join(gaps))
    others = [word for word in words if word not in _FILLERS | _JOINS_CORNERS]
    known = Gazetteer(sites() if others else ()).by_ident
    centres = [to_units(shape[0].centre).tolist() for shape in found.shapes if isinstance(shape[0], Circle)]
    for before, word in zip(["", *words], words):
        if word not in others or word not in known:
            continue
        if not centres and before not in _SAYS_WHERE:
            remedy = "If it is a corner, give its position; if not, remove it."
            raise _refusal(f"has {quoted(word)} among its corners. {remedy}")
        distances = [metres_between(site.position, (x, y)) for site in known[word] for x, y in centres]
        is_offered = before in _LEADS_TO_A_CENTRE or len(others) == 1
        if centres and is_offered and min(distances) > SAME_PLACE_METRES:
            raise _refusal(f"has two centres: a position, and {word}, which is elsewhere. Leave only one.")


def _with_named_centre(text: str, sites: Callable[[], Sequence[Site]]) -> tuple[str, str]:
    """A text with no position gets that of the point that it names. Also gives that point's name, for a sentence."""
    pieces = shapes.pieces_of(text, label("OUTLINE"), is_typed=True)
    if len(pieces) > 1 or not radii.DISTANCE.search(text):
        return text, ""
    words = _words(text)
    others = [word for word in words if word not in _FILLERS]
    known = Gazetteer(sites() if others else ())
    named = list(dict.fromkeys(word for word in others if word in known.by_ident))
    if not named and others and not re.fullmatch(r"[\d.,]+", others[-1]):
        raise known.unknown(others[-1], label("OUTLINE"))
    for before, word in zip(["", *words], words):
        if before in _LEADS_TO_A_CENTRE and word in others and word not in named and identifiers.fits(word):
            raise known.unknown(word, label("OUTLINE"))
    if not named:
        raise _refusal("has a radius and no centre. Add a position, or an identifier that is on the card.")
    first, *rest = (site for word in named for site in known.by_ident[word])
    if any(metres_between(first.position, site.position) > _TOLERANCE_METRES for site in rest):
        candidates = "; ".join(f"{site.ident} ({wording.site_words(site)})" for site in [first, *rest][:5])
        remedy = "Give the position of the one that you mean."
        raise EnigmaError(f"The centre in {label('OUTLINE')} may be any of: {candidates}. {remedy}")
    east, north = (units / PER_DEGREE for units in first.position)
    placed = re.sub(rf"(?<!\w){re.escape(named[0])}(?!\w)", f" {north:.8f} {east:.8f} ", text, count=1)
    return placed, f"{first.ident}, "
