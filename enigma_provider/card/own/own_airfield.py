"""An airfield from a form's texts."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ...formats.enigma import airports
from ...formats.enigma.contents import Contents
from ...geometry.areas import metres_between
from ...model import NO_BEARING, Airfield, Frequency, Runway
from ...model.facilities import NO_THRESHOLDS, UNTYPED_FREQUENCY
from ...support import EnigmaError, Place, Report, Topic, label, quoted, refused
from ...support.origins import in_form
from ...values import identifiers, positions
from ...values.choices import DEFAULT_AIRFIELD_TYPE
from ...values.codes import AIRPORT_TYPES
from ...values.designation import NOT_RECIPROCAL, parse_designation
from ...values.frequency import VOICE, parse_frequencies
from ...values.lengths import FREQUENCY_TYPE_LENGTH, NAME_LENGTH, SURFACE_LENGTH
from ...values.quantities import parse_feet
from ...values.units import to_units
from ...values.waypoint_types import parse_airport_type
from .. import wording
from ..pairing import SAME_PLACE_METRES
from ..routes import coverage
from ..update.merging import HOW_TO_REMOVE
from . import ties
from .own_airspace import fitted_text

_LIKELY_ELEVATIONS = range(-1_500, 22_000)
_LIKELY_LENGTHS = range(10, 2**16)


def with_airfield(card: Contents, typed: Mapping[str, str], report: Report) -> Contents:
    ident = read_ident(typed["IDENT"])
    place = in_form(ident)
    name, code = read_name(typed["NAME"], place, report), read_type(typed["TYPE"] or DEFAULT_AIRFIELD_TYPE)
    position = positions.parse_position(typed["POSITION"], label("POSITION"))
    east, north = to_units(position).tolist()
    check_neighbours(card, ident, (east, north), place, report)
    feet = read_elevation(typed["ELEVATION"], place, report)
    runways = read_runways(typed["RUNWAY"], typed["LENGTH"], typed["SURFACE"], place, report)
    frequencies = read_frequencies(typed["FREQUENCY"], report)
    added = Airfield(ident, name, code, north, east, feet, tuple(runways), tuple(frequencies))
    result = ties.with_airports_edited(card, [(None, added)], report)
    report.echo(f"Understood {ident} as {wording.full_words(added)}.")
    coverage.report_place(position, card, place, report)
    report.pin_to(added)
    return result


def read_ident(text: str) -> str:
    ident = text.upper() if text.isascii() else text
    if not identifiers.fits(ident):
        raise refused("IDENT", ident, "and needs one to six letters or digits, with no accents.")
    return ident


def read_name(text: str, place: Place, report: Report) -> str:
    if not text:
        raise EnigmaError(f"{label('NAME')} is empty. Give it a name.")
    return fitted_text(text, NAME_LENGTH, "name", place, report)


def read_type(text: str) -> int:
    code, remark = parse_airport_type(text)
    if remark:
        raise refused("TYPE", text, f"which is no type of airfield. Choose one of {', '.join(AIRPORT_TYPES.values())}.")
    return code


def read_elevation(text: str, place: Place, report: Report) -> int:
    return _feet(text, "ELEVATION", _LIKELY_ELEVATIONS, place, report)


def check_neighbours(card: Contents, ident: str, position: tuple[int, int], place: Place, report: Report) -> None:
    for site in card.sites():
        if site.ident.upper() == ident.upper() and site.needs_own_ident:
            raise EnigmaError(
                f"{label('IDENT')} {quoted(ident)} is taken by {wording.site_words(site)}. Choose another, or "
                f"change that point. {HOW_TO_REMOVE}"
            )
        may_be_near = isinstance(site, Airfield) and abs(site.latitude - position[1]) < 5000
        if may_be_near and metres_between(site.position, position) < SAME_PLACE_METRES / 2:
            message = f"The card has an airfield at this place already: {site.ident}, {wording.site_words(site)}."
            report.add(Topic.DOUBTFUL, place, message)


def _feet(text: str, name: str, likely: range, place: Place, report: Report) -> int:
    feet, remark = parse_feet(text, None, None)
    if feet is None or remark or feet not in likely:
        raise refused(name, text, 'which is no such figure. Write it with its unit, such as "450 m" or "1480 ft".')
    if text[-1].isdigit() and feet:
        message = f'{label(name)} has no unit, and was taken as {feet} ft. For metres, write "{text} m".'
        report.add(Topic.ASSUMED, place, message)
    return feet


def read_runways(runway: str, length: str, surface: str, place: Place, report: Report) -> list[Runway]:
    if not (runway or length or surface):
        return []
    if not runway:
        raise EnigmaError(
            f'{label("RUNWAY")} is empty. Write its numbers, such as "09/27", or clear {label("LENGTH")} and '
            f"{label('SURFACE')}."
        )
    code, remark = parse_designation(runway)
    if code is None or (remark and NOT_RECIPROCAL in remark.causes):
        raise refused("RUNWAY", runway, 'which is no runway. Write its numbers, such as "09/27" or "09".')
    report.remark(remark, place, label("RUNWAY"), runway)
    feet = _feet(length, "LENGTH", _LIKELY_LENGTHS, place, report) if length else 0
    surface = fitted_text(surface, SURFACE_LENGTH, "surface", place, report)
    # No thresholds are known, so there is no approach guidance.
    return [Runway(code, feet, 0, NO_BEARING, surface, NO_THRESHOLDS)]


def read_frequencies(text: str, report: Report) -> list[Frequency]:
    service = re.match(r"([A-Za-z][A-Za-z ]{1,29}) +", text)
    found, remark = parse_frequencies(text[service.end() if service else 0 :], VOICE)
    if (remark and remark.topic is not Topic.CHANNEL) or (text and not found) or len(found) > airports.MOST_PARTS:
        raise refused("FREQUENCY", text, 'which is no frequency of the air band. Write it as "123.450".')
    report.remark(remark, in_form(text), label("FREQUENCY"), text)
    words = service[1].strip() if service else ""
    kind, words = (words.upper(), "") if 0 < len(words) <= FREQUENCY_TYPE_LENGTH else (UNTYPED_FREQUENCY, words)
    return [Frequency(hertz, kind, words) for hertz in found]
