"""A later source fills only what the first lacks wholly: an elevation, runways, frequencies, thresholds, remarks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...formats.enigma import airports
from ...model import ELEVATIONS, NO_BEARING, Airfield, Facility, Point, Runway, Site, place_of
from ...model.facilities import NO_THRESHOLDS
from ...support import WARNING, Origin, Remark, Report, Topic, counted, label, listed, whole
from ...tables.columns import field_names
from ...tables.sites import has_altitude
from ...tables.table import Table
from ...values.designation import designation_text, parse_designation
from ...values.frequency import BANDS, in_band
from . import attaching, fitting
from .groups import Group
from .runways import ODD_DEGREES, degrees_off

_SAME_LENGTH = 0.05


class Repeats(NamedTuple):
    """The sites of one group that an earlier source has too."""

    group: Group  # With only those.
    firsts: list[int]  # The rank of the site that each repeats.
    label: str  # Of its file.


def with_values_of(first: Site, repeat: Site) -> Site:
    is_offered = repeat.elevation is not None and repeat.elevation in ELEVATIONS and has_altitude(repeat.type)
    if first.elevation is None and has_altitude(first.type) and is_offered:
        return first._replace(elevation=repeat.elevation)
    if isinstance(first, Point) and not first.kilohertz and in_band(repeat.kilohertz, BANDS.get(first.type, ())):
        return first._replace(kilohertz=repeat.kilohertz)
    return first


def report_filled(source: str, what: str, names: Sequence[str], report: Report) -> None:
    if names:
        message = f"It gave {what} for {counted(len(names), 'point')} where the earlier sources have none"
        report.add_for_all(Topic.FILLED, whole(source, "source"), f"{message}: {listed(names)}.", names)


def fill(
    fields: Sequence[Group],
    found: list[tuple[Facility, ...]],
    repeats: Sequence[Repeats],
    tables: Sequence[Table],
    kind: str,
    report: Report,
) -> None:
    """`found` has the facilities of one kind for each airfield of `fields`."""
    if kind == field_names.SECTIONS or not any(it.firsts for it in repeats):
        return
    index_of = {rank: at for at, rank in enumerate(rank for group in fields for rank in group.ranks)}
    idents = [ident for group in fields for ident in group.idents]

    def has_a_gap(rank: int) -> bool:
        own = found[index_of[rank]] if rank in index_of else None
        return own is not None and (not own or any(isinstance(it, Runway) and _lacks_thresholds(it) for it in own))

    wanted = [
        [row for row, rank in enumerate(it.firsts) if it.group.are_airfields and has_a_gap(rank)] for it in repeats
    ]
    if not any(wanted):
        return
    # What is wrong with the rows that are not taken is of no concern.
    quiet, origins = Report(report.progress), dict[int, Origin]()
    donors = [_quietly(it.group.take(rows), quiet) for it, rows in zip(repeats, wanted)]
    elevations = [feet for group in donors for feet in fitting.airfield_elevations(group, quiet)]
    tables = [replace(table, report=quiet) for table in tables]
    offered = iter(attaching.facilities_for(donors, elevations, tables, kind, quiet, origins))
    taken: set[Origin] = set()
    for (_, firsts, source), rows in zip(repeats, wanted):
        filled: dict[str, list[str]] = {kind: [], "the runways' thresholds": []}
        for at, theirs in zip((index_of[firsts[row]] for row in rows), offered):
            own: Any = found[at]
            pairs = _same_runways(own, theirs) if own and kind == field_names.RUNWAYS else {}
            if used := list(pairs.values()) if own else theirs:
                found[at] = (
                    tuple(_with_thresholds(it, pairs[row]) if row in pairs else it for row, it in enumerate(own))
                    or theirs
                )
                filled["the runways' thresholds" if own else kind].append(idents[at])
                taken.update(origins[id(facility)] for facility in used)
        for what, names in filled.items():
            report_filled(source, what, names, report)
    report.findings += [it for it in quiet.findings if it.severity == WARNING and it.place.origin in taken]


def add_remarks(
    fields: Sequence[Group],
    found: list[tuple[Facility, ...]],
    repeats: Sequence[Repeats],
    is_wanted: bool,
    report: Report,
) -> None:
    """`found` has each airfield's sections. It gets the remarks of the first source that has any on it."""
    remarked: dict[int, Airfield] = {}
    later = ((it.firsts, it.group.sites) for it in repeats)
    for ranks, sites in (*((group.ranks, group.sites) for group in fields), *later):
        for rank, site in zip(ranks, sites):
            if isinstance(site, Airfield) and site.remarks not in ("", site.ident, site.name):
                remarked.setdefault(rank, site)
    all_ranks = (rank for group in fields for rank in group.ranks)
    givers = {at: remarked[rank] for at, rank in enumerate(all_ranks if remarked else ()) if rank in remarked}
    if givers and is_wanted:
        report.note(f"The sources' remarks on {counted(len(givers), 'airfield')} became text sections.")
    elif givers:
        message = f"The sources' remarks on {counted(len(givers), 'airfield')} were left out. A card that is made"
        report.add(Topic.NOT_NEEDED, whole("remarks", "sources"), f"{message} with {label('NOTES')} has them.")
    for at, site in givers.items() if is_wanted else ():
        section, remark = airports.text_section(site.remarks)
        if len(found[at]) == airports.MOST_PARTS:
            remark = Remark(Topic.DROPPED, f"was left out: an airport holds at most {airports.MOST_PARTS} sections")
        elif section not in found[at] and airports.decode_section_text(section.data).strip():
            found[at] = (*found[at], section)
        report.remark(remark, place_of(site), "The remark", site.remarks)


def _quietly(group: Group, quiet: Report) -> Group:
    """As if filtered, so that the rows of all other airfields are only counted."""
    table = group.table and replace(group.table, report=quiet)
    return replace(group, table=table, idents=[site.ident for site in group.sites], is_filtered=True)


def _lacks_thresholds(runway: Runway) -> bool:
    return runway.approach == NO_THRESHOLDS and runway.bearing == NO_BEARING


def _same_runways(own: Sequence[Runway], theirs: Sequence[Any]) -> dict[int, Runway]:
    """By the index of the one that it completes. Thresholds switch on approach guidance, so in doubt there is none."""
    pairs = [(at, other) for at, one in enumerate(own) for other in theirs if _is_same(one, other)]
    return {
        at: other
        for at, other in pairs
        if sum(at == row or other is rival for row, rival in pairs) == 1
        and _lacks_thresholds(own[at])
        and _is_sound(other)
    }


def _is_same(one: Runway, other: Runway) -> bool:
    is_as_long = 0 < min(one.length, other.length) >= (1 - _SAME_LENGTH) * max(one.length, other.length)
    return is_as_long and other.designation in (one.designation, _from_the_other_end(one.designation))


def _from_the_other_end(code: int) -> int | None:
    return parse_designation(designation_text(code).partition("/")[2])[0]


def _is_sound(runway: Runway) -> bool:
    off = degrees_off(runway.bearing, runway.designation)
    return runway.bearing != NO_BEARING and not runway.has_ils_data and off is not None and off <= ODD_DEGREES


def _with_thresholds(own: Runway, other: Runway) -> Runway:
    """The first threshold is that of the first number, so the number comes along."""
    return own._replace(designation=other.designation, bearing=other.bearing, approach=other.approach)
