"""Checks one file, or a card's folder with the ties between its files."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

import numpy as np

from ..card import recipe
from ..card.on_disk import doubt_of_age, enigma_files_in, warn_of_navidata
from ..card.pairing import SAME_PLACE_METRES
from ..formats.enigma import CARD_NAMES, OFFSET_FEET, Airports, Kind, Waypoints, kinds
from ..formats.enigma.contents import Contents
from ..formats.enigma.waypoints import as_list
from ..geometry.areas import metres_between
from ..geometry.tiles import Tile
from ..model import airfields_in
from ..support import ERROR, WARNING, Cancelled, EnigmaError, Report, Topic, counted, files
from ..support.origins import Place, Provenance, on_card, whole
from ..values.codes import AIRPORT_TYPES
from ..values.periods import AIRAC_DAYS
from . import airports, airspace, waypoints


@dataclass
class Findings:
    counts: list[str] = field(default_factory=list)
    tiles: dict[int, Tile] | None = None
    airports: Airports | None = None
    waypoints: Waypoints | None = None


def check(path: Path, report: Report) -> Findings:
    findings = Findings()
    if not path.is_dir():
        _check_file(path, kinds.kind_of(path), report, findings)
        return findings
    # The files that an instrument reads come last, so that theirs are the findings that stay.
    paths = sorted(enigma_files_in(path), key=lambda entry: kinds.card_kind(entry) is not None)
    if not paths:
        raise EnigmaError(f"{path} has no Enigma file (.EVD, .EWD, .RTE or .ERT). Choose a card's folder, or a file.")
    for entry in report.progress.in_stages(paths):
        _check_entry(entry, report, findings)
    if findings.airports is not None:
        _check_ties(findings.airports, findings.waypoints, report)
        _check_positions(findings.airports, findings.waypoints, report)
    warn_of_navidata(path, report)
    _check_age(path, report)
    return findings


def verdict(name: str, report: Report) -> str:
    counts = f"{counted(report.count(ERROR), 'error')}, {counted(report.count(WARNING), 'warning')}"
    if report.count(ERROR):
        return f"{name} is NOT sound: {counts}. Do not fly with it."
    return f"{name} is sound in its structure: {counts}."


def _check_entry(path: Path, report: Report, findings: Findings) -> None:
    place = whole(path.name)
    expected = kinds.card_kind(path)
    try:
        found = kinds.identify(path)
    except EnigmaError as error:
        report.add(Topic.DAMAGED, place, str(error))
        return
    if expected is not None and found.kind is not expected:
        message = f"An instrument reads this as {expected.description}, but it is {found.description}."
        report.add(Topic.FAULT, place, message)
    elif found.kind is None:
        report.add(Topic.DOUBTFUL, place, f"It was not checked, since it is {found.description}.")
    else:
        own = Report(report.progress)
        _check_file(path, found.kind, own, findings)
        report.take_in(own, Provenance(path.name))


def _check_file(path: Path, kind: Kind, report: Report, findings: Findings) -> None:
    data = files.read_bytes(path)
    try:
        if kind is Kind.AIRSPACE:
            count, findings.tiles = airspace.check(data, report)
        elif kind is Kind.AIRPORTS:
            findings.airports = airports.check(data, report)
            count = len(findings.airports.airports)
        else:
            points = waypoints.check(data, report)
            count = len(points.idents)
            if kind is Kind.WAYPOINTS:
                findings.waypoints = points
    except Cancelled:
        raise
    except EnigmaError as error:
        report.add(Topic.DAMAGED, whole(path.name), str(error))
        return
    findings.counts.append(f"{path.name} is {kind.description} with {counted(count, 'readable record')}.")
    if not data:
        report.add(Topic.DOUBTFUL, whole(path.name), "The file is empty. It is valid, but shows nothing.")


def _check_age(folder: Path, report: Report) -> None:
    place = on_card("recipe")
    try:
        stored = recipe.read(folder)
    except EnigmaError as error:
        report.add(Topic.DOUBTFUL, place, str(error))
        return
    words = stored.age_words(date.today()) if stored else "The card has no recipe, so its age is not known."
    doubt = doubt_of_age(folder)
    report.note(doubt or words)
    if doubt or (stored and (date.today() - stored.updated).days > AIRAC_DAYS):
        report.add(Topic.DOUBTFUL, place, doubt or words)


def _check_positions(fields: Airports, points: Waypoints | None, report: Report) -> None:
    for site in airfields_in(Contents([], fields.airports, as_list(points) if points else []).sites()):
        metres = metres_between(site.position, site.lagging.position) if site.lagging else 0
        if metres > SAME_PLACE_METRES:
            cause = f"The airport is {metres / 1000:,.1f} km from its waypoint"
            message = f"{cause}, so an instrument shows it at two places. Move it on the chart to where it is."
            report.add(Topic.FAULT, Place(site.ident, CARD_NAMES[Kind.AIRPORTS], spot=site), message)


def _check_ties(fields: Airports, points: Waypoints | None, report: Report) -> None:
    feet: dict[str, set[int]] = {}
    if points is not None:
        stored = points.records["data"].tolist()
        for row in np.flatnonzero(np.isin(points.records["type"], list(AIRPORT_TYPES))).tolist():
            feet.setdefault(points.idents[row], set()).add(stored[row])
    offset = []
    for index, airport in enumerate(fields.airports):
        place = fields.place(index)
        place = place._replace(location=f"{CARD_NAMES[Kind.AIRPORTS]}, {place.location}")
        altitudes = feet.get(airport.ident)
        if altitudes is None:
            message = "The airport has no waypoint of its identifier, so an instrument cannot find it."
            report.add(Topic.FAULT, place, f'{message} "Export card" writes both files together.')
        elif airport.elevation in altitudes:
            continue
        elif altitudes & {airport.elevation - OFFSET_FEET, airport.elevation + OFFSET_FEET}:
            offset.append(place)
        else:
            message = f"Its altitude is {airport.elevation} ft here, and {min(altitudes)} ft in the waypoint file."
            report.add(Topic.DOUBTFUL, place, message)
    if offset:
        message = (
            f"The altitudes of {len(offset):,} airport(s) differ by 1000 ft between the two files, which shows the "
            "altitude offset in the waypoint file. Compare one on the instrument, and set the altitude offset "
            '(ALTITUDE_OFFSET) of "Make or update card" to suit.'
        )
        report.add(Topic.DOUBTFUL, offset[0], message)
