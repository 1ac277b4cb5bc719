"""The faults of an airspace file."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..formats.enigma import Airspaces, airspace_reader
from ..formats.enigma.airspace import tile_name
from ..formats.enigma.dataset import airspace_doubts
from ..formats.enigma.records import airspace_of
from ..geometry import outlines, stored, tiles
from ..geometry.crossings import simple_rings
from ..geometry.dateline import jumping_rings
from ..geometry.rings import Rings
from ..geometry.stored import POINT, SHORT_SEPARATOR
from ..geometry.tiles import Tile
from ..model import TEXT_FIELDS
from ..support import Report, Topic, at_byte, counted, listed, whole
from ..values.units import DATE_LINE, Ints, on_globe
from .printable import NOT_ASCII, is_printable


class Result(NamedTuple):
    airspaces: int
    tiles: dict[int, Tile]  # For a linear file, what tiling it would give.


def check(data: bytes, report: Report) -> Result:
    with report.progress.stage(0, 0.3):
        found = airspace_reader.read(data, report)
    with report.progress.stage(0.3, 0.7):
        for batch in report.progress.batches(len(found.records), outlines.BATCH):
            _check_outlines(found, batch, report)
            for index in range(batch.start, batch.stop):
                _check_values(found, index, report)
    with report.progress.stage(0.7, 1):
        belonging = tiles.members(found.records, report.progress)
    if found.ends_with_file:
        report.add(Topic.DOUBTFUL, at_byte("end of the file", len(data)), airspace_reader.ENDS_WITH_FILE)
    if doubles := [record.name or "(no name)" for record, count in Counter(found.records).items() if count > 1]:
        what = f"{counted(len(doubles), 'airspace')} twice or more, alike in every byte: {listed(doubles)}"
        report.add(Topic.DOUBTFUL, whole("doubled airspace"), f"The file has {what}. A source may have gone in twice.")
    if found.tiled:
        _check_tiles(found, belonging, report)
    sizes = [record.size for record in found.records]
    return Result(len(sizes), tiles.loads(found.tiles if found.tiled else belonging, sizes))


def _check_outlines(found: Airspaces, batch: slice, report: Report) -> None:
    records = found.records[batch]

    def say(owner: int, message: str, topic: Topic = Topic.FAULT) -> None:
        report.add(topic, found.place(batch.start + owner), message)

    raw, separated = stored.split([record.points for record in records])
    for owner in np.flatnonzero(~separated).tolist():
        if records[owner].points.endswith(POINT.pack(*SHORT_SEPARATOR)):
            say(owner, "Its separator is stored as 200 units, where the format has 200 degrees.", Topic.DOUBTFUL)
        elif records[owner].points:
            say(owner, "The separator (latitude 200, longitude 0) behind its last ring is missing.")
    for owner in np.unique(raw.owners[raw.closed().lengths != raw.lengths]).tolist():
        say(owner, "A ring is open: its last point is not its first. An instrument should close it.", Topic.DOUBTFUL)

    rings, failures = outlines.closed_rings(records)
    for owner, cause in failures.items():
        say(owner, f"Its outline {cause}.")
    for index in np.flatnonzero(~simple_rings(rings)).tolist():
        if rings.lengths[index] < 4:
            say(int(rings.owners[index]), "A ring has fewer than three points.")
        else:
            say(int(rings.owners[index]), "A ring crosses or touches itself, or a separator between two is missing.")
    boxes = np.array([record.box for record in records], np.int64).reshape(-1, 4)
    for owner in _outside_their_box(rings, boxes):
        say(owner, "Its box does not hold all its points, so an instrument can pass it over.")
    for owner, (north, west, south, east) in enumerate(boxes.tolist()):
        if not (on_globe(north, west) and on_globe(south, east)):
            say(owner, "Its box is off the globe.")
        elif west > east and not west > 0 > east:
            say(owner, "Its box has its west edge east of its east edge, without crossing the date line.")
    for owner in np.unique(rings.owners[jumping_rings(rings)]).tolist():
        if boxes[owner, 1] > boxes[owner, 3]:
            say(owner, "A ring jumps across the date line. The format needs a ring on each side.")


def _outside_their_box(rings: Rings, boxes: Ints) -> list[int]:
    north, west, south, east = np.repeat(boxes[rings.owners], rings.lengths, axis=0).T
    x, y = rings.points[:, 0], rings.points[:, 1]
    between = np.where(west <= east, (x >= west) & (x <= east), ((x >= west) | (x <= east)) & (np.abs(x) <= DATE_LINE))
    return sorted(set(rings.owners[rings.rings_with(~between | (y > north) | (y < south))].tolist()))


def _check_values(found: Airspaces, index: int, report: Report) -> None:
    airspace = airspace_of(found.records[index])
    for doubt in airspace_doubts(airspace):
        report.add(Topic.DOUBTFUL, found.place(index), doubt)
    if not is_printable("".join(getattr(airspace, name) for name in TEXT_FIELDS)):
        report.add(Topic.DOUBTFUL, found.place(index), NOT_ASCII)


def _check_tiles(found: Airspaces, belonging: dict[int, list[int]], report: Report) -> None:
    missing: dict[int, list[int]] = {}
    for tile, rows in sorted(belonging.items()):
        for row in set(rows).difference(found.tiles.get(tile, ())):
            missing.setdefault(row, []).append(tile)
    for row, lacking in sorted(missing.items()):
        names = listed([tile_name(tile) for tile in lacking], 8)
        report.add(Topic.FAULT, found.place(row), f"It is missing from {names}, where an instrument would not show it.")
