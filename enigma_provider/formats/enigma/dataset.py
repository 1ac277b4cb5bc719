"""An Enigma file as a source."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...geometry import outlines
from ...geometry.outlines import BATCH, report_outlines
from ...model import Airspace, Dataset, Holds, Point, Route, Site
from ...support import Cancelled, EnigmaError, Place, Report, Topic, backups
from ...values.altitude import Code, inversion
from ...values.codes import AIRSPACE_TYPES, LEVELS
from ...values.frequency import VOICE, in_band
from ..probe import Probe, Reading
from . import enigma_files, kinds, records, waypoints
from .airports_reader import Airports
from .contents import Contents
from .enigma_files import path_on
from .kinds import CARD_NAMES, Kind


def recognises(probe: Probe) -> bool:
    return not probe.is_gzipped and kinds.identify(probe.path).kind is not None


def kind_of(path: Path) -> Kind:
    """A backup is of the kind of the file that it was made from."""
    kind = kinds.kind_of(path)
    is_backup = path.suffix.lower() == ".bak" and kind is Kind.WAYPOINTS
    return Kind.ROUTE if is_backup and backups.in_any_case(path.parent, f"{path.stem}.ERT").exists() else kind


def dataset(reading: Reading) -> Dataset:
    kind = kind_of(reading.path)
    reading.source.counted_in = "record"
    if kind is Kind.AIRSPACE:
        return Dataset(_airspaces(reading), always_has=(Holds.AIRSPACE,))
    if kind is Kind.AIRPORTS:
        found = enigma_files.read_airports(reading.path, reading.report)
        names = names_beside(reading.path, found, reading.report) or [None] * len(found.airports)
        airfields = records.airfields_of(found.airports, [name or "" for name in names])
        sites: list[Site] = [it._replace(origin=reading.at(number)) for number, it in enumerate(airfields, 1)]
        return Dataset(sites=sites, always_has=(Holds.AIRPORTS,))
    points = _points(reading, kind)
    return Dataset(route=Route(points)) if kind is Kind.ROUTE else Dataset([], [*points], None, (Holds.WAYPOINTS,))


def _airspaces(reading: Reading) -> list[Airspace]:
    report, airspaces = reading.report, []
    found = enigma_files.read_airspace(reading.path, report)
    for batch in report.progress.batches(len(found.records), BATCH):
        rows = range(batch.start, batch.stop)
        valid = outlines.from_file(found.records[batch], report.progress)
        report_outlines(valid, rows, found.place, report)
        for row, shape in zip(rows, valid.shapes(len(rows))):
            if shape:
                airspace = records.airspace_of(found.records[row])._replace(shape=shape, origin=reading.at(row + 1))
                airspaces.append(airspace)
                for doubt in airspace_doubts(airspace):
                    report.add(Topic.DOUBTFUL, airspace.place, doubt)
    return airspaces


def airspace_doubts(airspace: Airspace) -> list[str]:
    """The values that a file can hold, and that an instrument may not understand."""
    odd = [value for value in airspace.kilohertz if value and not in_band(value, VOICE)]
    doubts = [f"The frequency {value} kHz is outside the air bands." for value in odd]
    if airspace.type not in AIRSPACE_TYPES:
        doubts.append(f"The type {airspace.type} is an unknown code.")
    if Code.UNLISTED in (airspace.upper.code, airspace.lower.code):
        doubts.append("A limit has the unknown altitude code 7.")
    if airspace.upper.code == Code.GROUND:
        doubts.append("The upper limit has the code for the ground, which only a lower limit may have.")
    if inverted := inversion(airspace.lower, airspace.upper):
        doubts.append(inverted)
    if airspace.level and airspace.level not in LEVELS:
        doubts.append(f'The level "{airspace.level}" is an unknown code.')
    return doubts


def _points(reading: Reading, kind: Kind) -> list[Point]:
    found = enigma_files.read_waypoints(reading.path, reading.report, kind)
    points = records.points_of(waypoints.as_list(found), reading.offset_for(reading.path, reading.report))
    kilohertz, is_radio = waypoints.frequencies(found, reading.report)
    rows = zip(points, np.where(is_radio, kilohertz, 0).tolist(), (found.numbers + 1).tolist())
    return [point._replace(kilohertz=radio, stored=b"", origin=reading.at(number)) for point, radio, number in rows]


def names_beside(path: Path, found: Airports, report: Report) -> list[str | None] | None:
    """The airports' names, from the WAYPOINT.EWD beside their file."""
    beside = path_on(path.parent, Kind.WAYPOINTS)
    if not beside.exists():
        report.note("The airports have no names, since there is no WAYPOINT.EWD beside their file.")
        return None
    try:
        return names_from(beside, found, report)
    except Cancelled:
        raise
    except EnigmaError as error:
        report.add(Topic.UNREADABLE, Place(CARD_NAMES[Kind.WAYPOINTS], ""), f"The airports have no names. {error}")
        return None


def names_from(path: Path, found: Airports, report: Report) -> list[str | None]:
    """Each airport's name, which is its waypoint's."""
    damage = Report(report.progress)
    points = waypoints.as_list(enigma_files.read_waypoints(path, damage))
    for finding in damage.findings:
        report.add(Topic.UNREADABLE, Place(finding.item, f"{path.name} {finding.location}"), finding.message)
    owners, unnamed = Contents(airports=found.airports, waypoints=points).airports_by_waypoint()
    if unnamed:
        message = f"{len(unnamed):,} airports, such as {unnamed[0].ident}, are not in {path.name}, and so have no name."
        report.add(Topic.DOUBTFUL, Place(unnamed[0].ident, path.name), message)
    names = {id(airport): points[row].name for row, airport in owners.items()}
    return [names.get(id(airport)) or None for airport in found.airports]
