"""All the files of a card, from any number of layers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..formats import airports, files
from ..formats.codes import AIRPORT_TYPES
from ..formats.errors import EnigmaError
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.report import Place, Report, Topic
from ..formats.text import as_text
from ..formats.units import PER_DEGREE
from . import export_airspace, export_waypoints
from .collect import Input, Settings
from .export_airports import Parts, airport_records
from .points import Points, assign_idents
from .table import Column

# A waypoint this near to an airport of its identifier is that airport: about a kilometre.
_SAME_PLACE = PER_DEGREE // 100


class Card(NamedTuple):
    airspace: Sequence[Input]
    airports: Input | None
    parts: Parts
    waypoints: Sequence[Input]
    tiled: bool
    offset: int


class Prepared(NamedTuple):
    contents: dict[Kind, Iterable[bytes]]
    counts: dict[Kind, int]
    written: int  # Airports are in two files, and count once.


def prepare(card: Card, settings: Settings) -> Prepared:
    if card.airports is None and any(card.parts):
        raise EnigmaError("Runways, frequencies and sections need their airports. Choose a layer for AIRPORTS too.")
    if not (card.airspace or card.airports or card.waypoints):
        raise EnigmaError("There is nothing to write. Choose at least one layer of airspace, airports or waypoints.")
    progress = settings.report.progress
    contents: dict[Kind, Iterable[bytes]] = {}
    counts = {}
    if card.airspace:
        records = []
        for number, source in enumerate(card.airspace):
            with progress.stage(0.3 * number / len(card.airspace), 0.3 * (number + 1) / len(card.airspace)):
                records += export_airspace.airspace_records(source, settings)
        with progress.stage(0.3, 0.35):
            contents[Kind.AIRSPACE] = export_airspace.file_chunks(records, card.tiled, progress)
        counts[Kind.AIRSPACE] = len(records)
    if card.airports or card.waypoints:
        with progress.stage(0.35, 1):
            _prepare_points(card, settings, contents, counts)
    return Prepared(contents, counts, counts.get(Kind.AIRSPACE, 0) + counts.get(Kind.WAYPOINTS, 0))


def _prepare_points(
    card: Card, settings: Settings, contents: dict[Kind, Iterable[bytes]], counts: dict[Kind, int]
) -> None:
    progress = settings.report.progress
    inputs = [*([card.airports] if card.airports else []), *card.waypoints]
    groups = []
    for number, source in enumerate(inputs):
        with progress.stage(0.4 * number / len(inputs), 0.4 * (number + 1) / len(inputs)):
            groups.append(export_waypoints.read_points(source, settings, are_airports=source is card.airports))
    if card.airports:
        groups[1:] = [_without_airports(group, groups[0]) for group in groups[1:]]
    assign_idents(groups, first_are_airports=card.airports is not None)

    blocks = []
    if card.airports:
        with progress.stage(0.4, 0.9):
            records, elevations = airport_records(groups[0], card.parts, settings)
        contents[Kind.AIRPORTS], counts[Kind.AIRPORTS] = airports.write(records), len(records)
        blocks.append(export_waypoints.encode(groups[0], card.offset, elevations))
    blocks += [export_waypoints.encode(group, card.offset) for group in groups[len(blocks) :]]
    contents[Kind.WAYPOINTS], counts[Kind.WAYPOINTS] = [block.tobytes() for block in blocks], sum(map(len, blocks))


def _without_airports(group: Points, fields: Points) -> Points:
    """A waypoint file that was read from a card lists the airports too. They lend their names, and go in once."""
    rows = {ident: row for row, ident in reversed(list(enumerate(fields.wanted))) if ident}
    names = fields.table.columns.setdefault("name", Column([None] * len(fields.table))).values
    own_names = group.table.values("name")
    same = set()
    for row, (ident, code) in enumerate(zip(group.wanted, group.types)):
        airport = rows.get(ident)
        if airport is None or code not in AIRPORT_TYPES:
            continue
        if (
            np.abs(group.positions[row] - fields.positions[airport]).max() <= _SAME_PLACE
            and code == fields.types[airport]
        ):
            same.add(row)
            names[airport] = as_text(names[airport]) or own_names[row]
            message = "It is also in the airports layer, so it was written once, as that airport."
            group.table.report.skip(Topic.NOT_NEEDED, group.table.place(row), message)
    return group.without(same) if same else group


def targets(folder: Path, card: Card, prepared: Prepared, report: Report) -> dict[Path, Iterable[bytes]]:
    """Where each file goes. One that is there already keeps its spelling, or a second would appear beside it."""
    existing = {kind: files.find(folder, name) if folder.is_dir() else None for kind, name in CARD_NAMES.items()}
    place = Place(CARD_NAMES[Kind.WAYPOINTS], str(folder))
    if card.airports and not card.waypoints and existing[Kind.WAYPOINTS]:
        message = "The new file holds only the airports. Any other points of the old one are now only in WAYPOINT.BAK."
        report.add(Topic.DOUBTFUL, place, f"{message} To keep them, add the old file's layer to WAYPOINTS.")
    if card.waypoints and not card.airports and existing[Kind.AIRPORTS]:
        message = (
            "The folder's AIRPORTS.EWD stays as it is, and an instrument finds its airports through the waypoints."
        )
        report.add(Topic.DOUBTFUL, place, f'{message} Run "Check file or card", or export the airports too.')
    return {existing[kind] or folder / CARD_NAMES[kind]: chunks for kind, chunks in prepared.contents.items()}
