"""What a run has to say, as data: a code, an origin, a scope and values. The words are made last."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from .origins import Place, Remedy

ERROR, WARNING, INFO = "error", "warning", "info"


class Topic(Enum):
    """A kind of finding: its severity, and the words under which the log counts it."""

    HELD = WARNING, "Reasons not to write the card"
    LOOK = WARNING, "Reasons to look first"
    LOST = WARNING, "No longer in the file"
    DAMAGED = ERROR, "Could not be read"
    NO_GEOMETRY = ERROR, "Left out for their geometry"
    LEFT_OUT = ERROR, "Left out for a value that cannot be stored"
    NO_AIRPORT = ERROR, "Left out because their airport is missing"
    FAULT = ERROR, "Faults that would mislead an instrument"
    CUT = WARNING, "Texts cut to length"
    UNREADABLE = WARNING, "Values that could not be read"
    DROPPED = WARNING, "Values that the format cannot hold"
    IDENTIFIER = WARNING, "Identifiers changed or made up"
    RESPELLED = WARNING, "Texts respelled in the instrument's letters"
    NEAREST = WARNING, "Values changed to the nearest that the instrument has"
    CHANNEL = WARNING, "Frequencies completed to their channel"
    ASSUMED = WARNING, "Missing values filled in"
    REPAIRED = WARNING, "Outlines repaired"
    APPROXIMATE = WARNING, "NOTAMs drawn as the circle that encloses them"
    DOUBTFUL = WARNING, "Written as given, but worth checking"
    IN_DOUBT = WARNING, "Inputs that are in doubt as a whole"
    UNUSED = WARNING, "Columns or parts that were not used, but may matter"
    BACK = WARNING, "Put back"
    DECIDE = WARNING, "For you to decide"
    OWN = INFO, "Your own items"
    ACTIVATED = INFO, "NOTAMs that activate airspace on the card"
    REPLACED = INFO, "Replaced by a new version"
    FILLED = INFO, "Gaps filled from a later source"
    CLOSED = INFO, "Left out because they are closed"
    OUTSIDE = INFO, "Left out of a short list, for lying outside the area"
    NOT_NEEDED = INFO, "Left out on purpose"

    __hash__ = object.__hash__  # An enum's own is written in Python, and a large report asks for it all the time.

    def __init__(self, severity: str, summary: str) -> None:
        self.severity = severity
        self.summary = summary


class Ending(Enum):
    """How an input ends."""

    WHOLE = auto()
    OPEN = auto()  # As a cut file would, but also as some whole ones do.
    CUT = auto()  # Inside a record.

    @staticmethod
    def of(text: str, is_last_record_whole: bool) -> Ending:
        has_line_end = text.rstrip(" \t").endswith("\n")
        return Ending.WHOLE if has_line_end else Ending.OPEN if is_last_record_whole else Ending.CUT


class Remark(NamedTuple):
    """What a parser has to say about a value. The text continues a sentence that starts with the value."""

    topic: Topic
    text: str
    causes: tuple[str, ...] = ()  # Short keys, where the text varies with the value or a caller must tell them apart.


class FindingCode(NamedTuple):
    """Equal for findings that say the same thing of different values."""

    topic: Topic
    template: str  # With a `{name}` for each value.
    cause: Hashable = None


class Finding(NamedTuple):
    code: FindingCode
    place: Place
    values: Mapping[str, object]
    remedy: Remedy = Remedy()
    members: Sequence[str] = ()  # The items of all its records, where it stands for several.

    @property
    def topic(self) -> Topic:
        return self.code.topic

    @property
    def severity(self) -> str:
        return self.code.topic.severity

    @property
    def item(self) -> str:
        return self.place.item

    @property
    def location(self) -> str:
        source = self.place.origin.provenance
        is_told = not source.is_named or self.item in (source.name, source.path and source.path.name)
        return self.place.location if is_told else f"{source.name}, {self.place.location}"

    @property
    def message(self) -> str:
        text = self.code.template.format_map(self.values) if self.values else self.code.template
        return f"{text} {self.remedy}" if self.remedy and self.place.origin.provenance.is_editable else text

    def has_cause(self, key: str) -> bool:
        """Whether it was made of a remark with this among its causes."""
        causes = self.code.cause[1] if isinstance(self.code.cause, tuple) else ()
        return isinstance(causes, tuple) and key in causes

    def __str__(self) -> str:
        return str(self.worded())

    def worded(self) -> Row:
        return Row(self.topic, self.item, self.location, self.message)


class Row(NamedTuple):
    topic: Topic
    item: str
    location: str
    message: str

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.item, self.location) if part)
        return f"{where}: {self.message}" if where else self.message
