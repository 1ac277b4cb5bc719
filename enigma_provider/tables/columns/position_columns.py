"""Weighs the columns that may hold a position, whole or in parts. One reading must explain them all."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, islice
from typing import Any, NamedTuple

from ...formats.mapping import AXES, LATITUDE_FIRST, LONGITUDE_FIRST, POSITION, InColumn, Pick, Ref
from ...support import as_text, quoted
from ...values.quantities import parse_coordinate, parse_number
from .field_names import POINTS, SIDES
from .name_words import DEGREES, JOINED_S, MINUTES, OF_POSITIONS, SECONDS, both_axes_in, known_words, name_for, words_of
from .picks import (
    SAMPLE_ROWS,
    TWO_NUMBERS,
    Columns,
    Doubt,
    Effect,
    NoPosition,
    is_mostly,
    match_of,
    of_several,
    position_in,
    whole_number,
)
from .recognition import Match

HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
SIDE_WORDS = {
    role: {word.upper() for word, side in SIDES.items() if side in HEMISPHERES[role]} | more
    for role, more in (("latitude", {"SÜD"}), ("longitude", {"O"}))
}
_SIGNS, _S = {"+", "-"}, {"S", JOINED_S}
# Two statements of one position differ by their rounding: to whole minutes or two decimals, or else to less.
SAME_DEGREES, _SAME_FINE_DEGREES = 0.02, 0.002
_WHOLE_DEGREES = re.compile(r"[-+NSEW]? ?\d{1,3} ?[°º˚D]?")


class Weighed(NamedTuple):
    picks: dict[str, Pick]  # For the two axes, or else for POSITION.
    matches: dict[str, Match]
    doubts: list[Doubt]


def weigh(told: dict[str, Pick], columns: Columns) -> Weighed:
    """Takes the columns that it explains. `told` is what a mapping says of the position, and is not weighed."""
    if POSITION in told:
        both = told[POSITION]._replace(
            order=told[POSITION].order or _order_of(told[POSITION], columns) or LATITUDE_FIRST
        )
        return Weighed({POSITION: both}, {role: match_of(role, both, columns) for role in AXES if both.columns}, [])
    of_both = [pick for number in columns.free() if (pick := _of_both(number, columns))]
    found, faults = {}, list[str]()
    for role in AXES:
        if role in told:
            found[role] = [_with_its_side(role, told[role], columns)] if told[role].columns else []
        else:
            found[role] = _ranked(role, [*_of_axis(role, columns, faults), *of_both], columns)
    columns.taken.update(ref for picks in found.values() for pick in picks for ref in pick.refs)
    if not all(found.values()):
        return Weighed({}, {}, [])
    best = {role: picks[0] for role, picks in found.items()}
    suggested = dict(best)
    for role in (role for role in AXES if role not in told):
        faults += _differences(role, found[role], columns)
        faults += _left_over(role, best, suggested, columns) if len(found[role]) == 1 else []
    if faults and (lettered := [it for it in of_both if _has_letters(it.columns[0], columns)]) and not told:
        suggested = dict.fromkeys(AXES, lettered[0])  # No swap and no lost minus can hide in it.
    if faults:
        return Weighed({}, {}, [Doubt(" ".join(dict.fromkeys(faults)), Effect.REFUSED, _for_a_mapping(suggested))])
    matches = {role: _match(role, picks, columns) for role, picks in found.items()}
    is_alone = all(len(picks) == 1 for picks in found.values())
    return Weighed(_for_a_mapping(best), matches, list(_order_doubts(best["latitude"], columns) if is_alone else ()))


def has_any(columns: Columns) -> bool:
    """Whether each axis has a column that is named so, and holds something."""
    names = [columns.name(number) for number in columns.free()]
    return all(any(name_for(POINTS, role, it) or both_axes_in(it) is not None for it in names) for role in AXES)


def _for_a_mapping(picks: dict[str, Pick]) -> dict[str, Pick]:
    return next(({POSITION: pick} for pick in picks.values() if pick.order), picks)


def _order_of(pick: Pick, columns: Columns) -> str:
    """As its name has it."""
    return (both_axes_in(columns.name(pick.columns[0])) or "") if pick.columns else ""


def _of_both(number: int, columns: Columns) -> Pick | None:
    """A "position" is also a rank, or a controller's post."""
    order = both_axes_in(columns.name(number))
    is_one = order is not None and any(position_in(word, order == LONGITUDE_FIRST) for word in columns.words(number))
    return Pick((number,), order=order or LATITUDE_FIRST) if is_one else None


def _order_doubts(pick: Pick, columns: Columns) -> Iterator[Doubt]:
    if pick.order and not _order_of(pick, columns) and any(map(TWO_NUMBERS.fullmatch, columns.words(pick.columns[0]))):
        words = f"The column {columns.shown(*pick.columns)} does not say which comes first."
        yield Doubt(f"{words} It was read as latitude, then longitude.", Effect.KEPT, {POSITION: pick})


def _of_axis(role: str, columns: Columns, faults: list[str]) -> list[Pick]:
    names = {number: name_for(POINTS, role, columns.name(number)) for number in columns.free()}
    family = {number: name.meanings for number, name in names.items() if name and name.is_plain}
    # Beside a latitude, x and y are another system's.
    family = {it: family[it] for it in family if not {"x", "y"} & set(words_of(columns.name(it))[:1])} or family
    sides = [it for it in columns.holding(SIDE_WORDS[role] | _SIGNS) if names[it] or _is_side_name(columns.name(it))]
    minutes = [number for number in family if MINUTES in family[number] and DEGREES not in family[number]]
    # Beside "lat_m", "lat_s" is seconds.
    seconds = [it for it in family if it not in minutes and (SECONDS in family[it] or (minutes and family[it] & _S))]
    wholes = [number for number in family if number not in (*sides, *minutes, *seconds)]
    picks, parts = [], [it for it in (*minutes[:1], *seconds[:1]) if it not in sides]
    for number in wholes:
        own = [number]
        if is_mostly([_WHOLE_DEGREES.fullmatch(whole_number(it) if parts else it) for it in columns.words(number)]):
            own, parts = [number, *(parts or _parts_after(number, columns))], []
        picks.append(pick := _with_its_side(role, Pick(tuple(own)), columns, sides))
        is_open = not (pick.side or _has_letters(number, columns) or any("-" in it for it in columns.words(number)))
        if "O" in family[number] and is_open:
            faults.append(f"The O in {columns.shown(number)} is east in German, and west in French or Spanish.")
        if JOINED_S in family[number] and is_open and role == "latitude":
            faults.append(f"The S in {columns.shown(number)} may mean south.")
    used = {ref for pick in picks for ref in pick.refs}
    if rest := [number for number in (*minutes, *seconds) if picks and number not in used and number not in sides]:
        faults.append(f"The column {columns.shown(*rest)} may be a part of the {role} in {columns.shown(wholes[0])}.")
    if seconds and not minutes and picks and seconds[0] in used:
        faults.append(f"The {role} has seconds in {columns.shown(seconds[0])}, and no minutes.")
    columns.taken.update(sides if picks else ())
    return picks


def _is_side_name(name: str) -> bool:
    return "".join(words_of(name)) in ("ns", "ew", "we", "ow", "eo")


def _parts_after(number: int, columns: Columns) -> list[int]:
    """Those that are called only "min" and "sec"."""
    parts: list[int] = []
    for following, part in enumerate((MINUTES, SECONDS), number + 1):
        name = columns.name(following) if following in columns.free() else ""
        words = known_words("".join(words_of(name)), OF_POSITIONS)
        if not words or ({OF_POSITIONS[word] for word in words} - {""} != {part} and (part, words) != (SECONDS, ["s"])):
            break
        parts.append(following)
    return parts


def _with_its_side(role: str, pick: Pick, columns: Columns, named: Sequence[int] = ()) -> Pick:
    """From a column of sides that has its name, or stands beside it. Values with a side of their own need none."""
    words = columns.words(pick.columns[0])
    if pick.side or _has_letters(pick.columns[-1], columns):
        return pick
    first, last = int(min(pick.columns, key=int)), int(max(pick.columns, key=int))
    beside = [number for number in columns.holding(SIDE_WORDS[role]) if number in (first - 1, last + 1)]
    beside = [number for number in beside if _may_name_a_side(number, role, columns)]
    said = name_for(POINTS, role, columns.name(first))
    sides = [] if any(word.startswith("-") for word in words) else [*named, *beside]
    in_name = [side for side in HEMISPHERES[role] if said and side in said.meanings]
    return pick._replace(side=InColumn(sides[0]) if sides else "".join(in_name[:1]))


def _may_name_a_side(number: int, role: str, columns: Columns) -> bool:
    """A wind and a circuit have sides too. Two such columns, one beside each axis, leave no doubt."""
    other = AXES[role == "latitude"]
    near = (it for it in range(1, len(columns.header) + 1) if name_for(POINTS, other, columns.name(it)))
    neighbours = {it + step for it in near for step in (-1, 1, 2, 3)} & {*range(1, len(columns.header) + 1)}
    has_a_twin = any(columns.words(it) and SIDE_WORDS[other].issuperset(columns.words(it)) for it in neighbours)
    return has_a_twin or set(words_of(columns.name(number))) <= {"side", *OF_POSITIONS} - {"dir", "direction"}


def _has_letters(number: Ref, columns: Columns) -> bool:
    return is_mostly([re.search("[NSEW]", word) for word in columns.words(number)])


def degrees_of(role: str, value: Any) -> float | None:
    degrees = None if type(value) is NoPosition else parse_coordinate(value, HEMISPHERES[role])
    return degrees if degrees is not None and abs(degrees) <= (90 if role == "latitude" else 360) else None


def has_side(values: Sequence[Any]) -> bool:
    """Decimal degrees go by their sign. Degrees and minutes with no letter and no minus anywhere do not tell."""
    firsts = islice(filter(None, map(as_text, values)), SAMPLE_ROWS)
    is_decimal = is_mostly([parse_number(text) is not None for text in firsts])
    return is_decimal or any(re.search(r"^[-+−–]|[NSEWnew]", text) for text in map(as_text, values))


def _ranked(role: str, picks: list[Pick], columns: Columns) -> list[Pick]:
    """The most exact first. One that is no position at all, as in another system, is no second reading."""
    if len(picks) < 2:
        return picks
    values = {pick: columns.read(role, pick)[:SAMPLE_ROWS] for pick in picks}
    readable = [pick for pick in picks if any(degrees_of(role, value) is not None for value in values[pick])]

    def rank(pick: Pick) -> tuple[bool, bool, float]:
        is_read = is_mostly([degrees_of(role, value) is not None for value in values[pick] if as_text(value)])
        texts = [" ".join(it) for it in zip(*map(columns.sample, pick.columns)) if it[0]]
        digits = sum(len(re.findall(r"\d", text)) for text in texts) / len(texts or [""]) / (2 if pick.order else 1)
        return is_read, has_side(values[pick]), digits

    return sorted(readable, key=rank, reverse=True) or picks[:1]


def _differences(role: str, picks: Sequence[Pick], columns: Columns) -> Iterator[str]:
    if words := columns.too_many(picks, role):
        yield words
        return
    values = {pick: columns.read(role, pick) for pick in picks if len(picks) > 1}
    for one, other in combinations(picks, 2):
        signed = float if has_side(values[one]) and has_side(values[other]) else abs
        both = [pair for pair in zip(values[one], values[other]) if all(map(as_text, pair))]
        pairs = [(degrees_of(role, first), degrees_of(role, second)) for first, second in both]
        if is_mostly([pair.count(None) == 1 for pair in pairs]):
            yield f"{columns.rivalry(one, other, role)}, and only one of them can be read."
            return
        for first, second in pairs:
            if first is None or second is None:
                continue
            apart = abs((signed(first) - signed(second) + 180) % 360 - 180)
            if apart > _SAME_FINE_DEGREES and (apart > SAME_DEGREES or not (_is_rough(first) or _is_rough(second))):
                yield f"{columns.rivalry(one, other, role)}, and they differ: {first:.4f} and {second:.4f}."
                return


def _is_rough(degrees: float) -> bool:
    return any(abs(steps - round(steps)) < 1e-6 for steps in (degrees * 60, degrees * 100))


def _match(role: str, picks: Sequence[Pick], columns: Columns) -> Match:
    """A later one fills the rows that the first lacks, unless it has no side."""
    others = [pick for pick in picks[1:] if has_side(columns.read(role, pick))]
    if not others:
        return match_of(role, picks[0], columns)
    return of_several(role, [picks[0], *others], columns, partial(_first_readable, role))


def _first_readable(role: str, values: list[Any]) -> Any:
    return next((value for value in values if degrees_of(role, value) is not None), values[0])


def _left_over(role: str, best: dict[str, Pick], suggested: dict[str, Pick], columns: Columns) -> Iterator[str]:
    """The columns that may finish the axis, though no name says so. `suggested` gets the reading in which they do."""
    pick, its_own = best[role], f"the {role} in {columns.shown(*best[role].columns)}"
    last, free = int(max(pick.columns, key=int)), columns.free()
    texts = [" ".join(filter(None, cells)) for cells in zip(*map(columns.sample, pick.refs))]
    rest: list[int] = []
    if last + 1 in free and len(pick.columns) < 3 and not (pick.order and position_in(texts[0])):
        pairs = [pair for pair in zip(columns.sample(last), columns.sample(last + 1)) if all(pair)]
        if is_mostly([not re.search("[.,]|[NSEW]$", one) and re.match(r"[.,]?\d", other) for one, other in pairs]):
            rest = [last + 1]
    is_whole = all(
        len(it.columns) == 1 and all(map(_WHOLE_DEGREES.fullmatch, columns.words(it.columns[0])))
        for it in best.values()
    )
    if is_whole:
        rest += [number for number in free if number not in rest and _may_be_sixtieths(number, columns)]
    if rest:
        parts = [it for it in (last + 1, last + 2) if it in free and _may_be_sixtieths(it, columns)]
        suggested[role] = pick._replace(columns=(*pick.columns, *(parts if last + 1 in parts else ()))[:3])
        example = quoted(columns.words(rest[0])[0], 30)
        yield f"The column {columns.shown(*rest)}, with {example}, may be a part of {its_own}."
    is_signed = any(word.startswith("-") for it in best.values() for word in columns.words(it.columns[0]))
    if not (pick.side or pick.order or is_signed or any(re.search("[NSEW]", text) for text in texts)):
        for number in columns.holding(SIDE_WORDS[role]):
            if any(word[0] in "SWOZ" for word in columns.words(number)):
                if {"side", "direction"} & {*words_of(columns.name(number))[:1]}:
                    suggested[role] = suggested[role]._replace(side=InColumn(number))
                yield f"The column {columns.shown(number)} may say on which side {its_own} lies."


def _may_be_sixtieths(number: int, columns: Columns) -> bool:
    figures = [parse_number(word.rstrip("'’′´\"”″NSEW "), ",") or parse_number(word) for word in columns.words(number)]
    return is_mostly([figure is not None and 0 <= figure <= 60 for figure in figures])
