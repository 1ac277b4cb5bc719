"""The one way from any sources to the records of a card: read, choose, join, give identifiers, and fit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count, islice
from typing import Any, NamedTuple

from ...model import FACILITIES, Airfield, Airspace, Holds, Point, Site, columns_of, records_of
from ...model.notam import NOTAMS
from ...model.sites import distinct_idents
from ...support import ERROR, INFO, EnigmaError, Report, Topic
from ...tables.columns import field_names
from ...tables.facilities import read_facility_table
from ...tables.parts import Part, Settings, SourceFile
from ...tables.table import Table, fitted_texts
from ...values.lengths import NAME_LENGTH
from ..update.planning import Given
from . import attaching, filling, fitting, joining, whereabouts
from .airspaces import airspaces_from
from .briefings import of_briefings
from .filling import Repeats
from .groups import Group, read_groups
from .whereabouts import Spread

_FACILITY_PARTS = (Holds.RUNWAYS, Holds.FREQUENCIES, Holds.SECTIONS)
_POINT_PARTS = (Holds.AIRPORTS, Holds.WAYPOINTS, Holds.ROUTE)


class Destination(NamedTuple):
    """What the files that are to be written can hold."""

    offset: int = 0  # Feet that a waypoint file adds to altitudes.
    may_repeat_idents: bool = False  # As a route does.
    has_names: bool = True  # An airports file alone has none.
    is_updated: bool = False  # If not, nothing remembers made-up identifiers, so repeats must not change them.
    is_enigma: bool = True  # If not, names stay whole, and an elevation may be missing.
    has_remarks: bool = False  # Whether the sources' remarks on an airfield become a section.


@dataclass
class Built(Given):
    _renamed: list[list[tuple[Site, int]]]  # For each group, its sites that got another identifier, with their ranks.
    # For each file, how many records it gave of what it holds, before they were joined.
    counts: list[Counter[str]] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.airspaces) + len(self.sites)

    def report_idents(self, report: Report, written: Sequence[str] | None = None) -> None:
        """`written` has the sites' identifiers where an update has changed some, to keep those of the card."""
        for pairs in self._renamed:
            idents = ((site, written[rank] if written else self.sites[rank].ident) for site, rank in pairs)
            if renamed := [(site, ident) for site, ident in idents if ident != site.ident]:
                fitting.report_idents(renamed, report)


def build(source_files: Sequence[SourceFile], settings: Settings, destination: Destination) -> Built:
    """What two of the files have goes in once. The records are in the order of the files and of their rows."""
    report, progress = settings.report, settings.report.progress
    labels, counts = [file.label for file in source_files], [Counter[str]() for _ in source_files]

    def parts_with(*kinds: Holds) -> list[tuple[int, Part]]:
        return [(at, part) for at, file in enumerate(source_files) for part in file.parts if part.holds in kinds]

    spreads: list[Callable[[], Spread]] = []
    share = len(parts_with(Holds.AIRSPACE)) / max(len(parts_with(*Holds)), 1)
    with progress.stage(0, share):
        by_file: dict[int, list[Airspace]] = {}
        briefings = [(file, part) for file, part in parts_with(Holds.AIRSPACE) if part.notams]
        for file, part in progress.in_stages([it for it in parts_with(Holds.AIRSPACE) if not it[1].notams]):
            by_file.setdefault(file, []).extend(found := airspaces_from(part, settings, destination.is_enigma))
            spreads.append(partial(Spread.of_airspaces, file, found, settings.tables[-1] if part.load else None))
            counts[file][Holds.AIRSPACE.value] = len(by_file[file])
        airspaces = joining.join_airspaces([(labels[file], found) for file, found in by_file.items()], report)
        # After the others, whose airspace a NOTAM may only activate. It is never that airspace itself.
        of_notams = of_briefings([part for _, part in briefings], airspaces, settings) if briefings else []
        for (file, part), found in zip(briefings, of_notams):
            airspaces += found
            counts[file][NOTAMS] = len(part.notams)
    with progress.stage(share, 1):
        with progress.stage(0, 0.2):
            tables = []
            for file, part in progress.in_stages(parts_with(*_FACILITY_PARTS)):
                tables.append((part.holds.value, table := replace(read_facility_table(part, settings), file=file)))
                counts[file][part.holds.value] += len(table)
        with progress.stage(0.2, 0.6):
            groups = read_groups(parts_with(*_POINT_PARTS), [table for _, table in tables], settings)
            for group in (group for group in groups if group.sites):
                holds = Holds.AIRPORTS if group.are_airfields else Holds.WAYPOINTS
                counts[group.file][holds.value] += len(group.sites)
            if any(table.can_be_asked and not table.source.publisher for table in settings.tables):
                whereabouts.check([*(spread() for spread in spreads), *map(Spread.of_group, groups)], settings)
            groups, repeats = joining.join_groups(groups, labels, report)
        with progress.stage(0.6, 1):
            return replace(_with_sites(airspaces, groups, repeats, tables, destination, report), counts=counts)


def _with_sites(
    airspaces: list[Airspace],
    groups: list[Group],
    repeats: list[Repeats],
    tables: list[tuple[str, Table]],
    to: Destination,
    report: Report,
) -> Built:
    fields, others = ([group for group in groups if group.are_airfields == wanted] for wanted in (True, False))
    groups = fields + others  # An airfield has the first claim to an identifier.
    free = (Topic.NOT_NEEDED,) if to.is_updated else (Topic.NOT_NEEDED, Topic.REPLACED)
    reserved = {key for group in groups for key, topic in group.left_out.items() if topic not in free}
    idents = iter(distinct_idents([site for group in groups for site in group.sites], reserved, to.may_repeat_idents))
    for group in groups:
        group.idents = list(islice(idents, len(group.sites)))
    elevations = [feet for group in fields for feet in fitting.airfield_elevations(group, report, to.is_enigma)]
    stated = (feet or 0 for feet in elevations) if to.is_enigma else iter(elevations)
    of_fields: dict[str, Iterator[Any]] = {"elevation": stated}
    for kind in report.progress.in_stages(FACILITIES):
        own_tables = [table for holds, table in tables if holds == kind]
        found = attaching.facilities_for(fields, elevations, own_tables, kind, report)
        filling.fill(fields, found, repeats, own_tables, kind, report)
        if kind == field_names.SECTIONS:
            filling.add_remarks(fields, found, repeats, to.has_remarks, report)
        of_fields[kind] = iter(found)
    ranks = sorted(rank for group in groups for rank in group.ranks)
    index_of = ranks if ranks == list(range(len(ranks))) else dict(zip(ranks, count()))
    sites: list[Any] = [None] * len(ranks)
    renamed = []
    for group in groups:
        size, columns = len(group.sites), columns_of(group.sites, "name", "type", "latitude", "longitude")
        if to.has_names and to.is_enigma:
            place = partial(attaching.place_in, group)
            columns["name"] = fitted_texts(columns["name"], NAME_LENGTH, "name", place, report)
        if group.are_airfields:
            columns.update((name, list(islice(values, size))) for name, values in of_fields.items())
        else:
            columns.update(fitting.point_values(group, to.offset if to.is_enigma else None, report))
        indexes = list(map(index_of.__getitem__, group.ranks))
        kind_of_site: Any = Airfield if group.are_airfields else Point
        for index, site in zip(indexes, records_of(kind_of_site, size, ident=group.idents, **columns)):
            sites[index] = site
        renamed.append([(it, at) for it, at, ident in zip(group.sites, indexes, group.idents) if ident != it.ident])
    return Built(airspaces, sites, {sites[at].ident for pairs in renamed for _, at in pairs}, renamed)


def require_something(count: int, what: str, report: Report) -> None:
    if count:
        return
    reason = f"Left out: {report.skipped:,}." if report.skipped else "The input is empty."
    if first := report.with_severity(ERROR) or report.with_severity(INFO):
        reason += f" The first is {first[0]}"
    if not report.skipped:
        reason = next((str(finding) for finding in report.findings if finding.topic is Topic.UNUSED), reason)
    reason = " ".join([reason, *(str(it) for it in report.findings if it.topic is Topic.IN_DOUBT)][:2])
    raise EnigmaError(f"There are no {what} to write, so no file was changed. {reason}")
