"""Airports, with their runways, frequencies and sections, to records."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ..formats import airports
from ..formats.airports import MOST_PARTS, Airport, Frequency, Section
from ..intake import flattening, known_sources
from ..intake.reading import Input, Settings, collect, scalars
from ..intake.role_table import Column, Table
from ..support.errors import EnigmaError
from ..support.report import Remark, Topic, quoted
from ..support.text import as_text
from ..values.codes import SECTION_TYPES, TEXT_SECTION
from ..values.frequency import VOICE, parse_frequencies
from ..values.quantities import parse_whole
from .export_points import Points
from .export_runways import ELEVATIONS, runways_of
from .export_waypoints import report_missing_elevations

T = TypeVar("T")

UNTYPED_FREQUENCY = "COM"
_NESTED_UNITS = {"length_ft": "m", "width_ft": "m", "elev1_ft": "m", "elev2_ft": "m"}


class Parts(NamedTuple):
    runways: Input | None = None
    frequencies: Input | None = None
    sections: Input | None = None


def airport_records(points: Points, parts: Parts, settings: Settings) -> tuple[list[Airport], list[int | None]]:
    """The airports, and their elevations with None where one is missing. `points` has its identifiers."""
    table, progress = points.table, settings.report.progress
    with progress.stage(0, 0.05):
        elevations = table.feet("elev_ft", ELEVATIONS)
    report_missing_elevations(table, elevations)
    if "type" not in table.columns and len(table):
        message = f"No field holds the type, so every airport's is unspecified. {table.remedy('type')}"
        table.report.add(Topic.ASSUMED, table.whole, message)
    records = [
        Airport(ident, code, latitude, longitude, feet or 0, [], [], [])
        for ident, code, (longitude, latitude), feet in zip(
            points.idents, points.types, points.positions.tolist(), elevations
        )
    ]
    with progress.stage(0.05, 0.65):
        for rows, owners in _tables(points, parts.runways, known_sources.RUNWAYS, settings):
            found = runways_of(rows, points.positions[owners], [elevations[owner] for owner in owners])
            _attach(rows, owners, found, [record.runways for record in records], known_sources.RUNWAYS)
    with progress.stage(0.65, 0.95):
        for rows, owners in _tables(points, parts.frequencies, known_sources.FREQUENCIES, settings):
            _attach(
                rows, owners, _frequencies(rows), [record.frequencies for record in records], known_sources.FREQUENCIES
            )
    with progress.stage(0.95, 1):
        for rows, owners in _tables(points, parts.sections, known_sources.SECTIONS, settings):
            _attach(rows, owners, _sections(rows), [record.sections for record in records], known_sources.SECTIONS)
    return records, elevations


def _tables(points: Points, source: Input | None, kind: str, settings: Settings) -> list[tuple[Table, list[int]]]:
    """The tables of one kind of part, each with the airport of each of its rows."""
    tables = [_nested(points, kind)] if kind in points.table.columns else []
    if source is not None:
        with settings.report.progress.stage(0, 0.7):
            shape = flattening.Wanted.LINES if kind == known_sources.RUNWAYS else None
            tables.append(_joined(collect(replace(source, name_in_report=True), kind, settings, shape), points, kind))
    return tables


def _nested(points: Points, kind: str) -> tuple[Table, list[int]]:
    """The parts that openAIP lists inside each airport."""
    table = points.table
    rows: list[dict[str, Any]] = []
    owners: list[int] = []
    for owner, members in enumerate(table.values(kind)):
        if members is None:
            message = f"Its list of {kind} cannot be read, and was left out. Use openAIP's GeoJSON file as it comes."
            table.report.add(Topic.LEFT_OUT, table.place(owner), message)
        rows += members or []
        owners += [owner] * len(members or [])
    roles = dict.fromkeys(role for row in rows for role in row)
    remedy = table.remedy(kind)
    columns = {
        role: Column(scalars([row.get(role) for row in rows]), _NESTED_UNITS.get(role), remedy) for role in roles
    }
    columns["airport"] = Column([points.idents[owner] for owner in owners])
    return Table(
        table.name, table.report, [table.ids[owner] for owner in owners], columns, id_word=table.id_word
    ), owners


def _joined(table: Table, points: Points, kind: str) -> tuple[Table, list[int]]:
    if "airport" not in table.columns and len(table):
        raise EnigmaError(f'{table.name} has no field that names each row\'s airport. Add a field "airport".')
    # An identifier as it was given comes first, then in another case, then as it is written.
    exact = {ident: row for row, ident in reversed(list(enumerate(points.wanted))) if ident}
    loose = {
        ident.upper(): row for idents in (points.idents, points.wanted) for row, ident in enumerate(idents) if ident
    }
    shared = {ident for ident, count in Counter(points.wanted).items() if count > 1}
    owners, gone = [], {}
    for row, value in enumerate(table.values("airport")):
        ident = as_text(value)
        owner = exact.get(ident)
        if owner is None and ident not in points.left_out:
            owner = loose.get(ident.upper())
        if owner is not None:
            owners.append(owner)
            if ident in shared:
                table.say(row, "airport", Remark(Topic.DOUBTFUL, "names several airports, and the first was taken"))
        elif points.left_out.get(ident) is Topic.CLOSED:
            gone[row] = Topic.CLOSED, f"Its airport, {quoted(ident)}, is closed, so it was left out."
        elif points.is_part and ident not in points.left_out:
            gone[row] = Topic.NOT_NEEDED, f"Its airport, {quoted(ident)}, is not among those filtered or selected."
        else:
            cause = f"Its airport, {quoted(ident)}, is not among the airports written"
            gone[row] = Topic.NO_AIRPORT, f"{cause}, so it was left out of the {kind}. {table.remedy('airport')}"
    for row, (topic, message) in gone.items():
        table.report.add(topic, table.place(row), message)
    return table.without(gone), owners


def _attach(table: Table, owners: list[int], found: Iterable[tuple[int, T]], lists: list[list[T]], kind: str) -> None:
    for row, part in found:
        if len(lists[owners[row]]) < MOST_PARTS:
            lists[owners[row]].append(part)
        else:
            message = f"An airport holds at most {MOST_PARTS} {kind}, so this one was left out."
            table.report.add(Topic.LEFT_OUT, table.place(row), message)


def _parse_frequencies(value: object, unit: str | None) -> tuple[list[int], Remark | None]:
    found, remark = parse_frequencies(value, VOICE, unit)
    if not found or max(found) >= 2**32:
        cause = "is missing" if not as_text(value) else "is no frequency that the format holds"
        return [], Remark(Topic.LEFT_OUT, f"{cause}, so the row was left out")
    return found, remark


def _frequencies(table: Table) -> list[tuple[int, Frequency]]:
    if "freq_mhz" not in table.columns and len(table):
        raise EnigmaError(f"{table.name} has no field for the frequency. {table.remedy('freq_mhz')}")
    values = table.parse("freq_mhz", partial(_parse_frequencies, unit=table.unit("freq_mhz")))
    types = table.texts("type", airports.FREQUENCY_TYPE_LENGTH)
    remarks = table.texts("remark", airports.REMARK_LENGTH)
    found = []
    for row, (frequencies, kind, remark) in enumerate(zip(values, types, remarks)):
        if frequencies and not kind:
            table.say(row, "type", Remark(Topic.ASSUMED, f"is missing, and became {UNTYPED_FREQUENCY}"))
        found += [(row, Frequency(hertz, kind or UNTYPED_FREQUENCY, remark)) for hertz in frequencies]
    return found


def _sections(table: Table) -> list[tuple[int, Section]]:
    found = []
    for row, (given, text, data) in enumerate(zip(*map(table.values, ("type", "text", "data")))):
        kind = TEXT_SECTION if not as_text(given) and not data else parse_whole(given)
        if kind is None or not 0 <= kind <= 0xFFFF:
            table.say(row, "type", Remark(Topic.LEFT_OUT, "is no section type (0 to 7), so the section was left out"))
        elif kind == TEXT_SECTION and (text is not None or not data):
            found.append((row, _text_section(table, row, text if isinstance(text, str) else as_text(text), bool(data))))
        elif not data or not isinstance(data, bytes):
            message = f'A section of type {kind} needs bytes in a binary field "data", as a GeoPackage has.'
            table.report.add(Topic.LEFT_OUT, table.place(row), f"{message} It was left out.")
        elif kind == TEXT_SECTION:
            found.append((row, _text_section(table, row, airports.decode_section_text(data), has_data=False)))
        else:
            found.append((row, Section(kind, data)))
            if kind not in SECTION_TYPES:
                table.say(row, "type", Remark(Topic.DOUBTFUL, "is not listed, and was kept"))
            if as_text(text):
                table.say(row, "text", Remark(Topic.DROPPED, "was left out: only a section of type 0 holds text"))
    return found


def _text_section(table: Table, row: int, text: str, has_data: bool) -> Section:
    data = airports.encode_section_text(text)
    if airports.decode_section_text(data).split() != text.split():
        table.say(row, "text", Remark(Topic.RESPELLED, "was respelled in ASCII, or had words broken at 40 characters"))
    if has_data:
        table.report.add(Topic.DROPPED, table.place(row), 'A text section holds no "data", so that was left out.')
    return Section(TEXT_SECTION, data)
