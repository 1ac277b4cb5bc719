"""Decides each role's columns: as the user has said, as the publisher has them, or by weighing them."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field

from ...formats.mapping import AXES, FREQUENCIES, LIMITS, OPTIONS, POSITION, Pick
from . import limit_columns, measure_columns, position_columns
from .field_names import AIRSPACE, NAMES, POINTS
from .picks import Columns, Doubt, Effect, match_of
from .recognition import Match

_OF_THE_POSITION = (*AXES, POSITION)


@dataclass
class Reading:
    matches: dict[str, Match]
    picks: dict[str, Pick] = field(default_factory=dict)  # The same, as a mapping would say it, with columns by number.
    doubts: list[Doubt] = field(default_factory=list)


def weigh(
    kind: str,
    by_name: dict[str, Match],
    told: dict[str, Pick],
    columns: Columns,
    fixed: Collection[str],
    unit: str = "",
) -> Reading:
    """`by_name` is what the names have found, and stands for the `fixed` roles. `unit` is the mapping's for all."""
    measures = [role for role in NAMES[kind] if role in OPTIONS and role not in AXES]
    open_roles = [role for role in measures if role not in told and role not in fixed]
    said_of_position = {role: pick for role, pick in told.items() if role in _OF_THE_POSITION}
    is_blank = any(role in by_name and not columns.words(by_name[role].main + 1) for role in AXES)
    is_open = not (set(AXES) & set(fixed) or (is_blank and not position_columns.has_any(columns)))
    has_position = kind == POINTS and bool(said_of_position or is_open)
    dropped = {*told, *open_roles, *(AXES if has_position else ())}
    reading = Reading({role: match for role, match in by_name.items() if role not in dropped})
    reading.picks = {role: Pick((it.present[0] + 1,)) for role, it in reading.matches.items() if not it.convert}
    named = {role: by_name[role].main + 1 for role in open_roles if role in by_name}
    columns.taken.update(index + 1 for match in reading.matches.values() for index in match.present)
    columns.taken.update([*named.values(), *(ref for pick in told.values() for ref in pick.refs)])
    if has_position:
        picks, matches, reading.doubts = position_columns.weigh(said_of_position, columns)
        reading.picks.update(picks)
        reading.matches.update(matches)
    for role, pick in told.items():
        if role not in _OF_THE_POSITION:
            _take(reading, role, measure_columns.told(kind, role, pick, columns) if role in measures else pick, columns)
    for role in (role for role in LIMITS if role in told and reading.picks[role].unit in ("ft", "m")):
        if told[role].columns and (match := measure_columns.with_its_levels(role, reading.picks[role], columns)):
            reading.matches[role] = match
    # A column that is only called "unit" belongs to the limits, or else to a table's only length.
    has_one_length = len({"elev_ft", "length_ft", "width_ft"} & {*by_name, *told}) == 1
    for role in open_roles:
        weighed = measure_columns.weigh(kind, role, named.get(role), columns, role in LIMITS or has_one_length)
        if weighed.doubt:
            reading.doubts.append(weighed.doubt)
        elif weighed.pick and weighed.match:
            reading.picks[role], reading.matches[role] = weighed.pick, weighed.match
    for role in (role for role in measures if unit and role not in FREQUENCIES and role in reading.matches):
        pick = reading.picks.get(role, Pick())
        if pick.columns and not pick.unit and reading.matches[role].present == [int(ref) - 1 for ref in pick.refs]:
            _take(reading, role, pick._replace(unit=unit), columns)
    if kind == AIRSPACE:
        _weigh_the_limits(reading, {*told, *fixed}, fixed, columns)
    return reading


def _take(reading: Reading, role: str, pick: Pick, columns: Columns) -> None:
    columns.taken.update(pick.refs)
    reading.picks[role] = pick
    if pick.columns or pick.value:
        reading.matches[role] = match_of(role, pick, columns)


def _weigh_the_limits(reading: Reading, settled: set[str], fixed: Collection[str], columns: Columns) -> None:
    settled.update(role for doubt in reading.doubts for role in doubt.suggested)
    picks = {role: pick for role, pick in reading.picks.items() if role not in fixed}
    for doubt in limit_columns.doubts(picks, settled, columns):
        reading.doubts.append(doubt)
        for role in doubt.suggested if doubt.effect is Effect.NOT_PICKED else ():
            del reading.picks[role], reading.matches[role]
