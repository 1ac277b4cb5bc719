"""What each of a card's source files gives against last time, and how old it is."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from ...formats.enigma.contents import Contents
from ...model import Holds, lasting
from ...model.notam import NOTAMS
from ...support import Report, Topic, counted, whole
from ...values.periods import AIRAC_DAYS
from ..recipe import Edition, Recipe, Source

_FEWEST_MISSED = 3
_BRIEFING_DAYS = 1
_AIRSPACES, _AIRPORTS, _WAYPOINTS = Holds.AIRSPACE.value, Holds.AIRPORTS.value, Holds.WAYPOINTS.value
# What is counted together in one file, by its noun. A point's type may change.
_COUNTED = {
    "airspace": (_AIRSPACES,),
    "point": (_AIRPORTS, _WAYPOINTS),
    "runway": (Holds.RUNWAYS.value,),
    "frequency": (Holds.FREQUENCIES.value,),
    "section": (Holds.SECTIONS.value,),
}
_GET_AGAIN = "It may be cut short: get it again."


def report_cut(cut: Collection[Edition], report: Report) -> None:
    for edition in cut:
        _hold(edition.label, f"It ends inside a record. {_GET_AGAIN}", report)


def report_against(
    new: Recipe, old: Recipe, cut: Collection[Edition], bases: Sequence[Contents], report: Report
) -> None:
    """Adds what holds the card. `cut` are the files that are held already, and `bases` what all
    the sources gave last time, if that is known, and give now.
    """
    pairs = list(_with_earlier(new, old))
    unmatched = [edition for edition, earlier in pairs if earlier is None]
    matched = {id(earlier) for _, earlier in pairs}
    vanished = [(source, it) for source in old.sources for it in source.editions if id(it) not in matched]
    has_same_choices = new.has_the_choices_of(old)
    has_same_area = replace(new, ceiling=old.ceiling).has_the_choices_of(old)  # A ceiling leaves out no point.
    for edition, earlier in pairs:
        if has_same_choices or (has_same_area and earlier and _AIRSPACES not in {*edition.counts, *earlier.counts}):
            _report_shrunk(edition, earlier, report)
        if earlier and edition not in cut and _seems_cut(edition, earlier):
            message = (
                "It is shorter than last time, and seems to end inside a record: its last line or outline is open."
            )
            _hold(edition.label, f"{message} {_GET_AGAIN}", report)
        # A file that comes under a new name is compared with the one that it has replaced.
        alike = [it for _, it in vanished if it.counts.keys() == edition.counts.keys()]
        _report_older(edition, earlier or (alike[0] if len(alike) == 1 else None), report)
    if not has_same_choices:
        return
    new_kinds = {kind for edition in unmatched for kind in edition.counts}
    for source, edition in vanished:
        is_still_given = any(_is_same_source(source, other) for other in new.sources)
        if is_still_given and any(edition.counts.values()) and not new_kinds & edition.counts.keys():
            _hold(edition.label, f"It was in {source.name} last time, and gives nothing now. Put it back.", report)
    if new_kinds and len(bases) == 2:
        before, now = map(_totals, bases)
        for kind in (kind for kind in now if kind in new_kinds and _has_shrunk(before[kind], now[kind])):
            labels = ", ".join(edition.label for edition in unmatched if kind in edition.counts)
            message = f"With it, the sources give {now[kind]:,} {kind}, and gave {before[kind]:,} last time."
            _hold(labels, f"{message} {_GET_AGAIN}", report)


def _seems_cut(edition: Edition, earlier: Edition) -> bool:
    """A file that has lost only its last line ends is whole."""
    if edition.ends_open <= earlier.ends_open or edition.size >= earlier.size:
        return False
    checksum, lost = int(edition.checksum, 16), min(earlier.size - edition.size, 100)
    line_ends = b"\n" * lost, b"\r\n" * (lost // 2)
    return all(f"{zlib.crc32(end, checksum):08x}" != earlier.checksum for end in line_ends)


def _hold(label: str, message: str, report: Report) -> None:
    report.add(Topic.HELD, whole(label, "source"), message)


def _is_same_source(one: Source, other: Source) -> bool:
    return one.location == other.location or bool(one.beside and one.beside == other.beside)


def _with_earlier(new: Recipe, old: Recipe) -> Iterator[tuple[Edition, Edition | None]]:
    """A file is known by its source and its name, or by a name that no other has."""
    known = [(source, edition) for source in old.sources for edition in source.editions]
    by_label: dict[str, list[tuple[Source, Edition]]] = {}
    for source, edition in known:
        by_label.setdefault(edition.label.lower(), []).append((source, edition))
    labels = Counter(edition.label.lower() for source in new.sources for edition in source.editions)
    for source in new.sources:
        for edition in source.editions:
            namesakes = by_label.get(edition.label.lower(), [])
            same = [earlier for other, earlier in namesakes if _is_same_source(source, other)]
            is_sole = len(namesakes) == labels[edition.label.lower()] == 1
            yield edition, same[0] if same else namesakes[0][1] if is_sole else None


def _has_shrunk(before: int, now: int) -> bool:
    return before - now >= _FEWEST_MISSED and (before - now) * 10 >= before


def _report_shrunk(edition: Edition, earlier: Edition | None, report: Report) -> None:
    if not any(edition.counts.values()):
        if earlier is None or any(earlier.counts.values()):
            gave = f", and gave {counted(sum(earlier.counts.values()), 'record')} last time" if earlier else ""
            _hold(edition.label, f"It gives nothing for this card{gave}. {_GET_AGAIN}", report)
        return
    if earlier is None:
        return
    for noun, kinds in _COUNTED.items():
        before, now = (sum(it.counts.get(kind, 0) for kind in kinds) for it in (earlier, edition))
        if _has_shrunk(before, now):
            _hold(edition.label, f"It gives {counted(now, noun)}, and gave {before:,} last time. {_GET_AGAIN}", report)


def _report_older(edition: Edition, earlier: Edition | None, report: Report) -> None:
    """Only a stated date proves that the earlier one was as new as that."""
    if earlier and earlier.is_stated and edition.dated < earlier.dated and edition.checksum != earlier.checksum:
        dated = edition.dated if edition.is_stated else f"{edition.dated} or earlier"
        message = f"It is an older edition than last time: of {dated}, and not of {earlier.dated}."
        _hold(edition.label, f"{message} Get the current one.", report)


def _totals(held: Contents) -> Mapping[str, int]:
    parts = {kind: sum(len(getattr(it, kind)) for it in held.airports) for kind in ("runways", "frequencies")}
    others = len(held.waypoints) - len(held.airports)
    return {_AIRSPACES: len(lasting(held.airspaces)), _AIRPORTS: len(held.airports), _WAYPOINTS: others, **parts}


def report_ages(recipe: Recipe, today: date, days_ahead: int, report: Report) -> None:
    """Only airspace has a cycle, so only its age is a reason. A date may be `days_ahead`, as another time zone's is."""
    for source in recipe.sources:
        others = [it for it in source.editions if not (it.counts.get(_AIRSPACES) or NOTAMS in it.counts)]
        for edition in (edition for edition in source.editions if NOTAMS in edition.counts):
            if (days := (today - edition.dated).days) > _BRIEFING_DAYS:
                message = f"{_age_words(edition, days)} NOTAMs change every day: get a new briefing."
                report.add(Topic.LOOK if days > AIRAC_DAYS else Topic.DECIDE, whole(edition.label, "source"), message)
        for edition in (edition for edition in source.editions if edition.counts.get(_AIRSPACES)):
            place, days = whole(edition.label, "source"), (today - edition.dated).days
            if days > AIRAC_DAYS:
                advice = f"Airspace changes every {AIRAC_DAYS} days: look for a newer one."
                report.add(Topic.LOOK, place, f"{_age_words(edition, days)} {advice}")
            elif days < -days_ahead and edition.is_stated:
                message = (
                    f"It is of {edition.dated}, and not in force yet. Until then, what it withdraws still applies."
                )
                report.add(Topic.LOOK, place, message)
        oldest = min(others, key=lambda edition: edition.dated, default=None)
        if oldest and (days := (today - oldest.dated).days) > AIRAC_DAYS:
            report.add(Topic.DECIDE, whole(oldest.label, "source"), f"{_age_words(oldest, days)} Look for a newer one.")


def _age_words(edition: Edition, days: int) -> str:
    if edition.is_stated:
        return f"It is of {edition.dated}, {days:,} days old."
    return f"It states no date, and is at least {days:,} days old: it was the same on {edition.dated}."
