"""Enigma's unit of position, 1/180000 degree, and units of length."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Ints = NDArray[np.signedinteger[Any]]
    Flags = NDArray[np.bool_]
    Bytes = NDArray[np.uint8]
    Numbers = NDArray[Any]
    Structures = NDArray[np.void]
else:  # numpy 1.20 has no NDArray.
    Floats = Ints = Flags = Bytes = Numbers = Structures = np.ndarray

PER_DEGREE = 180_000
POLE = 90 * PER_DEGREE
DATE_LINE = 180 * PER_DEGREE
FULL_CIRCLE = 360 * PER_DEGREE

METRES_PER_FOOT = 0.3048
METRES_PER_NM = 1852.0
METRES_PER_MILE = 1609.344
METRES_PER_UNIT = 111_195 / PER_DEGREE  # Along a meridian, on average.


def to_units(degrees: ArrayLike) -> Ints:
    """The nearest whole units. The degrees must be finite."""
    units: Ints = np.rint(np.asarray(degrees, dtype=np.float64) * PER_DEGREE).astype(np.int64)
    return units


def to_degrees(units: ArrayLike) -> Floats:
    degrees: Floats = np.asarray(units) / PER_DEGREE
    return degrees


def on_globe(latitude: Any, longitude: Any) -> Any:
    """Takes units, as numbers or as arrays. It avoids abs(), which overflows for the lowest 32-bit value."""
    return (latitude >= -POLE) & (latitude <= POLE) & (longitude >= -DATE_LINE) & (longitude <= DATE_LINE)


def position_text(latitude: int, longitude: int) -> str:
    return f"latitude {latitude / PER_DEGREE:.5f}, longitude {longitude / PER_DEGREE:.5f}"


def nearest(value: float) -> int:
    """Rounds halves away from zero, as people do."""
    return int(math.copysign(math.floor(abs(value) + 0.5), value))


def in_units(degrees: float) -> int:
    """As `to_units`, for one number."""
    return round(degrees * PER_DEGREE)
