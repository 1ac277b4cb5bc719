"""An item that two sources have goes in once, as the first gives it. A single source's records are never joined."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..formats.airspace import Record
from ..support.progress import Progress
from ..support.report import Place, Report, Topic, counted, listed
from ..support.text import key_of
from ..values.codes import FREQUENCY_TYPES, WAYPOINT_TYPES
from . import pairing, wording
from .contents import metres_between
from .pairing import SAME_PLACE_METRES, Likeness, Pairing

_NEARBY_METRES = 10_000
_SAME_POINT_METRES = 200
# Placeholders, such as OurAirports' DE-0123, are no real identifiers.
_REAL_IDENT = re.compile(r"[A-Z0-9]{3,5}")


class Candidate(NamedTuple):
    """A source's point before it has its identifier."""

    idents: tuple[str, ...]  # As given, and then its other codes.
    name: str
    type: int
    position: tuple[int, int]
    is_airport: bool

    @property
    def real_idents(self) -> list[str]:
        return [ident for ident in map(str.upper, self.idents) if _REAL_IDENT.fullmatch(ident)]


def report_repeats(source: str, noun: str, names: Sequence[str], report: Report) -> None:
    if names:
        message = f"{counted(len(names), noun)} that an earlier source has too went in once, as that source gives them"
        report.skip(Topic.NOT_NEEDED, Place(source, "whole source"), f"{message}: {listed(names)}.", len(names))


def join_airspaces(sources: Sequence[tuple[str, Sequence[Record]]], report: Report) -> list[Record]:
    joined: list[Record] = []
    for source, records in sources:
        same = pairing.airspace_pairing(joined, records, report.progress)
        same.by_equal(lambda record: record)
        same.by_likeness(Likeness(pairing.use_and_limits, SAME_PLACE_METRES, pairing.nearly_the_same))
        repeats = set(same.pairs.values())
        report_repeats(source, "airspace", [wording.airspace_name(records[at]) for at in sorted(repeats)], report)
        same.by_likeness(Likeness(pairing.name_key, SAME_PLACE_METRES, _may_be_editions))
        for earlier, at in same.pairs.items():
            if at not in repeats:
                limits = " and as ".join(wording.airspace_words(record) for record in (joined[earlier], records[at]))
                message = (
                    f"Two sources have it, as {limits}. They may be two editions. Both were kept: remove the "
                    f"older source."
                )
                report.add(Topic.DECIDE, Place(wording.airspace_name(records[at]), source), message)
        joined += [record for at, record in enumerate(records) if at not in repeats]
    return joined


def _may_be_editions(one: Record, other: Record) -> bool:
    are_unequal = pairing.limits_key(one) != pairing.limits_key(other)
    return are_unequal and pairing.heights_overlap(one, other) and pairing.nearly_the_same(one, other)


def repeated_points(earlier: Sequence[Candidate], later: Sequence[Candidate], progress: Progress) -> set[int]:
    """The later source's rows that the earlier ones have."""
    same = Pairing(
        earlier, later, lambda item: item.position, lambda a, b: metres_between(a.position, b.position), progress
    )
    same.by_equal(lambda item: item)
    for likeness in (
        Likeness(lambda item: (item.is_airport and next(iter(item.real_idents), None)) or None, _NEARBY_METRES),
        Likeness(
            lambda item: item.is_airport or None, _NEARBY_METRES, lambda a, b: bool({*a.real_idents} & {*b.real_idents})
        ),
        Likeness(
            lambda item: pairing.airfield_kind(item.type) if item.is_airport else None, SAME_PLACE_METRES, _may_be_one
        ),
        Likeness(_point_ident, 2 * SAME_PLACE_METRES, _is_near_enough),
        Likeness(
            lambda item: (key_of(item.name), item.type) if item.name and not item.is_airport else None,
            _SAME_POINT_METRES,
            _may_be_one,
        ),
    ):
        same.by_likeness(likeness)
    return set(same.pairs.values())


def _may_be_one(one: Candidate, other: Candidate) -> bool:
    return not (one.real_idents and other.real_idents) or bool({*one.real_idents} & {*other.real_idents})


def _point_ident(item: Candidate) -> tuple[str, str] | None:
    """Publishers differ on whether a VOR has a DME, but a beacon of the same identifier is another aid."""
    kind = WAYPOINT_TYPES.get(item.type, "")
    family = next((word for word in ("VOR", "NDB") if word in kind), kind)
    return (item.idents[0].upper(), family) if item.idents[0] and not item.is_airport else None


def _is_near_enough(one: Candidate, other: Candidate) -> bool:
    is_aid = one.type in FREQUENCY_TYPES and "MARKER" not in WAYPOINT_TYPES[one.type]
    return is_aid or metres_between(one.position, other.position) <= _SAME_POINT_METRES
