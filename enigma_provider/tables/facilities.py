"""Tables of an airfield's runways, frequencies and sections, also where they lie within the airfields' own rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..formats.enigma import airports
from ..formats.sheet import Wanted
from ..model import Frequency, Holds, Section
from ..model.facilities import UNTYPED_FREQUENCY
from ..support import EnigmaError, Remark, Remedy, Report, Topic, as_text, listed
from ..values.codes import SECTION_TYPES, TEXT_SECTION
from ..values.frequency import parse_voice
from ..values.lengths import FREQUENCY_TYPE_LENGTH, REMARK_LENGTH
from ..values.quantities import parse_whole
from .columns import field_names
from .columns.picks import scalars
from .parts import Part, Settings
from .reading import read_table
from .table import Column, Table

UNTYPED = Remark(Topic.ASSUMED, f"is missing, and became {UNTYPED_FREQUENCY}")
_TO_CONVERT = '"Add a note or a picture" converts a picture for the instrument.'
_NESTED_UNITS = {"length_ft": "m", "width_ft": "m", "elev1_ft": "m", "elev2_ft": "m"}
# The roles of an airport's own row that make a runway or a frequency, with that table's names for them.
_IN_THE_ROW = {
    field_names.RUNWAYS: {role: role for role in ("runway", "length_ft", "width_ft", "surface")},
    field_names.FREQUENCIES: {"freq_khz": "freq_mhz"},
}


def read_facility_table(part: Part, settings: Settings) -> Table:
    named = replace(part, source=replace(part.source, is_named=True))
    table = read_table(named, part.holds.value, settings, Wanted.LINES if part.holds is Holds.RUNWAYS else None)
    if "airport" not in table.columns and len(table):
        raise EnigmaError(f'{table.name} has no field that names each row\'s airport. Add a field "airport".')
    return table


def nested(table: Table, idents: Sequence[str], kind: str) -> tuple[Table, list[int]] | None:
    """The runways or frequencies that openAIP lists inside each airport, with the row of each one's airport."""
    if kind not in table.columns:
        return None
    rows: list[dict[str, Any]] = []
    owners: list[int] = []
    for owner, members in enumerate(table.values(kind)):
        if members is None:
            message = f"Its list of {kind} cannot be read, and was left out. Use openAIP's GeoJSON file as it comes."
            table.report.add(Topic.LEFT_OUT, table.place(owner), message)
        rows += members or []
        owners += [owner] * len(members or [])
    columns = {
        role: Column(scalars([row.get(role) for row in rows]), _NESTED_UNITS.get(role), table.remedy(kind))
        for role in dict.fromkeys(role for row in rows for role in row)
    }
    return _of_airports(table, idents, owners, columns), owners


def in_the_row(table: Table, idents: Sequence[str], kind: str) -> tuple[Table, list[int]] | None:
    """The one runway or frequency that a list of airfields has in each one's row."""
    roles = {role: name for role, name in _IN_THE_ROW.get(kind, {}).items() if role in table.columns}
    filled = zip(*map(table.values, roles))
    owners = [row for row, values in enumerate(filled) if any(as_text(value) not in ("", "0") for value in values)]
    if not owners:
        return None
    own = table.take(owners).columns
    columns = {name: own[role] for role, name in roles.items()}
    if kind == field_names.FREQUENCIES:
        columns["type"] = Column([UNTYPED_FREQUENCY] * len(owners))
    return _of_airports(table, idents, owners, columns), owners


def _of_airports(table: Table, idents: Sequence[str], owners: list[int], columns: dict[str, Column]) -> Table:
    columns["airport"] = Column([idents[owner] for owner in owners])
    remedies = {role: Remedy.of(role, column.remedy) for role, column in columns.items()}
    source = replace(table.source, remedies=remedies, parameters=frozenset())
    ids = [table.ids[owner] for owner in owners]
    return replace(table, ids=ids, columns=columns, geometries=None, asked=set(), source=source)


def read_frequencies(table: Table) -> list[tuple[int, Frequency]]:
    """The frequencies, each with its row. One row may give several."""
    if "freq_mhz" in table.questions.suggested and "freq_mhz" not in table.columns:
        return []
    if "freq_mhz" not in table.columns and len(table):
        raise EnigmaError(f"{table.name} has no field for the frequency. {table.remedy('freq_mhz')}")
    of_values = Report(table.report.progress)
    parser = partial(parse_voice, unit=table.unit("freq_mhz"), as_stored=table.source.is_as_stored)
    values = replace(table, report=of_values).parse("freq_mhz", parser)
    # A known publisher lists military and HF frequencies on purpose, so they are no slips in reading its table.
    odd = [finding for finding in of_values.findings if finding.topic is Topic.DOUBTFUL]
    if table.source.publisher and len(odd) > 1:
        of_values.findings = [finding for finding in of_values.findings if finding.topic is not Topic.DOUBTFUL]
        airfields = listed(list(dict.fromkeys(finding.item for finding in odd)))
        message = f"{len(odd):,} frequencies are outside the air band, and were kept. They are at {airfields}."
        of_values.add(Topic.DOUBTFUL, table.whole, message)
    table.report.take_in(of_values)
    types, remarks = table.texts("type", FREQUENCY_TYPE_LENGTH), table.texts("remark", REMARK_LENGTH)
    found = []
    for row, (frequencies, kind, remark) in enumerate(zip(values, types, remarks)):
        if frequencies and not kind:
            table.say(row, "type", UNTYPED)
        found += [(row, Frequency(hertz, kind or UNTYPED_FREQUENCY, remark)) for hertz in frequencies]
    return found


def read_sections(table: Table) -> list[tuple[int, Section]]:
    """The sections that can be stored, each with its row."""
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
                table.report.add(Topic.DOUBTFUL, table.place(row), f"The section {doubt}. It was kept. {_TO_CONVERT}")
            if kind not in SECTION_TYPES:
                table.say(row, "type", Remark(Topic.DOUBTFUL, "is not listed, and was kept"))
            if as_text(text):
                table.say(row, "text", Remark(Topic.DROPPED, "was left out: only a section of type 0 holds text"))
    return found


def _text_section(table: Table, row: int, text: str, has_data: bool) -> Section:
    section, remark = airports.text_section(text)
    if remark:
        table.say(row, "text", remark)
    if has_data:
        table.report.add(Topic.DROPPED, table.place(row), 'A text section holds no "data", so that was left out.')
    return section
