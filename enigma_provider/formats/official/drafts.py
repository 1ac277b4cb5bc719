"""An airspace as official data describes it: it may be built from others, and have layers of different classes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ...geometry.elements import Element
from ...model import Frequency
from ...support import Origin, Place, Remark, Topic, quoted
from ...values.altitude import SECOND_LIMIT, UNDEFINED, Limit, coded_limit, second_limits
from .heights import NO_HEIGHTS, Heights

_coded_limit = lru_cache(maxsize=4096)(coded_limit)
LimitParts = tuple[str, str, str]  # A value, its unit and its datum.


class Operation(Enum):
    ADD = auto()
    SUBTRACT = auto()
    INTERSECT = auto()

    @staticmethod
    def of(code: str, remarks: list[Remark]) -> Operation:
        """As both versions of AIXM spell it."""
        known = {"UNION": Operation.ADD, "SUBTR": Operation.SUBTRACT, "INTERS": Operation.INTERSECT}
        if code not in known:
            remarks.append(Remark(Topic.DOUBTFUL, f"A part has the operation {quoted(code)}, and was added."))
        return known.get(code, Operation.ADD)


@dataclass(eq=False)
class Outline:
    elements: Sequence[Element] = ()
    remarks: list[Remark] = field(default_factory=list)
    failure: str = ""  # Why it cannot be drawn. It continues "The outline ...".
    is_doubtful: bool = False  # A piece of it had to be made up.
    shape: bytes | None = None  # Once it is drawn.

    def doubt(self, sentence: str) -> None:
        self.remarks.append(Remark(Topic.DOUBTFUL, sentence))
        self.is_doubtful = True


class Step(NamedTuple):
    operation: Operation
    source: Outline | Draft | str  # Text names an airspace that the file lacks.
    heights: Heights = NO_HEIGHTS  # In place of the source's own.
    is_flat: bool = False  # Only the source's ground counts, even where the step has no limits.


@dataclass(eq=False)
class Draft:
    origin: Origin
    name: str = ""
    designator: str = ""
    code: str = ""  # Its type.
    local_type: str = ""
    airspace_class: str = ""
    heights: Heights = NO_HEIGHTS  # Where it has these, the steps give only its ground.
    unreadable: tuple[str, ...] = ()  # The limits that are undefined, though they are given.
    steps: list[Step] = field(default_factory=list)
    layers: list[Draft] = field(default_factory=list)  # Each has its ground, and whatever else it lacks.
    radios: list[Frequency] = field(default_factory=list)
    times: str = ""
    level: str = ""
    country: str = ""
    notes: list[str] = field(default_factory=list)  # For the pilot, on the card.
    remarks: list[Remark] = field(default_factory=list)  # For the report, once it is known to be wanted.

    @property
    def title(self) -> str:
        return self.name or self.designator

    @property
    def place(self) -> Place:
        return self.origin.place(self.title)

    def read_heights(self, lower: LimitParts, upper: LimitParts) -> Heights:
        return Heights(self._limit(lower, upper=False), self._limit(upper, upper=True))

    def _limit(self, parts: LimitParts, upper: bool) -> Limit:
        if not parts[0]:
            return UNDEFINED
        limit, remark = _coded_limit(*map(str.upper, parts), upper)
        if remark:
            side, given = "upper" if upper else "lower", " ".join(filter(None, parts))
            self.remarks.append(remark._replace(text=f"The {side} limit {quoted(given)} {remark.text}."))
            if limit == UNDEFINED:
                self.notes.append(f"{side} limit given as {given}")
                self.unreadable += (side,)
        return limit

    def read_second_limits(self, least_lower: LimitParts, most_upper: LimitParts) -> None:
        def words(parts: LimitParts, upper: bool) -> str:
            limit = _coded_limit(*map(str.upper, parts), upper)[0]
            return parts[0] and (limit.text(upper) or " ".join(filter(None, parts)))

        if least_lower[0] or most_upper[0]:
            texts = second_limits(words(most_upper, upper=True), words(least_lower, upper=False))
            self.notes += texts
            self.remarks.append(Remark(Topic.DROPPED, f"It {SECOND_LIMIT}: {'; '.join(texts)}."))
