"""How one table of a source is read, and its first rows as a card would get them. For the panel's form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...formats import registry
from ...formats.mapping import GEOMETRY, Mapping, Mappings, Pick
from ...formats.sheet import AREA, Sheet
from ...geometry.areas import centre
from ...model import Airspace, Holds, Site, facilities_of
from ...sources import mapped_parts
from ...sources.choosing_parts import ON_A_CARD, understood
from ...support import Cancelled, EnigmaError, Report, Topic, as_text
from ...tables import facilities, roles, runways
from ...tables.columns import field_names
from ...tables.parts import Part, Settings, SourceFile
from ...tables.questions import Questions, numbers_of
from ...values.codes import ALTITUDE_TYPES, WAYPOINT_TYPES, name_of
from ...values.countries import NAMES
from ...values.frequency import frequency_text
from ...values.units import DATE_LINE, to_degrees
from .. import wording
from .builder import Destination, build

_SHOWN_ROWS = 20
Row = dict[str, str]  # By heading.


@dataclass
class Survey:
    keys: list[str]  # What a mapping calls each table of the source.
    key: str  # The one that the rest is about.
    mapping: Mapping  # As much of the user's as fits it now.
    kind: str = ""  # One of the tables of `field_names.py`. Empty for a format whose records say what they are.
    header: Sequence[str] = ()
    examples: Sequence[str] = ()  # For each column, its first value.
    shape: str | None = None
    may_lack_header: bool = False
    takes_unit: bool = False
    questions: Questions | None = None
    doubt: str = ""
    is_refused: bool = False
    rows: list[Row] = field(default_factory=list)  # As they are written, where it is refused.

    @property
    def titles(self) -> list[str]:
        return [name or f"Column {number}" for number, name in enumerate(self.header, 1)]


class _Piece(NamedTuple):
    file: SourceFile
    part: Part


def survey(files: Sequence[SourceFile], key: str, settings: Settings) -> Survey:
    """Of the table that has that key, or else of the first."""
    settings.mappings.add_files(file.path for file in files)
    plain = replace(settings, mappings=Mappings(can_be_given=True, namesakes=settings.mappings.namesakes))
    pieces = [_Piece(file, part) for file in files for part in understood(file, plain).parts]
    pieces = [it for it in pieces if it.part.holds in (*ON_A_CARD, Holds.UNKNOWN) and not it.part.is_repeat]
    for file, part in pieces:
        # A preview has seen all the sources, and may have needed a longer name.
        given = settings.mappings.key_for(file.path, part.source.name) or ""
        part.source.mapping_key = max(part.source.mapping_key, given, key=lambda name: name.count("/"))
    keys = list(dict.fromkeys(it.part.source.mapping_key for it in pieces))
    if not keys:
        raise EnigmaError("It holds no airspace, airports or waypoints.")
    key = key if key in keys else keys[0]
    pieces = [it for it in pieces if it.part.source.mapping_key == key]
    file, first = pieces[0]
    found = Survey(keys, key, settings.mappings.find(file.path, first.source.name) or Mapping())
    if first.load:
        _look_at(mapped_parts.weighed_sheet(first, settings), found)
        found.may_lack_header = file.entry in (registry.TABLE, registry.SPREADSHEET)
    else:
        found.takes_unit = first.source.takes_unit
        found.mapping = Mapping(unit=found.mapping.unit if found.takes_unit else "", ignore=found.mapping.ignore)
    own = replace(settings, report=Report(settings.report.progress), tables=[], mappings=Mappings({}, True))
    own.mappings.entries = {key: found.mapping} if found.mapping != Mapping() else {}
    _read(file._replace(parts=[it.part for it in pieces]), found, own)
    return found


def _look_at(sheet: Sheet, found: Survey) -> None:
    header, told = sheet.header, found.mapping
    found.header, found.shape = header, sheet.usual_shape
    firsts = [list(map(as_text, column[:_SHOWN_ROWS])) for column in sheet.columns]
    found.rows = [dict(zip(found.titles, row)) for row in zip(*firsts)]
    found.examples = [next(filter(None, column), "") for column in firsts]
    found.kind = field_names.AIRSPACE if found.shape == AREA else field_names.POINTS

    def fits(pick: Pick) -> bool:
        return all(len(numbers_of(ref, header)) == 1 or ref == GEOMETRY for ref in pick.refs)

    picks = {role: pick for role, pick in told.picks.items() if fits(pick)}
    found.mapping = told._replace(picks=picks, layout=None)
    if picks:
        found.mapping = found.mapping._replace(layout=roles.layout_of(sheet))


def _read(file: SourceFile, found: Survey, settings: Settings) -> None:
    try:
        file = mapped_parts.mapped(file, settings)
        if file.parts and found.kind and file.parts[0].holds.value in field_names.NAMES:
            found.kind = file.parts[0].holds.value
        mapped_parts.ask_about_unknown(file.parts, settings, is_all=True)
        found.rows = _rows(file, found.kind, settings)
    except Cancelled:
        raise
    except EnigmaError as error:
        found.doubt, found.is_refused = str(error), True
    doubts = [it.message for it in settings.report.findings if it.topic is Topic.IN_DOUBT]
    found.questions = settings.tables[0] if settings.tables else None
    found.doubt = (found.questions and found.questions.words) or found.doubt or " ".join(doubts)


def _rows(file: SourceFile, kind: str, settings: Settings) -> list[Row]:
    if kind in (field_names.RUNWAYS, field_names.FREQUENCIES):
        return _facility_rows(file.parts[0], kind, settings)
    built = build([file], settings, Destination())
    records: list[Airspace | Site] = [*built.airspaces[:_SHOWN_ROWS], *built.sites[:_SHOWN_ROWS]]
    places = [_middle(it) if isinstance(it, Airspace) else it.position for it in records]
    looked_up = settings.countries_at(to_degrees(places), 0) if settings.countries_at and places else []
    countries = [", ".join(NAMES.get(code, code) for code in codes) or "at sea" for codes in looked_up]
    return [
        _row(record, {"Position": wording.place_words(place), "Lies in": country})
        for record, place, country in zip(records, places, countries or [""] * len(places))
    ]


def _middle(airspace: Airspace) -> tuple[int, int]:
    longitude, latitude = centre(airspace.box)
    return (longitude + DATE_LINE) % (2 * DATE_LINE) - DATE_LINE, latitude


def _row(record: Airspace | Site, where: Row) -> Row:
    if isinstance(record, Airspace):
        limits = {"Lower": record.lower.words(upper=False), "Upper": record.upper.words(upper=True)}
        radio = ", ".join(frequency_text(it * 1000) for it in record.kilohertz if it)
        return {"Name": record.name, "Type": wording.airspace_kind(record), **limits, **where, "Frequency": radio}
    data, is_height = wording.data_words(record), record.type in ALTITUDE_TYPES
    radio = ", ".join(frequency_text(it.hertz) for it in getattr(record, "frequencies", ()))
    return {
        "Identifier": record.ident,
        "Name": record.name,
        **where,
        "Elevation": data if is_height else "",
        "Frequency": radio if is_height else data,
        "Type": name_of(record.type, WAYPOINT_TYPES),
        "Runways": ", ".join(map(wording.facility_words, facilities_of(record, field_names.RUNWAYS))),
    }


def _facility_rows(part: Part, kind: str, settings: Settings) -> list[Row]:
    table = facilities.read_facility_table(part, settings)
    table = table.take(range(min(len(table), _SHOWN_ROWS)))
    if kind == field_names.FREQUENCIES:
        airports = table.strings("airport")
        return [
            {"Airport": airports[row], "Type": it.type, "Frequency": frequency_text(it.hertz), "Remark": it.remark}
            for row, it in facilities.read_frequencies(table)
        ]
    return [
        {"Airport": it.airfield, "Runway": it.name, "Length": _feet(it.length), "Width": _feet(it.width)}
        for it in runways.read_runways(table)[1]
    ]


def _feet(feet: int | None) -> str:
    return "" if feet is None else f"{feet} ft"
