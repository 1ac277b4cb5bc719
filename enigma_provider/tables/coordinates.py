"""A table's two columns of a position, as degrees."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

import numpy as np

from ..support import Remark, Topic, as_text
from ..values.quantities import parse_coordinate
from ..values.units import Floats
from .columns.picks import NoPosition
from .table import Table

_LEADING_ZERO = re.compile(r"\n0\d")  # Such a value may be degrees and minutes.
_IN_PARTS = re.compile(r"[-+]?\d+[- :'\"]+\d[\d.,]*")


def column_degrees(table: Table, longitude: str, latitude: str) -> Floats:
    """Positions from two columns. Not-a-number stands for what is missing or cannot be read."""
    return np.column_stack([_axis(table, longitude, "EW"), _axis(table, latitude, "NS")])


def _plain_decimals(values: list[Any]) -> Floats | None:
    """Most columns have only these and blanks, which need none of the parser's care."""
    with suppress(ValueError):
        if set(map(type, values)) == {str} and not "".join(values).encode("ascii").translate(None, b"0123456789.-"):
            joined = "\n" + "\n".join(values).replace("-", "")
            if not _LEADING_ZERO.search(joined):
                return np.fromiter(map(float, [it or "nan" for it in values]), np.float64, len(values))
    return None


def _axis(table: Table, role: str, hemispheres: str) -> Floats:
    values = table.values(role)
    degrees, others = np.full(len(values), np.nan), []
    for batch in table.report.progress.batches(len(values), 512):
        if (plain := _plain_decimals(values[batch])) is not None:
            degrees[batch] = plain
        else:
            others += [row for row in range(batch.start, batch.stop) if values[row] not in (None, "")]
    for row in table.report.progress.each(others):
        degrees[row] = None if type(values[row]) is NoPosition else parse_coordinate(values[row], hemispheres)
    in_parts = [row for row in others if _IN_PARTS.fullmatch(as_text(values[row])) and not np.isnan(degrees[row])]
    if len(in_parts) * 2 <= np.count_nonzero(~np.isnan(degrees)):
        for row in in_parts:
            text = f"was read as degrees and minutes, {degrees[row]:.5f}, though the other rows are not written so"
            table.say(row, role, Remark(Topic.DOUBTFUL, text))
    return degrees
