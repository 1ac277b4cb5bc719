"""Functions of release 0.1.0 whose successors take other arguments."""

from __future__ import annotations

from pathlib import Path

from ..formats import enigma_files
from ..formats.kinds import Kind
from ..formats.waypoints import Waypoints
from ..support.report import Report


def read_waypoint_file(path: Path, kind: Kind, report: Report) -> Waypoints:
    return enigma_files.read_waypoints(path, report, kind)
