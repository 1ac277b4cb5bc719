"""An airspace from the words of a NOTAM. What cannot be read in one way only is refused."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..formats import airspace, openair
from ..formats.airspace import HEAD, STRING_LENGTH, STRINGS, Box, Record
from ..geometry import areas, geodesy, openair_outline, outlines, stored
from ..geometry.rings import Part, Rings
from ..support.errors import EnigmaError, LimitError
from ..support.labels import label
from ..support.report import Place, Report, Topic, quoted
from ..support.text import fit
from ..values import airspace_types, identifiers, notam, plausibility, positions
from ..values.altitude import UNDEFINED, UNLIMITED_FEET, Code, Limit, inversion, parse_limit
from ..values.codes import AIRSPACE_CODES, BOTH_LEVELS
from ..values.positions import Outline, Position, position_words
from ..values.units import METRES_PER_NM, PER_DEGREE, to_units
from . import coverage, wording
from .contents import Contents, Site, metres_between
from .merging import HOW_TO_REMOVE
from .pairing import SAME_PLACE_METRES
from .routes import Gazetteer

_TOLERANCE_METRES = 10
_LONGEST_RADIUS_NM = 1000
_LONG_EDGE_NM = 30
_LEADS_TO_A_CENTRE = frozenset("OF ON AT AROUND ABOUT FROM FM OR CENTRE CENTER CENTRED CENTERED".split())
# NOTAM words, some of which are also identifiers somewhere.
_FILLERS = _LEADS_TO_A_CENTRE | set(
    "A AN THE IN WI WITHIN WITH RADIUS RAD R CIRCLE AREA PSN POSITION ARP AD VOR DME NDB TO BY AND".split()
)

_JOINS_CORNERS = frozenset("THEN THENCE STRAIGHT LINE LINES JOINING BACK POINT ORIGIN".split())
_SAYS_WHERE = frozenset("NEAR VCY VICINITY OF AT".split())


class Typed(NamedTuple):
    name: str
    type: str
    lower: str
    upper: str
    times: str = ""


def from_notam(typed: Typed, outline: str | None, card: Contents, report: Report, old: Record | None = None) -> Record:
    """The area that it replaces, `old`, gives what the form has no box for, and the outline if none is given."""
    place = Place(typed.name, "the form")
    box, points = (
        (old.box, old.points) if old and outline is None else _typed_outline(outline or "", card, place, report)
    )
    typed = typed._replace(lower=notam.limit_words(typed.lower, "LOWER"), upper=notam.limit_words(typed.upper, "UPPER"))
    code, details = _details(typed, old.kilohertz if old else (0, 0), old.texts if old else {}, report)
    record = Record(HEAD.pack(code, *box), details, points)
    report.note(f"Understood {quoted(record.name)} as {wording.airspace_words(record)}.")
    if ended := notam.ended(typed.times):
        report.add(Topic.DOUBTFUL, place, f"{ended} Check {label('TIMES')}.")
    if record in card.airspaces:
        raise EnigmaError(
            f"The card has {quoted(record.name)} already, with this outline and these limits. Nothing was changed."
        )
    for other in card.airspaces:
        if other.name == record.name and areas.shared_part(other, record):
            message = f"The card has an area of this name here already ({wording.airspace_words(other)}), which stays."
            report.add(Topic.DOUBTFUL, place, f"{message} To correct it, change that one instead. {HOW_TO_REMOVE}")
    return record


def _typed_outline(text: str, card: Contents, place: Place, report: Report) -> tuple[Box, bytes]:
    text, is_q_line = notam.outline_words(text)
    parsed = positions.parse_outline(text)
    elements = _elements(parsed, card.sites, report)
    try:
        rings = openair_outline.draw(elements, _TOLERANCE_METRES, [])
    except LimitError as error:
        raise EnigmaError(f"{label('OUTLINE')} {error}.") from error
    outline = _stored_outline([[ring] for ring in rings], place, report)
    if is_q_line:
        message = "A Q line's circle only encloses the area, and its centre is rounded to about a mile."
        report.add(Topic.DOUBTFUL, place, f"{message} Item E) of the NOTAM may have the exact outline.")
    if parsed.positions:
        coverage.report_place(parsed.positions[0], card, place, report)
    if parsed.radius is None:
        _doubt_long_edges(parsed.positions, place, report)
    return outline


def _doubt_long_edges(corners: Sequence[Position], place: Place, report: Report) -> None:
    """One corner with the wrong hemisphere makes a spike."""
    lengths = sorted(geodesy.course_and_distance(corners, [*corners[1:], corners[0]])[1] / METRES_PER_NM)
    if lengths[-2] > max(_LONG_EDGE_NM, 4 * sum(lengths[:-2])):
        report.add(Topic.DOUBTFUL, place, f"One corner lies {lengths[-2]:,.0f} NM from the others. Check it.")


def airspace_record(typed: Typed, parts: Sequence[Part], report: Report, kilohertz: int = 0, **texts: str) -> Record:
    """`parts` are in degrees. `texts` are further strings, by their names in the format."""
    code, details = _details(typed, (kilohertz, 0), texts, report)
    box, points = _stored_outline(parts, Place(typed.name, "the form"), report)
    return Record(HEAD.pack(code, *box), details, points)


def _details(typed: Typed, kilohertz: Sequence[int], texts: Mapping[str, str], report: Report) -> tuple[int, bytes]:
    if not typed.name.strip():
        raise EnigmaError(f"{label('NAME')} is empty. Give the area a name, such as the NOTAM's number.")
    place = Place(typed.name, "the form")
    lower, upper = _limit(typed.lower, "LOWER", place, report), _limit(typed.upper, "UPPER", place, report)
    if inverted := inversion(lower, upper) or (lower == upper and lower.value and "The two limits are the same."):
        raise EnigmaError(f"{inverted} Correct {label('LOWER')} or {label('UPPER')}.")
    if upper.code in (Code.AGL, Code.AMSL, Code.FLIGHT_LEVEL) and upper.value <= 0:
        raise EnigmaError(f"{label('UPPER')} is {quoted(typed.upper)}, so the area has no height. Correct it.")
    if (lower.feet(upper=False) or 0) > (upper.feet(upper=True) or UNLIMITED_FEET):
        report.add(
            Topic.DOUBTFUL,
            place,
            f"The figure of {label('LOWER')} is above that of {label('UPPER')}. Check both, and their datums.",
        )
    for doubt in plausibility.limit_doubts([typed.lower], [typed.upper], 'add "m" to them'):
        report.add(Topic.DOUBTFUL, place, doubt)
    found = _type(typed, lower, place, report)
    letter, exception = airspace_types.class_and_exception(found.code, found.airspace_class, found.source_word)
    strings = {
        "level": BOTH_LEVELS,
        **texts,
        "name": typed.name,
        "times": typed.times,
        "class": letter or texts.get("class", ""),
        "exception": exception or texts.get("exception", ""),
    }
    fitted = [fitted_text(strings.get(key, ""), STRING_LENGTH, key, place, report) for key in STRINGS]
    return found.code, airspace.encode_details((*kilohertz, upper.pack(), lower.pack()), fitted)


def _stored_outline(parts: Sequence[Part], place: Place, report: Report) -> tuple[Box, bytes]:
    shape = outlines.for_file(Rings.of({0: parts}), report.progress)
    if shape.failures:
        raise EnigmaError(f"{label('OUTLINE')} {shape.failures[0]}. Check its positions.")
    if any(remark.topic is Topic.REPAIRED for remark in shape.remarks.get(0, ())):
        raise EnigmaError(f"{label('OUTLINE')} crosses itself. Check its positions and their order.")
    outlines.report_outlines(shape, [0], lambda _: place, report)
    return stored.boxes(shape.rings)[0], stored.join(shape.rings, 1)[0]


def fitted_text(text: str, length: int, what: str, place: Place, report: Report) -> str:
    fitted, remark = fit(text, length)
    if remark:
        report.add(remark.topic, place, f"The {what} {quoted(text)} {remark.text}.")
    return fitted


def _limit(text: str, name: str, place: Place, report: Report) -> Limit:
    limit, remark = parse_limit(text, upper=name == "UPPER")
    if limit == UNDEFINED or (remark and remark.topic is Topic.DROPPED):
        fault = f"{quoted(text)}, which is not one such limit" if text else "empty"
        raise EnigmaError(f"{label(name)} is {fault}. Write it as on a chart: GND, 1500 ft AGL, 4500 ft or FL95.")
    if remark:
        report.add(remark.topic, place, f"{label(name)} {quoted(text)} {remark.text}.")
    return limit


def _type(typed: Typed, lower: Limit, place: Place, report: Report) -> airspace_types.Classified:
    if not (airspace_types.type_named(typed.type) or airspace_types.class_letter(typed.type)):
        raise EnigmaError(
            f"{label('TYPE')} is {quoted(typed.type)}, which is no type of airspace. Choose one of "
            f"{', '.join(AIRSPACE_CODES)}."
        )
    found = airspace_types.classify(typed.type, None, "", lower.is_surface, d_is_class=False)
    if found.remark:
        report.add(found.remark.topic, place, found.remark.text)
    return found


def _elements(outline: Outline, sites: Callable[[], Sequence[Site]], report: Report) -> list[openair.Element]:
    words = outline.words
    if outline.radius is None:
        _refuse_figures(words)
        corners = list(dict.fromkeys(outline.positions))
        if len(corners) < 3 or {"RADIUS", "CIRCLE"} & set(words):
            raise EnigmaError(
                f'{label("OUTLINE")} needs a radius with its unit and a centre, such as "3 NM radius of 4936N00848E", '
                "or three or more positions."
            )
        _refuse_named_corners(outline, sites)
        report.note(
            f"Understood {label('OUTLINE')} as {len(corners)} corners: "
            f"{', '.join(position_words(*corner) for corner in corners)}."
        )
        return [openair.Position(*corner) for corner in outline.positions]
    if not 0 < outline.radius <= _LONGEST_RADIUS_NM * METRES_PER_NM:
        raise EnigmaError(f"{label('OUTLINE')} needs a radius above 0 and within {_LONGEST_RADIUS_NM:,} NM.")
    if len(set(outline.positions)) > 1:
        raise EnigmaError(
            f"{label('OUTLINE')} has a radius and several positions, so it may be a circle or a list of "
            "corners. Leave only one of the two."
        )
    centre, name = _centre(outline.positions[:1], words, Gazetteer(sites() if set(words) - _FILLERS else ()))
    radius = f"{outline.radius / METRES_PER_NM:.4g} NM ({outline.radius:,.0f} m)"
    report.note(
        f"Understood {label('OUTLINE')} as a circle with a radius of {radius} around {name}{position_words(*centre)}."
    )
    return [openair.Circle(openair.Position(*centre), outline.radius)]


def _refuse_figures(words: Sequence[str]) -> None:
    for word in (word for word in words if re.search(r"\d", word)):
        raise EnigmaError(
            f"{label('OUTLINE')} has {quoted(word)} left over, which is no whole position and no radius with a unit "
            "(NM, km or m). Correct or remove it. Limits and times have boxes of their own."
        )


def _refuse_named_corners(outline: Outline, sites: Callable[[], Sequence[Site]]) -> None:
    """A word among the positions may stand for a corner, or for an edge that is not straight."""
    others = [word for word in outline.words if word not in _FILLERS | _JOINS_CORNERS]
    idents = {site.ident for site in sites()} if others else set()
    for before, word in zip(["", *outline.words], outline.words):
        if word in others and (word in outline.between or (word in idents and before not in _SAYS_WHERE)):
            raise EnigmaError(
                f"{label('OUTLINE')} has {quoted(word)} among its corners. If it is a corner, give its position; if "
                f"not, remove it."
            )


def _centre(typed: list[Position], words: list[str], known: Gazetteer) -> tuple[Position, str]:
    others = [word for word in words if word not in _FILLERS]
    if typed:
        _refuse_figures(others)
        east, north = to_units(typed[0]).tolist()
        # Beside a position, only a word that is offered as a centre is a second reading.
        for before, word in zip(["", *words], words):
            is_offered = word in others and (before in _LEADS_TO_A_CENTRE or len(others) == 1)
            distances = [metres_between(site.position, (east, north)) for site in known.by_ident.get(word, ())]
            if is_offered and distances and min(distances) > SAME_PLACE_METRES:
                raise EnigmaError(
                    f"{label('OUTLINE')} has two centres: a position, and {word}, which is elsewhere. Leave only one."
                )
        return typed[0], ""
    named = list(dict.fromkeys(word for word in others if word in known.by_ident))
    if not named and others and not re.fullmatch(r"[\d.,]+", others[-1]):
        raise known.unknown(others[-1], label("OUTLINE"))
    for before, word in zip(["", *words], words):
        if before in _LEADS_TO_A_CENTRE and word in others and word not in named and identifiers.fits(word):
            raise known.unknown(word, label("OUTLINE"))
    _refuse_figures([word for word in others if word not in named])
    if not named:
        raise EnigmaError(
            f"{label('OUTLINE')} has a radius and no centre. Add a position, or an identifier that is on the card."
        )
    first, *rest = (site for word in named for site in known.by_ident[word])
    if any(metres_between(first.position, site.position) > _TOLERANCE_METRES for site in rest):
        candidates = "; ".join(f"{site.ident} ({wording.site_words(site)})" for site in [first, *rest][:5])
        raise EnigmaError(
            f"The centre in {label('OUTLINE')} may be any of: {candidates}. Give the position of the one that you mean."
        )
    return (first.position[0] / PER_DEGREE, first.position[1] / PER_DEGREE), f"{first.ident}, "
