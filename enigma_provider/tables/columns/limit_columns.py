"""What is still open about a table's limits once each has been weighed: a unit, a datum, or the column itself."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ...formats.mapping import LIMITS, OPTIONS, InColumn, Pick
from ...support import quoted
from ...values.altitude import OF_THE_GROUND, bare_figure, unit_in
from ...values.quantities import parse_number
from . import measure_columns, qualifiers
from .field_names import AIRSPACE, NAMES, NOUNS
from .name_words import name_for, words_of
from .picks import Columns, Doubt, Effect, is_mostly
from .recognition import SHAPEFILE_NAME_LENGTH

LIKE_A_LIMIT = re.compile(r"^\d[\d ,]*00$|\d ?(FT|F|M)\b|\bFL ?\d|GND|GROUND|SFC|UNL|AGL|MSL")
_NO_ALTITUDE = re.compile(r"\bFL ?\d|\d ?(FT|M)? ?(AGL|GND|A?SFC)")
_AMONG_WORDS = re.compile(r"\bFL ?\d|\d ?FT\b|\d ?M? ?(AGL|A?MSL)\b|\b(GND|SFC) ?- ?\d")
_OF_HEIGHTS = {"alt", "altitude", "height", "limit", "ft", "feet", "m", "fl", "agl", "amsl", "msl", "hohe", "altura"}
_ENDS = {"lower": {"from", "min", "von"}, "upper": {"to", "max", "bis"}}
_LONGEST_DATUM = 30


def doubts(picks: dict[str, Pick], settled: set[str], columns: Columns) -> Iterator[Doubt]:
    """`settled` are the roles that the user has spoken of, or that are in doubt already."""
    found = {role: picks[role] for role in LIMITS if role in picks and picks[role].columns}
    weighed = {role: pick for role, pick in found.items() if role not in settled}
    lacking = {
        option: {role: pick for role, pick in weighed.items() if measure_columns.is_open(option, pick, columns)}
        for option in ("unit", "datum")
    }
    if loose := columns.holding(qualifiers.UNITS | qualifiers.DATUMS):
        # Beside a second column of units, one that is only called "unit" no longer speaks for the whole table.
        shared = {it for option in lacking for it in qualifiers.for_the_table("upper", option, columns)} - {*loose}
        unsure = {role: _without(shared, pick) for role, pick in weighed.items() if shared & {*pick.refs}}
        if is_open := {**lacking["unit"], **lacking["datum"], **unsure}:
            columns.taken.update(loose)
            loose = sorted({*loose, *(shared if unsure else ())})
            words = f"The column {columns.shown(*loose)} holds units or datums"
            suggested = {role: _with_loose(role, pick, loose, columns) for role, pick in is_open.items()}
            yield Doubt(f"{words}, and may belong to {_shown(is_open, columns)}.", Effect.NOT_PICKED, suggested)
            return
    yield from _hints_of_the_ground(lacking["datum"], columns)
    yield from _of_drawn(weighed, columns)
    yield from _with_no_unit(found, columns)
    yield from _missing([role for role in LIMITS if role not in picks and role not in settled], bool(found), columns)


def _without(numbers: set[int], pick: Pick) -> Pick:
    unit, datum = ("" if isinstance(it, InColumn) and it.column in numbers else it for it in (pick.unit, pick.datum))
    return pick._replace(unit=unit, datum=datum)


def _with_loose(role: str, pick: Pick, loose: list[int], columns: Columns) -> Pick:
    """The nearest that follows it is the likeliest."""
    nearest = sorted(loose, key=lambda number: number < int(pick.columns[0]))
    for option in (option for option in OPTIONS[role] if measure_columns.is_open(option, pick, columns)):
        fitting = (it for it in nearest if qualifiers.words_for(role, option).issuperset(columns.words(it)))
        said: dict[str, Any] = {option: next((InColumn(it) for it in fitting if it not in pick.refs), "")}
        pick = pick._replace(**said)
    return pick


def _shown(picks: dict[str, Pick], columns: Columns) -> str:
    return columns.shown(*(pick.columns[0] for pick in picks.values()))


def _hints_of_the_ground(picks: dict[str, Pick], columns: Columns) -> Iterator[Doubt]:
    """`picks` are the limits that have figures with no datum."""
    is_bare = any(parse_number(word) for pick in picks.values() for word in columns.words(pick.columns[0]))
    hints = ["Its title"] if picks and OF_THE_GROUND.search(columns.title.upper()) else []
    for number in columns.free() if picks else ():
        values = [it for it in columns.words(number) if len(it) <= _LONGEST_DATUM]
        is_in_name = OF_THE_GROUND.search(" ".join(words_of(columns.name(number))).upper())
        if is_in_name or any(map(OF_THE_GROUND.search if is_bare else OF_THE_GROUND.fullmatch, values)):
            columns.taken.add(number)
            hints.append(f"The column {columns.shown(number)}")
    as_read = {role: pick._replace(datum="AMSL") for role, pick in picks.items()}
    for hint in hints:
        words = f"{hint} may say that limits are above the ground, and was not used."
        yield Doubt(f"{words} Those that name no datum were taken as above sea level.", Effect.KEPT, as_read)


def _of_drawn(picks: dict[str, Pick], columns: Columns) -> Iterator[Doubt]:
    is_drawn = any(columns.name(pick.columns[0]) == f"drawn_{role}" for role, pick in picks.items())
    others = (at for at, name in enumerate(columns.header, 1) if is_drawn and not name.startswith("drawn_"))
    for number in (it for it in others if not any(it in pick.refs for pick in picks.values())):
        if said := next(filter(None, map(_NO_ALTITUDE.search, columns.words(number))), None):
            words = f"The limits are the heights that it is drawn at, but the column {columns.shown(number)} has"
            yield Doubt(f"{words} {quoted(said.string[said.start() :], 20)}.", Effect.KEPT, picks)
            return


def _with_no_unit(picks: dict[str, Pick], columns: Columns) -> Iterator[Doubt]:
    """Beside feet or flight levels, a plain figure is feet, as on a chart."""
    values = {
        role: set(columns.read(role, pick)) for role, pick in picks.items() if pick.unit not in OPTIONS[role]["unit"]
    }
    bare = {role: picks[role] for role in values if any(map(bare_figure, values[role]))}
    in_feet = {role: pick._replace(unit="ft") for role, pick in bare.items()}
    longest = max(map(len, columns.header), default=0)
    for role, pick in bare.items():
        name = columns.name(pick.columns[0])
        if len(name) == longest == SHAPEFILE_NAME_LENGTH and name.lower() not in NAMES[AIRSPACE][role].split():
            words = f"The name {quoted(name)} may have lost its unit in a Shapefile. Plain numbers were taken as feet."
            yield Doubt(words, Effect.KEPT, in_feet)
    if bare and not any(unit_in(value) in ("ft", "fl") for found in values.values() for value in found):
        words = f"Nothing says in which unit {_shown(bare, columns)} gives its limits. They were taken as feet."
        yield Doubt(words, Effect.KEPT_QUIETLY, in_feet)


def _missing(roles: list[str], has_the_other: bool, columns: Columns) -> Iterator[Doubt]:
    """A table of bare outlines, such as regions, has nothing to ask about."""
    likely = [number for number in columns.free() if _may_be_a_limit(number, columns)] if roles else []
    if len(roles) == len(LIMITS) and not likely:  # A name or a remark may be all that gives them.
        numbers = range(1, len(columns.header) + 1)
        likely = [it for it in numbers if is_mostly(list(map(_AMONG_WORDS.search, columns.words(it))))][:1]
    if not roles or not (likely or has_the_other):
        return
    suggested = {}
    for role in roles:
        names = {number: columns.name(number) for number in likely}
        named = (it for it, name in names.items() if name_for(AIRSPACE, role, name) or _ENDS[role] & {*words_of(name)})
        unnamed = likely[-1 if role == "upper" else 0] if len(likely) == len(roles) else None
        number = next(named, unnamed)
        suggested[role] = measure_columns.told(AIRSPACE, role, Pick((number,)), columns) if number else Pick()
    others = f" It may be in {columns.shown(*likely)}." if likely else ""
    words = f"No column is known to hold the {' or the '.join(NOUNS[role] for role in roles)}, so it is undefined."
    yield Doubt(words + others, Effect.KEPT_QUIETLY, suggested)


def _may_be_a_limit(number: int, columns: Columns) -> bool:
    name, words = columns.name(number), columns.words(number)
    is_named = _OF_HEIGHTS & set(words_of(name)) or any(name_for(AIRSPACE, role, name) for role in LIMITS)
    return any(map(LIKE_A_LIMIT.search, words)) or bool(is_named and is_mostly([re.search(r"\d", it) for it in words]))
