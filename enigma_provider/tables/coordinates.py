"""A table's two columns of a position, as degrees."""

from __future__ import annotations

import re

import numpy as np

from ..support import Remark, Topic, as_text
from ..values.quantities import parse_coordinate
from ..values.units import Floats
from .columns.picks import NoPosition
from .table import Table

_IN_PARTS = re.compile(r"[-+]?\d+[- :'\"]+\d[\d.,]*")


def column_degrees(table: Table, longitude: str, latitude: str) -> Floats:
    """Positions from two columns. Not-a-number stands for what is missing or cannot be read."""
    return np.array([_axis(table, longitude, "EW"), _axis(table, latitude, "NS")], np.float64).T.copy()


def _axis(table: Table, role: str, hemispheres: str) -> list[float | None]:
    values = table.values(role)
    # Most values are plain decimals, which need no pattern. One with a leading zero may be degrees and minutes.
    degrees = [
        float(value)
        if type(value) is str
        and value.isascii()
        and (bare := value.removeprefix("-")).replace(".", "", 1).isdigit()
        and bare[0] != "0"
        else None
        for value in values
    ]
    others = [row for row, value in enumerate(degrees) if value is None and values[row] not in (None, "")]
    for row in table.report.progress.each(others):
        degrees[row] = None if type(values[row]) is NoPosition else parse_coordinate(values[row], hemispheres)
    in_parts = [row for row in others if degrees[row] is not None and _IN_PARTS.fullmatch(as_text(values[row]))]
    if len(in_parts) * 2 <= sum(value is not None for value in degrees):
        for row in in_parts:
            text = f"was read as degrees and minutes, {degrees[row]:.5f}, though the other rows are not written so"
            table.say(row, role, Remark(Topic.DOUBTFUL, text))
    return degrees
