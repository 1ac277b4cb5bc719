"""The airspace on a card that a NOTAM names: by a designator inside its Q circle, or by a NOTAM's number."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ...geometry import areas, geodesy
from ...model import Airspace
from ...model.notam import Notam
from ...values.units import METRES_PER_NM, PER_DEGREE
from .outlines import SLACK_NM

_KIND = r"(?P<kind>TRA|TSA|HTA|CBA|TR|TS|[PRD])"
_PART = r"[A-Z]\d?(?![A-Z\d'])"
# Such as EGD410, ED-R 74B, LI R308/A, TSA26A, or LF-R 368 A B C1.
_DESIGNATOR = re.compile(
    rf"(?<![A-Z\d])(?:[A-Z]{{2}}[- /]?)??{_KIND}[- ]?0*(?P<number>\d{{1,4}})(?!\d|[./]\d)"
    rf"(?:[ /]?(?P<part>{_PART})(?P<more>(?:(?:[ /]|, | AND ){_PART})*)|(?![A-Z]))"
)
_ONLY_MENTIONED = re.compile(r"\b(?:EXC|EXCEPT|EXCL\w*|OUTSIDE|CLEAR OF|SAUF|NEAR|OF|AWYS?|WITH)\b(?: \w+){0,2} ?$")
_A_POSITION = re.compile(r"\d{4}(?:[.,]\d+)?[NS] ?\d{5}|[NS]\d{6} ?[EW]")
_KINDS = {"TR": "TRA", "TS": "TSA"}


class _Designator(NamedTuple):
    kind: str
    number: str
    part: str


class Named(NamedTuple):
    on_card: list[Airspace]
    lacking: list[str]  # The other designators in its text.


def _designators(text: str) -> Iterator[tuple[_Designator, re.Match[str]]]:
    for match in _DESIGNATOR.finditer(text):
        for part in [match["part"] or "", *re.findall(rf"\b{_PART}", match["more"] or "")]:
            yield _Designator(_KINDS.get(match["kind"], match["kind"]), match["number"], part), match


def _lies_in_q_circle(airspace: Airspace, notam: Notam) -> bool:
    """By its middle."""
    if not (notam.q_line and notam.q_line.centre):
        return False
    east, north = (units / PER_DEGREE for units in areas.centre(airspace.box))
    miles = geodesy.metres_between(notam.q_line.centre, (east, north)) / METRES_PER_NM
    return miles <= (notam.q_line.radius_nm or 0) + SLACK_NM


class Numbered:
    """Areas that are named after NOTAMs."""

    def __init__(self, airspaces: Sequence[Airspace]) -> None:
        self._by_number: dict[str, list[Airspace]] = {}
        for record in (record for record in airspaces if record.notam_number):
            self._by_number.setdefault(record.notam_number, []).append(record)

    def called(self, number: str, notam: Notam) -> list[Airspace]:
        """Those of that number in the NOTAM's state. One that was made by hand has no region, so its place decides."""
        found = self._by_number.get(number, ())
        return [it for it in found if (notam.shares_state_with(it.icao) if it.icao else _lies_in_q_circle(it, notam))]


class Published:
    def __init__(self, airspaces: Sequence[Airspace]) -> None:
        self._airspaces = airspaces

    @cached_property
    def _by_number(self) -> dict[tuple[str, str], list[tuple[str, Airspace]]]:
        found: dict[tuple[str, str], list[tuple[str, Airspace]]] = {}
        for record in (record for record in self._airspaces if not record.notam_number):
            # An airspace's own designator is the first. A later one says whose neighbour it is.
            firsts = (next(_designators(text.upper()), None) for text in (record.name, record.icao))
            for kind, number, part in {first[0] for first in firsts if first}:
                found.setdefault((kind, number), []).append((part, record))
        return found

    def named_by(self, notam: Notam) -> Named:
        """What follows an outline of its own, or a word such as "except", is not what it activates."""
        found = Named([], [])
        text = _A_POSITION.split(" ".join(notam.text.split()), 1)[0]
        for (kind, number, part), match in _designators(text):
            if _ONLY_MENTIONED.search(text[max(match.start() - 40, 0) : match.start()]):
                continue
            namesakes = [it for own, it in self._by_number.get((kind, number), ()) if part in ("", own)]
            near = [it for it in namesakes if _lies_in_q_circle(it, notam)]
            found.on_card.extend(near)
            found.lacking.extend([] if near else [f"{kind}{number}{part}"])
        return Named(list(dict.fromkeys(found.on_card)), list(dict.fromkeys(found.lacking)))
