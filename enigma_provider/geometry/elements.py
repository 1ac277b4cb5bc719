"""What outlines are drawn from: positions, circles, arcs and airways."""

from __future__ import annotations

from typing import NamedTuple, Union


class Position(NamedTuple):
    longitude: float
    latitude: float


class Circle(NamedTuple):
    centre: Position
    radius: float  # Metres, as every length here.


class ArcByAngles(NamedTuple):
    centre: Position
    radius: float
    start: float
    end: float
    clockwise: bool


class ArcBetween(NamedTuple):
    centre: Position
    start: Position
    end: Position
    clockwise: bool


class AirwayPoint(NamedTuple):
    position: Position
    width: float


Element = Union[Position, Circle, ArcByAngles, ArcBetween, AirwayPoint]
