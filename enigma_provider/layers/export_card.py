"""All the files of a card, from any number of layers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..formats import airports, enigma_files
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.waypoints import NAME_LENGTH
from ..intake.reading import Input, Settings
from ..intake.role_table import Column
from ..support import files
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic
from ..support.text import as_text, fit
from ..values.codes import AIRPORT_TYPES
from ..values.identifiers import fits
from ..values.units import PER_DEGREE
from . import export_airspace, export_waypoints
from .export_airports import Parts, airport_records
from .export_points import Points, assign_idents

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
    parts: dict[str, int]  # The airports' counts of runways, frequencies and sections.


def prepare(card: Card, settings: Settings) -> Prepared:
    if card.airports is None and any(card.parts):
        raise EnigmaError("Runways, frequencies and sections need their airports. Choose a layer for AIRPORTS too.")
    if not (card.airspace or card.airports or card.waypoints):
        raise EnigmaError("There is nothing to write. Choose at least one layer of airspace, airports or waypoints.")
    progress = settings.report.progress
    contents: dict[Kind, Iterable[bytes]] = {}
    counts, parts = {}, {}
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
            parts = _prepare_points(card, settings, contents, counts)
    return Prepared(contents, counts, counts.get(Kind.AIRSPACE, 0) + counts.get(Kind.WAYPOINTS, 0), parts)


def _prepare_points(
    card: Card, settings: Settings, contents: dict[Kind, Iterable[bytes]], counts: dict[Kind, int]
) -> dict[str, int]:
    progress = settings.report.progress
    inputs = [*([card.airports] if card.airports else []), *card.waypoints]
    groups = []
    for number, source in enumerate(inputs):
        with progress.stage(0.4 * number / len(inputs), 0.4 * (number + 1) / len(inputs)):
            groups.append(export_waypoints.read_points(source, settings, are_airports=source is card.airports))
    if card.airports:
        groups[1:] = [_without_airports(group, groups[0]) for group in groups[1:]]
    groups = _each_once(groups)
    assign_idents(groups, first_are_airports=card.airports is not None)

    blocks, parts = [], {}
    if card.airports:
        with progress.stage(0.4, 0.9):
            records, elevations = airport_records(groups[0], card.parts, settings)
        contents[Kind.AIRPORTS], counts[Kind.AIRPORTS] = airports.write(records), len(records)
        parts = _parts_in(records)
        settings.report.note(f"The airports have {', '.join(f'{count:,} {part}' for part, count in parts.items())}.")
        blocks.append(export_waypoints.encode(groups[0], card.offset, elevations))
    blocks += [export_waypoints.encode(group, card.offset) for group in groups[len(blocks) :]]
    contents[Kind.WAYPOINTS], counts[Kind.WAYPOINTS] = [block.tobytes() for block in blocks], sum(map(len, blocks))
    return parts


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


def _each_once(groups: list[Points]) -> list[Points]:
    """A card's old waypoints repeat the layers that it was made from, with made-up identifiers among them."""
    if len(groups) == 1:
        return groups
    seen: dict[tuple[int, int, int, str], list[tuple[str, str]]] = {}
    kept = []
    for group in groups:
        names = [fit(name, NAME_LENGTH)[0] for name in group.table.values("name")]
        keys = [(x, y, code, name) for (x, y), code, name in zip(group.positions.tolist(), group.types, names)]
        same = set()
        for row, (key, ident) in enumerate(zip(keys, group.wanted)):
            for other, layer_name in seen.get(key, [])[:100]:
                if other == ident or (key[3] and not (fits(other) and fits(ident))):
                    same.add(row)
                    message = f"It is also in {layer_name}, so it was written once, with the values that it has there."
                    group.table.report.skip(Topic.NOT_NEEDED, group.table.place(row), message)
                    break
        for key, ident in zip(keys, group.wanted):
            seen.setdefault(key, []).append((ident, group.table.name))
        kept.append(group.without(same) if same else group)
    return kept


def _parts_in(records: Sequence[airports.Airport]) -> dict[str, int]:
    return {part: sum(len(getattr(record, part)) for record in records) for part in Parts._fields}


def _report_lost_parts(old: Path, parts: dict[str, int], report: Report) -> None:
    with suppress(EnigmaError):
        before = _parts_in(enigma_files.read_airports(old, Report()).airports)
        if lost := [part for part, count in before.items() if count and not parts[part]]:
            message = (
                f"The old file has {' and '.join(lost)}, and the new one has none: they are now only in AIRPORTS.BAK."
            )
            report.add(
                Topic.DOUBTFUL, Place(old.name, str(old.parent)), f"{message} To keep them, choose their layers too."
            )


def targets(folder: Path, card: Card, prepared: Prepared, report: Report) -> dict[Path, Iterable[bytes]]:
    """Where each file goes. One that is there already keeps its spelling, or a second would appear beside it."""
    existing = {kind: files.find(folder, name) if folder.is_dir() else None for kind, name in CARD_NAMES.items()}
    place = Place(CARD_NAMES[Kind.WAYPOINTS], str(folder))
    if card.airports and not card.waypoints and existing[Kind.WAYPOINTS]:
        message = "The new file holds only the airports. The old one's points and names are now in WAYPOINT.BAK."
        report.add(Topic.DOUBTFUL, place, f"{message} To keep them, add the old file's layer to WAYPOINTS.")
    if card.airports and (old := existing[Kind.AIRPORTS]):
        _report_lost_parts(old, prepared.parts, report)
    if card.waypoints and not card.airports and existing[Kind.AIRPORTS]:
        message = (
            "The folder's AIRPORTS.EWD stays as it is, and an instrument finds its airports through the waypoints."
        )
        report.add(Topic.DOUBTFUL, place, f'{message} Run "Check file or card", or export the airports too.')
    return {existing[kind] or folder / CARD_NAMES[kind]: chunks for kind, chunks in prepared.contents.items()}
