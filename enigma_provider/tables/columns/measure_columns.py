"""Weighs the columns that may hold a limit, a length or a frequency. One reading must explain them all."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import combinations
from typing import Any, NamedTuple

from ...formats.mapping import FREQUENCIES, LIMITS, OPTIONS, InColumn, Pick, Ref
from ...support import as_text, key_of, quoted
from ...values.altitude import UNDEFINED, UNLIMITED_FEET, Code, datum_in, parse_limit, unit_in
from ...values.frequency import ANY_BAND, parse_frequencies
from ...values.quantities import parse_feet, parse_number, tidy
from . import qualifiers
from .field_names import NAMES, NOUNS, joined
from .name_words import DATUM_COLUMN, UNIT_COLUMN, Name, meanings_in, name_for, stem_of
from .picks import Columns, Doubt, Effect, field_unit, is_mostly, match_of, of_several
from .recognition import Match

# Two statements of one height differ by their rounding. For a limit, metres are given to the nearest 50.
_LIMIT_SLACK_FEET, _LENGTH_SLACK_FEET, _SHARE = 85, 4, 0.01
_LOWEST_FOR_UNLIMITED = 45_000


class Weighed(NamedTuple):
    pick: Pick | None = None
    match: Match | None = None
    doubt: Doubt | None = None


class _Statement(NamedTuple):
    """What one column says in one row."""

    figure: float  # Feet, or hertz.
    datum: Code | None = None  # Where it is stated.
    is_word: bool = False  # Such as GND.


def weigh(kind: str, role: str, named: int | None, columns: Columns, may_share: bool) -> Weighed:
    """Takes the columns that it explains. `named` is the one that the role's usual names have found, and with
    `may_share` a column for the whole table may give the unit.
    """
    family = _family(kind, role, named, columns)
    figures = _rivals(role, family, columns)
    if not figures:
        return Weighed(pick := Pick((named,)), match_of(role, pick, columns)) if named else Weighed()
    own = [number for number in family if number not in figures and _may_qualify(number, family[number], columns)]
    # Beside "upperValue", the unit's column says nothing of "upperM".
    bare = [number for number in figures if not _word(role, "unit", family[number])] or figures
    picks = [
        _completed(role, Pick((it,)), family[it], own if it in bare else [], may_share and it in bare, columns)
        for it in figures
    ]
    columns.taken.update(ref for pick in picks for ref in pick.refs)
    fault = next(_faults(role, picks, own, columns), None)
    if fault is None and len(picks) > 1:
        picks, fault = _reconciled(role, picks, columns)
    if fault:
        columns.taken.update(own)
        return Weighed(doubt=Doubt(fault, Effect.NOT_PICKED, {role: picks[0]}))
    if len(picks) == 1:
        return Weighed(picks[0], match_of(role, picks[0], columns))
    return Weighed(picks[0], of_several(role, picks, columns, partial(_best, role, picks, columns.decimal_mark)))


def told(kind: str, role: str, pick: Pick, columns: Columns) -> Pick:
    """A column that the user has chosen keeps what its name and its neighbours say, where the user says nothing."""
    if len(pick.columns) != 1:
        return pick
    name = columns.name(number := pick.columns[0])
    speaks_of = next((it for it in (role, *LIMITS) if it in NAMES[kind] and name_for(kind, it, name)), None)
    family = _family(kind, speaks_of, None, columns) if speaks_of else {}
    for other in _of_its_stem(role, number, columns):
        family.setdefault(other, Name(meanings_in(role, columns.name(other)), False))
    own = [it for it in family if it != number and _may_qualify(it, family[it], columns)]
    said = (speaks_of and name_for(kind, speaks_of, name)) or Name(meanings_in(role, name), False)
    is_bare = not _word(role, "unit", said)
    return _completed(role, pick, said, own if is_bare else [], is_bare and role in LIMITS, columns)


def with_its_levels(role: str, pick: Pick, columns: Columns) -> Match | None:
    """Beside a chosen column such as "to (ft)", "to (fl)" tells which of its limits are flight levels."""
    for number in _of_its_stem(role, pick.columns[0], columns):
        if "FL" in meanings_in(role, columns.name(number)):
            picks, fault = _reconciled(role, [pick, Pick((number,), unit="FL")], columns)
            if not fault:
                columns.taken.add(number)
                return of_several(role, picks, columns, partial(_best, role, picks, columns.decimal_mark))
    return None


def _of_its_stem(role: str, number: Ref, columns: Columns) -> list[int]:
    stem = stem_of(role, columns.name(number))
    return [other for other in columns.free() if stem and stem_of(role, columns.name(other)) == stem]


def _family(kind: str, role: str, named: int | None, columns: Columns) -> dict[int, Name]:
    """The columns whose names speak of the role, the likeliest first."""
    family = {}
    for number in sorted({*columns.free(), *filter(None, [named])}, key=lambda number: (number != named, number)):
        name = columns.name(number)
        found = name_for(kind, role, name) or (Name(frozenset(), True) if number == named else None)
        # In "lowerCeiling" and "upper_floor", the first word decides.
        other = {"lower": "upper", "upper": "lower"}.get(role)
        if found and columns.words(number) and not (other and key_of(name).startswith(other)):
            family[number] = found._replace(is_plain=True) if number == named else found
    return family


def _rivals(role: str, family: dict[int, Name], columns: Columns) -> list[int]:
    """The columns that could be the value itself."""
    drawn = [number for number in family if columns.name(number) == f"drawn_{role}"]

    def is_value(number: int) -> bool:
        words = columns.words(number)
        if not family[number].is_plain and qualifiers.ALL.issuperset(words) and number not in drawn:
            return False
        has_figures = role in LIMITS and family[number].is_plain and any(re.search(r"\d", word) for word in words)
        return has_figures or is_mostly([_statement(role, word, None, ".") for word in words])

    values = [it for it, name in family.items() if not name.meanings & {UNIT_COLUMN, DATUM_COLUMN} and is_value(it)]
    plain = [number for number in values if family[number].is_plain]
    if role == "elev_ft":  # Beside an elevation, a height or an altitude is something else.
        plain = [number for number in plain if "ele" in key_of(columns.name(number))] or plain
    if role not in LIMITS:
        return plain
    return [*plain, *(it for it in values if it not in plain and it not in drawn)] if plain else drawn


def _may_qualify(number: int, name: Name, columns: Columns) -> bool:
    return bool(name.meanings & {UNIT_COLUMN, DATUM_COLUMN}) or qualifiers.ALL.issuperset(columns.words(number))


def _word(role: str, option: str, name: Name) -> str:
    found = [word for word in OPTIONS[role].get(option, ()) if word in name.meanings]
    return found[0] if len(found) == 1 else ""


def _completed(role: str, pick: Pick, name: Name, own: Sequence[int], may_share: bool, columns: Columns) -> Pick:
    """With its unit and datum: from a column of its `own`, or one for the whole table, or its name."""
    for option in (option for option in OPTIONS[role] if not getattr(pick, option)):
        allowed, said = qualifiers.words_for(role, option), _word(role, option, name)
        fitting = [number for number in own if allowed.intersection(columns.words(number))]
        fitting.sort(key=lambda number: not allowed.issuperset(columns.words(number)))
        if may_share and _lacks(option, pick, columns):
            fitting += qualifiers.for_the_table(role, option, columns)
        other = next((InColumn(number) for number in fitting if number not in pick.refs), None)
        if other and said and not _contradicts(option, said, other, pick, columns):
            columns.taken.add(other.column)
            other = None
        words: dict[str, Any] = {option: other or said}
        pick = pick._replace(**words)
    return pick


def is_open(option: str, pick: Pick, columns: Columns) -> bool:
    """Whether nothing gives the unit, or the datum, of some figure."""
    is_level = option == "datum" and pick.unit == "FL"
    return not (getattr(pick, option) or is_level) and _lacks(option, pick, columns)


def _lacks(option: str, pick: Pick, columns: Columns) -> bool:
    """Whether a figure of its column names no unit, or no datum."""
    figures = [word for word in columns.words(pick.columns[0]) if re.search("[1-9]", word) and unit_in(word) != "fl"]
    return any(not (unit_in if option == "unit" else datum_in)(word) for word in figures)


def _contradicts(option: str, said: str, other: InColumn, pick: Pick, columns: Columns) -> bool:
    pairs = set(zip(columns.sample(pick.columns[0]), columns.sample(other.column)))
    return any(qualifiers.meaning(option, word) not in ("", said) for value, word in pairs if parse_number(value))


def _faults(role: str, picks: Sequence[Pick], own: Sequence[int], columns: Columns) -> Iterator[str]:
    """What keeps the columns from being one value, apart from their figures."""
    noun, main = NOUNS[role], picks[0].columns[0]
    if words := columns.too_many(picks, noun):
        yield words
    for number in (number for number in own if number not in columns.taken):
        example = quoted(columns.words(number)[0], 30)
        yield f"The column {columns.shown(number)}, with {example}, may change the {noun} in {columns.shown(main)}."
    for pick in picks:
        value = pick.columns[0]
        name, following = columns.shown(value), int(value) + 1
        for option in OPTIONS[role]:
            other, said = getattr(pick, option), _word(role, option, Name(meanings_in(role, columns.name(value)), True))
            if isinstance(other, InColumn) and said and _contradicts(option, said, other, pick, columns):
                yield f"The column {columns.shown(other.column)} gives another {option} than the name {name}."
        if following in columns.free() and _continues(role, pick, following, columns):
            columns.taken.add(following)
            yield f"The column {columns.shown(following)} may hold the last digits of {name}, or the rest of it."


def _continues(role: str, pick: Pick, following: int, columns: Columns) -> bool:
    """118,105 and 1,450 fall into two columns where a comma also separates those, and 500 m AGL where a space does."""
    pairs = [pair for pair in zip(columns.sample(pick.columns[0]), columns.sample(following)) if pair[1]]
    front, back = (r"1[0-3]\d", r"\d{1,3}") if role in FREQUENCIES else (r"\d\d?", r"\d{3}\b.*")
    if pairs and all(re.fullmatch(front, one) and re.fullmatch(back, other) for one, other in pairs):
        return True
    if qualifiers.ALL.issuperset(columns.words(following)):  # It is weighed as a unit or a datum.
        return False
    read = partial(parse_limit, upper=role == "upper", unit=field_unit(role, pick))
    words = [(one, other) for one, other in pairs if role in LIMITS and not (one.isdigit() and other[0].isdigit())]
    whole = [(read(one)[0], *read(f"{one} {other}")) for one, other in words]
    return is_mostly([limit not in (alone, UNDEFINED) and not remark for alone, limit, remark in whole])


def _reconciled(role: str, picks: list[Pick], columns: Columns) -> tuple[list[Pick], str | None]:
    """Each with its unit, which a column that names none gets from those that it agrees with. Or else the fault."""
    values = {pick.columns: columns.read(role, pick) for pick in picks}
    sure = [pick for pick in picks if pick.unit or role in FREQUENCIES or not _lacks("unit", pick, columns)]
    is_stated = bool(sure)
    for pick in [pick for pick in picks if pick not in sure]:
        options = [pick._replace(unit=unit) for unit in OPTIONS[role]["unit"]] if is_stated else [pick]
        fitting = [it for it in options if not any(_difference(role, it, other, values, columns) for other in sure)]
        if len(fitting) > 1 and not any(unit_in(word) in ("ft", "fl") for word in columns.words(pick.columns[0])):
            return picks, _conflict(role, pick, sure[0], "and only one of them names its unit", columns)
        sure.append(next(iter(fitting), pick))
    sure.sort(key=lambda pick: (pick.unit == "m", list(values).index(pick.columns)))
    for one, other in combinations(sure, 2):
        if cause := _difference(role, one, other, values, columns):
            return sure, _conflict(role, one, other, cause, columns)
    return sure if is_stated else sure[:1] if all(map(as_text, values[sure[0].columns])) else sure, None


def _conflict(role: str, one: Pick, other: Pick, cause: str, columns: Columns) -> str:
    return f"{columns.rivalry(one, other, NOUNS[role])}, {cause}."


def _difference(
    role: str, one: Pick, other: Pick, values: dict[tuple[Ref, ...], list[Any]], columns: Columns
) -> str | None:
    units, mark = (field_unit(role, one), field_unit(role, other)), columns.decimal_mark
    pairs = dict.fromkeys(zip(values[one.columns], values[other.columns]))
    for pair in pairs:
        first, second = (_statement(role, value, unit, mark) for value, unit in zip(pair, units))
        is_unread = role in LIMITS and all(map(as_text, pair)) and (first is None) != (second is None)
        if is_unread or (first and second and not _agree(role, first, second)):
            return f"and they differ: {quoted(as_text(pair[0]), 30)} and {quoted(as_text(pair[1]), 30)}"
    # A column of flight levels is filled where the limit is one. If it is filled everywhere, it does not tell where.
    for at, pick in enumerate((one, other)):
        both = [pair[1 - at] for pair in pairs if as_text(pair[at])]
        is_told_apart = len(both) < len(pairs) or any(unit_in(it) == "fl" or datum_in(it) for it in both)
        if pick.unit == "FL" and not is_told_apart:
            return "the one as a flight level, and the other as an altitude"
    return None


@lru_cache(maxsize=4096)
def _statement(role: str, value: Any, unit: str | None, decimal_mark: str | None) -> _Statement | None:
    if role in FREQUENCIES:
        found = parse_frequencies(value, ANY_BAND, unit)[0]
        return _Statement(found[0]) if found else None
    if role not in LIMITS:
        feet = parse_feet(value, unit, decimal_mark)[0]
        return None if feet is None else _Statement(feet)
    limit, upper = parse_limit(value, role == "upper", unit)[0], role == "upper"
    if limit == UNDEFINED:
        return None
    is_word = not re.search(r"\d", as_text(value))
    is_stated = limit.code != Code.AMSL or datum_in(value)
    return _Statement(limit.feet(upper) or 0, limit.code if is_stated and not is_word else None, is_word)


def _agree(role: str, one: _Statement, other: _Statement) -> bool:
    low, high = sorted((one.figure, other.figure))
    if role in FREQUENCIES:  # A beacon may have one in each band.
        return low == high or high > 10 * low
    if high == UNLIMITED_FEET or low == UNLIMITED_FEET:
        return low >= _LOWEST_FOR_UNLIMITED
    if Code.AGL in (one.datum, other.datum) and None not in (one.datum, other.datum) and one.datum != other.datum:
        return False
    slack = _LIMIT_SLACK_FEET if role in LIMITS and low >= 1000 else _LENGTH_SLACK_FEET
    return high - low <= max(slack + 100 * (Code.FLIGHT_LEVEL in (one.datum, other.datum)), high * _SHARE)


def _best(role: str, picks: Sequence[Pick], decimal_mark: str | None, values: list[Any]) -> Any:
    """Of one row's statements, which agree: the one that says most, in words that carry its unit."""
    found = [(value, pick) for value, pick in zip(values, picks) if as_text(value)]
    stated = [(_statement(role, value, field_unit(role, pick), decimal_mark), value, pick) for value, pick in found]
    if role in FREQUENCIES:
        distinct = {said: _with_unit(role, value, pick) for said, value, pick in reversed(stated)}
        return " / ".join(reversed(distinct.values()))

    def rank(item: tuple[_Statement | None, Any, Pick]) -> tuple[bool, ...]:
        said, value, _ = item
        is_level = said is not None and said.datum is Code.FLIGHT_LEVEL
        is_own = said is not None and (said.is_word or datum_in(value) is not None or unit_in(value) == "fl")
        return said is not None, is_own, is_level, said is not None and said.datum is not None

    return _with_unit(role, *max(stated, key=rank)[1:]) if stated else None


def _with_unit(role: str, value: Any, pick: Pick) -> str:
    unit, _, datum = (field_unit(role, pick) or "").upper().partition(" ")
    if role in FREQUENCIES:
        return joined(value, unit if tidy(value)[-1].isdigit() else "")
    if not (figure := re.fullmatch(r"([-+]?\d[\d.,' ]*?) ?([A-Z].*)?", tidy(value))):
        return as_text(value)
    has_datum = datum_in(value) or unit_in(value) == "fl"
    return joined(figure[1], "" if unit_in(value) else unit, figure[2], "" if has_datum else datum)
