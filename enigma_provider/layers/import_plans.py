"""A flight plan to its points and legs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..formats import flight_plans, kinds, xml_tree
from ..formats.flight_plans import Route
from ..geometry import wkb
from ..intake.crs import Reprojection
from ..intake.schemas import ROUTE
from ..support import files
from ..support.progress import Progress
from ..support.report import Report
from .layer_data import LayerData
from .route_legs import legs_between


def plan_layers(path: Path, report: Report) -> dict[str, LayerData]:
    with kinds.naming(path):
        root = xml_tree.read(files.read_text_bytes(path), path.name, report)
        read = flight_plans.read_garmin if root.tag == flight_plans.GARMIN_ROOT else flight_plans.read_little_navmap
        return route_layers(read(root, report), report.progress)


def route_layers(
    route: Route, progress: Progress, kilohertz: Sequence[int | None] | None = None
) -> dict[str, LayerData]:
    found = [(number, point) for number, point in enumerate(route) if point]
    rows = [
        (
            number + 1,
            point.ident or None,
            point.name or None,
            point.type,
            point.feet,
            kilohertz[number] if kilohertz else None,
        )
        for number, point in found
    ]
    positions = np.array([point.position for _, point in found], np.float64).reshape(-1, 2)
    points = LayerData.of_rows(ROUTE, rows, wkb.points(positions))._replace(lines=[point.line for _, point in found])
    idents, numbers = [point.ident for _, point in found], [number for number, _ in found]
    return {"route": points, "legs": legs_between(idents, positions, numbers, Reprojection(), progress)}
