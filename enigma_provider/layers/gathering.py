"""Turns the parts of any mix of sources into the records that a card is to take."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ..card import joining
from ..card.contents import Site
from ..card.joining import Candidate
from ..card.update import Given
from ..formats import waypoints
from ..formats.airspace import Record
from ..formats.waypoints import Waypoint
from ..intake import qgis_layers
from ..intake.inputs import Settings
from ..intake.parts import Holds, Part
from ..intake.role_table import Table
from ..support.progress import Progress
from ..support.report import Report, Topic
from ..support.text import as_text
from ..values.codes import AIRPORT_TYPES
from . import export_airports, export_airspace, export_points, export_waypoints
from .any_file import Member
from .choosing_parts import report_unread
from .export_points import Points

_AIRPORT_PARTS = (Holds.RUNWAYS, Holds.FREQUENCIES, Holds.SECTIONS)
_POINTS = (Holds.AIRPORTS, Holds.WAYPOINTS)
USED = (Holds.AIRSPACE, *_POINTS, *_AIRPORT_PARTS)


class _Group(NamedTuple):
    points: Points
    are_airports: bool
    member: int  # Which file it comes from.
    part: int


@dataclass
class Gathered:
    given: Given
    holds: set[Holds]
    _groups: list[Points]
    _order: list[int]  # For each site, its place among the groups' points.

    def report_idents(self, written: Sequence[str]) -> None:
        """Takes the sites' identifiers as they go onto the card. One that gave way to the pilot's has its own row."""
        final = dict(zip(self._order, written))
        first = 0
        for group in self._groups:
            made = enumerate(zip(group.wanted, group.idents), first)
            group.idents = [ident if ident == wanted else final[at] for at, (wanted, ident) in made]
            export_points.report_idents(group)
            first += len(group.idents)


def gather(members: Sequence[Member], offset: int, settings: Settings) -> Gathered:
    report, progress = settings.report, settings.report.progress
    parts = [(number, part) for number, member in enumerate(members) for part in _usable_parts(member, settings)]

    def of(*kinds: Holds) -> list[tuple[int, Part]]:
        return [(number, part) for number, part in parts if part.holds in kinds]

    with progress.stage(0, 0.3):
        by_file: dict[int, list[Record]] = {}
        for number, part in progress.in_stages(of(Holds.AIRSPACE)):
            by_file.setdefault(number, []).extend(export_airspace.airspace_records(part.source, settings))
        airspaces = joining.join_airspaces(
            [(members[number].label, found) for number, found in by_file.items()], report
        )
    with progress.stage(0.3, 0.45):
        sources = {kind.value: [part.source for _, part in of(kind)] for kind in _AIRPORT_PARTS}
        tables = export_airports.read_parts(sources, settings)
    with progress.stage(0.45, 0.7):
        groups = _each_once(_read_groups(of(*_POINTS), tables, settings), members, report)
    with progress.stage(0.7, 1):
        gathered = _with_sites(airspaces, groups, tables, offset, progress)
    gathered.holds.update(part.holds for _, part in parts)
    return gathered


def landmarks(members: Sequence[Member], settings: Settings) -> list[Site]:
    """The sources' points with their names whole, to look a place up in. `gather` reports what is wrong with them."""
    quiet = replace(settings, report=Report(settings.report.progress), ledgers=[], heard=[])
    parts = [part for member in members for part in _usable_parts(member, quiet) if part.holds in _POINTS]
    sites: list[Site] = []
    for part in quiet.report.progress.in_stages(parts):
        points = export_waypoints.read_points(part.source, quiet)
        rows = zip(points.wanted, points.table.values("name"), points.types, points.positions.tolist())
        sites += (
            Site(Waypoint(ident, as_text(name), code, north, east, 0)) for ident, name, code, (east, north) in rows
        )
    return sites


def _usable_parts(member: Member, settings: Settings) -> list[Part]:
    usable = []
    for whole in member.parts:
        for part in qgis_layers.by_shape(whole, settings.tolerance, settings.report):
            if part.holds in USED and not part.is_repeat:
                usable.append(part._replace(source=replace(part.source, name_in_report=True)))
            else:
                report_unread(
                    member,
                    part,
                    not any(other.holds in USED for other in member.parts) or part.holds is Holds.UNKNOWN,
                    settings.report,
                )
    return usable


def _read_groups(parts: list[tuple[int, Part]], tables: dict[str, list[Table]], settings: Settings) -> list[_Group]:
    """A point is an airport by its type. One of no type is, if its table is of airports or it has a runway."""
    groups = []
    with_parts = None
    for order, (number, part) in enumerate(settings.report.progress.in_stages(parts)):
        points = export_waypoints.read_points(part.source, settings)
        untyped = [row for row, code in enumerate(points.types) if code == 0]
        if part.holds is not Holds.AIRPORTS and untyped:
            if with_parts is None:
                with_parts = {
                    as_text(key).upper()
                    for found in tables.values()
                    for table in found
                    for key in table.values("airport")
                } - {""}
            keys, table = points.keys(), points.table
            runways = table.values("runway") if "runway" in table.columns else [None] * len(table)
            # A waypoint may share an identifier with another source's airport.
            may_have_parts = (
                not any(other.holds is Holds.AIRPORTS for _, other in parts) and "type" not in table.columns
            )
            untyped = [
                row for row in untyped if as_text(runways[row]) or (may_have_parts and keys[row].upper() in with_parts)
            ]
        fields = {row for row, code in enumerate(points.types) if code and code in AIRPORT_TYPES}.union(untyped)
        others = set(range(len(points.types))) - fields
        groups += [
            _Group(points.without(others), True, number, order),
            _Group(points.without(fields), False, number, order),
        ]
    return groups


def _candidates(group: _Group) -> list[Candidate]:
    points, table = group.points, group.points.table
    rows = zip(points.wanted, table.values("codes"), table.values("name"), points.types, points.positions.tolist())
    return [
        Candidate((ident, *(codes or ())), as_text(name), code, (east, north), group.are_airports)
        for ident, codes, name, code, (east, north) in rows
    ]


def _each_once(groups: list[_Group], members: Sequence[Member], report: Report) -> list[_Group]:
    result = list(groups)
    for are_airports, noun in ((True, "airport"), (False, "waypoint")):
        rows = [at for at, group in enumerate(groups) if group.are_airports == are_airports and group.points.types]
        if len({groups[at].member for at in rows}) < 2:
            continue
        earlier: list[Candidate] = []
        of_this_file: list[Candidate] = []
        for before, at in zip([rows[0], *rows], rows):
            group = groups[at]
            if group.member != groups[before].member:
                earlier, of_this_file = earlier + of_this_file, []
            candidates = _candidates(group)
            repeats = joining.repeated_points(earlier, candidates, report.progress)
            of_this_file += [item for row, item in enumerate(candidates) if row not in repeats]
            names = [candidates[row].idents[0] or candidates[row].name for row in sorted(repeats)]
            joining.report_repeats(members[group.member].label, noun, names, report)
            keys = group.points.keys()
            group.points.left_out.update((keys[row], Topic.REPLACED) for row in repeats)
            group.points.table.withdraw(sorted(repeats))
            result[at] = group._replace(points=group.points.without(repeats))
    return result


def _with_sites(
    airspaces: list[Record], groups: list[_Group], tables: dict[str, list[Table]], offset: int, progress: Progress
) -> Gathered:
    fields = [group for group in groups if group.are_airports]
    groups = fields + [group for group in groups if not group.are_airports]
    all_points = [group.points for group in groups]
    export_points.choose_idents(all_points, distinct=True, first_are_airports=len(fields))
    found = export_airports.airports_of(all_points[: len(fields)], tables, progress)
    sites: list[Site] = []
    for number, points in enumerate(all_points):
        own = found[number] if number < len(found) else None
        records = export_waypoints.encode(points, offset, own.elevations if own else None)
        read = waypoints.Waypoints(records, np.arange(len(records)), points.idents, waypoints.strings(records, "name"))
        sites += map(Site._make, zip(waypoints.as_list(read), own.records if own else repeat(None)))
    # In the order of the sources and of their rows.
    places = [(group.part, row) for group in groups for row in group.points.table.ids]
    order = sorted(range(len(sites)), key=places.__getitem__)
    made_up = {ident for points in all_points for ident, wanted in zip(points.idents, points.wanted) if ident != wanted}
    return Gathered(Given(airspaces, [sites[at] for at in order], made_up), set(), all_points, order)
