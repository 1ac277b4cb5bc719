"""Functions of release 0.1.0 whose successors take other arguments."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..formats import registry
from ..formats.enigma import Kind, Waypoints, enigma_files
from ..formats.enigma.waypoints import RECORD, Records
from ..support import Report
from ..tables.columns import recognition, weighing
from ..tables.columns.field_names import AIRSPACE, POINTS
from ..tables.columns.picks import Columns, Effect
from ..tables.columns.recognition import Match, Sample
from ..values.lengths import IDENT_LENGTH, NAME_LENGTH
from ..values.units import Ints


def read_waypoint_file(path: Path, kind: Kind, report: Report) -> Waypoints:
    return enigma_files.read_waypoints(path, report, kind)


def recognise(
    table: str, names: Sequence[str], numeric: Sequence[bool], sample: Sample
) -> tuple[str | None, dict[str, Match]]:
    source, matches = recognition.identify(table, names, numeric, sample)
    if source is None:
        _weigh(table, matches, names, sample)
    return source.name if source else None, matches


def complete(matches: dict[str, Match], names: Sequence[str], sample: Sample) -> list[str]:
    return _weigh(AIRSPACE if matches.keys() & {"lower", "upper"} else POINTS, matches, names, sample)


def _weigh(table: str, matches: dict[str, Match], names: Sequence[str], sample: Sample) -> list[str]:
    reading = weighing.weigh(table, matches, {}, Columns(names, sample, None), ())
    matches.update(reading.matches)
    return [doubt.words for doubt in reading.doubts if doubt.effect is not Effect.KEPT_QUIETLY]


def encode(idents: Sequence[str], names: Sequence[str], types: Sequence[int], data: Ints, positions: Ints) -> Records:
    """Takes values that fit their fields, and positions as rows of longitude and latitude."""
    records = np.zeros(len(idents), RECORD)
    records["longitude"], records["latitude"] = positions[:, 0], positions[:, 1]
    records["data"] = data
    records["type"] = types
    for field, texts, width in (("ident", idents, IDENT_LENGTH), ("name", names, NAME_LENGTH)):
        records[field] = np.array(texts, f"S{width}").view("u1").reshape(-1, width)
        records[f"{field}_length"] = np.count_nonzero(records[field], axis=1)
    return records


OPENAIR_FILES = registry.OPENAIR.file_filter
