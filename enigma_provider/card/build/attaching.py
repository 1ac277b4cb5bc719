"""Gives each airfield its runways, frequencies and sections: its own, and those of the tables that name it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate

import numpy as np

from ...formats.enigma.airports import MOST_PARTS
from ...model import ELEVATIONS, Airfield, Facility, Frequency, SourceRunway, columns_of, rows_with
from ...model.facilities import RUNWAY_SIZES, UNTYPED_FREQUENCY
from ...model.sites import airfields_in, facilities_of, place_of
from ...support import Origin, Place, PlaceOfRow, Remark, Report, Topic, counted, quoted
from ...tables.columns import field_names
from ...tables.facilities import UNTYPED, in_the_row, nested, read_frequencies, read_sections
from ...tables.runways import read_runways
from ...tables.table import Table, fitted_texts, say, within
from ...values.frequency import VOICE, in_band, parse_voice
from ...values.lengths import FREQUENCY_TYPE_LENGTH, REMARK_LENGTH
from ...values.units import Ints
from .groups import Group
from .runways import Elevations, fit_runways

_ROUTINE_CAUSES = {
    Topic.REPLACED: "an earlier source has too, where they fill no gap",
    Topic.CLOSED: "are closed",
    Topic.NOT_NEEDED: "were filtered out or not asked for",
}

_ByRow = Iterable[tuple[int, Facility]]
_Placed = tuple[Group, int]  # With the index of its first airfield, which are counted through all the groups.


def facilities_for(
    groups: Sequence[Group],
    elevations: Elevations,
    tables: Sequence[Table],
    kind: str,
    report: Report,
    origins: dict[int, Origin] | None = None,
) -> list[tuple[Facility, ...]]:
    """Those of one kind, for each airfield of the groups. `elevations` are the airfields'.

    `origins` gets the row that each comes from, by its `id`.
    """
    placed = list(zip(groups, accumulate((len(group.sites) for group in groups), initial=0)))
    found: list[tuple[Facility, ...]] = [()] * len(elevations)

    def attach(owners: Sequence[int], facilities: _ByRow, place: PlaceOfRow) -> None:
        for row, facility in facilities:
            if len(own := found[owners[row]]) < MOST_PARTS:
                found[owners[row]] = (*own, facility)
                if origins is not None:
                    origins[id(facility)] = place(row).origin
            else:
                message = f"An airport holds at most {MOST_PARTS} {kind}, so this one was left out."
                report.add(Topic.LEFT_OUT, place(row), message)

    airfields = [site for group in groups for site in group.sites]
    sites = airfields if kind == field_names.RUNWAYS else []
    positions = np.array([*columns_of(sites, "longitude", "latitude").values()], np.int64).T  # Only runways need them.
    for group, first in placed:
        if group.table is None:
            rows = slice(first, first + len(group.sites))
            own = _their_own(airfields_in(group.sites), kind, positions[rows], elevations[rows], report)
            attach(range(first, rows.stop), own, partial(place_in, group))
    for table, owners in _tables_with_owners(placed, tables, kind):
        if table.source not in (group.source for group in groups):
            report.locate((Origin(table.source, row), airfields[owner]) for row, owner in zip(table.ids, owners))
        rows_at = owners if sites else []
        attach(owners, from_table(kind, table, positions[rows_at], [elevations[at] for at in rows_at]), table.place)
    return found


def place_in(group: Group, row: int) -> Place:
    return place_of(group.sites[row])


def from_table(kind: str, table: Table, positions: Ints, elevations: Elevations) -> _ByRow:
    """Each with its row. The positions and elevations are those of each row's airfield."""
    if kind != field_names.RUNWAYS:
        return read_frequencies(table) if kind == field_names.FREQUENCIES else read_sections(table)
    rows, given = read_runways(table)
    made = fit_runways(given, positions[rows], [elevations[row] for row in rows], table.report)
    return ((rows[at], runway) for at, runway in made)


def _their_own(
    airfields: Sequence[Airfield], kind: str, positions: Ints, elevations: Elevations, report: Report
) -> _ByRow:
    """What a known format's airfields came with, as a card holds it, each with its airfield's index."""
    for row, airfield in enumerate(airfields):
        for facility in facilities_of(airfield, kind):
            yield from ((row, fitted) for fitted in _fitted(facility, airfield, report))
    if kind == field_names.RUNWAYS:
        owners = [row for row, airfield in enumerate(airfields) for _ in airfield.source_runways]
        given = [_with_sizes_that_fit(runway, report) for airfield in airfields for runway in airfield.source_runways]
        for at, runway in fit_runways(given, positions[owners], [elevations[row] for row in owners], report):
            yield owners[at], runway


def _with_sizes_that_fit(runway: SourceRunway, report: Report) -> SourceRunway:
    sizes = {"length_ft": runway.length, "width_ft": runway.width}
    sizes.update(zip(("elev1_ft", "elev2_ft"), runway.elevations))
    for role, feet in sizes.items():
        sizes[role], remark = within(feet, ELEVATIONS if role.startswith("elev") else RUNWAY_SIZES)
        if remark:
            say(report, runway.place, role, feet, remark)
    length, width, first, second = sizes.values()
    return runway._replace(length=length, width=width, elevations=(first, second))


def _fitted(facility: Facility, airfield: Airfield, report: Report) -> list[Facility]:
    if not isinstance(facility, Frequency):
        return [facility]
    place = place_of(airfield)
    (kind,) = fitted_texts([facility.type], FREQUENCY_TYPE_LENGTH, "type", lambda _: place, report)
    (words,) = fitted_texts([facility.remark], REMARK_LENGTH, "remark", lambda _: place, report)
    hertz = [facility.hertz]
    if not in_band(facility.hertz / 1000, VOICE):
        hertz, remark = parse_voice(facility.hertz / 1e6, "mhz", as_stored=True)
        say(report, place, "freq_mhz", facility.hertz / 1e6, remark)
    if hertz and not kind:
        say(report, place, "type", "", UNTYPED)
    return [Frequency(value, kind or UNTYPED_FREQUENCY, words) for value in hertz]


def _tables_with_owners(groups: list[_Placed], tables: Sequence[Table], kind: str) -> Iterator[tuple[Table, list[int]]]:
    owned = [_with_owners(table, _related(table, groups), kind) for table in tables]
    served = {owner for _, owners in owned for owner in owners}
    for group, first in groups:
        if group.table is None:
            continue
        if inner := nested(group.table, group.idents, kind):
            yield inner[0], [first + row for row in inner[1]]
        # A table that is given to an export, or lies in the same file, is the whole list.
        is_listed = any(not it.source.given_as or it.source.path == group.source.path for it in tables)
        if not is_listed and (inner := in_the_row(group.table, group.idents, kind)):
            table, owners = inner[0], [first + row for row in inner[1]]
            # Beside a table of these, a column in the airport's own row would double them.
            if doubled := {row for row, owner in enumerate(owners) if owner in served}:
                message = f"A table of {kind} was used in place of its columns"
                table.report.add(Topic.REPLACED, table.whole, f"{message}, for {counted(len(doubled), 'airfield')}.")
            yield table.without(doubled), [owner for owner in owners if owner not in served]
    yield from owned


def _related(table: Table, groups: list[_Placed]) -> list[_Placed]:
    """Runways belong to the airports of their own file or publisher, where those are there, or else to the nearest."""
    path, publisher = table.source.path, table.source.publisher.partition(" ")[0]
    of_file = [(group, first) for group, first in groups if path and group.source.path == path]
    of_publisher = [it for it in groups if publisher and it[0].source.publisher.startswith(publisher)]

    def remoteness(placed: _Placed) -> tuple[bool, bool, bool, int]:
        source, steps = placed[0].source, table.file - placed[0].file
        return source.given_as != table.source.given_as, bool(source.publisher), steps < 0, abs(steps)

    return of_file or of_publisher or (groups if publisher else sorted(groups, key=remoteness))


def _in_any_case(groups: list[_Placed]) -> dict[str, int]:
    owners: dict[str, int] = {}
    for group, first in reversed(groups):
        for names in (group.idents, group.keys):
            owners.update(zip(map(str.upper, names), range(first, first + len(group.sites))))
    owners.pop("", None)
    return owners


def _with_owners(table: Table, groups: list[_Placed], kind: str) -> tuple[Table, list[int]]:
    """The rows whose airfield is written, with the index of each one's airfield."""
    # An identifier as it was given comes first, then in another case, then as it is written.
    exact: dict[str, int] = {}
    loose: dict[str, int] | None = None
    left_out = dict(groups[0][0].left_out) if groups else {}  # The first is mostly the large one.
    for group, _ in groups[1:]:
        left_out.update({key: topic for key, topic in group.left_out.items() if key not in left_out})
    shared: set[str] = set()
    for group, first in reversed(groups):
        for key in exact.keys() & group.left_out.keys():
            if group.left_out[key] is Topic.REPLACED:  # Then its rows only fill gaps.
                del exact[key]
        exact.update({key: first + row for key, row in group.rows_by_key.items()} if first else group.rows_by_key)
        shared.update(group.shared_keys)
    exact.pop("", None)
    unknown = Topic.NOT_NEEDED if any(group.is_filtered for group, _ in groups) else Topic.NO_AIRPORT
    idents = table.strings("airport")
    owners = list(map(exact.get, idents))
    routine: dict[Topic, list[str]] = {}
    for row in sorted({*rows_with(owners, {None}), *rows_with(idents, shared)}):
        ident = idents[row]
        if owners[row] is None and ident not in left_out:
            loose = _in_any_case(groups) if loose is None else loose
            owners[row] = loose.get(ident.upper())
        if owners[row] is not None:
            if ident in shared:
                table.say(row, "airport", Remark(Topic.DOUBTFUL, "names several airports, and the first was taken"))
        elif (topic := left_out.get(ident, unknown)) in _ROUTINE_CAUSES:
            routine.setdefault(topic, []).append(ident)
        else:
            cause = f"Its airport, {quoted(ident)}, is not among the airports written"
            message = f"{cause}, so it was left out of the {kind}."
            table.report.add(Topic.NO_AIRPORT, table.place(row), message, table.remedy("airport"))
    for topic, names in routine.items():
        message = f"Left out: {len(names):,} {kind} of airports that {_ROUTINE_CAUSES[topic]}"
        table.report.add(topic, table.whole, f"{message}, such as {quoted(names[0])}.")
    return table.without(rows_with(owners, {None})), [owner for owner in owners if owner is not None]
