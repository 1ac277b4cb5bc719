"""Whether a table of no known publisher lies where the rest of the card does. A lost minus or a swap moves it far."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...formats.mapping import AXES, GEOMETRY, POSITION, Pick
from ...model import Airspace
from ...support import Topic, listed
from ...tables import position_doubts
from ...tables.columns.picks import Doubt, Effect
from ...tables.parts import Settings
from ...tables.questions import Questions
from ...values.countries import NAMES, code_of
from ...values.units import Floats, to_degrees
from .groups import Group

_BORDER_DEGREES = 0.1  # The map's borders and coasts are rough.
_FAR_DEGREES = 500 / 60  # 500 NM.


class Spread(NamedTuple):
    """Where one part's records are."""

    file: int
    boxes: Floats  # Rows of west, south, east and north, in degrees. A point is a box of no size.
    questions: Questions | None  # Of a table.
    countries: Sequence[str] = ()  # Those that it states.
    are_points: bool = True
    outside: Floats = np.empty((0, 2))  # Its table's points outside the chosen area.

    @staticmethod
    def of_group(group: Group) -> Spread:
        boxes, table = np.tile(to_degrees([site.position for site in group.sites]).reshape(-1, 2), 2), group.table
        if table is None:
            return Spread(group.file, boxes, None)
        stated = set(table.columns["country"].values) if "country" in table.columns else ()
        codes = sorted(filter(None, set(map(code_of, stated))))
        return Spread(group.file, boxes, table.questions, codes, outside=table.outside)

    @staticmethod
    def of_airspaces(file: int, airspaces: Sequence[Airspace], questions: Questions | None) -> Spread:
        north, west, south, east = to_degrees([airspace.box for airspace in airspaces]).reshape(-1, 4).T
        return Spread(file, np.column_stack([west, south, east + 360 * (west > east), north]), questions, (), False)


def check(spreads: Sequence[Spread], settings: Settings) -> None:
    for questions in {id(it.questions): it.questions for it in spreads if it.questions}.values():
        own = [it for it in spreads if it.questions is questions]
        boxes = np.concatenate([it.boxes for it in own])
        if not len(boxes):  # A swap may be why the chosen area has none of its points.
            boxes = np.tile(own[0].outside, 2).reshape(-1, 4)
        if questions.source.publisher or not len(boxes) or questions.suggested.keys() & questions.position.keys():
            continue
        others = [it.boxes for it in spreads if it.file != own[0].file and len(it.boxes)]
        stated = [code for it in own for code in it.countries]
        fault_of = partial(_cause, are_points=own[0].are_points, stated=stated, others=others, settings=settings)
        if cause := fault_of(boxes):
            words = f"{cause}: {position_doubts.lands((boxes[:, :2] + boxes[:, 2:]) / 2, settings)}."
            _ask_or_warn(words, questions, _likeliest(questions.position, boxes, fault_of), settings)


def _ask_or_warn(words: str, questions: Questions, suggested: dict[str, Pick], settings: Settings) -> None:
    """A mapping vouches for the place that the points had when it was given."""
    key, told = questions.source.mapping_key, questions.mapping if questions.is_position_told else None
    if told and (told.far or key in settings.mappings.new):
        settings.mappings.far.add(key)
        settings.report.add(Topic.DOUBTFUL, questions.source.whole, words)
        return
    questions.mapping = told._replace(far=True) if told else questions.mapping
    slips = "A minus may be missing, or latitude and longitude swapped."
    questions.ask(Doubt(f"{words} {slips}", Effect.KEPT_QUIETLY, suggested))


def _likeliest(picks: dict[str, Pick], boxes: Floats, fault_of: Callable[[Floats], str]) -> dict[str, Pick]:
    """The reading that puts the points where they belong, if a swap or a side does. It is only offered."""
    if any(pick.columns == (GEOMETRY,) for pick in picks.values()):
        return picks
    if np.abs(boxes).max() <= 90 and not fault_of(boxes[:, ::-1]):
        return position_doubts.swapped_picks(picks)
    for sides in ("W", "S", "WS") if POSITION not in picks and (boxes >= 0).all() else ():
        if not fault_of(boxes * np.tile([-1 if side in sides else 1 for side in "WS"], 2)):
            return {role: picks[role]._replace(side=it if it in sides else "") for role, it in zip(AXES, "SW")}
    return picks


def _cause(boxes: Floats, are_points: bool, stated: Sequence[str], others: list[Floats], settings: Settings) -> str:
    """A list may stray. Outlines count only if all do, since a file of regions covers the world."""
    # Points within a chosen area are where they are wanted, whatever the countries.
    chosen = () if settings.choice.extent else settings.choice.countries
    sample, countries = position_doubts.spread(boxes), stated or chosen
    if are_points and countries and settings.countries_at:
        found = settings.countries_at(sample[:, :2], _FAR_DEGREES if stated else _BORDER_DEGREES)
        if sum(set(codes).isdisjoint(countries) for codes in found) * 2 <= len(found):
            return ""
        names = listed([NAMES[code] for code in dict.fromkeys(countries)], 5)
        return "Most of its points lie " + (f"far from {names}, which it names" if stated else f"outside {names}")
    if stated or not others:
        return ""
    known = np.concatenate(others)
    known = np.unique(np.hstack([np.floor(known[:, :2]), np.ceil(known[:, 2:])]), axis=0)
    is_far = [_degrees_between(box, known) > _FAR_DEGREES for box in (sample if are_points else boxes)]
    if sum(is_far) * 2 > len(is_far) if are_points else all(is_far):
        return f"{'Most of its points' if are_points else 'Its outlines'} lie far from all the other sources"
    return ""


def _degrees_between(box: Floats, others: Floats) -> float:
    """Of latitude, to the nearest."""
    centres, halves = (others[:, :2] + others[:, 2:]) / 2, (others[:, 2:] - others[:, :2]) / 2
    steps = np.abs((centres - (box[:2] + box[2:]) / 2 + 180) % 360 - 180)
    east, north = np.maximum(steps - halves - (box[2:] - box[:2]) / 2, 0).T
    return float(np.hypot(east * np.cos(np.radians((box[1] + box[3]) / 2)), north).min())
