"""Airports, with their runways, frequencies and sections, to records."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..formats import airports
from ..formats.airports import ELEVATIONS, MOST_PARTS, Airport, Frequency, Runway, Section
from ..intake import field_names, flattening
from ..intake.inputs import Input, Settings
from ..intake.reading import read_table
from ..intake.role_table import Table
from ..support.errors import EnigmaError
from ..support.progress import Progress
from ..support.report import Remark, Topic, listed
from ..support.text import as_text
from ..values.codes import SECTION_TYPES, TEXT_SECTION
from ..values.frequency import VOICE, parse_frequencies
from ..values.quantities import parse_whole
from ..values.units import Ints
from .airport_parts import tables_with_owners
from .export_points import Points
from .export_runways import runways_of
from .export_waypoints import report_missing_elevations

T = TypeVar("T")

UNTYPED_FREQUENCY = "COM"


class Parts(NamedTuple):
    runways: Input | None = None
    frequencies: Input | None = None
    sections: Input | None = None

    def as_lists(self) -> dict[str, list[Input]]:
        return {kind: [source] for kind, source in zip(self._fields, self) if source}


class Fields(NamedTuple):
    """One group's airports, and their elevations with None where one is missing."""

    records: list[Airport]
    elevations: list[int | None]


def airport_records(points: Points, parts: Parts, settings: Settings) -> tuple[list[Airport], list[int | None]]:
    """For one layer of airports. `points` has its identifiers."""
    return airports_of([points], read_parts(parts.as_lists(), settings), settings.report.progress)[0]


def read_parts(sources: Mapping[str, Sequence[Input]], settings: Settings) -> dict[str, list[Table]]:
    tables: dict[str, list[Table]] = {kind: [] for kind in Parts._fields}
    given = [(kind, source) for kind in tables for source in sources.get(kind, ())]
    for kind, source in settings.report.progress.in_stages(given):
        shape = flattening.Wanted.LINES if kind == field_names.RUNWAYS else None
        table = read_table(replace(source, name_in_report=True), kind, settings, shape)
        if "airport" not in table.columns and len(table):
            raise EnigmaError(f'{table.name} has no field that names each row\'s airport. Add a field "airport".')
        tables[kind].append(table)
    return tables


def airports_of(groups: Sequence[Points], parts: Mapping[str, Sequence[Table]], progress: Progress) -> list[Fields]:
    """The groups have their identifiers."""
    found = [_without_parts(group) for group in groups]
    records = [record for fields in found for record in fields.records]
    elevations = [feet for fields in found for feet in fields.elevations]
    positions = np.concatenate([group.positions for group in groups]) if groups else np.zeros((0, 2), np.int64)
    for kind in progress.in_stages(Parts._fields):
        lists = [getattr(record, kind) for record in records]
        for table, owners in tables_with_owners(groups, parts[kind], kind):
            made = parts_of(kind, table, positions[owners], [elevations[owner] for owner in owners])
            _attach(table, owners, made, lists, kind)
    return found


def parts_of(
    kind: str, table: Table, positions: Ints, elevations: Sequence[int | None]
) -> Iterable[tuple[int, Runway | Frequency | Section]]:
    """Each part with its row. The positions and elevations are those of each row's airport."""
    if kind == field_names.RUNWAYS:
        return runways_of(table, positions, elevations)
    return _frequencies(table) if kind == field_names.FREQUENCIES else _sections(table)


def _without_parts(points: Points) -> Fields:
    table = points.table
    elevations = table.feet("elev_ft", ELEVATIONS)
    report_missing_elevations(table, elevations)
    if "type" not in table.columns and len(table):
        message = f"No field holds the type, so every airport's is unspecified. {table.remedy('type')}"
        table.report.add(Topic.ASSUMED, table.whole, message)
    rows = zip(points.idents, points.types, points.positions.tolist(), elevations)
    records = [Airport(ident, code, north, east, feet or 0, [], [], []) for ident, code, (east, north), feet in rows]
    return Fields(records, elevations)


def _attach(table: Table, owners: list[int], found: Iterable[tuple[int, T]], lists: list[list[T]], kind: str) -> None:
    attached = set()
    for row, part in found:
        attached.add(row)
        if len(lists[owners[row]]) < MOST_PARTS:
            lists[owners[row]].append(part)
        else:
            message = f"An airport holds at most {MOST_PARTS} {kind}, so this one was left out."
            table.report.add(Topic.LEFT_OUT, table.place(row), message)
    # The account of these rows: each is on the card, or in the report.
    said = {row.location for row in table.report.rows} if len(attached) < len(table) else set()
    for row in (row for row in range(len(table)) if row not in attached and table.place(row).location not in said):
        table.report.add(Topic.LEFT_OUT, table.place(row), f"It was left out of the {kind}. Check its values.")


def _parse_frequencies(value: object, unit: str | None) -> tuple[list[int], Remark | None]:
    found, remark = parse_frequencies(value, VOICE, unit)
    if not found or max(found) >= 2**32:
        cause = "is missing" if not as_text(value) else "is no frequency that the format holds"
        return [], Remark(Topic.LEFT_OUT, f"{cause}, so the row was left out")
    return found, remark


def _frequencies(table: Table) -> list[tuple[int, Frequency]]:
    if "freq_mhz" not in table.columns and len(table):
        raise EnigmaError(f"{table.name} has no field for the frequency. {table.remedy('freq_mhz')}")
    first_row = len(table.report.rows)
    values = table.parse("freq_mhz", partial(_parse_frequencies, unit=table.unit("freq_mhz")))
    _fold_out_of_band(table, first_row)
    types = table.texts("type", airports.FREQUENCY_TYPE_LENGTH)
    remarks = table.texts("remark", airports.REMARK_LENGTH)
    found = []
    for row, (frequencies, kind, remark) in enumerate(zip(values, types, remarks)):
        if frequencies and not kind:
            table.say(row, "type", Remark(Topic.ASSUMED, f"is missing, and became {UNTYPED_FREQUENCY}"))
        found += [(row, Frequency(hertz, kind or UNTYPED_FREQUENCY, remark)) for hertz in frequencies]
    return found


def _fold_out_of_band(table: Table, first_row: int) -> None:
    """A known source lists military and HF frequencies on purpose, so they are no slips in reading it."""
    said = table.report.rows[first_row:]
    odd = [row for row in said if row.topic is Topic.DOUBTFUL]
    if table.source and len(odd) > 1:
        table.report.rows[first_row:] = [row for row in said if row.topic is not Topic.DOUBTFUL]
        airfields = listed(list(dict.fromkeys(row.item for row in odd)))
        message = f"{len(odd):,} frequencies are outside the air band, and were kept. They are at {airfields}."
        table.report.add(Topic.DOUBTFUL, table.whole, message)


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
            if doubt := airports.section_doubt(Section(kind, data)):
                table.report.add(Topic.DOUBTFUL, table.place(row), f"The section {doubt}. It was kept.")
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
