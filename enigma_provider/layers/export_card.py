"""All the files of a card, from any number of layers."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..card.contents import airspace_chunks, path_on
from ..formats import airports
from ..formats.kinds import CARD_NAMES, Kind
from ..formats.waypoints import NAME_LENGTH
from ..intake.inputs import Input, Settings
from ..intake.role_table import Column
from ..support.errors import EnigmaError
from ..support.report import Place, Report, Topic
from ..support.text import as_text, fit
from ..values.codes import AIRPORT_TYPES
from ..values.identifiers import fits
from ..values.units import PER_DEGREE
from . import export_airspace, export_waypoints
from .export_airports import Parts, airports_of, read_parts
from .export_points import Points, assign_idents

# A waypoint this near to an airport of its identifier is that airport: about a kilometre.
_SAME_PLACE = PER_DEGREE // 100


class Layers(NamedTuple):
    airspace: Sequence[Input]
    airports: Sequence[Input]
    parts: Mapping[str, Sequence[Input]]
    waypoints: Sequence[Input]


class Files(NamedTuple):
    contents: dict[Kind, Iterable[bytes]]
    counts: dict[Kind, int]
    written: int  # Airports are in two files, and count once.
    parts: dict[str, int]  # The airports' counts of runways, frequencies and sections.


def files_of(layers: Layers, tiled: bool, offset: int, settings: Settings) -> Files:
    if not layers.airports and any(layers.parts.values()):
        raise EnigmaError("Runways, frequencies and sections need their airports. Choose a layer for AIRPORTS too.")
    if not (layers.airspace or layers.airports or layers.waypoints):
        raise EnigmaError("There is nothing to write. Choose at least one layer of airspace, airports or waypoints.")
    progress = settings.report.progress
    made = Files({}, {}, 0, {})
    if layers.airspace:
        with progress.stage(0, 0.35):
            records = export_airspace.airspaces_of(layers.airspace, settings)
            made.contents[Kind.AIRSPACE] = airspace_chunks(records, tiled, progress)
        made.counts[Kind.AIRSPACE] = len(records)
    if layers.airports or layers.waypoints:
        with progress.stage(0.35, 1):
            _add_points(layers, offset, settings, made)
    return made._replace(written=made.counts.get(Kind.AIRSPACE, 0) + made.counts.get(Kind.WAYPOINTS, 0))


def _add_points(layers: Layers, offset: int, settings: Settings, made: Files) -> None:
    progress, count = settings.report.progress, len(layers.airports)
    with progress.stage(0, 0.4):
        sources = progress.in_stages(list(enumerate([*layers.airports, *layers.waypoints])))
        groups = [export_waypoints.read_points(source, settings, number < count) for number, source in sources]
    for fields in groups[:count]:
        groups[count:] = [_without_airports(group, fields) for group in groups[count:]]
    groups = _each_once(groups)
    assign_idents(groups, first_are_airports=count)
    with progress.stage(0.4, 0.6):
        tables = read_parts(layers.parts, settings)
    with progress.stage(0.6, 0.9):
        found = airports_of(groups[:count], tables, progress)
    if found:
        records = [record for fields in found for record in fields.records]
        made.contents[Kind.AIRPORTS], made.counts[Kind.AIRPORTS] = airports.write(records), len(records)
        made.parts.update({part: sum(len(getattr(record, part)) for record in records) for part in Parts._fields})
        settings.report.note(f"The airports have {', '.join(f'{many:,} {part}' for part, many in made.parts.items())}.")
    blocks = [export_waypoints.encode(group, offset, fields.elevations) for group, fields in zip(groups, found)]
    blocks += [export_waypoints.encode(group, offset) for group in groups[count:]]
    made.contents[Kind.WAYPOINTS] = [block.tobytes() for block in blocks]
    made.counts[Kind.WAYPOINTS] = sum(map(len, blocks))


def warn_of_stranded_airports(folder: Path, written: Collection[Kind], report: Report) -> None:
    if Kind.WAYPOINTS in written and Kind.AIRPORTS not in written and path_on(folder, Kind.AIRPORTS).exists():
        message = (
            "The folder's AIRPORTS.EWD stays as it is, and an instrument finds its airports through the waypoints. "
            'Run "Check file or card", or export the airports too.'
        )
        report.add(Topic.DOUBTFUL, Place(CARD_NAMES[Kind.WAYPOINTS], str(folder)), message)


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
