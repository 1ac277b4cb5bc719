"""The records of FlightGear's files of either age, and the tokens of their lines."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...support import IN_THE_FILE, Origin, Place, Provenance, Remark, Report, Topic, quoted
from ...values.codes import WAYPOINT_CODES
from ...values.frequency import BANDS, parse_kilohertz
from .codes import LETTERS

Position = tuple[float, float]  # Longitude, latitude.
Ends = tuple[Position, Position]
Words = dict[str, object]  # Further attributes, by their fields' names.


class Spot(NamedTuple):
    """An airport, a navaid or a fix, with the words that only its layer shows."""

    ident: str
    name: str | None
    type: str
    elevation: int | None
    kilohertz: int | None
    position: Position
    words: Words


class Strip(NamedTuple):
    """A runway or a taxiway. Lengths are in feet."""

    airport: str
    name: str
    centre: Position
    heading: float
    length: int
    width: int
    displaced: tuple[int, int]
    words: Words
    ends: Ends | None = None  # Where a file gives these, they decide the centre and the length.


@dataclass
class Scenery:
    airports: list[Spot] = field(default_factory=list)
    runways: list[Strip] = field(default_factory=list)
    taxiways: list[Strip] = field(default_factory=list)
    navaids: list[Spot] = field(default_factory=list)
    ils: list[Spot] = field(default_factory=list)
    fixes: list[Spot] = field(default_factory=list)
    frequencies: list[Words] = field(default_factory=list)


_NUMBER = re.compile(r"[-+]?(\d{1,9}(\.\d*)?|\.\d+)", re.ASCII)


class Fault(Exception):
    """Continues a sentence that starts with the line."""


class Line:
    """One element's tokens, taken from left to right."""

    def __init__(self, tokens: list[str], source: Provenance, row: int) -> None:
        self.tokens, self.row = tokens, row
        self.item, self._source = " ".join(tokens[:2])[:40], source
        self.remarks: list[Remark] = []
        self._next = 0
        self._spot: Position | None = None

    @property
    def place(self) -> Place:
        return Place(self.item, f"line {self.row}", origin=Origin(self._source, self.row), spot=self._spot)

    def text(self, what: str) -> str:
        try:
            token = self.tokens[self._next]
        except IndexError:
            raise Fault(f"ends before its {what}") from None
        self._next += 1
        return token

    def pass_over(self, count: int, what: str) -> None:
        self._next += count
        if self._next > len(self.tokens):
            raise Fault(f"ends before its {what}")

    def peek(self) -> str:
        return self.tokens[self._next].upper() if self._next < len(self.tokens) else ""

    def rest(self) -> str | None:
        return " ".join(self.tokens[self._next :]) or None

    def end(self) -> None:
        if self.rest():
            raise Fault(f"goes on with {quoted(self.rest())} where it should end")

    def number(self, what: str, low: float, high: float) -> float:
        token = self.text(what)
        if not _NUMBER.fullmatch(token) or not low <= (value := float(token)) <= high:
            raise Fault(f"has {quoted(token)} as its {what}, which is no number from {low:g} to {high:g}")
        return value

    def feet(self, what: str, low: int = 0) -> int:
        return round(self.number(what, low, 100_000))

    def position(self) -> Position:
        latitude = self.number("latitude", -90, 90)
        position = self.number("longitude", -180, 180), latitude
        self._spot = self._spot or position
        return position

    def kilohertz(self, kind: str, unit: str) -> int | None:
        token = self.peek()
        self.number("frequency", 0, 1e7)
        found, remark = parse_kilohertz(token, BANDS[WAYPOINT_CODES[kind]], unit, most=1)
        if remark:
            self.remarks.append(Remark(remark.topic, f"The frequency {token} {remark.text}.", (remark.text,)))
        return found[0] if found else None

    def letters(self, *names: str, end: str = "") -> Words:
        """A token with one code letter for each name. `end` is the runway end's number in the fields' names."""
        token = self.text(f"{len(names)} code letters").upper()
        if len(token) != len(names):
            raise Fault(f"has {quoted(token)} where {len(names)} code letters belong")
        words: Words = {}
        for name, letter in zip(names, token):
            words[name + end] = LETTERS[name].get(letter, f"unknown code {letter}")
            if letter not in LETTERS[name]:
                self.remarks.append(Remark(Topic.DOUBTFUL, f'The code {letter} for "{name}{end}" is not listed.'))
        return words


def attempt(parse: Callable[[Line], None], line: Line, report: Report, is_main: bool = True) -> bool:
    """Whether the line could be read. If not, and it `is_main`, it counts as a skipped record."""
    try:
        parse(line)
    except Fault as fault:
        message = f"The line {fault}. It was left out."
        report.skip(Topic.DAMAGED, line.place, message, int(is_main), IN_THE_FILE)
        return False
    for remark in line.remarks:
        report.remark(remark, line.place)
    return True
