"""Reads whole files of the three Enigma formats. This is offered to scripts, and needs no QGIS."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from ...model import Box
from ...support import Report, backups, files, naming
from . import airports_reader, airspace_reader, kinds, waypoints
from .airports_reader import Airports
from .airspace_reader import Airspaces
from .kinds import CARD_NAMES, Kind
from .waypoints import Waypoints


def read_airspace(path: str | Path, report: Report, extent: Sequence[Box] | None = None) -> Airspaces:
    kinds.require(path := Path(path), Kind.AIRSPACE)
    with naming(path):
        if extent is None:
            return airspace_reader.read(files.read_bytes(path), report)
        with files.mapped(path) as data:
            return airspace_reader.read(data, report, extent)


def read_airports(path: str | Path, report: Report) -> Airports:
    kinds.require(path := Path(path), Kind.AIRPORTS)
    with naming(path):
        return airports_reader.read(files.read_bytes(path), report)


def read_waypoints(path: str | Path, report: Report, kind: Kind = Kind.WAYPOINTS) -> Waypoints:
    """Also reads a route. `kind` is what the error for a file of another kind says was wanted."""
    kinds.require(path := Path(path), kind)
    with naming(path):
        return waypoints.read(files.read_bytes(path), report)


def path_on(folder: Path, kind: Kind) -> Path:
    """A file that is there already keeps its spelling, or a second would appear beside it."""
    return backups.in_any_case(folder, CARD_NAMES[kind])
