"""Doubts about a table's positions that only show once they are read."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from ..formats.mapping import AXES, GEOMETRY, POSITION, Pick
from ..support import Report, Topic, as_text, counted, listed, quoted
from ..values.countries import NAMES
from ..values.units import Flags, Floats
from .columns.picks import Doubt, Effect
from .columns.position_columns import HEMISPHERES, SAME_DEGREES, has_side
from .coordinates import column_degrees
from .parts import Settings
from .table import Table

_MOST_LOOKED_UP = 100
_FEWEST_FOR_SIXTIETHS, _FEWEST_WHOLE_DEGREES = 20, 6
_DOTTED_OVER_SIXTY = re.compile(r"[NSEW]? ?\d{1,3}\.[0-5]\d\.[6-9]\d ?[NSEW]?")


def spread(degrees: Floats) -> Floats:
    """Few enough to look each up."""
    return degrees[:: len(degrees) // _MOST_LOOKED_UP + 1]


def lands(degrees: Floats, settings: Settings) -> str:
    """Such as "in China", for a sentence that says where points lie."""
    longitude, latitude = np.median(degrees, axis=0).tolist()
    near = f"near {abs(latitude):.0f}{'NS'[latitude < 0]} {abs(longitude):.0f}{'EW'[longitude < 0]}"
    if settings.countries_at is None:
        return near
    found = Counter(codes[0] if codes else "" for codes in settings.countries_at(spread(degrees), 0))
    names = [f"in {NAMES.get(code, code)}" if code else "at sea" for code, _ in found.most_common(3)]
    return f"{listed(names)}, {near}"


def report(table: Table, degrees: Floats, is_placed: Flags, settings: Settings) -> None:
    if not len(table) or table.source.publisher or not table.questions.header:
        return
    if table.geometries is not None:
        _against_its_columns(table, degrees)
        return
    if not is_placed.all():
        _unread(table, degrees, is_placed)
    if is_placed.any():
        _with_no_side(table, degrees[is_placed], settings)
        _like_sixtieths(table, degrees[is_placed])


def _unread(table: Table, degrees: Floats, is_placed: Flags) -> None:
    """A few are slips, and cost only their own rows."""
    questions, given = table.questions, list(zip(*map(table.strings, AXES)))
    rows = [row for row in np.flatnonzero(~is_placed).tolist() if any(given[row])]
    swapped = [row for row in rows if 90 < abs(degrees[row, 1]) <= 180 and abs(degrees[row, 0]) <= 90]
    is_typo = len(swapped) < 3 and len(swapped) * 10 < len(table)
    if swapped:
        words = (
            f"{counted(len(swapped), 'row')}, such as {table.place(swapped[0]).item}, would be on the globe with "
            "latitude and longitude swapped. If the columns are swapped, all the other points are in the wrong place."
        )
        if is_typo or questions.is_position_told:
            table.report.add(Topic.DOUBTFUL, table.whole, words)
        else:
            questions.ask(Doubt(words, Effect.KEPT, swapped_picks(questions.position)))
    dotted = next((text for row in rows for text in given[row] if _DOTTED_OVER_SIXTY.fullmatch(text)), None)
    if dotted and is_placed.any() and not questions.is_position_told:
        words = f"{quoted(dotted)} cannot end in seconds, so its other positions may end in hundredths of a minute too."
        questions.ask(Doubt(f"{words} They were taken as seconds.", Effect.KEPT, questions.position))
    if len(rows) < is_placed.sum() or not rows or not questions.can_be_asked:
        return
    example = " and ".join(map(quoted, dict.fromkeys(given[rows[0]])))
    columns = questions.shown(POSITION, *AXES)
    advice = "Positions in another system than degrees, such as UTM, must be loaded as a layer with their CRS"
    cause = f"{len(rows):,} of {counted(len(table), 'row')} have no position in {columns}: one has {example}. {advice}"
    if questions.is_position_told:
        questions.misfit(cause)
    questions.ask(Doubt(f"{cause}.", Effect.KEPT, {} if swapped else questions.position))


def swapped_picks(picks: dict[str, Pick]) -> dict[str, Pick]:
    if (both := picks.get(POSITION)) is None:
        return {role: picks[other]._replace(side="") for role, other in zip(AXES, AXES[::-1])}
    return {POSITION: both._replace(order=" ".join(reversed(both.order.split())))}


def _with_no_side(table: Table, degrees: Floats, settings: Settings) -> None:
    """A side that is stated for one axis, by the user or by a minus, shows that the other has been thought of."""
    questions = table.questions
    told = questions.mapping.picks if questions.mapping else {}
    is_thought_of = any(told[it].side for it in AXES if it in told) or ((degrees < 0).any() and _has_a_minus(table))
    if POSITION in questions.position or is_thought_of:
        return
    roles = [role for role in AXES if not questions.picks[role].side and not has_side(table.values(role))]
    if not roles:
        return
    sides = _likeliest_sides(roles, degrees, settings)
    suggested = {
        role: pick._replace(side=sides[role]) if role in sides else pick for role, pick in questions.position.items()
    }
    taken = " and ".join({"latitude": "north", "longitude": "east"}[role] for role in roles)
    words = f"The columns {questions.shown(*roles)} have no sign and no side. Taken as {taken}, its points lie"
    is_in_parts = any(len(questions.picks[role].columns) > 1 for role in roles)
    questions.ask(
        Doubt(f"{words} {lands(degrees, settings)}.", Effect.KEPT if is_in_parts else Effect.KEPT_QUIETLY, suggested)
    )


def _has_a_minus(table: Table) -> bool:
    return any(text.startswith(("-", "−", "–")) for role in AXES for text in table.strings(role))


def _likeliest_sides(roles: list[str], degrees: Floats, settings: Settings) -> dict[str, str]:
    """Those that put most points into the chosen countries. They are only offered."""

    def chosen(sides: dict[str, str]) -> int:
        signs = [-1 if sides.get(role) in ("S", "W") else 1 for role in AXES[::-1]]
        found = settings.countries_at(spread(degrees) * signs, 0) if settings.countries_at else []
        return sum(not set(codes).isdisjoint(settings.choice.countries) for codes in found)

    options = [dict(zip(roles, sides)) for sides in product(*(HEMISPHERES[role] for role in roles))]
    return max(options, key=chosen) if settings.choice.countries else options[0]


def _like_sixtieths(table: Table, degrees: Floats) -> None:
    """47.30 may be 47 degrees and 30 minutes. Among true decimals, two in five are above .60."""
    fractions, questions = np.unique((np.abs(degrees) % 1).round(6)), table.questions
    is_spread = len(np.unique(degrees.astype(int))) >= _FEWEST_WHOLE_DEGREES and len(fractions) >= _FEWEST_FOR_SIXTIETHS
    if is_spread and fractions.max() < 0.6 and not questions.is_position_told:
        example = as_text(table.values("latitude")[0])
        if re.fullmatch(r"-?\d+[.,]\d+", example):
            words = (
                f"No figure in {questions.shown(*AXES)} has decimals above .60, so {quoted(example)} may be degrees "
                "and minutes. They were taken as decimal degrees. If they are not, put a space in place of each point."
            )
            questions.ask(Doubt(words, Effect.KEPT_QUIETLY, questions.position))


def _against_its_columns(table: Table, degrees: Floats) -> None:
    """A point that was moved on the map leaves its columns behind, so only most rows count."""
    questions = table.questions
    if not (questions.can_be_asked and set(AXES) <= set(table.columns)) or questions.is_position_told:
        return
    stated = column_degrees(replace(table, report=Report()), "longitude", "latitude")
    is_stated = (np.abs(stated) <= (180, 90)).all(axis=1) & np.isfinite(degrees).all(axis=1) & stated.any(axis=1)
    differ = (np.abs(stated - degrees)[is_stated] > SAME_DEGREES).any(axis=1)
    if differ.any() and differ.mean() > 0.5:
        words = f"Its points are not where its columns {questions.shown(POSITION, *AXES)} say. The points were used."
        questions.ask(Doubt(words, Effect.KEPT, {POSITION: Pick((GEOMETRY,))}))
