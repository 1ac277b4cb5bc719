"""A table's columns while their meaning is weighed, and the way from a pick of them to its values."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from enum import Enum, auto
from functools import lru_cache, partial
from itertools import islice
from typing import Any, NamedTuple

from ...formats.cells import Cells, as_list
from ...formats.mapping import AXES, LIMITS, LONGITUDE_FIRST, InColumn, Pick, Ref
from ...support import EnigmaError, as_text, key_of, listed, quoted
from ...values.altitude import datum_in, unit_in
from ...values.positions import parse_position
from ...values.quantities import tidy
from .field_names import LENGTH_WORDS, SIDES, joined, limit_from_parts, position_from_parts
from .recognition import Match

SAMPLE_ROWS = 500
_MOST_RIVALS = 6
_EAST_FIRST = re.compile(r"([^A-Z]+[EW])[ ,/;]*([^A-Z]+[NS])|([EW][^A-Z]+?)[ ,/;]*([NS][^A-Z]+)")
TWO_NUMBERS = re.compile(r"([-+\d.]+)°?[ ,/;]+([-+\d.]+)°?")


class Effect(Enum):
    """What a doubt does to the values. Each holds a card."""

    REFUSED = auto()
    NOT_PICKED = auto()
    KEPT = auto()
    KEPT_QUIETLY = auto()  # An export, which cannot ask, says nothing: it goes by the usual reading.


class Doubt(NamedTuple):
    words: str  # Whole sentences that name the columns.
    effect: Effect
    suggested: dict[str, Pick]  # One reading that would settle it.


class NoPosition(str):
    """What a column of both axes holds in place of a position, for the report to quote."""

    __slots__ = ()


class Columns:
    """Columns go by their number from 1 here, as in a mapping."""

    def __init__(self, header: Sequence[str], columns: Sequence[Sequence[Any]], decimal_mark: str | None) -> None:
        self.header, self._columns, self.decimal_mark = header, columns, decimal_mark
        self.title = ""  # What stands above the header.
        self.taken: set[Ref] = set()  # Those that a role has, or that a reading explains.
        self.words = lru_cache(maxsize=None)(self._words)

    def name(self, number: Ref) -> str:
        return self.header[int(number) - 1]

    def sample(self, number: Ref) -> list[str]:
        """Row for row."""
        return list(map(tidy, self._columns[int(number) - 1][:SAMPLE_ROWS]))

    def _words(self, number: Ref) -> list[str]:
        return first_values(self._columns[int(number) - 1], SAMPLE_ROWS)

    def free(self) -> list[int]:
        """Those that hold something, and are not taken."""
        return [number for number in range(1, len(self.header) + 1) if number not in self.taken and self.words(number)]

    def holding(self, allowed: Collection[str]) -> list[int]:
        return [number for number in self.free() if all(word in allowed for word in self.words(number))]

    def shown(self, *numbers: Ref) -> str:
        return listed([quoted(column_name(self.header, it), 40) for it in dict.fromkeys(numbers)])

    def too_many(self, picks: Sequence[Pick], noun: str) -> str | None:
        """Says so where there are more than are worth comparing."""
        if len(picks) <= _MOST_RIVALS:
            return None
        return f"Any of the columns {self.shown(*(pick.columns[0] for pick in picks))} may hold the {noun}."

    def rivalry(self, one: Pick, other: Pick, noun: str) -> str:
        return f"The columns {self.shown(*one.refs)} and {self.shown(*other.refs)} may each hold the {noun}"

    def read(self, role: str, pick: Pick) -> list[Any]:
        return as_list(values_of(match_of(role, pick, self), self._columns, len(self._columns[0])))


def first_values(column: Sequence[Any], most: int) -> list[str]:
    """Each once."""
    filled = (value for value in column if value is not None and value != "")
    return [text for text in dict.fromkeys(map(tidy, islice(filled, most))) if text]


def column_name(header: Sequence[str], number: Ref) -> str:
    """For messages, also where it has none."""
    return header[int(number) - 1] or f"column {number}"


def _is_flat(values: Sequence[Any]) -> bool:
    return isinstance(values, Cells) or not {list, dict} & set(map(type, values))


def scalars(values: list[Any]) -> list[Any]:
    """Lists and maps as text, which a parser can read or quote."""
    if _is_flat(values):
        return values
    return [
        " / ".join(map(str, value)) if isinstance(value, list) else str(value) if isinstance(value, dict) else value
        for value in values
    ]


def values_of(match: Match, columns: Sequence[Sequence[Any]], count: int, nested: bool = False) -> Sequence[Any]:
    parts = [[None] * count if index is None else columns[index] for index in match.indexes]
    if match.convert is None and isinstance(parts[0], Cells):
        return parts[0]
    if match.convert is None:
        values = list(parts[0])
    elif match.by_column:
        values = match.convert(*map(as_list, parts))
    else:
        once_each = lru_cache(maxsize=None, typed=True)(match.convert)
        values = list(map(once_each if all(map(_is_flat, parts)) else match.convert, *parts))
    return values if nested else scalars(values)


def match_of(role: str, pick: Pick, columns: Columns) -> Match:
    """`pick` has its columns by number. For an axis, one with an `order` is a pick of both axes."""
    indexes = tuple(int(ref) - 1 for ref in pick.refs)
    if pick.value:
        return Match((None,), lambda _: pick.value, field_unit(role, pick))
    if role in AXES and pick.order:
        return Match(indexes, partial(_half, role, pick.order == LONGITUDE_FIRST))
    if len(indexes) == 1 and not pick.side:
        return Match(indexes, None, field_unit(role, pick))
    if role in AXES:
        letter_o = _meaning_of_o(pick.side.column, columns) if isinstance(pick.side, InColumn) else "O"
        return Match(indexes, partial(_axis, len(pick.columns), pick.side, letter_o))
    return Match(indexes, partial(_with_unit_and_datum, role, pick), field_unit(role, pick))


def field_unit(role: str, pick: Pick) -> str | None:
    """As the parsers take it, for the values that name none."""
    unit, datum = ("" if isinstance(word, InColumn) else word.lower() for word in (pick.unit, pick.datum))
    if role in LIMITS and datum in ("agl", "std") and unit != "fl":
        return f"{unit} {datum}"
    return unit or None


def _with_unit_and_datum(role: str, pick: Pick, *cells: Any) -> Any:
    """What a value says itself stands."""
    count, rest = len(pick.columns), iter(cells[len(pick.columns) :])
    value = cells[0] if count == 1 else joined(*cells[:count])
    unit, datum = (next(rest) if isinstance(word, InColumn) else None for word in (pick.unit, pick.datum))
    unit = LENGTH_WORDS.get(as_text(unit).lower(), unit)
    if role not in LIMITS:
        return joined(value, unit) if as_text(value)[-1:].isdigit() else value
    if unit_first := re.fullmatch(r"(FT|M|F(?= ?(?:0|\d{4})$)|F(?= \d)) ?(\d+)", tidy(value)):
        value = f"{unit_first[2]} {unit_first[1]}"
    if unit_in(value):
        unit = tidy(unit).partition(" ")[2]
    if tidy(datum) == "FL" and (unit_in(value) or tidy(unit) not in ("", "FL")):
        datum = "STD"
    if datum_in(value):
        return value if unit_in(value) else limit_from_parts(value, unit, None)
    return limit_from_parts(value, unit, datum)


def _meaning_of_o(number: Ref, columns: Columns) -> str:
    """O is east beside W, as in German, and west beside E, as in French. Alone it stays unreadable."""
    letters = {*columns.words(number), *re.split(r"[^A-Z]+", columns.name(number).upper())}
    return {"W": "E", "E": "W"}.get("".join(letters & {"E", "W"}), "O")


def _axis(count: int, side: str | InColumn, letter_o: str, *cells: Any) -> str:
    """A minus beside south or west may mean either side, and stays unreadable."""
    degrees, minutes, seconds, last, *_ = *(_as_side(cell, letter_o) for cell in cells[:count]), "", "", ""
    degrees, minutes = whole_number(degrees) if minutes else degrees, whole_number(minutes)
    text = joined(position_from_parts(degrees, minutes, seconds, None), last) if degrees else ""
    letter = _as_side(cells[-1], letter_o) if isinstance(side, InColumn) else side
    if letter in ("+", "-"):
        return text and f"{letter}{text}"
    is_said = letter in re.findall("[A-Z]", text.upper()) or (side in ("N", "E") and re.search("^-|[SW]", tidy(text)))
    return text if is_said or not text else joined(text, letter)


def whole_number(text: str) -> str:
    """A spreadsheet may write 25 as 25.0."""
    return re.sub(r"(?<=\d)[.,]0+$", "", text)


def _as_side(cell: Any, letter_o: str) -> str:
    text = as_text(cell)
    return letter_o if text.upper() == "O" else SIDES.get(key_of(text), text) if text.isalpha() else text


def _half(role: str, is_reversed: bool, *cells: Any) -> Any:
    text = joined(*scalars(list(cells)))
    position = position_in(tidy(text), is_reversed)
    return position[role == "latitude"] if position else NoPosition(text)


@lru_cache(maxsize=1024)
def position_in(text: str, is_reversed: bool = False) -> tuple[float, float] | None:
    if match := _EAST_FIRST.fullmatch(text) or (is_reversed and TWO_NUMBERS.fullmatch(text)):
        text = " ".join(reversed([part for part in match.groups() if part]))
    try:
        return parse_position(text, "")
    except EnigmaError:
        return None


def of_several(role: str, picks: Sequence[Pick], columns: Columns, choose: Callable[[list[Any]], Any]) -> Match:
    """`choose` takes what each pick gives in one row, and gives that row's value."""
    matches = [match_of(role, pick, columns) for pick in picks]

    def convert(*cells: Any) -> Any:
        rest = iter(cells)
        parts = [(match, list(islice(rest, len(match.indexes)))) for match in matches]
        return choose(scalars([match.convert(*own) if match.convert else own[0] for match, own in parts]))

    return Match(tuple(index for match in matches for index in match.indexes), convert)


def is_mostly(flags: Sequence[object]) -> bool:
    return bool(flags) and sum(map(bool, flags)) * 2 >= len(flags)
