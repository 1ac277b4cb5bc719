"""The layer of a route's legs."""

from __future__ import annotations

from collections.abc import Sequence

from ..geometry import geodesy, legs, wkb
from ..intake.crs import Reprojection
from ..intake.schemas import LEGS
from ..support.progress import Progress
from ..values.units import METRES_PER_NM, Floats
from .layer_data import LayerData, projected


def legs_between(
    idents: Sequence[str], positions: Floats, numbers: Sequence[int], target: Reprojection, progress: Progress
) -> LayerData:
    """`numbers` are the points' places in the route, from 0. No leg bridges a missing point: nobody planned it."""
    courses, distances = (part.tolist() for part in geodesy.course_and_distance(positions[:-1], positions[1:]))
    lines = wkb.multi_lines(projected(legs.lines(positions, progress), target), len(courses))
    kept = [leg for leg in range(len(courses)) if numbers[leg + 1] == numbers[leg] + 1]
    rows = [
        (
            numbers[leg] + 1,
            *idents[leg : leg + 2],
            distances[leg] / METRES_PER_NM,
            courses[leg] if distances[leg] else None,
        )
        for leg in kept
    ]
    return LayerData.of_rows(LEGS, rows, [lines[leg] for leg in kept])
