"""The sources' points, chosen, in groups: each part's airfields, and its other points."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar, Union

import numpy as np

from ...model import Airfield, Airspace, Dataset, Holds, Rows, Site, airfields_in, other_rows, place_of
from ...support import Provenance, Report, Topic, counted
from ...tables.parts import Part, Settings
from ...tables.points import CLOSED_MESSAGE, read_points, report_no_altitude
from ...tables.sites import airfields_from, points_from, report_unplaced_frequency
from ...tables.table import Table, say
from ...values.codes import AIRPORT_TYPES, ALTITUDE_CHANGE, WAYPOINT_TYPES, name_of
from ...values.waypoint_types import parse_airport_type

R = TypeVar("R", bound=Union[Airspace, Site])


@dataclass
class Group:
    are_airfields: bool
    sites: list[Site]  # As the source gives them.
    ranks: list[int]  # Each one's place among the points of all sources.
    keys: list[str]  # What tables of runways and frequencies call each.
    left_out: dict[str, Topic]  # Why each other key of its part is not written.
    source: Provenance
    table: Table | None = None  # Row for row, where it comes from one.
    is_filtered: bool = False
    idents: list[str] = field(default_factory=list)  # As they are to be written, once they are chosen.
    file: int = 0  # Which of the builder's files it comes from.
    holds: Holds = Holds.UNKNOWN  # Its part's.
    is_packed: bool = False  # Of a card's GeoPackage, which has each airport once.

    @cached_property
    def rows_by_key(self) -> dict[str, int]:
        """The first of each."""
        return dict(zip(reversed(self.keys), reversed(range(len(self.keys)))))

    @property
    def shared_keys(self) -> list[str]:
        are_distinct = len(self.rows_by_key) == len(self.keys)
        return [] if are_distinct else [key for key, count in Counter(self.keys).items() if count > 1]

    def without(self, rows: Collection[int]) -> Group:
        return self.take(other_rows(len(self.sites), rows))

    def take(self, kept: Sequence[int]) -> Group:
        columns = {name: [getattr(self, name)[row] for row in kept] for name in ("sites", "ranks", "keys")}
        return replace(self, table=self.table and self.table.take(kept), **columns)  # type: ignore[arg-type]


def read_groups(parts: Sequence[tuple[int, Part]], facility_tables: Sequence[Table], settings: Settings) -> list[Group]:
    """Takes each part with its file's number."""
    groups: list[Group] = []
    # A waypoint may share an identifier with another source's airport, so its identifier tells only where none is.
    naming = () if any(part.holds is Holds.AIRPORTS for _, part in parts) else facility_tables
    for file, part in settings.report.progress.in_stages(parts):
        first = sum(len(group.sites) for group in groups)
        pair = _of_records(part, part.records, settings) if part.records else _of_table(part, naming, settings)
        of_part = partial(replace, file=file, holds=part.holds, is_packed=part.packed is not None)
        groups += [of_part(it, ranks=[first + row for row in it.ranks]) for it in pair]
    for file in {group.file for group in groups if group.is_packed}:
        _rank_by_row([group for group in groups if group.file == file])
    return groups


def _rank_by_row(groups: Sequence[Group]) -> None:
    """A card's GeoPackage numbers its airports and its other points together, in the order of the waypoint file."""
    rows = [(site.origin.row or 0, at, row) for at, group in enumerate(groups) for row, site in enumerate(group.sites)]
    for (_, at, row), rank in zip(sorted(rows), sorted(rank for group in groups for rank in group.ranks)):
        groups[at].ranks[row] = rank


def _is_airfield(part: Part, code: int) -> bool:
    """By the parameter that it was given for, or else by its type. One of no type is, among airports."""
    if part.is_as_told or not code:
        return part.holds is Holds.AIRPORTS
    return code in AIRPORT_TYPES


def _of_table(part: Part, facility_tables: Sequence[Table], settings: Settings) -> Iterator[Group]:
    points = read_points(part, settings, part.is_as_told and part.holds is Holds.AIRPORTS)
    table = points.table
    is_airfield = np.isin(points.types, [code for code in set(points.types) if _is_airfield(part, code)])
    if not part.is_as_told and part.holds is not Holds.AIRPORTS and 0 in points.types:
        # A point of no type is an airfield if it has a runway, or if a table of runways or frequencies names it.
        tables = () if "type" in table.columns else facility_tables
        named = {key.upper() for other in tables for key in other.strings("airport")} - {""}
        rows = zip(points.types, table.strings("runway"), points.keys())
        is_airfield |= [not code and (bool(runway) or key.upper() in named) for code, runway, key in rows]
    for are_airfields in (True, False):
        ranks = np.flatnonzero(is_airfield == are_airfields).tolist()
        own = points.take(ranks)
        if part.is_as_told and are_airfields != (part.holds is Holds.AIRPORTS):
            continue
        sites: list[Site] = [*airfields_from(own)] if are_airfields else [*points_from(own)]
        yield Group(are_airfields, sites, ranks, own.keys(), points.left_out, table.source, own.table, part.is_filtered)


def chosen_records(part: Part, given: Sequence[R], settings: Settings) -> tuple[list[R], list[int]]:
    """A known format's records of the chosen countries, with their indexes."""
    settings.take_in_once(part.complaints, part.source)
    settings.report.records_read += len(given)
    rows = Rows(part.source, [record.origin.row for record in given], settings.report)
    gone = set(settings.choice.of_other_countries([record.country for record in given], rows))
    kept = [at for at in range(len(given)) if at not in gone]
    return [given[at] for at in kept], kept


def _of_records(part: Part, records: Dataset, settings: Settings) -> Iterator[Group]:
    report, choice = settings.report, settings.choice
    sites, indexes = chosen_records(part, records.sites, settings)
    report.locate((site.origin, site) for site in sites)
    report.locate((it.origin, site) for site in sites if isinstance(site, Airfield) for it in site.source_runways)
    all_keys = records.keys or [site.ident for site in records.sites]
    left_out, keys = dict.fromkeys(all_keys, Topic.NOT_NEEDED), [all_keys[at] for at in indexes]
    is_outside = ~choice.holds(np.array([site.position for site in sites], np.int64).reshape(-1, 2))
    rows = Rows(part.source, [site.origin.row for site in sites], report)
    gone = set(choice.outside(is_outside, lambda at: place_of(sites[at]).item, rows))
    ranks: dict[bool, list[int]] = {True: [], False: []}
    for at, site in enumerate(sites):
        if at in gone:
            continue
        if isinstance(site, Airfield) and site.is_closed:
            report.skip(Topic.CLOSED, place_of(site), CLOSED_MESSAGE)
            left_out[keys[at]] = Topic.CLOSED
        elif site.type == ALTITUDE_CHANGE and site.elevation is None:
            report_no_altitude(place_of(site), report)
        else:
            ranks[_is_airfield(part, site.type) or (isinstance(site, Airfield) and not part.is_as_told)].append(at)
    others = [sites[at] for at in ranks[False]]
    if count := sum(bool(it.source_runways or it.runways or it.frequencies) for it in airfields_in(others)):
        message = "A waypoint has no place for runways and frequencies. They were left out"
        report.add(Topic.NOT_NEEDED, part.source.whole, f"{message} for {counted(count, 'airfield')}.")
    # An export keeps its input's order, which may be a route's. A card has that of the file's lines.
    kept = sorted(ranks[True] + ranks[False])
    kept = kept if part.is_as_told else sorted(kept, key=lambda at: sites[at].origin.row or 0)
    order = dict(zip(kept, range(len(kept))))
    for are_airfields, own in ranks.items():
        made: list[Site] = [_as_airfield(sites[at], report) if are_airfields else sites[at].as_point() for at in own]
        yield Group(are_airfields, made, [order[at] for at in own], [keys[at] for at in own], left_out, part.source)


def _as_airfield(site: Site, report: Report) -> Airfield:
    if isinstance(site, Airfield):
        return site
    if site.type not in AIRPORT_TYPES:
        name = name_of(site.type, WAYPOINT_TYPES)
        code, remark = parse_airport_type(name)
        say(report, place_of(site), "type", name, remark)
        if site.kilohertz:
            report_unplaced_frequency(site.kilohertz, place_of(site), site.origin.provenance.remedy("type"), report)
        site = site._replace(type=code)
    return Airfield.at(site)
